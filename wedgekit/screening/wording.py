"""What an analysis says in words: its verdicts, warnings and assumptions."""

import math
from collections.abc import Mapping

from wedgekit.cases.keys import with_values
from wedgekit.cases.site import Face, Limits, LoadCase, Site
from wedgekit.cases.solving import solve
from wedgekit.geometry.arrays import FloatArray
from wedgekit.geometry.orientation import Plane
from wedgekit.kinematics.counts import Kinematics
from wedgekit.kinematics.rules import Rules, turn_between
from wedgekit.kinematics.verdict import NO_TOPPLING_FS
from wedgekit.stability.checks import show_factor
from wedgekit.stability.equilibrium import falls_short
from wedgekit.stability.support.inputs import SUPPORTS
from wedgekit.stability.support.wording import WIDE_SHOTCRETE
from wedgekit.stability.wedge.wording import FLAT
from wedgekit.stability.wording import counted, factor_assumptions, sealed_pond_warnings, sentences
from wedgekit.studies.anchors.wording import aim_text, force_text
from wedgekit.survey.model import Survey

from .findings import Analysis, Blocks, Cover, CriticalBlock, MeanBlock, PlaneBlocks, Toppling, Wedges
from .scatter import samples_for
from .setting import Setting


def _goal(setting: Setting) -> str:
    return f"the target of {setting.target:g}" if setting.load_case.factors is None else "a design ratio of 1"


def standing_text(block: CriticalBlock) -> str:
    """Give a block's FS, and its design ratio if it has one."""
    factor = block.factor_of_safety
    text = "no FS, as it is held" if math.isinf(factor) else f"FS {show_factor(factor, block.case.target)}"
    return text if block.design_ratio is None else f"{text} and design ratio {show_factor(block.design_ratio)}"


def volume_text(volume: float) -> str:
    """Format a volume to about three figures."""
    return f"{volume:,.0f}" if volume >= 100 else f"{volume:.3g}"


def _needs(block: CriticalBlock) -> str:
    unit = block.case.unit("force")
    if block.support_force is None or block.support_plunge is None:
        return "It needs no added support." if block.support_force == 0 else "No anchor was found for it."
    aim = aim_text(block.support_plunge, block.support_trend)
    least = f"{force_text(block.support_force)} {unit} of active anchor at {aim}"
    if (easy := block.drillable) is None:
        return f"It needs {least}; none was found at a plunge that is easy to drill."
    return f"It needs {least}, or {force_text(easy.force)} {unit} at {aim_text(easy.plunge, easy.trend)}."


def _scatter_sentence(blocks: Blocks, short: list[MeanBlock]) -> str | None:
    """Name the sets whose mean is safe, or forms nothing, though many of their joints fail."""
    others = [mean for mean in blocks.means if mean.sets not in [one.sets for one in short]]
    worst = max(others, key=lambda mean: 0 if mean.is_upper_bound else mean.probability_of_failure or 0, default=None)
    if worst is None or worst.is_upper_bound or (chance := worst.probability_of_failure or 0) < 0.05:
        return None
    return f"But with the scatter of {' and '.join(worst.sets)}, the probability of failure is {100 * chance:.2g}%."


def _mean_sentences(blocks: Blocks, noun: str, setting: Setting) -> list[str]:
    formed = [mean for mean in blocks.means if mean.block]
    if not blocks.means:
        return []
    if (block := formed[0].block if formed else None) is None:
        return [sentences(f"The sets' means form no {noun}.", _scatter_sentence(blocks, []))]
    short = [mean for mean in formed if mean.block and mean.block.is_short]
    if short:
        block = max((mean.block for mean in short if mean.block), key=lambda one: one.support_force or math.inf)
    else:
        block = min((mean.block for mean in formed if mean.block), key=lambda one: one.factor_of_safety)
    count, weak = (len({tuple(mean.sets) for mean in these}) for these in (formed, short))
    opening = (
        f"The sets' means form {count} {noun}{'s' if count > 1 else ''}, {weak or 'none'} short of {_goal(setting)}."
    )
    facts = f"{' with '.join(map(str, block.sets))}, {volume_text(block.volume)} {block.case.unit('volume')}"
    return [
        sentences(
            opening,
            f"{block.id} ({facts}) has {standing_text(block)}.",
            _needs(block),
            _weaker(block),
            _scatter_sentence(blocks, short),
        )
    ]


