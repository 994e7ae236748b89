"""What a design says in words."""

import math

from wedgekit.base.units import Units
from wedgekit.cases.site import DesignBrief
from wedgekit.stability.checks import Check, capital, finding, headline_of, mode_name, other_findings, place_of
from wedgekit.stability.support.inputs import Pattern
from wedgekit.stability.wording import counted, sentences

from .findings import FaceDesign

#: Each rule, as the subject of a sentence.
RULES = {
    "mean": "Each mean block must reach the target",
    "major": "Each block on a major joint must reach the target",
    "most_failing": "Few blocks of a set may fail",
    "most_below_target": "Few blocks of a set may be below the target",
    "large_block": "No large block may fail",
    "embedment": "Each bolt must develop its capacity beyond a mean block",
    "layout": "Each mean wedge must reach the target with the bolts that stand on it",
    "cover": "The share of the volume that was asked for must be stabilised",
}
#: In metres: bars that are longer must be coupled.
_LONGEST_BAR = 12.0


def thickness_text(thickness: float, units: Units) -> str:
    """Format a thickness of shotcrete, rounded up."""
    if units.length == "m":
        return f"{math.ceil(thickness * 1000 - 1e-9)} mm"
    return f"{math.ceil(thickness * 120 - 1e-9) / 10:g} in"


def bolt_text(pattern: Pattern, units: Units) -> str:
    """Describe one bolt as it would be ordered."""
    aim = "straight into the face" if pattern.trend is None else f"on trend {pattern.trend:03g}"
    plate = "" if pattern.plate is None else f", plate {pattern.plate:,g} {units.force}"
    return (
        f"{'passive' if pattern.passive else 'tensioned'}, working load {pattern.capacity:,g} {units.force}, bond "
        f"{pattern.bond:,g} {units.label('force_per_length')}{plate}, "
        f"{abs(pattern.plunge):g}° {'up' if pattern.plunge < 0 else 'down'} and {aim}"
    )


def _sizes(spacing: float, length: float, units: Units) -> str:
    return f"{length:g} {units.length} long on a {spacing:g} × {spacing:g} {units.length} grid"


def recommendation(face: FaceDesign, units: Units) -> str:
    """Say what to build on a face, or that nothing is needed, or that nothing will do."""
    name, pattern = capital(face.face) if face.face.startswith("face ") else face.face, face.pattern or face.best
    others = [f"{thickness_text(face.shotcrete.thickness, units)} of shotcrete"] if face.shotcrete and pattern else []
    others += [f"its pressure of {face.face_pressure.pressure:,g} {units.stress}"] if face.face_pressure else []
    more = f", with {' and '.join(others)}" if others else ""
    if pattern is None:
        return f"{name} needs no bolts against sliding{more}."
    sizes = _sizes(pattern.spacing, pattern.length, units)
    if face.quantities is None:
        return f"{name}: no pattern that was tried meets the rules. The table is for bolts {sizes}{more}."
    return f"{name}: {counted(face.quantities.bolts, 'bolt')}, {sizes}{more}."


def decided_text(face: FaceDesign, rows: list[Check], units: Units) -> str | None:
    """Say which rule, block and load case rule out the next lighter pattern, or every pattern."""
    if (row := face.decided_by) is None:
        return None
    own = row.rule in ("embedment", "layout", "cover")
    what = f"{mode_name(row.mode)}: {row.subject}" if own else finding(row)
    where = f"under {row.load_case}, " if place_of(row, rows) != row.face else ""
    lighter = (
        f"With less drilling (bolts {_sizes(*face.next_lighter, units)}), "
        if face.next_lighter and row.rule != "embedment"
        else ""
    )
    said = f"{lighter}{where}{what}"
    return f"Deciding rule: {RULES.get(row.rule or '', '').lower()}. {capital(said)}."


def design_verdict(faces: list[FaceDesign], rows: list[Check], units: Units) -> list[str]:
    """Give the status and whatever does not pass, and then each face's pattern and what decides it."""
    lines = [sentences(recommendation(face, units), decided_text(face, rows, units)) for face in faces]
    if not all(face.possible for face in faces):
        return [sentences(headline_of(rows), other_findings(rows)), *lines]
    status, how = rows[0].status.replace("-", " ").upper(), any(face.needed for face in faces)
    held = f"Sliding meets the rules {'with this design' if how else 'with no bolts'}."
    return [sentences(f"{status}.", held, other_findings(rows, named=0)), *lines]


def design_assumptions(brief: DesignBrief, units: Units) -> list[str]:
    """Return what the design rests on, beside what any analysis does."""
    plate = "The plate sets no limit." if brief.plate is None else f"The plate holds {brief.plate:,g} {units.force}."
    return [
        "The pattern has the least drilling, among those tried, for which planes, wedges and the blocks between the "
        "bolts meet the rules. It does nothing for toppling.",
        f"Capacity, bond and plate are working values. {plate}",
        *([] if brief.embedment else ["It was waived that each bolt develops its capacity beyond the mean blocks."]),
        "Shotcrete must be drained, and sprayed on clean rock. It is checked for adhesion and direct shear, and once "
        "it has peeled, for bending and punching (Barrett and McCreath, 1995).",
    ]


def design_warnings(faces: list[FaceDesign], units: Units) -> list[str]:
    """Warn of patterns that are hard to build."""
    warnings = []
    for face, name, pattern in ((face, face.face, face.pattern) for face in faces if face.pattern):
        if pattern.length * units.metres > _LONGEST_BAR * 1.02:
            warnings.append(f"{name}: bolts {pattern.length:g} {units.length} long take coupled bars or strands.")
        if pattern.spacing * units.metres < 0.75:
            warnings.append(f"{name}: bolts {pattern.spacing:g} {units.length} apart are too close to drill.")
        if cut := [
            one.row for one in (face.quantities.schedule if face.quantities else ()) if one.length < pattern.length
        ]:
            warnings.append(
                f"{name}: the holes of {counted(len(cut), 'row')} come out of the ground, and hold nothing."
            )
        if pattern.plunge < 0:
            warnings.append(f"{name}: the bolts point upward, which is hard to grout.")
    return warnings
