"""The faces of a convex block as lists of edges, which planes can trim, on arrays.

Every block in an array keeps the same number of edges. An edge that is trimmed away shrinks to the origin,
which must be a corner of the block.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from .arrays import ZERO, FloatArray, Vector, choose, divide, floats, mean_positive
from .wedge import Wedge


def _stack(points: Sequence[Vector], shape: tuple[int, ...]) -> Vector:
    return Vector(*(np.stack([np.broadcast_to(part, shape) for part in parts]) for parts in zip(*points, strict=True)))


def _join(rows: Vector, last: Vector) -> Vector:
    return Vector(*(np.concatenate([part, more[None]]) for part, more in zip(rows, last, strict=True)))


def _sum(rows: Vector) -> Vector:
    return Vector(*(part.sum(axis=0) for part in rows))


@dataclass(frozen=True)
class Outline:
    """The edges around one face, in any order, along the first axis."""

    start: Vector
    end: Vector

    @classmethod
    def of(cls, starts: Sequence[Vector], ends: Sequence[Vector], shape: tuple[int, ...]) -> Outline:
        """Stack edges, as arrays of this shape."""
        return cls(_stack(starts, shape), _stack(ends, shape))

    @property
    def area(self) -> FloatArray:
        """The area within the edges."""
        return _sum(self.start.cross(self.end)).norm() / 2

    @property
    def extent(self) -> FloatArray:
        """The greatest distance between two corners. The origin must be one of them."""
        corners = self.start
        return floats(np.max([(corners - corners.take(np.array([i]))).norm() for i in range(len(corners.x))], (0, 1)))

    def clipped(self, outward: Vector, distance: FloatArray, size: FloatArray | float = 0.0) -> Outline:
        """Return the face without what lies beyond a plane. Its last edge lies in that plane.

        A corner counts as on the plane within the rounding of its `distance`, or of a face of this `size`.
        """
        tie = 1e-11 * np.abs(distance) + 1e-13 * size
        beyond_start, beyond_end = (outward.dot(point) - distance for point in (self.start, self.end))
        start_in, end_in = beyond_start <= tie, beyond_end <= tie
        beyond_start, beyond_end = (beyond * (np.abs(beyond) > tie) for beyond in (beyond_start, beyond_end))
        # Written so that the two faces that share an edge get exactly the same point.
        crossing = self.start * beyond_end - self.end * beyond_start
        crossing = crossing * divide(start_in != end_in, beyond_end - beyond_start)
        return Outline(
            _join(choose(start_in, self.start, crossing), _sum(crossing * floats(start_in))),
            _join(choose(end_in, self.end, crossing), _sum(crossing * floats(end_in))),
        )

    def fan(self) -> tuple[FloatArray, tuple[Vector, Vector, Vector]]:
        """Return the areas and corners of the triangles between each edge and one corner of the face."""
        edges = self.end - self.start
        longest = np.argmax(edges.dot(edges), axis=0)[None]
        hub = Vector(*(np.take_along_axis(part, longest, axis=0) for part in self.start))
        return (self.start - hub).cross(edges).norm() / 2, (hub, self.start, self.end)

    def mean_depth(self, level: FloatArray) -> FloatArray:
        """Return the mean over the face of the depth under a level, with 0 for what is above it."""
        lengths = (self.end - self.start).norm()
        centre = _sum((self.start + self.end) * lengths) * divide(0.5, lengths.sum(axis=0))
        areas = (self.start - centre).cross(self.end - centre).norm()
        depths = mean_positive(level - centre.z, level - self.start.z, level - self.end.z)
        return divide((areas * depths).sum(axis=0), areas.sum(axis=0))


def outline_of(corners: Sequence[Vector], shape: tuple[int, ...]) -> Outline:
    """Return the edges around some corners, as arrays of this shape."""
    return Outline.of(corners, [*corners[1:], corners[0]], shape)


def trimmed(faces: Mapping[str, Outline], name: str, outward: Vector, distance: FloatArray) -> dict[str, Outline]:
    """Remove what lies beyond a plane, and add the face that this leaves under `name`."""
    kept = {key: face.clipped(outward, distance) for key, face in faces.items()}
    entries = [Vector(*(part[-1] for part in face.end)) for face in kept.values()]
    exits = [Vector(*(part[-1] for part in face.start)) for face in kept.values()]
    shape = entries[0].x.shape
    return kept | {name: Outline.of(entries, exits, shape)}


def wedge_outlines(wedge: Wedge, shape: tuple[int, ...] = ()) -> dict[str, Outline]:
    """Return the faces of wedges, with their cuts made. Give the `shape` of any array that they must meet."""
    corners = wedge.faces()
    parts = [part for face in corners.values() for corner in face for part in corner]
    shape = np.broadcast_shapes(
        shape, *(part.shape for part in parts), *(c.distance.shape for c in wedge.cuts.values())
    )
    faces = {name: outline_of(face, shape) for name, face in corners.items()}
    for name, cut in wedge.cuts.items():
        faces = trimmed(faces, name, cut.outward, cut.distance)
    return faces


def face_outline(wedge: Wedge, shape: tuple[int, ...] = ()) -> Outline:
    """Return what wedges show on the face of the slope."""
    face = outline_of([ZERO, wedge.corner_b, wedge.corner_a], np.broadcast_shapes(shape, wedge.volume.shape))
    for cut in wedge.cuts.values():
        face = face.clipped(cut.outward, cut.distance)
    return face


def span(faces: Mapping[str, Outline], axis: Vector) -> tuple[FloatArray, FloatArray]:
    """Return the least and the greatest reach of a block along an axis."""
    reach = np.concatenate([face.start.dot(axis) for face in faces.values()])
    return reach.min(axis=0), reach.max(axis=0)
