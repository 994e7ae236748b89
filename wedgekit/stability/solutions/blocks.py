"""Polygonal sliding and thrust failure, solved, with Karparov's factors beside the latter."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from wedgekit.geometry.blocks import Point
from wedgekit.records import HIDDEN, finite

from ..blocks import Balance, Contact, dip_of
from ..equilibrium import falls_short
from ..inputs.blocks import PolygonInputs, ThrustInputs
from ..polygon import LoadedBlocks, load_polygon, surcharge_start
from ..published.karparov import ETA_LIMIT, karparov
from ..thrust import Diagram, LoadedThrust, load_thrust
from .result import CrossCheck, Result, headline, judge, load_assumptions, not_applicable, show_factor


@dataclass(frozen=True, kw_only=True)
class BlocksResult(Result):
    """Solved blocks, per unit width and from the toe back. Points and loads are [x, y], into the slope and up."""

    #: Whether equilibrium shows failure, which it can do even where it gives no factor of safety.
    fails: bool
    blocks: list[dict[str, Any]]
    bases: list[dict[str, Any]]
    shears: list[dict[str, Any]]


@dataclass(frozen=True, kw_only=True)
class PolygonResult(BlocksResult):
    """A solved polygon case."""

    case: PolygonInputs


@dataclass(frozen=True, kw_only=True)
class ThrustResult(BlocksResult):
    """A solved thrust case. `factor_of_safety` is from equilibrium; the lower of that and Karparov's governs."""

    case: ThrustInputs
    governing_factor_of_safety: float | None
    points: dict[str, Point]
    weights: dict[str, float]
    lengths: dict[str, float]
    layer_areas: dict[str, list[float]]
    water_forces: dict[str, float]
    pressures: dict[str, Diagram] = field(metadata=HIDDEN)


def _surfaces(contacts: list[Contact], forces: list[tuple[float, float]]) -> list[dict[str, Any]]:
    return [
        {
            "start": contact.start,
            "end": contact.end,
            "dip": dip_of(contact),
            "length": contact.length,
            "friction": contact.friction,
            "cohesion": contact.cohesion / contact.length,
            "water_force": contact.water,
            "normal_force": forces[index][0] if forces else None,
            "shear_force": forces[index][1] if forces else None,
        }
        for index, contact in enumerate(contacts)
    ]


def _fields(case: PolygonInputs | ThrustInputs, loaded: LoadedBlocks, found: Balance) -> dict[str, Any]:
    reason, warnings = found.reason, []
    if found.opens is not None and (alone := loaded.front_alone(found.opens)) is not None:
        reason = f"{reason} The part in front of it, taken alone, has {judge(alone, case.target)}"
    if found.fails:
        reason = f"Treat it as failing: the blocks are out of balance at their full strength. {reason}"
    for index, (normal, _) in enumerate(found.shear_forces):
        if normal < 0 and (alone := loaded.front_alone(index)) is not None:
            warnings.append(
                f"The base is straight at shear {index}, so the blocks there move as one, but the rock is in tension. "
                f"If it cracks, the part in front has FS {show_factor(alone)}."
            )
    blocks = [
        {"polygon": polygon, "weight": weight, "load": [block.load.real, block.load.imag]}
        for polygon, weight, block in zip(loaded.polygons, loaded.weights, loaded.blocks, strict=True)
    ]
    return headline(case, found.mode, found.factor_of_safety, reason, warnings) | {
        "fails": found.fails or (found.factor_of_safety is not None and bool(falls_short(found.factor_of_safety))),
        "blocks": blocks,
        "bases": _surfaces([block.base for block in loaded.blocks], found.base_forces),
        "shears": _surfaces(loaded.shears, found.shear_forces),
        "assumptions": [
            *load_assumptions(case, case.anchors),
            "Every base and shear reaches its Mohr-Coulomb limit at one common FS, with no tension (Kovari and Fritz).",
        ],
    }


def solve_polygon(case: PolygonInputs) -> PolygonResult:
    """Solve blocks on a polygonal base."""
    loaded = load_polygon(case)
    fields = _fields(case, loaded, loaded.balance())
    if any(shear.dip is None for shear in case.shears):
        fields["assumptions"].append("Shears with no dip given lie where they give the lowest FS without tension.")
    if case.loads.surcharge:
        fields["assumptions"].append(f"The surcharge covers the ground beyond x = {surcharge_start(case):g}.")
    return PolygonResult(**fields)