def _spread_sentences(blocks: Blocks, noun: str, setting: Setting) -> list[str]:
    if not blocks.formed:
        return []
    sampled = " in the sample" if isinstance(blocks, Wedges) and blocks.sampled else ""
    share = f"{100 * blocks.failing_share:.3g}%"
    if blocks.weighted_failing_share is not None:
        share += f"; {100 * blocks.weighted_failing_share:.3g}% with Terzaghi's weights"
    return [
        f"{noun.capitalize()}s{sampled}: {blocks.formed:,} formed, {blocks.failing:,} failing ({share}), "
        f"and {blocks.below_target:,} in all short of {_goal(setting)}."
    ]


def _extreme_sentences(blocks: Blocks, noun: str, setting: Setting) -> list[str]:
    if (block := blocks.governing) is None:
        return ["All that can move are under the least volume."] if blocks.small else []
    joints = f"joints {block.a} and {block.b}" if block.b else f"joint {block.a}"
    facts = f"{block.id} ({joints}, {volume_text(block.volume)} {block.case.unit('volume')}"
    facts += ")" if block.taken_as == "whole" else f", {block.taken_as})"
    parts = [f"The governing {noun} is {facts}, with {standing_text(block)} against {_goal(setting)}."]
    if blocks.formed > 1:
        parts.append("It is the extreme of those measured.")
    parts += [_needs(block), _weaker(block) or ""]
    if block.support_force and blocks.below_target > 1:
        parts.append(f"That anchor is for this block alone: it may leave other {noun}s short of the target.")
    if block.b and setting.meeting is None and setting.survey.places.keys() >= {"x", "y", "z"}:
        parts.append("Its joints may not meet: see --located.")
    weakest, shown = blocks.lowest[0] if blocks.lowest else block, [one.id for one in blocks.varied]
    if falls_short(weakest.factor_of_safety, block.factor_of_safety):
        which = (
            weakest.id
            if weakest.id in shown
            else f"{weakest.id}, of {volume_text(weakest.volume)} {block.case.unit('volume')}"
        )
        parts.append(f"The lowest FS is {show_factor(weakest.factor_of_safety, setting.target)}, for {which}.")
    return [sentences(*parts)]


def _weaker(block: CriticalBlock) -> str | None:
    """Name the neighbouring assumptions under which a block falls short, with its anchor in place."""
    case = block.case
    if block.support_force:
        anchor = {"force": block.support_force, "plunge": block.support_plunge}
        if block.support_trend is not None:
            anchor["trend"] = block.support_trend
        case = with_values(case, {f"anchors.{len(case.anchors)}": anchor})
    return solve(case).weaker_neighbours


def toppling_sentence(found: Toppling, target: float) -> str:
    """Give the block toppling of a set, or say what it needs."""
    if found.id is None:
        return f"Set {found.set} can topple, and has no FS yet. {found.reason}"
    outcome = sentences(
        f"FS {show_factor(found.factor_of_safety or 0, target)}.", found.reason, *([] if found.fails else found.doubts)
    )
    return f"{found.id} is the block toppling of set {found.set}, with no support. {outcome}"


def run_verdict(
    kinematics: Kinematics, wedges: Wedges, planes: PlaneBlocks, toppling: list[Toppling], setting: Setting
) -> list[str]:
    """Give the sets' means first, then the spread over the measured joints, and the extremes last."""
    means, spread, extremes = (
        [*write(wedges, "wedge", setting), *write(planes, "plane block", setting)]
        for write in (_mean_sentences, _spread_sentences, _extreme_sentences)
    )
    if planes.failing_beyond_check:
        spread.append(f"Planes that fail though too flat for the kinematic check: {planes.failing_beyond_check:,}.")
    allowed = kinematics.verdict.replace(NO_TOPPLING_FS, "Flexural toppling has only this kinematic check.")
    means += [toppling_sentence(one, setting.target) for one in toppling]
    if not toppling and allowed != kinematics.verdict:
        allowed += " No set's mean passes a toppling check, so block toppling gets no FS."
    return [allowed, *means, *(spread or ["No wedge or plane block forms."]), *extremes, *setting.doubts]


