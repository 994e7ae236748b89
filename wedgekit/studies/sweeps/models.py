"""What a sweep can vary: a case, or a published equation taken directly."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from wedgekit.base.tables import Quantity, unknown
from wedgekit.cases.keys import canonical, quantity_of, value_of, with_arrays, with_values
from wedgekit.cases.kinds import kind_of
from wedgekit.cases.solving import solve
from wedgekit.geometry.arrays import FloatArray, floats
from wedgekit.geometry.errors import InputError
from wedgekit.stability.case import Case
from wedgekit.stability.checks import Check, show_factor
from wedgekit.stability.result import Result
from wedgekit.stability.review import unit_slips
from wedgekit.stability.wording import unfactored_warnings
from wedgekit.studies.evaluation import Outcomes, chunk_size, evaluate, inherited, misgivings, under_neighbours

from .equations import EQUATIONS, EquationModel


@dataclass(frozen=True)
class CaseModel:
    """A case under study, and the case as it was `given`, before the study put its own keys in place."""

    case: Case
    given: Case

    @property
    def name(self) -> str:
        return self.case.title or f"{self.case.kind} case"

    @property
    def inputs(self) -> Case:
        return self.given

    @property
    def target(self) -> float:
        return self.case.target

    @property
    def chunk(self) -> int:
        return chunk_size(self.case)

    def key(self, key: str) -> str:
        return canonical(key)

    def value(self, key: str) -> Any:
        return value_of(self.case, key)

    def changed(self, values: Mapping[str, Any]) -> CaseModel:
        return CaseModel(with_values(self.case, values), self.given)

    def quantity(self, key: str) -> Quantity:
        return quantity_of(self.case, key)

    def unit(self, key: str) -> str:
        return self.case.unit(self.quantity(key).kind)

    def solve(self, values: Mapping[str, FloatArray]) -> Outcomes:
        return evaluate(self.case, values)

    def why_it_jumps(self, before: Mapping[str, float], after: Mapping[str, float]) -> str | None:
        ends = (with_arrays(self.case, {key: floats(value) for key, value in end.items()}) for end in (before, after))
        return kind_of(self.case).why_it_jumps(*ends)

    @cached_property
    def _solved(self) -> Result | None:
        try:
            return solve(self.given)
        except InputError:  # only the values under study make it solvable
            return None

    def warnings(self, values: Mapping[str, Any]) -> list[str]:
        found = (
            self._solved.study_warnings + unfactored_warnings(self.given) if self._solved else unit_slips(self.given)
        )
        return [warning for warning in found if warning.partition(" ")[0] not in values]

    def checks(self, values: Mapping[str, FloatArray]) -> list[Check]:
        """Return the rows of the case as it is given, and of any point at which the FS is not enough."""
        return inherited(self._solved.checks if self._solved else [], misgivings(self.case, values, "points"))

    def neighbour_warnings(self, values: Mapping[str, FloatArray], target: float) -> list[str]:
        """Warn of points that reach the target, but not under another assumption. A spread of them is tried."""
        total = max(map(len, values.values()))
        places = np.unique(np.linspace(0, total - 1, min(self.chunk, 512)).round().astype(int))
        values = {key: array[places] for key, array in values.items()}
        own, warnings = evaluate(self.case, values), []
        close = target * (1 - 1e-5)  # a back-analysed value sits on the target, to either side
        reaches = own.ranks >= close
        named = np.zeros(len(places), bool)
        for variant, ranks in sorted(under_neighbours(self.case, values, own), key=lambda item: len(item[0].name)):
            short = reaches & (ranks < close)
            if (short & ~named).any():
                warnings.append(
                    f"Of {len(places):,} points tried, {short.sum():,} reach FS {target:g} as the case is given, but "
                    f"not with {variant.name}: there the FS is as low as {show_factor(ranks[short].min(), target)}."
                )
            named |= short
        return warnings


Model = CaseModel | EquationModel


def model_of(subject: Case | str, fixed: Mapping[str, Any] | None) -> Model:
    """Wrap a case, or an equation by its name, with some values fixed."""
    if isinstance(subject, Case):
        case = with_values(subject, fixed or {})
        return CaseModel(case, case)
    if subject not in EQUATIONS:
        raise InputError(unknown(str(subject), EQUATIONS, "equation"))
    return EquationModel(subject, EQUATIONS[subject][1]).changed(fixed or {})
