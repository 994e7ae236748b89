"""Prints sheets, JSON, warnings and progress, and writes the files that -o names."""

from __future__ import annotations

import json
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import combinations
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wedgekit.base.files import PathLike
from wedgekit.base.records import Data
from wedgekit.base.writing import check_output, same_file, write_whole
from wedgekit.geometry.errors import InputError, naming

from .streams import harmless, tell

if TYPE_CHECKING:
    from rich.console import RenderableType

    from wedgekit.base.workers import Progress
    from wedgekit.report.tables import Sheet, Table


_COLOURS = {"fails": "red", "below-target": "yellow", "not-checked": "magenta", "meets": "green"}


def _grid(table: Table, details: bool) -> RenderableType:
    from rich import box
    from rich.table import Table as Grid
    from rich.text import Text

    from wedgekit.report.tables import Status

    shown = [index for index, name in enumerate(table.columns) if details or name not in table.wide]
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 1, 0, 0), pad_edge=False)
    for index in shown:
        grid.add_column(
            Text(harmless(table.columns[index])),
            justify="right" if table.right_aligned[index] else "left",
            overflow="fold",
            # A number or a status must never break across lines, so the text gives way.
            min_width=max(
                (len(str(row[index])) for row in table.rows if not isinstance(row[index], str)), default=None
            ),
        )
    for row in table.rows:
        cells = (row[index] for index in shown)
        grid.add_row(
            *(Text(harmless(one), _COLOURS.get(one.kind, "") if isinstance(one, Status) else "") for one in cells)
        )
    return grid


def show(sheet: Sheet, details: bool | None, opening: Sequence[str] = (), next_step: str = "") -> None:
    """Print the answer, the checks and the next step, and then the tables.

    `details` is None for a command that has no more to print. If it is False, a sheet's checks stand for its tables.
    """
    from rich.console import Console
    from rich.text import Text

    from wedgekit.report.checks import brief_table, read_table

    console = Console(width=None if sys.stdout.isatty() else 150, highlight=False)

    def say(lines: Sequence[str], style: str = "") -> None:
        for line in filter(None, lines):
            console.print(Text(harmless(line), style), soft_wrap=not sys.stdout.isatty())

    def say_apart(lines: Sequence[str], style: str = "") -> None:
        if any(lines):
            console.print()
        say(lines, style)

    say(sheet.verdict[:1], "bold")
    say(sheet.verdict[1:])
    if sheet.checks:
        checks = read_table(sheet.checks, sheet.checks) if details else brief_table(sheet.checks)
        if checks.rows:
            console.print("", _grid(checks, True))
        say([checks.note], "dim")
    say_apart([*opening, *sheet.basis], "dim")
    if details is not False or not sheet.checks:
        for table in sheet.tables:
            if table.rows and not table.saved_only and (details or not table.detail):
                say_apart([table.title], "bold")
                console.print(_grid(table, bool(details)))
                say([table.note], "dim")
        say_apart([f"- {line}" for line in sheet.assumptions], "dim")
    more = "--details prints every table, and the assumptions." if details is False and sheet.checks else ""
    say_apart([" ".join(filter(None, [next_step and f"Next: {next_step}", more]))])


@contextmanager
def progress_bar(label: str) -> Iterator[Progress | None]:
    """Give a callback that shows a bar once a run has lasted half a second, if standard error is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress as Bar

    bar, start = Bar(console=Console(stderr=True), transient=True), time.monotonic()
    task = bar.add_task(label)

    def update(done: int, total: int) -> None:
        if time.monotonic() - start > 0.5:
            bar.start()
        bar.update(task, completed=done, total=total)

    try:
        yield update
    finally:
        if bar.live.is_started:
            bar.stop()


class Outputs:
    """The files that -o names, checked before any work is done."""

    def __init__(
        self, paths: Sequence[Path] | None, endings: Iterable[str], inputs: Iterable[PathLike | None] = ()
    ) -> None:
        allowed, sources = list(endings), [source for source in inputs if source is not None]
        self.files = {path: check_output(path, allowed, sources) for path in paths or ()}
        for one, other in combinations(self.files, 2):
            linked = same_file(one, other) or os.path.realpath(one) == os.path.realpath(other)
            if linked and self.files[one] != self.files[other]:
                raise InputError(f"{other}: is the same file as {one}, and would replace it. Choose another name.")

    def write(
        self, result_for: Callable[[str], Any], *, table: str | None = None, source: PathLike | None = None
    ) -> None:
        """Make every file's content from the result for its ending, and only then write them."""
        if not self.files and table is None:
            return
        from wedgekit.report.output import check_table, content_of

        if ".csv" not in self.files.values():
            check_table(result_for(".csv"), table)
        contents = {}
        for path, ending in self.files.items():
            with naming(path):
                contents[path] = content_of(result_for(ending), ending, table=table, source=source, folder=path.parent)
        for path, content in contents.items():
            write_whole(path, content)
            tell(f"wrote {path}")


def report(
    data: Callable[[], Data],
    sheet: Sheet,
    as_json: bool,
    details: bool | None = None,
    opening: Sequence[str] = (),
    next_step: str = "",
) -> None:
    """Print a result as JSON or as tables, and its warnings on standard error."""
    if as_json:
        print(json.dumps(data() | {"warnings": list(sheet.warnings)}, allow_nan=False))
    else:
        show(sheet, details, opening, next_step)
    sys.stdout.flush()
    for warning in sheet.warnings:
        tell(f"warning: {warning}")
