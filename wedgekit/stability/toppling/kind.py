"""Block toppling as a kind of case."""

from collections.abc import Collection

import numpy as np

from wedgekit.geometry.arrays import FloatArray, divide
from wedgekit.geometry.columns import columns_in_face
from wedgekit.geometry.errors import InputError
from wedgekit.stability.checks import Check
from wedgekit.stability.equilibrium import Mode
from wedgekit.stability.kind import Kind, Outcome
from wedgekit.stability.neighbours import Doubt, Variant, opposite_kv

from .anchor import toe_anchor
from .forces import LoadedColumns, step_range
from .inputs import TopplingCase
from .result import solve_toppling
from .wording import COUNT_CHANGES, LOCKED, NO_TOE_ANCHOR, near_bound

#: In degrees: a compass, or a set's mean, can be this far off.
_COMPASS_ERROR = 3.0


def _plain(value: FloatArray) -> FloatArray | float:
    return value if value.ndim else float(value)


def above_the_toe(case: TopplingCase) -> list[Variant]:
    """On steep steps the row starts above the toe column, where an anchor on that cannot help it."""
    if case.columns.steps is not None or not case.anchors:
        return []
    loaded = LoadedColumns.worst(case, *step_range(case)[1:])
    if loaded.steps.ndim or not loaded.fit:
        return []
    steps = float(loaded.steps)
    return [Variant((f"steps of {steps:.1f}°, on which the row starts above the toe",), {"columns.steps": steps})]


def other_rounding(case: TopplingCase) -> list[Variant]:
    """The face is taken as the nearest whole number of columns. The number on its other side is as likely."""
    exact = columns_in_face(case.slope.face, case.slope.height, case.columns.width, case.columns.dip)
    whole = np.floor(exact + 0.5)
    side = np.sign(exact - whole)
    applies = (np.abs(exact - whole) > 0.02) & (np.minimum(whole, whole + side) >= 1)
    if not applies.any():
        return []
    height = np.where(applies, case.slope.height * divide(whole + 0.501 * side, exact), case.slope.height)
    way = "the other way" if side.ndim else "up" if side > 0 else "down"
    return [Variant((f"the number of columns rounded {way}",), {"slope.height": _plain(height)}, applies)]


def flatter_columns(case: TopplingCase) -> list[Variant]:
    """Steep columns only slide, with a high FS that says nothing of how near they are to toppling.

    Their bases steepen with them, so a line of steps that was given is raised if it would no longer fit.
    """
    dip = np.maximum(case.columns.dip - _COMPASS_ERROR, 1.0)
    changes = {"columns.dip": _plain(dip)}
    if case.columns.steps is not None and np.any(case.columns.steps < 90 - dip):
        changes["columns.steps"] = _plain(np.maximum(case.columns.steps, 90 - dip))
    return [Variant((f"the columns {_COMPASS_ERROR:g}° flatter",), changes)]


def _bound(case: TopplingCase) -> float:
    return float(np.sqrt(case.joints.base.coefficient * case.joints.side.coefficient))


class TopplingKind(Kind[TopplingCase]):
    name, case = "toppling", TopplingCase
    no_anchor_advice = NO_TOE_ANCHOR
    solve, least_anchor = staticmethod(solve_toppling), staticmethod(toe_anchor)

    def outcome(self, case: TopplingCase) -> Outcome:
        loaded = LoadedColumns.of(case)
        factor, mode = loaded.limit()
        return Outcome(factor, mode, loaded.faults, mode == Mode.UNBALANCED)

    def sliding_surfaces(self, case: TopplingCase) -> list[str]:
        return ["joints.base"]

    def searches(self, case: TopplingCase) -> bool:
        return case.columns.steps is None

    def doubts(self, case: TopplingCase) -> list[Doubt]:
        return [opposite_kv, flatter_columns, other_rounding, above_the_toe]

    def chunk(self, case: TopplingCase) -> int:
        return 128 if self.searches(case) else 4096

    def usual_samples(self, case: TopplingCase) -> int:
        return 2000 if self.searches(case) else 100_000

    def at_yield(self, case: TopplingCase) -> TopplingCase:
        raise InputError(
            "displacement is for a block that slides, and not for toppling. Leave out the record to get ky."
        )

    def misgiving(self, case: TopplingCase) -> Check | None:
        if not near_bound(1.0, _bound(case)):
            return None
        factor = float(LoadedColumns.of(case).limit().factor_of_safety)
        return LOCKED if factor >= 1 and near_bound(factor, _bound(case)) else None

    def why_it_jumps(self, before: TopplingCase, after: TopplingCase) -> str | None:
        counts = {float(LoadedColumns.of(case).columns.crest) for case in (before, after)}
        return COUNT_CHANGES if len(counts) > 1 else None

    def sampling_warnings(self, case: TopplingCase, keys: Collection[str]) -> list[str]:
        warnings = []
        if {"slope.height", "slope.face", "columns.width", "columns.dip"} & set(keys):
            warnings.append(
                "The number of columns changes between samples, and the FS jumps where it does. Trust sampling over "
                "FORM."
            )
        if _bound(case) > 0.85:
            warnings.append(
                "The method cannot try the full strength of a sample whose μb μs is over 1. If that sample is "
                "unbalanced it counts as failing, though it may stand."
            )
        return warnings
