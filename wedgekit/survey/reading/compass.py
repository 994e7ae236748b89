"""Points of the compass in other languages, put into the letters N, S, E and W."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from functools import partial

from wedgekit.geometry.errors import InputError

from .vocabulary import COMPASS, PHRASES

_WORDS = {word: letter for letter, words in COMPASS["words"].items() for word in words.split()}
_WORDS |= {letter: letter for letter in "NSEWO"}
_BY_LANGUAGE, _O_IS = COMPASS["letters"], COMPASS["o"]
_TOWARDS = re.compile(PHRASES["towards"], re.IGNORECASE)
_RUN = re.compile(r"[^\W\d_]+(?:[- ][^\W\d_]{3,})?")


def _table(languages: Iterable[str]) -> dict[str, str]:
    return _WORDS | {own: letter for language in languages for own, letter in _BY_LANGUAGE.get(language, {}).items()}


def _letters(cell: str, table: dict[str, str]) -> str:
    """Translate each run of letters in a cell that is made of points of the compass alone."""
    pattern = "|".join(sorted(table, key=len, reverse=True))

    def translate(run: re.Match[str]) -> str:
        text = re.sub("[- ]", "", run[0].upper())
        if not re.fullmatch(f"(?:{pattern}){{1,3}}", text):
            return run[0]
        letters = re.sub(pattern, lambda found: table[found[0]], text)
        return letters[::-1] if letters in ("EN", "ES", "WN", "WS") else letters  # Chinese says east-south

    return _RUN.sub(translate, unicodedata.normalize("NFKC", _TOWARDS.sub("", cell).replace("º", "°")))


def in_english(cells: Iterable[str], languages: Collection[str], seen: Iterable[str]) -> dict[str, str]:
    """Return each distinct cell with its points of the compass in English.

    `seen` are other cells of the file that hold compass letters. With the header's `languages`, they settle O.
    """
    distinct = set(cells)
    # A file that has English letters uses them throughout.
    table = _table(one for one in languages if one != "greek" or not re.search("[SEW]", "".join(distinct).upper()))
    translate = partial(_letters, table=table)
    points = re.findall(r"(?<![A-Z])[NSEWO]{1,3}(?![A-Z])", " ".join(map(translate, {*distinct, *seen})))
    letters = set("".join(points))
    if "O" in letters:
        meanings = {"E", "W"} - letters
        if len(meanings) != 1:
            meanings = {_O_IS[language] for language in languages if language in _O_IS}
        if len(meanings) != 1:
            raise InputError("the letter O may be west (oeste, ouest) or east (Ost). Replace it with W or with E.")
        table["O"] = meanings.pop()
    return {cell: translate(cell) for cell in distinct}


def could_be_letters(cell: str, languages: Collection[str]) -> bool:
    """Say whether all the words in a cell are points of the compass, in one of the languages or in English."""
    runs = _RUN.findall(_letters(cell, _table(languages)))
    return bool(runs) and all(re.fullmatch("[NSEWO]{1,6}", run.replace("-", "")) for run in runs)
