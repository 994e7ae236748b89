"""What one cell says: a number, an angle with a dip letter, a bearing, two angles, or a spreadsheet's error."""

import math
import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from wedgekit.geometry.arrays import FloatArray, Mask

from .vocabulary import PHRASES, WORDS

Texts: TypeAlias = NDArray[np.object_]

_BLANKS = frozenset(("", *WORDS["blanks"]))
_MARKS = str.maketrans({"−": "-", "–": "-", "\u200b": "", "°": "", "º": "", "˚": "", "度": "", "′": "'", "’": "'"})
_DIGITS = r"(?:\d+\.?\d*|\.\d+)"
_NUMBER = re.compile(rf"'?([+-]?{_DIGITS}(?:e[+-]?\d+)?) *(?:deg|degrees)?")
_MINUTES = re.compile(r"(\d+) *[°º] *([0-5]?\d) *['′’]")
_LETTERED = re.compile(rf"({_DIGITS}) *[-/]? *([nsew]{{1,3}})")
_QUADRANT = re.compile(rf"([ns]) *-? *({_DIGITS}) *-? *([ew])")
_AXIS = re.compile(r"([nsew]{1,3}) *-? *([nsew]{1,3})")
_ERROR = re.compile(PHRASES["error"])
#: The azimuth of each point of the compass.
COMPASS = {name: index * 22.5 for index, name in enumerate(WORDS["points"])}
_DIP_WORDS = dict.fromkeys(WORDS["vertical"], 90.0) | dict.fromkeys(WORDS["horizontal"], 0.0)


def text_of(value: Any) -> str:
    """Return a cell as trimmed text. A workbook's 2.0 is "2"."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, float | np.floating):
        return "" if math.isnan(value) else str(value).removesuffix(".0")
    return "" if value is None or str(value) in ("<NA>", "NaT") else str(value)


def _plain(text: str) -> str:
    """Return a cell in lower case, with ordinary digits, a decimal point and no degree sign."""
    ordinary = text if text.isascii() else unicodedata.normalize("NFKC", text.translate(_MARKS))
    return ordinary.replace(",", ".").strip().lower()


def is_blank(text: str) -> bool:
    """Say whether a cell stands for no value."""
    return text.lower() in _BLANKS


def is_error(text: str) -> bool:
    """Say whether a cell holds a spreadsheet's error."""
    return text[:1] in ("#", "E") and bool(_ERROR.fullmatch(text))


def number(text: str) -> float:
    """Return the number in a cell, with a decimal point or comma or in degrees and minutes, or NaN."""
    value = math.nan
    if text.isascii() and text.replace(".", "", 1).isdigit():
        value = float(text)
    elif found := _NUMBER.fullmatch(_plain(text)):
        value = float(found[1])
    elif found := _MINUTES.fullmatch(text):
        value = float(found[1]) + float(found[2]) / 60
    return value if math.isfinite(value) else math.nan


def compass(text: str) -> float:
    """Return the azimuth of a letter such as SE, or NaN."""
    return COMPASS.get(_plain(text).replace(".", ""), math.nan)


def dip_value(text: str) -> float:
    """Return the number in "61", "61SE" or "vertical", or NaN."""
    if not math.isnan(value := number(text)):
        return value
    if (found := _LETTERED.fullmatch(_plain(text))) and found[2] in COMPASS:
        return float(found[1])
    return _DIP_WORDS.get(_plain(text).rstrip("."), math.nan)


def dip_letter(text: str) -> float:
    """Return the azimuth of the letter in "61SE", or NaN."""
    found = text[-1:].isalpha() and _LETTERED.fullmatch(_plain(text))
    return compass(found[2]) if found else math.nan


def quadrant(text: str) -> float:
    """Return the azimuth of a bearing such as N30W, N160E or NW330, or of an axis such as NE-SW, or NaN."""
    if not text[:1].isalpha():
        return math.nan
    text = _plain(text)
    if _AXIS.fullmatch(text):
        ends = text.replace(" ", "").replace("-", "")
        opposite = [ends[:cut] for cut in range(1, len(ends)) if abs(compass(ends[:cut]) - compass(ends[cut:])) == 180]
        return compass(opposite[0]) % 180 if opposite else math.nan
    if found := re.fullmatch(rf"([ns])([ew]) *({_DIGITS})", text):
        # In China, NW340 is an azimuth with its quadrant, and NW20 is N20W.
        if abs(float(found[3]) - COMPASS[found[1] + found[2]]) <= 45:
            return float(found[3])
        return quadrant(found[1] + found[3] + found[2]) if float(found[3]) < 90 else math.nan
    found = _QUADRANT.fullmatch(text)
    if not found or float(found[2]) > (360 if found[1] == "n" else 90):
        return math.nan
    turn = float(found[2]) * (1 if found[1] + found[3] in ("ne", "sw") else -1)
    return (turn + (180 if found[1] == "s" else 0)) % 360


