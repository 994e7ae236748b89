"""The solid bounded by two joints, the face and the upper surface, on arrays. The toe is the origin."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .arrays import PARALLEL, TIE, ZERO, FloatArray, Mask, Vector, divide, floats
from .orientation import Line, Plane

HeightTo: TypeAlias = Literal["crest", "joint-a", "apex"]


@dataclass(frozen=True)
class WedgeCrack:
    """The triangle that a tension crack cuts, and whether it lies within the wedge."""

    corner_a: Vector
    corner_b: Vector
    foot: Vector
    inward: Vector
    area: FloatArray
    misses: Mask
    cuts_face: Mask


@dataclass(frozen=True)
class Wedge:
    """One wedge or many. Where `formed` is false, every size is zero.

    Joints a and b meet the crest at `corner_a` and `corner_b`, and each other at the `apex`, in the upper
    surface. A crack leaves these points as they are, and reduces the volume and areas. `inward_a` and
    `inward_b` are the joints' unit normals into the block; `face` and `upper` are unit normals out of it.
    `scale` is the factor by which size limits have shrunk it.
    """

    formed: Mask
    corner_a: Vector
    corner_b: Vector
    apex: Vector
    inward_a: Vector
    inward_b: Vector
    face: Vector
    upper: Vector
    volume: FloatArray
    area_a: FloatArray
    area_b: FloatArray
    area_face: FloatArray
    area_upper: FloatArray
    scale: FloatArray
    crack: WedgeCrack | None = None

    def faces(self) -> dict[str, list[Vector]]:
        """Return the corners of each face, in order around it."""
        a, b = self.corner_a, self.corner_b
        if self.crack is None:
            top = self.apex
            return {"a": [ZERO, a, top], "b": [ZERO, b, top], "face": [ZERO, a, b], "upper": [a, b, top]}
        back_a, back_b, foot = self.crack.corner_a, self.crack.corner_b, self.crack.foot
        return {
            "a": [ZERO, a, back_a, foot],
            "b": [ZERO, b, back_b, foot],
            "face": [ZERO, a, b],
            "upper": [a, b, back_b, back_a],
            "crack": [back_a, back_b, foot],
        }

    def crest_length(self) -> FloatArray:
        """Return the length of crest that the wedge takes, in plan."""
        return (self.corner_b - self.corner_a).plan_length()

    def top_width(self) -> FloatArray:
        """Return how far the top reaches behind the crest, in plan and square to the crest."""
        crest = self.face.cross(self.upper)
        reach = [
            np.abs(crest.x * (corner.y - self.corner_a.y) - crest.y * (corner.x - self.corner_a.x))
            for corner in self.faces()["upper"][2:]
        ]
        return divide(reach[0] if len(reach) == 1 else np.maximum(*reach), crest.plan_length())

    def joint_extent(self, joint: str) -> FloatArray:
        """Return the greatest distance within the wedge's face on joint "a" or "b"."""
        corners = self.faces()[joint]
        spans = [(one - other).norm() for index, one in enumerate(corners) for other in corners[:index]]
        return floats(np.max(np.broadcast_arrays(*spans), axis=0))

    def depth_below_upper(self, point: Vector) -> FloatArray:
        """Return the vertical distance from a point up to the upper surface."""
        return divide(self.upper.dot(self.apex - point), self.upper.z)

    def depth_below_crest(self) -> FloatArray:
        """Return the depth of the line of intersection where it passes under the crest."""
        crest = self.face.cross(self.upper)
        share = divide(crest.cross(self.corner_a).z, crest.cross(self.apex).z)
        return floats(np.maximum(self.depth_below_upper(self.apex * share), 0))


def _up_the_face(face: Vector) -> Vector:
    """Return the vector from the toe straight up the face's dip, for a rise of 1."""
    run = divide(-face.z, face.x * face.x + face.y * face.y)
    return Vector(face.x * run, face.y * run, np.ones_like(run))


def has_crest(face: Vector, upper: Vector) -> Mask:
    """Say whether the face, followed up its dip, meets the upper surface."""
    return (upper.dot(_up_the_face(face)) > TIE) & (face.z < 1 - TIE) & (upper.z > TIE)


def tetrahedron(a: Vector, b: Vector, face: Vector, upper: Vector, height: ArrayLike, height_to: HeightTo) -> Wedge:
    """Return the wedge bounded by planes with these unit normals.

    Parameters
    ----------
    a, b
        Normals of the joints, pointing either way.
    face, upper
        Upward normals of the face and the upper surface.
    height
        Vertical height above the toe of the point that `height_to` names.
    """
    line, trace_a, trace_b = a.cross(b), a.cross(face), b.cross(face)
    # How fast each edge from the toe nears the upper surface, and how fast the line leaves the face.
    rise, rise_a, rise_b, out = upper.dot(line), upper.dot(trace_a), upper.dot(trace_b), face.dot(line)
    sine = line.norm()
    tie = TIE * sine
    formed = (out * rise < 0) & (np.minimum(np.abs(out), np.abs(rise)) > tie) & (sine > PARALLEL)
    formed = formed & (np.minimum(np.abs(rise_a), np.abs(rise_b)) > TIE) & has_crest(face, upper)
    if height_to == "crest":
        reach = upper.dot(_up_the_face(face))
    else:
        climb, rate = (trace_a.z, rise_a) if height_to == "joint-a" else (line.z, rise)
        formed = formed & (climb * rate > 0) & (np.abs(climb) > tie)
        reach = divide(rate, climb)
    distance = np.where(formed, reach * floats(height), 0.0)  # from the toe to the upper surface
    to_a, to_b, to_apex = divide(distance, rise_a), divide(distance, rise_b), divide(distance, rise)
    # Each area is half the cross product of two edges, and those all reduce to the triple product `out`.
    half = np.abs(out) / 2
    area_face = half * np.abs(to_a * to_b)
    volume = area_face * np.abs(out * to_apex) / 3
    return Wedge(
        formed=formed,
        corner_a=trace_a * to_a,
        corner_b=trace_b * to_b,
        apex=line * to_apex,
        inward_a=a * np.sign(out * to_b),
        inward_b=b * np.sign(-out * to_a),
        face=face,
        upper=upper,
        volume=volume,
        area_a=half * np.abs(to_a * to_apex),
        area_b=half * np.abs(to_b * to_apex),
        area_face=area_face,
        area_upper=divide(3 * volume, distance),
        scale=floats(1),
    )


