"""The wedges and plane blocks of one face under one load case: their cases, counts and critical lists."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from wedgekit.cases.keys import with_arrays, with_values
from wedgekit.cases.schema import PlaneCase, WedgeCase
from wedgekit.cases.site import Limits, LoadCase
from wedgekit.geometry.arrays import FloatArray, IntArray, Vector, atan2d, floats, tand
from wedgekit.geometry.orientation import Planes, apparent_dip, line_vector
from wedgekit.kinematics.rules import Rules
from wedgekit.pairs import CHUNK, sample_size, sampling_error
from wedgekit.parallel import Progress
from wedgekit.records import finite
from wedgekit.stability.equilibrium import Mode, falls_short
from wedgekit.stability.inputs.table import build
from wedgekit.stability.inputs.wedge import JointStrength, WedgeSlope
from wedgekit.stability.plane import LoadedPlane
from wedgekit.stability.wedge import LoadedWedge
from wedgekit.survey.model import Survey
from wedgekit.survey.sets import JointSet

from .anchors import aim, least_anchor
from .evaluation import Loaded, load
from .findings import CriticalBlock, PlaneBlocks, SetPair, Wedges
from .probability import reliability
from .screening import Groups, Screened, screen_wedges

#: Samples of the fitted scatter for each pair of sets.
SET_SAMPLES = 20_000
Pair = tuple[int, int]
Anchor = tuple[float, Vector]


@dataclass(frozen=True)
class Group:
    """The joints of one set, or the unassigned ones, with their strength."""

    joint_set: JointSet | None
    members: IntArray
    strength: JointStrength

    @property
    def name(self) -> str | None:
        return self.joint_set.name if self.joint_set else None


@dataclass
class SiteBlocks:
    """Screens one run. `shared` holds the tables that every case has, and `ids` hands out names to listed blocks."""

    survey: Survey
    groups: Sequence[Group]
    slope: WedgeSlope
    load_case: LoadCase
    shared: dict[str, Any]
    limits: Limits
    ids: dict[str, Iterator[int]]
    warnings: list[str] = field(default_factory=list)

    @cached_property
    def group_of(self) -> IntArray:
        found = np.empty(len(self.survey), int)
        for index, group in enumerate(self.groups):
            found[group.members] = index
        return found

    @cached_property
    def wedge_cases(self) -> dict[Groups, WedgeCase]:
        """The case for each pair of groups, with the orientations still to fill in."""
        loads = {key: value for key, value in self.load_case.to_dict().items() if key not in ("name", "target")}
        joints = [group.strength.to_dict() | {"orientation": "0/0"} for group in self.groups]
        return {
            (i, j): build(
                WedgeCase, self.shared | loads | {"slope": self.slope, "joints": {"a": joints[i], "b": joints[j]}}
            )
            for i, j in combinations_with_replacement(range(len(joints)), 2)
        }

    def _plane_values(self, joints: IntArray) -> dict[str, FloatArray]:
        """Return what differs between plane blocks. Each is a section along its joint's dip direction."""
        slope, water = self.slope, self.load_case.water
        dip, direction = self.survey.dip[joints], self.survey.dip_direction[joints]
        face, upper = (apparent_dip(plane.dip, plane.dip_direction, direction) for plane in (slope.face, slope.upper))
        values = {"joint.dip": dip, "slope.face": face, "slope.upper": upper}
        if water.model == "crest":
            depth = slope.height * (1 - tand(dip) / tand(face))
            values["water.pressure"] = self.wedge_cases[0, 0].water_weight * depth * water.fill**2 / 2
        for name, forces in (("loads.forces", self.load_case.loads.forces), ("anchors", self.load_case.anchors)):
            for index, force in enumerate(forces):
                inward, down = force.vector().dot(line_vector(0, direction + 180)), -force.vector().z
                values[f"{name}.{index}.force"] = np.hypot(inward, down) / floats(slope.length)
                values[f"{name}.{index}.plunge"] = atan2d(down, inward)
        return values

    def _plane_case(self, group: int) -> PlaneCase:
        water, loads = self.load_case.water, self.load_case.loads
        wet = {key: value for key, value in water.to_dict().items() if key in ("unit_weight", "pond_depth")}
        if water.model == "filled":
            wet |= {"model": "mid-height", "fill": water.fill}
        elif water.model != "dry":
            wet |= {"model": "pressure", "pressure": max(water.pressure.a, water.pressure.b) if water.pressure else 0}
        strength = {key: value for key, value in self.groups[group].strength.to_dict().items() if key != "persistence"}
        blank = {"force": 0, "plunge": 0}
        tables = {
            "slope": {"face": 90, "height": self.slope.height},
            "joint": strength | {"dip": 0},
            "water": wet,
            "loads": {
                "surcharge": loads.surcharge,
                "kh": loads.kh,
                "kv": loads.kv,
                "forces": [blank] * len(loads.forces),
            },
            "anchors": [blank | {"passive": anchor.passive} for anchor in self.load_case.anchors],
        }
        return build(PlaneCase, self.shared | tables)

    def _loaded_planes(self, joints: IntArray) -> LoadedPlane:
        return LoadedPlane.of(with_arrays(self._plane_case(self.group_of[joints[0]]), self._plane_values(joints)))

    def _loaded(self, pairs: Sequence[Pair]) -> Loaded:
        """Build blocks of one pair of groups. A plane block is a joint paired with itself."""
        first, second = np.array(pairs).T
        if first[0] == second[0]:
            return self._loaded_planes(first)
        case = self.wedge_cases[self.group_of[first[0]], self.group_of[second[0]]]
        return LoadedWedge.of(case, (self.survey.normals.take(first), self.survey.normals.take(second)))

    def _case(self, first: int, second: int) -> WedgeCase | PlaneCase:
        if first == second:
            values = {key: value.item() for key, value in self._plane_values(np.array([first])).items()}
            return with_values(self._plane_case(self.group_of[first]), values)
        planes = {"joints.a.orientation": self.survey.plane(first), "joints.b.orientation": self.survey.plane(second)}
        return with_values(self.wedge_cases[self.group_of[first], self.group_of[second]], planes)

    def _anchors(self, pairs: Sequence[Pair]) -> dict[Pair, Anchor]:
        """Return the least anchor of each block, solving those of one pair of groups together."""
        alone = self.load_case.loads.kh_direction == "worst"  # that search already multiplies the arrays
        batches: dict[Any, list[Pair]] = {}
        for pair in pairs:
            batches.setdefault(pair if alone else tuple(self.group_of[list(pair)]), []).append(pair)
        found: dict[Pair, Anchor] = {}
        for batch in batches.values():
            forces, directions = least_anchor(self._loaded(batch), self.shared["target"])
            found |= {
                pair: (float(force), Vector.from_rows(row))
                for pair, force, row in zip(batch, forces, directions.rows(), strict=True)
            }
        return found

    def _lists(self, tally: Screened) -> dict[str, list[CriticalBlock]]:
        """Work down the estimated ranking, until no block left in it can need more than those already found."""
        top, pool, estimates = self.limits.top, tally.heaviest.pairs(), -tally.heaviest.entries[0]
        anchors: dict[Pair, Anchor] = {}
        ranked: list[Pair] = []
        step = max(top, 10)
        for start in range(0, len(pool), step):
            if len(ranked) == top and anchors[ranked[-1]][0] >= estimates[start] * (1 - 1e-6):
                break
            anchors |= self._anchors(pool[start : start + step])
            ranked = sorted(anchors, key=lambda pair: -anchors[pair][0])[:top]
        else:
            if len(pool) == tally.heaviest.size and anchors[ranked[-1]][0] < estimates[-1] * (1 - 1e-6):
                self.warnings.append(
                    f"The ranking by support covers the {len(pool)} likeliest blocks. "
                    f"One outside it could need up to {estimates[-1]:,.0f}."
                )
        lowest = tally.lowest.pairs()
        weak = falls_short(tally.lowest.entries[0], self.shared["target"])
        anchors |= self._anchors(
            [pair for pair, needs in zip(lowest, weak, strict=True) if needs and pair not in anchors]
        )
        blocks = {pair: self._block(pair, anchors.get(pair)) for pair in dict.fromkeys([*ranked, *lowest])}
        return {"most_support": [blocks[pair] for pair in ranked], "lowest": [blocks[pair] for pair in lowest]}

    def _block(self, pair: Pair, anchor: Anchor | None) -> CriticalBlock:
        joints = list(dict.fromkeys(pair))
        letter = "P" if len(joints) == 1 else "W"
        name, planes = f"{letter}{next(self.ids[letter])}", [self.survey.plane(joint) for joint in joints]
        case = with_values(self._case(*pair), {"title": f"{name}: {' with '.join(map(str, planes))}"})
        loaded = load(case)
        found, keys = loaded.balance(), aim(case, anchor[1]) if anchor else {}
        return CriticalBlock(
            id=name,
            a=planes[0],
            b=planes[1] if letter == "W" else None,
            rows=self.survey.rows[joints].tolist(),
            sets=[self.groups[self.group_of[joint]].name for joint in joints],
            mode=Mode(int(found.mode)).label,
            factor_of_safety=float(found.factor_of_safety),
            volume=float(loaded.weight) / case.rock.unit_weight,
            weight=float(loaded.weight),
            support_force=finite(anchor[0]) if anchor else 0.0,
            support_plunge=keys.get("plunge"),
            support_trend=keys.get("trend"),
            case=case,
        )

    def _summary(self, tally: Screened, what: str) -> tuple[Counter[str], dict[str, Any]]:
        total = sum(tally.counts.values(), Counter[str]())
        if total["pushed_up"]:
            self.warnings.append(
                f"{total['pushed_up']:,} {what} count as held, but are pushed up and into the slope harder than their "
                "joints can resist. Check the water, loads and anchors."
            )
        fields: dict[str, Any] = {name: total[name] for name in ("formed", "failing", "below_target", "small")}
        fields["failing_share"] = total["failing"] / max(total["formed"], 1)
        fields["modes"] = {mode.label: total[mode.label] for mode in Mode if total[mode.label]}
        return total, fields | self._lists(tally)

    def _set_pair(self, groups: Groups, counts: Counter[str], least: float) -> SetPair:
        one, other = (self.groups[index] for index in groups)
        chance = None
        if one.joint_set and other.joint_set and one.joint_set.fisher_k and other.joint_set.fisher_k:
            sets = {"joints.a.orientation": one.joint_set, "joints.b.orientation": other.joint_set}
            scatter = {key: {"distribution": "fisher", "k": item.fisher_k} for key, item in sets.items()}
            case = with_values(
                self.wedge_cases[groups], {key: item.mean for key, item in sets.items()} | {"random": scatter}
            )
            chance = reliability(case, "monte-carlo", samples=SET_SAMPLES, seed=self.limits.seed)
        return SetPair(
            (one.name, other.name),
            groups[0] == groups[1] and one.name is not None,
            **{name: counts[name] for name in ("pairs", "formed", "failing", "below_target")},
            lowest_factor_of_safety=finite(least),
            probability_of_failure=chance.probability_of_failure if chance else None,
            is_upper_bound=bool(chance and chance.is_upper_bound),
        )

    def wedges(self, executor: Executor | None, progress: Progress | None) -> Wedges:
        """Solve the pairs of joints."""
        limits, sample = self.limits, sample_size(len(self.survey), self.limits.all_pairs)
        tally = screen_wedges(
            self.survey.normals,
            [group.members for group in self.groups],
            self.wedge_cases,
            top=limits.top,
            least_volume=limits.least_volume,
            sample=sample,
            seed=limits.seed,
            executor=executor,
            progress=progress,
        )
        total, fields = self._summary(tally, "wedges")
        pairs = [self._set_pair(groups, counts, tally.least_factor[groups]) for groups, counts in tally.counts.items()]
        return Wedges(
            **fields,
            pairs=total["pairs"],
            sampled=sample is not None,
            sampling_error=sampling_error(fields["failing_share"], max(total["formed"], 3)) if sample else None,
            by_sets=sorted(pairs, key=lambda pair: (pair.same_set, None in pair.sets, -pair.failing)),
        )

    def planes(self, rules: Rules) -> PlaneBlocks:
        """Solve the joints that pass the planar check, and look for flatter ones that fail all the same."""
        planes, tally = Planes(self.survey.dip, self.survey.dip_direction), Screened.empty(self.limits.top)
        passes, daylights = rules.planar(planes), rules.daylights(planes)
        closes = (
            planes.dip > apparent_dip(self.slope.upper.dip, self.slope.upper.dip_direction, planes.dip_direction) + 1e-6
        )
        beyond = 0
        for index, group in enumerate(self.groups):
            for joints in _in_chunks(group.members[(passes & closes)[group.members]]):
                loaded = self._loaded_planes(joints)
                friction = float(group.strength.least_friction())
                options: dict[str, Any] = {"target": self.shared["target"], "least_volume": 0, "friction": friction}
                tally.take((index, index), loaded.balance(), loaded.block.area, (joints, joints), **options)
            for joints in _in_chunks(group.members[(daylights & ~passes & closes)[group.members]]):
                beyond += int(falls_short(self._loaded_planes(joints).balance().factor_of_safety).sum())
        if endless := int((passes & ~closes).sum()):
            self.warnings.append(
                f"{endless:,} joints pass the planar check but never reach the upper surface, so they were not solved. "
                "Check them with `wedgekit plane` and a tension crack."
            )
        if beyond:
            self.warnings.append(
                f"Some joints ({beyond:,}) are flatter than the friction angle of the planar check, "
                "yet fail as planes with "
                "these strengths, water and loads. Lower that angle (--kinematic-friction, "
                "or limits.friction) to list them."
            )
        return PlaneBlocks(**self._summary(tally, "plane blocks")[1], failing_beyond_check=beyond)


def _in_chunks(joints: IntArray) -> list[IntArray]:
    return [joints[start : start + CHUNK] for start in range(0, len(joints), CHUNK)]
