"""The kernel: the mode and factor of safety of a rigid block under a sum of forces, on arrays."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from wedgekit.geometry.arrays import TIE, ZERO, FloatArray, IntArray, Mask, Vector, divide, floats
from wedgekit.geometry.wedge import Wedge

from .strength import Strength


class Mode(IntEnum):
    """How a block moves, or why it does not."""

    BOTH_JOINTS = 0
    JOINT_A = 1
    JOINT_B = 2
    LIFT_OFF = 3
    SLIDING = 4
    BOTH_BLOCKS = 5
    HELD = 6
    NO_WEDGE = 7
    NO_BLOCK = 8
    CANNOT_MOVE = 9
    TENSION = 10
    INVALID = 11

    @property
    def label(self) -> str:
        """The name in results."""
        return self.name.lower().replace("_", "-")


def falls_short(factor: FloatArray | float, target: float = 1.0) -> Mask:
    """Say where a factor of safety is under a target, by more than rounding."""
    return floats(factor) < target * (1 - TIE)


@dataclass(frozen=True)
class Equilibrium:
    """The balance of one block or many.

    The factor of safety is infinite where the mode has none. `normals` and `strengths` hold the effective
    reaction and the shear strength of each joint. `motion` is the net force left after the reactions, and
    `driving` is its size, negative for a block that is held.
    """

    mode: IntArray
    factor_of_safety: FloatArray
    normals: tuple[FloatArray, ...]
    strengths: tuple[FloatArray, ...]
    motion: Vector
    driving: FloatArray
    resisting: FloatArray

    def reaches(self, target: float) -> Mask:
        """Say where the block is safe by this factor, also against being pushed up and out of its seat."""
        held = (self.mode == Mode.HELD) & (self.resisting >= target * np.abs(self.driving))
        return np.asarray(held | ((self.mode < Mode.HELD) & (self.factor_of_safety >= target)))

    def pushed_up(self) -> Mask:
        """Say where a held block is forced up and into the slope harder than its joints can resist."""
        return np.asarray((self.mode == Mode.HELD) & (-self.driving > self.resisting))


#: A way to fail happens where all of its margins are negative. The first margin is its limit state.
Margins = dict[Mode, list[FloatArray]]


def total(forces: Iterable[Vector]) -> Vector | None:
    """Return the sum of forces, or None if there are none."""
    listed = list(forces)
    return sum(listed[1:], listed[0]) if listed else None


def with_anchor(
    active: Vector, held: Vector | None, added: Vector | None, passive: bool
) -> tuple[Vector, Vector | None]:
    """Return the active and passive sums with one more anchor."""
    if added is None:
        return active, held
    return (active, added + (held or ZERO)) if passive else (active + added, held)


def _factor(mode: IntArray, resisting: FloatArray, driving: FloatArray) -> FloatArray:
    moves = mode < Mode.HELD
    return np.where(moves, resisting / np.where(moves, driving, 1.0), np.inf)


def _reactions(wedge: Wedge, force: Vector) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
    """Return the reactions of joints a and b, each if it were alone, then if both were in contact."""
    cosine = wedge.inward_a.dot(wedge.inward_b)
    alone_a, alone_b = -force.dot(wedge.inward_a), -force.dot(wedge.inward_b)
    share = 1 / np.maximum(1 - cosine * cosine, 1e-300)
    return alone_a, alone_b, (alone_a - cosine * alone_b) * share, (alone_b - cosine * alone_a) * share


def wedge_equilibrium(wedge: Wedge, a: Strength, b: Strength, active: Vector, passive: Vector | None) -> Equilibrium:
    """Balance wedges under the sum of the active forces, water included, and the sum of the passive anchors.

    The mode is the one whose reactions are compressive and whose motion enters neither joint. A joint
    that only grazes the block counts as open, so that rounding never grants its cohesion.
    """
    alone_a, alone_b, shared_a, shared_b = _reactions(wedge, active)
    tie = TIE * active.norm()
    closed_a, closed_b = shared_a > tie, shared_b > tie
    both = closed_a & closed_b
    # The motion along one joint enters the other exactly when the other's shared reaction is compressive.
    only_a = ~closed_b & (alone_a > tie)
    only_b = ~closed_a & ~only_a & (alone_b > tie)
    touches_a, touches_b = both | only_a, both | only_b
    normal_a, normal_b = shared_a * both + alone_a * only_a, shared_b * both + alone_b * only_b
    motion = active + wedge.inward_a * normal_a + wedge.inward_b * normal_b
    driving = motion.norm()
    touches = touches_a | touches_b
    held = (driving <= tie) | (touches & (motion.dot(wedge.face) <= 0))

    if passive is not None:
        alone_a, alone_b, shared_a, shared_b = _reactions(wedge, passive)
        normal_a = np.maximum(normal_a + shared_a * both + alone_a * only_a, 0)
        normal_b = np.maximum(normal_b + shared_b * both + alone_b * only_b, 0)
    strengths = a.shear_force(normal_a, wedge.area_a) * touches_a, b.shear_force(normal_b, wedge.area_b) * touches_b
    resisting = strengths[0] + strengths[1]
    if passive is not None:
        resisting = np.maximum(resisting - divide(passive.dot(motion), driving) * (touches & ~held), 0)

    mode = only_a * int(Mode.JOINT_A) + only_b * int(Mode.JOINT_B) + ~touches * int(Mode.LIFT_OFF)
    mode = np.where(wedge.formed, np.where(held, Mode.HELD, mode), Mode.NO_WEDGE)
    driving = np.where(held, -driving, driving)
    return Equilibrium(
        mode, _factor(mode, resisting, driving), (normal_a, normal_b), strengths, motion, driving, resisting
    )


def wedge_margins(wedge: Wedge, a: Strength, b: Strength, active: Vector, passive: Vector) -> Margins:
    """Return smooth margins, in units of force, for the four disjoint ways in which a wedge fails."""
    alone_a, alone_b, shared_a, shared_b = _reactions(wedge, active)
    total = _reactions(wedge, active + passive)

    def on_one(
        joint: Strength, inward: Vector, reaction: FloatArray, normal: FloatArray, area: FloatArray
    ) -> FloatArray:
        motion = active + inward * reaction
        return joint.extended_force(normal, area) - (active + passive).dot(motion.unit())

    strength = a.extended_force(total[2], wedge.area_a) + b.extended_force(total[3], wedge.area_b)
    return {
        Mode.BOTH_JOINTS: [strength + (active + passive).dot(wedge.apex.unit()), -shared_a, -shared_b],
        Mode.JOINT_A: [on_one(a, wedge.inward_a, alone_a, total[0], wedge.area_a), -alone_a, shared_b],
        Mode.JOINT_B: [on_one(b, wedge.inward_b, alone_b, total[1], wedge.area_b), -alone_b, shared_a],
        Mode.LIFT_OFF: [alone_a, alone_b],
    }


def resolve(up_dip: Vector, force: Vector) -> tuple[FloatArray, FloatArray]:
    """Return the parts of a force in section that press on a plane and that drive down it."""
    return force.x * up_dip.z - force.z * up_dip.x, -force.dot(up_dip)


def plane_equilibrium(
    up_dip: Vector, area: FloatArray, joint: Strength, active: Vector, passive: Vector | None
) -> Equilibrium:
    """Balance blocks on one plane, in section. A block that the active forces lift off has no strength."""
    normal, driving = resolve(up_dip, active)
    size = active.norm()
    touches = normal > TIE * size
    held = np.where(touches, driving <= TIE * size, size == 0)
    pressing, along = (0.0, 0.0) if passive is None else resolve(up_dip, passive)
    normal = np.maximum(normal + pressing, 0) * touches
    strength = joint.shear_force(normal, area) * touches
    resisting = np.maximum(strength - along * (touches & ~held), 0)
    mode = np.where(held, Mode.HELD, np.where(touches, Mode.SLIDING, Mode.LIFT_OFF))
    driving = np.where(touches, driving, size)
    motion = Vector.of(*(np.where(touches, -part * driving, net) for part, net in zip(up_dip, active, strict=True)))
    return Equilibrium(mode, _factor(mode, resisting, driving), (normal,), (strength,), motion, driving, resisting)
