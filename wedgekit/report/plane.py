"""The tables of a solved plane, with a calculation that can be followed by hand."""

from wedgekit.stability.plane.result import PlaneResult

from .bolting import support_tables
from .calculation import (
    Step,
    final_steps,
    force_facts,
    forces_table,
    has_passive,
    headline_facts,
    steps_table,
    strength_facts,
    strength_formula,
)
from .tables import Cell, Table, factor, facts, number


def plane_tables(result: PlaneResult) -> list[Table]:
    units, force = result.units, result.units["force"]
    if not result.polygon:
        return [facts("result", "Result", headline_facts(result))]
    rows: list[tuple[str, Cell, str]] = [("length of the plane", number(result.base_length), units["length"])]
    if result.crack:
        place = "in the face, behind the crest by" if result.crack["in_face"] else "behind the crest"
        rows += [
            (f"crack {place}", number(result.crack["distance"]), units["length"]),
            ("crack depth", number(result.crack["depth"]), units["length"]),
        ]
    rows.append(("weight", number(result.weight), force))
    rows += [(f"water force on {name}", number(size), force) for name, size in result.water_forces.items() if size]
    rows += [
        ("effective normal force", number(result.normal_force), force),
        *strength_facts("", result.strength, units["stress"]),
    ]
    if rear := result.rear_block:
        rows.append(("FS of the rear block alone", factor(rear["factor_of_safety_alone"]), ""))
        rows.append(("FS of the front block alone", factor(rear["front_factor_of_safety_alone"]), ""))
        rows.append(("push of the rear block", number(rear["push"]), force))
    corners = "; ".join(f"({x:.3f}, {y:.3f})" for x, y in result.polygon)
    geometry: list[Step] = [
        ("block", f"polygon {corners}", number(result.volume), units["volume"]),
        ("A", "length of the plane", number(result.base_length), units["length"]),
        ("W", "γ × the block", number(result.weight), force),
    ]
    sources = {"plane": "area of the pressure diagram", "crack": "γw zw² / (2 sin of the crack's dip)"}
    geometry += [
        (f"U {name}", sources.get(name, "from the pond"), number(size), force)
        for name, size in result.water_forces.items()
        if size
    ]
    normal, strength = "Fx sin ψp − Fy cos ψp", strength_formula(result.strength)
    if has_passive(result):
        normal += " + the passive forces' normal part"
    if result.normal_force == 0:
        normal, strength = "the plane is open", "none"
    balance: list[Step] = [
        ("N", normal, number(result.normal_force), force),
        ("S", strength, number(result.strength["shear_force"]), force),
        *final_steps(result, "S", "|F|" if result.mode == "lift-off" else "−Fx cos ψp − Fy sin ψp"),
    ]
    support, *design = support_tables(result)
    return [
        facts("result", "Result", rows + force_facts(result) + headline_facts(result)),
        steps_table("geometry", "Geometry and weight", geometry),
        support,
        forces_table(result, ("x, into the slope", "y, up")),
        steps_table("equilibrium", "Equilibrium", balance),
        *design,
    ]
