"""Tables and sheets, which the terminal, CSV and the report all draw from."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any

from wedgekit.stability.checks import Check, show_factor


@dataclass(frozen=True)
class Number:
    """A number with its text. CSV and sorting take the number itself."""

    value: float | None
    text: str

    def __str__(self) -> str:
        return self.text


class Term(str):
    """A heading or an id as people read it. CSV has it as it was released."""

    saved: str

    def __new__(cls, text: str, saved: str) -> Term:
        term = super().__new__(cls, text)
        term.saved = saved
        return term


@dataclass(frozen=True)
class Status:
    """A row's status in words. Its `kind` chooses the colour."""

    text: str
    kind: str

    def __str__(self) -> str:
        return self.text


Cell = str | Number | Status


def number(value: float | None, places: int | None = None) -> Number:
    """Format with so many decimal places, or else to five figures."""
    if value is None or not math.isfinite(value):
        return Number(None, "–")
    if places is not None:
        return Number(value, f"{round(value, places) + 0.0:,.{places}f}")
    return Number(value, f"{value:,.0f}" if abs(value) >= 1e4 else f"{(value if abs(value) > 1e-10 else 0):,.5g}")


def factor(value: float | None, target: float = 1.0, places: int = 3) -> Number:
    """Format a factor of safety."""
    return (
        Number(None, "–") if value is None or math.isnan(value) else Number(value, show_factor(value, target, places))
    )


def share(value: float | None, is_upper_bound: bool = False) -> Number:
    """Format a share as a percentage, for a column that has % in its name."""
    return (
        Number(None, "–") if value is None else Number(100 * value, f"{'<' if is_upper_bound else ''}{100 * value:.3g}")
    )


def cell(value: Any) -> Cell:
    """Format any input."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return Number(value, f"{value + 0:.10g}")
    return (
        ", ".join(str(list(item) if isinstance(item, tuple) else item) for item in value)
        if isinstance(value, tuple | list)
        else str(value)
    )


@dataclass(frozen=True)
class Table:
    """A table. The terminal leaves out a `detail` table, and the `wide` columns, unless asked for them.

    One that is `saved_only` is for CSV, and is shown in some other form.
    """

    name: str
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    detail: bool = False
    wide: Sequence[str] = ()
    saved_only: bool = False

    @property
    def right_aligned(self) -> list[bool]:
        """For each column, whether it holds numbers."""
        return [any(isinstance(item, Number) for item in column) for column in zip(*self.rows[:200], strict=True)]

    def without(self, column: str) -> Table:
        """Return the table less one column."""
        at = self.columns.index(column)
        columns = [*self.columns[:at], *self.columns[at + 1 :]]
        return replace(self, columns=columns, rows=[[*row[:at], *row[at + 1 :]] for row in self.rows])

    @property
    def narrow(self) -> Table:
        """The table less its wide columns."""
        return reduce(Table.without, [name for name in self.wide if name in self.columns], self)

    def csv(self) -> str:
        """Return the table as CSV, with a mark that tells Excel it is UTF-8."""
        stream = io.StringIO()
        csv.writer(stream).writerows(map(_for_spreadsheet, row) for row in (self.columns, *self.rows))
        return f"\ufeff{stream.getvalue()}"


def _for_spreadsheet(item: Cell) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula, even after a semicolon."""
    if isinstance(item, Number):
        return "" if item.value is None else f"{item.value:.12g}"
    return re.sub(r"(^|[;\t])(?=\s*[=+\-@])", r"\1'", item.saved if isinstance(item, Term) else str(item))


@dataclass(frozen=True)
class Sheet:
    """A result for people: its verdict, the `checks` that it is drawn from, and the `basis` of those."""

    title: str
    verdict: Sequence[str]
    tables: Sequence[Table]
    assumptions: Sequence[str] = ()
    warnings: Sequence[str] = field(default_factory=tuple)
    checks: Sequence[Check] = ()
    basis: Sequence[str] = ()


def facts(name: str, title: str, rows: Iterable[tuple[str, Cell, str]], **options: Any) -> Table:
    """Return a table of quantities, values and units, without those that have no value."""
    kept = [row for row in rows if not (isinstance(row[1], Number) and row[1].value is None)]
    return Table(name, title, ("quantity", "value", "unit"), kept, **options)


def inputs_table(rows: Iterable[tuple[str, Any, str, bool]]) -> Table:
    """Return the table of inputs, with the defaults marked."""
    listed = [(key, cell(value), unit, "default" if default else "given") for key, value, unit, default in rows]
    return Table("inputs", "Inputs and defaults", ("key", "value", "unit", "from"), listed, detail=True)
