"""The report of an analysis or a design: a first page to sign off, the deciding block, and then the rest."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import zip_longest

from wedgekit import plots
from wedgekit.base.files import PathLike
from wedgekit.cases.solving import solve
from wedgekit.plots.zones import kinematics_svg
from wedgekit.screening.design.findings import Design, FaceDesign
from wedgekit.screening.findings import Analysis, CriticalBlock, Run
from wedgekit.screening.wording import size_words
from wedgekit.stability.checks import capital, finding, place_of
from wedgekit.stability.result import Result
from wedgekit.stability.wedge.result import WedgeResult

from .analysis import (
    analysis_sheet,
    blocks_table,
    cover_tables,
    means_table,
    set_pairs_table,
    site_inputs,
    toppling_table,
)
from .basis import limits
from .checks import matrix_table
from .design import between_table, design_sheet, schedule_table, shotcrete_table
from .figures import kinematics_figure, overview_figure, whole
from .inputs import in_words
from .kinematics import kinematics_table
from .page import (
    MOST_ROWS,
    Panel,
    Picture,
    Report,
    Section,
    cut_short,
    inputs_appendix,
    panel_of,
    picture,
    provenance,
    svg_picture,
)
from .survey import reading_tables, sets_table, survey_files
from .tables import Cell, Sheet, Table, factor, number

#: These caps keep a report short and quick. The JSON and CSV outputs have everything.
MOST_WEDGES, MOST_PLANES, MOST_SHEETS, MOST_NETS = 8, 4, 40, 4

Listed = list[tuple[Run, CriticalBlock]]


def _worst_measured(runs: Sequence[Run], kind: str, most: int) -> Listed:
    """Take from each run's two rankings in turn."""
    rankings = [
        [(run, block) for block in getattr(getattr(run, kind), name)]
        for run in runs
        for name in ("varied_lowest", "varied_most_support")
    ]
    chosen = {one[1].label: one for rank in zip_longest(*rankings) for one in rank if one}
    return sorted(list(chosen.values())[:most], key=lambda one: one[1].factor_of_safety)


def _index_row(label: str, run: str, taken_as: str, result: Result) -> Sequence[Cell]:
    numbers = number(getattr(result, "volume", None), 1), factor(result.factor_of_safety, result.target, 2)
    return label, run, result.kind, taken_as, result.mode, *numbers


def _sheets(analysis: Analysis, runs: Sequence[Run], measured: Listed, most: int) -> tuple[Table, list[Panel]]:
    """Return the blocks that have a calculation sheet, those of the checks first, and their index."""
    means = [(run, one.block) for run in runs for one in (*run.wedges.means, *run.planes.means) if one.block]
    blocks = [(run, block) for run in runs for block in run.deciding] + means + measured
    about = {block.label: (run, size_words(block.taken_as)) for run, block in blocks}
    about |= {one.label: (run, f"set {one.set}") for run in runs for one in run.toppling if one.label}
    labels = list(dict.fromkeys([*(row.block for row in analysis.checks if row.block), *about]))[:most]
    panels, rows = [], list[Sequence[Cell]]()
    for label in labels:
        (run, words), result = about[label], solve(analysis.case(label))
        panel = panel_of(label, result)
        # The rows of the site have judged it among all its sizes and loads. Its sheet works through one of them.
        verdict = [f"{capital(run.name)}; {words}.", *filter(None, [result.reason])]
        panels.append(replace(panel, sheet=replace(panel.sheet, verdict=verdict, title=result.case.title or label)))
        rows.append(_index_row(label, run.name, words, result))
    columns = ("block", "run", "kind", "taken as", "mode", f"volume ({analysis.units['volume']})", "FS")
    table = Table(
        "sheets", "Calculation sheets", columns, rows, f"A plane's volume is for each {analysis.units['length']}."
    )
    return table, panels


def _worked(panel: Panel) -> Section:
    """Return the worst block's figure and result. Its calculation is in the appendix."""
    sheet = Sheet(panel.sheet.title, panel.sheet.verdict, panel.sheet.tables[:1], warnings=panel.sheet.warnings)
    return Section("The deciding block", panels=[replace(panel, sheet=sheet, scene=None)])


def _first_pictures(analysis: Analysis, panels: Sequence[Panel]) -> list[Picture]:
    net = picture(overview_figure(analysis), f"Poles, mean set orientations and the face {analysis.kinematics.face}")
    if (row := next((row for row in analysis.checks if row.block and row.counts), None)) is None:
        return [net]
    caption = f"{row.block}: " + ", ".join(filter(None, [place_of(row, analysis.checks), finding(row)]))
    shown, scene, result = panels[0].picture, panels[0].scene, solve(analysis.case(panels[0].id))
    if scene is not None and isinstance(result, WedgeResult):
        shown = replace(shown, scene=scene | {"views": scene["views"][:1]}, draw=lambda: whole(plots.wedge_3d(result)))
    return [net, replace(shown, caption=caption, wide=False)]


