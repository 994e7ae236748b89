"""The sheet of a yield coefficient and displacement."""

import numpy as np

from wedgekit.studies.earthquake.displacement import Quake, RecordFacts
from wedgekit.studies.earthquake.wording import ASSUMED

from .tables import Cell, Sheet, Table, factor, facts, number


def _how_read(record: RecordFacts) -> list[tuple[str, Cell, str]]:
    if record["units"] is None:
        return []
    name, source = record["column_name"], record["units_from"]
    return [
        ("column read", f"{record['column']}, {name}" if name else str(record["column"]), ""),
        ("units read", f"{record['units']}, {source if source == ASSUMED else f'from {source}'}", ""),
        ("time step from", str(record["time_step_from"]), ""),
    ]


def quake_sheet(found: Quake, history: bool = False) -> Sheet:
    """Return the yield coefficient and the displacements, and if asked, the history step by step."""
    rows: list[tuple[str, Cell, str]] = [
        ("FS without shaking", factor(found.static_factor_of_safety), ""),
        ("yield coefficient ky", number(found.ky, 4), "g"),
    ]
    if found.record:
        rows += [
            ("record", f"{found.record['name']}, {found.record['points']:,} points", ""),
            *_how_read(found.record),
            ("peak", number(found.record["pga"], 4), "g"),
            ("time step", number(found.record["time_step"]), "s"),
            ("scaled by", number(found.record["scale"]), ""),
        ]
    rows += [(f"displacement, {name}", number(value, 4), found.unit) for name, value in found.displacement.items()]
    if worst := found.deciding:
        rows.append((f"ky with {worst['assumption']}", number(worst["ky"], 4), "g"))
        rows.append((f"displacement with {worst['assumption']}", number(worst["displacement"], 4), found.unit))
    tables = [facts("quake", "Result", rows)]
    if history and found.motion and found.history:
        series = [np.arange(len(found.motion.acceleration)) * found.motion.time_step, found.motion.acceleration]
        series += [distance for _, distance in found.history.values()]
        columns = ("time (s)", "acceleration (g)", *(f"{name} ({found.unit})" for name in found.history))
        steps = [tuple(map(number, row)) for row in zip(*series, strict=True)]
        tables.append(Table("history", "History", columns, steps, detail=True))
    return Sheet("Earthquake displacement", [found.verdict], tables, found.assumptions, found.warnings, found.checks)
