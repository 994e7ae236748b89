"""Where the samples of a record are: which lines are numbers, and whether they are columns or one long series."""

import math
import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from wedgekit.geometry.arrays import FloatArray
from wedgekit.geometry.errors import InputError
from wedgekit.survey.reading.cells import number

from . import wording
from .headers import Label, read_header
from .lines import Line
from .titles import Step, Titles, is_peer_header, read_titles
from .vocabulary import NUMBER, SPECTRAL_VALUE, SPECTRUM_TITLE, SPECTRUM_WORD, TIME_WORD, normal

_NO_VALUE = re.compile(r"[\W_]*(?:n/?a|nan|inf|null|none|nd)?[\W_]*|#\S+|[-+−]?[.,]?\d[\d.,+-]*\D?[\d.,+-]*", re.I)


@dataclass(frozen=True)
class Layout:
    """The numbers as a table, the row that each line of it came from, and what the text says about it."""

    table: FloatArray
    rows: list[int]
    labels: list[Label]
    titles: Titles
    warnings: list[str]


def rises(values: FloatArray) -> bool:
    """Say whether a column climbs as time does, allowing for a few faults."""
    steps = np.diff(values)
    usual = np.median(steps) if len(steps) else 0.0
    return bool(usual > 0 and np.mean(np.abs(steps - usual) <= 0.5 * usual) > 0.6)


def read_layout(lines: list[Line]) -> Layout:
    """Sort a file's lines into text and samples, and refuse any line that is neither."""
    start, count_line = _start(lines)
    above = [line for line in lines[:start] if line is not count_line]
    body = [line for line in lines[start:] if not line.is_comment]
    comments = [line for line in lines[start:] if line.is_comment]
    for line in body:
        if not line.is_numbers:
            cell = next(cell for cell, value in zip(line.cells, line.values, strict=True) if math.isnan(value))
            raise InputError(f"row {line.row}: {cell[:40]!r} is not a number. Mend it, or put # before a remark.")
    lone_count = _lone_count(body)
    if lone_count:
        count_line = body.pop(0)

    titles = _titles(above + comments, count_line)
    if lone_count and titles.counts[-1][0] == len(body) - 1 and 0 < body[0].values[0] < 1:
        step = body.pop(0)
        titles.steps.append(Step(step.values[0], None, f"row {step.row}"))
    if _runs_on(body, titles):
        table = np.array([[value] for line in body for value in line.values])
        rows = [line.row for line in body for _ in line.values]
    else:
        table, rows = _table(body), [line.row for line in body]
    _check_thousands(body)

    labels, header = read_header(above, table.shape[1], rises(table[:, 0]))
    first, *rest = (normal(label.text) for label in labels)
    spectral = any(re.search(SPECTRAL_VALUE, name) for name in rest)
    # A record may be matched to a spectrum, and say so. But a spectrum has no negative value.
    titled = table.min() >= 0 and any(re.search(SPECTRUM_TITLE, normal(line.text)) for line in above + comments)
    if ((spectral or titled) and not re.search(TIME_WORD, first)) or re.search(SPECTRUM_WORD, first):
        raise InputError(f"{labels[0]} belongs to a spectrum, and not to a record. Give the acceleration against time.")
    others = [line for line in above if line not in header]
    said = read_titles(others + comments)
    said.counts, said.steps = titles.counts, titles.steps
    warnings = _check_first_row(above, header, body[0], table) + _check_count(said, len(table))
    if not said.counts and not any(rises(column) for column in table.T if table.shape[1] > 1):
        _check_gaps(rows)
    return Layout(table, rows, labels, said, warnings)


def _start(lines: list[Line]) -> tuple[int, Line | None]:
    """Return the place of the first samples, and any line above them that holds just a count and a step."""
    after = next((index + 1 for index, line in enumerate(lines[:12]) if is_peer_header(line)), 0)
    numeric = [index for index in range(after, len(lines)) if lines[index].is_numbers]
    if not numeric:
        raise InputError(
            "is neither PEER AT2 nor a table: no row holds only numbers. Take out any columns or units of text."
        )
    if after:
        return numeric[0], None
    # A number alone above a wider table is a title, such as a year or a count.
    if all(len(lines[index].cells) > 1 for index in numeric[-3:-1]):
        while len(numeric) > 2 and len(lines[numeric[0]].cells) == 1:
            numeric.pop(0)
    first, following = lines[numeric[0]], [lines[index] for index in numeric[1:6]]
    if len(following) > 1 and _is_count_and_step(first, following):
        return numeric[1], first
    return numeric[0], None


def _count_and_step(line: Line) -> tuple[int, float] | None:
    if len(line.cells) == 2:
        for place in (0, 1):
            count, step = line.values[place], line.values[1 - place]
            if count.is_integer() and count >= 2 and step > 0 and (place == 0 or step < 1):
                return int(count), step
    return None


