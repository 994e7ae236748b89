"""A wedge within its slope as polygons, for the 3D figure and for the report's viewer."""

from __future__ import annotations

from typing import Any

import numpy as np

from wedgekit.geometry.arrays import FloatArray, atan2d
from wedgekit.geometry.mesh import outward_faces
from wedgekit.geometry.orientation import line_vector
from wedgekit.stability.solutions.wedge import WedgeResult

from .style import BLUE, GREEN, PURPLE, RED, ROCK

FACES = {
    "a": ("joint a", BLUE),
    "b": ("joint b", GREEN),
    "crack": ("crack", PURPLE),
    "face": ("wedge", "#FFFFFF"),
    "upper": ("wedge", "#FFFFFF"),
}


def _slope(result: WedgeResult) -> list[FloatArray]:
    """Return the face, the top and the floor around the wedge, with the wedge cut out of them."""
    block, slope = result.solid(), result.case.slope
    top = np.array([corner.rows() for corner in block.faces()["upper"]])
    a, b, back = top[0], top[1], top[:1:-1]
    along = (b - a) / np.linalg.norm(b - a)
    inward = np.cross(block.upper.rows(), along)
    inward *= -np.sign(inward @ block.face.rows())
    down = line_vector(slope.face.dip, slope.face.dip_direction).rows()
    floor = min(-(1 - float(block.scale)) * slope.height, a[2], b[2])
    margin = 0.25 * max(float(np.ptp(np.vstack([top, [0, 0, 0]]), axis=0).max()), slope.height)
    reach = np.append((top - a) @ along, -a @ along)
    ends = [a + along * (reach.min() - margin), a + along * (reach.max() + margin)]
    feet = [end + down * max((floor - end[2]) / down[2], 0) for end in ends]
    rear = inward * (((back - a) @ inward).max() + margin)
    out = line_vector(0, slope.face.dip_direction).rows() * margin
    return [
        np.array([ends[0], a, [0, 0, 0], b, ends[1], feet[1], feet[0]]),
        np.array([ends[0], a, *back, b, ends[1], ends[1] + rear, ends[0] + rear]),
        np.array([feet[0], feet[1], feet[1] + out, feet[0] + out]),
    ]


def _anchors(result: WedgeResult) -> list[FloatArray]:
    """Return each anchor from the face to a little beyond the joint that it crosses. The places are nominal."""
    block, anchors = result.solid(), result.case.anchors
    a, b, lines = block.corner_a.rows(), block.corner_b.rows(), []
    for index, anchor in enumerate(anchors):
        head = (a + b) / 2 * (0.45 + 0.4 * (index + 1) / (len(anchors) + 1))
        direction, size = line_vector(anchor.plunge, anchor.trend).rows(), float(block.apex.norm())
        hits = [
            float(-(head @ n) / (direction @ n))
            for n in (block.inward_a.rows(), block.inward_b.rows())
            if direction @ n < -1e-6
        ]
        lines.append(np.array([head, head + direction * (min([*hits, size]) + 0.15 * size)]))
    return lines


def wedge_scene(result: WedgeResult) -> dict[str, Any]:
    """Return the slope's polygons, the wedge's faces wound outward, the anchors, and a good azimuth to look from."""
    faces, direction = outward_faces(result.solid()), result.case.slope.face.dip_direction
    # Look from a little to one side of the line of intersection, so that both joints show, and the depth.
    out, along = (-result.solid().apex.dot(line_vector(0, direction + turn)) for turn in (0, 90))
    skew = float(atan2d(along, out))
    return {
        "slope": [{"points": polygon, "colour": ROCK} for polygon in _slope(result)],
        "faces": [
            {"points": faces[key], "name": name, "colour": tint} for key, (name, tint) in FACES.items() if key in faces
        ],
        "anchors": [{"points": line, "colour": RED} for line in _anchors(result)],
        "seen_from": direction + float(np.copysign(np.clip(abs(skew) + 15, 28, 50), skew)),
        "unit": result.units["length"],
    }
