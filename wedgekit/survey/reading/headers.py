"""What a column's name says: its role, and what else it says beside that."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from . import vocabulary

ANGLES, DIRECTIONS = ("dip", "plunge"), ("dip_direction", "strike", "trend", "azimuth")
ORIENTATION_ROLES = (*ANGLES, *DIRECTIONS, "dip_letter", "nx", "ny", "nz", "alpha", "beta")
ROLES = tuple(role for role in vocabulary.SYNONYMS["english"] if role != "azimuth")


def words(name: str) -> list[str]:
    """Split a header into lower-case words without accents."""
    name = re.sub(
        f"({vocabulary.PHRASES['unspaced']})", r" \1 ", name[:200].replace("%", " percent ").replace("º", " ")
    )
    name = re.sub(r"\b([LlRr])\.([Hh])\.([Rr])\b", r"\1\2\3", name)
    name = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[a-zA-Z])(?=\d)", " ", name)
    bare = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", bare.casefold().replace("ı", "i").replace("ł", "l"))


def known(*lists: str) -> frozenset[str]:
    """Return lists of the vocabulary, as `words` gives them."""
    return frozenset(words(word)[0] for name in lists for word in vocabulary.WORDS[name])


DEGREES, GON, OTHER_ANGLES = map(known, ("degrees", "gon", "other_angles"))
UNITS = DEGREES | GON | OTHER_ANGLES | set(vocabulary.METRES)
LEFT_HAND, SUMMARIES, STRUCTURES, ORIENTATION = map(known, ("left_hand", "summaries", "structures", "orientation"))
EITHER_DIRECTION, PROPERTIES, COUNTERS = map(known, ("either_direction", "properties", "counters"))
_NEUTRAL, _OTHER_THINGS, _NOT_ANGLES = known("neutral", "orientation"), known("other_things"), known("not_angles")
NUMBERING = re.compile(r"\d+|[a-c]|[ivx]+")
_MEANINGS = {
    "".join(words(name)): (role, language)
    for language, roles in vocabulary.SYNONYMS.items()
    for role, names in roles.items()
    for name in names.split(",")
}


@dataclass(frozen=True)
class Name:
    """A header, understood. `extra` are its words beside the role and the unit; an exact name has none."""

    role: str | None = None
    extra: tuple[str, ...] = ()
    language: str | None = None

    @property
    def is_other_thing(self) -> bool:
        """Whether it is about the hole, the cut, a photograph or the like."""
        return bool(_OTHER_THINGS.intersection(self.extra))

    @property
    def is_no_angle(self) -> bool:
        """Whether it names a coordinate, a date, or a property such as roughness."""
        return bool(_NOT_ANGLES.intersection(self.extra) or (self.role is None and PROPERTIES.intersection(self.extra)))

    @property
    def names_a_set(self) -> bool:
        """Whether its extra words are like J1, Set 2 or Bedding."""
        return bool(self.extra) and all(word in STRUCTURES or NUMBERING.fullmatch(word) for word in self.extra)


def _meaning(parts: list[str]) -> tuple[str, str] | None:
    singular = [re.sub("(?<=...)s$", "", word) if word.isascii() else word for word in parts]
    return _MEANINGS.get("".join(parts)) or _MEANINGS.get("".join(singular))


def exact_role(name: str) -> str | None:
    """Return the role of a header that is a synonym as it stands."""
    found = _meaning([word for word in words(name) if word not in UNITS])
    return found[0] if found else None


@lru_cache(maxsize=8192)
def understand(name: str) -> Name:
    """Return what a header says. Its role is that of the longest synonym in it."""
    # The 0-360 of "Strike (0-360)" is no set's number.
    parts = [word for word in words(re.sub(r"\b0+ *(-|–|to) *(90|100|180|360|400)\b", "", name)) if word not in UNITS]
    if parts[:1] in (["nx"], ["ny"], ["nz"], ["beta"], ["pole"]):  # "nz (up)" and "beta (top)" state conventions
        parts = [word for word in parts if word not in ("up", "top", "line")]
    for length in range(len(parts) if len(parts) < 9 else 0, 0, -1):
        starts = range(len(parts) - length + 1)
        hits = {start: hit for start in starts if (hit := _meaning(parts[start : start + length]))}
        if length < len(parts):  # only an orientation's role is found inside a longer name
            hits = {start: hit for start, hit in hits.items() if hit[0] in ORIENTATION_ROLES}
        if len({role for role, _ in hits.values()}) > 1:
            break
        for start, (role, language) in hits.items():
            rest = parts[:start] + parts[start + length :]
            return Name(role, tuple(word for word in rest if word not in _NEUTRAL), language)
    return Name(None, tuple(word for word in parts if word not in _NEUTRAL))


def role_of(name: str) -> str | None:
    """Return the role of a header, unless it is about something other than the joints."""
    meaning = understand(name)
    return None if meaning.is_other_thing or meaning.is_no_angle else meaning.role


def split_header(name: str) -> tuple[str, str] | None:
    """Return the halves of a header such as "Dip/Dip direction", "Strike and dip" or "Bedding (dip/dip dir)"."""
    bracketed = re.fullmatch(r"(.*?)[(\[]([^()]*[/-][^()]*)[)\]](.*)", name)
    inner, outer = (bracketed[2], f"{bracketed[1]} {bracketed[3]}".strip()) if bracketed else (name, "")
    gaps = list(re.finditer(r"\s*[/\\∠&,・]\s*| (?:and|y|et|e|und|и|ve|dan) |\s*-\s*", inner))
    if not exact_role(inner):
        gaps += re.finditer(r"[ _]|(?<=走向)|(?<=倾向)|(?<=주향)", inner)
    for gap in gaps:
        halves = inner[: gap.start()], inner[gap.end() :]
        roles = {understand(half).role for half in halves}
        if roles & set(ANGLES) and roles & set(DIRECTIONS):
            # Words beside one half, as in "Cut dip/dip dir", are about both.
            shared = " ".join([outer, *(word for half in halves for word in understand(half).extra)]).split()
            first, second = (
                " ".join([*(w for w in shared if w.casefold() not in words(half)), half]) for half in halves
            )
            return first.strip(), second.strip()
    return split_header(outer) if bracketed else None


def is_header(cells: list[str], pairs: bool = True) -> bool:
    """Say whether a row names the columns of some way to give an orientation. With `pairs`, one cell may do."""
    roles: set[str | None] = set()
    for cell in cells:
        if len(cell) < 100:
            roles.update(understand(part).role for part in (pairs and split_header(cell)) or (cell,))
    directed = "dip" in roles and bool(roles & {"dip_direction", "strike", "azimuth"})
    others = ({"trend", "plunge"}, {"azimuth", "plunge"}, {"alpha", "beta"}, {"nx", "ny", "nz"})
    return directed or any(group <= roles for group in others)
