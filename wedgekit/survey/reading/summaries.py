"""Finds the rows that sum up the readings above them, such as Mean or Std dev, and so look like readings."""

from collections.abc import Collection

import numpy as np

from wedgekit.geometry.arrays import FloatArray

from . import cells
from .headers import PROPERTIES, SUMMARIES, known, understand, words
from .table import Table

_THE_SLOPE, _HEADINGS = known("the_slope"), known("summary_headings")
_BESIDE, _DOUBTFUL = known("beside_summaries"), known("doubtful_summaries")


def _is_summary(cell: str) -> bool:
    parts = words(cell) if len(cell) < 40 else []
    if not SUMMARIES.intersection(parts):
        return False
    rest = " ".join(word for word in parts if word not in SUMMARIES | _BESIDE)
    meaning = understand(rest)
    return not rest or meaning.role == "set" or (meaning.names_a_set and not _DOUBTFUL.intersection(parts))


def _labelled(table: Table, index: int, angles: FloatArray) -> dict[int, str]:
    """Return the rows that a word in one column marks as summaries, or as the slope's own attitude."""
    column = table.as_typed[index][1]
    worded = np.isnan(table.values(index, cells.number))
    worded[worded] = column[worded] != ""
    if len(labels := set(column[worded].tolist())) > 20_000:  # a name for every row: look at the end alone
        labels = set(column[-20:].tolist())
    found = {}
    for label in labels:
        parts = set(words(label)) if len(label) < 40 else set()
        if parts and parts <= _THE_SLOPE and len(rows := np.flatnonzero(column == label)) == 1 and len(table) > 1:
            found[int(rows[0])] = label
        if parts & _HEADINGS and np.isnan(angles[first := int(np.argmax(column == label))]) and first:
            found |= dict.fromkeys(range(first, len(table)), f"under {label}")
    labels = set(filter(_is_summary, labels))
    marked = worded & np.isin(column, list(labels)) if labels else np.zeros(len(table), bool)
    # In a later column of words, "average" is likelier a class.
    if index > 0 and (worded & ~marked).sum() > 0.2 * len(table):
        marked[: max(len(table) - 8, 1)] = False
    marked[0] = False
    for row in np.flatnonzero(marked).tolist():
        near, parts = [at for at in (row - 1, row + 1) if at < len(table)], set(words(column[row]))
        repeated = any(column[at] == column[row] for at in near)
        supported = row == len(table) - 1 or any(marked[at] for at in near)
        above = angles[:row][~marked[:row]]
        if (parts == {"max"} and (above > angles[row]).any()) or (parts == {"min"} and (above < angles[row]).any()):
            supported = False
        if not repeated and (supported or not parts <= _DOUBTFUL):
            found[row] = column[row]
    return found


def _under_the_count(table: Table) -> dict[int, str]:
    """Return the last rows, if the first column counts the rows above them and gives these a word of any kind."""
    column, numbers = table.as_typed[0][1], table.values(0, cells.number)
    counted = int(np.argmax(np.isnan(numbers)))
    foot = column[counted:]
    if counted < 2 or len(foot) > 12 or (np.diff(numbers[:counted]) != 1).any():
        return {}
    return {counted + at: cell for at, cell in enumerate(foot) if cell and not any(map(str.isdigit, "".join(foot)))}


def summary_rows(table: Table, orientation: Collection[int], angle: int) -> dict[int, str]:
    """Return the label of each row that is no reading, by index. `angle` is the column of dips, or its like."""
    angles, found = table.values(angle, cells.dip_value), {} if 0 in orientation else _under_the_count(table)
    for index, (name, column) in enumerate(table.as_typed[: max(3, min(orientation))]):
        top = filter(None, column[: max(min(len(column) // 2, 50), 1)])
        is_property = PROPERTIES.intersection(words(name)) and not all(map(cells.is_angle, top))
        is_north = 2 * np.sum(table.values(index, cells.compass) >= 0) > len(table)  # and no count
        if not (is_property or is_north):
            found |= _labelled(table, index, angles)
    last, first = len(table) - 1, table.columns[0]
    unlabelled = last >= 3 and 0 not in orientation and not first[last] and (first[:last] != "").all()
    if unlabelled and (angles[:last] > 1).any() and abs(angles[last] - np.nanmean(angles[:last])) <= 0.5:
        found[last] = "no label, but the mean of the rows above"
    return found
