"""Puts the rows of every run in order, names their blocks, and gathers each face's findings."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wedgekit.base.records import plain
from wedgekit.geometry.errors import InputError
from wedgekit.kinematics.counts import Kinematics, count_modes
from wedgekit.screening.candidates import Columns, pair_sample
from wedgekit.screening.checks import Row, columns_check
from wedgekit.screening.findings import Cover, CriticalBlock, PlaneBlocks, Run, Share, Toppling, Uncovered
from wedgekit.screening.plan import Plan, Setting
from wedgekit.screening.solutions.columns import spacing_of
from wedgekit.screening.solutions.cover import DIGITS, REASONS, Sums
from wedgekit.screening.solutions.screen import Screened, plane_cover, wedge_cover
from wedgekit.screening.solutions.shortlists import Entry
from wedgekit.screening.solutions.trials import Solver
from wedgekit.stability.checks import Check, finding, verdict_of, worst_first
from wedgekit.stability.result import Result
from wedgekit.stability.toppling.result import TopplingResult

from .blocks import BlockMaker, Names
from .lists import blocks_of, wedges_of
from .scatter import plane_chances, wedge_chances


@dataclass(frozen=True)
class Solved:
    """One face under one load case, after its checks."""

    setting: Setting
    wedges: Screened
    planes: Screened
    columns: dict[Columns, Result | InputError | None]
    rows: list[Row]


@dataclass(frozen=True)
class CheckedFace:
    """One face under all its load cases."""

    runs: list[Solved]

    @cached_property
    def sums(self) -> tuple[Sums, Sums]:
        """What its support does for the wedges and for the planes. No check needs this, and it is slow."""
        settings = [run.setting for run in self.runs]
        return wedge_cover(settings), plane_cover(settings)


def labelled(solved: Solved, row: Row, names: Names) -> Check:
    """Return a row with the label of its block. Columns that were not solved have none."""
    if isinstance(row.block, Columns):
        known = isinstance(solved.columns[row.block], Result)
        return replace(row.check, block=names.label((solved.setting, row.block)) if known else None)
    return replace(row.check, block=names.label(row.block) if row.block else None)


def _toppling(setting: Setting, columns: Columns, found: Result | InputError | None, names: Names) -> Toppling:
    joints, row = setting.joints, columns_check(setting, columns, found)
    name = str(joints.names[joints.sets[columns.joint]])
    unsolved = Toppling(name, joints.plane(columns.joint), spacing_of(setting, columns), f"It needs {row.needs}.")
    if not isinstance(found, TopplingResult):
        return unsolved if found is None else replace(unsolved, reason=str(found))
    return replace(
        unsolved,
        reason=found.reason,
        id=names.next("T"),
        label=names.label((setting, columns)),
        factor_of_safety=found.factor_of_safety,
        mode=found.mode,
        fails=row.status == "fails",
        short_of_target=not row.passes,
        doubts=[*([finding(row)] if found.weaker_neighbours else []), *found.warnings],
        case=found.case,
    )


def _run(plan: Plan, solved: Solved, kinematics: Kinematics, names: Names) -> Run:
    """Return the findings of one run."""
    setting, wanted, made = solved.setting, dict[Solver, list[Entry]](), dict[tuple[Solver, Entry], CriticalBlock]()
    for block in (row.block for row in solved.rows if row.block and not isinstance(row.block, Columns)):
        wanted.setdefault(block[0], []).append(block[1])
    makers = {one: BlockMaker(one, plan.survey, names) for one in (solved.wedges.solver, solved.planes.solver, *wanted)}
    chances, lists = (wedge_chances(setting, plan.sets), plane_chances(setting, plan.sets)), []
    for found, own in zip((solved.wedges, solved.planes), chances, strict=True):
        blocks, listed = blocks_of(makers[found.solver], found, own, wanted.get(found.solver, []))
        lists.append(blocks)
        made |= {(found.solver, entry): block for entry, block in listed.items()}
    for solver, entries in wanted.items():
        makers[solver].prepare(entries)
    checks = worst_first(labelled(solved, row, names) for row in solved.rows)
    return Run(
        face=setting.names[0],
        load_case=setting.names[1],
        target=setting.target,
        slope=plain({key: value for key, value in setting.slope if key != "oversize"}),
        kinematics=kinematics,
        wedges=wedges_of(lists[0], solved.wedges, chances[0]),
        planes=PlaneBlocks(**vars(lists[1]), failing_beyond_check=solved.planes.lists.beyond_check),
        verdict=verdict_of(checks),
        toppling=[_toppling(setting, columns, found, names) for columns, found in solved.columns.items()],
        deciding=[made.get((one, entry)) or makers[one].block(entry) for one in wanted for entry in wanted[one]],
        checks=checks,
    )


def _share(plan: Plan, solvers: Sequence[Solver], sums: Sums, names: Names) -> Share:
    left = []
    for first, second, code in sums.worst.blocks():
        run, way, reason = map(int, np.unravel_index(code, DIGITS))
        maker, entry = BlockMaker(solvers[run], plan.survey, names), Entry(first, second, way)
        maker.prepare([entry])
        left.append(Uncovered(maker.block(entry, "U"), solvers[run].setting.names[1], REASONS[reason]))
    return Share(
        deficient=sums.deficient,
        deficient_volume=sums.volume,
        covered=sums.covered,
        left=dict(zip(REASONS, sums.left.astype(int).tolist(), strict=True)),
        left_volume=dict(zip(REASONS, sums.left_volume.tolist(), strict=True)),
        uncovered=left,
        failing=sums.failing,
        largest_failing=sums.largest_failing,
        shortening=sums.shortening / (sums.volume or 1),
        without_shotcrete=sums.share(sums.unsprayed),
    )


def _cover(plan: Plan, runs: Sequence[Solved], sums: tuple[Sums, Sums], names: Names) -> Cover:
    """Return the share of a face's volume that its support stabilises, with the worst blocks that are left."""
    wedges = _share(plan, [run.wedges.solver for run in runs], sums[0], names)
    planes = _share(plan, [run.planes.solver for run in runs], sums[1], names)
    return Cover(runs[0].setting.names[0], min(wedges.covered, planes.covered), wedges, planes)


def findings_of(plan: Plan, faces: Sequence[CheckedFace], labels: Names) -> tuple[list[Run], list[Cover]]:
    """Return every run, and the cover of each face that has support. The rows' blocks have their `labels` already."""
    runs, covers, names = [], [], labels.continued()
    for face in faces:
        first = face.runs[0].setting
        kinematics = count_modes(plan.survey, first.rules, pair_sample(first), plan.site.limits.seed, None, None)
        runs += [_run(plan, run, kinematics, names) for run in face.runs]
        covers += [_cover(plan, face.runs, face.sums, names)] if first.has_support else []
    return runs, covers
