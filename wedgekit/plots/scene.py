"""A block within its slope as flat shapes in 3D, in the order of painting, for the figure and the report's viewer.

There are two views: the block in its place, and the scar that it would leave, which shows the joints.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NotRequired, TypedDict

import numpy as np
from matplotlib.colors import to_hex, to_rgb

from wedgekit.geometry.arrays import FloatArray, floats
from wedgekit.geometry.orientation import Plane, line_vector
from wedgekit.stability.loads import Anchor
from wedgekit.stability.support.forces import between_bolts
from wedgekit.stability.support.inputs import Pattern

from .style import GREY, INK

_SLOPE = {"face": "#DDD2BC", "upper": "#F0EADC", "end": "#BFB39B", "floor": "#EDEDED"}
_BLOCK = {"face": "#F2A93B", "upper": "#FBD08A"}
BOLT, ARROW = "#5B2C83", "#A50F15"
_MOST_BOLTS = 150


class Shape(TypedDict):
    """A polygon with a `fill`, or else a line. A `one_sided` one shows only when it winds anticlockwise on screen."""

    points: FloatArray
    fill: NotRequired[str]
    line: NotRequired[str]
    width: NotRequired[float]
    dashed: NotRequired[bool]
    faint: NotRequired[bool]
    one_sided: NotRequired[bool]


class Label(TypedDict):
    point: FloatArray
    text: str
    colour: str


class View(TypedDict):
    title: str
    shapes: list[Shape]
    labels: list[Label]


class Scene(TypedDict):
    views: list[View]
    #: The colour of each thing in the key.
    key: dict[str, str]
    seen_from: float
    unit: str


@dataclass(frozen=True)
class Solid:
    """A convex block. `faces` wind anticlockwise seen from outside; "face" and "upper" are the free ones.

    `seats` has a label, a description and a colour for each of the others. `crest` is any point on the crest.
    """

    faces: Mapping[str, FloatArray]
    seats: Mapping[str, tuple[str, str, str]]
    face: Plane
    upper: Plane
    crest: FloatArray
    floor: float
    motion: FloatArray | None
    anchors: Sequence[Anchor]
    pattern: Pattern | None

    @property
    def corners(self) -> FloatArray:
        return np.vstack(list(self.faces.values()))

    @property
    def size(self) -> float:
        return float(np.ptp(self.corners, axis=0).max())

    def depth(self, heads: FloatArray, direction: FloatArray) -> FloatArray:
        """Return how far lines from points on the face run through the block; negative beside it."""
        inner = [corners for name, corners in self.faces.items() if name != "face"]
        normals = np.array([np.cross(corners, np.roll(corners, -1, axis=0)).sum(axis=0) for corners in inner])
        gaps, rates = (
            np.sum([corners[0] for corners in inner] * normals, axis=1) - heads @ normals.T,
            normals @ direction,
        )
        depth = np.where(rates > 0, gaps / np.where(rates > 0, rates, 1), np.inf).min(axis=1)
        return np.where((gaps > 0).all(axis=1), depth, -1.0)


def _slope(solid: Solid) -> tuple[dict[str, FloatArray], list[FloatArray], FloatArray]:
    """Return a piece of the slope around the block: its face, top and floor; its ends and back; and the crest."""
    along = solid.upper.normal.cross(solid.face.normal).unit().rows()
    inward, down = (
        np.cross(solid.upper.normal.rows(), along),
        line_vector(solid.face.dip, solid.face.dip_direction).rows(),
    )
    spread = solid.corners - solid.crest
    margin = 0.3 * max(solid.size, solid.crest[2] - solid.floor)
    left, right = (
        solid.crest + along * reach for reach in ((spread @ along).min() - margin, (spread @ along).max() + margin)
    )
    rear = inward * (max((spread @ inward).max(), 0) + margin / 2)
    floor = min(solid.floor, solid.corners[:, 2].min())
    feet = [end + down * max((floor - end[2]) / down[2], 0) for end in (left, right)]
    under = [np.append((end + rear)[:2], min(floor, (end + rear)[2])) for end in (left, right)]
    out = line_vector(0, solid.face.dip_direction).rows() * margin
    open_sides = {
        "floor": np.array([feet[0] + out, feet[1] + out, feet[1], feet[0]]),
        "face": np.array([feet[0], feet[1], right, left]),
        "upper": np.array([left, right, right + rear, left + rear]),
    }
    ends = [[feet[0], left, left + rear, under[0]], [feet[1], under[1], right + rear, right]]
    return (
        open_sides,
        [*map(np.array, ends), np.array([under[0], left + rear, right + rear, under[1]])],
        np.array([left, right]),
    )


def _paler(colour: str) -> str:
    return to_hex(tuple(0.45 + 0.55 * part for part in to_rgb(colour)))  # type: ignore[arg-type]


def _area(corners: FloatArray) -> FloatArray:
    return floats(np.linalg.norm(np.cross(corners, np.roll(corners, -1, axis=0)).sum(axis=0)) / 2)


def _loop(corners: FloatArray) -> FloatArray:
    return np.vstack([corners, corners[:1]])


def _arrow(start: FloatArray, vector: FloatArray) -> list[Shape]:
    side = np.cross(vector, [0.3, 0.1, 1.0])
    side *= 0.09 * np.linalg.norm(vector) / np.linalg.norm(side)
    neck, other = start + 0.72 * vector, np.cross(side, vector) / np.linalg.norm(vector)
    rim = [neck + side * np.cos(turn) + other * np.sin(turn) for turn in np.linspace(0, 2 * np.pi, 9)]
    head = [
        Shape(points=np.array([*rim[i : i + 2], start + vector]), fill=ARROW, line=ARROW, width=0.5) for i in range(8)
    ]
    return [Shape(points=np.array([start, neck]), line=ARROW, width=3), *head]


def _pattern_bolts(solid: Solid) -> list[tuple[FloatArray, FloatArray, FloatArray]]:
    """Return the head of each bolt on the block, where it leaves the block, and its end. A dense grid is thinned."""
    pattern, rim = solid.pattern, solid.faces.get("face")
    if pattern is None or rim is None or between_bolts(pattern.spacing, _area(rim), section=False):
        return []
    axes = [
        line_vector(solid.face.dip, solid.face.dip_direction).rows(),
        line_vector(0, solid.face.dip_direction + 90).rows(),
    ]
    middle, direction = rim.mean(axis=0), pattern.direction(solid.face).rows()
    reach = [np.abs((rim - middle) @ axis).max() for axis in axes]
    step = pattern.spacing * np.ceil(np.sqrt(reach[0] * reach[1] / _MOST_BOLTS) / pattern.spacing)
    down, across = (np.arange(-min(size // step, 100), min(size // step, 100) + 1) * step for size in reach)
    heads = (middle + down[:, None, None] * axes[0] + across[None, :, None] * axes[1]).reshape(-1, 3)
    depths = solid.depth(heads, direction)
    return [
        (head, head + direction * min(depth, pattern.length), head + direction * pattern.length)
        for head, depth in zip(heads[depths > 0], depths[depths > 0], strict=True)
    ]


def _anchor_lines(solid: Solid) -> list[FloatArray]:
    """Return each anchor from the face to a little beyond the block. The places are nominal."""
    rim, lines = solid.faces.get("face", solid.corners), []
    for index, anchor in enumerate(solid.anchors):
        head = rim.mean(axis=0) + (rim[index % len(rim)] - rim.mean(axis=0)) * 0.5 * index / len(solid.anchors)
        direction = line_vector(anchor.plunge, anchor.trend).rows()
        depth = np.clip(solid.depth(head[None], direction)[0], 0, solid.size)
        lines.append(np.array([head, head + direction * (depth + 0.15 * solid.size)]))
    return lines


def _shared(corners: FloatArray, free: FloatArray) -> FloatArray:
    """Return the corners that a joint has in common with a free face."""
    return floats(corners[(corners[:, None] == free).all(axis=2).any(axis=1)])


def _joint_marks(solid: Solid) -> tuple[list[Shape], list[Label], list[Label]]:
    """Return the joints' traces, a label beside each, and a label on each joint that has no trace."""
    free = [solid.faces[name] for name in _BLOCK if name in solid.faces]
    traces, beside, hidden = list[Shape](), list[Label](), list[Label]()
    for index, (name, (text, _, colour)) in enumerate(solid.seats.items()):
        if name not in solid.faces:
            continue
        edges = [(edge, side) for side in free if len(edge := _shared(solid.faces[name], side)) == 2]
        traces += [Shape(points=edge, line=colour, width=3) for edge, _ in edges]
        if text and edges:
            edge, side = edges[0]
            low, high = edge[np.argsort(edge[:, 2])]
            # Neighbours stand at different heights, so that they keep apart on a thin block.
            point, away = low + (high - low) * (0.4, 0.62)[index % 2], edge.mean(axis=0) - side.mean(axis=0)
            beside.append(
                Label(point=point + away / np.linalg.norm(away) * 0.19 * solid.size, text=text, colour=colour)
            )
        elif text:
            hidden.append(Label(point=solid.faces[name].mean(axis=0), text=text, colour=colour))
    return traces, beside, hidden


