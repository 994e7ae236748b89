"""What a design says in words."""

import math

from wedgekit.base.units import Units
from wedgekit.cases.site import DesignBrief
from wedgekit.screening.findings import Analysis
from wedgekit.screening.wording import (
    percent_covered,
    standing_text,
    support_doubts,
    supported_faces,
    toppling_sentence,
    volume_text,
)
from wedgekit.stability.support.inputs import FacePressure, Pattern, Shotcrete
from wedgekit.stability.wording import counted, sentences

from .between import LooseBlock
from .findings import FaceDesign

REASONS = {
    "between-bolts": "it fits between the bolts",
    "too-short": "the bolts are too short",
    "too-weak": "the bolts are too few or too weak",
}
#: In metres: bars that are longer must be coupled, and shotcrete is seldom sprayed thinner.
_LONGEST_BAR, _THINNEST = 12.0, 0.05


def pattern_text(pattern: Pattern, units: Units) -> str:
    """Describe a pattern as it would be ordered."""
    aim = "straight into the face" if pattern.trend is None else f"on trend {pattern.trend:03g}"
    return (
        f"{'passive' if pattern.passive else 'tensioned'} {pattern.capacity:,g} {units.force} bolts, "
        f"{pattern.length:g} {units.length} long, on a {pattern.spacing:g} × {pattern.spacing:g} {units.length} grid, "
        f"{abs(pattern.plunge):g}° {'up' if pattern.plunge < 0 else 'down'} and {aim}, with a working bond of "
        f"{pattern.bond:,g} {units.label('force_per_length')}"
        + ("" if pattern.plate is None else f" and plates of {pattern.plate:,g} {units.force}")
    )


def other_support(shotcrete: Shotcrete | None, pressure: FacePressure | None, units: Units) -> str:
    """Describe the shotcrete and the pressure on a face."""
    said = []
    if shotcrete is not None:
        layer = thickness_text(shotcrete.thickness, units)
        said.append(f"{layer} of shotcrete with a shear strength of {shotcrete.shear_strength:,g} {units.stress}")
    if pressure is not None:
        said.append(f"a pressure of {pressure.pressure:,g} {units.stress} on the face")
    return " and ".join(said)


def thickness_text(thickness: float, units: Units) -> str:
    """Format a thickness of shotcrete, rounded up."""
    return (
        f"{math.ceil(thickness * 1000 - 1e-9)} mm"
        if units.length == "m"
        else f"{math.ceil(thickness * 120 - 1e-9) / 10:g} in"
    )


def _shares(face: FaceDesign) -> str:
    kinds = {"wedges": face.wedges, "plane blocks": face.planes}
    return " and ".join(f"{percent_covered(one.covered)} for {noun}" for noun, one in kinds.items() if one.deficient)


def _loose(block: LooseBlock | None, units: Units) -> str:
    if block is None:
        return "No wedge that is small enough to fall between the bolts is short of the target."
    text = f"The largest wedge that can fall between the bolts is {volume_text(block.volume)} {units.label('volume')}."
    if block.shotcrete_thickness is None or block.shotcrete_for_all is None:
        return f"{text} No thickness of shotcrete was found to hold every wedge so small: use mesh or spot bolts."
    text += (
        f" Against punching, {thickness_text(block.shotcrete_for_all, units)} of shotcrete with a shear strength of "
        f"{block.shotcrete_strength:,g} {units.stress} holds every wedge so small; that one alone takes "
        f"{thickness_text(block.shotcrete_thickness, units)}."
    )
    if block.shotcrete_for_all * units.metres < _THINNEST:
        text += f" In practice, spray at least {thickness_text(_THINNEST / units.metres, units)}."
    return f"{text} Adhesion and bending are not checked."


def _left(face: FaceDesign, units: Units) -> str | None:
    said = []
    for noun, share, width in (("wedge", face.wedges, ""), ("plane block", face.planes, f"/{units.length}")):
        if share.uncovered:
            first, unit = share.uncovered[0], units.label("volume") + width
            said.append(
                f"It leaves {counted(sum(share.left.values()), noun)} short. The largest is {first.block.id}, of "
                f"{volume_text(first.block.volume)} {unit}, with {standing_text(first.block)}: {REASONS[first.reason]}."
            )
            if share.failing:
                verb = "fails" if share.failing == 1 else "fail"
                said.append(
                    f"Of them, {share.failing:,} {verb}, up to {volume_text(share.largest_failing)} {unit} in size."
                )
    return sentences(*said) or None


def facing_needed(face: FaceDesign) -> str | None:
    """Say what can still fall between the bolts."""
    if face.pattern is None or not (face.between_bolts or face.planes.deficient):
        return None
    what = ["small wedges"] if face.between_bolts else []
    what += ["slabs on its planes"] if face.planes.deficient else []
    return f"On {face.face}, {' and '.join(what)} can come out between the bolts, so it needs shotcrete or mesh too."


def _planes_decide(face: FaceDesign, units: Units) -> str | None:
    """Say when the planes, which may be a few stray joints, ask for much more than the wedges do."""
    if face.for_wedges_alone is None or not (count := face.planes.deficient):
        return None
    if face.pattern is None and face.planes.covered >= face.wedges.covered:
        return None
    spacing, length = face.for_wedges_alone
    if face.pattern and face.pattern.length / face.pattern.spacing**2 < 1.25 * length / spacing**2:
        return None
    return (
        f"The plane blocks decide it, and {count:,} {'joints form' if count > 1 else 'joint forms'} them. The wedges "
        f"alone would take about {length:g} {units.length} at {spacing:g} {units.length}."
    )


