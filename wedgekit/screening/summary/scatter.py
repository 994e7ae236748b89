"""The probability that joints drawn from the sets' Fisher distributions fail, solved as the measured ones are."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np

from wedgekit.base.pairs import Tile
from wedgekit.geometry.orientation import Planes
from wedgekit.screening.candidates import Batch, Population, plane_candidates, wedge_candidates
from wedgekit.screening.plan import Joints, Setting
from wedgekit.screening.solutions.planes import PlaneSolver
from wedgekit.screening.solutions.trials import Grade, Interest, Solver, Weakest
from wedgekit.screening.solutions.wedges import WedgeSolver
from wedgekit.studies.probability.random_inputs import Fisher
from wedgekit.studies.probability.reliability import failed_share
from wedgekit.studies.probability.sampling import normal_values
from wedgekit.survey.sets import JointSets

#: The share that fails, and whether that is only an upper bound, as none did.
Chance = tuple[float | None, bool]

#: Samples for each pair of sets, at most and at least, and what all the pairs of a run share.
_MOST, _LEAST, _BUDGET = 20_000, 200, 420_000
#: Only this many sets, the largest, get a probability.
_MOST_SETS = 64


def samples_for(sets: int) -> int:
    """Return how many pairs to draw for each pair of sets. Many sets share a budget."""
    return max(min(_MOST, _BUDGET // max(sets * (sets + 1) // 2, 1) // 100 * 100), _LEAST)


def _drawn(setting: Setting, sets: JointSets, count: int, times: int) -> tuple[Setting, list[int]]:
    """Return a setting with `count` joints, so many times over, for each set that has scatter; and those sets."""
    joints, chosen = setting.joints, [index for index, one in enumerate(sets.sets[:_MOST_SETS]) if one.fisher_k]
    values = np.hstack(np.split(normal_values(2 * times, count, "monte-carlo", [setting.site.limits.seed, 0]), times))
    planes = [Fisher(one.mean, one.fisher_k or 0, 180.0)(values) for one in map(sets.sets.__getitem__, chosen)]
    member_of = np.repeat(chosen, count * times).astype(int)
    drawn = Joints(
        Planes(*np.hstack([np.empty((2, 0)), *planes])),
        member_of,
        len(member_of),
        joints.names,
        joints.strengths,
        major=member_of < 0,
        sizes=None if joints.sizes is None else joints.sizes[joints.measured + member_of],
    )
    return replace(setting, joints=drawn), chosen


def _chances(
    solver: Solver, batches: Iterable[Batch], every: Iterable[Population], count: int
) -> dict[Population, Chance]:
    failing = Counter[Population]()
    for batch in batches:
        trials = [trial for trial in solver.trials(batch, Interest(0, np.inf, 1)) if trial.listed]
        fails = Weakest.of(trials, len(batch.first)).grade == Grade.FAILS
        for part, run in batch.runs():
            failing[part.population] += int(np.count_nonzero(fails[run]))
    return {one: (failed_share(failing[one], count), not failing[one]) for one in every}


def wedge_chances(setting: Setting, sets: JointSets) -> dict[Population, Chance]:
    """Each set is drawn once as joint a, and once as joint b."""
    count = samples_for(len(sets.sets)) // (10 if setting.has_support else 1)
    setting, chosen = _drawn(setting, sets, count := max(count, _LEAST), times=2)
    if not chosen:
        return {}
    joints, solver, tiles = setting.joints, WedgeSolver(setting), []
    for i, j in combinations_with_replacement(range(len(chosen)), 2):
        a, b = 2 * i * count + np.arange(count), (2 * j + 1) * count + np.arange(count)
        tiles.append(Tile((i, j), "list", joints.normals.take(a), joints.normals.take(b), a, b))
    batches = wedge_candidates(joints, setting.slope, tiles, solver.batch_size).batches
    return _chances(solver, batches, combinations_with_replacement(chosen, 2), count)


def plane_chances(setting: Setting, sets: JointSets) -> dict[Population, Chance]:
    count = samples_for(len(sets.sets)) // 10
    setting, chosen = _drawn(setting, sets, count := max(count, _LEAST), times=1)
    if not chosen:
        return {}
    solver = PlaneSolver(setting)
    return _chances(
        solver, plane_candidates(setting.joints, solver.chosen).batches, zip(chosen, chosen, strict=True), count
    )
