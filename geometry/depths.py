"""How far a bolt runs through a block before it leaves, over all the places on the face where its head can be."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np

from .arrays import TIE, FloatArray, Mask, Vector, divide, floats, mean_positive
from .outlines import Outline, face_outline
from .wedge import Wedge


class Boundary(NamedTuple):
    """A plane that bounds a block: its unit normal out of it, its distance from the origin, and where it is a face."""

    outward: Vector
    distance: FloatArray
    present: Mask | bool = True


@dataclass(frozen=True)
class Depths:
    """The part of a face whose bolts leave the block into rock, as triangles, or in section as segments.

    Each piece is its area, and the depth at each of its corners. The depth is linear over it.
    """

    pieces: list[tuple[FloatArray, list[FloatArray]]]

    @property
    def area(self) -> FloatArray:
        """The area of all the pieces."""
        return floats(sum(area for area, _ in self.pieces))

    @property
    def deepest(self) -> FloatArray:
        """The greatest depth."""
        return floats(reduce(np.maximum, [end * (area > 0) for area, ends in self.pieces for end in ends], floats(0)))

    def beyond(self, length: FloatArray | float) -> FloatArray:
        """Return ∫ max(length − depth, 0) dA: how far such bolts reach past the block, summed over the face."""
        if not np.any(floats(length) > 0):
            return floats(0)
        return floats(sum(area * mean_positive(*(length - depth for depth in ends)) for area, ends in self.pieces))

    def area_within(self, depth: float) -> float:
        """Return the area whose depth is less than this, for one block. It is the slope of `beyond`."""
        step = 1e-6 * depth
        return float(self.beyond(depth) - self.beyond(depth - step)) / step if depth > 0 else 0.0


def _rates(boundaries: Mapping[str, Boundary], direction: Vector) -> dict[str, FloatArray]:
    """Return how fast a bolt nears each plane that some bolt can leave through."""
    rates = {name: plane.outward.dot(direction) * plane.present for name, plane in boundaries.items()}
    return {name: rate * (rate > TIE) for name, rate in rates.items() if (rate > TIE).any()}


def depths_behind(
    face: Outline, boundaries: Mapping[str, Boundary], holding: Collection[str], direction: Vector
) -> Depths:
    """Return the depths of a convex block. Rock lies beyond the `holding` boundaries, and air beyond the others."""
    rates, areas, corners = _rates(boundaries, direction), [], []
    size = face.start.norm().max(axis=0)
    for name in [name for name in rates if name in holding]:
        plane, rate, heads = boundaries[name], rates[name], face
        for rival in [rival for rival in rates if rival != name]:
            # Keep the heads whose bolts meet this plane before the other.
            other, on = boundaries[rival], rates[rival] > 0
            outward = (other.outward * rate - plane.outward * rates[rival]) * floats(on)
            heads = heads.clipped(outward, (other.distance * rate - plane.distance * rates[rival]) * on, size)
        area, points = heads.fan()
        areas.append(area * (rate > 0))
        ends = [divide(plane.distance - plane.outward.dot(point), rate) for point in points]
        corners.append(np.stack(np.broadcast_arrays(*ends)))
    if not areas:
        return Depths([])
    # Most triangles have no area. Put the others first, and keep only as many as any block has.
    area, depth = np.concatenate(areas), np.concatenate(corners, axis=1)
    empty = area <= 1e-12 * area.sum(axis=0)
    order = np.argsort(empty, axis=0, kind="stable")[: (~empty).sum(axis=0).max()]
    area, depth = np.take_along_axis(area, order, 0), np.take_along_axis(depth, order[None], 1)
    return Depths([(area[index], list(depth[:, index])) for index in range(len(area))])


def _tetrahedron_depths(wedge: Wedge, direction: Vector) -> Depths:
    """The depth is a tent over the face, so it is spread as over one triangle with two corners at 0."""
    to_a, to_b = (
        divide(np.maximum(-inward.dot(direction), 0), np.abs(inward.dot(corner)))
        for inward, corner in ((wedge.inward_a, wedge.corner_b), (wedge.inward_b, wedge.corner_a))
    )
    return Depths([(wedge.area_face * (to_a + to_b > 0), [floats(0), floats(0), divide(1, to_a + to_b)])])


def in_the_ground(face: Outline, upper: Boundary, direction: Vector, length: FloatArray) -> Outline:
    """Return the part of a face whose bolts, of this length, do not come out of the upper surface."""
    rise = np.maximum(upper.outward.dot(direction), 0) * length
    return face.clipped(upper.outward, upper.distance - rise) if np.any(rise > TIE) else face


def wedge_depths(wedge: Wedge, direction: Vector, length: FloatArray) -> Depths:
    """Return the depths of the joints along bolts of some length. The rock behind a crack is part of the wedge."""
    upper = Boundary(wedge.upper, wedge.upper.dot(wedge.corner_a))
    sides = {name: cut for name, cut in wedge.cuts.items() if name != "bench"}
    if not (sides or np.any(wedge.upper.dot(direction) > TIE)):
        return _tetrahedron_depths(wedge, direction)
    boundaries = {"a": Boundary(-wedge.inward_a, floats(0)), "b": Boundary(-wedge.inward_b, floats(0)), "upper": upper}
    for name, cut in sides.items():
        boundaries[name] = Boundary(cut.outward, cut.distance, cut.area > TIE * wedge.area_face)
    face = face_outline(wedge, np.broadcast(length, *direction).shape)
    return depths_behind(in_the_ground(face, upper, direction, length), boundaries, ("a", "b"), direction)


def trace_length(wedge: Wedge) -> FloatArray:
    """Return the length of both joints' traces on the face, up to any cut."""
    length = floats(0)
    for corner in (wedge.corner_a, wedge.corner_b):
        kept = floats(1)
        for cut in wedge.cuts.values():
            reach = cut.outward.dot(corner)
            kept = np.minimum(
                kept, np.where(reach > cut.distance + TIE * corner.norm(), divide(cut.distance, reach), 1)
            )
        length = length + corner.norm() * kept
    return length


def section_depths(top: Vector, plane: Boundary, upper: Boundary, direction: Vector, length: FloatArray) -> Depths:
    """Return the depths of a plane through the origin, in a section whose face runs from there to `top`."""
    rate, rise = plane.outward.dot(direction), np.maximum(upper.outward.dot(direction), 0) * length
    buried = np.clip(divide(upper.distance - rise, upper.outward.dot(top)), 0, 1) * (rate > TIE)
    return Depths([(top.norm() * buried, [floats(0), divide(-plane.outward.dot(top) * buried, rate)])])
