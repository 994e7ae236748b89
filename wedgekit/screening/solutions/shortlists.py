"""Short lists of the worst blocks, which take any number of offers in flat memory."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from wedgekit.geometry.arrays import FloatArray, IntArray

#: No joint stands in a list for people more often than this.
MOST_REPEATS = 2


class Entry(NamedTuple):
    """A listed block: its joints' places in the survey, the same one twice for a plane, and the way it was solved."""

    first: int
    second: int
    way: int


@dataclass
class Shortlist:
    """The `size` blocks with the lowest scores, larger volumes first among ties.

    Each column of `entries` holds a score, minus the volume, and an `Entry`.
    """

    size: int
    entries: FloatArray = field(default_factory=lambda: np.empty((5, 0)))

    @property
    def bar(self) -> float:
        """The score above which no block can get in."""
        return float(self.entries[0, -1]) + 1e-9 if self.entries.shape[1] == self.size else np.inf

    def offer(self, score: FloatArray, volume: FloatArray, first: IntArray, second: IntArray, way: IntArray) -> None:
        """Take in the best of some blocks. An infinite score never gets in."""
        near = np.flatnonzero(score < self.bar)
        if len(near) > self.size:
            near = near[score[near] <= np.partition(score[near], self.size - 1)[self.size - 1] + 1e-9]
        if len(near):
            self.merge(np.array([np.round(score[near], 9), -volume[near], first[near], second[near], way[near]]))

    def merge(self, entries: FloatArray) -> None:
        """Take in another list's entries. A pair that was sampled twice stands once."""
        joined = np.hstack([self.entries, entries])
        joined = joined[:, np.lexsort(joined[::-1])]
        keys = np.minimum(joined[2], joined[3]) * 2**26 + np.maximum(joined[2], joined[3]) + 1j * joined[4]
        self.entries = joined[:, np.sort(np.unique(keys, return_index=True)[1])[: self.size]]

    def blocks(self) -> list[Entry]:
        """Return the blocks, best first."""
        return [Entry(*map(int, column)) for column in self.entries[2:].T]


def varied(entries: Iterable[tuple[int, int]], most: int, repeats: int = MOST_REPEATS) -> list[int]:
    """Return the places of the first pairs of joints that differ, passing over any joint that has been used enough."""
    kept, used = dict[frozenset[int], int](), Counter[int]()
    for place, (first, second) in enumerate(entries):
        if used[first] < repeats and used[second] < repeats and (pair := frozenset((first, second))) not in kept:
            kept[pair] = place
            used.update(pair)
            if len(kept) == most:
                break
    return list(kept.values())


class VariedList(Shortlist):
    """A short list in which one stray joint cannot take every place."""

    def offer(self, score: FloatArray, volume: FloatArray, first: IntArray, second: IntArray, way: IntArray) -> None:
        near, joints = np.flatnonzero(score < self.bar), max(first.max(initial=0), second.max(initial=0)) + 1
        while len(near):
            best = near[np.argpartition(score[near], min(8 * self.size, len(near) - 1))[: 8 * self.size + 1]]
            self.merge(np.array([np.round(score[best], 9), -volume[best], first[best], second[best], way[best]]))
            left = score[near]
            near = near[(left > score[best].max()) & (left < self.bar)]
            spent = np.bincount(self.entries[2:4].astype(int).ravel(), minlength=joints) >= MOST_REPEATS
            near = near[~(spent[first[near]] | spent[second[near]])]

    def merge(self, entries: FloatArray) -> None:
        joined = np.hstack([self.entries, entries])
        joined = joined[:, np.lexsort(joined[::-1])]
        self.entries = joined[:, varied(zip(*joined[2:4].astype(int).tolist(), strict=True), self.size)]
