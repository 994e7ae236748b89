"""Turns a grid into a table: sets aside the rows that are no readings, and fits the rest to the columns."""

import re
from collections.abc import Collection
from itertools import zip_longest

import numpy as np

from wedgekit.geometry.arrays import IntArray, Mask
from wedgekit.geometry.errors import InputError

from . import cells
from .cells import Texts, is_angle, is_reading
from .grid import Grid
from .header_rows import Header, find_header
from .headers import ORIENTATION_ROLES, role_of, split_header, understand, words
from .table import Table, row_list
from .vocabulary import WORDS


def _heading(row: list[str]) -> str | None:
    """Return the name in a row such as "Set 1" or "J2", which stands over the readings of one set."""
    text = " ".join(cell for cell in row if cell).rstrip(":")
    parts, lone = words(text), sum(map(bool, row)) == 1
    named = parts and not parts[0].isdecimal() and (understand(text).names_a_set or role_of(text) == "set")
    is_heading = named and not is_angle(text) and (lone or (len(row) == 2 and role_of(row[0]) == "set"))
    return text if is_heading else None


def _find_headings(grid: Grid, header: Header, body: Mask) -> dict[int, str]:
    """Return the headings of sets by row. A name in a column of names, such as J1 with no reading, is not one."""
    spaced = grid.facts.get("separator") == "spaces"
    short = np.flatnonzero(body & (grid.widths <= (2 if spaced else 1)))
    short = short[np.isnan(cells.plain_numbers(grid.cells[short, 0]))][:1000]
    found = {index: name for index in short.tolist() if (name := _heading(grid.row(index)))}
    remarks = {index: _heading([" ".join(grid.row(index)).lstrip("#/%! ")]) for index in sorted(grid.comments)[:1000]}
    if any(name and index >= header.start for index, name in remarks.items()):
        found |= {index: name for index, name in remarks.items() if name}
    if found and header.rows and header.rows[0] > 0 and (name := _heading(grid.row(header.rows[0] - 1))):
        found[header.rows[0] - 1] = name
    top = grid.cells[: header.start + 200, 0]
    others = [cell for index, cell in enumerate(top) if body[index] and index not in found]
    return {} if 2 * sum(bool(_heading([cell])) for cell in others if cell) > len(others) else found


def _column_numbers(grid: Grid, index: int, width: int) -> bool:
    """Say whether a row only numbers the columns, as forms often do under their header."""
    row = [re.sub(r"[()\[\]]", "", cell).removeprefix("-") for cell in grid.row(index)]
    if len(row) < max(width, 2) or not all(cell.isdecimal() and len(cell) < 3 for cell in row if cell):
        return False
    numbers = [int(cell) for cell in row if cell]
    # A form that is cut from a longer one skips some numbers.
    rising = numbers[:1] == [1] and numbers == sorted(set(numbers)) and numbers[-1] <= 2 * len(row)
    return rising and (len(numbers) > 2 or numbers == [1, 2])


def _warn(grid: Grid, rows: Collection[int], text: str) -> None:
    if len(rows):
        grid.warnings.append(f"{grid.place}, {row_list(grid.numbers[sorted(rows)].tolist())}: {text}")


def find_table(grid: Grid, wanted: Collection[str] = ()) -> Table:
    """Find the header and the readings. `wanted` are column names that the user gave."""
    if not len(grid):
        raise InputError(f"{grid.place}: is empty. Give a file with a dip and a dip direction on each row.")
    header, comments = find_header(grid, wanted), sorted(grid.comments)[:1000]
    body = np.arange(len(grid)) >= header.start
    body[list(grid.comments)] = False
    for row in (*map(grid.row, header.rows), header.units):  # the header again, as on each page of a form
        for index in np.flatnonzero(body & (grid.cells[:, 0] == row[0])).tolist() if row else ():
            if grid.row(index) == row:
                body[index] = False
    first = int(np.argmax(body))
    if header.names and body.sum() > 1 and _column_numbers(grid, first, len(header.names)):
        body[first] = False
        _warn(grid, [first], "only numbers the columns, and was not read.")
    headings = _find_headings(grid, header, body)
    body[list(headings)] = False
    if not body.any():
        raise InputError(f"{grid.place}: has a header but no readings. Add rows below it.")

    titles = [index for index in range(header.start) if index not in header.rows]
    numeric = [index for index in titles if index not in grid.comments and is_reading(grid.row(index))]
    _warn(grid, numeric, "holds numbers, but was taken as a title and not read.")
    silenced = [index for index in comments if index >= header.start]
    silenced = [i for i in silenced if is_reading([grid.cells[i, 0].lstrip("#/%! "), *grid.row(i)[1:]])]
    _warn(grid, silenced, "holds angles, but starts as a comment does, and was not read.")
    hidden = np.flatnonzero(body & np.isin(grid.numbers, grid.hidden)).tolist() if grid.hidden else []
    _warn(grid, hidden, "is hidden in the sheet, and was read. Delete it if it should not count.")
    aside = ~body
    aside[header.rows] = False
    kept = np.flatnonzero(body)
    table = Table(
        grid.place,
        numbers=grid.numbers[kept],
        header_row=int(grid.numbers[header.rows[-1]]) if header.rows else None,
        units=header.units,
        titles=[" ".join(grid.row(index)) for index in sorted({*titles, *comments} - {*header.rows})],
        set_aside=grid.numbers[aside].tolist(),
        merged=grid.merged,
        warnings=grid.warnings,
    )
    if places := sorted(headings):
        labels = np.array(["", *(headings[place] for place in places)], dtype=object)
        table.headings = labels[np.searchsorted(places, kept)]
    _fill_columns(table, grid, kept, header.names)
    return table


