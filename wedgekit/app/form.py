"""A form for any table of inputs, built from its schema. It checks nothing itself: the library's message is shown."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from typing import Any, Literal, get_args, get_origin

from nicegui import ui

from wedgekit.base.records import Data
from wedgekit.base.tables import Table
from wedgekit.base.units import UNITS
from wedgekit.report.inputs import input_name, table_name

from .defaults import default_at
from .parts import watch
from .work import Place, Work

_HIDDEN = ("kind", "format")
#: Moves the cursor to a field, unless the user has been quicker and is typing in another.
_FOCUS = """((field) => {
  if (document.activeElement?.closest(".fields")) return;
  field?.scrollIntoView({block: "center"});
  field?.focus();
})"""


def _types(annotation: Any) -> Iterator[Any]:
    """Yield a type, and all that it is made of."""
    yield annotation
    for part in () if get_origin(annotation) is Literal else get_args(annotation):
        yield from _types(part)


def _table_in(annotation: Any) -> type[Table] | None:
    return next((one for one in _types(annotation) if isinstance(one, type) and issubclass(one, Table)), None)


def _has(annotation: Any, origin: Any) -> bool:
    return any(one is origin or get_origin(one) is origin for one in _types(annotation))


def typed(text: str, kind: type[Table], name: str) -> Any:
    """Return what was typed as a file would hold it. What cannot be read stays text, for the library to refuse."""
    text, annotation = text.strip(), kind.model_fields[name].annotation
    if not text:
        return None
    if _has(annotation, tuple) and _has(annotation, str):
        return [part.strip() for part in text.split(";")]
    try:
        if _has(annotation, tuple):
            return tomllib.loads(f"value = [{text.replace(';', ',')}]")["value"]
        if kind.quantity(name):
            return float(text)
        return int(text) if _has(annotation, int) else text
    except ValueError:
        return [text] if _has(annotation, tuple) else text


def _shown(value: Any) -> str:
    if isinstance(value, list | tuple):
        parts = [f"[{_shown(item)}]" if isinstance(item, list | tuple) else _shown(item) for item in value]
        return ("; " if all(isinstance(item, str) for item in value) else ", ").join(parts)
    if isinstance(value, str) and re.fullmatch(r"[\d.]+/[\d.]+", value):  # a set's mean has more places than fit
        return re.sub(r"\d+\.\d{6,}", lambda number: f"{float(number[0]):.2f}", value)
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


class Form:
    """The fields of the table at a place in the work. `names` gives the choices for a table that holds named ones."""

    def __init__(
        self,
        work: Work,
        place: Place,
        kind: Callable[[], type[Table]],
        *,
        first: Sequence[str] = (),
        without: Collection[str] = (),
        names: Callable[[str], Sequence[str] | None] = lambda _: None,
    ) -> None:
        self.work, self.place, self.kind, self.first, self.without, self.names = (
            work,
            place,
            kind,
            first,
            without,
            names,
        )
        self.box, self.typing, self.data = ui.column().classes("form"), False, object()
        self.fields: dict[str, Any] = {}
        self.notes: dict[str, ui.label] = {}
        self.message: str | None = None
        self.focus: Place | None = None
        #: The text fields, whose grey defaults can follow what is typed in others.
        self.greyed: list[tuple[ui.input, Place, Any]] = []
        watch(work, self.refresh)

    def refresh(self) -> None:
        data, before = self.work.get(*self.place), self.data
        self.data = data
        if data is before or self.typing:
            for element, place, usual in self.greyed:
                if (text := _shown(default_at(self.work.get(place[0]), place, usual))) != element.props["placeholder"]:
                    element.props["placeholder"] = text
            return
        self.greyed = []
        self.box.clear()
        self.fields, self.notes = {}, {}
        with self.box:
            self._table(self.kind(), self.place, top=True)
        self.show_error(self.message)

    def show_error(self, message: str | None) -> None:
        """Put a message at the field or the table that it names, and take the last one away."""
        self.message, (key, _, text) = message, (message or "").partition(": ")
        while key and key not in self.fields and key not in self.notes:
            key, _, last = key.rpartition(".")
            text = f"{last}: {text}"
        for name, field in self.fields.items():
            if name == key or field.error is not None:  # each change makes the browser draw the field again
                field.error = text if name == key else None
        for name, note in self.notes.items():
            note.set_text(text if name == key else "")

    def _key(self, place: Place) -> str:
        return ".".join(map(str, place[len(self.place) :]))

    def _type(self, place: Place, value: Any) -> None:
        self.typing = True
        try:
            self.work.change({place: value})
        finally:
            self.typing = False

    def _choose(self, kind: type[Table], place: Place, value: Any) -> None:
        """A choice can leave other keys with no use. They go with it."""
        table = (self.work.get(*place[:-1]) or {}) | {str(place[-1]): value}
        self.focus = place
        if place[-1] == "units":
            ui.notify(
                "Nothing is converted: every number is now read in the new units. Check them all.", type="warning"
            )
        self.work.change({place: value} | {(*place[:-1], key): None for key in kind.idle_keys(table) if key in table})

    def _table(self, kind: type[Table], place: Place, top: bool = False) -> None:
        data: Data = self.work.get(*place) or {}
        left_out = {*_HIDDEN, *kind.idle_keys(data), *(self.without if top else ())}
        leading = [*(self.first if top else ()), "name", "orientation", "point", "side", "dip"]
        order = sorted(kind.model_fields, key=lambda name: (*leading, name).index(name))
        names = [name for name in order if name not in left_out]
        inner = {name: table for name in names if (table := _table_in(kind.model_fields[name].annotation))}
        plain = [name for name in names if name not in inner]
        if plain and not (top and self.first):
            self._fields(kind, place, plain)
        self.notes[self._key(place)] = ui.label().classes("line error")
        above = ui.row().classes("gap-0") if top and inner else None
        absent = [name for name, table in inner.items() if self._section(kind, table, (*place, name))]
        if plain and top and self.first:
            ui.label("General").classes("heading")
            self._fields(kind, place, plain)
        if absent:
            with above or ui.row().classes("gap-0"):
                for name in absent:
                    self._adder(kind, (*place, name))

    def _section(self, parent: type[Table], kind: type[Table], place: Place) -> bool:
        """Show a table, or a list of them. Say whether one can be added."""
        field, data = parent.model_fields[str(place[-1])], self.work.get(*place)
        several = _has(field.annotation, tuple) or _has(field.annotation, dict)
        optional = not field.is_required()
        if several:
            members = list(data or ()) if isinstance(data, dict) else range(len(data or ()))
            places = [(*place, member) for member in members]
            self.notes[self._key(place)] = ui.label().classes("line error")
        else:
            places = [] if optional and data is None else [place]
        only_tables = all(_table_in(inner.annotation) for inner in kind.model_fields.values())
        for one in places:
            with ui.row().classes("w-full items-center no-wrap") as title:
                title.set_visibility(not only_tables)
                ui.label(table_name(list(map(str, one[len(self.place) :])))).classes("heading grow")
                if isinstance(one[-1], int):
                    ui.label(self._key(one)).classes("note")
                if optional or len(places) > 1:
                    remove = ui.button(icon="close", on_click=partial(self.work.change, {one: None}))
                    remove.props("flat dense round size=xs color=grey-8").props["aria-label"] = (
                        f"Remove {self._key(one)}"
                    )
            self._table(kind, one)
        return several or not places

    def _add(self, place: Place) -> None:
        self.focus = place
        self.work.change({place: {}})

    def _adder(self, parent: type[Table], place: Place) -> None:
        annotation, data = parent.model_fields[str(place[-1])].annotation, self.work.get(*place)
        adder = ui.button(table_name([str(place[-1])]).removesuffix(" of"), icon="add").props(
            "flat dense no-caps size=12px"
        )
        if _has(annotation, tuple):
            adder.on_click(partial(self._add, (*place, len(data or ()))))
        elif not _has(annotation, dict):
            adder.on_click(partial(self._add, place))
        else:
            with adder, ui.menu() as menu:

                def fill() -> None:
                    names = self.names(str(place[-1]))
                    with menu.clear():
                        for name in [f"J{n}" for n in range(1, 13)] if names is None else names:
                            if name not in (data or {}):
                                ui.menu_item(name, partial(self._add, (*place, name)))

                menu.on("before-show", fill)

    def _fields(self, kind: type[Table], place: Place, names: Sequence[str]) -> None:
        with ui.element("div").classes("fields"):
            for name in names:
                self._field(kind, (*place, name), name)

    def _field(self, kind: type[Table], place: Place, name: str) -> None:
        field, value, key = kind.model_fields[name], self.work.get(*place), self._key(place)
        label, usual = input_name(key.split(".")), None if field.is_required() else field.default
        default = default_at(self.work.get(place[0]), place, usual)
        if name == "face":
            label = "dip of the face" if kind.quantity(name) else "face, dip/dip direction"
        choices = [choice for one in _types(field.annotation) if get_origin(one) is Literal for choice in get_args(one)]
        element: ui.element
        if _has(field.annotation, bool):
            element = ui.checkbox(
                label, value=default if value is None else value, on_change=lambda event: self._type(place, event.value)
            )
        elif choices:
            several, chosen = isinstance(default, tuple), default if value is None else value
            element = ui.select(
                choices,
                label=label,
                multiple=several,
                value=([chosen] if isinstance(chosen, str) else list(chosen)) if several else chosen,
                clearable=default is None,
                validation={},
            )
            element.on_value_change(lambda event: self._choose(kind, place, event.value)).props(
                "outlined options-dense hide-bottom-space"
            )
            self.fields[key] = element
        else:
            element = ui.input(
                label,
                value=_shown(value),
                placeholder=_shown(default),
                validation={},
            )
            element.on_value_change(lambda event: self._type(place, typed(event.value or "", kind, name)))
            self.greyed.append((element, place, usual))
            element.props("outlined stack-label hide-bottom-space autocomplete=off spellcheck=false")
            if quantity := kind.quantity(name):
                units, section = (
                    UNITS.get(self.work.get(place[0], "units") or self.work.get(*self.place, "units"), UNITS["si"]),
                    getattr(self.kind(), "section", False),
                )
                element.props["suffix"] = units.label(quantity.kind, section=section)
            self.fields[key] = element
        if key in self.fields:
            self.fields[key].without_auto_validation()
        element.props("dense").props.update({"data-key": key, "title": f"{label} ({key})"})
        element.classes("col-span-2" if len(label) > 32 or len(_shown(value)) > 20 else "")
        if self.focus and place[: len(self.focus)] == self.focus:
            self.focus = None
            ui.run_javascript(f"setTimeout(() => {_FOCUS}(getHtmlElement({element.id})), 100)")
