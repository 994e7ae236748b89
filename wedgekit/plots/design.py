"""The figures of a design: the drawing of a face, and the chart of the patterns that were tried."""

import math

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from wedgekit.base.tables import unknown
from wedgekit.geometry.errors import InputError
from wedgekit.screening.design.findings import Design, FaceDesign

from .face_drawing import Dimension, Drawing, face_drawing
from .style import BLUE, GREEN, GREY, INK, RED, Style, axes, legend, literal

_LAYERS = {"FACE": (INK, 1.2), "BOLTS": (BLUE, 0.9), "SHOTCRETE": (GREEN, 3.2), "BLOCK": (RED, 1.2)}


def _face(found: Design, face: str | None) -> FaceDesign:
    faces = {one.face: one for one in found.faces}
    if face is not None and face not in faces:
        raise InputError(f"face: {unknown(face, faces, 'face')}")
    return faces.get(face or "", found.governing)


def _dimension(ax: Axes, dimension: Dimension) -> None:
    ends = np.array([dimension.start, dimension.end])
    length = float(np.linalg.norm(way := ends[1] - ends[0]))
    left = np.array([-way[1], way[0]]) / length
    line, angle = ends + left * dimension.aside, float(np.degrees(np.arctan2(way[1], way[0])))
    for points in (line, *np.stack([ends, line], axis=1)):
        ax.plot(*points.T, color=GREY, linewidth=0.5)
    ax.plot(*line.T, linestyle="", marker=(2, 0, angle - 45), color=INK, markersize=5, markeredgewidth=0.7)
    above = "bottom" if dimension.aside > 0 else "top"
    style: Style = {"ha": "center", "va": above, "rotation": angle, "rotation_mode": "anchor", "fontsize": 8}
    x, y = line.mean(axis=0) + 0.1 * left * dimension.aside
    ax.text(x, y, f"{round(length, 2):g}", **style)


def _number_bolts(ax: Axes, drawing: Drawing) -> None:
    """Number each bolt if there is room, and else give the numbers of some rows beside them."""
    columns, heads = drawing.bolts.shape[1], drawing.bolts.reshape(-1, 2)
    room = float(np.linalg.norm(heads[1] - heads[0])) / drawing.letter if len(heads) > 1 else 9
    ax.plot(*heads.T, "o", color=BLUE, markersize=min(2.5, 1.5 * room))
    style: Style = {"textcoords": "offset points", "fontsize": 5.5, "bbox": {"fc": "white", "lw": 0, "pad": 0.2}}
    for number, (x, y) in enumerate(heads, 1):
        if room >= 2.4:  # under the bolt, or under the toe if that is in the way
            ax.annotate(str(number), (x, y * (y > 1.1 * drawing.letter)), (0, -2.5), ha="center", va="top", **style)
        elif (number - columns) % (columns * math.ceil(1.2 / room)) == 0:
            right = x + heads[0, 0]
            ax.annotate(f"{number - columns + 1}–{number}", (right, y), (3, 0), va="center", **style)


def bolt_layout(found: Design, face: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw a face in elevation and section, with its bolts, its shotcrete and the block that decides them.

    Parameters
    ----------
    found : Design
        From `design` or `design_site`.
    face : str, optional
        The name of a face. The default is the governing one.
    ax : matplotlib Axes, optional
        The default is a new figure, which pyplot does not know.

    Returns
    -------
    matplotlib Axes
        The axes drawn on. Save the figure with `ax.figure.savefig("name.png")`.

    Examples
    --------
    >>> import wedgekit as wk
    >>> survey = wk.Survey.from_arrays([45, 45], [141, 219])
    >>> found = wk.design(survey, face="70/180", height=10, friction=35, capacity=200, bond=100)
    >>> wk.plots.bolt_layout(found).get_title()
    'face 70/180'
    """
    shown, ax, entries = _face(found, face), axes(ax, (9, 4.8)), dict[str, object]()
    drawing = face_drawing(shown, found.site.system)
    for layer, points in drawing.lines:
        tint, width = _LAYERS.get(layer, (GREY, 0.5))
        (entries[layer],) = ax.plot(*points.T, color=tint, linewidth=width, zorder=4 if layer == "FACE" else 2)
        if layer == "BLOCK":
            ax.fill(*points.T, color=tint, alpha=0.12, linewidth=0)
    _number_bolts(ax, drawing)
    for dimension in drawing.dimensions:
        _dimension(ax, dimension)
    for layer, (x, y), text in drawing.texts:
        ax.text(x, y, text, fontsize=8, weight="bold" if layer == "TITLES" else None)
        ax.update_datalim([(x, y), (x, y + 2 * drawing.letter)])
    ax.set(aspect="equal", title=literal(shown.face))
    ax.margins(0.02)
    ax.set_axis_off()
    names = {"BOLTS": "bolt", "SHOTCRETE": "shotcrete", "BLOCK": "deciding block"}
    legend(ax, [(entries[layer], name) for layer, name in names.items() if layer in entries], below=0, columns=3)
    return ax


def cover(found: Design, face: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw the share that each pattern that was tried stabilises, against its drilling.

    Parameters
    ----------
    found : Design
        From `design` or `design_site`.
    face : str, optional
        The name of a face. The default is the governing one.
    ax : matplotlib Axes, optional
        The default is a new figure, which pyplot does not know.

    Returns
    -------
    matplotlib Axes
        The axes drawn on. Save the figure with `ax.figure.savefig("name.png")`.

    Examples
    --------
    >>> import wedgekit as wk
    >>> survey = wk.Survey.from_arrays([45, 45], [141, 219])
    >>> found = wk.design(survey, face="70/180", height=10, friction=35, capacity=200, bond=100)
    >>> wk.plots.cover(found).get_ylabel()
    'share stabilised (%)'
    """
    shown, ax, entries, unit = _face(found, face), axes(ax), list[tuple[object, str]](), found.analysis.units["length"]
    spacings = sorted({option.spacing for option in shown.options})
    for index, spacing in enumerate(spacings):
        points = np.array([(one.drilling, 100 * one.covered) for one in shown.options if one.spacing == spacing])
        (line,) = ax.plot(
            *points.T, ".-", markersize=7, linewidth=1, color=colormaps["viridis"](0.9 * index / len(spacings))
        )
        if index % -(-len(spacings) // 13) == 0:
            entries.append((line, f"spacing {spacing:g} {unit}"))
    if found.cover:
        line = ax.axhline(100 * found.cover, color=INK, linestyle="--", linewidth=1)
        entries.append((line, f"{100 * found.cover:g}% asked for"))
    if pattern := shown.pattern or shown.best:
        (star,) = ax.plot(
            pattern.length / pattern.spacing**2, 100 * shown.covered, "*", color=RED, markersize=14, zorder=5
        )
        entries.append(
            (star, f"{'design' if shown.pattern else 'best'}: {pattern.length:g} {unit} at {pattern.spacing:g} {unit}")
        )
        ax.set_xscale("log")
        ax.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), minor_formatter=NullFormatter())
        ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    ax.set(xlabel=f"drilling ({unit} for each {unit}² of face)", ylabel="share stabilised (%)", ylim=(-2, 103))
    note = (
        "the lower of the wedges' and the planes' shares, by volume.\nEach point is a pattern that was tried"
        if spacings
        else "no pattern is needed"
    )
    ax.set_title(f"{literal(shown.face, 30)}: {note}", fontsize=9)
    ax.grid(alpha=0.3)
    legend(ax, entries)
    return ax