def _is_count_and_step(line: Line, following: list[Line]) -> bool:
    if _count_and_step(line) is None:
        return False
    if len(following[0].cells) != 2:
        return True
    first, second, third = line.values[0], following[0].values[0], following[1].values[0]
    if not rises(np.array([other.values[0] for other in following])):
        return line.cells[0].isdecimal() and not first < second < third
    return not math.isclose(second - first, third - second, rel_tol=0.5)


def _lone_count(body: list[Line]) -> bool:
    """Say whether a single column opens with its count: a whole number that fits, or that towers over the rest."""
    if len(body) < 4 or any(len(line.cells) > 1 for line in body) or not body[0].cells[0].isdecimal():
        return False
    count, rest = body[0].values[0], [line.values[0] for line in body[1:]]
    towers = count > max(3, 2 * max(map(abs, rest)))
    return towers or (count in (len(rest), len(rest) - 1) and not all(value.is_integer() for value in rest))


def _titles(lines: list[Line], count_line: Line | None) -> Titles:
    titles = read_titles(lines)
    if count_line is not None:
        count, step = _count_and_step(count_line) or (int(count_line.values[0]), None)
        titles.counts.append((count, count_line))
        if step is not None:
            titles.steps.append(Step(step, None, f"row {count_line.row}"))
    return titles


def _runs_on(body: list[Line], titles: Titles) -> bool:
    """Say whether the values run on along the rows. Only a stated count can tell that from columns."""
    if not titles.counts or titles.counts[0][0] == len(body):
        return False
    return len(body) < 4 or not rises(np.array([line.values[0] for line in body])) or _is_a_ramp(body)


def _is_a_ramp(body: list[Line]) -> bool:
    """Say whether the first column rises only because the whole series does."""
    return all(before <= after for before, after in pairwise(value for line in body for value in line.values))


def _table(body: list[Line]) -> FloatArray:
    width = Counter(len(line.cells) for line in body).most_common(1)[0][0]
    for line in body:
        if len(line.cells) != width:
            raise InputError(f"{line} has {len(line.cells)} values, where others have {width}. {wording.RAGGED}")
    if len(body) < 2:
        raise InputError(f"has only one row of numbers. {wording.RUNS_ON}")
    return np.array([line.values for line in body])


def _check_thousands(body: list[Line]) -> None:
    """Refuse "1,200" among values such as 980, where it may be 1200 as well as 1.2."""
    for place in range(min(len(line.cells) for line in body)):
        for mark in ",.":
            marked = [line for line in body if mark in line.cells[place]]
            if not marked or not all(re.fullmatch(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}", m.cells[place]) for m in marked):
                continue
            if any(abs(line.values[place]) >= 100 for line in body if mark not in line.cells[place]):
                raise InputError(f"{marked[0]} seems to have a mark between thousands. Save the numbers without it.")


def _check_first_row(above: list[Line], header: list[Line], first: Line, table: FloatArray) -> list[str]:
    """Refuse a damaged first sample, which would otherwise pass for a title."""
    line = above[-1] if above else None
    if line is None or line.row != first.row - 1 or line.is_comment or line.is_numbers:
        return []
    stated = read_titles([line])
    if stated.counts or stated.steps or stated.loose_counts:
        return []
    is_rule = re.fullmatch(r"[-=_*+|\s]{4,}", line.text)
    damaged = not is_rule and len(line.cells) <= table.shape[1] and all(map(_NO_VALUE.fullmatch, line.cells))
    if not rises(table[:, 0]):
        damaged |= not math.isnan(line.values[0])
    elif not all(map(math.isnan, line.values)) and (time := re.search(NUMBER, line.cells[0])):
        step = table[1, 0] - table[0, 0]
        written = number(time[0]) if math.isnan(line.values[0]) else line.values[0]
        damaged |= abs(table[0, 0] - step - written) < step / 2
    if damaged:
        raise InputError(f"{line} is not a row of numbers. Mend it, or put # before it if it is a title.")
    if line not in header and len(line.cells) == table.shape[1] and not all(map(math.isnan, line.values)):
        return [wording.taken_as_title(str(line))]
    return []


def _check_count(titles: Titles, found: int) -> list[str]:
    for count, line in titles.counts:
        if count != found:
            raise InputError(
                f"row {line.row}: the header promises {count} values, but there are {found}. "
                "Fetch the whole file again, or mend the count."
            )
    if titles.counts or any(count == found for count, _ in titles.loose_counts):
        return []
    return [wording.count_differs(str(line), found) for _, line in titles.loose_counts]


def _check_gaps(rows: list[int]) -> None:
    """Without times or a count, nothing else would show that a sample is missing."""
    spacing = np.diff(rows)
    if (gaps := np.flatnonzero(spacing > spacing.min())).size:
        raise InputError(f"row {rows[gaps[0]] + 1}: has no value, so a sample may be missing. Fill it, or delete it.")