def _dashed(faces: Iterable[FloatArray]) -> list[Shape]:
    return [Shape(points=_loop(corners), line=INK, width=0.6, dashed=True) for corners in faces]


def scene_of(solid: Solid, seen_from: float, unit: str) -> Scene:
    """Return both views of a block."""
    (sides, closed, crest), faces = _slope(solid), solid.faces
    seats, free = ({name: faces[name] for name in names if name in faces} for names in (solid.seats, _BLOCK))
    around = [Shape(points=sides["floor"], fill=_SLOPE["floor"], line=GREY, one_sided=True)]
    around += [Shape(points=corners, fill=_SLOPE["end"], line=GREY, one_sided=True) for corners in closed]
    rims = [Shape(points=_loop(sides[name]), line=GREY, one_sided=True) for name in _BLOCK]
    traces, beside, hidden = _joint_marks(solid)
    low_on_the_right = np.array([0.1, 0.7, 0.18, 0.02]) @ sides["face"]
    beside.append(Label(point=low_on_the_right, text="face", colour=INK))
    beside.append(Label(point=0.9 * crest[0] + 0.1 * crest[1], text="crest", colour=INK))

    in_place = around + [Shape(points=sides[name], fill=_SLOPE[name], one_sided=True) for name in _BLOCK]
    in_place += [Shape(points=corners, fill=_BLOCK[name], one_sided=True) for name, corners in free.items()]
    in_place += [*_dashed(seats.values()), *rims, Shape(points=crest, line=INK, width=1.2), *traces]
    scar = [
        Shape(points=corners[::-1], fill=_paler(solid.seats[name][2]), line=INK, one_sided=True)
        for name, corners in seats.items()
    ]
    for name in _BLOCK:  # the outline runs round the hole too, the other way
        holed = np.vstack([_loop(sides[name]), _loop(free[name][::-1])]) if name in free else sides[name]
        scar.append(Shape(points=holed, fill=_SLOPE[name], one_sided=True))
    scar += [*around, *rims, *traces, *_dashed(free.values())]

    key = {"block": _BLOCK["face"]} | {solid.seats[name][1]: solid.seats[name][2] for name in seats}
    for head, leaves, end in _pattern_bolts(solid):
        whole = Shape(points=np.array([head, end]), line=BOLT, width=0.8, faint=True)
        plate = head + (end - head) * min(0.012 * solid.size / float(np.linalg.norm(end - head)), 1)
        in_place += [whole, Shape(points=np.array([head, plate]), line=BOLT, width=3)]
        scar += [whole, Shape(points=np.array([head, leaves]), line=BOLT)]
        key["bolts, to length"] = BOLT
    for line in _anchor_lines(solid):
        in_place.append(Shape(points=line, line=INK, width=2.5))
        key["anchor (direction only)"] = INK
    if solid.motion is not None:
        in_place += _arrow(free.get("face", solid.corners).mean(axis=0), solid.motion * 0.5 * solid.size)
        scar += _arrow(np.unique(solid.corners, axis=0).mean(axis=0), solid.motion * 0.5 * solid.size)
        key["direction of sliding"] = ARROW
    views = [
        View(title="The block in its place", shapes=in_place, labels=beside),
        View(title="The scar that it would leave", shapes=scar, labels=beside + hidden),
    ]
    return Scene(views=views, key=key, seen_from=seen_from, unit=unit)


def faces_viewer(shape: Shape, toward: FloatArray) -> bool:
    """Say whether a shape is to be painted, when seen from this direction."""
    corners = floats(shape["points"])
    return not shape.get("one_sided") or np.cross(corners, np.roll(corners, -1, axis=0)).sum(axis=0) @ toward > 0
