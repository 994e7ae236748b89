"""The site: its faces, load cases and strengths; `analyze` and `design`; and what they give to download."""

from collections.abc import Awaitable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from nicegui import ui

import wedgekit as wk
from wedgekit.base.workers import Progress
from wedgekit.geometry.errors import InputError
from wedgekit.report.figures import figure_of
from wedgekit.report.output import sheet_of
from wedgekit.report.page import picture
from wedgekit.report.tables import Sheet
from wedgekit.screening.design.findings import Design
from wedgekit.screening.findings import Analysis

from .form import Form
from .jobs import DRAWING
from .parts import Live, button, download, download_button, file_of, image, say, show_table, show_verdict
from .picks import show_case
from .results import Results
from .work import State, Work

_FIRST = ("faces", "joint", "sets", "rock", "load_cases", "design", "report", "limits")


def design_command(work: Work) -> str:
    designs = "site" in work.jobs and work.jobs["site"].name == "Designing"
    return f"wedgekit {'design' if designs else 'analyze'} site.toml -o report.html"


class DesignTab:
    def __init__(self, work: Work) -> None:
        self.work, self.set_names = work, list[str]()
        with ui.element("div").classes("side"):
            self.form = Form(
                work, ("site",), lambda: wk.Site, first=_FIRST, without=["survey"], names=lambda _: self.set_names
            )
        with ui.element("div").classes("main"):
            note = "Analyze solves every wedge and plane. Design finds the bolt pattern with the least drilling."
            self.results = Results(work, "site", note, self._show, self._show_downloads)
            with self.results.buttons:
                button("Analyze", partial(self._run, False), main=True)
                button("Design the bolts", partial(self._run, True), main=True)
        Live(work, [self.results.fault], lambda state: state.site, self._check, self._show_fault)

    def _check(self, state: State) -> None:
        self.set_names = []
        with suppress(InputError):
            self.set_names = [one.name for one in self.work.sets(state).sets]
        wk.Site(**state.site)
        self.work.sets(state)

    def _show_fault(self, _: None, error: str | None) -> None:
        self.form.show_error(error)
        with self.results.fault.clear():
            say([error] if error else [], "error")

    def _run(self, design: bool) -> None:
        work, state = self.work, self.work.state

        def solve(progress: Progress) -> tuple[Analysis | Design, tuple[Sheet, str | None]]:
            site, survey, sets = wk.Site(**state.site), work.survey(state), work.sets(state)
            found = (wk.design_site if design else wk.analyze_site)(site, survey, sets=sets, progress=progress)
            sheet = sheet_of(found)
            with DRAWING:
                drawn = isinstance(found, Design) and found.governing.needed
                return found, (sheet, picture(figure_of(found), "").source if drawn else None)

        self.results.run(solve, "Designing" if design else "Analyzing")

    def _show(self, found: Analysis | Design, shown: tuple[Sheet, str | None]) -> None:
        (sheet, drawing), analysis = shown, found.analysis if isinstance(found, Design) else found
        show_verdict(sheet, self.work)
        tables = [table for table in sheet.tables if table.rows and not (table.detail or table.saved_only)]
        names = [row.block for row in sheet.checks if row.block]
        names += [str(row[0]) for table in tables if table.columns[0] == "block" for row in table.rows if row[0] != "–"]
        with ui.row().classes("items-center gap-2"):
            if names:
                pick = ui.select(
                    list(dict.fromkeys(names)),
                    label="open a listed block",
                    on_change=lambda event: self._open(analysis, event.value),
                )
                pick.props("dense outlined options-dense data-key=listed").classes("w-48")
                ui.label("or click its row.").classes("note")
            if isinstance(found, Design) and found.pattern and all(face.possible for face in found.faces):
                button(
                    "Keep the pattern in the site",
                    lambda: self.work.put(replace(self.work.state, site=found.site.to_dict())),
                )
        if drawing:
            image(drawing, "The bolts in elevation and section")
        for table in tables:
            show_table(table, partial(self._open, analysis) if table.columns[0] == "block" else None)
        say(sheet.assumptions, "note")

    def _open(self, analysis: Analysis, name: str | None) -> None:
        if name and name != "–":
            show_case(self.work, analysis.case(name))

    def _show_downloads(self, found: Analysis | Design) -> None:
        def save(table: str) -> Awaitable[None]:
            return download(self.work, f"{table}.csv", lambda _: file_of(found, f"{table}.csv", table))

        files = {"Report": "report.html", "Word": "report.docx", "Figure": "figure.png"}
        for text, name in (files | ({"DXF": "drawing.dxf"} if isinstance(found, Design) else {})).items():
            download_button(self.work, text, name, partial(file_of, found, name))
        with (
            ui.dropdown_button("Tables", icon="download", auto_close=True)
            .props("no-caps dense outline")
            .classes("px-3")
        ):
            for table in sheet_of(found).tables:
                if table.rows and table.name not in ("reading", "skipped", "inputs"):
                    ui.item(table.title, on_click=partial(save, table.name)).props("dense").classes("items-center")