def cut_by_crack(wedge: Wedge, normal: Vector, distance: ArrayLike) -> Wedge:
    """Cut off the back with a crack that lies `distance` from the crest along joint a's trace."""
    trace = wedge.apex - wedge.corner_a
    lost_a = 1 - divide(distance, trace.norm(), otherwise=1.0)
    # The piece cut off is a tetrahedron at the apex. These are its shares of the three edges there.
    depth = normal.dot(trace) * lost_a
    lost_b = divide(depth, normal.dot(wedge.apex - wedge.corner_b), otherwise=-1.0)
    lost_line = divide(depth, normal.dot(wedge.apex), otherwise=-1.0)
    corner_a = wedge.apex - trace * lost_a
    corner_b = wedge.apex - (wedge.apex - wedge.corner_b) * lost_b
    foot = wedge.apex * (1 - lost_line)
    misses = wedge.formed & (lost_a <= TIE)
    within = (np.minimum(lost_b, lost_line) > TIE) & (lost_b <= 1 + TIE) & (lost_line < 1 - TIE)
    area = (corner_b - corner_a).cross(foot - corner_a).norm() / 2
    return replace(
        wedge,
        volume=wedge.volume * (1 - lost_a * lost_b * lost_line),
        area_a=wedge.area_a * (1 - lost_a * lost_line),
        area_b=wedge.area_b * (1 - lost_b * lost_line),
        area_upper=wedge.area_upper * (1 - lost_a * lost_b),
        crack=WedgeCrack(
            corner_a, corner_b, foot, normal * -np.sign(depth), area, misses, wedge.formed & ~misses & ~within
        ),
    )


def within_limits(
    wedge: Wedge,
    *,
    length: ArrayLike | None = None,
    bench_width: ArrayLike | None = None,
    persistence_a: ArrayLike | None = None,
    persistence_b: ArrayLike | None = None,
) -> Wedge:
    """Shrink the wedge, crack and all, to the largest similar one that keeps within the limits."""
    excess = [
        measure() / floats(limit)
        for limit, measure in (
            (length, wedge.crest_length),
            (bench_width, wedge.top_width),
            (persistence_a, lambda: wedge.joint_extent("a")),
            (persistence_b, lambda: wedge.joint_extent("b")),
        )
        if limit is not None
    ]
    if not excess:
        return wedge
    worst = floats(1)
    for ratio in excess:
        worst = np.maximum(worst, ratio)
    scale = 1 / worst
    square = scale * scale
    crack = wedge.crack
    if crack is not None:
        crack = replace(
            crack,
            corner_a=crack.corner_a * scale,
            corner_b=crack.corner_b * scale,
            foot=crack.foot * scale,
            area=crack.area * square,
        )
    return replace(
        wedge,
        corner_a=wedge.corner_a * scale,
        corner_b=wedge.corner_b * scale,
        apex=wedge.apex * scale,
        volume=wedge.volume * square * scale,
        area_a=wedge.area_a * square,
        area_b=wedge.area_b * square,
        area_face=wedge.area_face * square,
        area_upper=wedge.area_upper * square,
        scale=scale,
        crack=crack,
    )


def why_no_wedge(a: Plane, b: Plane, face: Plane, upper: Plane) -> str:
    """Say why these planes bound no wedge."""
    line = a.intersection(b)
    if line is None:
        return "The joints are parallel, so they have no line of intersection."
    out, rise = float(face.normal.dot(line.vector)), float(upper.normal.dot(line.vector))
    if abs(line.plunge) < TIE and out < 0:
        line, out, rise = Line.from_vector(-line.vector), -out, -rise
    if out <= TIE and (out * rise >= 0 or abs(out) <= TIE):
        return f"The line of intersection, {line}, does not daylight in the face {face}."
    if out * rise >= 0 or abs(rise) <= TIE:
        return f"The line of intersection, {line}, never reaches the upper surface {upper}."
    for name, joint in (("a", a), ("b", b)):
        if abs(upper.normal.dot(joint.normal.cross(face.normal))) <= TIE:
            return (
                f"Joint {name} runs parallel to the crest, so the block has no end. "
                "It may still slide: check it as a plane."
            )
    return 'The point that slope.height_to names is not above the toe. Try height_to = "crest".'
