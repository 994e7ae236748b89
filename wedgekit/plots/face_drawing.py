"""What the drawing of a designed face shows, as lines, dimensions and text. A figure and a DXF file are made from it.

The elevation lies in the plane of the face, seen from the front, so its spacings are true. The section is to its right.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from shapely import MultiPoint, Polygon, clip_by_rect, get_coordinates

from wedgekit.base.units import Units
from wedgekit.cases.solving import solve
from wedgekit.geometry.arrays import FloatArray, cosd, cotd, floats, sind, tand
from wedgekit.geometry.mesh import outward_faces
from wedgekit.geometry.orientation import Plane, line_vector
from wedgekit.screening.design.findings import FaceDesign
from wedgekit.screening.design.layout import face_size, places_of
from wedgekit.screening.design.wording import thickness_text
from wedgekit.stability.support.inputs import Pattern
from wedgekit.stability.wedge.result import WedgeResult

Point = tuple[float, float]


class Dimension(NamedTuple):
    """The distance between two points, written `aside` to the left of the way from one to the other."""

    start: Point
    end: Point
    aside: float


class Text(NamedTuple):
    layer: str
    at: Point
    text: str


@dataclass
class Drawing:
    """`lines` are under the names of their layers. `bolts` are the heads in the elevation, in their numbers' order."""

    #: The height of the lettering.
    letter: float
    lines: list[tuple[str, FloatArray]] = field(default_factory=list)
    bolts: FloatArray = field(default_factory=lambda: np.zeros((0, 0, 2)))
    dimensions: list[Dimension] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)

    def line(self, layer: str, points: ArrayLike, closed: bool = False) -> None:
        own = floats(points)
        self.lines.append((layer, np.vstack([own, own[:1]]) if closed else own))


def _outline(points: FloatArray) -> FloatArray:
    return floats(MultiPoint(points).convex_hull.buffer(1e-6, 1).simplify(1e-4).boundary.coords)


def _gradient(plane: Plane, face: Plane) -> float:
    """Return how fast a plane rises into the slope, in the section."""
    return float(tand(plane.dip) * cosd(plane.dip_direction - face.dip_direction))


def _block(face: FaceDesign) -> tuple[FloatArray, FloatArray] | None:
    """Return the deciding block's outline on the face and in section, each from its middle point on the crest."""
    found, plane = face.deciding_case and solve(face.deciding_case), face.slope.face
    if isinstance(found, WedgeResult) and found.block is not None:
        faces = outward_faces(found.solid())
        aims = (0, plane.dip_direction - 90), (-plane.dip, plane.dip_direction + 180), (0, plane.dip_direction + 180)
        along, up_face, inward = (line_vector(*aim).rows() for aim in aims)
        front, every = faces["face"] @ np.transpose([along, up_face]), np.vstack(list(faces.values()))
        above_toe = float(found.block.upper.dot(found.block.corner_a) / (found.block.upper.rows() @ up_face))
        crest, origin = up_face * above_toe, [(front[:, 0].min() + front[:, 0].max()) / 2, above_toe]
        return _outline(front - origin), _outline((every - crest) @ np.transpose([inward, [0, 0, 1]]))
    if face.deciding_case and face.deciding_plane:
        # The plane is drawn whole, as bolts must pass all of it, and at its apparent dip in this section.
        height, half = face.deciding_case.slope.height, face_size(face.slope)[1] / 2
        toe, down = -height * floats([float(cotd(plane.dip)), 1]), height / float(sind(plane.dip))
        rise, joint = _gradient(face.slope.upper, plane), _gradient(face.deciding_plane, plane)
        far = (joint * toe[0] - toe[1]) / (joint - rise) if joint > rise else 100 * face.slope.height
        section = np.array([toe, [0, 0], [far, far * rise], [far, toe[1] + (far - toe[0]) * joint]])
        return floats([[-half, 0], [half, 0], [half, -down], [-half, -down], [-half, 0]]), _outline(section)
    return None


def _bolts(drawing: Drawing, face: FaceDesign, pattern: Pattern, toe: FloatArray) -> None:
    slope, gap = face.slope, 2.2 * drawing.letter
    (high, _), (down, along), dip = face_size(slope), places_of(slope, pattern.spacing), slope.face.dip
    drawing.bolts = np.stack(np.meshgrid(along, high - down), axis=-1)
    turn = 0 if pattern.trend is None else pattern.trend - slope.face.dip_direction - 180
    reach = pattern.length * floats([cosd(pattern.plunge) * cosd(turn), -sind(pattern.plunge)])
    heads = toe + (high - down)[:, None] * floats([cosd(dip), sind(dip)])
    for head, row in zip(heads, face.quantities.schedule if face.quantities else (), strict=True):
        drawing.line("BOLTS", np.array([head, head + reach * row.length / pattern.length]))
    if len(along) > 1:
        drawing.dimensions.append(Dimension((along[0], high), (along[1], high), gap))
    for at in sorted({0, 1, len(down) - 2} & set(range(len(down) - 1))):  # the end rows may be closer
        if at == 0 or not np.isclose(down[1] - down[0], pattern.spacing):
            drawing.dimensions.append(Dimension((0, high - down[at + 1]), (0, high - down[at]), gap))
    if not turn % 360:
        drawing.dimensions.append(Dimension(tuple(heads[-1]), tuple(heads[-1] + reach), -gap))