def percent_covered(share: float) -> str:
    """Format a share of cover, rounded down."""
    return f"{math.floor(share * 1000 + 1e-9) / 10:g}%"


def support_doubts(face: Face, cover: Cover) -> list[str]:
    """Say where the cover rests on a force that the support may not give."""
    doubts = []
    if (share := max(cover.wedges.shortening, cover.planes.shortening)) > 0.05:
        doubts.append(f"Sliding would shorten the bolts in {share:.0%} of the deficient volume.")
    if face.shotcrete is not None and face.shotcrete.thickness and cover.wedges.deficient:
        doubts.append(
            f"Without the shotcrete, the cover of the wedges is {percent_covered(cover.wedges.without_shotcrete)}. "
            "It is "
            f"counted on every wedge, whatever its size. {WIDE_SHOTCRETE}"
        )
    return doubts


def cover_sentence(cover: Cover) -> str:
    """Say how much of the deficient volume a face's support holds."""
    kinds = {"wedge": cover.wedges, "plane block": cover.planes}
    held = [f"{percent_covered(one.covered)} for {noun}s" for noun, one in kinds.items() if one.deficient]
    left = [counted(count, noun) for noun, one in kinds.items() if (count := sum(one.left.values()))]
    text = f"On {cover.face}, nothing is short without the support."
    if held:
        text = f"On {cover.face}, the support's cover of the volume that is short without it is {' and '.join(held)}."
    failing = cover.wedges.failing + cover.planes.failing
    return sentences(
        text, f"It leaves {' and '.join(left)} short, {failing or 'none'} of them failing." if left else None
    )


def supported_faces(analysis: Analysis) -> list[tuple[Face, Cover]]:
    """Return each face that has support, with its cover."""
    return list(zip([face for face in analysis.site.faces if face.given(*SUPPORTS)], analysis.cover, strict=True))


def why_no_plane(mean: Plane, rules: Rules) -> str:
    """Say why a joint is not solved as a plane."""
    turn = float(turn_between(mean.dip_direction, rules.face.dip_direction))
    if turn > rules.lateral_limit:
        return f"It dips {turn:.0f}° off the face's direction, beyond the lateral limit."
    return "It does not daylight in the face."


def many_means_warning(shown: int, formed: int, planes: bool) -> str:
    """Warn that not every block of the set means is listed."""
    what = "plane blocks" if planes else "wedges"
    return f"The sets' means form {formed:,} {what}. Only the {shown} that lack most support are given, and counted."


def unused_places(survey: Survey, limits: Limits) -> list[str]:
    """Warn of positions and sizes that the screening does not use."""
    placed, sized = "x" in survey.places, bool(survey.places.keys() & {"radius", "persistence"})
    if placed and not limits.located:
        size = "" if sized else " That needs a radius or persistence for each, too."
        what = "a place and a size" if sized and limits.size_multiple is None else "a place"
        return [
            f"The survey gives its joints {what}, which was not used. "
            f"To screen only the joints that meet, pass --located.{size}"
        ]
    if sized and not limits.located and limits.size_multiple is None:
        return [
            "The survey gives its joints a size (persistence or radius), which was not used. "
            "To limit the blocks by it, pass --size-multiple 1."
        ]
    return []


def water_warnings(load_case: LoadCase) -> list[str]:
    water, warnings = load_case.water, []
    warnings += sealed_pond_warnings(water.model, water.pond_depth)
    if water.pressure is not None and not water.pressure.given("crack"):
        warnings.append("Where a wedge is cut at the bench, its crack is taken as dry. Give water.pressure.crack.")
    return warnings


