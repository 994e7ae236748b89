"""Finds the row or two rows that name the columns, and lines the names up with the readings."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import zip_longest

import numpy as np

from wedgekit.geometry.arrays import FloatArray
from wedgekit.geometry.errors import InputError

from . import cells
from .cells import is_angle, is_error, is_reading, two_angles
from .grid import Grid
from .headers import (
    ANGLES,
    COUNTERS,
    DIRECTIONS,
    ORIENTATION_ROLES,
    UNITS,
    is_header,
    role_of,
    split_header,
    understand,
    words,
)


@dataclass
class Header:
    """The names, the indexes of the rows that they come from, and the first row that may be a reading."""

    start: int
    names: list[str] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)
    units: list[str] = field(default_factory=list)


def _uncommented(grid: Grid, head: list[list[str]], index: int) -> list[str]:
    row = head[index]
    if index not in grid.comments:
        return row
    if first := re.sub(r"^[#/%!\s]+", "", row[0]):
        return [first, *row[1:]]
    # A lone "#" is the name of a column of numbers, if the rows below have one to match.
    is_name = grid.facts.get("separator") != "spaces" or len(_reading_below(grid, head, index)) >= len(row)
    return row if is_name else row[1:]


def _holds_reading(row: list[str]) -> bool:
    return is_reading(row) or any(two_angles(cell, hyphens=True) for cell in row)


def _reading_below(grid: Grid, head: list[list[str]], index: int) -> list[str]:
    below = (row for at, row in enumerate(head) if at > index and at not in grid.comments and _holds_reading(row))
    return next(below, [])


def _is_units(row: list[str]) -> bool:
    if any(row) and all(re.fullmatch(r"([(\[]?0+ *[-–] *(90|100|180|360|400)°?[)\]]?)?", cell) for cell in row):
        return True
    named = [cell for cell in row if "°" in cell or (words(cell) and set(words(cell)) <= UNITS)]
    others = [cell for cell in row if understand(cell).role]
    return bool(named) and not others and not any(is_angle(cell) or two_angles(cell) for cell in row)


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """Return the names of a header of two rows. An upper name covers the empty cells to its right.

    It is added only where the lower name is not enough, since the upper row may be no more than a title.
    """
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    covers = [next((above for above in reversed(upper[: index + 1]) if above), "") for index in range(len(pairs))]
    # A name that stands twice needs the upper row only if that tells the two apart.
    distinct = {(over, name.casefold()) for over, (_, name) in zip(covers, pairs, strict=True)}
    counts = Counter(name for _, name in distinct)
    names, alone = [], is_header(lower)
    for covering, (above, name) in zip(covers, pairs, strict=True):
        role = understand(name).role
        is_vague = (role in (None, "azimuth") and not alone) or (role == "azimuth" and len(set(upper) - {""}) > 1)
        if set(words(name)) <= UNITS or above == name:
            names.append(name if above == name else f"{above} {name}".strip())
        elif is_vague or counts[name.casefold()] > 1:
            names.append(f"{covering} {name}".strip())
        else:
            names.append(name)
    return names


def _known_header(grid: Grid, head: list[list[str]], wanted: Collection[str]) -> Header | None:
    """Return the rows that name an orientation: the last good ones before the readings start."""
    found: Header | None = None
    spaced = grid.facts.get("separator") == "spaces"
    for index in range(len(head)):
        row, commented = _uncommented(grid, head, index), index in grid.comments
        if _holds_reading(row) and not _is_units(row):
            if found is not None and not commented:
                break
            continue
        below, rows, names = _reading_below(grid, head, index), [index], row
        may_be_lower = index and not (spaced or commented or index - 1 in grid.comments or _is_units(row))
        forms = map(cells.in_any_letters, row)
        if may_be_lower and not any(is_angle(cell) or two_angles(cell) or is_error(cell) for cell in forms):
            upper = head[index - 1]
            worded = not any(re.search(r"\d", cell) for cell in row)  # else it may be a reading that is misspelt
            has_names = len(set(row) - {""}) > 1 and (worded or found is None) and not understand(row[0]).names_a_set
            is_upper = len(upper) <= max(len(row), len(below)) and not _holds_reading(upper)
            if is_upper and (is_header(row) or has_names) and (joined := _joined(upper, row)) != row:
                rows, names = [index - 1, index], joined
        # A title or a comment may speak of strike and dip, and name no column.
        fits = not (commented and spaced and len(row) > len(below) + 1)
        pairs = not below or any(two_angles(cells.in_any_letters(cell), hyphens=True) for cell in below)
        named = wanted and {name.casefold() for name in names}.issuperset(wanted)
        may_replace = found is None or not commented or found.rows[0] in grid.comments
        if fits and may_replace and (is_header(names, pairs) or named):
            found = Header(index + 1, names, rows)
    return found


def _unknown_header(grid: Grid, head: list[list[str]]) -> Header:
    """Return a header with names that mean nothing to us, if there is one, and the first row of readings."""

    def mostly_angles(row: list[str]) -> bool:
        return 2 * sum(is_angle(cell) or is_error(cell) for cell in row) >= len(row)

    plain = [index for index in range(len(head)) if index not in grid.comments]
    readings = [index for index in plain if is_reading(head[index])] or [i for i in plain if _holds_reading(head[i])]
    if not readings:
        raise InputError(f"{grid.place}: no row holds two angles. Give a dip and a dip direction on each row.")
    width = Counter(len(head[index]) for index in readings).most_common(1)[0][0]
    start = next(index for index in readings if len(head[index]) <= width or mostly_angles(head[index]))
    above = [index for index in plain if index < start]
    # A first reading with a bad value is still a reading, and is reported as one.
    while above and len(head[above[-1]]) <= width and mostly_angles(head[above[-1]]):
        start = above.pop()
    above = [index for index in above if not _is_units(head[index])]
    names = head[above[-1]] if above else []
    fits = len(names) == width if grid.facts.get("separator") == "spaces" else len(names) >= width
    if fits and not any(map(is_angle, names)):
        return Header(above[-1] + 1, names, above[-1:])
    return Header(start)


def find_header(grid: Grid, wanted: Collection[str]) -> Header:
    """Return the header, with any row of units under it. `wanted` are column names that the user gave."""
    head = grid.head()
    if grid.facts.get("format") in ("shapefile", "GeoPackage", "GeoJSON"):
        return Header(1, head[0], [0])
    header = _known_header(grid, head, [name.casefold() for name in wanted]) or _unknown_header(grid, head)
    if header.names and header.start < len(head) and _is_units(head[header.start]):
        header.units, header.start = head[header.start], header.start + 1
    if header.names and grid.facts.get("format") == "text" and _starts_with_row_names(grid, head, header):
        header.names, header.units = ["", *header.names], ["", *header.units]
    return header


def _fits(names: list[str], rows: list[list[str]]) -> bool:
    """Say whether the values under each name of an orientation are of the kind that it names."""
    for index, name in enumerate(names):
        role, column = role_of(name), [row[index] for row in rows if not cells.is_blank(row[index])]
        lettered = any(cells.compass(cell) >= 0 for cell in column)
        pair = split_header(name) and re.search(r"[/&∠-]| and ", name)
        if pair and not any(len(re.findall(r"[\d.,]+", cell)) > 1 for cell in column):
            return False
        # Letters may stand under a second "dip" or a "dip direction", but only beside a full orientation.
        if lettered and role in (*ANGLES, *DIRECTIONS) and not is_header(names[:index] + names[index + 1 :]):
            return False
        if role == "dip_letter" and column and all(map(is_angle, column)):
            return False
        if role in (*ANGLES, *DIRECTIONS, "nx", "ny", "nz") and column and not (lettered or pair):
            parse = cells.dip_value if role in ANGLES else cells.bearing
            values = np.array([parse(cells.in_any_letters(cell)) for cell in column])
            if _counts(values) or np.mean(values <= (100 if role in ANGLES else 400)) < 0.8:
                return False
    return True


def _counts(values: FloatArray) -> bool:
    return len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def _starts_with_row_names(grid: Grid, head: list[list[str]], header: Header) -> bool:
    """Say whether the header is one cell short because the first column has no name, as R and pandas write it.

    The other reason is a last column with no name. The values decide, and where they cannot, the file is refused.
    """
    names = header.names
    rows = [row for at, row in enumerate(head) if at >= header.start and at not in grid.comments and len(row) > 1]
    long = [row for row in rows if len(row) == len(names) + 1]
    named_counter = set(words(names[0])) <= COUNTERS
    if _counts(np.array([cells.number(row[0]) for row in rows])) and not named_counter:
        # Empty cells at the end of a row are not kept, so a row with no remark does not look long.
        padded = [row + [""] * (len(names) + 1 - len(row)) for row in rows]
        last = max((at for at, name in enumerate(names) if role_of(name) in ORIENTATION_ROLES), default=0)
        if any(row[last + 1] for row in padded) and (long or not _fits(names, padded)):
            long = padded
    if not long or 2 * len(long) <= len(rows) or len({row[0] for row in long}) < len(long):
        return False
    first, second = (np.array([cells.number(row[index]) for row in long]) for index in (0, 1))
    counts_rows = _counts(first) or (len(first) == 1 and first[0] in (0, 1))
    if grid.facts.get("separator") == "comma" and not (counts_rows or np.isnan(first).all()):
        return False  # a decimal comma is the likelier cause, and is reported row by row
    as_it_stands, shifted = _fits(names, long), _fits(names, [row[1:] for row in long])
    if as_it_stands != shifted or not (shifted or counts_rows):
        return shifted
    if counts_rows and (_counts(second) or understand(names[0]).role in ORIENTATION_ROLES):
        return True
    could_be_names = (first == np.round(first)).all() or np.isnan(first).all()
    if not could_be_names:
        return False
    raise InputError(
        f"{grid.place}, row {grid.numbers[header.rows[-1]]}: the header has {len(names)} names, but the rows have "
        f"{len(names) + 1} cells, and either the first or the last may be the one with no name. Add its name."
    )
