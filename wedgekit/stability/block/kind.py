"""The block as a kind of case."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from wedgekit.geometry.arrays import cosd
from wedgekit.geometry.orientation import Planes
from wedgekit.stability.checks import Check
from wedgekit.stability.kind import Kind
from wedgekit.stability.neighbours import NO_BOLTS, REQUIRED, Doubt, Variant, joint_scale, worst_kh
from wedgekit.stability.support.forces import between_rows

from .forces import ENDLESS, LoadedBlock, boundaries
from .inputs import BlockCase
from .result import solve_block
from .wording import TIPS


def _has_arrays(case: BlockCase) -> bool:
    values = [getattr(table, name) for _, table, name in case.walk()]
    values += [part for joint in case.joints.values() for part in joint.point]
    return any(isinstance(value, np.ndarray | Planes) for value in values)


def parallel_sides(case: BlockCase) -> list[Variant]:
    """Two sides within 5° of parallel can lock a block or grip it, by less than a compass can tell."""
    if _has_arrays(case):
        return []
    planes, joints, words = boundaries(case), dict(case.joints), []
    for first, second in combinations(joints, 2):
        if cosd(5) < -planes[first].outward.dot(planes[second].outward) < 1 - 1e-12:
            side = "below" if joints[first].side == "above" else "above"
            joints[second] = joints[second].model_copy(update={"orientation": joints[first].orientation, "side": side})
            words.append(f"joint {second} parallel to {first}")
    return [Variant((", and ".join(words),), {"joints": joints})] if words else []


def without_a_sliver(case: BlockCase) -> list[Variant]:
    """A joint that only clips a corner can take all the load and raise the FS, though the corner would crush."""
    if len(case.joints) < 3 or _has_arrays(case):
        return []
    areas = LoadedBlock.of(case).block.areas
    seat, found = sum(areas[name] for name in case.joints), []
    for name in case.joints:
        if (small := areas[name] < 0.05 * seat).ndim == 0 and small:
            others = {key: joint for key, joint in case.joints.items() if key != name}
            found.append(Variant((f"no joint {name}, which is only a sliver",), {"joints": others}))
    return found


def ended(case: BlockCase) -> list[Variant]:
    """An endless block is not checked, but it fails if it does so at the size of the slope."""
    slope = case.slope
    if _has_arrays(case) or not LoadedBlock.of(case).faults[ENDLESS]:
        return []
    sizes = {"slope.bench_width": slope.bench_width or slope.height, "slope.length": slope.length or 2 * slope.height}
    return [Variant(("the block ended at the size of the slope",), sizes, role="open-ended")]


def missed_by_bolts(case: BlockCase) -> list[Variant]:
    """The pattern is spread over the face's area, but a long and narrow face can lie between the bolts."""
    if case.pattern is None:
        return []
    block = LoadedBlock.of(case).block
    missed = block.formed & between_rows(case.pattern.spacing, block.outline("face"), case.slope.face)
    return [replace(NO_BOLTS, applies=missed)] if missed.any() else []


class BlockKind(Kind[BlockCase]):
    name, case = "block", BlockCase
    solve, load = staticmethod(solve_block), staticmethod(LoadedBlock.of)

    def sliding_surfaces(self, case: BlockCase) -> list[str]:
        return [f"joints.{name}" for name in case.joints]

    def searches(self, case: BlockCase) -> bool:
        return case.loads.kh_direction == "worst"

    def chunk(self, case: BlockCase) -> int:
        return 256 if self.searches(case) else 8192

    def doubts(self, case: BlockCase) -> list[Doubt]:
        return [*REQUIRED, worst_kh, ended, parallel_sides, without_a_sliver, missed_by_bolts, joint_scale]

    def misgiving(self, case: BlockCase) -> Check | None:
        return TIPS if solve_block(case).tips else None

    def at_yield(self, case: BlockCase) -> BlockCase:
        return Variant(changes={"loads.kh_direction": solve_block(case).kh_trend}).of(case)
