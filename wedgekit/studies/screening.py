"""Solves every pair of joints as a wedge, tile by tile, and keeps only counts and short lists."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field

import numpy as np

from wedgekit.geometry.arrays import PARALLEL, FloatArray, IntArray, Vector, floats, tand
from wedgekit.geometry.orientation import line_vector
from wedgekit.pairs import Tile, pair_count, tiles
from wedgekit.parallel import Progress, in_order
from wedgekit.stability.equilibrium import Equilibrium, Mode, falls_short
from wedgekit.stability.inputs.wedge import WedgeInputs
from wedgekit.stability.wedge import LoadedWedge

from .evaluation import chunk_size

Groups = tuple[int, int]


@dataclass
class Shortlist:
    """The `size` blocks with the lowest scores, larger volumes first among ties.

    Each column of `entries` holds a score, minus the volume, and the two joints' places in the survey.
    """

    size: int
    entries: FloatArray = field(default_factory=lambda: np.empty((4, 0)))

    @property
    def bar(self) -> float:
        """The score above which no block can get in."""
        return float(self.entries[0, -1]) + 1e-9 if self.entries.shape[1] == self.size else np.inf

    def offer(self, score: FloatArray, volume: FloatArray, first: IntArray, second: IntArray) -> None:
        """Take in the best of some blocks. One with an infinite score never gets in."""
        near = np.flatnonzero(score < self.bar)
        if len(near) > self.size:
            near = near[score[near] <= np.partition(score[near], self.size - 1)[self.size - 1] + 1e-9]
        if len(near):
            self.merge(np.array([np.round(score[near], 9), -volume[near], first[near], second[near]]))

    def merge(self, entries: FloatArray) -> None:
        """Take in another list's entries. A pair that was sampled twice stands once."""
        joined = np.hstack([self.entries, entries])
        joined = joined[:, np.lexsort(joined[::-1])]
        pairs = np.minimum(joined[2], joined[3]) * 2**24 + np.maximum(joined[2], joined[3])
        self.entries = joined[:, np.sort(np.unique(pairs, return_index=True)[1])[: self.size]]

    def pairs(self) -> list[tuple[int, int]]:
        """Return the joints of each block, best first."""
        return [(int(first), int(second)) for first, second in self.entries[2:].T]


@dataclass
class Screened:
    """Counts and the lowest FS for each pair of groups, and the blocks of lowest FS and of most support."""

    lowest: Shortlist
    heaviest: Shortlist
    counts: dict[Groups, Counter[str]] = field(default_factory=dict)
    least_factor: dict[Groups, float] = field(default_factory=dict)

    @classmethod
    def empty(cls, top: int) -> Screened:
        """Start a tally. The list by support is long, as it is ranked by an estimate."""
        return cls(Shortlist(top), Shortlist(20 * top + 100))

    def note(self, groups: Groups, counts: Mapping[str, int], least: float) -> None:
        """Add counts for one pair of groups."""
        self.counts.setdefault(groups, Counter()).update(counts)
        self.least_factor[groups] = min(self.least_factor.get(groups, np.inf), least)

    def add(self, other: Screened) -> None:
        """Take in another tally."""
        self.lowest.merge(other.lowest.entries)
        self.heaviest.merge(other.heaviest.entries)
        for groups, counts in other.counts.items():
            self.note(groups, counts, other.least_factor[groups])

    def take(
        self,
        groups: Groups,
        found: Equilibrium,
        volume: FloatArray,
        joints: tuple[IntArray, IntArray],
        *,
        target: float,
        least_volume: float,
        friction: float,
    ) -> None:
        """Count solved blocks, and offer those that are large enough to the lists."""
        factor, modes = found.factor_of_safety, np.bincount(found.mode, minlength=len(Mode))
        counts = {mode.label: int(modes[mode]) for mode in Mode if mode <= Mode.HELD}
        counts["formed"] = sum(counts.values())
        counts["failing"] = int(np.count_nonzero(falls_short(factor)))
        counts["below_target"] = int(np.count_nonzero(falls_short(factor, target)))
        counts["pushed_up"] = int(np.count_nonzero(found.pushed_up())) if modes[Mode.HELD] else 0
        if least_volume:
            small = (volume < least_volume) & (found.mode <= Mode.HELD)
            counts["small"], factor = int(np.count_nonzero(small)), np.where(small, np.inf, factor)
        self.note(groups, counts, float(factor.min(initial=np.inf)))
        self.lowest.offer(factor, volume, *joints)
        # An anchor at its best angle to one plane. Wedging, roughness or closing a joint only make it cheaper.
        estimate = (target * found.driving - found.resisting) / np.hypot(target, tand(friction))
        self.heaviest.offer(np.where(falls_short(factor, target), -estimate, np.inf), volume, *joints)


@dataclass(frozen=True)
class _Task:
    tile: Tile
    case: WedgeInputs
    top: int
    least_volume: float


def _daylighting(tile: Tile, case: WedgeInputs) -> tuple[int, IntArray, IntArray]:
    """Return the number of pairs that are not parallel, and the places in the tile of those that may form a wedge."""
    face = case.slope.face
    axes = (face.normal, line_vector(0, face.dip_direction + 90), line_vector(face.dip, face.dip_direction))
    pairs, firsts, seconds = 0, [], []
    for (out, along, down, rise), row, column in tile.products((*axes, case.slope.upper.normal)):
        pairs += int(np.count_nonzero(out * out + along * along + down * down > PARALLEL**2))
        kept = np.flatnonzero(out * rise < 0)
        first = kept // out.shape[1] if out.ndim == 2 else kept
        firsts.append(first + row)
        seconds.append((kept - first * out.shape[1] if out.ndim == 2 else kept) + column)
    return pairs, np.concatenate(firsts), np.concatenate(seconds)


def _screen_tile(task: _Task) -> Screened:
    tile, case, tally = task.tile, task.case, Screened.empty(task.top)
    pairs, firsts, seconds = _daylighting(tile, case)
    tally.note(tile.groups, {"pairs": pairs, "tried": tile.size}, np.inf)
    friction = float(min(joint.least_friction() for joint in (case.joints.a, case.joints.b)))
    step = chunk_size(case)
    for start in range(0, len(firsts), step):
        first, second = firsts[start : start + step], seconds[start : start + step]
        loaded = LoadedWedge.of(case, (tile.first.take(first), tile.second.take(second)))
        tally.take(
            tile.groups,
            loaded.balance(),
            floats(loaded.block.volume),
            (tile.first_index[first], tile.second_index[second]),
            target=case.target,
            least_volume=task.least_volume,
            friction=friction,
        )
    return tally


def screen_wedges(
    normals: Vector,
    groups: Sequence[IntArray],
    cases: Mapping[Groups, WedgeInputs],
    *,
    top: int = 10,
    least_volume: float = 0.0,
    sample: int | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Screened:
    """Solve the pairs of joints. `cases` gives all but the orientations, for each pair of groups."""
    total, done = Screened.empty(top), 0
    tasks = (
        _Task(tile, cases[tile.groups], top, least_volume) for tile in tiles(normals, groups, sample, seed) if tile.size
    )
    for part in in_order(_screen_tile, tasks, executor):
        total.add(part)
        done += sum(counts["tried"] for counts in part.counts.values())
        if progress:
            progress(done, sample or pair_count(len(normals.x)))
    return total
