"""The sheet of an analysis."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

from wedgekit.base.records import finite
from wedgekit.screening.findings import Analysis, CriticalBlock, Run
from wedgekit.screening.wording import size_words, volume_text
from wedgekit.stability.review import listed_inputs
from wedgekit.studies.anchors.search import DRILLED
from wedgekit.studies.anchors.wording import force_text

from .basis import basis_lines, limits
from .kinematics import kinematics_table
from .survey import reading_tables, sets_table
from .tables import Cell, Number, Sheet, Table, Term, cell, factor, inputs_table, number, share

_REASONS = {
    "between-bolts": "it can lie between the bolts",
    "too-short": "the bolts are too short",
    "too-weak": "the bolts are too few or too weak",
}
_ID = Term("block", "id")


def _label(block: CriticalBlock) -> Term:
    return Term(block.label, block.id)


def _support(block: CriticalBlock | None) -> Number:
    force = block.support_force if block else None
    return number(None) if force is None else Number(force, force_text(force))


def _volume(volume: float) -> Number:
    return Number(volume, volume_text(volume))


def _drillable(block: CriticalBlock) -> Number:
    easy = block.drillable
    return number(None) if easy is None else Number(easy.force, force_text(easy.force))


def _trimmed(table: Table, analysis: Analysis) -> Table:
    """Leave out the columns that this analysis has no use for."""
    idle = {"run": len(analysis.runs) == 1, "design ratio": not any(case.factors for case in analysis.site.load_cases)}
    idle["FS unsupported"] = not analysis.cover
    for column in [column for column, unused in idle.items() if unused and column in table.columns]:
        table = table.without(column)
    return table


def blocks_table(
    name: str, title: str, analysis: Analysis, blocks: Sequence[tuple[Run, CriticalBlock]], **options: Any
) -> Table:
    """Return a table of listed wedges, or of plane blocks."""
    units, rows = analysis.units, []
    width = f"/{units['length']}" if blocks and blocks[0][1].b is None else ""
    force = f"{units['force']}{width}"
    sizes = (f"volume ({units['volume']}{width})", f"support ({force})", "plunge (°)", "trend (°)")
    columns = (
        _ID,
        "run",
        "joints",
        "sets",
        "rows",
        "mode",
        "FS",
        "design ratio",
        *sizes,
        "taken as",
        f"at {DRILLED:g}° down ({force})",
        "label",
    )
    for run, block in blocks:
        rows.append(
            (
                _label(block),
                run.name,
                ", ".join(str(plane) for plane in (block.a, block.b) if plane),
                ", ".join(name or "–" for name in block.sets),
                ", ".join(map(str, block.rows)),
                block.mode,
                factor(block.factor_of_safety, run.target, 2),
                factor(block.design_ratio, places=2),
                _volume(block.volume),
                _support(block),
                number(block.support_plunge, 1),
                number(block.support_trend, 1),
                Term(size_words(block.taken_as), block.taken_as),
                _drillable(block),
                block.label,
            )
        )
    table = Table(name, title, columns, rows, wide=("run", "sets", "rows", "plunge (°)", "trend (°)"), **options)
    table = table if table.saved_only else table.without("label")
    return _trimmed(table.without("trend (°)") if width else table, analysis)


def means_table(analysis: Analysis, runs: Sequence[Run] = ()) -> Table:
    """Return the wedge of each pair of set means, and the plane of each set. By default, of the governing run."""
    units, rows = analysis.units, list[Sequence[Cell]]()
    for run in runs or [analysis.governing]:
        for mean in sorted([*run.wedges.means, *run.planes.means], key=lambda one: one.block is None):
            what = f"wedge of {' and '.join(mean.sets)}" if len(mean.sets) > 1 else f"plane of {mean.sets[0]}"
            chance, block = share(mean.probability_of_failure, mean.is_upper_bound), mean.block
            if (
                block is None
                and run is not analysis.governing
                and (mean.is_upper_bound or not mean.probability_of_failure)
            ):
                continue
            if block is None:
                rows.append(("–", run.name, what, "does not form", *[number(None)] * 6, chance))
                continue
            what += f", for each {units['length']}" if block.b is None else ""
            what += "" if block.taken_as == "whole" else f", {size_words(block.taken_as)}"
            factors = [factor(value, run.target, 2) for value in (block.unsupported, finite(block.factor_of_safety))]
            factors.append(factor(block.design_ratio, places=2))
            rows.append(
                (
                    _label(block),
                    run.name,
                    what,
                    block.mode,
                    *factors,
                    _volume(block.volume),
                    _support(block),
                    _drillable(block),
                    chance,
                )
            )
    sizes = (f"volume ({units['volume']})", f"support ({units['force']})", f"at {DRILLED:g}° down ({units['force']})")
    note = (
        f"Support is the minimum active force, in its best direction and at a plunge that is easy to drill. "
        f"A plane's "
        f"figures are for each {units['length']} of slope. P is the sets' probability of failure."
    )
    title = "Blocks of the mean set orientations" + (
        f": {analysis.governing.name}" if not runs and len(analysis.runs) > 1 else ""
    )
    columns = (_ID, "run", Term("of", "block"), "mode", "FS unsupported", "FS", "design ratio", *sizes, "P (%)")
    return _trimmed(Table("means", title, columns, rows, note, wide=("run",)), analysis)


def toppling_table(analysis: Analysis) -> Table:
    """Return the block toppling of each set that was solved."""
    rows = [
        (
            Term(str(one.label), str(one.id)),
            run.name,
            one.set,
            str(one.mean),
            cell(one.spacing),
            str(one.mode),
            factor(one.factor_of_safety, run.target, 2),
        )
        for run in analysis.runs
        for one in run.toppling
        if one.id
    ]
    columns = (_ID, "run", "set", "mean", f"spacing ({analysis.units['length']})", "mode", "FS")
    note = "Without support. The mode unbalanced has no FS, and fails. Flexural toppling has only its kinematic check."
    return _trimmed(Table("toppling", "Block toppling", columns, rows, note), analysis)


def spread_table(analysis: Analysis, run: Run) -> Table:
    """Return how large the wedges are that are below the target."""
    bands, rows = run.wedges.by_volume, list[Sequence[Cell]]()
    count, volume = sum(band.count for band in bands), sum(band.volume for band in bands)
    for band, larger in zip(bands, [*bands[1:], None], strict=True):
        if band.count:
            span = f"{band.least:,g} to {larger.least:,g}" if larger else f"over {band.least:,g}"
            rows.append((span, number(band.count, 0), share(band.count / count), number(100 * band.volume / volume, 1)))
    title = "Wedges below the target, by volume" + (f": {run.name}" if len(analysis.runs) > 1 else "")
    return Table(
        "spread",
        title,
        (f"volume ({analysis.units['volume']})", "wedges", "of their number (%)", "of their volume (%)"),
        rows,
    )


def cover_tables(analysis: Analysis) -> list[Table]:
    """Return how much the support holds, and the worst blocks that it leaves."""
    units, shares, left = analysis.units, list[Sequence[Cell]](), list[Sequence[Cell]]()
    for cover in analysis.cover:
        for noun, found in (("wedges", cover.wedges), ("planes", cover.planes)):
            counts = (number(count, 0) for count in (found.deficient, *found.left.values()))
            shares.append((cover.face, noun, share(int(found.covered * 1000 + 1e-9) / 1000), *counts))
            for one in found.uncovered:
                block, case = one.block, f"{cover.face}, {one.load_case}"
                joints = ", ".join(str(plane) for plane in (block.a, block.b) if plane)
                factors = (factor(block.factor_of_safety, block.case.target, 2), factor(block.design_ratio, places=2))
                left.append(
                    (
                        _label(block),
                        case,
                        joints,
                        _volume(block.volume),
                        *factors,
                        _drillable(block),
                        _REASONS[one.reason],
                    )
                )
    columns = (
        "face",
        "blocks",
        Term("stabilised (%)", "cover (%)"),
        Term("below the target without support", "short without support"),
        "left: between bolts",
        "bolts too short",
        "too few or weak",
    )
    sizes = (f"volume ({units['volume']})", "FS", "design ratio", f"more at {DRILLED:g}° down ({units['force']})")
    note = f"No joint is listed more than twice. A plane's figures are for each {units['length']} of slope."
    largest = Table(
        "uncovered", "Worst blocks that stay below the target", (_ID, "run", "joints", *sizes, "why"), left, note
    )
    return [
        Table("cover", "Share stabilised by the support", columns, shares, "By volume, over all load cases."),
        _trimmed(largest, analysis),
    ]


def set_pairs_table(analysis: Analysis, run: Run) -> Table:
    """Return the wedges of each pair of sets."""
    rows: list[Sequence[Cell]] = []
    for pair in run.wedges.by_sets:
        one, other = (name or "(unassigned)" for name in pair.sets)
        counts = (number(count, 0) for count in (pair.pairs, pair.formed, pair.failing, pair.below_target))
        label = f"within {one}" if pair.same_set else f"{one} with {other}"
        lowest = factor(pair.lowest_factor_of_safety, run.target, 2)
        rows.append((label, *counts, lowest, share(pair.probability_of_failure, pair.is_upper_bound)))
    title = f"Wedges by pair of sets: {run.name}" if len(analysis.runs) > 1 else "Wedges by pair of sets"
    note = "P is the probability of failure from the sets' fitted statistical distributions."
    if run.wedges.sampling_error is not None:
        note += (
            f" Counts are of a sample; the failing share is {100 * run.wedges.failing_share:.2f} ± "
            f"{100 * run.wedges.sampling_error:.2g}%."
        )
    columns = ("sets", "pairs", "wedges", "failing", "under target", "lowest FS", "P (%)")
    return Table("set-pairs", title, columns, rows, note, wide=("under target",))


def comparison_table(analysis: Analysis) -> Table:
    """Return one row for each face and load case."""
    force, length, rows = analysis.units["force"], analysis.units["length"], []
    for run, load_case in zip(analysis.runs, cycle(analysis.site.load_cases)):
        wedge, plane = run.wedges.governing, run.planes.governing
        rows.append(
            (
                run.face,
                run.load_case,
                cell(run.target) if load_case.factors is None else "ratio 1",
                share(run.wedges.failing_share),
                _label(wedge) if wedge else "–",
                factor(wedge.factor_of_safety if wedge else None, run.target, 2),
                _support(wedge),
                number(run.planes.failing, 0),
                factor(plane.factor_of_safety if plane else None, run.target, 2),
                _support(plane),
            )
        )
    columns = (
        "face",
        "load case",
        "target",
        "wedges failing (%)",
        "governing wedge",
        "its FS",
        f"its support ({force})",
    )
    planes = ("planes failing", "governing plane's FS", f"its support ({force}/{length})")
    return Table("comparison", "Faces and load cases", columns + planes, rows, wide=("governing wedge", *planes[1:]))


def site_inputs(analysis: Analysis) -> Table:
    """Return the site's inputs, with every default."""
    rows = [row for row in listed_inputs(analysis.site) if not row[0].startswith("survey.") or not row[3]]
    units = {"unit_weight": analysis.units["unit_weight"], "friction": "°"}
    known = {row[0] for row in rows}
    extra = [
        (key, value, units.get(key.rpartition(".")[2], analysis.units["length"]), True)
        for key, value in analysis.defaults.items()
        if key not in known
    ]
    order = list(dict.fromkeys(row[0].rpartition(".")[0] for row in rows + extra))
    return inputs_table(sorted(rows + extra, key=lambda row: order.index(row[0].rpartition(".")[0])))


