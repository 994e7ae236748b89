"""One case of any kind: its form, its factor of safety and its pictures, all kept in step."""

import tomllib
from dataclasses import replace
from functools import partial
from typing import Any

from nicegui import events, ui

import wedgekit as wk
from wedgekit.base.tables import Table
from wedgekit.cases.kinds import KINDS
from wedgekit.cases.storage import case_from
from wedgekit.report.page import Panel, panel_of
from wedgekit.stability.checks import show_factor
from wedgekit.stability.result import Result

from .form import Form
from .jobs import DRAWING
from .parts import Live, button, download_button, file_of, say, show_checks, show_table, watch
from .picks import show_wedge
from .studies import Studies, numeric_keys
from .work import State, Work

_FIRST = (
    "slope",
    "joints",
    "joint",
    "columns",
    "base",
    "layers",
    "bases",
    "shears",
    "rock",
    "crack",
    "water",
    "loads",
    "anchors",
)
_ANGLES = {"beta": "β", "xi": "ξ", "omega_a": "ωa", "omega_b": "ωb"}


class Solid(ui.element, component="static/solid.js"):
    """The block in 3D."""


class BlockTab:
    def __init__(self, work: Work) -> None:
        self.work = work
        with ui.element("div").classes("side"):
            with ui.row().classes("w-full no-wrap gap-2 items-center"):
                self.kind = (
                    ui.select(list(KINDS), label="kind of case", on_change=self._change_kind)
                    .props("dense outlined options-dense data-key=kind")
                    .classes("w-32 shrink-0")
                )
                self.pair = ui.select([], label="or the wedge of two sets", multiple=True, on_change=self._pick_sets)
                self.pair.props("dense outlined options-dense max-values=2 data-key=sets").classes("grow min-w-0")
            self.form = Form(work, ("case",), self._schema, first=_FIRST, names=self._names)
        with ui.element("div").classes("main"):
            with ui.column().classes("stack pinned") as headline:
                with ui.row().classes("items-baseline gap-4"):
                    self.factor, self.facts = (
                        ui.label().props("data-key=factor aria-live=polite").classes("factor"),
                        ui.label(),
                    )
                self.verdict = ui.column().classes("stack")
            with ui.element("div").classes("pictures") as pictures:
                self.solid, self.drawing = Solid(), ui.element("img").classes("picture")
            studies = Studies(work)
            with ui.row().classes("gap-2"):
                for text, action in (
                    ("Sweep", studies.sweep),
                    ("Minimum support", studies.anchor),
                    ("Probability of failure", studies.reliability),
                    ("Yield coefficient", studies.quake),
                ):
                    button(text, action, main=True)
                for text, name in (("Report", "case.html"), ("Figure", "case.png"), ("Case file", "case.toml")):
                    download_button(work, text, name, partial(self._file, name))
            with (
                ui.expansion("The calculation, and its assumptions", on_value_change=self._show_details)
                .props("dense")
                .classes("w-full") as self.expansion
            ):
                self.details = ui.column().classes("stack")
        self.panel: Panel | None = None
        watch(work, lambda: self.kind.set_value(work.get("case", "kind")))
        Live(work, [headline], lambda state: state.case, self._solve, self._show)
        Live(work, [pictures, self.details], lambda state: state.case, self._draw, self._show_pictures, wait=0.1)
        Live(work, [self.pair], lambda state: state.site.get("survey"), work.sets, self._show_sets)

    def _schema(self) -> type[Table]:
        kind: type[Table] = KINDS[self.work.get("case", "kind")].case
        return kind

    def _names(self, table: str) -> list[str] | None:
        return list(numeric_keys(self.work.state.case)) if table == "random" else None

    def _change_kind(self, event: events.ValueChangeEventArguments[Any]) -> None:
        if event.value in KINDS and event.value != self.work.get("case", "kind"):
            self.work.put(replace(self.work.state, case=tomllib.loads(wk.starter(event.value))))

    def _show_sets(self, sets: Any, _: str | None) -> None:
        self.pair.set_options([one.name for one in sets.sets] if sets else [], value=[])

    async def _pick_sets(self, event: events.ValueChangeEventArguments[Any]) -> None:
        if len(names := list(event.value or ())) == 2:
            self.pair.run_method("hidePopup")
            self.pair.set_value([])
            await show_wedge(self.work, sets=names)

    def _solve(self, state: State) -> Result:
        found: Result = self.work.remembered("result", state.case, lambda: wk.solve(case_from(state.case)))
        return found

    def _show(self, result: Result | None, error: str | None) -> None:
        self.form.show_error(error)
        self.verdict.clear()
        if result is None:
            self.factor.set_text("No result")
            self.factor.classes(replace="factor")
            self.facts.set_text("")
            with self.verdict:
                say([str(error)], "error")
            return
        factor = getattr(result, "governing_factor_of_safety", result.factor_of_safety)
        angles = getattr(result, "angles", {})
        self.factor.set_text("No FS" if factor is None else f"FS {show_factor(factor, result.target)}")
        self.factor.classes(replace=f"factor {result.status}")
        facts = [result.mode, *(f"{symbol} {angles[key]:.1f}°" for key, symbol in _ANGLES.items() if key in angles)]
        if (volume := getattr(result, "volume", None)) is not None:
            facts.append(f"{volume:,.1f} {result.units['volume']}")
        self.facts.set_text("  ·  ".join([*filter(None, [result.case.title[:100]]), *facts]))
        with self.verdict:
            say([result.verdict], "verdict")
            if len(result.checks) > 1:
                show_checks(result.checks)
            say(result.warnings, "warning")

    def _draw(self, state: State) -> Panel:
        result = self._solve(state)
        with DRAWING:
            return panel_of("case", result)

    def _show_pictures(self, panel: Panel | None, _: str | None) -> None:
        self.panel = panel
        self.solid.set_visibility(bool(panel and panel.scene))
        self.drawing.set_visibility(panel is not None)
        if panel is not None:
            self.solid.props["scene"] = panel.scene
            self.drawing.props.update(src=panel.picture.source, alt=panel.picture.caption)
        self._show_details()

    def _show_details(self) -> None:
        with self.details.clear():
            if self.panel is not None and self.expansion.value:
                say(self.panel.sheet.assumptions, "note")
                for table in self.panel.sheet.tables:
                    show_table(table)

    def _file(self, name: str) -> bytes | str:
        return file_of(self._solve(self.work.state), name)
