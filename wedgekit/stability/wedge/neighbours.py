"""The choices in a wedge case that nobody can be sure of."""

from dataclasses import replace

from wedgekit.geometry.arrays import TIE
from wedgekit.geometry.outlines import wedge_outlines
from wedgekit.stability.neighbours import NO_BOLTS, NO_CRACK, Variant
from wedgekit.stability.support.forces import between_rows

from .forces import LoadedWedge, drained_by_crack
from .inputs import WedgeCase

CUT = Variant(("the full-height block cut at the limits",), {"slope.oversize": "cut"})
SHRUNK = Variant(("the wedge shrunk to the limits",), {"slope.oversize": "shrink"})
NO_BENCH = Variant(("no crack at the bench to drain the joints",), {"slope.bench_width": None})


def line_and_face(case: WedgeCase) -> list[Variant]:
    """The two usual directions of kh. They stand in for the worst one where that search would be too slow."""
    usual = {"intersection": "kh along the line", "face": "kh out of the face"}
    given = case.loads.kh_direction
    if not case.loads.kh or given == "worst":
        return []
    return [Variant((words,), {"loads.kh_direction": name}) for name, words in usual.items() if name != given]


def no_crack(case: WedgeCase) -> list[Variant]:
    """A crack may not open. Then the block is larger, and its water stands higher than a shallow crack's."""
    return [NO_CRACK] if case.crack else []


def other_size(case: WedgeCase) -> list[Variant]:
    """A wedge that is larger than the slope may be shrunk or cut."""
    oversize = LoadedWedge.of(SHRUNK.of(case)).block.scale < 1 - TIE
    other = CUT if case.slope.oversize == "shrink" else SHRUNK
    return [replace(other, applies=oversize)] if oversize.any() else []


def no_bench_crack(case: WedgeCase) -> list[Variant]:
    """Filled joints take their pressure from the depth of the crack, so a shallow one at the bench drains them."""
    if case.slope.oversize != "cut" or case.slope.bench_width is None or case.water.model != "filled" or case.crack:
        return []
    drained = drained_by_crack(LoadedWedge.of(case).block, case.water.fill)
    return [replace(NO_BENCH, applies=drained)] if drained.any() else []


def missed_by_bolts(case: WedgeCase) -> list[Variant]:
    """The pattern is spread over the face's area, but a long and narrow face can lie between the bolts."""
    if case.pattern is None:
        return []
    block = LoadedWedge.of(case).block
    missed = block.formed & between_rows(case.pattern, wedge_outlines(block)["face"], case.slope.face)
    return [replace(NO_BOLTS, applies=missed)] if missed.any() else []