def site_assumptions(site: Site, friction: float, sets: int) -> list[str]:
    notes = [
        "Wedges and planes are rigid, and slide without turning. The kinematic checks take a friction angle "
        f"of {friction:g}° for every joint.",
        "Only joints whose discs meet are paired. Each such pair is then taken to meet at the face, whatever its depth."
        if site.limits.located
        else "Every pair of joints is taken to meet at the toe, wherever they were measured. Each row counts once.",
        "A wedge that passes the slope length, bench width or a persistence is solved both shrunk to fit, and at full "
        "height, cut at those limits. It counts once, by the lower FS.",
        "Every joint that daylights within the lateral limit is solved as a plane, at full height, in a section along "
        "its dip. One that never reaches the upper surface is closed by a crack at the bench.",
        f"The probability for a pair of sets is the share of {samples_for(sets):,} pairs, "
        "drawn from their Fisher scatter, that fail.",
    ]
    if any(joint is not None and joint.spacing for joint in (site.joint, *site.sets.values())):
        notes.append(
            "Block toppling takes a set's mean in a section along its dip, with the worst line of steps. It counts "
            "no anchors, support or partial factors. Its bases have the strength of a set that lies square to the "
            "columns, or else the sides' own."
        )
    if site.limits.located or site.limits.size_multiple:
        notes.append(
            f"Each joint is {site.limits.size_multiple or 1:g} times its size in the survey, and its wedges and its "
            "plane are made to fit on it. A set's mean takes the size of the set's largest. What is exposed is a lower "
            "bound, so try a larger --size-multiple."
        )
    if any(face.given(*SUPPORTS) for face in site.faces):
        notes.append(
            "The face's support is in place on every block, and any anchor quoted comes on top of it. Bolts are spread "
            "evenly, and a block whose face is under two spacings squared gets none. A plane takes the part of each "
            "bolt that lies in its section, and no shotcrete."
        )
    for case in site.load_cases:
        notes += [
            note for note in factor_assumptions(case.factors, bool(case.loads.kh or case.loads.kv)) if note not in notes
        ]
    if any(case.water.model != "dry" for case in site.load_cases):
        notes.append(
            "On planes, filled water peaks at mid-height, and crest water under the crest; with either, the critical "
            "crack is tried too. Of given pressures, the higher applies, with no crack."
        )
    if any(case.loads.kh or case.loads.kv for case in site.load_cases):
        notes.append(
            "Each block counts by its worst earthquake: kv of either sign and, on a wedge, kh along the line of "
            "intersection or out of the face. Other directions are tried only if the load case names them."
        )
    if any(case.anchors or case.loads.forces for case in site.load_cases):
        notes.append(
            "Anchors and external forces act whole on each wedge, and on planes are spread over the slope length."
        )
    return notes


def ranking_warning(covered: int, estimate: float) -> str:
    """Warn that the list by support may have missed a block."""
    missed = f"One outside it could need up to {estimate:,.0f}."
    return f"The ranking by support covers the {covered} likeliest blocks. {missed}"


def pushed_up_warnings(count: int, what: str) -> list[str]:
    """Warn of blocks that count as held, but are forced out of their seat."""
    text = f"{count:,} {what} count as held, but are pushed up and into the slope harder than their joints can resist."
    return [f"{text} Check the water, loads and anchors."] if count else []


def unsolved_plane_warnings(count: int) -> list[str]:
    """Warn of planes with no back."""
    text = f"{count:,} joints daylight but never reach the upper surface, so they were not solved as planes."
    return [f"{text} Check them with `wedgekit plane` and a tension crack."] if count else []


def left_out(
    aside: Mapping[str, tuple[int, float]], unsolved: int, what: str, target: float, factored: bool
) -> list[str]:
    """Say which blocks are worse under a neighbouring assumption, or were not solved."""
    said = [
        f"With {name}, more {what} fail or fall short of the target than are counted: {count:,}, with an FS as "
        f"low as {show_factor(least, target)}{', unfactored' if factored else ''}."
        for name, (count, least) in aside.items()
    ]
    if unsolved:
        said.append(
            f"Not solved: {unsolved:,} {what} that never reach the upper surface, and at full height pass "
            "their joints' persistence. Smaller blocks on them may slide: try a narrower bench or a lower height."
        )
    return said


def flat_joints(factors: FloatArray, target: float) -> list[str]:
    """Say how the near-level joints outside the lateral limit fare."""
    if not (short := int(falls_short(factors, target).sum())):
        return []
    return [
        f"Joints flatter than {FLAT:g}° that dip outside the lateral limit are not counted. In the face's own section, "
        f"{short:,} of them {'falls' if short == 1 else 'fall'} short of the target, with an FS as low as "
        f"{show_factor(factors.min(), target)}."
    ]