def analysis_tables(analysis: Analysis) -> list[Table]:
    """Return the tables of `analyze`. The first, which CSV takes by default, has every listed wedge."""
    run, runs = analysis.governing, analysis.runs
    wedges, planes = (
        [(r, block) for r in runs for block in getattr(r, kind).measured] for kind in ("wedges", "planes")
    )
    tables = [
        blocks_table("wedges", "All listed wedges", analysis, wedges, saved_only=True),
        blocks_table("planes", "All listed plane blocks", analysis, planes, saved_only=True),
        sets_table(analysis.sets),
        means_table(analysis),
        toppling_table(analysis),
    ]
    if len(runs) > 1:
        tables.append(comparison_table(analysis))
    tables += [kinematics_table(run.kinematics), set_pairs_table(analysis, run), spread_table(analysis, run)]
    tables += cover_tables(analysis)
    for name, title, blocks in (
        ("most-support", "Wedges that need most support", run.wedges.varied_most_support),
        ("lowest", "Wedges with the lowest FS", run.wedges.varied_lowest),
        ("planes-most-support", "Plane blocks that need most support", run.planes.varied_most_support[:3]),
        ("planes-lowest", "Plane blocks with the lowest FS", run.planes.varied_lowest[:3]),
    ):
        note = "" if "planes" in name else "Slivers are left out, and no joint is listed more than twice."
        tables.append(blocks_table(name, title, analysis, [(run, block) for block in blocks], note=note))
    return [*tables, *reading_tables(analysis.survey, most=1000), site_inputs(analysis)]


def analysis_sheet(analysis: Analysis, tables: bool = True) -> Sheet:
    """Return the sheet of `analyze`. Without its `tables` it is far quicker, as no list or anchor is needed."""
    title, rest = analysis.site.title or "Rock slope analysis", analysis_tables(analysis) if tables else []
    notes = [limits(analysis), *analysis.assumptions], analysis.warnings
    return Sheet(title, analysis.verdict, rest, *notes, analysis.checks, basis_lines(analysis))
