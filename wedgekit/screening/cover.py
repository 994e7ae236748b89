"""How much of a face's deficient volume its support holds, and which blocks it leaves, and why."""

from collections import Counter
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from wedgekit.base.workers import Progress, in_order

from .critical import Ids, blocks_of
from .deficits import BASE, Batch, Family, PlaneFamily, WedgeFamily
from .findings import Cover, Share, Uncovered
from .runs import FaceRuns
from .shortlists import Entry, VariedList

REASONS = ("between-bolts", "too-short", "too-weak")
_LISTED = 5


@dataclass
class Sums:
    """The blocks that are short without support, and those that are with it, by reason."""

    deficient: int = 0
    volume: float = 0.0
    left: Counter[str] = field(default_factory=Counter)
    left_volume: dict[str, float] = field(default_factory=lambda: dict.fromkeys(REASONS, 0.0))
    #: Of those left, how many fail, and the largest volume that does.
    failing: int = 0
    largest_failing: float = 0.0
    #: The deficient volume whose motion would shorten passive bolts.
    shortening: float = 0.0
    #: The volume that would be left short without the face's shotcrete.
    unsprayed: float = 0.0
    #: The way of each entry holds its reason too.
    largest: VariedList = field(default_factory=lambda: VariedList(_LISTED))

    @property
    def covered(self) -> float:
        left = sum(self.left_volume.values())
        return max(1 - left / self.volume, 0.0) if self.volume else float(not left)

    def add(self, other: "Sums") -> None:
        self.deficient, self.volume = self.deficient + other.deficient, self.volume + other.volume
        self.failing, self.shortening = self.failing + other.failing, self.shortening + other.shortening
        self.unsprayed += other.unsprayed
        self.largest_failing = max(self.largest_failing, other.largest_failing)
        self.left += other.left
        self.left_volume = {reason: self.left_volume[reason] + other.left_volume[reason] for reason in REASONS}
        self.largest.merge(other.largest.entries)


class Measured(NamedTuple):
    wedges: Sums
    planes: Sums

    @property
    def covered(self) -> float:
        return min(self.wedges.covered, self.planes.covered)


def _sums(family: Family, batch: Batch) -> Sums:
    support = family.face.support
    bare, held = family.deficit(batch, {}).volume, family.deficit(batch, support)
    sums = Sums(int(np.count_nonzero(bare)), float(bare.sum()))
    sums.failing, sums.largest_failing = int(np.count_nonzero(held.failing)), float(held.failing.max())
    sums.shortening = float(np.minimum(held.shortening, bare).sum())
    others = {name: one for name, one in support.items() if name != "shotcrete"}
    sums.unsprayed = float((family.deficit(batch, others) if "shotcrete" in support else held).volume.sum())
    if not (left := np.flatnonzero(held.volume)).size:
        return sums
    batch, volume, reason = batch.take(left), held.volume[left], np.where(held.unbolted[left], 0, 2)
    if (pattern := support.get("pattern")) is not None:
        endless = pattern.model_copy(update={"length": 1000 * pattern.length})
        reason[family.deficit(batch, {**support, "pattern": endless}).volume < volume] = 1
    for index, name in enumerate(REASONS):
        sums.left[name], sums.left_volume[name] = int(np.sum(reason == index)), float(volume[reason == index].sum())
    sums.largest.offer(-volume, volume, batch.first, batch.second, held.way[left] * len(REASONS) + reason)
    return sums


def measure(face: FaceRuns, executor: Executor | None, progress: Progress | None) -> Measured:
    """Solve every block of a face without its support, and with it."""
    found = Measured(Sums(), Sums())
    families: list[Family] = [WedgeFamily(face), PlaneFamily(face)]
    for total, family in zip(found, families, strict=True):
        for done, part in enumerate(in_order(partial(_sums, family), family.batches(), executor), start=1):
            total.add(part)
            if progress:
                progress(done, done + 1)
    return found


def _share(family: Family, sums: Sums, ids: Ids) -> Share:
    names, uncovered = list(family.face.settings), []
    for first, second, code in sums.largest.blocks():
        run, way, crack, reason = map(int, np.unravel_index(code, (len(names), BASE, BASE, len(REASONS))))
        entry = Entry(first, second, way)
        (block,) = blocks_of(family.maker(run, entry, crack), {entry: ids.next("U")}).values()
        uncovered.append(Uncovered(block, names[run], REASONS[reason]))
    left = {reason: sums.left[reason] for reason in REASONS}
    return Share(
        sums.deficient,
        sums.volume,
        sums.covered,
        left,
        sums.left_volume,
        uncovered,
        sums.failing,
        sums.largest_failing,
        sums.shortening / (sums.volume or 1),
        max(1 - sums.unsprayed / (sums.volume or 1), 0.0),
    )


def cover_of(face: FaceRuns, measured: Measured, ids: Ids) -> Cover:
    """Return the cover of a face, with the largest blocks that are left."""
    wedges, planes = _share(WedgeFamily(face), measured.wedges, ids), _share(PlaneFamily(face), measured.planes, ids)
    return Cover(face.name, measured.covered, wedges, planes)
