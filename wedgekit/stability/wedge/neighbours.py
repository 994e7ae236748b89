"""The choices in a wedge case that nobody can be sure of."""

from dataclasses import replace

import numpy as np

from wedgekit.geometry.arrays import TIE
from wedgekit.stability.neighbours import NO_BOLTS, NO_CRACK, OPEN_ENDS, Role, Variant

from .forces import LoadedWedge, whole_wedge
from .inputs import WedgeCase

CUT = Variant(("the full-height wedge truncated at the limits",), {"slope.oversize": "cut"})
SHRUNK = Variant(("the wedge scaled to the limits",), {"slope.oversize": "shrink"})
WHOLE = Variant(("the whole wedge, past the bench",), {"slope.oversize": "cut", "slope.bench_width": None})


def no_crack(case: WedgeCase) -> list[Variant]:
    """A crack may not open. Then the block is larger, and its water stands higher than a shallow crack's."""
    return [NO_CRACK] if case.crack else []


def other_sizes(case: WedgeCase) -> list[Variant]:
    """A wedge that is larger than the slope may be scaled, truncated, or whole: nobody has seen a crack at the bench.

    One that the ground does not close is ended by cracks at several distances, unless the case ends it.
    """
    slope, block = case.slope, LoadedWedge.of(SHRUNK.of(case)).block
    if slope.bench_width is None and case.crack is None and np.any(block.endless):
        role: Role = "required" if case.joints.a.persistence or case.joints.b.persistence else "open-ended"
        ended = [
            Variant((_ended_at(case, times),), {"slope.bench_width": times * slope.height}, block.endless, role)
            for times in OPEN_ENDS
        ]
    else:
        ended = []
    sizes = [replace(CUT if slope.oversize == "shrink" else SHRUNK, applies=block.scale < 1 - TIE)]
    if slope.bench_width is not None:
        whole = whole_wedge(case)
        sizes.append(replace(WHOLE, applies=~np.asarray(whole.endless) & (whole.top_width() > slope.bench_width)))
    return [size for size in ended + sizes if np.any(size.applies)]


def _ended_at(case: WedgeCase, times: float) -> str:
    return "no end to the block" if times == OPEN_ENDS[-1] else f"a crack {times:g} H behind the crest"


def missed_by_bolts(case: WedgeCase) -> list[Variant]:
    """The pattern is spread over the face's area, but a long and narrow face can lie between the bolts."""
    if case.pattern is None:
        return []
    missed = LoadedWedge.of(case).between_rows(case.pattern.spacing)
    return [replace(NO_BOLTS, applies=missed)] if missed.any() else []


def no_water(case: WedgeCase) -> list[Variant]:
    """Water can turn a wedge's sliding toward its passive bolts, and so raise its FS. It may also drain away."""
    passive = any(one.passive for one in (*case.anchors, case.pattern) if one)
    wet = case.water.model in ("filled", "crest") and np.any(case.water.fill)
    return [Variant(("no water in the joints",), {"water.fill": 0.0})] if passive and wet else []
