"""The blocks that are given in full, each with its name, its case and its minimum support force."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from wedgekit.base.records import finite
from wedgekit.cases.kinds import load
from wedgekit.geometry.arrays import Vector
from wedgekit.screening.candidates import Batch
from wedgekit.screening.findings import CriticalBlock
from wedgekit.screening.solutions.shortlists import Entry
from wedgekit.screening.solutions.trials import Solver
from wedgekit.stability.equilibrium import Mode
from wedgekit.stability.factored import design_check
from wedgekit.stability.support.inputs import SUPPORTS
from wedgekit.stability.wedge.forces import LoadedWedge
from wedgekit.studies.anchors.search import AnchorSearch, into_face
from wedgekit.studies.anchors.support import aim, as_drillable
from wedgekit.survey.model import Survey


@dataclass(frozen=True)
class Names:
    """Hands out the labels B1, B2 and so on, and the released ids, which have a letter for each list."""

    _labels: dict[object, str] = field(default_factory=dict)
    _used: Counter[str] = field(default_factory=Counter)

    def continued(self) -> "Names":
        return Names(dict(self._labels))

    def label(self, block: object) -> str:
        return self._labels.setdefault(block, f"B{len(self._labels) + 1}")

    def next(self, letter: str) -> str:
        self._used[letter] += 1
        return f"{letter}{self._used[letter]}"


@dataclass(frozen=True)
class BlockMaker:
    """Gives the blocks of one solver in full. Their anchors are sought together, and each only once."""

    solver: Solver
    survey: Survey
    names: Names
    anchors: dict[Entry, tuple[float, Vector]] = field(default_factory=dict)
    _drillable: dict[Entry, tuple[float, Vector]] = field(default_factory=dict)

    def searches(self, entries: Iterable[Entry]) -> Iterator[tuple[list[Entry], AnchorSearch]]:
        """Yield the blocks that share a case, with a search for all of them."""
        setting, alike = self.solver.setting, dict[Hashable, list[Entry]]()
        alone = setting.load_case.loads.kh_direction == "worst"  # that search already multiplies the arrays
        for entry in entries:
            key = setting.joints.strength(entry.first), setting.joints.strength(entry.second), entry.way
            alike.setdefault(entry if alone else key, []).append(entry)
        for same in alike.values():
            first, second, ways = np.array(same).T
            yield same, AnchorSearch.of(self.solver.loaded(Batch(first, second), ways[0]), setting.target)

    def find_anchors(self, entries: Iterable[Entry]) -> None:
        """Find the least sound anchor of each block: 0 for one that needs none."""
        rest = []
        for same, search in self.searches(dict.fromkeys(entry for entry in entries if entry not in self.anchors)):
            block = search.loaded.block if isinstance(search.loaded, LoadedWedge) else None
            force, direction, exact = search.nearest([-(block.inward_a + block.inward_b).unit()] if block else [])
            force, sound = search.made_sound(np.where(exact, force, 0), direction)
            for index, entry in enumerate(same):
                if exact[index] and sound[index]:
                    self.anchors[entry] = float(force[index]), direction.take(index)
                else:
                    rest.append(entry)
        for same, search in self.searches(rest):
            forces, directions = search.least(levels=7)
            for index, entry in enumerate(same):
                alone = AnchorSearch.of(load(self.solver.case(entry)), self.solver.setting.target)
                self.anchors[entry] = alone.sound(float(forces[index]), directions.take(index), may_turn=True)

    def prepare(self, entries: Sequence[Entry]) -> None:
        """Find both anchors of all the blocks that will be asked for."""
        self.find_anchors(entries)
        for same, search in self.searches(
            dict.fromkeys(entry for entry in entries if self.anchors[entry][0] and entry not in self._drillable)
        ):
            forces, directions = search.drillable(into_face(search.loaded.inputs))
            self._drillable.update({entry: (float(forces[i]), directions.take(i)) for i, entry in enumerate(same)})

    def block(self, entry: Entry, letter: str | None = None) -> CriticalBlock:
        """Return one block. Its id starts with the letter of its list, or with none is its label."""
        solver, joints, pair = self.solver, self.solver.setting.joints, list(dict.fromkeys(entry[:2]))
        label, planes = self.names.label((solver, entry)), [joints.plane(index) for index in pair]
        case = solver.case(entry).model_copy(update={"title": f"{label}: {' with '.join(map(str, planes))}"})
        loaded, (force, direction) = load(case), self.anchors[entry]
        found, keys, design = loaded.balance(), aim(case, direction) if force else {}, design_check(loaded)
        bare = load(case.model_copy(update=dict.fromkeys(SUPPORTS))) if case.has_support else None
        return CriticalBlock(
            id=self.names.next(letter) if letter else label,
            label=label,
            a=planes[0],
            b=planes[1] if len(planes) > 1 else None,
            rows=[int(self.survey.rows[index]) for index in pair if index < joints.measured],
            sets=[joints.names[joints.sets[index]] for index in pair],
            mode=Mode(int(found.mode)).label,
            factor_of_safety=float(found.factor_of_safety),
            volume=float(loaded.weight) / solver.setting.rock.unit_weight,
            weight=float(loaded.weight),
            support_force=finite(force),
            support_plunge=keys.get("plunge"),
            support_trend=keys.get("trend"),
            case=case,
            taken_as=solver.taken_as(entry),
            drillable=as_drillable(case, *self._drillable[entry]) if force else None,
            design_ratio=design.ratio if design else None,
            joints=tuple(pair),
            unsupported=finite(bare.balance().factor_of_safety) if bare else None,
        )
