"""What all figures share: colours, axes, literal text, and rendering to bytes."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Okabe and Ito's palette, which colour-blind readers can tell apart. Markers vary with the colour as well.
BLUE, ORANGE, GREEN, PURPLE, RED, SKY, YELLOW = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#D55E00",
    "#56B4E9",
    "#F0E442",
)
INK, GREY, ROCK = "#222222", "#888888", "#E4D9C3"
COLOURS = (BLUE, RED, GREEN, PURPLE, ORANGE, SKY, INK)
MARKERS = "os^Dv<>pPX*h"


def colour(index: int) -> str:
    """Return the colour of a series."""
    return COLOURS[index % len(COLOURS)]


def literal(text: str, most: int = 60) -> str:
    """Return a user's text so that matplotlib shows it as typed, cut short if it is long."""
    text = re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)
    return (text if len(text) <= most else f"{text[: most - 1]}…").replace("$", r"\$")


def styled(style: Mapping[str, Any], **defaults: Any) -> dict[str, Any]:
    """Return a style with defaults under it."""
    return {**defaults, **style}


def axes(ax: Axes | None, size: tuple[float, float] = (7.0, 4.6), **options: Any) -> Axes:
    """Return the axes given, or new ones in a figure that pyplot does not know of."""
    return ax if ax is not None else Figure(size, layout="constrained").add_subplot(**options)


def legend(
    ax: Axes, entries: Sequence[tuple[Any, str]], *, below: float | None = None, columns: int = 1, **options: Any
) -> None:
    """Put a legend to the right of the axes, or below them. Explicit labels keep a leading underscore."""
    if entries:
        where, anchor = ("upper left", (1.02, 1.0)) if below is None else ("upper center", (0.5, -below))
        handles, labels = zip(*entries, strict=True)
        options = {"loc": where, "bbox_to_anchor": anchor} | options
        ax.legend(
            handles, labels, ncols=columns, frameon=False, fontsize=8, title_fontsize=8, borderaxespad=0, **options
        )


def render(figure: Figure, kind: str, *, page: bool = False) -> bytes:
    """Return a figure as "png", "svg", "pdf" or "webp". For a `page` it is kept small, and uses the browser's fonts."""
    stream = io.BytesIO()
    extras: dict[str, Any] = {"svg": {"metadata": {"Date": None}}, "webp": {"pil_kwargs": {"quality": 75, "method": 2}}}
    settings: Any = {"svg.fonttype": "none" if page else "path", "svg.hashsalt": "wedgekit"}
    with rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # it shows as a box, which is plain to see
        tight = "tight" if figure.get_layout_engine() else None
        figure.savefig(stream, format=kind, dpi=130 if page else 200, bbox_inches=tight, **extras.get(kind, {}))
    return stream.getvalue()
