"""The table of checks, laid out three ways: whole, in brief for a first screen, and as a matrix."""

import math
from collections.abc import Sequence
from dataclasses import replace

from wedgekit.stability.checks import Check, finding, mode_name, show_factor

from .tables import Cell, Status, Table, factor, number, share


def _status(row: Check, more: str = "") -> Status:
    words = "assessed" if row.rule == "assessed" else row.status.replace("-", " ")
    return Status(words + more, row.status if row.counts else "aside")


def _trimmed(table: Table, *idle: str) -> Table:
    """Leave out the `idle` columns, and any that is empty."""
    for index, name in reversed(list(enumerate(table.columns))):
        if name in idle or all(str(row[index]) in ("", "–") for row in table.rows):
            table = table.without(name)
    return table


def checks_table(rows: Sequence[Check]) -> Table:
    """Return every row, with the values of the JSON output."""
    columns = ("face", "load case", "mode", "status", "FS", "design ratio", "target", "block", "decided by", "rule")
    more = ("needs", "counts", "failing (%)", "below the target (%)", "failing blocks", "largest failing volume")
    cells = [
        (
            *(text or "" for text in (row.face, row.load_case, row.mode, row.status)),
            factor(row.factor_of_safety, row.target or 1),
            factor(row.design_ratio),
            number(row.target),
            *(text or "" for text in (row.block, row.subject, row.rule, row.needs)),
            "yes" if row.counts else "no",
            share(row.failing_share),
            share(row.below_target_share),
            number(row.failing, 0),
            number(row.largest_failing),
        )
        for row in rows
    ]
    return Table("checks", "Checks", columns + more, cells, saved_only=True)


def read_table(rows: Sequence[Check], every: Sequence[Check], note: str = "") -> Table:
    """Return some of the rows for reading. A face or load case is named only if there are several."""
    cells, alike = list[Sequence[Cell]](), dict[Check, list[str]]()
    for row in rows:  # a kinematic check is the same in every load case
        alike.setdefault(replace(row, load_case=None), []).append(row.load_case or "")
    for row, load_cases in alike.items():
        said = [row.subject, row.needs and f"needs {row.needs}", None if row.counts else "does not count"]
        numbers = factor(row.factor_of_safety, row.target or 1, 2), factor(row.design_ratio, places=2)
        place = row.face or "", ", ".join(load_cases)
        text = "; ".join(filter(None, said))
        cells.append((*place, mode_name(row.mode), _status(row), *numbers, number(row.target), row.block or "", text))
    columns = ("face", "load case", "mode", "status", "FS", "design ratio", "target", "block", "decided by")
    places = {"face": {row.face for row in every}, "load case": {row.load_case for row in every}}
    table, targets = Table("checks", "Checks", columns, cells, note), {row.target for row in every} - {None}
    table = table if len(targets) > 1 else table.without("target")
    return _trimmed(table, *(name for name, seen in places.items() if len(seen) == 1))


def _least_margin(row: Check) -> tuple[bool, float, float]:
    """Keep the table's order, but of the rows that pass, put first that which is nearest to its own limits."""
    margin = row.design_ratio or (row.factor_of_safety or math.inf) / (row.target or 1)
    return (True, -(row.below_target_share or 0), margin) if row.passes else (False, 0, 0)


def brief_table(rows: Sequence[Check]) -> Table:
    """Return the worst row of each face and mode, and any other that is not checked. The note sums up the rest."""
    kept: dict[tuple[object, ...], Check] = {}
    for row in sorted(rows, key=_least_margin):
        if row.counts and row.status != "cannot-form":
            kept.setdefault((row.face, row.mode, row.needs), row)
    for key, row in kept.items():
        same = [
            one for one in rows if one.counts and (one.face, one.mode, one.needs) == key and one.status == row.status
        ]
        kept[key] = replace(row, load_case=", ".join(dict.fromkeys(one.load_case or "" for one in same)))
    notes = (
        ["A row names the load cases with its status, and gives the first."]
        if len({row.load_case for row in rows}) > 1
        else []
    )
    formed = {row.mode for row in rows if row.status != "cannot-form"}
    if absent := dict.fromkeys(mode_name(row.mode) for row in rows if row.mode not in formed):
        notes.append(f"Cannot form: {', '.join(absent)}.")
    shown = {(row.face, row.mode, row.status) for row in kept.values()}
    aside = [row for row in rows if not (row.counts or row.passes or (row.face, row.mode, row.status) in shown)]
    aside = [row for row in aside if row.rule != "assessed"]
    if worst := list({row.mode: row for row in reversed(aside)}.values())[::-1]:
        notes.append(f"Listed, and not counted: {'; '.join(map(finding, worst))}.")
    return read_table(list(kept.values()), rows, " ".join(notes))


def matrix_table(rows: Sequence[Check], places: Sequence[tuple[str, str]]) -> Table:
    """Return the status and FS of each mode, for each face and load case."""
    worst = {(row.face, row.load_case, row.mode): row for row in reversed(rows)}
    modes = list(dict.fromkeys(row.mode for row in rows if row.counts or row.mode != "oblique-toppling"))

    def cell(row: Check | None) -> Cell:
        if row is None:
            return "–"
        if not row.counts and row.rule != "assessed":
            return Status("not counted", "aside")
        name, value = ("FS", row.factor_of_safety) if row.design_ratio is None else ("ratio", row.design_ratio)
        return _status(row, "" if value is None else f", {name}\N{NBSP}{show_factor(value, row.target or 1)}")

    cells = [(*place, *(cell(worst.get((*place, mode))) for mode in modes)) for place in places]
    columns = ("face", "load case", *map(mode_name, modes))
    return Table("matrix", "Status of each mode", columns, cells)
