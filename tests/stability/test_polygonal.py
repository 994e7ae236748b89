"""Thrust blocks, and blocks on a polygonal base."""

import numpy as np
import pytest
from helpers import ROOT, changed, fs, plane
from pytest import approx
from shapely import Polygon

import wedgekit as wk

HIGHWALL = wk.load_case(ROOT / "examples" / "highwall.toml")
GROUND = [[0, 0], [20 / np.tan(np.radians(60)), 20], [80, 20]]
STRENGTH = {"friction": 30, "cohesion": 15}


def polygon(base, shears=(), bases=None, **tables):
    bases = bases or [STRENGTH] * (len(base) - 1)
    return wk.PolygonCase(
        slope={"ground": GROUND, "base": base}, rock={"unit_weight": 26}, bases=bases, shears=shears, **tables
    )


def on_plane(*heights):
    return [[height / np.tan(np.radians(35)), height] for height in heights]


@pytest.mark.parametrize("passive", [False, True])
def test_one_block_equals_the_plane_solver(passive):
    shared = {
        "loads": {"kh": 0.1, "kv": 0.05, "surcharge": 30},
        "anchors": [{"force": 400, "plunge": 15, "passive": passive}],
    }
    expected = fs(plane(joint__cohesion=15, crack={"depth": 6}, water={"model": "crack", "depth": 4}, **shared))
    assert fs(
        polygon(on_plane(0, 14), bases=[STRENGTH | {"pressure": 9.81 * 2}], water={"depth": 4}, **shared)
    ) == approx(expected, rel=1e-9)


@pytest.mark.parametrize("dips", [(90, 90), (120, 70), (None, None)])
def test_a_straight_base_cut_into_blocks_gives_the_same_fs(dips):
    shears = [{"friction": 40, "cohesion": 50, "dip": dip} for dip in dips]
    whole = wk.solve(polygon(on_plane(0, 6, 13, 20), shears, loads={"kh": 0.1})).mechanisms[0]
    assert whole.factor_of_safety == approx(fs(plane(joint__cohesion=15, loads__kh=0.1)), rel=1e-9)


def surface_force(surface, sign=1):
    along = (np.array(surface["end"]) - surface["start"]) / surface["length"]
    return sign * (
        (surface["normal_force"] + surface["water_force"]) * np.array([-along[1], along[0]])
        + surface["shear_force"] * along
    )


CONCAVE = [[0, 0], [14, 3], [24, 10], [30, 20]]
SHEARS = [{"friction": 25, "cohesion": 10, "pressure": 5, "dip": dip} for dip in (110, 120)]
LOADS = {"loads": {"kh": 0.1, "surcharge": 25}, "anchors": [{"force": 300, "plunge": 10}]}


@pytest.mark.parametrize(
    "case",
    [
        polygon(CONCAVE, SHEARS, **LOADS),
        polygon([[0, 0], [14, 12], [30, 20]], [{"friction": 20, "dip": 100}], [{"friction": 45}, {"friction": 5}]),
        HIGHWALL,
        changed(HIGHWALL, shears={"outer": 55, "inner": 50}, **LOADS),
    ],
)
def test_each_block_balances_with_every_surface_at_one_limit(case):
    result = wk.solve(case)
    for index, block in enumerate(result.blocks):
        force = block["load"] + surface_force(result.bases[index])
        force += sum(
            surface_force(shear, 1 if place == index else -1)
            for place, shear in enumerate(result.shears)
            if place in (index, index - 1)
        )
        assert force == approx([0, 0], abs=1e-7 * block["weight"])
    for surface in (*result.bases, *result.shears):
        strength = surface["cohesion"] * surface["length"] + surface["normal_force"] * np.tan(
            np.radians(surface["friction"])
        )
        assert surface["normal_force"] > 0 and strength / abs(surface["shear_force"]) == approx(result.factor_of_safety)


def test_the_search_finds_shears_that_no_grid_beats():
    found = wk.solve(changed(polygon(CONCAVE, SHEARS), shears__0__dip=None, shears__1__dip=None))
    grid = np.arange(60, 170, 10)
    tried = wk.sweep(polygon(CONCAVE, SHEARS), {"shears.0.dip": grid}, {"shears.1.dip": grid}).factor_of_safety
    assert found.factor_of_safety <= np.nanmin(tried)
    assert fs(found.case, **{f"shears__{i}__dip": shear["dip"] for i, shear in enumerate(found.shears)}) == approx(
        found.factor_of_safety
    )


@pytest.mark.parametrize(
    ("case", "mode"),
    [
        (polygon([[0, 0], [14, 12], [45, 20]], [{"friction": 30, "dip": 30}]), "cannot-move"),
        (polygon([[0, 0], [14, 12], [45, 20]], [{"friction": 30, "dip": 90}]), "tension"),
    ],
)
def test_a_mass_that_cannot_move_as_one_is_judged_by_its_front_part(case, mode):
    result = wk.solve(case)
    assert (result.mechanisms[0].mode, result.mechanisms[0].factor_of_safety) == (mode, None)
    assert result.factor_of_safety == approx(fs(polygon([[0, 0], [14, 12]]))) and "The whole mass" in result.verdict


