"""What each column holds, judged by its values; and the splitting and translating that lets them be read."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wedgekit.geometry.arrays import FloatArray, IntArray, Mask
from wedgekit.geometry.errors import InputError

from . import cells
from .compass import could_be_letters, in_english
from .headers import ORIENTATION, ORIENTATION_ROLES, Name, known, role_of, split_header, understand, words
from .table import Table


@dataclass(frozen=True, eq=False)
class Profile:
    """One column on the sample of rows that all columns share."""

    table: Table
    index: int
    rows: IntArray

    @cached_property
    def name(self) -> Name:
        return self.table.meaning(self.index)

    @cached_property
    def cells(self) -> list[str]:
        return list(self.table.columns[self.index][self.rows])

    @cached_property
    def filled(self) -> Mask:
        return np.array([not (cells.is_blank(cell) or cells.is_error(cell)) for cell in self.cells])

    def values(self, parse: Callable[[str], float]) -> FloatArray:
        """Parse the sample."""
        known_values = {cell: parse(cell) for cell in set(self.cells)}
        return np.array([known_values[cell] for cell in self.cells])

    def share(self, passes: Mask) -> float:
        """Return the share of the filled cells that pass."""
        return float((passes & self.filled).sum() / max(self.filled.sum(), 1))

    @cached_property
    def dips(self) -> FloatArray:
        return self.values(cells.dip_value)

    @cached_property
    def bearings(self) -> FloatArray:
        return self.values(cells.bearing)

    @cached_property
    def letters(self) -> FloatArray:
        """The azimuths of cells such as SE."""
        return self.values(cells.compass)

    @cached_property
    def is_empty(self) -> bool:
        sparse = self.name.role is not None and len(self.rows) < len(self.table)
        return not self.filled.any() and not (sparse and (self.table.columns[self.index] != "").any())

    @cached_property
    def holds_letters(self) -> bool:
        answers = {cell.casefold() for cell in self.cells} & {"y", "yes", "j", "ja"}  # beside these, N is no
        return self.share(self.letters >= 0) > 0.5 and not answers

    @cached_property
    def holds_lettered_dips(self) -> bool:
        return self.share(self.values(cells.dip_letter) >= 0) > 0.5

    @cached_property
    def holds_angles(self) -> bool:
        """Whether most cells are numbers or bearings, and not the counter of the rows."""
        numbers = self.dips[self.filled]
        counter = len(numbers) > 4 and (np.diff(numbers) == 1).all()
        return self.share(~np.isnan(self.dips) | ~np.isnan(self.bearings)) > 0.4 and not counter

    @cached_property
    def is_steady(self) -> bool:
        """Whether it hardly changes from row to row, as the attitude of a hole, a tape or a cut does."""
        steps = np.abs((np.diff(self.bearings[~np.isnan(self.bearings)]) + 180) % 360 - 180)
        return len(steps) > 1 and bool(np.mean(steps <= 2) >= 0.8)

    @cached_property
    def is_day(self) -> bool:
        """Whether it is a DD that means the day of the month."""
        if words(self.table.names[self.index]) != ["dd"] or self.share(self.bearings > 31):
            return False
        others = [name for name in self.table.names if name != self.table.names[self.index]]
        dated = any(known("date_parts") & set(words(name)[:1]) for name in others)
        return dated or any(understand(name).role in ("dip_direction", "azimuth") for name in others)

    @property
    def is_about_joints(self) -> bool:
        """Whether nothing in its name or values shows it to be about something else."""
        return not (self.name.is_other_thing or self.name.is_no_angle or self.is_empty or self.is_day)


def _samples(table: Table, rows: IntArray, index: int) -> list[str]:
    return [cell for cell in table.columns[index][rows] if not (cells.is_blank(cell) or cells.is_error(cell))][:200]


def translate_letters(table: Table, rows: IntArray) -> None:
    """Put the points of the compass into English, in each column that is mostly written with them."""
    halves = [part for name in table.names for part in split_header(name) or (name,)]
    languages = {understand(name).language or "" for name in halves if understand(name).role in ORIENTATION_ROLES}
    lettered = {}
    for index in range(len(table.columns)):
        worded = [cell for cell in _samples(table, rows, index) if any(map(str.isalpha, cell))]
        if worded and 2 * sum(could_be_letters(cell, languages) for cell in worded) > len(worded):
            lettered[index] = worded
    # "No" in a column of yes and no is not north-west, and says nothing of the other columns.
    oriented = [index for index in lettered if role_of(table.names[index]) in ORIENTATION_ROLES]
    seen = [cell for index in oriented for cell in lettered[index]]
    for index in lettered:
        column = table.columns[index].tolist()
        try:
            english = in_english(column, languages, seen)
        except InputError as error:
            table.unusable[index] = str(error)
            english = in_english(column, {"spanish"}, ["W"])  # only so that the column is seen to hold letters
        table.put(index, table.names[index], np.array([english[cell] for cell in column], dtype=object))


def split_pairs(table: Table, rows: IntArray) -> None:
    """Split each column like "45/105" in two. The second half becomes a new last column."""
    for index, name in enumerate(list(table.names)):
        sample, names = _samples(table, rows, index), split_header(name)
        hyphens = bool(names or ORIENTATION & set(words(name))) or len(table.as_typed) == 1
        paired = [cell for cell in sample if cells.two_angles(cell, hyphens) or (names and re.search(r"\d/\d", cell))]
        if 2 * len(paired) <= len(sample):
            continue
        column = table.columns[index].tolist()
        # A lone angle is half a reading. Anything else is a bad value in both halves.
        pairs = {cell: cells.two_angles(cell, hyphens) for cell in set(column)}
        halves = {cell: pair or (cell, "" if cells.is_angle(cell) else cell) for cell, pair in pairs.items()}
        if names is None and 2 * sum("∠" in cell for cell in sample) > len(sample):  # the sign stands before the dip
            strikes = any(cells.dip_letter(halves[cell][1]) >= 0 for cell in sample)
            names = f"{name} {'strike' if strikes else 'dip direction'}", f"{name} dip"
        first, second = names or (f"half 1 of column {index + 1}", f"half 2 of column {index + 1}")
        table.halves[index] = len(table.columns)
        for at, part, half in ((index, first, 0), (len(table.columns), second, 1)):
            table.put(at, part, np.array([halves[cell][half] for cell in column], dtype=object))
        if index in table.unusable:
            table.unusable[table.halves[index]] = table.unusable[index]
