import numpy as np
import pytest
from helpers import fs, plane, wedge
from pytest import approx

import wedgekit as wk

G = 9.80665


def pulse(peak=0.5, duration=0.4, step=1e-4):
    return wk.Motion(np.repeat([peak, 0], [round(duration / step) + 1, 100]), step)


def newmark(ky, peak=0.5, duration=0.4):
    return peak * G * (peak - ky) * duration**2 / (2 * ky)


def test_a_rectangular_pulse_matches_the_closed_form():
    assert wk.quake(record=pulse(), ky=0.2).displacement == approx({"normal": newmark(0.2), "inverted": 0}, rel=1e-3)
    assert wk.quake(record=pulse(-0.1), ky=0.2, pga=0.5).displacement == approx(
        {"normal": 0, "inverted": newmark(0.2)}, rel=1e-3
    )


@pytest.mark.parametrize(("units", "per_metre"), [("si", 1), ("us", 1 / 0.3048)])
def test_a_plane_slides_as_the_inclined_block_does(units, per_metre):
    found = wk.quake(plane(joint__friction=45, units=units, loads__surcharge=50), pulse())
    ky = np.tan(np.radians(10))
    assert found.ky == approx(ky)
    assert found.displacement["normal"] == approx(
        newmark(ky) * np.cos(np.radians(10)) / np.cos(np.radians(45)) * per_metre, rel=1e-3
    )


def test_a_wedge_slides_as_a_plane_with_the_wedge_factors_friction():
    result = wk.solve(wedge())
    friction, plunge = np.arctan(result.wedge_factor * np.tan(np.radians(30))), np.radians(result.intersection.plunge)
    found = wk.quake(wedge(), pulse())
    assert found.ky == approx(np.tan(friction - plunge))
    assert found.displacement["normal"] == approx(
        newmark(found.ky) * np.cos(friction - plunge) / np.cos(friction), rel=1e-3
    )


@pytest.mark.parametrize(
    "case",
    [wedge(joints__a__cohesion=20, loads__kh_direction="worst"), plane(joint__cohesion=40, crack={"critical": True})],
)
def test_fs_is_one_at_the_yield_coefficient(case):
    found = wk.quake(case, pulse(1.0, step=0.01))
    assert fs(case, loads__kh=found.ky) == approx(1) and found.displacement["normal"] > 0


def test_a_block_that_fails_without_shaking_says_so():
    found = wk.quake(plane(), pulse())
    assert found.fails_without_shaking and found.ky is None and found.displacement == {"normal": None, "inverted": None}


HEADER = "PEER\nsynthetic\nACCELERATION TIME SERIES IN UNITS OF G\n"


@pytest.mark.parametrize(
    ("content", "units"),
    [
        (HEADER + "NPTS=  3, DT=   .0100 SEC\n  1.0E-01-2.0E-01\n  .3\n", None),
        (HEADER + "3    0.0100    NPTS, DT\n 0.1 -0.2 0.3\n", None),
        ("# a record\n# Time (s),Acceleration (g)\n0,0.1\n0.01,-0.2\n0.02,0.3\n", None),
        ("time;a\r\n0;0,1\r\n0,01;-0,2\r\n0,02;0,3\r\n", None),
        ("t a\n0 98.0665\n0.01 -196.133\n0.02 294.1995\n", "cm/s2"),
    ],
)
def test_records_are_read(content, units, write):
    motion = wk.read_motion(write(content), units)
    assert (motion.acceleration.tolist(), motion.time_step) == (approx([0.1, -0.2, 0.3]), approx(0.01))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("0,0.1\n0.01,0.2\n0.02,0.1\n0.05,0.3\n", "row 4: the time steps are uneven"),
        ("0,10\n0.01,350\n", "cannot be in g"),
        ("0,0.1\n0.01,0.2\n0.02,x\n", "row 3"),
        ("t,a\nn/a,0.1\n0.01,0.2\n0.02,0.1\n", "row 2"),
        ("0,nan\n0.01,0.2\n0.02,0.1\n", "row 1"),
        (HEADER + "NPTS= 5, DT= 0.01\n0.1 0.2\n", "promises 5"),
        ("PEER\nx\nVELOCITY TIME SERIES\nNPTS= 2, DT= 0.01\n0.1 0.2\n", "VELOCITY"),
        ("hello", "neither"),
    ],
)
def test_bad_records_are_refused(content, words, write):
    with pytest.raises(wk.InputError, match=words):
        wk.read_motion(write(content))


def swaying(step):
    """Straight lines between peaks 0.1 s apart, so that every step which divides that gives the same motion."""
    peaks = np.random.default_rng(3).normal(0, 0.2, 101)
    return wk.Motion(np.interp(np.arange(round(10 / step) + 1) * step, np.arange(101) * 0.1, peaks), step)


@pytest.mark.parametrize("ky", [0.05, 0.2, 0.35])
def test_the_displacement_does_not_depend_on_the_time_step(ky):
    fine, coarse = (wk.quake(record=swaying(step), ky=ky).displacement for step in (0.001, 0.1))
    assert coarse == pytest.approx(fine, rel=0.01) and min(fine.values()) > 0


def test_a_block_on_its_base_slides_as_far_as_that_plane_whatever_stands_behind_it():
    wall = {"friction": 35, "cohesion": 100}
    joints = {
        "west": wall | {"orientation": "90/100", "point": [-3, 0, 0]},
        "east": wall | {"orientation": "90/260", "point": [3, 0, 0]},
        "back": wall | {"orientation": "90/180", "point": [0, 8, 0]},
        "base": {"orientation": "10/180", "point": [0, 0, 0], "friction": 16},
    }
    block = wk.BlockCase(slope={"face": "88/180", "height": 10}, rock={"unit_weight": 26}, joints=joints)
    slab = wk.quake(plane(joint={"dip": 10, "friction": 16}), swaying(0.02)).displacement
    assert wk.quake(block, swaying(0.02)).displacement == pytest.approx(slab, rel=1e-4)


def test_bolts_that_slide_further_than_a_bar_can_stretch_are_not_checked():
    case = plane(joint__friction=36, anchors=[{"force": 150, "plunge": 10}], target=1)
    near, far = (wk.quake(case, swaying(0.02), pga=pga) for pga in (0.12, 0.8))
    assert 0 < max(near.displacement.values()) < 0.025 < max(far.displacement.values())
    assert (near.status, far.status, far.checks[0].mode) == ("meets", "not-checked", "bolt-rupture")
