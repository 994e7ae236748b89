"""The HTML report: one file that works offline and prints on A4."""

from __future__ import annotations

import base64
import hashlib
import json
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined
from numpy.typing import ArrayLike

from wedgekit.base.files import MEGABYTE, OutputWarning, PathLike, read_bytes
from wedgekit.base.records import Data
from wedgekit.base.tables import TitleBlock
from wedgekit.cases.storage import case_text
from wedgekit.geometry.errors import InputError
from wedgekit.plots.style import render, text_settings
from wedgekit.stability.equilibrium import Mode
from wedgekit.stability.result import Result
from wedgekit.studies.probability.reliability import Reliability
from wedgekit.survey.model import Survey
from wedgekit.version import __version__

from .case import result_sheet
from .figures import drawings_of
from .inputs import in_words, study_inputs
from .survey import survey_files
from .tables import Number, Sheet, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: A longer table is cut short.
MOST_ROWS = 2400


@dataclass(frozen=True)
class Picture:
    """A figure as a data address, and its caption."""

    source: str
    caption: str
    wide: bool = False


@dataclass(frozen=True)
class Panel:
    """One block in full: its sheet, its figure, its case file, and for a wedge the scene to turn."""

    id: str
    sheet: Sheet
    picture: Picture
    case: str
    scene: Data | None


@dataclass(frozen=True)
class Section:
    """A part of the page. Rows of its tables choose among its `panels`, if it has any."""

    title: str
    text: Sequence[str] = ()
    pictures: Sequence[Picture] = ()
    tables: Sequence[Table] = ()
    panels: Sequence[Panel] = field(default_factory=tuple)
    #: A scan in 3D, in which the rows of the tables are shown.
    cloud: Data | None = None


@dataclass(frozen=True)
class FirstPage:
    """What a checker reads first. The slope is a `scene` in 3D, or for a plane a `section`."""

    basis: str
    modes: Table
    support: Sequence[str]
    net: Picture
    scene: Data | None = None
    caption: str = ""
    section: Picture | None = None


def _address(content: bytes | str, kind: str) -> str:
    return f"data:{kind};base64,{base64.b64encode(content.encode() if isinstance(content, str) else content).decode()}"


def packed_array(values: ArrayLike, kind: str) -> str:
    """Return numbers as base64, for a typed array in the browser. `kind` is a NumPy type such as "<i2"."""
    return base64.b64encode(np.asarray(values).astype(kind).tobytes()).decode()


def picture(figure: Figure, caption: str, *, wide: bool = False) -> Picture:
    """Embed a figure as a compact image."""
    import_module("PIL.WebPImagePlugin")  # or Pillow would load all its other formats in search of it
    try:
        image = render(figure, "webp", page=True)
    except KeyError as error:
        if error.args != ("WEBP",):  # this is all that Pillow says when it could not load the library
            raise
        raise InputError(
            "the WebP library for the report's pictures could not be loaded. Free some memory, or reinstall Pillow."
        ) from None
    return Picture(_address(image, "image/webp"), caption, wide)


def svg_picture(svg: str, caption: str, *, wide: bool = False) -> Picture:
    return Picture(_address(svg, "image/svg+xml"), caption, wide)


def panel_of(name: str, result: Result) -> Panel:
    """Return one block in full."""
    drawings, scene = drawings_of(result), None
    if drawings.scene is not None and result.mode not in (Mode.NO_WEDGE.label, Mode.NO_BLOCK.label):
        scene = drawings.scene(result)
        places = 4 - int(np.log10(np.abs(scene["views"][0]["shapes"][0]["points"]).max() + 1e-9))
        for view in scene["views"]:
            for shape in view["shapes"]:
                shape["points"] = np.round(shape["points"], places + 1)
    # The browser sets this figure's text, so a font that is missing here does not matter.
    with text_settings(), warnings.catch_warnings(action="ignore", category=OutputWarning):
        drawing = svg_picture(drawings.panel(result), drawings.caption, wide=result.case.section)
    case = case_text(result.case)
    sheet = result_sheet(result)
    sheet = replace(sheet, tables=[in_words(table) if table.name == "inputs" else table for table in sheet.tables])
    data = json.loads(json.dumps(scene, default=np.ndarray.tolist))
    return Panel(name, sheet, drawing, _address(case, "application/toml"), data)


