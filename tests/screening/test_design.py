"""The design of a pattern, against a search that solves every block on its own. All data is synthetic."""

from itertools import combinations, product

import numpy as np
import pytest
from helpers import changed, fisher, fs, plane, survey_of, wedge

import wedgekit as wk
from wedgekit.screening.design import search

SLOPE = {"face": "65/185", "height": 20, "friction": 30}
BOLTS = {"capacity": 400, "bond": 150}
FLAGS = "example:road-cut --face 65/185 --height 20 --friction 30 --top 1"


def two_sets(count, seed):
    random = np.random.default_rng(seed)
    return survey_of(np.vstack([fisher("50/130", 30, count, random), fisher("65/235", 30, count, random)]))


def short_volume(pair, load_cases, pattern):
    """The largest block of a pair that is short in any load case."""
    volumes = [0.0]
    for load_case, size in product(load_cases, ("shrink", "cut")):
        slope = {"face": "65/185", "height": 20, "length": 40, "bench_width": 20, "oversize": size}
        case = wedge(slope=slope, joints__a__orientation=pair[0], joints__b__orientation=pair[1], **load_case)
        result = wk.solve(changed(case, pattern=pattern))
        value = result.design.ratio if result.design else result.factor_of_safety
        if value is not None and value < (1 if result.design else case.target):
            volumes.append(result.volume)
    return max(volumes)


@pytest.mark.parametrize(
    "load_cases",
    [[{}], [{}, {"water": {"model": "crest"}, "target": 1.3}], [{"factors": {"code": "ec7-da2"}}]],
    ids=["dry", "two", "factored"],
)
def test_brute_force_finds_no_cheaper_design(load_cases):
    survey, spacings, lengths = two_sets(3, seed=4), [1.5, 2.5, 3], [4, 7, 12]
    brief = BOLTS | {"spacings": spacings, "lengths": lengths, "cover": 0.9}
    site = wk.Site(
        joint={"friction": 30}, faces=[{"face": "65/185", "height": 20}], load_cases=load_cases, design=brief
    )
    found = wk.design_site(changed(site, limits__top=1), survey)
    pairs = list(combinations(map(survey.plane, range(len(survey))), 2))
    bare = {pair: volume for pair in pairs if (volume := short_volume(pair, load_cases, None))}
    covers = {}
    for spacing, length in product(spacings, lengths):
        pattern = BOLTS | {"spacing": spacing, "length": length}
        covers[spacing, length] = 1 - sum(short_volume(pair, load_cases, pattern) for pair in bare) / sum(bare.values())
    best = min((key for key, cover in covers.items() if cover >= 0.9), key=lambda key: key[1] / key[0] ** 2)
    assert (found.pattern.spacing, found.pattern.length) == best and min(covers.values()) < 0.9
    assert found.covered == pytest.approx(covers[best]) and found.governing.wedges.deficient == len(bare)


def test_the_samples_lead_to_the_pattern_that_every_block_gives(monkeypatch):
    survey, options = two_sets(45, seed=1), SLOPE | BOLTS | {"top": 1, "spacings": [2, 2.5, 3], "lengths": range(4, 14)}
    monkeypatch.setattr(search, "_SAMPLES", (60, 300))
    guided = wk.design(survey, **options)
    monkeypatch.setattr(search, "_MOST_PAIRS", 1500)
    from_some_pairs = wk.design(survey, **options)
    monkeypatch.undo()
    monkeypatch.setattr(search, "_SAMPLES", (10**6, 10**6))
    exact = wk.design(survey, **options)
    assert guided.pattern == from_some_pairs.pattern == exact.pattern and guided.covered == exact.covered
    drilling = exact.pattern.length / exact.pattern.spacing**2
    assert all(one.covered < 0.95 for one in exact.governing.options if one.drilling < drilling)


def test_analyze_confirms_the_saved_site_from_another_folder(run, tmp_path):
    (tmp_path / "out").mkdir()
    run("new survey -o joints.csv")
    found = run(
        f"design {FLAGS.replace('example:road-cut', 'joints.csv')} --capacity 400 --bond 150 --json -o out/site.toml "
        "-o c.png"
    ).json
    again = run("analyze out/site.toml --json").json
    assert again["cover"][0]["covered"] == found["covered"] >= 0.95
    assert again["wedges"]["below_target"] == sum(found["wedges"]["left"].values())
    pattern, counts = found["pattern"], found["quantities"]
    assert counts["rows"] == np.ceil(20 / np.sin(np.radians(65)) / pattern["spacing"])
    assert counts["drilled"] == counts["rows"] * np.ceil(40 / pattern["spacing"]) * pattern["length"]
    assert run("design out/site.toml --json").json["pattern"] == pattern


@pytest.fixture(scope="module")
def design():
    return wk.design(wk.read_survey("example:road-cut"), **SLOPE, **BOLTS, top=1)


