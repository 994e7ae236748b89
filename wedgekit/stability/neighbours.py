"""Neighbouring assumptions: the same case, with a choice that nobody can be sure of made the other way.

The cases may hold arrays. One mechanism serves a single result, the points of a study, and screening.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias, TypeVar

import numpy as np

from wedgekit.geometry.arrays import Mask, floats

from .case import Case

C = TypeVar("C", bound=Case)


@dataclass(frozen=True)
class Variant:
    """Other assumptions for a case: in words, as new values under dotted keys, and where in an array they apply."""

    words: tuple[str, ...] = ()
    changes: Mapping[str, Any] = field(default_factory=dict)
    applies: Mask | bool = True

    @property
    def name(self) -> str:
        """The words as one phrase."""
        return " and ".join(self.words)

    def of(self, case: C) -> C:
        """Return the case with the changes made, unchecked."""
        for key, value in self.changes.items():
            table, _, name = key.partition(".")
            case = case.model_copy(
                update={table: getattr(case, table).model_copy(update={name: value}) if name else value}
            )
        return case


#: Returns the ways in which one choice of a case could be made otherwise.
Doubt: TypeAlias = Callable[[Any], list[Variant]]


def variants(case: Case, doubts: Iterable[Doubt]) -> list[Variant]:
    """Return the case as given, and then every combination of the other choices."""
    found = [Variant()]
    for doubt in doubts:
        found += [
            Variant(old.words + new.words, {**old.changes, **new.changes}, old.applies & new.applies)
            for old in found
            for new in doubt(old.of(case))
        ]
    return found


def no_earthquake(case: Case) -> list[Variant]:
    """An earthquake sets the partial factors on loads to 1, so a weak one can pass a block that fails without it."""
    if case.partial_factors is None or not (np.any(case.loads.kh) or np.any(case.loads.kv)):
        return []
    return [Variant(("no earthquake",), {"loads.kh": 0.0, "loads.kv": 0.0})]


def opposite_kv(case: Case) -> list[Variant]:
    """An earthquake shakes both up and down. Upward, a kv of 1 or more would throw the block."""
    kv = case.loads.kv
    applies = (floats(kv) != 0) & (floats(kv) < 1)
    if not applies.any():
        return []
    if np.ndim(kv):
        return [Variant(("the opposite sign of kv",), {"loads.kv": np.where(applies, -kv, kv)}, applies)]
    return [Variant((f"kv = {-kv:g}",), {"loads.kv": -kv})]


def worst_kh(case: Case) -> list[Variant]:
    """An earthquake shakes in every direction."""
    direction = getattr(case.loads, "kh_direction", "worst")
    if not np.any(case.loads.kh) or (isinstance(direction, str) and direction == "worst"):
        return []
    return [Variant(("kh in its worst direction",), {"loads.kh_direction": "worst"})]


NO_BOLTS = Variant(("no bolt in a face that is narrower than their spacing",), {"pattern": None})
NO_CRACK = Variant(("no crack",), {"crack": None})
