"""The tables of a solved wedge, with a calculation that can be followed by hand."""

from wedgekit.geometry.mesh import outward_faces
from wedgekit.stability.wedge.result import WedgeResult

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
from .tables import Cell, Table, facts, number


def _sizes_from_angles(result: WedgeResult) -> list[Step]:
    units, areas = result.units, result.areas
    cut = ", less the part behind the crack" if "crack" in areas else ""
    lengths = {name: sum(part**2 for part in result.points[name]) ** 0.5 for name in ("apex", "corner_a", "corner_b")}
    return [
        ("H", "height of the apex, within the size limits", number(result.dimensions["apex_height"]), units["length"]),
        ("L5", "H / sin ψi", number(lengths["apex"]), units["length"]),
        ("L1", "L5 sin θ35 / sin θ13", number(lengths["corner_a"]), units["length"]),
        ("L2", "L5 sin θ45 / sin θ24", number(lengths["corner_b"]), units["length"]),
        ("Aa", f"L1 L5 sin θ15 / 2{cut}", number(areas["a"]), units["area"]),
        ("Ab", f"L2 L5 sin θ25 / 2{cut}", number(areas["b"]), units["area"]),
        ("V", f"L1 L2 L5 sin θ15 sin θ25 sin ξ / 6{cut}", number(result.volume), units["volume"]),
    ]


def _sizes_from_faces(result: WedgeResult) -> list[Step]:
    """A cut block is no tetrahedron, so its sizes come from its corners."""
    units, inward, rows = result.units, result.solid().inward_normals(), list[Step]()
    for name, corners in outward_faces(result.solid()).items():
        listed = "; ".join("({:.2f}, {:.2f}, {:.2f})".format(*corner.round(2) + 0.0) for corner in corners)
        rows.append(
            (f"A {name}", f"polygon, east, north and up: {listed}", number(result.areas.get(name)), units["area"])
        )
        if name not in ("a", "b", "face"):
            distance = float(-corners[0] @ inward[name].rows())
            rows.append((f"d {name}", "distance of its plane from the toe", number(distance), units["length"]))
    return [*rows, ("V", "Σ A d / 3", number(result.volume), units["volume"])]


def _wedge_geometry(result: WedgeResult) -> Table:
    units, angles, line = result.units, result.angles, result.intersection
    assert line is not None
    rows: list[Step] = [("ψi", "plunge of line 5", number(line.plunge, 3), "°")]
    rows += [
        (f"ω{joint}", f"from upward to joint {joint}, normal to line 5", number(angles[f"omega_{joint}"], 3), "°")
        for joint in "ab"
    ]
    rows += [("ξ", "ωa + ωb", number(angles["xi"], 3), "°"), ("β", "90 − |ωa − ωb|/2", number(angles["beta"], 3), "°")]
    rows += [
        (f"θ{pair}", f"between lines {pair[0]} and {pair[1]}", number(angles[f"theta_{pair}"], 3), "°")
        for pair in ("13", "15", "35", "24", "25", "45")
    ]
    is_cut = "apex" not in result.points or result.areas.keys() & {"bench", "left", "right"}
    rows += _sizes_from_faces(result) if is_cut else _sizes_from_angles(result)
    rows.append(("W", "γ V", number(result.weight), units["force"]))
    rows += [
        (f"U {name}", "mean pressure × area", number(size), units["force"])
        for name, size in result.water_forces.items()
        if size
    ]
    return steps_table("geometry", "Geometry and weight", rows)


def _wedge_balance(result: WedgeResult) -> Table:
    force, rows = result.units["force"], list[Step]()
    for joint, normal in result.joint_normals.items():
        parts = ", ".join(f"{part:.4f}" for part in normal)
        rows.append((f"n{joint}", "unit normal into the block: east, north, up", parts, ""))
    for joint, other in ("ab", "ba"):
        reaction, details = result.normal_forces[joint], result.strengths[joint]
        formula, strength = f"−F·n{joint}", strength_formula(details)
        if result.normal_forces[other] > 0:
            formula = f"−(F·n{joint} + F·n{other} cos ξ) / sin² ξ"
        if has_passive(result):
            formula += ", with the passive forces in F"
        if reaction <= 0 and details["shear_force"] <= 0:
            formula, strength = "the joint is open", "none"
        rows.append((f"N{joint}", formula, number(reaction), force))
        rows.append((f"S{joint}", strength, number(details["shear_force"]), force))
    direction = f"along {result.sliding_direction}" if result.sliding_direction else "negative as it is held"
    driving = f"what the joints leave of F, {direction}: |F + Na na + Nb nb|"
    if has_passive(result):
        driving += ", from the active forces alone"
    return steps_table("equilibrium", "Equilibrium", rows + final_steps(result, "Sa + Sb", driving))


def wedge_tables(result: WedgeResult) -> list[Table]:
    units = result.units
    rows: list[tuple[str, Cell, str]] = [("line of intersection", str(result.intersection or "none"), "plunge/trend")]
    if result.block is None:
        return [facts("result", "Result", rows + headline_facts(result))]
    rows += [
        ("β, ξ", f"{result.angles['beta']:.1f}, {result.angles['xi']:.1f}", "°"),
        ("wedge factor K", number(result.wedge_factor, 3), ""),
        ("volume", number(result.volume), units["volume"]),
        ("weight", number(result.weight), units["force"]),
        ("trend of kh", number(result.kh_trend, 1), "°"),
    ]
    rows += [(f"area of joint {joint}", number(result.areas[joint]), units["area"]) for joint in "ab"]
    rows += [
        (f"water force on {name}", number(size), units["force"]) for name, size in result.water_forces.items() if size
    ]
    for joint in "ab":
        rows.append((f"effective normal force on joint {joint}", number(result.normal_forces[joint]), units["force"]))
        rows += strength_facts(f" on {joint}", result.strengths[joint], units["stress"])
    summary = facts("result", "Result", rows + force_facts(result) + headline_facts(result))
    support, *design = support_tables(result)
    forces = forces_table(result, ("east", "north", "up"))
    return [summary, _wedge_geometry(result), support, forces, _wedge_balance(result), *design]
