"""The live stereonet, and what it draws: poles, contours and the zones of one mode. Places are on a unit circle."""

from typing import Any

import numpy as np
from contourpy import contour_generator
from nicegui import ui

import wedgekit as wk
from wedgekit.base.records import Data
from wedgekit.geometry.arrays import FloatArray, Vector
from wedgekit.kinematics.counts import Kinematics
from wedgekit.kinematics.rules import POLE_MODES
from wedgekit.plots.net import great_circle
from wedgekit.plots.style import INK, ORANGE, YELLOW, colour
from wedgekit.plots.svg_net import equal_area
from wedgekit.report.page import packed_array
from wedgekit.survey.sets import JointSets


class Net(ui.element, component="static/net.js"):
    """Emits "point" and "pick" with a pole's index, and "window" with its dips and directions."""

    def draw(self, layer: str, data: Data) -> None:
        """Replace the layer "poles", "zones" or "marks". They go one by one, as the poles can be many."""
        self.run_method("setLayer", layer, data)


def _listed(places: FloatArray) -> Any:
    return places.round(4).tolist()


def _contours(survey: wk.Survey) -> list[list[Any]]:
    density = wk.pole_density(survey)
    x, y = equal_area(density.nodes).T.reshape(2, *density.values.shape)
    contours, peak = contour_generator(x, y, density.values, fill_type="OuterOffset"), float(density.values.max())
    levels: list[Any] = [contours.filled(level, 2 * peak) for level in np.linspace(0, peak, 9)[1:-1]] if peak else []
    return [
        [_listed(ring) for points, starts in zip(*level, strict=True) for ring in np.split(points, starts[1:-1])]
        for level in levels
    ]


def pole_layer(survey: wk.Survey, sets: JointSets) -> Data:
    """Return the poles by set, their contours, and the sets' means."""
    means = [
        {"name": one.name[:16], "colour": colour(index), "at": _listed(equal_area(one.mean.pole.vector))[0]}
        for index, one in enumerate(sets.sets)
    ]
    places = packed_array(equal_area(survey.normals) * 32767, "<i2")
    return {
        "places": places,
        "sets": packed_array(sets.membership, "<i2"),
        "means": means,
        "contours": _contours(survey),
    }


def zone_layer(survey: wk.Survey, found: Kinematics, mode: str, lines: Vector) -> Data:
    """Return the face, the zones of a mode, and which poles or `lines` of intersection are in them."""
    rules = found.rules
    named = [(mode, ORANGE), *([("secondary", YELLOW)] if mode == "wedge" else [])]
    zones = [
        {"colour": tint, "points": _listed(equal_area(Vector(outline.x, outline.y, np.minimum(outline.z, 0)))[::4])}
        for name, tint in named
        for outline in rules.zones(name)
    ]
    circle = great_circle(found.face)
    face = {"colour": INK, "points": _listed(equal_area(Vector(circle.x, circle.y, np.minimum(circle.z, 0))))}
    if mode in POLE_MODES:
        points, critical = survey.normals, getattr(rules, mode)(survey)
    else:
        points, critical = lines, rules.lines(*(lines.dot(axis) for axis in rules.axes))[mode]
    dots = {
        "critical": points.take(np.flatnonzero(critical)[:20_000]),
        "others": lines.take(~critical if points is lines else slice(0)),
    }
    return {"zones": zones, "face": face} | {
        name: packed_array(equal_area(part) * 32767, "<i2") for name, part in dots.items()
    }
