"""The studies of the case on the Block tab, each in a dialog."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from nicegui import ui

import wedgekit as wk
from wedgekit.base.records import Data
from wedgekit.base.workers import Progress
from wedgekit.cases.keys import quantity_of, value_of
from wedgekit.cases.kinds import KINDS
from wedgekit.cases.storage import case_from
from wedgekit.geometry.errors import InputError
from wedgekit.report.figures import figure_of
from wedgekit.report.inputs import input_name, table_name
from wedgekit.report.output import sheet_of
from wedgekit.report.page import picture
from wedgekit.stability.review import listed_inputs

from .jobs import DRAWING, Job
from .parts import (
    button,
    command_line,
    download_button,
    file_of,
    heading,
    image,
    progress_of,
    say,
    show_table,
    show_verdict,
    watch,
)
from .picks import show_case
from .work import Work

_POINTS = 41


def numeric_keys(data: Data) -> dict[str, str]:
    """Return the dotted keys of a case that a study can vary, each in words. A case with a fault has none."""
    keys = {}
    with suppress(InputError):
        case = case_from(data)
        for key, value, *_ in listed_inputs(case):
            for one in [f"{key}.dip", f"{key}.dip_direction"] if isinstance(value_of(case, key), wk.Plane) else [key]:
                with suppress(InputError):
                    if one != key or isinstance(value, float):
                        quantity_of(case, one)
                        parts = one.replace(".orientation", "").split(".")
                        keys[one] = f"{table_name(parts[:-1])}: {input_name(parts)}"
    return keys


class Studies:
    """The dialog closes if the case changes under it, so that it never shows an old result."""

    def __init__(self, work: Work) -> None:
        self.work, self.case = work, work.state.case
        self.job: Job | None = None
        with ui.dialog() as self.dialog, ui.card().classes("w-[54rem] max-w-[92vw] gap-2"):
            self.options, self.body = ui.row().classes("w-full items-center gap-2"), ui.column().classes("stack")
            button("Close", self.dialog.close)
        self.dialog.on("hide", lambda: self.job and self.job.cancel())
        watch(work, self._close_if_old)

    def _close_if_old(self) -> None:
        if self.work.state.case is not self.case:
            self.dialog.close()

    def _mark_old(self, old: bool = True) -> None:
        """Grey out the result, and shut its buttons, once an option of the study has changed."""
        self.body.classes(**{"add" if old else "remove": "stale"}).props["inert"] = old or None

    def _number(self, name: str, run: Callable[[], Any], **options: Any) -> ui.number:
        field = ui.number(name, on_change=lambda: self._mark_old(), **options).on("keydown.enter", run)
        return field.props(f"dense outlined stack-label data-key={name.split()[0]}").classes("w-32")

    def _open(self, title: str) -> None:
        self.case = self.work.state.case
        self.body.clear()
        self._mark_old(False)
        with self.options.clear():
            heading(title).classes("text-lg")
        self.dialog.open()

    async def _run(self, study: Callable[[Any, Progress], Any], command: str, figure: bool = True) -> Any:
        data = self.case

        def work(progress: Progress) -> tuple[Any, str | None]:
            found = study(case_from(data), progress)
            with DRAWING:
                return found, picture(figure_of(found), "").source if figure else None

        if self.job is not None:
            self.job.cancel()
        self.job = job = Job(work, name="Working")
        self._mark_old(False)
        with self.body.clear():
            progress_of(job)
        await job.ended.wait()
        if job is not self.job:
            return None
        with self.body.clear():
            if job.cancelled or job.error:
                say([job.error or "Cancelled."], "error")
                return None
            found, source = job.result
            sheet = sheet_of(found)
            show_verdict(sheet, self.work)
            if source:
                image(source, sheet.title).style("max-height: 46vh")
            else:
                show_table(sheet.tables[0])
            ui.label(command).classes("line note font-mono")
            with ui.row().classes("gap-2") as self.buttons:
                for text, ending in (("Table", ".csv"), ("Figure", ".png"), ("Report", ".html"))[: 3 if source else 1]:
                    download_button(self.work, text, f"study{ending}", partial(file_of, found, f"study{ending}"))
        return found

    async def sweep(self) -> None:
        self._open("Sweep")
        if not (keys := numeric_keys(self.case)):
            with self.body:
                say(["Mend the case first."], "error")
            return
        case = case_from(self.case)

        async def run() -> None:
            values = np.linspace(low.value or 0, high.value or 0, _POINTS)
            line = command_line("sweep", "case.toml", "--vary", f"{key.value}={values[0]:g}:{values[-1]:g}:{_POINTS}")
            await self._run(lambda case, progress: wk.sweep(case, {key.value: values}, progress=progress), line)

        async def choose() -> None:
            own, quantity = float(value_of(case, key.value)), quantity_of(case, key.value)
            reach = 10 if quantity.kind == "angle" else abs(own) / 2 or (0.3 if quantity.kind == "number" else 20)
            low.set_value(round(max(own - reach, quantity.low), 3))
            high.set_value(round(min(own + reach, quantity.high), 3))
            await run()

        with self.options:
            first = next((one for one in keys if one.endswith("friction")), next(iter(keys)))
            key = (
                ui.select(keys, label="input", value=first, on_change=choose)
                .props("dense outlined options-dense")
                .classes("w-80")
            )
            low, high = self._number("from", run), self._number("to", run)
            button("Run", run, main=True)
        await choose()

    async def anchor(self) -> None:
        self._open("Least anchor")

        async def run() -> None:
            aim = {name: field.value for name, field in fields.items() if field.value is not None}
            line = command_line(
                "support", "case.toml", *(word for name, value in aim.items() for word in (f"--{name}", f"{value:g}"))
            )
            found = await self._run(lambda case, _: wk.support(case, **aim), line, figure=False)
            if found is not None and found.force:
                with self.buttons:
                    button("Add it to the case", partial(show_case, self.work, found.case), main=True)

        with self.options:
            names = ("plunge",) if KINDS[self.case["kind"]].case.section else ("plunge", "trend")
            fields = {name: self._number(name, run, placeholder="the best", suffix="°") for name in names}
            fields["capacity"] = self._number("capacity of a bolt", run)
            button("Run", run, main=True)
        await run()

    async def quake(self) -> None:
        self._open("Yield coefficient")
        await self._run(lambda case, _: wk.quake(case), command_line("quake", "case.toml"), figure=False)

    async def reliability(self) -> None:
        self._open("Probability of failure")
        if self.case.get("random"):
            await self._run(
                lambda case, progress: wk.reliability(case, progress=progress), command_line("reliability", "case.toml")
            )
            return

        async def add() -> None:
            self.work.change(
                {("case", "random", name): {"distribution": "normal", "sd": spread.value} for name in chosen.value}
            )
            await self.reliability()

        keys = numeric_keys(self.case)
        with self.body:
            say(
                [
                    "Nothing in the case scatters yet. Choose inputs to scatter normally about their values. They "
                    "join the form, where you can change them."
                ]
            )
            chosen = ui.select(
                keys, label="inputs", multiple=True, value=[key for key in keys if key.endswith(".friction")]
            )
            chosen.props("dense outlined options-dense").classes("w-full")
            spread = ui.number("standard deviation, in their unit", value=3).props("dense outlined").classes("w-64")
            button("Add them, and run", add, main=True)
