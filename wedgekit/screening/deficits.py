"""The volume that falls short on one face, in any of its load cases, under some support."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from wedgekit.base.pairs import Pairs, tiles
from wedgekit.geometry.arrays import TIE, FloatArray, IntArray, Mask
from wedgekit.geometry.section import SectionBlock
from wedgekit.stability.equilibrium import Mode, falls_short
from wedgekit.stability.neighbours import Variant
from wedgekit.stability.plane.forces import LoadedPlane
from wedgekit.stability.support.forces import between_bolts
from wedgekit.stability.wedge.forces import LoadedWedge, fitted, whole_wedge
from wedgekit.stability.wedge.neighbours import CUT
from wedgekit.studies.evaluation import chunk_size

from .all_pairs import daylighting, sized, wedge_variants
from .critical import Maker
from .planes import PlaneMaker, chunks_of
from .runs import FaceRuns
from .setting import in_chunks
from .shortlists import Entry
from .tally import Groups
from .trials import Trial
from .wedges import WedgeMaker

#: A wet plane is also tried with a crack at each of these shares of its length.
CRACKS = np.arange(1, 20) / 20
#: A `Deficit` keeps the load case, the way and any crack in one number, as digits of this base.
BASE = 32


class Batch(NamedTuple):
    """Joints of one pair of groups. For planes, `first` and `second` are the same."""

    groups: Groups
    first: IntArray
    second: IntArray

    def take(self, places: IntArray) -> "Batch":
        return Batch(self.groups, self.first[places], self.second[places])


@dataclass
class Deficit:
    """For each pair, its largest block that is short: the volume, how it was solved, and whether no bolt is in it.

    The last axis is the pairs'. Any before it are those of an array of patterns.
    """

    volume: FloatArray
    way: IntArray
    unbolted: Mask
    #: For a single pattern: the largest volume that fails, and the largest that would shorten its bolts.
    failing: FloatArray
    shortening: FloatArray

    @classmethod
    def none(cls, count: int, support: Mapping[str, Any]) -> "Deficit":
        pattern = support.get("pattern")
        shape = np.broadcast(np.empty(count), *([pattern.spacing, pattern.length] if pattern else [])).shape
        return cls(np.zeros(shape), np.zeros(shape, int), np.zeros(shape, bool), np.zeros(count), np.zeros(count))

    def take(
        self,
        way: int,
        places: IntArray | slice,
        loaded: LoadedWedge | LoadedPlane,
        volume: FloatArray,
        area: FloatArray,
    ) -> None:
        """Solve some blocks, whose face has this area, and keep those that are short and the largest so far."""
        trial, pattern, at = Trial.of(way, places, loaded, volume, volume), loaded.inputs.pattern, (..., places)
        larger = trial.short & (volume > self.volume[at])
        self.volume[at] = np.where(larger, volume, self.volume[at])
        if self.volume.ndim > 1:
            return
        self.way[at] = np.where(larger, way, self.way[at])
        self.failing[at] = np.maximum(self.failing[at], volume * falls_short(trial.found.factor_of_safety))
        if pattern is not None:
            self.unbolted[at] = np.where(
                larger, between_bolts(pattern.spacing, area, loaded.inputs.section), self.unbolted[at]
            )
            shortens = (loaded.pulls["pattern"].force.dot(trial.found.motion) > 0) & (trial.found.mode < Mode.HELD)
            self.shortening[at] = np.maximum(self.shortening[at], volume * (shortens & pattern.passive))


class Family(Protocol):
    """The wedges of a face, or its planes."""

    @property
    def face(self) -> FaceRuns: ...
    def batches(self, most_pairs: int | None = None) -> Iterator[Batch]:
        """Yield the joints that may form a block: all of them, or a sample if there are more pairs than this."""

    def deficit(self, batch: Batch, support: Mapping[str, Any]) -> Deficit:
        """Solve a batch in every way, under every load case."""

    def maker(self, run: int, entry: Entry, crack: int) -> Maker:
        """Return what builds one block of a `Deficit`, with the face's support."""