def test_the_blocks_left_are_short_for_the_reason_given(design):
    left = design.governing.wedges.uncovered
    assert left and all(one.reason == "too-short" for one in left)
    for one in left:
        assert wk.solve(one.block.case).factor_of_safety == one.block.factor_of_safety < 1.5
        assert wk.solve(changed(one.block.case, pattern__length=60)).factor_of_safety >= 1.5
    assert "does not cover" in design.verdict[-1]


def test_shotcrete_holds_the_largest_wedge_between_the_bolts(design):
    block = design.governing.between_bolts
    bolted = wk.solve(changed(block.case, pattern=design.pattern.to_dict()))
    assert bolted.support["pattern"]["governs"] == "between-bolts" and bolted.factor_of_safety < 1.5
    assert bolted.areas["face"] == pytest.approx(2 * design.pattern.spacing**2, rel=1e-4)
    layer = {"thickness": block.shotcrete_thickness, "shear_strength": 1000}
    assert wk.solve(changed(block.case, shotcrete=layer)).factor_of_safety == pytest.approx(1.5, abs=1e-3)
    sprayed = changed(design.site, faces__0__shotcrete=layer | {"thickness": block.shotcrete_for_all})
    assert design.governing.wedges.left["between-bolts"] > 0
    assert wk.analyze_site(sprayed, design.survey).cover[0].wedges.left["between-bolts"] == 0


@pytest.mark.parametrize("water", [None, {"model": "filled"}])
def test_a_plane_is_held_whatever_its_crack(water):
    found = wk.design(wk.Survey.from_arrays([40], [185]), **SLOPE, **BOLTS, water=water, cover=0.99)
    case = found.analysis.planes.lowest[0].case
    for distance in np.linspace(-6, 13, 12) if water else ():
        assert (
            wk.solve(changed(case, crack={"distance": float(distance)}, water__model="crack")).factor_of_safety >= 1.499
        )
    whole = changed(case, crack=None, water=water and {"model": "mid-height"})
    assert wk.solve(whole).factor_of_safety >= 1.5 > wk.solve(changed(whole, pattern=None)).factor_of_safety


def test_a_skew_plane_takes_only_the_part_of_each_bolt_in_its_section():
    pattern = {"spacing": 2, "length": 60, "plunge": 0} | BOLTS
    case = wk.analyze(wk.Survey.from_arrays([40], [200]), **SLOPE, pattern=pattern).planes.lowest[0].case
    assert case.pattern.capacity == pytest.approx(400 * np.cos(np.radians(15)))


def test_it_says_when_no_pattern_is_needed_or_will_do(run):
    safe = run(
        "design example:road-cut --face 15/005 --height 5 --friction 45 --capacity 400 --bond 150 --json -o safe.html"
    ).json
    assert (safe["needed"], safe["pattern"], safe["covered"]) == (False, None, 1)
    line = f"design {FLAGS} --capacity 400 --bond 150 --lengths 0.3,0.5"
    short = run(f"{line} --json").json
    assert (short["possible"], short["pattern"]) == (False, None) and short["covered"] < 0.95
    assert "too short to reach the joints" in short["verdict"][0]
    ran = run(f"{line} -o site.toml -o d.csv")
    assert "no design to save" in ran.err and "wrote d.csv" in ran.err and ran.out and ran.code == 2


def test_us_units_give_round_feet():
    found = wk.design(two_sets(3, 4), face="65/185", height=60, friction=30, capacity=90_000, bond=10_000, units="us")
    assert found.pattern.spacing.is_integer() and found.pattern.length.is_integer() and " ft grid" in found.verdict[0]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("--capacity 400 --bond 150 --cover 95", "design.cover: 95 is out of range"),
        ("--capacity 400 --bond 150 --cover -0.1", "design.cover: -0.1 is out of range"),
        ("--capacity 400 --bond 150 --trend 185", "point out of the face"),
        ("--capacity 400 --bond 150 --plunge -80", "point out of the face"),
        ("--capacity 400", "design.bond: is missing"),
        ("", "--capacity 400 --bond 150"),
    ],
)
def test_a_bad_brief_gets_its_own_message(run, more, message):
    ran = run(f"design {FLAGS} {more}")
    assert ran.code == 2 and message in ran.err


WEDGE = wk.Survey.from_arrays([52, 69], [129, 238])


def test_the_recommendation_names_the_other_support_and_doubts_wide_shotcrete():
    found = wk.design(WEDGE, **SLOPE, **BOLTS, plate=50, face_pressure={"pressure": 20})
    assert "relies on a pressure of 20 kPa" in found.verdict[0] and "plates of 50 kN" in found.verdict[0]
    sprayed = wk.design(WEDGE, **SLOPE, **BOLTS, shotcrete={"thickness": 0.15, "shear_strength": 1000})
    assert "as long as it has 150 mm of shotcrete" in sprayed.verdict[0] and "peels off" in " ".join(sprayed.verdict)
    assert "peels off" in wk.solve(sprayed.analysis.wedges.governing.case).warnings[0]