def _drawing(found: Design, face: FaceDesign) -> Picture:
    decides = f". The deciding block: {face.decided_by.subject}" if face.decided_by and face.deciding_case else ""
    return picture(whole(plots.bolt_layout(found, face.face)), f"To scale{decides}", wide=True)


def _support(found: Analysis | Design, analysis: Analysis) -> list[Section]:
    if isinstance(found, Analysis):
        return [Section("Support", tables=cover_tables(analysis))] if analysis.cover else []
    drawings = [_drawing(found, face) for face in found.faces if face.needed and face is not found.governing]
    tables = [schedule_table(found), shotcrete_table(found), between_table(found), cover_tables(analysis)[1]]
    tables = [table.without("face") if len(found.faces) == 1 and "face" in table.columns else table for table in tables]
    return [Section("Support", pictures=drawings, tables=tables)] if analysis.cover else []


def _kinematics(analysis: Analysis, runs: Sequence[Run]) -> Section:
    counts, survey = list({id(run.kinematics): run.kinematics for run in runs}.values()), analysis.survey
    nets = [
        svg_picture(kinematics_svg(survey, one), f"Face {one.face}", partial(kinematics_figure, survey, one), wide=True)
        for one in counts[:MOST_NETS]
    ]
    text = "These counts are for dry, still rock. They show the modes, and decide no sliding check."
    text += f" Nets are drawn for {MOST_NETS} of the faces." if len(counts) > MOST_NETS else ""
    return Section("Kinematics", [text], nets, [kinematics_table(one) for one in counts])


def site_report(found: Analysis | Design, source: PathLike | None = None, share: float = 1) -> Report:
    """Return the report. With a `share` under 1, its tables are shorter and its blocks fewer."""
    analysis, rows = found if isinstance(found, Analysis) else found.analysis, int(MOST_ROWS * share)
    survey, runs = analysis.survey, sorted(analysis.runs, key=lambda run: run is not analysis.governing)
    wedges, planes = _worst_measured(runs, "wedges", MOST_WEDGES), _worst_measured(runs, "planes", MOST_PLANES)
    deciding = found.governing.deciding_case if isinstance(found, Design) else None
    index, panels = _sheets(analysis, runs, wedges + planes, int(MOST_SHEETS * share))
    if isinstance(found, Design) and deciding:
        result, face = solve(deciding), found.governing
        said = [f"{capital(str(face.decided_by and face.decided_by.subject))}. It is shown with the support in place."]
        panel = panel_of("design", result)
        panels.insert(0, replace(panel, sheet=replace(panel.sheet, title=face.face, verdict=said)))
        index = replace(index, rows=[_index_row("design", face.face, "with support", result), *index.rows])
    note = "They have the lowest FS, or need most support. Plunge and trend are those of the minimum support force."
    measured = [
        cut_short(set_pairs_table(analysis, runs[0]), rows),
        blocks_table("wedges", "Worst measured wedges", analysis, wedges, note=note),
        blocks_table("planes", "Worst measured planes", analysis, planes),
    ]
    means = means_table(analysis, runs)
    formed = [row for row in means.rows if row[0] != "–"]
    means = replace(means, rows=formed, note=f"No other mean orientations form a block. {means.note}")
    sections = [
        *_support(found, analysis),
        *([_worked(panels[0])] if deciding or any(row.block and row.counts for row in analysis.checks) else []),
        Section("Joint sets", tables=[sets_table(analysis.sets), means, toppling_table(analysis)]),
        Section("Measured joints", tables=measured),
        _kinematics(analysis, runs),
    ]
    drawn = [replace(panel, drawn=place > 0) for place, panel in enumerate(panels)]
    inputs = cut_short(in_words(site_inputs(analysis)), MOST_ROWS), *reading_tables(survey, most=min(rows, 1000))
    appendices = [Section("Appendix: calculation sheets", tables=[index], panels=drawn)] if panels else []
    appendices.append(inputs_appendix(*inputs, provenance(source)))

    matrix = matrix_table(analysis.checks, [(run.face, run.load_case) for run in analysis.runs])
    sheet = analysis_sheet(found, tables=False) if isinstance(found, Analysis) else design_sheet(found, tables=False)
    sheet = replace(sheet, basis=[*sheet.basis, limits(analysis)], assumptions=found.assumptions)
    designed = isinstance(found, Design) and found.governing.needed and _drawing(found, found.governing)
    first = Section("", pictures=[designed] if designed else _first_pictures(analysis, panels), tables=[matrix])
    return Report(sheet, sections, appendices, analysis.site.report, [source, *survey_files(survey)], first)
