"""Solves every pair of joints as a wedge, tile by tile, and keeps only counts and short lists."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import reduce
from itertools import pairwise

import numpy as np

from wedgekit.base.pairs import CHUNK, Pairs, Tile, tiles, work_size
from wedgekit.base.workers import Progress, in_order
from wedgekit.cases.keys import with_arrays
from wedgekit.geometry.arrays import PARALLEL, TIE, UP, FloatArray, IntArray, Mask, Vector, tand
from wedgekit.geometry.outlines import wedge_outlines
from wedgekit.geometry.wedge import Wedge
from wedgekit.stability.equilibrium import Equilibrium, Mode
from wedgekit.stability.neighbours import NO_BOLTS, Variant, no_earthquake, opposite_kv, variants
from wedgekit.stability.support.forces import between_rows
from wedgekit.stability.wedge.forces import LoadedWedge, fitted, whole_wedge
from wedgekit.stability.wedge.inputs import WedgeCase
from wedgekit.stability.wedge.neighbours import CUT, WHOLE
from wedgekit.studies.evaluation import chunk_size

from .tally import Groups, Listing, Screened
from .trials import Trial

_FIRST_CHUNK = 8192
#: Each thread holds about 100 MB.
_MOST_THREADS = 3


def line_and_face(case: WedgeCase) -> list[Variant]:
    """The two usual directions of kh. They stand in for the worst one where that search would be too slow."""
    usual = {"intersection": "kh along the line", "face": "kh out of the face"}
    given = case.loads.kh_direction
    if not case.loads.kh or given == "worst":
        return []
    return [Variant((words,), {"loads.kh_direction": name}) for name, words in usual.items() if name != given]


def wedge_variants(case: WedgeCase) -> list[Variant]:
    """Return the ways in which each pair is solved: shrunk under each earthquake, and then cut under each."""
    return variants(case, [no_earthquake, opposite_kv, line_and_face, lambda _: [CUT]])


def sized(case: WedgeCase, sizes: Sequence[FloatArray] | None, places: IntArray | slice = slice(None)) -> WedgeCase:
    """Give joints a and b their own sizes, where those are less than their sets' persistence."""
    if sizes is None:
        return case
    joints = zip("ab", (case.joints.a, case.joints.b), sizes, strict=True)
    limits = {name: np.minimum(size[places], joint.persistence or np.inf) for name, joint, size in joints}
    return with_arrays(case, {f"joints.{name}.persistence": limit for name, limit in limits.items()})


def _may_fall_under(case: WedgeCase, found: Equilibrium, factor: float) -> Mask | bool:
    """Say where a wedge of another size, between the same joints, could have a factor of safety under `factor`.

    With weight, surcharge and earthquake alone, size changes neither the mode nor what friction gives.
    """
    loads, water = case.loads, case.water
    wet, held = water.model != "dry" or water.pond_depth, case.anchors or case.has_support
    if wet or held or case.factors or loads.forces or loads.kh_direction == "worst":
        return True
    on_a, on_b = (tand(joint.least_friction()) for joint in (case.joints.a, case.joints.b))
    friction = found.normals[0] * on_a + found.normals[1] * on_b
    return np.asarray((friction <= factor * (1 + 1e-6) * found.driving) | (found.mode == Mode.HELD))


def wedge_trials(
    case: WedgeCase, a: Vector, b: Vector, of_interest: float = np.inf, sizes: Sequence[FloatArray] | None = None
) -> list[Trial]:
    """Solve pairs of joints in each of the `wedge_variants`.

    Only those that are too large are cut, and of them only those whose FS could then be under `of_interest`.
    """
    ways, whole = wedge_variants(case), whole_wedge(case, (a, b))
    half, shrunk = len(ways) // 2, fitted(whole, sized(case, sizes))

    def solved(loaded: LoadedWedge, places: IntArray | slice, first: int) -> list[Trial]:
        volume, seat = loaded.block.volume, loaded.block.area_a + loaded.block.area_b
        return [
            Trial.of(i, places, loaded.under(ways[i].of(loaded.inputs)), volume, seat)
            for i in range(first, first + half)
        ]

    def unbolted(block: Wedge, places: IntArray, first: int) -> list[Trial]:
        """Solve again, with no pattern, those whose face fits between its rows."""
        if case.pattern is None:
            return []
        narrow = block.formed & between_rows(case.pattern.spacing, wedge_outlines(block)["face"], case.slope.face)
        if not (places := places[narrow]).size:
            return []
        again = fitted(whole.take(places), ways[first].of(sized(case, sizes, places)))
        bare = solved(LoadedWedge(NO_BOLTS.of(case), again), places, first)
        return [replace(trial, aside=NO_BOLTS.name) for trial in bare]

    trials = solved(LoadedWedge(case, shrunk), slice(None), 0)
    trials[0] = replace(trials[0], unsolved=int(np.count_nonzero(shrunk.endless & ~shrunk.formed)))
    wanted = shrunk.scale < 1 - TIE
    if np.isfinite(of_interest):
        wanted = wanted & reduce(np.logical_or, [_may_fall_under(case, trial.found, of_interest) for trial in trials])
    if (places := np.flatnonzero(wanted)).size:
        cut = fitted(whole.take(places), CUT.of(sized(case, sizes, places)))
        trials += [replace(trial, wins_ties=True) for trial in solved(LoadedWedge(case, cut), places, half)]
        trials += unbolted(cut, places, half)
        wet = fitted(whole.take(places), WHOLE.of(sized(case, sizes, places)))
        trials += [replace(trial, aside=WHOLE.name) for trial in solved(LoadedWedge(case, wet), places, half)]
    return trials + unbolted(shrunk, np.arange(len(shrunk.formed)), 0)


