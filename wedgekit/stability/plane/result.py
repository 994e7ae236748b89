"""One plane block, solved."""

import math
from dataclasses import dataclass, field
from typing import TypedDict

import numpy as np

from wedgekit.base.records import finite
from wedgekit.geometry.arrays import ZERO, Vector
from wedgekit.stability.checks import Check, status_of
from wedgekit.stability.equilibrium import Mode, falls_short
from wedgekit.stability.factored import design_check
from wedgekit.stability.pond import SEALED
from wedgekit.stability.result import Result, balanced, headline
from wedgekit.stability.strength import StrengthDetails
from wedgekit.stability.support.facts import SupportFacts, support_facts
from wedgekit.stability.support.forces import forces_of
from wedgekit.stability.support.wording import support_sentence, support_warnings
from wedgekit.stability.wording import strength_warnings

from .cross_checks import plane_cross_checks
from .forces import LoadedPlane
from .inputs import PlaneCase
from .wording import plane_assumptions, plane_warnings, refuse_faults


class CrackFacts(TypedDict):
    in_face: bool
    distance: float
    depth: float
    water_depth: float
    foot: list[float]
    top: list[float]


class RearBlockFacts(TypedDict):
    polygon: list[list[float]]
    weight: float
    factor_of_safety_alone: float | None
    front_factor_of_safety_alone: float | None
    stands_alone: bool
    push: float


@dataclass(frozen=True, kw_only=True)
class PlaneResult(Result):
    """A solved plane block, per unit width. Points and forces are [x, y], from the toe into the slope and up."""

    case: PlaneCase
    polygon: list[list[float]] = field(default_factory=list)
    crack: CrackFacts | None = None
    base_length: float | None = None
    volume: float | None = None
    weight: float | None = None
    water_forces: dict[str, float] = field(default_factory=dict)
    #: Distances up the plane from the toe, with the water pressure at each.
    water_pressures: list[list[float]] = field(default_factory=list)
    forces: dict[str, list[float]] = field(default_factory=dict)
    normal_force: float | None = None
    strength: StrengthDetails = field(default_factory=StrengthDetails)
    driving_force: float | None = None
    resisting_force: float | None = None
    #: Whether the block slides off past its passive anchors, which are then among the `forces`.
    passive_as_active: bool = False
    #: The pattern, the shotcrete and the pressure on the face, under those names.
    support: dict[str, SupportFacts] = field(default_factory=dict)
    #: The passive anchors and support, which are not among the `forces`.
    passive_forces: dict[str, list[float]] = field(default_factory=dict)
    rear_block: RearBlockFacts | None = None


def _pair(vector: Vector) -> list[float]:
    return [float(vector.x), float(vector.z)]


def _outline(corners: tuple[Vector, ...]) -> list[list[float]]:
    return [list(point) for point in dict.fromkeys(tuple(_pair(corner)) for corner in corners)]


def _pressure_diagram(loaded: LoadedPlane) -> list[list[float]]:
    """Return distances up the plane with the water pressure at each, the pond's part included."""
    case, block = loaded.inputs, loaded.block
    diagram = [[float(at), float(pressure)] for at, pressure in loaded.plane_pressures]
    if not case.water.pond_depth or case.water.model in SEALED:
        return diagram
    length, rise = float(block.base_length), float(loaded.section.plane.z)
    shore = min(case.water.pond_depth / rise, length) if rise else length
    places = np.unique([*(at for at, _ in diagram), shore, length])
    model = np.interp(places, *np.transpose(diagram)) * loaded.model_share(ZERO, block.foot, block)
    pond = case.water_weight * np.maximum(case.water.pond_depth - places * rise, 0)
    return [[float(at), float(pressure)] for at, pressure in zip(places, model + pond, strict=True)]


def _rear_block(loaded: LoadedPlane, push: Vector) -> RearBlockFacts:
    shape, alone = loaded.section.rear_block(loaded.block), loaded.rear().factor_of_safety
    front = LoadedPlane.of(loaded.inputs.model_copy(update={"rear_block": None})).balance()
    return {
        "polygon": _outline(shape.corners),
        "weight": float(shape.area * loaded.inputs.rock.unit_weight),
        "factor_of_safety_alone": finite(alone),
        "front_factor_of_safety_alone": finite(front.factor_of_safety),
        "stands_alone": not falls_short(alone),
        "push": float(push.norm()),
    }


def _slab_rows(loaded: LoadedPlane) -> list[Check]:
    """Return the row of the largest slab that can slide between two rows of bolts."""
    if (slab := loaded.between_bolts()) is None:
        return []
    factor, design, target = float(slab.balance().factor_of_safety), design_check(slab), loaded.inputs.target
    ratio = design.ratio if design else None
    row = Check(
        mode="between-bolts",
        status=status_of(factor, ratio or math.inf, 1) if design else status_of(factor, factor, target),
        factor_of_safety=finite(factor),
        design_ratio=ratio,
        target=None if design else target,
        subject="a slab that is one spacing high",
        rule="between-bolts",
    )
    return [row]


def solve_plane(case: PlaneCase) -> PlaneResult:
    """Solve one plane block."""
    loaded = LoadedPlane.of(case)
    refuse_faults(case, loaded)
    if not loaded.section.daylights:
        reason = f"The plane, dipping {case.joint.dip:g}, does not daylight in a face that dips {case.slope.face:g}."
        return PlaneResult(**headline(case, Mode.NO_BLOCK, None, reason, []), case=case)

    block, found, forces = loaded.block, loaded.balance(), dict(loaded.forces)
    crack: CrackFacts | None = None
    rear = None
    if case.crack is not None:
        crack = {
            "in_face": bool(block.crack_in_face),
            "distance": float((block.top - loaded.section.crest).x),
            "depth": float(block.crack_height),
            "water_depth": float(loaded.water_height),
            "foot": _pair(block.foot),
            "top": _pair(block.top),
        }
    if case.rear_block is not None:
        forces["rear_block"] = loaded.leaning()
        rear = _rear_block(loaded, forces["rear_block"])
    passive = forces_of(loaded.pulls, passive=True)
    if found.as_active:
        forces, passive = forces | passive, {}
    strength = case.joint.details(found.normals[0], block.base_length, found.strengths[0])
    support = support_facts(case, loaded.face, loaded.pulls)
    warnings = strength_warnings("joint", case.joint, strength) + plane_warnings(loaded)
    warnings += support_warnings(case, support)
    return PlaneResult(
        **balanced(loaded, found, warnings, support_sentence(case, support), _slab_rows(loaded)),
        support=support,
        passive_forces={name: _pair(force) for name, force in passive.items()},
        driving_force=float(found.driving),
        resisting_force=float(found.resisting),
        passive_as_active=bool(found.as_active),
        case=case,
        polygon=_outline(block.corners),
        crack=crack,
        base_length=float(block.base_length),
        volume=float(block.area),
        weight=float(loaded.weight),
        water_forces={"plane": 0.0} | {name: float(size) for name, size in loaded.water.items()},
        water_pressures=_pressure_diagram(loaded) if "plane" in loaded.water else [],
        forces={name: _pair(force) for name, force in forces.items()},
        normal_force=float(found.normals[0]),
        strength=strength,
        rear_block=rear,
        published=plane_cross_checks(loaded, found),
        assumptions=plane_assumptions(loaded),
    )
