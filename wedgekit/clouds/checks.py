"""The table of checks of a scan. Only its wedges have an FS, and only mapped joints can make them meet the target."""

import math
from dataclasses import replace

from wedgekit.stability.checks import Check, status_of, worst_first
from wedgekit.stability.equilibrium import falls_short
from wedgekit.stability.wording import counted

from .findings import Scan, ScanBlock

_AS_SURVEY = "an analysis of the facets as a survey"
#: As in a survey, toppling counts above this share.
_MOST_TOPPLING = 0.05


def _unchecked(mode: str, subject: str, needs: str) -> Check:
    return Check(mode=mode, status="not-checked", subject=subject, needs=needs)


def _lowest(block: ScanBlock) -> float:
    factors = (block.factor_of_safety, block.lowest_factor_of_safety)
    return min((factor for factor in factors if factor is not None), default=math.inf)


def _closed_wedges(scan: Scan) -> Check:
    blocks, target, unit = scan.blocks, scan.options.target, scan.units["volume"]
    if not blocks:
        return Check(mode="wedge", status="cannot-form")
    worst, failing = min(blocks, key=_lowest), [block.volume for block in blocks if falls_short(_lowest(block))]
    factor, short = _lowest(worst), sum(bool(falls_short(_lowest(block), target)) for block in blocks)
    shaken = ", under the worst kh and kv" if factor != worst.factor_of_safety and math.isfinite(factor) else ""
    tally = f"; {len(failing):,} of {len(blocks):,} fail, and {short - len(failing):,} more are below the target"
    return Check(
        mode="wedge",
        status=status_of(factor, factor, target),
        factor_of_safety=factor if math.isfinite(factor) else None,
        target=target,
        block=worst.id,
        subject=f"{worst.volume:,.{0 if worst.volume >= 100 else 2}f} {unit}{shaken}{tally if len(blocks) > 1 else ''}",
        failing=len(failing),
        largest_failing=max(failing, default=None),
    )


def _wedge_rows(scan: Scan) -> list[Check]:
    search = scan.search
    if search is None or scan.options.friction is None:
        closed = f"the scan closes {counted(len(scan.blocks), 'wedge')}" if search else "none was sought"
        return [_unchecked("wedge", closed, "the friction angle")]
    rows = []
    # An open wedge has no size, so it is tried dry and still, and only against an FS of 1.
    if search.open:
        sliding = f", of which {search.open_failing:,} would slide dry" if search.open_failing else ""
        needs = "a larger size multiple, a crest, or a crop that leaves out the floor"
        rows.append(_unchecked("wedge", f"{counted(search.open, 'open wedge')} with no volume{sliding}", needs))
    if search.unchecked:
        rows.append(_unchecked("wedge", f"{search.unchecked:,} pairs and lines were over the limit", "a crop"))
    if scan.joints is None:
        rows.append(_unchecked("wedge", "on joints that do not show as facets", "mapped joints"))
    own = _closed_wedges(scan)
    return rows if rows and own.status == "cannot-form" else [own, *rows]


def _hazard_row(scan: Scan, hazard: str, mode: str, most: float) -> Check:
    if not (share := scan.hazard_shares.get(hazard, 0)):
        return Check(mode=mode, status="cannot-form")
    subject = f"on {f'{share:.0%}' if share >= 0.01 else 'under 1%'} of the face"
    return replace(_unchecked(mode, subject, _AS_SURVEY), rule="kinematic", counts=share > most)


def scan_checks(scan: Scan) -> list[Check]:
    """Return the rows, the worst first."""
    if not scan.facets:
        return [_unchecked("block", "no facet was found", "a closer scan of bare rock, or a survey of the joints")]
    rows = [*_wedge_rows(scan), _hazard_row(scan, "toppling", "flexural-toppling", _MOST_TOPPLING)]
    # The map is for dry, still rock at an FS of 1, so a plane that it passes may still be below the target.
    planar = _hazard_row(scan, "planar", "planar", 0)
    rows.append(_unchecked("planar", "the map shows none that slides dry", _AS_SURVEY) if planar.passes else planar)
    if overhang := scan.hazard_shares.get("overhang", 0):
        subject = f"{f'{overhang:.0%}' if overhang >= 0.01 else 'under 1%'} of the face overhangs"
        rows.append(replace(_unchecked("falling", subject, "an inspection"), counts=overhang > _MOST_TOPPLING))
    return worst_first(rows)