@dataclass(frozen=True)
class _Task:
    tiles: list[tuple[Tile, WedgeCase]]
    listing: Listing
    sizes: FloatArray | None


def daylighting(tile: Tile, case: WedgeCase) -> tuple[int, IntArray, IntArray]:
    """Return the number of pairs that are not parallel, and the places in the tile of those that may form a wedge."""
    slope = case.slope
    # A line forms a wedge if it leaves the face as it falls away from the top. Under a tilted top, falling is enough.
    axes = [slope.face.normal, slope.upper.normal, UP] if slope.upper.dip else [slope.face.normal, UP]
    pairs, firsts, seconds = 0, [], []
    for (out, *rises), row, column in tile.products(axes):
        first, second = _places(reduce(np.logical_or, [out * rise < 0 for rise in rises]))
        firsts.append(first + row)
        seconds.append(second + column)
        # Only a line that lies in the face can belong to parallel joints.
        first, second = _places(np.abs(out) <= PARALLEL)
        pairs += out.size - len(first)
        if tile.shape == "triangle":
            first, second = first[second > first], second[second > first]
        lines = tile.first.take(first + row).cross(tile.second.take(second + column))
        pairs += int(np.count_nonzero(lines.dot(lines) > PARALLEL**2))
    return pairs, np.concatenate(firsts), np.concatenate(seconds)


def _places(mask: Mask) -> tuple[IntArray, IntArray]:
    """Return the rows and columns of a chunk's true values. In a list of pairs they are the same."""
    flat = np.flatnonzero(mask)
    if mask.ndim == 1:
        return flat, flat
    rows = flat // mask.shape[1]
    return rows, flat - rows * mask.shape[1]


def _screen(task: _Task) -> Screened:
    tally = Screened.empty(task.listing.top)
    for tile, case in task.tiles:
        _screen_tile(tile, case, task, tally)
    return tally


def _bundles(work: Iterable[Tile]) -> Iterator[list[Tile]]:
    """Put small tiles together. A task for each pair of many small sets would cost more than its pairs."""
    bundle, size = [], 0
    for tile in work:
        if tile.size:
            bundle.append(tile)
            size += tile.size
        if size >= CHUNK:
            yield bundle
            bundle, size = [], 0
    if bundle:
        yield bundle


def _screen_tile(tile: Tile, case: WedgeCase, task: _Task, tally: Screened) -> None:
    pairs, firsts, seconds = daylighting(tile, case)
    tally.note(tile.groups, {"pairs": pairs, "tried": tile.size}, np.inf)
    friction = float(min(joint.least_friction() for joint in (case.joints.a, case.joints.b)))
    step = 3 * chunk_size(case)  # the few that are cut still make arrays long enough for threads to gain
    # A short first chunk fills the lists. Their bars then spare the long chunks much of their work.
    head = _FIRST_CHUNK if len(firsts) > step > _FIRST_CHUNK and np.isinf(tally.lowest.bar) else 0
    chunks = math.ceil((len(firsts) - head) / step)
    ends = np.linspace(head, len(firsts), chunks + 1).astype(int).tolist()
    for start, end in pairwise([0, *ends] if head else ends):
        first, second = firsts[start:end], seconds[start:end]
        joints = Pairs(tile.first_index[first], tile.second_index[second])
        # A block above both the target and the lists of the lowest changes no count, unless its volume matters.
        bars = (case.target, 1, tally.lowest.bar, tally.varied_lowest.bar)
        of_interest = np.inf if task.listing.least_volume else max(bars)
        sizes = None if task.sizes is None else [task.sizes[side] for side in joints]
        trials = wedge_trials(case, tile.first.take(first), tile.second.take(second), of_interest, sizes)
        tally.take(tile.groups, trials, joints, task.listing, friction)


def screen_wedges(
    normals: Vector,
    groups: Sequence[IntArray],
    case_of: Callable[[Groups], WedgeCase],
    listing: Listing,
    *,
    sizes: FloatArray | None = None,
    sample: int | Pairs | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Screened:
    """Solve the pairs of joints, or a `sample` of them. `case_of` gives all but the orientations, by pair of groups."""
    total, done = Screened.empty(listing.top), 0
    work = tiles(normals, groups, sample, seed)
    tasks = (_Task([(tile, case_of(tile.groups)) for tile in bundle], listing, sizes) for bundle in _bundles(work))
    for part in in_order(_screen, tasks, executor, _MOST_THREADS):
        total.add(part)
        done += sum(counts["tried"] for counts in part.counts.values())
        if progress:
            progress(done, work_size(len(normals.x), sample))
    return total
