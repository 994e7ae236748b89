"""The counts of a run's wedges or planes, and its lists: the lowest FS, the most support, and the sets' means."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from wedgekit.base.pairs import sampling_error
from wedgekit.base.records import finite
from wedgekit.geometry.wedge import why_no_wedge
from wedgekit.screening.candidates import Population, pair_sample
from wedgekit.screening.findings import Band, Blocks, CriticalBlock, MeanBlock, SetPair, Wedges
from wedgekit.screening.solutions.screen import Screened
from wedgekit.screening.solutions.shortlists import Entry, varied
from wedgekit.screening.solutions.tally import BANDS, is_sliver
from wedgekit.screening.solutions.trials import Weakest, single
from wedgekit.stability.equilibrium import Mode

from .blocks import BlockMaker
from .scatter import Chance

#: The most pairs of sets, or sets, whose mean block is given in full. The checks take them all.
MOST_MEANS = 15


def _once_each(entries: Iterable[Entry]) -> list[Entry]:
    """Keep the first entry of each pair of joints."""
    kept: dict[tuple[int, int], Entry] = {}
    for entry in entries:
        kept.setdefault(entry[:2], entry)
    return list(kept.values())


def _most_support(maker: BlockMaker, found: Screened) -> list[Entry]:
    """Work down from the highest bound on the anchor, until no block that is left can need more than those found."""
    top, heaviest = maker.solver.setting.site.limits.top, found.lists.heaviest
    bounds, ranked = dict(zip(heaviest.blocks(), (-heaviest.entries[0]).tolist(), strict=True)), list[Entry]()
    for same, search in maker.searches(bounds):
        bounds |= {entry: min(bounds[entry], force) for entry, force in zip(same, search.nearest()[0], strict=True)}
    waiting = sorted(bounds, key=lambda entry: -bounds[entry])
    while waiting:
        maker.find_anchors(_once_each(waiting)[: top + 2])
        ranked = _once_each(sorted(filter(maker.anchors.__contains__, bounds), key=lambda one: -maker.anchors[one][0]))
        needs = {entry[:2]: maker.anchors[entry][0] for entry in ranked}
        bar = needs[ranked[top - 1][:2]] if len(ranked) >= top else 0.0
        waiting = [one for one in waiting if one not in maker.anchors and bounds[one] > max(bar, needs.get(one[:2], 0))]
    return ranked[:top]


def _mean_entries(found: Screened) -> dict[Population, list[Entry]]:
    """Give each mean block in its weakest way, and in any that takes clearly more support. The heaviest come first."""
    sets, ranked = found.solver.setting.joints.sets, []
    for batch, trials in found.means:
        weakest = Weakest.of(trials := [trial for trial in trials if trial.listed], len(batch.first))
        lacks = np.full((1 + max((trial.way for trial in trials), default=0), len(batch.first)), -np.inf)
        for trial in trials:
            formed = np.isfinite(trial.score)
            lacks[trial.way, trial.places] = np.where(formed, trial.lack(), lacks[trial.way, trial.places])
        for at in np.flatnonzero(weakest.mode <= Mode.HELD):
            pair, ways, lack = (int(batch.first[at]), int(batch.second[at])), [int(weakest.way[at])], lacks[:, at]
            ways += [int(lack.argmax())] if lack.max() > 1.05 * max(lack[ways[0]], 0) else []
            ranked.append((-lack.max(), (int(sets[pair[0]]), int(sets[pair[1]])), [Entry(*pair, way) for way in ways]))
    return {population: entries for _, population, entries in sorted(ranked)[:MOST_MEANS]}


def _mean_rows(
    maker: BlockMaker, formed: dict[Population, list[Entry]], chances: dict[Population, Chance]
) -> list[MeanBlock]:
    """Return the mean blocks, and after them the sets that form none."""
    setting, section, rows = maker.solver.setting, maker.solver.section, []
    joints, face, upper = setting.joints, setting.slope.face, setting.slope.upper
    every = [(i, j) for i in range(joints.no_set) for j in ([i] if section else range(i + 1, joints.no_set))]
    absent = sorted((one for one in every if one not in formed), key=lambda one: -(chances.get(one, (0,))[0] or 0))
    for population in [*formed, *absent][:MOST_MEANS]:
        sets, chance = [str(joints.names[i]) for i in dict.fromkeys(population)], chances.get(population, (None, False))
        rows += [MeanBlock(sets, maker.block(entry, "M"), None, *chance) for entry in formed.get(population, ())]
        if population not in formed:
            a, b = (joints.plane(joints.measured + index) for index in population)
            reason = "It does not daylight near the face's direction." if section else why_no_wedge(a, b, face, upper)
            rows.append(MeanBlock(sets, None, reason, *chance))
    return rows


def _varied(entries: Sequence[Entry], most: int) -> list[Entry]:
    return [entries[place] for place in varied((entry[:2] for entry in entries), most)]


def blocks_of(
    maker: BlockMaker, found: Screened, chances: dict[Population, Chance], others: Sequence[Entry]
) -> tuple[Blocks, dict[Entry, CriticalBlock]]:
    """Return the counts and the lists, and each block in them. The anchors of some `others` are found with theirs."""
    solver, lists, top = maker.solver, found.lists, maker.solver.setting.site.limits.top
    ranked, lowest, means = _most_support(maker, found), lists.lowest.blocks(), _mean_entries(found)
    # The varied list goes by an estimate, so the block that really needs most is put at its head.
    head = [entry for entry in ranked[:1] if not _is_sliver(maker, entry)]
    heavy, weak = _varied([*head, *lists.varied_heaviest.blocks()], top), _varied(lists.varied_lowest.blocks(), top)
    letters = dict.fromkeys([*ranked, *lowest], "P" if solver.section else "W")
    letters |= {entry: "V" for entry in (*heavy, *weak) if entry not in letters}
    maker.prepare([*letters, *(entry for entries in means.values() for entry in entries), *others])
    mean_rows = _mean_rows(maker, means, chances)
    blocks = {entry: maker.block(entry, letter) for entry, letter in letters.items()}
    total, (plain, weighted) = sum(lists.counts.values(), Counter[str]()), lists.weighted
    summary = Blocks(
        **{name: total[name] for name in ("formed", "failing", "below_target", "small")},
        failing_share=float(plain[1] / (plain[0] or 1)),
        modes={mode.label: total[mode.label] for mode in Mode if total[mode.label]},
        lowest=[blocks[entry] for entry in lowest],
        most_support=[blocks[entry] for entry in ranked],
        varied_lowest=[blocks[entry] for entry in weak],
        varied_most_support=sorted((blocks[one] for one in heavy), key=lambda one: -(one.support_force or math.inf)),
        means=mean_rows,
        by_volume=[Band(least, int(count), volume) for least, count, volume in zip(BANDS, *lists.bands, strict=True)],
        weighted_failing_share=None if maker.survey.terzaghi is None else float(weighted[1] / (weighted[0] or 1)),
    )
    entries = [entry for entries in means.values() for entry in entries]
    return summary, blocks | dict(zip(entries, (row.block for row in mean_rows if row.block), strict=False))


def _is_sliver(maker: BlockMaker, entry: Entry) -> bool:
    trial = next(trial for trial in maker.solver.trials(single(entry)) if trial.way == entry.way)
    return bool(is_sliver(maker.solver.setting, trial.volume, trial.seat, maker.solver.section).any())


def wedges_of(blocks: Blocks, found: Screened, chances: dict[Population, Chance]) -> Wedges:
    """Add the counts for each two sets."""
    setting, lists = found.solver.setting, found.lists
    names, sampled = setting.joints.names, isinstance(pair_sample(setting), int)
    pairs = [
        SetPair(
            sets=(names[i], names[j]),
            same_set=i == j and names[i] is not None,
            **{name: counts[name] for name in ("pairs", "formed", "failing", "below_target")},
            lowest_factor_of_safety=finite(lists.least_factor[i, j]),
            probability_of_failure=chances.get((i, j), (None, False))[0],
            is_upper_bound=chances.get((i, j), (None, False))[1],
        )
        for (i, j), counts in lists.counts.items()
    ]
    return Wedges(
        **vars(blocks),
        pairs=sum(pair.pairs for pair in pairs),
        sampled=sampled,
        sampling_error=sampling_error(blocks.failing_share, max(blocks.formed, 3)) if sampled else None,
        by_sets=sorted(pairs, key=lambda pair: (pair.same_set, None in pair.sets, -pair.failing)),
    )