def _notes(face: FaceDesign, units: Units) -> list[str]:
    pattern, total, unit = face.pattern, face.quantities, units.length
    if pattern is None or total is None:
        return ["NO PATTERN MEETS THE RULES." if face.needed else "No bolts are needed against sliding."]
    trend = (face.slope.face.dip_direction + 180) % 360 if pattern.trend is None else pattern.trend
    notes = [
        f"{'Passive' if pattern.passive else 'Tensioned'} bolts: {total.bolts:,} ({total.rows} × "
        f"{total.columns}), {pattern.length:g} {unit} long, at {pattern.spacing:g} × {pattern.spacing:g} {unit}. "
        f"Plunge {pattern.plunge:g}°, trend {trend:03g}°. Working load {pattern.capacity:,g} {units.force}.",
    ]
    edges = [f"{places[0]:.2f} {unit}" for places in places_of(face.slope, pattern.spacing)]
    notes.append(f"Bolt 1 is {edges[0]} down the face from the crest, and {edges[1]} from the left end.")
    if abs(sind(face.slope.upper.dip) * sind(face.slope.upper.dip_direction - face.slope.face.dip_direction)) > 0.02:
        notes.append("The crest slopes along the face. It is drawn level, at its height above the block's toe.")
    layer = f"Shotcrete {thickness_text(face.shotcrete.thickness, units)}, drained. " if face.shotcrete else ""
    return [*notes, f"{layer}Dimensions are in {unit}. The deciding block can lie anywhere along the face."]


def face_drawing(face: FaceDesign, units: Units) -> Drawing:
    """Lay out one face."""
    slope, block, pattern = face.slope, _block(face), face.pattern
    (high, long), dip = face_size(slope), slope.face.dip
    run = slope.height * float(cotd(dip))
    deepest = min(block[1][:, 0].max(), 3 * slope.height) if block else 0
    depth = 1.15 * max(0.4 * slope.height, pattern.length if pattern else 0, deepest)
    drawing = Drawing(letter=max(long + abs(run) + depth, 2.2 * high) / 75)
    gap = 2.2 * drawing.letter
    toe = floats([long + 5.5 * gap + max(-run, 0), 0])
    crest = toe + floats([run, slope.height])
    rise = _gradient(slope.upper, slope.face)
    drawing.line("FACE", floats([[0, 0], [1, 0], [1, 1], [0, 1]]) * [long, high], closed=True)
    drawing.line("FACE", np.vstack([toe - [gap, 0], toe, crest, crest + depth * floats([1, rise])]))
    drawing.dimensions += [Dimension((0, 0), (long, 0), -gap), Dimension((0, 0), (0, high), 2.2 * gap)]
    left = min(toe[0], crest[0])
    drawing.line("DIMENSIONS", [[left, slope.height], [crest[0], slope.height]])
    drawing.dimensions.append(Dimension((left, 0), (left, slope.height), 1.6 * gap))
    if block:
        drawing.line("BLOCK", block[0] + [long / 2, high])
        seen = clip_by_rect(Polygon(block[1]), -1e9, -1e9, depth, 1e9)  # a block with no end runs off the sheet
        drawing.line("BLOCK", get_coordinates(seen) + crest)
    if pattern:
        _bolts(drawing, face, pattern, toe)
    if pattern and face.shotcrete:
        out = face.shotcrete.thickness * floats([-sind(dip), cosd(dip)])
        drawing.line("SHOTCRETE", np.array([toe, crest, crest + out, toe + out]), closed=True)
    top = max(high + 2.4 * gap, *(points[:, 1].max() + gap for _, points in drawing.lines))
    bottom = min(-gap, *(points[:, 1].min() for _, points in drawing.lines)) - 2.5 * gap
    drawing.texts += [Text("TITLES", (0, top), "ELEVATION, in the plane of the face")]
    drawing.texts += [Text("TITLES", (left - gap, top), f"SECTION, face {slope.face}")]
    notes = _notes(face, units) + ["The block runs on beyond the section."] * bool(
        block and block[1][:, 0].max() > depth
    )
    drawing.texts += [Text("NOTES", (0, bottom - at * gap), note) for at, note in enumerate(notes)]
    return drawing