def _karparov(case: ThrustInputs, thrust: LoadedThrust) -> CrossCheck:
    loads = case.loads
    loaded_more = loads.surcharge or loads.kh or loads.kv or any(anchor.force for anchor in case.anchors)
    if refusal := not_applicable((loaded_more, "the method takes no surcharge, earthquake or anchors")):
        return refusal
    loaded = thrust.loaded
    base, inner, outer = loaded.blocks[0].base, loaded.blocks[1].base, loaded.shears[0]
    symbols = {
        "P_A": loaded.weights[1],
        "P_P": loaded.weights[0],
        "varpi": case.base.dip,
        "V_CD": thrust.water["crack"],
    }
    for mark, surface in (("I", inner), ("O", outer), ("B", base)):
        symbols |= {f"l_{mark}": surface.length, f"phi_{mark}": surface.friction, f"U_{mark}": surface.water}
        symbols[f"c_{mark}"] = case.base.cohesion if surface is base else surface.cohesion / surface.length
    symbols |= {"l_C": thrust.shape.length("FE"), "beta_I": case.shears.inner, "beta_O": case.shears.outer}
    found = {name: finite(value) for name, value in karparov(**symbols).items()}
    average, eta = found.pop("average"), found["inner"]
    idle = [name for name in ("inner", "outer", "base") if found[name] is None]
    forms = eta is not None and eta < ETA_LIMIT and not idle
    if idle:
        note = f"The thrust mechanism does not form: the {' and '.join(idle)} surface is not driven."
    elif not forms:
        note = f"The thrust mechanism does not form: η is {eta:.2f}, not under {ETA_LIMIT}."
    else:
        note = "It averages three factors by length, which is not an equilibrium, so the two differ."
        if any((found[name] or 0) < 0 for name in ("inner", "outer", "base")):
            note += " Water exceeds the strength of a surface, whose factor is negative as published."
    return CrossCheck(True, note, average if forms else None, symbols, found | {"eta": eta, "forms": forms})


def solve_thrust(case: ThrustInputs) -> ThrustResult:
    """Solve a thrust failure by equilibrium and by Karparov's method."""
    thrust = load_thrust(case)
    loaded, shape = thrust.loaded, thrust.shape
    fields, check = _fields(case, loaded, loaded.balance()), _karparov(case, thrust)
    factor, published = fields["factor_of_safety"], check.factor_of_safety
    governing = min((value for value in (factor, published) if value is not None), default=None)
    if published is None:
        fields["verdict"] += f" By Karparov: {check.note[0].lower()}{check.note[1:]}"
    elif factor is None and fields["fails"]:
        fields["verdict"] += f" Karparov gives {show_factor(published, case.target)}."
    elif governing is not None:
        ours = (
            f"no FS. {fields['reason']}"
            if factor is None
            else f"{show_factor(factor, case.target)}. The lower governs."
        )
        fields["verdict"] = (
            f"{judge(governing, case.target)} Karparov gives {show_factor(published, case.target)}, "
            f"and equilibrium gives {ours}"
        )
    fields["assumptions"] += [
        "The ground is level. Layers are parallel to the base, and each shear has their average strength by length.",
        "The slope is dry."
        if case.water.depth is None
        else "Water follows Karparov's diagrams, and is zero at A and H.",
    ]
    if case.water.depth == 0:
        fields["warnings"].append(
            "water.depth = 0 puts the water table at the crack's foot. Remove it for a dry slope."
        )
    if case.loads.surcharge:
        fields["assumptions"].append("The surcharge stands on the active block, from C to G.")
    names = {"inner": "EH", "outer": "DE", "base": "AE", "frictional": "AF", "cohesive": "FE", "crack": "CD"}
    points = dict(shape.points)
    if len(thrust.pressures.get("outer", [])) == 3:
        points["O"] = thrust.pressures["outer"][1][0]
    return ThrustResult(
        **fields,
        published={"karparov": check},
        governing_factor_of_safety=governing,
        points=points,
        weights={"passive": loaded.weights[0], "active": loaded.weights[1]},
        lengths={name: shape.length(ends) for name, ends in names.items()},
        layer_areas=thrust.layer_areas,
        water_forces=thrust.water,
        pressures=thrust.pressures,
    )
