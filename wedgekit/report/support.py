"""The sheet of an added anchor."""

from wedgekit.studies.anchors.support import Support
from wedgekit.studies.anchors.wording import aim_text, force_text

from .tables import Cell, Number, Sheet, factor, facts, number


def support_sheet(found: Support) -> Sheet:
    """Return the added anchor."""
    force = number(None) if found.force is None else Number(found.force, force_text(found.force))
    rows: list[tuple[str, Cell, str]] = [
        ("FS as it stands", factor(found.initial_factor_of_safety, found.target), ""),
        ("mode as it stands", found.initial_mode, ""),
        (f"added {'passive' if found.passive else 'active'} anchor", force, found.units["force"]),
        ("plunge, positive downward", number(found.plunge, 1), "°"),
        ("trend, into the rock", number(found.trend, 1), "°"),
    ]
    if found.force:
        rows += [
            ("FS, solved again with it", factor(found.factor_of_safety, found.target), ""),
            ("design ratio with it", factor(found.design_ratio), ""),
            ("mode with it", found.mode, ""),
        ]
    rows += [
        ("bolts", number(found.bolts, 0), ""),
        ("FS with all the bolts", factor(found.factor_of_safety_with_bolts, found.target), ""),
    ]
    if easy := found.drillable:
        aim = aim_text(easy.plunge, easy.trend)
        rows.append((f"instead, at {aim}", Number(easy.force, force_text(easy.force)), found.units["force"]))
    if most := found.deciding:
        rows.append(("anchor for every assumption", Number(most.force, force_text(most.force)), found.units["force"]))
    title = "Result for the case as given, which is not enough" if found.deciding else "Result"
    return Sheet("Support", [found.verdict], [facts("support", title, rows)], (), found.warnings, found.checks)
