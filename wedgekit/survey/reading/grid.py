"""A file of any format as rows of text cells, within limits on their number."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

import numpy as np

from wedgekit.base.files import MEGABYTE
from wedgekit.geometry.arrays import FloatArray, IntArray
from wedgekit.geometry.errors import InputError

from .cells import Texts, is_error, is_reading
from .measurements import FileFacts

MOST_BYTES = 200 * MEGABYTE
MOST_ROWS, MOST_COLUMNS, MOST_CELLS = 2_000_000, 1000, 40_000_000
#: How many rows are searched for a header.
HEAD = 200

COMMENT = re.compile(r"\s*(#|//|%|!)")
Row = tuple[int, list[str]]


class Batch(NamedTuple):
    """Some rows: their numbers in the file, their cells padded with "", and how many each has."""

    numbers: IntArray
    cells: Texts
    widths: IntArray
    #: The cells as numbers, where those are known already, and else NaN.
    plain: FloatArray | None = None


@dataclass
class Grid:
    """The rows that hold anything, their numbers, and which are comments. `facts` go into `read_as`."""

    place: str
    facts: FileFacts
    numbers: IntArray
    cells: Texts
    widths: IntArray
    plain: FloatArray | None = None
    comments: set[int] = field(default_factory=set)
    #: The cells, as (row number, column index), that only continue a merged cell above them.
    merged: set[tuple[int, int]] = field(default_factory=set)
    #: The numbers of the rows that a workbook hides.
    hidden: list[int] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.numbers)

    def row(self, index: int) -> list[str]:
        """Return a row's cells, up to the last that holds anything."""
        return list(self.cells[index, : self.widths[index]])

    def head(self) -> list[list[str]]:
        """Return the first rows."""
        return [self.row(index) for index in range(min(len(self), HEAD))]

    def find_comments(self) -> None:
        """Mark the rows that start with #, //, % or !. A spreadsheet's error, or a name like #12, is no comment."""
        marked = [i for i, cell in enumerate(self.cells[:, 0].tolist()) if cell[:1] in "#/%!" and COMMENT.match(cell)]
        # A line of # alone parts the comments. With more cells, it is a number that was too wide for its column.
        spaced = self.facts.get("separator") == "spaces"
        rules = {i for i in marked if set(self.cells[i, 0]) == {"#"} and (spaced or self.widths[i] == 1)}
        marked = [index for index in marked if index in rules or not is_error(self.cells[index, 0])]
        tagged = [index for index in marked if re.fullmatch(r"#\w\S*", self.cells[index, 0])]
        named = {index for index in tagged if is_reading(self.row(index)[1:])}
        # Among plain numbers #12 may be row 12, commented out. Among names it is one more.
        others = [cell for index, cell in enumerate(self.cells[:HEAD, 0]) if index not in marked][1:]
        among_names = 2 * sum(cell.isdecimal() for cell in others) < len(others)
        are_names = among_names or 2 * len(named) > len(self) - len(marked)
        self.comments = set(marked) - (named if are_names else set())


def check_size(place: str, rows: int, columns: int) -> None:
    """Refuse a table that is too large, before it takes the memory."""
    if rows > MOST_ROWS + 1:
        raise InputError(
            f"{place}: has {rows:,} rows, over the limit of {MOST_ROWS:,}. Thin it, or split it by domain."
        )
    if columns > MOST_COLUMNS:
        raise InputError(
            f"{place}: has {columns:,} columns, over the limit of {MOST_COLUMNS:,}. Keep only those of the survey."
        )
    if rows * columns > MOST_CELLS:
        raise InputError(
            f"{place}: has {rows:,} rows of {columns:,} columns, over the limit of {MOST_CELLS:,} cells. "
            "Keep only the columns of the survey."
        )


def in_batches(place: str, rows: Iterable[Row]) -> Iterator[Batch]:
    """Pack numbered rows. Cells past the 200th that no row of the head reaches are strays, and only counted."""
    waiting, most = iter(rows), 0
    while part := list(islice(waiting, HEAD if not most else 10_000)):
        for _, cells in part:
            while cells and not cells[-1]:
                cells.pop()
        widths = np.array([len(cells) for _, cells in part])
        if not most:
            check_size(place, 1, widths.max())
            most = max(widths.max(), 200)
        width = min(widths.max(), most)
        flat = [cell for _, cells in part for cell in (cells[:width] + [""] * (width - len(cells)))]
        yield Batch(np.array([number for number, _ in part]), shared(flat).reshape(len(part), width), widths)


def shared(cells: list[str]) -> Texts:
    """Return cells as an array in which equal ones are one object, which saves most of their memory."""
    seen: dict[str, str] = {}
    return np.fromiter(map(seen.setdefault, cells, cells), object, len(cells))


def grid_of(place: str, facts: FileFacts, batches: Iterable[Batch]) -> Grid:
    """Join batches, without their empty rows."""
    parts, count, width = [], 0, 1
    for batch in batches:
        kept = batch.widths > 0
        parts.append(batch if kept.all() else Batch(batch.numbers[kept], batch.cells[kept], batch.widths[kept]))
        count, width = count + int(kept.sum()), max(width, batch.cells.shape[1])
        check_size(place, count, width)
    cells, start = np.full((count, width), "", dtype=object), 0
    plain = np.full((count, width), np.nan) if any(part.plain is not None for part in parts) else None
    for part in parts:
        at = np.s_[start : start + len(part.numbers), : part.cells.shape[1]]
        cells[at] = part.cells
        if plain is not None and part.plain is not None:
            plain[at] = part.plain
        start += len(part.numbers)
    numbers = np.concatenate([np.zeros(0, int), *(part.numbers for part in parts)])
    widths = np.concatenate([np.zeros(0, int), *(part.widths for part in parts)])
    return Grid(place, facts, numbers, cells, widths, plain)
