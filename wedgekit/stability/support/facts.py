"""What the support gives one block, in numbers."""

from collections.abc import Mapping
from typing import NotRequired, TypedDict

from .forces import BlockFace, Pull, between_bolts, pattern_force
from .inputs import SectionPattern, SupportedCase


class SupportFacts(TypedDict):
    """One kind of support. In a section, forces, areas and numbers of bolts are per unit width."""

    force: float
    passive: bool
    face_area: float
    #: For shotcrete: the length of the joints' traces.
    trace_length: NotRequired[float]
    #: For a pattern: how many bolts stand on the block, and the mean force of one.
    bolts: NotRequired[float]
    mean_force: NotRequired[float]
    #: The share of the bolts that each limit holds back, and the limit with the largest share.
    limits: NotRequired[dict[str, float]]
    governs: NotRequired[str]


def _limit_shares(pattern: SectionPattern, face: BlockFace) -> dict[str, float]:
    assert face.bolts is not None
    depths, (plate_ends, bond_starts) = face.bolts.depths, pattern.bends()
    plate, capacity, bond = (depths.area_within(float(depth)) for depth in (plate_ends, bond_starts, pattern.length))
    areas = {
        "capacity": capacity - plate,
        "bond": bond - capacity,
        "plate": plate,
        "too-short": float(depths.area) - bond,
        "leaves-the-rock": float(face.area - depths.area),
    }
    if pattern.most_force < pattern.capacity:
        areas |= {"capacity": 0.0, "plate": capacity}
    return {name: round(max(area / float(face.area), 0.0), 5) for name, area in areas.items()}


def support_facts(case: SupportedCase, face: BlockFace, pulls: Mapping[str, Pull]) -> dict[str, SupportFacts]:
    """Return the facts of each kind of support that a case has."""
    area = float(face.area)
    facts = {
        name: SupportFacts(force=float(pull.force.norm()), passive=pull.passive, face_area=area)
        for name, pull in pulls.items()
        if not name.startswith("anchors.")
    }
    if "shotcrete" in facts:
        facts["shotcrete"]["trace_length"] = float(face.traces)
    if case.pattern is not None and face.bolts is not None and not area:
        facts["pattern"] |= {"bolts": 0.0, "mean_force": 0.0, "limits": {}, "governs": "between-bolts"}
    elif case.pattern is not None and face.bolts is not None:
        bolts, shares = area / case.pattern.spacing**2, _limit_shares(case.pattern, face)
        missed = between_bolts(case.pattern.spacing, face.area, case.section)
        facts["pattern"]["bolts"] = bolts
        facts["pattern"]["mean_force"] = float(pattern_force(case.pattern, face.bolts.depths)) / bolts
        facts["pattern"]["limits"] = shares
        facts["pattern"]["governs"] = "between-bolts" if missed else max(shares, key=shares.__getitem__)
        if not missed and pulls["pattern"].shortened:
            facts["pattern"]["governs"] = "shortened"
    return facts
