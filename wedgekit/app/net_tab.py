"""The stereonet: sets by dragging, and the kinematic checks as the face and the friction are moved."""

from contextlib import suppress
from functools import partial
from typing import Any

from nicegui import events, ui

import wedgekit as wk
from wedgekit.base.records import Data
from wedgekit.geometry.errors import InputError
from wedgekit.kinematics.counts import Kinematics, intersection_lines
from wedgekit.kinematics.rules import MODES
from wedgekit.screening.plan import kinematic_friction
from wedgekit.stability.wording import counted
from wedgekit.survey.sets import JointSets, window_of

from .net import Net, pole_layer, zone_layer
from .parts import Live, button, command_line, heading, say, watch
from .picks import show_wedge
from .work import Place, State, Work

_FACE, _LIMIT = ("site", "faces", 0, "face"), ("site", "limits", "lateral_limit")
_LINES_DRAWN = 4000
_OWN_FRICTION = (
    "The friction slider is for the kinematic checks alone, and no FS uses it. The joints' strengths are on the Design "
    "tab, and so is this angle, under Screening."
)
_KEY = "Red points are critical: poles for planar sliding and flexural toppling, and lines for the other modes."


def _options(state: State) -> Data:
    """Return the arguments of the kinematic check of the first face. The bolts play no part in it."""
    site = state.site_without_bolts()
    limits = {key: getattr(site.limits, key) for key in ("lateral_limit", "limit_wedges", "all_pairs", "seed")}
    return {"face": site.faces[0].face, "friction": kinematic_friction(site)} | limits


def net_command(work: Work) -> str:
    try:
        options = _options(work.state)
    except InputError:
        return ""
    face = f"{options['face'].dip:g}/{options['face'].dip_direction:03g}"
    changed = {
        key: options[key] for key, usual in (("lateral_limit", 20), ("limit_wedges", False)) if options[key] != usual
    }
    return command_line(
        "kinematics", "--face", face, "--friction", f"{options['friction']:g}", survey=work.state.reading() | changed
    )


class _Slider(ui.slider):
    """It moves without waiting for the server, so that no key press is lost."""

    LOOPBACK = False