def bearing(text: str) -> float:
    """Return the azimuth in "135", "N135", "S45E" or "N-S", or NaN."""
    value = number(text)
    if math.isnan(value):
        value = quadrant(text)
    return number(text[1:]) if math.isnan(value) and _plain(text[:1]) == "n" and "-" not in text else value


def is_angle(text: str) -> bool:
    """Say whether a cell could be a dip or a direction."""
    return not (math.isnan(dip_value(text)) and math.isnan(bearing(text)))


def two_angles(text: str, hyphens: bool = False) -> tuple[str, str] | None:
    """Return the halves of a cell such as "45/105", "045/60/SE" or "N30E, 60SE".

    "60-135" and "60 135" may as well be a range or two values, so they count only with `hyphens`.
    """
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.replace("º", "°").replace("˚", "°"))
    parts = re.split(r" *(?:[/\\∠<→]|->) *", text)
    if len(parts) == 3 and not math.isnan(compass(parts[2])):
        parts = [parts[0], parts[1] + parts[2]]
    elif len(parts) == 3 and not math.isnan(compass(parts[1])):  # N45E/SE∠60
        parts = [parts[0], parts[2] + parts[1]]
    elif len(parts) == 1 and text[-1:].isalpha():
        parts = re.split(r"(?:[,;-] *| +|(?<=\d[EWew])|(?<=°[EWew]))(?=\d+\.?\d* *°? *[NSEWnsew]+$)", text)
    if len(parts) == 1 and hyphens:
        parts = re.split(r"(?<=[\w°]) *[-–_:;] *(?=\d)|(?<=[\w°]),? +(?=\d)", text)
    return (parts[0], parts[1]) if len(parts) == 2 and all(map(is_angle, parts)) else None


def in_any_letters(text: str) -> str:
    """Return a cell such as K40D or 60ЮВ with English letters in their places. It shows the form, not the side."""
    if text.isascii() and not text.isupper():
        return text
    return re.sub(r"^\w(?<!\d)(?=\d+E)", "N", re.sub(r"(?<=[\d/])[^\W\d_a-z]{1,3}(?=/|$)", "E", text))


def is_reading(cells: list[str]) -> bool:
    """Say whether a row holds two angles."""
    cells = list(map(in_any_letters, cells))
    return sum(map(is_angle, cells)) >= 2 or any(map(two_angles, cells))


def plain_numbers(cells: Texts) -> FloatArray:
    """Return the cells that are plain numbers, with NaN for the rest. A stretch that holds any other is all NaN.

    It converts a stretch in one step, which leaves `parsed` little to do on a clean file.
    """
    values = np.full(len(cells), np.nan)
    for start in range(0, len(cells), 4096):
        part = cells[start : start + 4096]
        if "_" not in "".join(part.tolist()):  # Python would read 4_5 as 45
            with suppress(ValueError):
                values[start : start + 4096] = part.astype(float)
    values[np.isinf(values)] = np.nan
    return values


def parsed(cells: Texts, parse: Callable[[str], float], plain: FloatArray) -> FloatArray:
    """Return every cell's value. `plain` are the `plain_numbers`; each other spelling is parsed once."""
    rest = np.isnan(plain)
    values = plain.copy() if parse("1") == 1 else np.full(len(cells), np.nan)
    others = cells[rest].tolist()
    known = {cell: parse(cell) for cell in set(others)}
    values[rest] = [known[cell] for cell in others]
    return values


def marked(cells: Texts, test: Callable[[str], bool], plain: FloatArray) -> Mask:
    """Say which cells pass a test that no plain number passes."""
    return ~np.isnan(parsed(cells, lambda cell: 0.0 if test(cell) else math.nan, plain))
