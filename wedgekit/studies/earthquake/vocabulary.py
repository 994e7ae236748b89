"""The units and the names of quantities that records are labelled with."""

import re
import unicodedata
from typing import Literal, TypeAlias

from wedgekit.base.units import UNITS

Quantity: TypeAlias = Literal["time", "sample", "acceleration", "velocity", "displacement"]

_G = UNITS["si"].gravity
#: Each unit of length, in metres.
METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
#: How many of each unit make one g.
PER_G = {
    "g": 1.0,
    "%g": 100.0,
    "mg": 1000.0,
    "m/s2": _G,
    "cm/s2": 100 * _G,
    "gal": 100 * _G,
    "mm/s2": 1000 * _G,
    "ft/s2": _G / METRES["ft"],
    "in/s2": _G / METRES["in"],
}
#: Each unit of time, in seconds.
SECONDS = {"s": 1.0, "ms": 1e-3, "μs": 1e-6, "min": 60.0}

#: A number without a sign, with a decimal point or comma.
NUMBER = r"(?:\d+(?:\.\d*|,\d+)?|\.\d+)(?:e[+-]?\d+)?"
_LENGTH = r"(?<![a-zμ])(mm|cm|m|ft|in)"
_SQUARED = r"(?: ?/ ?s ?(?:\^|\*\*)? ?2|/\(s\^?2\)| ?/ ?s ?[/*·] ?s|/ss| ?/ ?s squared|[ .·*]?s ?\^?\(?-2| ?s2|ps2)"
#: Each spelling, and what it is rewritten to, in this order.
_SPELLINGS = (
    (r"[_\s]+", " "),
    (r"[{}]", ""),
    (r"(?<=[\u3040-\ud7af])(?=[a-z%])", " "),  # Chinese, Japanese and Korean put no space before a unit
    (r"[−–]", "-"),
    (r"[∕⁄]", "/"),
    (r"\b(?:milli-?seconds?|msecs?|millis)\b", "ms"),
    (r"\b(?:micro-?seconds?|[uμ]secs?)\b|(?<=[(\[])us\b", "μs"),
    (r"\bminutes?\b", "min"),
    (r"\b(?:seconds?|secs?|seg|sek|sn)(?![a-z])", "s"),
    (r"\bcentimet(?:er|re)s?\b", "cm"),
    (r"\bmillimet(?:er|re)s?\b", "mm"),
    (r"\bmet(?:er|re)s?\b", "m"),
    (r"\b(?:feet|foot)\b", "ft"),
    (r"\binch(?:es)?(?= ?/| per )", "in"),
    (r" per (?=s\b|s2)", "/"),
    (r"\bмм/с(?:ек)?", "mm/s"),
    (r"\bсм/с(?:ек)?", "cm/s"),
    (r"\bм/с(?:ек)?", "m/s"),
    (r"\bмс\b", "ms"),
    (rf"{_LENGTH}{_SQUARED}(?![a-z\d])", r"\1/s2"),
    (rf"{_LENGTH}(?: ?/ ?s|[ .·*]?s ?\^?-1)(?![a-z\d])", r"\1/s"),
    (r"\bg(?:['’]?s)\b|\b(?<=in )gravity\b", "g"),
    (r"\bgals\b", "gal"),
    (r"(?:%|\bper ?cent|\bpct) ?(?:of )?g\b|\bg ?\(?%\)?", "%g"),
    (r"\bmilli[- ]?g\b", "mg"),
)
ACCELERATION_UNIT = r"(?<![\wμ%])(?:(?:mm|cm|m|ft|in)/s2|%g|mg|gal|g)(?![\w]|[.-][a-z])"
VELOCITY_UNIT = r"(?<![\wμ])(?:mm|cm|m|ft|in)/s(?!\w)"
LENGTH_UNIT = r"(?:mm|cm|m|ft|inch(?:es)?|in(?= ?(?:[)\]]|$)))(?![\w/])"
TIME_UNIT = r"(?<![\w/'’-])(?:s|ms|μs|min)(?![\w/])"
#: Units that are not converted: an instrument's own, and other multiples.
OTHER_UNIT = r"\b(?:counts|m?volts?|mv|[uμn]g|micro-? ?g|[muμ]gal|(?:[uμndk]m|microns?) ?/ ?s\w*|[cm]?m/s[^\W2]\w*)\b"
#: A unit that is multiplied or divided by a number, as in "g x 100" or "g/10".
UNIT_TIMES = rf"{ACCELERATION_UNIT}[)\]]? ?[(\[]?[x×*/] ?\d"
#: A number that multiplies a unit, as in "0.001 g" or "10^-3 g".
TIMES_UNIT = r"(?:\d*[.,]\d+|(?:1/)?10+|10 ?(?:\^|\*\*)?\(?-?\d\)?|\de[+-]?\d+) ?[x×*]? ?(?:[a-z]+/s2|mg|gal|g)\b"

_WORDS: dict[Quantity, str] = {
    "acceleration": r"\bacc(?![a-z])|\bacc?[eé]l|\baccn|beschleunig|ускор"
    r"|加速度|가속도|\bivme|percepatan|przyspiesz|επιτ[άα]χ",
    "velocity": r"\bvel(?![a-z])|\bv[eé]locit|\bvelocidad|\bspeed\b|\bvitesse|geschwindig"
    r"|скорост|(?<!加)速度|(?<!가)속도"
    r"|\bhız|kecepatan|prędko|ταχ[ύυ]τ",
    "displacement": r"\bdis(?:pl?)?(?![a-z])|\bdisplacem|\bdesplaz|\bd[eé]placem|verschieb|spostam"
    r"|deslocam|перемещ|смещен"
    r"|位移|変位|변위|perpindahan|przemieszcz|μετατ[όο]π",
}
TIME_WORD = r"\b(?:time|temps|tiempo|tempo|zeit|zaman|waktu|czas|время|χρόνο)|时间|時間|時刻|시간"
#: A response or Fourier spectrum has these over its columns.
SPECTRUM_WORD = r"\b(?:p[eé]riod\w*|periyot|freq\w*|hz|p?sa|spe[ck]tr\w*|espectr\w*)\b|周期|период|частот"
SPECTRAL_VALUE = r"^(?:p?sa|rot ?d\d*|spe[ck]tr\w*)\b"
SPECTRUM_TITLE = r"spe[ck]t+r|спектр"
#: Networks whose own formats are not read, by what the start of each file has.
NETWORK_FORMATS = {
    "K-NET or KiK-net": r"^Scale Factor +\d+\(gal\)/",
    "CSMIP": r"(?is)^(un)?corrected accelerogram\b.*\bchan +\d+:",
}
SAMPLE_WORD = r"\b(?:samples?|index|idx|no|nr|num|number|points?|step|row|id)\b"


def normal(text: str) -> str:
    """Return text in small letters, with one spelling for each unit.

    >>> normal("Acc_X [CM/SEC/SEC], or m s⁻²")
    'acc x [cm/s2], or m/s2'
    """
    text = unicodedata.normalize("NFKC", text)
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).lower()
    for spelling, usual in _SPELLINGS:
        text = re.sub(spelling, usual, text)
    return text.strip()


def motion_named(text: str) -> Quantity | None:
    """Return whichever of acceleration, velocity and displacement comes first in normal text."""
    places = [(found.start(), quantity) for quantity, word in _WORDS.items() if (found := re.search(word, text))]
    return min(places)[1] if places else None