class NetTab:
    def __init__(self, work: Work) -> None:
        self.work, self.mode, self.picked, self.following = work, "wedge", list[int](), False
        self.survey: wk.Survey | None = None
        self.layers: dict[str, Data] = {}
        with ui.element("div").classes("side"):
            self.sliders = {
                "dip": self._slider("face dip", 1, 90),
                "direction": self._slider("face direction", 0, 359),
                "friction": self._slider("friction", 0, 60),
                "limit": self._slider("lateral limit", 0, 90),
            }
            with ui.column().classes("stack") as results:
                with ui.element("div").classes("counts"):
                    modes = (
                        ui.radio(MODES, value=self.mode, on_change=self._choose_mode)
                        .props("dense")
                        .classes("row-span-5 leading-7")
                    )
                    modes.props["aria-label"] = "The mode whose zones are drawn"
                    self.counts = {
                        mode: (
                            ui.label().classes("text-right").props(f"data-key={mode}"),
                            ui.label().classes("text-right"),
                        )
                        for mode in MODES
                    }
                self.verdict = ui.column().classes("stack")
        self.net = Net().on("ready", self._send_all).on("point", self._point, throttle=0.05)
        self.net.on("pick", self._pick).on("window", self._add_window)
        with ui.element("div").classes("main"):
            self.sets = ui.column().classes("stack")
            typed = (
                ui.input("or type a window", placeholder="J1=60:80/340:020")
                .props("dense outlined stack-label data-key=window")
                .classes("w-full")
            )
            typed.on(
                "keydown.enter",
                lambda: self._set_windows(
                    [*self._windows(), typed.value.strip()] if typed.value.strip() else self._windows()
                ),
            )
            heading("Poles")
            self.pointed, self.choice = (
                ui.label().classes("line").props("data-key=pointed"),
                ui.column().classes("stack"),
            )
        self._show_choice()
        watch(work, self._follow)
        self.zones = Live(work, [results], self._inputs, self._check, self._show_check)
        Live(work, [self.sets, self.net], lambda state: state.site.get("survey"), self._find_sets, self._show_sets)

    def _slider(self, name: str, low: int, high: int) -> tuple[ui.slider, ui.label]:
        with ui.row().classes("w-full items-center no-wrap gap-3"):
            ui.label(name).classes("w-24 shrink-0")
            slider = _Slider(min=low, max=high, value=low, on_change=lambda event: self._slid(name, event.value)).props(
                "dense"
            )
            slider.props["aria-label"] = name
            return slider, ui.label().classes("w-10 shrink-0 text-right")

    def _friction_place(self) -> Place:
        """With one plain strength, the slider is that of the joints. Otherwise it is for these checks alone."""
        plain = self.work.get("site", "joint", "friction") is not None and not self.work.get("site", "sets")
        own = self.work.get("site", "limits", "friction") is not None
        return ("site", "joint", "friction") if plain and not own else ("site", "limits", "friction")

    def _slid(self, name: str, value: float) -> None:
        if self.following:
            return
        face = f"{self.sliders['dip'][0].value:g}/{self.sliders['direction'][0].value:03g}"
        changes: dict[str, dict[Place, Any]] = {
            "friction": {self._friction_place(): value},
            "lateral limit": {_LIMIT: value},
        }
        self.work.change(changes.get(name, {_FACE: face}))

    def _follow(self) -> None:
        """Move the sliders to where the work is."""
        try:
            options = _options(self.work.state)
        except InputError:
            return
        values = (options["face"].dip, options["face"].dip_direction, options["friction"], options["lateral_limit"])
        self.following = True
        for (slider, label), value in zip(self.sliders.values(), values, strict=True):
            slider.set_value(value)
            label.set_text(f"{value:.4g}°")
        self.following = False

    def _choose_mode(self, event: events.ValueChangeEventArguments[Any]) -> None:
        self.mode = event.value
        self.zones.refresh()

    def _inputs(self, state: State) -> Any:
        return state.site, self.mode

    def _check(self, state: State) -> tuple[Kinematics, Data]:
        survey = self.work.survey(state)
        found = wk.check_kinematics(survey, **_options(state))
        lines = self.work.remembered("lines", survey, lambda: intersection_lines(survey, _LINES_DRAWN)[0])
        return found, zone_layer(survey, found, self.mode, lines)

    def _draw(self, name: str, layer: Data) -> None:
        self.layers[name] = layer
        self.net.draw(name, layer)

    def _send_all(self) -> None:
        for name, layer in self.layers.items():
            self.net.draw(name, layer)

    def _show_check(self, result: tuple[Kinematics, Data] | None, error: str | None) -> None:
        found, layer = result or (None, {})
        for mode, (count, share) in self.counts.items():
            one = getattr(found, mode, None)
            count.set_text(f"{one.critical:,} of {one.total:,}" if one else "–")
            share.set_text(f"{100 * one.share:.1f}%" if one else "")
        self._draw("zones", layer)
        with self.verdict.clear():
            if found is None:
                say([str(error)], "error")
                return
            say([found.verdict], "verdict")
            say(found.warnings, "warning")
            if self._friction_place()[1] == "limits":
                say([_OWN_FRICTION], "note" if self.work.get("site", "limits", "friction") is None else "warning")
            secondary = f" The yellow zone holds {found.wedge_secondary.critical:,} secondary wedges."
            say([_KEY + (secondary if self.mode == "wedge" else "")], "note")
            say(["This is the first of the site's faces."] if len(self.work.get("site", "faces")) > 1 else [], "note")

    def _find_sets(self, state: State) -> tuple[wk.Survey, JointSets, Data]:
        survey, sets = self.work.survey(state), self.work.sets(state)
        return survey, sets, pole_layer(survey, sets)

    def _windows(self) -> list[str]:
        return list(self.work.get("site", "survey", "windows") or [])

    def _set_windows(self, windows: list[str]) -> None:
        self.work.change({("site", "survey", "windows"): windows or None, ("site", "survey", "set_count"): None})

    def _add_window(self, event: events.GenericEventArguments) -> None:
        low, high, start, end = (int(event.args[key]) for key in ("low", "high", "start", "end"))
        names = {text.partition("=")[0] for text in self._windows()}
        name = next(f"S{number}" for number in range(1, len(names) + 2) if f"S{number}" not in names)
        self._set_windows(
            [*self._windows(), f"{name}={low}:{high}/{start % 360:03d}:{360 if end - start == 360 else end % 360:03d}"]
        )

    def _mark(self) -> None:
        windows = []
        for text in self._windows():
            with suppress(InputError):
                _, low, high, start, width = window_of(text)
                windows.append({"low": low, "high": high, "start": start, "end": start + width})
        self._draw("marks", {"windows": windows, "picked": self.picked})

    def _show_sets(self, result: tuple[wk.Survey, JointSets, Data] | None, error: str | None) -> None:
        survey, sets, layer = result or (None, None, self.layers.get("poles", {}) if self._windows() else {})
        if survey is not self.survey:
            self.survey, self.picked = survey, []
            self.pointed.set_text("")
            self._show_choice()
        self._draw("poles", layer)
        self._mark()
        with self.sets.clear():
            heading("Sets")
            say([error] if error else [], "error")
            for one, mean in zip(sets.sets[:20] if sets else (), layer.get("means", ()), strict=False):
                with ui.row().classes("no-wrap gap-2"):
                    ui.label("●").style(f"color: {mean['colour']}")
                    ui.label(
                        f"{one.name}: {one.mean}, {counted(one.count, 'pole')}"
                        + (f", K {one.fisher_k:.0f}" if one.fisher_k else "")
                    ).classes("line")
            say([*sets.warnings, *map(self.work.files.hidden, survey.warnings)] if sets and survey else [], "warning")
            for text in self._windows():
                others = [other for other in self._windows() if other != text]
                ui.button(text, icon="close", on_click=partial(self._set_windows, others)).props("flat dense no-caps")
            say(
                [
                    "Drag on the net to make a set, past the rim if it crosses. Windows take the place of the file's "
                    "own sets."
                ],
                "note",
            )

    def _point(self, event: events.GenericEventArguments) -> None:
        index, survey = int(event.args), self.survey
        if survey is not None and 0 <= index < len(survey):
            cells = "; ".join(
                f"{name}: {column[index]}" for name, column in list(survey.columns.items())[:12] if column[index]
            )
            self.pointed.set_text(f"Row {survey.rows[index]} is {survey.plane(index)}. {cells[:400]}")

    def _pick(self, event: events.GenericEventArguments) -> None:
        if self.survey is not None and 0 <= (index := int(event.args)) < len(self.survey):
            self.picked = [*(other for other in self.picked[-1:] if other != index), index]
            self._mark()
            self._show_choice()

    def _show_choice(self) -> None:
        with self.choice.clear():
            if self.survey is not None:
                say([f"Picked: row {self.survey.rows[index]}, {self.survey.plane(index)}" for index in self.picked])
            if len(self.picked) < 2:
                say(["Point at a pole to see its row. Click two, to see their wedge."], "note")
            else:
                button("Show their wedge", partial(show_wedge, self.work, joints=self.picked), main=True)
