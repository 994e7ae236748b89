"""A scan: its facets, hazards and wedges in 3D, and its facets as the survey for the other tabs."""

from functools import partial
from importlib.resources import files
from pathlib import Path

from nicegui import ui

import wedgekit as wk
from wedgekit.base.records import Data
from wedgekit.base.workers import Progress
from wedgekit.clouds.findings import Scan
from wedgekit.clouds.options import ScanOptions
from wedgekit.clouds.reading.example import EXAMPLE_SCAN
from wedgekit.report.scan import cloud_sheet
from wedgekit.report.scan_page import cloud_view, narrow

from .form import Form
from .parts import Live, button, command_line, download_button, file_of, say, show_table, show_verdict
from .results import Results
from .uploads import drop_zone
from .work import State, Work

_DOWNLOADS = {"Report": "scan.html", "Facets": "facets.csv", "Blocks": "blocks.csv", "Coloured cloud": "coloured.laz"}


class Cloud(ui.element, component="static/cloud_box.js"):
    """The report's viewer."""


def scan_command(work: Work) -> str:
    keys = work.state.scan
    words = [Path(keys["cloud"]).name, *(["--joints", Path(keys["joints"]).name] if "joints" in keys else [])]
    options = {
        key: ",".join(map(str, value)) if isinstance(value, list) else value
        for key, value in keys.get("options", {}).items()
    }
    return command_line("scan", *words, "-o", "scan.html", survey=options)


class ScanTab:
    def __init__(self, work: Work) -> None:
        self.work = work
        with ui.element("div").classes("side"):
            drop_zone(work, "Drop a scan: LAS, LAZ, PLY, E57, a mesh or text", partial(self._take, "cloud"))
            drop_zone(work, "Mapped joints, if any: with x, y, z and radius", partial(self._take, "joints"))
            self.names = ui.row().classes("gap-1 items-center")
            self.form = Form(work, ("scan", "options"), lambda: ScanOptions, without=["title", "report"])
        with ui.element("div").classes("main"):
            note = "Scan finds the facets, the sets, the hazards and the wedges that are in place."
            self.results = Results(work, "scan", note, self._show, self._show_downloads)
            with self.results.buttons:
                button("Scan", self._run, main=True)
        Live(work, [self.results.fault], lambda state: state.scan, self._check, self._show_check)

    def _take(self, role: str, contents: dict[str, bytes]) -> None:
        self.work.change({("scan", role): self.work.files.store(contents)[0]})

    def _check(self, state: State) -> None:
        ScanOptions(**state.scan.get("options", {}))

    def _show_check(self, _: None, error: str | None) -> None:
        self.form.show_error(error)
        with self.results.fault.clear():
            say([error] if error else [], "error")
        keys = self.work.state.scan
        with self.names.clear():
            ui.label(Path(keys["cloud"]).name + (" (synthetic)" if keys["cloud"] == EXAMPLE_SCAN else "")).classes(
                "heading"
            )
            if "joints" in keys:
                remove = partial(self.work.change, {("scan", "joints"): None})
                ui.button(Path(keys["joints"]).name, icon="close", on_click=remove).props("flat dense no-caps")

    def _run(self) -> None:
        keys = self.work.state.scan

        def scan(progress: Progress) -> tuple[Scan, Data]:
            found = wk.scan(keys["cloud"], joints=keys.get("joints"), progress=progress, **keys.get("options", {}))
            return found, cloud_view(found)

        self.results.run(scan, "Scanning")

    def _show(self, scan: Scan, view: Data) -> None:
        sheet, cloud = cloud_sheet(scan), Cloud()
        cloud.props.update(markup=(files("wedgekit.report") / "templates/cloud.html").read_text(encoding="utf-8"))
        cloud.on("ready", lambda: cloud.run_method("show", view))
        tables = {table.name: narrow(table) for table in sheet.tables}
        show_verdict(sheet, self.work)
        for name in ("blocks", "open", "scars"):
            show_table(tables[name], partial(cloud.run_method, "fly"))
        for name in ("sets", "hazards", "forces"):
            show_table(tables[name])
        say(sheet.assumptions, "note")

    def _show_downloads(self, scan: Scan) -> None:
        for text, name in _DOWNLOADS.items():
            table = Path(name).stem if name.endswith(".csv") else None
            download_button(self.work, text, name, partial(file_of, scan, name, table))
        if scan.facets:
            button(
                "Use the facets as the survey",
                lambda: self.work.open({"facets.csv": cloud_sheet(scan).tables[0].csv().encode()}),
            )