def test_a_weak_earthquake_never_lightens_a_factored_design():
    for survey in (WEDGE, wk.Survey.from_arrays([35], [185])):
        options = SLOPE | BOLTS | {"cohesion": 20, "factors": {"code": "ec7-da2"}}
        still, shaken = (wk.design(survey, **options, loads={"kh": kh}).pattern for kh in (0, 0.02))
        assert shaken == still is not None
    case = plane(slope__face=65, joint__cohesion=30, loads__kh=0.02, factors__code="ec7-da2")
    assert "it reaches 1" in wk.solve(case).verdict and "0.80 with no earthquake" in wk.solve(case).verdict


def test_passive_bolts_that_sliding_would_shorten_are_named():
    steep, flat = (wk.design(WEDGE, **SLOPE, **BOLTS, plunge=plunge) for plunge in (60, 10))
    assert "shorten the bolts in 100%" in " ".join(steep.verdict) and "shorten" not in " ".join(flat.verdict)
    assert "shorten" in wk.solve(steep.analysis.wedges.governing.case).warnings[0]


def test_the_verdict_counts_the_blocks_that_still_fail(design):
    left = design.governing.wedges
    assert left.failing == design.analysis.wedges.failing > 0 and f"{left.failing} fail" in design.verdict[1]


def test_a_plane_that_is_left_is_shown_with_the_crack_that_leaves_it():
    pattern = BOLTS | {"spacing": 3, "length": 6}
    found = wk.analyze(
        wk.Survey.from_arrays([25], [185]), **SLOPE, water={"model": "filled"}, pattern=pattern, cohesion=25
    )
    share = found.cover[0].planes
    (left,) = share.uncovered
    assert left.block.volume == pytest.approx(sum(share.left_volume.values())) and left.block.factor_of_safety < 1.5


def test_the_first_page_carries_what_the_counts_leave_out(run, tmp_path):
    (tmp_path / "flat.csv").write_text("dip,dip direction\n5,100\n20,010\n")
    run(
        "design flat.csv --face 65/185 --height 20 --friction 30 --capacity 400 --bond 150 --kh 0.3 --water filled "
        "-o d.html"
    )
    first = (tmp_path / "d.html").read_text(encoding="utf-8").partition('id="verdict"')[0]
    assert "as low as 0.32" in first and "20 m high" in first and "kh 0.3" in first


def test_a_wedge_that_fits_between_two_columns_of_bolts_is_named():
    narrow, pattern = wk.Survey.from_arrays([86, 86], [98, 272]), BOLTS | {"spacing": 3, "length": 12}
    found = wk.analyze(narrow, **SLOPE | {"friction": 5}, pattern=pattern)
    result = wk.solve(found.wedges.governing.case)
    assert found.wedges.below_target == 0 and result.factor_of_safety > 1.5 > fs(result.case, pattern=None)
    assert "with no bolt" in result.verdict and "With no bolt" in " ".join(found.runs[0].doubts)
    assert "no bolt" in " ".join(wk.sweep(result.case, {"pattern.spacing": [0.5, 3]}).warnings)


def test_the_cover_without_the_shotcrete_is_given():
    sprayed = {"thickness": 0.15, "shear_strength": 2000}
    pattern = BOLTS | {"spacing": 3, "length": 6}
    survey = wk.Survey.from_arrays([52, 69, 40, 75], [129, 238, 140, 250])
    both, bolts = (wk.analyze(survey, **SLOPE, pattern=pattern, **more) for more in ({"shotcrete": sprayed}, {}))
    assert both.cover[0].wedges.without_shotcrete == pytest.approx(bolts.cover[0].wedges.covered)
    assert both.cover[0].wedges.covered > bolts.cover[0].wedges.covered > 0


def test_the_first_page_does_not_pass_what_its_caveats_doubt(run, tmp_path):
    (tmp_path / "s.csv").write_text("dip,dip direction\n52,129\n69,238\n40,185\n")
    line = "design s.csv --face 65/185 --height 20 --friction 30 --capacity 400 --bond 150 -o d.html"
    run(f"{line} --set faces.0.shotcrete.thickness=0.15 --set faces.0.shotcrete.shear_strength=2000")
    first = (tmp_path / "d.html").read_text(encoding="utf-8").partition('id="verdict"')[0]
    assert "all meet the target" not in first and "slabs can fall" in first and "Without the shotcrete" in first


def test_the_planes_are_not_blamed_for_a_cover_that_the_wedges_miss():
    found = wk.design(wk.read_survey("example:road-cut"), **SLOPE, **BOLTS, cover=1, spacings=[2.5], lengths=[9])
    assert found.governing.planes.covered == 1 > found.covered and "plane blocks decide" not in " ".join(found.verdict)
