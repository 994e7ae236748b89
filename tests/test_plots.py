import matplotlib as mpl
import mplstereonet
import numpy as np
import pytest
from helpers import plane, scattered, wedge
from matplotlib import pyplot
from matplotlib.figure import Figure
from pytest import approx

import wedgekit as wk
from wedgekit.plots.net import Net


@pytest.mark.parametrize(
    ("projection", "radius"), [("equal-area", 2**0.5 * np.sin(np.radians(25))), ("equal-angle", np.tan(np.radians(25)))]
)
def test_a_pole_lands_where_the_projection_and_mplstereonet_put_it(projection, radius):
    net = Net(projection=projection)
    (place,) = net.project(wk.Plane(50, 120).normal)
    assert 2 * place - 1 == approx(radius * np.array([np.sin(np.radians(300)), np.cos(np.radians(300))]))
    theirs = (net.ax.transData - net.ax.transAxes).transform(np.column_stack(mplstereonet.pole(30, 50)))
    assert place == approx(theirs[0])


def test_plots_use_the_axes_given_and_leave_everything_else_alone():
    survey, settings = scattered(50, 0), dict(mpl.rcParams)
    dips, figure = survey.dip.copy(), Figure()
    for draw, subject, projection in (
        (wk.plots.stereonet, survey, "stereonet"),
        (wk.plots.rose, survey, "polar"),
        (wk.plots.construction, wk.solve(wedge()), "equal_angle_stereonet"),
        (wk.plots.wedge_3d, wk.solve(wedge()), "3d"),
        (wk.plots.section, wk.solve(plane()), None),
    ):
        ax = figure.add_subplot(projection=projection)
        assert draw(subject, ax=ax) is ax and draw(subject).figure is not figure
    assert dict(mpl.rcParams) == settings and not pyplot.get_fignums() and (survey.dip == dips).all()


def test_the_arcs_of_the_construction_end_on_the_joints():
    result = wk.solve(wedge(joints__a__orientation="50/110", joints__b__orientation="75/080"))
    ax = wk.plots.construction(result)
    (arc,) = (line for line in ax.lines if line.get_linewidth() == 3 and line.get_color() == "#D55E00")
    for joint, place in zip(
        (result.case.joints.a, result.case.joints.b), 2 * arc.get_xydata()[[0, -2]] - 1, strict=True
    ):
        line = wk.Line(90 - 2 * np.degrees(np.arcsin(np.hypot(*place) / 2**0.5)), np.degrees(np.arctan2(*place)) % 360)
        assert line.vector.dot(joint.orientation.normal) == approx(0, abs=1e-9)


def test_a_figure_stays_small_for_a_large_survey(tmp_path):
    wk.save(wk.plots.stereonet(scattered(200_000, 0), great_circles=True, intersections=True), tmp_path / "net.svg")
    assert (tmp_path / "net.svg").stat().st_size < 2_000_000


def test_a_sweep_marks_its_changes_of_mode():
    found = wk.sweep(wedge(joints__a__orientation="40/180"), {"joints.b.dip_direction": np.arange(230, 300)})
    assert "joint-a to both-joints" in [text.get_text() for text in wk.plots.sweep(found).get_legend().get_texts()]