def cut_short(table: Table, most: int) -> Table:
    """Return the first rows of a long table, and say so."""
    note = f"{table.note} These are the first {most} of {len(table.rows):,} rows; the JSON output has them all."
    return table if len(table.rows) <= most else replace(table, rows=table.rows[:most], note=note)


def provenance(source: PathLike | None, result: Result | None = None) -> Table:
    """Return what made the report, and from what."""
    rows = [("software", f"wedgekit {__version__}"), ("date of the run", date.today().isoformat())]
    if source is not None:
        rows += [("input file", str(source)), ("its SHA-256", hashlib.sha256(read_bytes(source, MEGABYTE)).hexdigest())]
    if result is not None:
        rows.append(("SHA-256 of the case as solved", hashlib.sha256(case_text(result.case).encode()).hexdigest()))
    return Table("record", "Software and checksums", ("what", "as"), rows)


def result_page(result: Result, support: str | None, source: PathLike | None = None) -> str:
    """Return the report of one case. `support` is a sentence on the anchor that it needs."""
    panel = panel_of("case", result)
    sheet = panel.sheet
    opening = replace(sheet, verdict=[*sheet.verdict, *filter(None, [support])])
    calculation = Section("Calculation", panels=[replace(panel, sheet=Sheet("", (), sheet.tables[:-1]))])
    return page(opening, [calculation], [sheet.tables[-1], provenance(source, result)], result.case.report, [source])


def study_page(found: Any, sheet: Sheet, pictures: Sequence[Picture], source: PathLike | None = None) -> str:
    """Return a plain report of any other result, with the inputs of the case that it studied."""
    subject, record = getattr(found, "inputs", None), getattr(found, "motion", None)
    results = Section("Results", pictures=pictures, tables=[cut_short(table, MOST_ROWS) for table in sheet.tables])
    appendix = [*study_inputs(subject, scatter=isinstance(found, Reliability)), provenance(source)]
    files = survey_files(found) if isinstance(found, Survey) else []
    return page(sheet, [results], appendix, getattr(subject, "report", None), [source, record and record.name, *files])


def page(
    sheet: Sheet,
    sections: Sequence[Section],
    appendix: Sequence[Table],
    titles: TitleBlock | None,
    paths: Sequence[PathLike | None],
    first: FirstPage | None = None,
) -> str:
    """Fill in the template. Each of the `paths` is given by its file's name alone, wherever it stands."""
    named = {str(path): Path(path).name for path in paths if path and Path(path).name != str(path)}
    folders = sorted(named, key=len, reverse=True)

    def without_folders(text: Any) -> Any:
        for path in folders if type(text) is str else ():
            text = text.replace(path, named[path])
        return text

    environment = Environment(
        loader=PackageLoader("wedgekit.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=without_folders,
    )

    def as_csv(table: Table) -> str:
        rows = [[without_folders(item) for item in row] for row in table.rows] if folders else table.rows
        return _address(replace(table, rows=rows).csv(), "text/csv;charset=utf-8")

    environment.filters["csv"] = as_csv
    environment.tests["numeric"] = lambda item: isinstance(item, Number)
    block = (
        dict.fromkeys(TitleBlock.model_fields, "")
        | {"date": date.today().isoformat()}
        | (titles.to_dict() if titles else {})
    )
    parts = {"sheet": sheet, "sections": sections, "appendix": appendix, "titles": block, "first": first}
    return environment.get_template("report.html").render(**parts, version=__version__)