def _advice(face: FaceDesign) -> str:
    share = min(face.wedges, face.planes, key=lambda one: one.covered)
    return {
        "too-short": "The bolts are too short to reach the joints behind the large blocks: allow longer ones, or "
        "flatten the face.",
        "too-weak": "Use stronger bolts, a closer spacing or another plunge; or drain or flatten the slope.",
        "between-bolts": "What is left fits between the bolts: hold it with shotcrete or mesh, and ask for less cover.",
    }[max(share.left_volume, key=share.left_volume.__getitem__)]


def recommendation(face: FaceDesign, cover: float, units: Units) -> str:
    """Say what to drill on a face, or that nothing is needed, or that nothing will do."""
    name = face.face[:1].upper() + face.face[1:] if face.face.startswith("face ") else face.face
    other = other_support(face.shotcrete, face.face_pressure, units)
    if not face.needed and _shares(face):
        return f"{name}: no pattern is needed, as long as it has {other}. That gives a cover of {_shares(face)}."
    if not face.needed:
        return f"{name}: no pattern is needed for the wedges and plane blocks that are counted."
    if face.pattern is None or face.quantities is None:
        assert face.best is not None
        return (
            f"{name}: no pattern that was tried covers {100 * cover:g}% of the deficient volume. One of the best, "
            f"{face.best.length:g} {units.length} long at {face.best.spacing:g} {units.length}, covers "
            f"{_shares(face)}, and the figures that follow are with it in place. {_advice(face)}"
        )
    return sentences(
        f"{name}: {pattern_text(face.pattern, units)}.",
        f"It relies on {other} as well." if other else None,
        f"That is {face.quantities.bolts:,} bolts and {face.quantities.drilled:,.0f} {units.length} of drilling. Its "
        f"cover of the deficient volume is {_shares(face)}, against the {100 * cover:g}% asked for.",
    )


def design_verdict(faces: list[FaceDesign], cover: float, analysis: Analysis) -> list[str]:
    """Return the pattern of each face, what it leaves, and what it was not checked for."""
    units, lines = analysis.site.system, []
    for face, count in zip(faces, range(0, len(analysis.runs), len(analysis.site.load_cases)), strict=True):
        runs = analysis.runs[count:][: len(analysis.site.load_cases)]
        lines += [recommendation(face, cover, units), *filter(None, [_planes_decide(face, units), _left(face, units)])]
        short = [
            f"{mean.block.id} ({' with '.join(mean.sets)}{f', {run.load_case}' if len(runs) > 1 else ''})"
            for run in runs
            for mean in (*run.wedges.means, *run.planes.means)
            if mean.block and mean.block.is_short
        ]
        if short:
            lines.append(f"But blocks of the sets' means stay short: {', '.join(short[:6])}. Design for them too.")
        if face.needed:
            lines += filter(None, [_loose(face.between_bolts, units), facing_needed(face)])
        for given, found in supported_faces(analysis):
            lines += support_doubts(given, found) if found.face == face.face else []
        lines += dict.fromkeys(doubt for run in runs for doubt in run.doubts)
        checks = runs[0].kinematics
        if checks.flexural_toppling.critical or checks.direct_toppling.critical or checks.oblique_toppling.critical:
            lines.append("The joints also allow toppling, which this design does not cover.")
        for run in runs:
            within = f"{run.load_case}: " if len(runs) > 1 else ""
            lines += [within + toppling_sentence(one, run.target) for one in run.toppling if one.id]
    return lines


def design_assumptions(brief: DesignBrief, faces: list[FaceDesign], units: Units) -> list[str]:
    """Return what the design rests on, beside what any analysis does."""
    notes = [
        "A block is deficient if, without support, it is short of the target in any load case. The cover is the share "
        "of that volume which reaches the target in all of them. Blocks overlap, so it is no share of the slope.",
        f"Capacity, bond and plate are working values. The bond is {brief.bond:,g} "
        f"{units.label('force_per_length')}, and "
        + ("the plate sets no limit." if brief.plate is None else f"the plate holds {brief.plate:,g} {units.force}."),
    ]
    if options := next((face.options for face in faces if face.options), None):
        notes.append(
            f"The pattern has the least drilling among spacings of {options[0].spacing:g} to {options[-1].spacing:g} "
            f"{units.length} and lengths of {options[0].length:g} to {options[-1].length:g} {units.length}. Samples "
            "ruled out the cheaper ones, and the one chosen was checked on every block."
        )
    return notes


def design_warnings(faces: list[FaceDesign], units: Units) -> list[str]:
    """Warn of patterns that are hard to build."""
    warnings = []
    for face in faces:
        if (pattern := face.pattern) is None:
            continue
        if pattern.length * units.metres > _LONGEST_BAR * 1.02:
            warnings.append(
                f"{face.face}: bolts {pattern.length:g} {units.length} long take coupled bars or strands, and a rig. "
                "To price shorter ones, pass --lengths."
            )
        if pattern.spacing * units.metres < 0.75:
            warnings.append(f"{face.face}: bolts {pattern.spacing:g} {units.length} apart are too close to drill.")
        if pattern.plunge < 0:
            warnings.append(
                f"{face.face}: the bolts point upward, which is hard to grout. Those near the crest may come out of "
                "the ground behind it, and their lost bond is not allowed for."
            )
    return warnings