@dataclass(frozen=True)
class WedgeFamily:
    face: FaceRuns

    def _makers(self, support: Mapping[str, Any]) -> list[WedgeMaker]:
        return [WedgeMaker(replace(one, support=support).by_strength()) for one in self.face.settings.values()]

    def maker(self, run: int, entry: Entry, crack: int) -> Maker:
        return self._makers(self.face.support)[run]

    def is_sampled(self, most_pairs: int | None) -> bool:
        """Say whether `batches` would take a sample."""
        setting = self.face.first
        return most_pairs is not None and setting.meeting is None and len(setting.survey) ** 2 > 2 * most_pairs

    def batches(self, most_pairs: int | None = None) -> Iterator[Batch]:
        makers = self._makers({})
        setting = makers[0].setting
        sample: int | Pairs | None = most_pairs if self.is_sampled(most_pairs) else setting.pairs
        groups = [group.members for group in setting.groups]
        for tile in tiles(setting.survey.normals, groups, sample, setting.limits.seed):
            if tile.size:
                _, first, second = daylighting(tile, makers[0].case_of(tile.groups))
                batch = Batch(tile.groups, tile.first_index[first], tile.second_index[second])
                size = min(chunk_size(maker.case_of(tile.groups)) for maker in makers) // 2
                yield from map(batch.take, in_chunks(np.arange(len(first)), size))

    def deficit(self, batch: Batch, support: Mapping[str, Any]) -> Deficit:
        makers, found = self._makers(support), Deficit.none(len(batch.first), support)
        case, normals, sizes = (
            makers[0].case_of(batch.groups),
            makers[0].setting.survey.normals,
            makers[0].sizes(*batch[1:]),
        )
        whole = whole_wedge(case, (normals.take(batch.first), normals.take(batch.second)))
        shrunk = fitted(whole, sized(case, sizes))
        blocks: list[tuple[IntArray | slice, LoadedWedge]] = [(slice(None), LoadedWedge(case, shrunk))]
        if (places := np.flatnonzero(shrunk.scale < 1 - TIE)).size:
            blocks.append((places, LoadedWedge(case, fitted(whole.take(places), CUT.of(sized(case, sizes, places))))))
        for run, maker in enumerate(makers):
            case = maker.case_of(batch.groups)
            for way, variant in enumerate(wedge_variants(case)):
                for at, loaded in blocks[1:] if CUT.name in variant.words else blocks[:1]:
                    found.take(
                        (run * BASE + way) * BASE,
                        at,
                        loaded.under(variant.of(case)),
                        loaded.block.volume,
                        loaded.block.area_face,
                    )
        return found


@dataclass(frozen=True)
class PlaneFamily:
    face: FaceRuns

    def _makers(self, support: Mapping[str, Any]) -> list[PlaneMaker]:
        return [PlaneMaker(replace(one, support=support).by_strength()) for one in self.face.settings.values()]

    def maker(self, run: int, entry: Entry, crack: int) -> Maker:
        loaded, maker = self._bare[run].loaded([entry]), self._makers(self.face.support)[run]
        if len(blocks := _blocks(loaded)) == 1:
            return maker
        return replace(maker, crack=(blocks[crack].top - loaded.section.crest).x.item())

    @cached_property
    def _bare(self) -> list[PlaneMaker]:
        return self._makers({})

    def batches(self, most_pairs: int | None = None) -> Iterator[Batch]:
        setting = self._bare[0].setting
        for index, joints in chunks_of(setting, self.face.rules.daylights(setting.survey)):
            yield Batch((index, index), joints, joints)

    def deficit(self, batch: Batch, support: Mapping[str, Any]) -> Deficit:
        """The critical crack gives the lowest FS, but not the largest block that is short. So others are tried too."""
        found = Deficit.none(len(batch.first), support)
        for run, (bare, maker) in enumerate(zip(self._bare, self._makers(support), strict=True)):
            for way, places, _ in maker.ways_for(batch.first, asides=False):
                loaded, case = (
                    LoadedPlane.of(bare.cases(batch.first[places], way)),
                    maker.cases(batch.first[places], way),
                )
                if len(blocks := _blocks(loaded)) > 1:
                    case = Variant(changes={"crack.critical": False}).of(case)
                for crack, block in enumerate(blocks):
                    held, volume = LoadedPlane(case, loaded.section, block), block.area * ~block.impossible
                    found.take((run * BASE + way) * BASE + crack, places, held, volume, block.corners[3].norm())
        return found


def _blocks(loaded: LoadedPlane) -> list[SectionBlock]:
    """Return the block, and if its crack was searched for, those with each of the `CRACKS`."""
    searched = loaded.inputs.crack is not None and loaded.inputs.crack.critical
    return [loaded.block, *(loaded.section.block(loaded.section.full_length * share) for share in CRACKS if searched)]