def test_a_mass_with_no_factor_of_safety_says_why():
    result = wk.solve(polygon([[0, 0], [30, -5]]))
    assert (result.mode, result.factor_of_safety) == ("held", None) and result.reason in result.verdict


def test_a_slope_too_weak_for_a_factor_of_safety_still_counts_as_failing():
    weak = changed(HIGHWALL, base__cohesion=0, base__friction=4)
    result = wk.solve(weak)
    assert (result.factor_of_safety, result.fails) == (None, True) and "Treat it as failing" in result.reason
    assert result.status == "fails"
    spread = {"base.friction": {"distribution": "uniform", "min": 0, "max": 12}}
    assert wk.reliability(changed(weak, random=spread), samples=40).probability_of_failure == 1


def test_layer_areas_sum_to_each_block():
    result = wk.solve(HIGHWALL)
    for name, corners in (("active", "CDEHG"), ("passive", "AEDC")):
        assert sum(result.layer_areas[name]) == approx(Polygon([result.points[point] for point in corners]).area)
    assert min(result.layer_areas["passive"]) > 0


def test_splitting_a_layer_changes_nothing():
    layers = [layer.to_dict() for layer in HIGHWALL.layers]
    layers[1:2] = [layers[1] | {"thickness": 7}, layers[1] | {"thickness": 13}]
    one, other = wk.solve(HIGHWALL), wk.solve(changed(HIGHWALL, layers=layers))
    assert other.factor_of_safety == approx(one.factor_of_safety, rel=1e-10)
    assert other.published["karparov"].factor_of_safety == approx(one.published["karparov"].factor_of_safety, rel=1e-10)


def test_an_empty_crack_is_not_a_dry_slope_and_says_so():
    result = wk.solve(changed(HIGHWALL, water__depth=0))
    assert result.factor_of_safety < fs(HIGHWALL, water=None) and "for a dry slope" in result.warnings[0]


@pytest.mark.parametrize("water", [None, {"depth": 2}])
def test_the_lowest_factor_sets_the_verdict(water):
    result = wk.solve(changed(HIGHWALL, water=water))
    factors = [part.factor_of_safety for part in (*result.mechanisms, result.published["karparov"])]
    assert result.factor_of_safety > 1 > result.governing_factor_of_safety == min(factors)
    assert result.verdict.startswith(f"FAILS. Thrust failure has FS {min(factors):.2f}")


def test_the_outer_shears_water_force_is_the_integral_of_its_pressure():
    result = wk.solve(changed(HIGHWALL, water__depth=11))
    d, e = (np.array(result.points[name]) for name in "DE")
    points = d + np.linspace(0, 1, 20_001)[:, None] * (e - d)
    pressure = 9.81 * (np.minimum(d[1] + 11, 2 * d[1] * (points @ d) / (d @ d)) - points[:, 1])
    assert "O" in result.points
    assert result.water_forces["outer"] == approx(np.trapezoid(pressure) / 20_000 * result.lengths["outer"])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"layers": [{"thickness": 9, "unit_weight": 25, "friction": 30, "cohesion": 900}]}, "η is"),
        ({"base__dip": 0}, "base surface is not driven"),
    ],
)
def test_the_thrust_mechanism_may_not_form(changes, words):
    result = wk.solve(changed(HIGHWALL, **changes))
    assert result.published["karparov"].factor_of_safety is None
    assert "does not form" in result.verdict and words in result.verdict


@pytest.mark.parametrize(
    ("case", "changes", "words"),
    [
        (HIGHWALL, {"crack__depth": 41}, "crack.depth: 41 reaches the base"),
        (HIGHWALL, {"base__frictional_length": 99}, "longer than the base"),
        (HIGHWALL, {"water__depth": 12}, "deeper than the crack"),
        (HIGHWALL, {"base__dip": 80}, "not flatter than the face"),
        (polygon(CONCAVE, SHEARS), {"slope__base": [[0, 0], [14, 3], [24, 25], [30, 15]]}, "crosses itself"),
        (polygon(CONCAVE, SHEARS), {"slope__base": [[0, 0], [24, 3], [14, 10], [30, 20]]}, "crosses itself"),
        (polygon(CONCAVE, SHEARS), {"slope__base__0": [3, -4]}, "not on the ground"),
        (polygon(CONCAVE, SHEARS), {"shears__0__dip": 50, "shears__1__dip": 160}, "shears cross"),
        (polygon(CONCAVE, SHEARS), {"shears": []}, "needs 2"),
    ],
)
def test_contradictions_are_refused(case, changes, words):
    with pytest.raises(wk.InputError, match=words):
        wk.solve(changed(case, **changes))