def _fill_columns(table: Table, grid: Grid, kept: IntArray, names: list[str]) -> None:
    """Give the table its columns, and note the rows whose cells may have slipped out of them."""
    widths, separator = grid.widths[kept], grid.facts.get("separator")
    usual = int(np.argmax(np.bincount(widths)))
    widest = min(int(widths.max()), grid.cells.shape[1], max(len(names), 200))
    width = len(names) or usual
    columns = [grid.cells[kept, index] for index in range(widest)]
    # A last column of words or letters may have no name. It is then no sign of a slip.
    last = [cell for cell in columns[width][:200] if cell] if names and width < widest else []
    if last and all(cells.compass(cell) >= 0 or (cell.isalpha() and len(cell) < 4) for cell in last):
        width += 1
    if separator == "spaces":
        _fit_spaced(grid, kept, names, columns, width, usual)
    if separator == "comma":
        for index in np.flatnonzero(widths > width).tolist():
            if names or all(map(is_angle, grid.row(kept[index]))):
                table.misshapen[index] = (
                    f"has {widths[index]} cells for {width} columns, as when a decimal comma splits a number"
                )
    width = width if names and separator == "comma" else max(width, len(columns))
    table.columns = [*columns[:width], *(np.full(len(kept), "", dtype=object) for _ in range(width - len(columns)))]
    table.names = [name or str(position) for position, name in zip_longest(range(1, width + 1), names)]
    if grid.plain is not None and (widths <= width).all():
        table.plain = {index: grid.plain[kept, index] for index in range(min(width, grid.plain.shape[1]))}
    grid.plain = None  # to free its memory
    for index, column in enumerate(table.columns):
        if (ditto := table.where(index, lambda cell: cell.lower() in WORDS["ditto"])).any():
            above = np.maximum.accumulate(np.where(ditto | (column == ""), 0, np.arange(len(column))))
            table.put(index, table.names[index], np.where(ditto, column[above], column))
            _warn(grid, kept[ditto], f"a ditto mark in {table.label(index)} took the value above it.")
    table.as_typed = list(zip(table.names, table.columns, strict=True))


def _fit_spaced(grid: Grid, kept: IntArray, names: list[str], columns: list[Texts], width: int, usual: int) -> None:
    """Check text in spaced columns, and join the words of a last column of remarks."""
    if any(role_of(name) not in (None, "set") or split_header(name) for name in names[usual:]):
        raise InputError(
            f"{grid.place}: the header has {len(names)} words but the rows have {usual}, so the columns cannot be "
            "matched. Join the words of each name with _, or save the file as CSV."
        )
    uneven = np.flatnonzero(grid.widths[kept] != width)
    readings = [row for row in kept[uneven[:10_000]] if is_reading(grid.row(row))]
    reason = "In spaced text a missing value or a name with a space shifts the rest, so check how they were read."
    _warn(grid, readings, f"not {width} values. {reason}")
    if width == len(names) < len(columns) and understand(names[-1]).role not in (*ORIENTATION_ROLES, "quantity"):
        for index in uneven[grid.widths[kept[uneven]] > width]:
            columns[width - 1][index] = " ".join(grid.row(kept[index])[width - 1 :])
        del columns[width:]
