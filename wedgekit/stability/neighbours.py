"""Other assumptions for a case: the program's own choices, what a standard requires, and sensitivity cases.

The cases may hold arrays. One mechanism serves a single result, the points of a study, and screening.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias, TypeVar

import numpy as np

from wedgekit.base.tables import swapped
from wedgekit.geometry.arrays import Mask, floats

from .case import Case
from .factors import Factors
from .strength import Strength

C = TypeVar("C", bound=Case)

#: A block that the ground does not close is ended at each of these multiples of the slope's height behind the crest.
#: The last stands for a block with no end.
OPEN_ENDS = (0.05, 0.25, 1.0, 4.0, 1000.0)
NEEDS_AN_END = "the bench width or the joints' persistence, as the ground does not end the block"
NEEDS_SCALE = "the block length for Barton's scale correction, or a note that JRC and JCS are field values"

#: Why a variant is solved. Where several are combined, the last of these that any has is theirs.
#: "required" counts. "open-ended" and "joint-scale" stand in for a missing input. "sensitivity" does not count.
Role = Literal["required", "between-bolts", "open-ended", "joint-scale", "sensitivity"]
_ROLES: tuple[Role, ...] = ("required", "between-bolts", "open-ended", "joint-scale", "sensitivity")


@dataclass(frozen=True)
class Variant:
    """Other assumptions for a case: in words, as new values under dotted keys, and where in an array they apply."""

    words: tuple[str, ...] = ()
    changes: Mapping[str, Any] = field(default_factory=dict)
    applies: Mask | bool = True
    role: Role = "required"

    @property
    def name(self) -> str:
        """The words as one phrase."""
        return " and ".join(self.words)

    def of(self, case: C) -> C:
        """Return the case with the changes made, unchecked."""
        for key, value in self.changes.items():
            case = swapped(case, key.split("."), value)
        return case

    def __add__(self, other: "Variant") -> "Variant":
        role = max(self.role, other.role, key=_ROLES.index)
        return Variant(self.words + other.words, {**self.changes, **other.changes}, self.applies & other.applies, role)


#: Returns the ways in which one choice of a case could be made otherwise.
Doubt: TypeAlias = Callable[[Any], list[Variant]]


def variants(case: Case, doubts: Iterable[Doubt]) -> list[Variant]:
    """Return the case as given, and then every combination of the other choices."""
    found = [Variant()]
    for doubt in doubts:
        found += [old + new for old in found for new in doubt(old.of(case))]
    return found


def no_earthquake(case: Case) -> list[Variant]:
    """An earthquake sets the partial factors on loads to 1, so a weak one can pass a block that fails without it."""
    if case.partial_factors is None or not (np.any(case.loads.kh) or np.any(case.loads.kv)):
        return []
    return [Variant(("no earthquake",), {"loads.kh": 0.0, "loads.kv": 0.0})]


def other_combination(case: Case) -> list[Variant]:
    """Design approach 1 requires both of its combinations (EN 1997-1:2004, 2.4.7.3.4.2)."""
    code = case.partial_factors and case.partial_factors.code
    if code == "ec7-da1-c1":
        return [Variant(("combination 2 of design approach 1",), {"factors": Factors(code="ec7-da1-c2")})]
    if code == "ec7-da1-c2":
        return [Variant(("combination 1 of design approach 1",), {"factors": Factors(code="ec7-da1-c1")})]
    return []


def opposite_kv(case: Case) -> list[Variant]:
    """An earthquake shakes both up and down. Upward, a kv of 1 or more would throw the block."""
    kv = case.loads.kv
    applies = (floats(kv) != 0) & (floats(kv) < 1)
    if not applies.any():
        return []
    if np.ndim(kv):
        return [Variant(("the opposite sign of kv",), {"loads.kv": np.where(applies, -kv, kv)}, applies)]
    return [Variant((f"kv = {-kv:g}",), {"loads.kv": -kv})]


#: What a standard requires of any block that takes partial factors.
REQUIRED: tuple[Doubt, ...] = (other_combination, no_earthquake, opposite_kv)


def worst_kh(case: Case) -> list[Variant]:
    """An earthquake shakes in every direction."""
    direction = getattr(case.loads, "kh_direction", "worst")
    if not np.any(case.loads.kh) or (isinstance(direction, str) and direction == "worst"):
        return []
    return [Variant(("kh in its worst direction",), {"loads.kh_direction": "worst"}, role="sensitivity")]


def joint_scale(case: Any) -> list[Variant]:
    """A laboratory's JRC and JCS are too high for a long joint. With no block length, the slope's height is tried."""
    rough = [
        key for key, table, name in case.walk() if name == "jrc" and isinstance(table, Strength) and table.unscaled
    ]
    changes = {key.replace(".jrc", ".block_length"): case.slope.height for key in rough}
    return [Variant(("JRC and JCS scaled to the slope's height",), changes, role="joint-scale")] if changes else []


NO_BOLTS = Variant(("no bolt, as it fits between them",), {"pattern": None}, role="between-bolts")
NO_CRACK = Variant(("no crack",), {"crack": None}, role="sensitivity")
