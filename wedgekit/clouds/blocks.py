"""The blocks that are in place: two joints and the scanned surface close each, and the wedge's kernel solves it."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial.distance import pdist

from wedgekit.base.pairs import Pairs
from wedgekit.base.records import finite
from wedgekit.base.workers import Progress
from wedgekit.cases.keys import with_values
from wedgekit.geometry.arrays import FloatArray, Vector, atan2d, floats, sind
from wedgekit.geometry.orientation import Line, Plane
from wedgekit.stability.equilibrium import Equilibrium, Mode, either, falls_short
from wedgekit.stability.neighbours import opposite_kv, variants, worst_kh
from wedgekit.stability.wedge.forces import LoadedWedge
from wedgekit.stability.wedge.inputs import WedgeCase
from wedgekit.studies.anchors.search import AnchorSearch
from wedgekit.studies.anchors.support import Drillable

from .balance import case_of, loaded
from .crossings import NOT_CLOSED, Crossing, Discs, crossings_of
from .findings import OpenWedge, ScanBlock, Search, Seat
from .frame import Frame
from .options import ScanOptions
from .rock import Rock
from .solids import Solid, solids_at

#: So many pairs of joints are followed along their line, and so many lines are measured, the largest first.
MOST_PAIRS, MOST_LINES = 30_000, 1500


def _seat(solid: Solid, joint: int) -> Seat:
    corner, contact = solid.corner, solid.contacts[joint]
    disc, rim = (
        corner.crossing[:2][joint],
        contact[[*(contact @ np.random.default_rng(0).normal(size=(3, 200))).argmax(axis=0)]],
    )
    return Seat(
        name=corner.discs.names[disc],
        set=corner.discs.sets[disc],
        orientation=Plane.from_normal(Vector.from_rows(corner.inward[joint])),
        side="above" if corner.inward[joint][2] >= 0 else "below",
        persistence=float(pdist(rim).max()),
        size_multiple=corner.reach(joint, contact),
    )


@dataclass(frozen=True)
class _Weaker:
    """A block under both signs of kv. An anchor must hold it under each."""

    blocks: list[LoadedWedge]

    def balance(self, added: Vector | None = None, passive: bool = False) -> Equilibrium:
        first, *others = (block.balance(added, passive) for block in self.blocks)
        return either(first.reaches(self.blocks[0].inputs.target), others[0], first) if others else first


def _anchors(block: LoadedWedge, trend: float) -> tuple[Drillable | None, Drillable | None]:
    """Return the least anchor and the drillable one. A block that is short under neither sign of kv has none."""
    case = block.inputs
    shaken = [block.under(one.of(case)) for one in variants(case, [opposite_kv])]
    if not any(falls_short(one.balance().factor_of_safety, case.target) for one in shaken):
        return None, None
    search = AnchorSearch(block, case.target, judge=_Weaker(shaken))
    least, direction = search.least(levels=7)
    easy, toward = search.drillable(trend)
    found = [search.sound(float(least), direction, may_turn=True), (float(easy), toward)]
    one, other = (
        Drillable(force, **vars(Line.from_vector(aim))) if math.isfinite(force) else None for force, aim in found
    )
    return one, other


def _solved(solid: Solid, case: WedgeCase, frame: Frame, with_strength: bool) -> ScanBlock:
    crossing, (a, b) = solid.corner.crossing, map(Vector.from_rows, solid.corner.inward)
    contacts, up = np.vstack(solid.contacts), Vector.from_rows(crossing.up)
    height = float(np.ptp(contacts[:, 2]))
    block = loaded(case, (a, b), up, solid.volume, solid.areas, height)
    found = block.balance()
    moves, toe = found.mode < Mode.HELD, contacts[np.argmin(contacts[:, 2])]
    clearance = solid.clearance(found.motion.unit().rows()) if moves else None
    result = ScanBlock(
        centre=frame.in_scan(solid.inside.mean(axis=0)).tolist(),
        toe=frame.in_scan(toe).tolist(),
        joints={"a": _seat(solid, 0), "b": _seat(solid, 1)},
        intersection=Line.from_vector(-up),
        height=height,
        volume=solid.volume,
        areas=dict(zip("ab", solid.areas, strict=True)),
        unscanned=solid.unscanned,
        under_assumed_crest=solid.under_crest,
        mode=Mode(int(found.mode)).label,
        sliding_direction=Line.from_vector(found.motion) if moves else None,
        way_out_clear=clearance is None,
        clearance=clearance,
        weight=float(block.weight),
        water_forces={name: float(block.water.get(name, 0)) for name in "ab"},
        normal_forces=dict(zip("ab", map(float, found.normals), strict=True)),
        driving_force=float(found.driving),
        points=solid.surface_points(),
    )
    if not with_strength:
        return result
    others = [block.under(one.of(case)).balance().factor_of_safety for one in variants(case, [opposite_kv, worst_kh])]
    into_face = -found.motion if moves and found.motion.plan_length() > 1e-6 * found.driving else -(a + b)
    anchor, drillable = _anchors(block, float(atan2d(into_face.x, into_face.y)))
    return replace(
        result,
        resisting_force=float(found.resisting),
        factor_of_safety=finite(found.factor_of_safety),
        lowest_factor_of_safety=finite(min(map(float, others))),
        anchor=anchor,
        drillable=drillable,
    )


def _distinct(solids: list[Solid]) -> list[Solid]:
    """One joint may be given as several discs. Of blocks that are all but the same, keep the one that needs least."""

    def same(one: Solid, other: Solid) -> bool:
        if not 0.8 < one.volume / other.volume < 1.25 or np.linalg.norm(one.inside[0] - other.inside[0]) > one.size:
            return False
        alike = (one.corner.inward @ other.corner.inward.T).max(axis=1).min() > 0.996
        return bool(alike and one.holds(other.inside).mean() > 0.9)

    kept: list[Solid] = []
    for solid in sorted(solids, key=lambda one: max(one.corner.reach(side, one.contacts[side]) for side in (0, 1))):
        if not any(same(solid, other) for other in kept):
            kept.append(solid)
    return kept


def _open_wedges(
    lines: list[Crossing], discs: Discs, case: WedgeCase, frame: Frame, with_strength: bool
) -> list[OpenWedge]:
    """List them, those that would slide first. Dry and with no cohesion, a wedge's FS does not depend on its size."""
    if not lines:
        return []
    a, b = (discs.normals.take(side) for side in np.array([line[:2] for line in lines]).T)
    plain = with_values(case, {"joints.a.cohesion": 0, "joints.b.cohesion": 0, "water": None})
    factors = loaded(plain, (a, b), Vector.from_rows(floats([line.up for line in lines]))).balance().factor_of_safety
    order = np.lexsort((floats([-line.length for line in lines]), ~falls_short(factors) & with_strength))
    return [
        OpenWedge(
            id=f"O{number}",
            centre=frame.in_scan(line.toe + line.up * line.length / 2).tolist(),
            toe=frame.in_scan(line.toe).tolist(),
            joints=[discs.names[side] for side in line[:2]],
            orientations=[Plane.from_normal(normal.take(at)) for normal in (a, b)],
            intersection=Line.from_vector(-Vector.from_rows(line.up)),
            length=line.length,
            reason=line.open or NOT_CLOSED,
            slides=bool(falls_short(factors[at])) if with_strength else None,
        )
        for number, (at, line) in enumerate(((at, lines[at]) for at in order), 1)
    ]


