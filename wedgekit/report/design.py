"""The sheet of a design."""

from collections.abc import Sequence

from wedgekit.screening.design.findings import Design
from wedgekit.screening.design.wording import bolt_text, thickness_text
from wedgekit.stability.support.facing import Capacities

from .analysis import cover_tables, means_table, site_inputs
from .basis import basis_lines, limits
from .tables import Cell, Number, Sheet, Table, Term, cell, factor, number, share

_STABILISED = Term("stabilised (%)", "cover (%)")


def patterns_table(found: Design) -> Table:
    """Return what to drill on each face."""
    unit, rows = found.analysis.units["length"], list[Sequence[Cell]]()
    for face in found.faces:
        if face.pattern is None or face.quantities is None:
            rows.append((face.face, "none will do" if face.needed else "none needed", *["–"] * 5))
            continue
        counts = face.quantities
        sizes = (cell(face.pattern.spacing), cell(face.pattern.length), f"{counts.rows} × {counts.columns}")
        covered = share(int(face.covered * 1000 + 1e-9) / 1000)
        rows.append((face.face, *sizes, number(counts.bolts, 0), number(counts.drilled, 0), covered))
    columns = (
        "face",
        f"spacing ({unit})",
        f"length ({unit})",
        "rows × columns",
        "bolts",
        f"drilled ({unit})",
        _STABILISED,
    )
    note = "Spacing is measured in the face. The bolts are counted over its whole height, and the slope's length."
    note += " The share stabilised is of the volume that is below the target without support."
    return Table("patterns", "Bolt patterns", columns, rows, note)


def between_table(found: Design) -> Table:
    """Return the largest wedge that can fall between the bolts of each face."""
    units, rows = found.site.system, list[Sequence[Cell]]()
    for face in found.faces:
        if block := face.between_bolts:
            layers = [
                number(None) if thickness is None else Number(thickness, thickness_text(thickness, units))
                for thickness in (block.shotcrete_thickness, block.shotcrete_for_all)
            ]
            sizes = (
                number(block.volume, 2),
                number(block.face_area, 2),
                factor(block.factor_of_safety, block.case.target, 2),
            )
            rows.append((face.face, f"{block.a}, {block.b}", *sizes, *layers))
    sizes_named = (f"volume ({units.label('volume')})", f"on the face ({units.label('area')})")
    columns = ("face", "joints", *sizes_named, "FS", "shotcrete for it", "for all so small")
    note = f"The FS is with no shotcrete. In CSV a thickness is in {units.length}."
    return Table("between-bolts", "Largest wedge between the bolts", columns, rows, note)


def options_table(found: Design) -> Table:
    """Return every pattern that was tried."""
    unit = found.analysis.units["length"]
    rows = [
        (face.face, cell(one.spacing), cell(one.length), number(one.drilling, 3), share(one.covered), one.status)
        for face in found.faces
        for one in face.options
    ]
    columns = ("face", f"spacing ({unit})", f"length ({unit})", f"drilling ({unit}/{unit}²)", _STABILISED, "status")
    return Table("options", "Patterns tried", columns, rows, "They may be judged on a sample.", detail=True)


def schedule_table(found: Design) -> Table:
    """Return the bolts of each face row by row, from the crest down."""
    unit, rows = found.analysis.units["length"], list[Sequence[Cell]]()
    for face in found.faces:
        if (total := face.quantities) is None:
            continue
        for one in total.schedule:
            sizes = (number(size, 2) for size in (one.down_face, one.level))
            lengths = cell(one.length), number(one.drilled, 1), number(one.bonded, 1)
            numbers = f"{one.first} to {one.first + one.bolts - 1}"
            rows.append((face.face, str(one.row), numbers, number(one.bolts, 0), *sizes, *lengths))
        sums = number(total.drilled, 1), number(total.bonded, 1)
        rows.append((face.face, "total", "", number(total.bolts, 0), "", "", "", *sums))
    named = ("down the face", "above the toe", "length", "drilled", "bonded")
    columns = ("face", "row", "numbers", "bolts", *(f"{name} ({unit})" for name in named))
    note = "Rows count from the crest, and bolts from the left as seen from the front. Lengths are in the rock."
    return Table("schedule", "Schedule of bolts", columns, rows, note)


def shotcrete_table(found: Design) -> Table:
    """Return the shotcrete of each face, and the force that it holds in each mode under the largest wedge."""
    units, rows = found.site.system, list[Sequence[Cell]]()
    for face in found.faces:
        if (layer := face.shotcrete) and (total := face.quantities):
            held = face.between_bolts.capacities if face.between_bolts else {}
            sizes = Number(layer.thickness, thickness_text(layer.thickness, units)), number(total.shotcrete_area, 0)
            forces = (number(held.get(mode), 1) for mode in Capacities._fields)
            rows.append((face.face, *sizes, number(total.shotcrete_volume, 1), *forces))
    columns = ["face", "thickness", f"area ({units.label('area')})", f"volume ({units.label('volume')})"]
    columns += [f"{mode.replace('_', ' ')} ({units.force})" for mode in Capacities._fields]
    note = "The volume has no allowance for rebound or a rough face. The forces are what the layer holds under the "
    note += "largest wedge between the bolts. It fails in direct shear, or in adhesion and then bending or punching."
    return Table("shotcrete", "Shotcrete", columns, rows, note)


def _materials(found: Design) -> list[str]:
    """Say what is to be ordered. Every face has the same bolts, and the same mix."""
    units, pattern = found.site.system, found.governing.pattern or found.governing.best
    said = [f"Bolts: {bolt_text(pattern, units)}."] if pattern else []
    if layer := next((face.shotcrete for face in found.faces if face.needed and face.shotcrete), None):
        keys = {"adhesion": "adhesion", "shear": "shear_strength", "bending": "flexural_strength"}
        strengths = ", ".join(f"{name} {layer.applied(key):,.0f}" for name, key in keys.items())
        said.append(f"Shotcrete: {strengths} {units.stress}; plates {layer.applied('plate_width'):.2g} {units.length}.")
    return [" ".join(said)] if said else []


def design_sheet(found: Design, tables: bool = True) -> Sheet:
    """Return the sheet of `design`. Without its `tables` it is far quicker."""
    analysis, rest = found.analysis, []
    if tables:
        rest = [patterns_table(found), schedule_table(found), shotcrete_table(found), means_table(analysis)]
        rest += [*cover_tables(analysis), between_table(found), options_table(found), site_inputs(analysis)]
    title, basis = found.site.title or "Rock slope support", [*_materials(found), *basis_lines(analysis)]
    assumptions = [limits(analysis), *found.assumptions]
    return Sheet(title, found.verdict, rest, assumptions, found.warnings, found.checks, basis)
