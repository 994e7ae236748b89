"""The sheet of a solved case of any kind."""

from collections.abc import Callable
from typing import Any

from wedgekit.stability.result import Result
from wedgekit.stability.review import listed_inputs

from .block import block_tables
from .plane import plane_tables
from .polygonal import polygon_tables, thrust_tables
from .tables import Cell, Sheet, Table, factor, inputs_table, number
from .toppling import toppling_tables
from .wedge import wedge_tables


def _published(result: Result) -> list[Table]:
    checks = {name: check for name, check in result.published.items() if check.applies}
    idle: dict[str, list[str]] = {}
    for name, check in result.published.items():
        if not check.applies:
            idle.setdefault(check.note, []).append(name)
    rows: list[tuple[Cell, ...]] = [
        (name, factor(check.factor_of_safety), check.note) for name, check in checks.items()
    ]
    rows += [(", ".join(names), number(None), note) for note, names in idle.items()]
    fed = [
        (name, ", ".join(f"{symbol} = {number(value)}" for symbol, value in check.symbols.items()))
        for name, check in checks.items()
    ]
    return [
        Table("published", "Published cross-checks", ("equation", "FS", "note"), rows),
        Table("symbols", "What each equation was fed", ("equation", "symbols"), fed, detail=True),
    ]


#: The tables of each kind of case.
_TABLES: dict[str, Callable[[Any], list[Table]]] = {
    "wedge": wedge_tables,
    "plane": plane_tables,
    "thrust": thrust_tables,
    "polygon": polygon_tables,
    "toppling": toppling_tables,
    "block": block_tables,
}


def result_sheet(result: Result) -> Sheet:
    """Return the sheet of a solved case."""
    case = result.case
    inputs = inputs_table(
        row for row in listed_inputs(case, section=case.section) if not row[0].startswith(("random.", "correlations."))
    )
    kept = [table for table in (*_TABLES[result.kind](result), *_published(result), inputs) if table.rows]
    title = case.title or f"{case.kind.capitalize()} case"
    return Sheet(title, [result.verdict], kept, result.assumptions, result.warnings, result.checks)