def blocks_of(
    discs: Discs, rock: Rock, frame: Frame, options: ScanOptions, progress: Progress
) -> tuple[list[ScanBlock], list[OpenWedge], Search]:
    """Return the blocks: those that fail, then those short of the target, then the rest, each by volume."""
    pairs = discs.pairs
    sizes: FloatArray = np.minimum(discs.radii[pairs.first], discs.radii[pairs.second])
    chosen, case = np.argsort(-sizes, kind="stable")[:MOST_PAIRS], case_of(options)
    lines = crossings_of(discs, Pairs(pairs.first[chosen], pairs.second[chosen]), rock)
    through = sorted((line for line in lines if not line.open), key=lambda line: -line.length)
    still_open = [line for line in lines if line.open]
    solids, measured = list[Solid](), through[:MOST_LINES]
    for done, line in enumerate(measured):
        progress(done, 2 * len(measured))
        solids += (found := solids_at(line, discs, rock))
        still_open += [] if found else [line]
    large = [one for one in solids if one.is_measurable]
    distinct, blocks = _distinct(large), []
    for done, solid in enumerate(distinct):
        progress(len(distinct) + done, 2 * len(distinct))
        blocks.append(_solved(solid, case, frame, options.friction is not None))

    def rank(block: ScanBlock) -> tuple[int, float]:
        lowest = math.inf if block.lowest_factor_of_safety is None else block.lowest_factor_of_safety
        return -sum(bool(falls_short(lowest, mark)) for mark in (1, options.target)), -block.volume

    if not (options.kh or options.water == "filled"):  # nothing drives a wedge out along a level line
        still_open = [line for line in still_open if line.up[2] > sind(5)]
    unclosed = _open_wedges(still_open, discs, case, frame, options.friction is not None)
    search = Search(
        joints=len(discs.radii),
        size_multiple=discs.multiple,
        pairs=len(sizes),
        open=len(still_open),
        open_failing=None if options.friction is None else sum(bool(one.slides) for one in unclosed),
        too_small=len(solids) - len(large),
        unchecked=len(sizes) - len(chosen) + len(through) - len(measured),
    )
    return (
        [replace(block, id=f"B{number}") for number, block in enumerate(sorted(blocks, key=rank), 1)],
        unclosed,
        search,
    )
