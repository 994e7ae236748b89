"""Shared by the scripts that redraw a source's studies: a study is a row of a table, and a figure."""

import sys
from dataclasses import dataclass, field
from pathlib import Path

import wedgekit as wk


@dataclass(frozen=True)
class Study:
    """A figure: the input along x, the family of curves, and what differs from the source's base values.

    `cases` stands in for `by` where the curves are named special cases, each with its own values.
    """

    name: str
    vary: dict
    by: dict = field(default_factory=dict)
    fixed: dict = field(default_factory=dict)
    cases: dict = field(default_factory=dict)
    chart: bool = False


def draw(equation, study):
    """Return the axes of one study."""
    if not study.cases:
        found = wk.sweep(equation, study.vary, study.by, fixed=study.fixed)
        return (wk.plots.design_chart if study.chart else wk.plots.sweep)(found)
    found = {name: wk.sweep(equation, study.vary, fixed=study.fixed | values) for name, values in study.cases.items()}
    return wk.plots.sweep(found)


def redraw(equation, studies):
    """Save every study in the folder named on the command line, or in ./figures. Further words choose studies."""
    folder, *words = sys.argv[1:] or ["figures"]
    Path(folder).mkdir(parents=True, exist_ok=True)
    for study in studies:
        if not words or study.name in words:
            ax, path = draw(equation, study), Path(folder, f"{equation}-{study.name}.png")
            ax.set_title(f"{equation.capitalize()}, {study.name}", fontsize=10)
            wk.save(ax, path)
            print(path)
