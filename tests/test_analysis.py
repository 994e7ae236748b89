from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import numpy as np
import pytest
from helpers import changed, scattered, wedge
from pytest import approx

import wedgekit as wk
from wedgekit import pairs

STRENGTHS = {
    "a": {"friction": 25, "cohesion": 10, "persistence": 18},
    "b": {"strength": "barton-bandis", "jrc": 5, "jcs": 50_000, "residual_friction": 24},
    "": {"friction": 32},
}
LOADS = {"water": {"model": "filled", "fill": 0.8}, "loads": {"kh": 0.1, "surcharge": 10}}


@pytest.fixture(scope="module")
def analysis():
    random = scattered(24, 11)
    survey = wk.Survey.from_arrays(
        [*random.dip, 45, 55], [*random.dip_direction, 190, 170], sets=["a", "b", ""] * 8 + ["a", "b"]
    )
    faces = [{"face": "75/185", "upper": "5/160", "height": 20}]
    sets = {name: STRENGTHS[name] for name in "ab"}
    return wk.analyze_site(
        wk.Site(faces=faces, joint=STRENGTHS[""], sets=sets, load_cases=[LOADS], limits={"top": 4}), survey
    )


def test_screening_equals_solving_each_pair_on_its_own(analysis):
    survey, results = analysis.survey, []
    slope = {"face": "75/185", "upper": "5/160", "height": 20, "length": 40, "bench_width": 20}
    for pair in combinations(range(len(survey)), 2):
        joints = {
            name: STRENGTHS[survey.labels[i]] | {"orientation": survey.plane(i)}
            for name, i in zip("ab", pair, strict=True)
        }
        results.append(wk.solve(wedge(slope=slope, joints=joints, **LOADS)))
    factors = sorted(result.factor_of_safety for result in results if result.factor_of_safety is not None)
    wedges = analysis.wedges
    assert (wedges.pairs, wedges.formed) == (len(results), sum(result.block is not None for result in results))
    assert (wedges.failing, wedges.below_target) == (sum(f < 1 for f in factors), sum(f < 1.5 for f in factors))
    assert [block.factor_of_safety for block in wedges.lowest] == approx(factors[:4])
    needs = sorted(
        (wk.support(r.case).force for r in results if r.factor_of_safety is not None and r.factor_of_safety < 1.5),
        reverse=True,
    )
    assert [block.support_force for block in wedges.most_support] == approx(needs[:4], rel=1e-4)
    assert sum(pair.pairs for pair in wedges.by_sets) == wedges.pairs
    assert {pair.sets for pair in wedges.by_sets if pair.same_set} == {("a", "a"), ("b", "b")}


def test_each_listed_block_is_reproduced_from_its_case_file(analysis, tmp_path):
    assert analysis.planes.formed == analysis.kinematics.planar.critical > 0
    for block in (*analysis.wedges.listed, *analysis.planes.listed):
        wk.save_case(block.case, tmp_path / "block.toml")
        result = wk.solve(wk.load_case(tmp_path / "block.toml"))
        assert (result.factor_of_safety, result.mode, result.volume) == (
            block.factor_of_safety,
            block.mode,
            approx(block.volume),
        )


def test_defaults_are_stated(analysis):
    expected = {
        "faces.0.length": 40,
        "faces.0.bench_width": 20,
        "rock.unit_weight": 26,
        "limits.friction": 24,
        "target": 1.5,
    }
    assert expected.items() <= analysis.defaults.items()


def test_the_least_volume_drops_slivers_from_the_lists_only():
    survey = scattered(120, 1)
    everything, large = (
        wk.analyze(survey, face="70/185", height=20, friction=30, top=3, least_volume=least) for least in (0, 50)
    )
    assert (
        min(block.volume for block in everything.wedges.lowest)
        < 50
        <= min(block.volume for block in large.wedges.listed)
    )
    assert large.wedges.failing == everything.wedges.failing and large.wedges.small > 0


@pytest.mark.parametrize(
    "water", [{"model": "crest"}, {"model": "pressure", "pressure": {"a": 5, "b": 9}}, {"pond_depth": 4}]
)
def test_planes_take_the_same_water_and_anchors(water):
    anchors = [{"force": 4000, "plunge": 10, "trend": 0}]
    found = wk.analyze(
        wk.Survey.from_arrays([45], [180]), face="70/180", height=20, friction=30, water=water, anchors=anchors
    )
    result, length = wk.solve(found.planes.governing.case), 20 * 2**0.5
    depth = 20 * (1 - 1 / np.tan(np.radians(70)))
    expected = {"crest": 9.81 * depth * length / 2, "pressure": 9 * length}.get(water.get("model"), 0)
    assert result.water_forces["plane"] == approx(expected)
    assert (result.case.anchors[0].force, result.case.anchors[0].plunge) == approx((100, 10))


def test_a_flat_joint_that_fails_when_wet_is_not_missed():
    found = wk.analyze(
        wk.Survey.from_arrays([28], [180]), face="70/180", height=20, friction=30, water={"model": "filled"}
    )
    assert (found.planes.formed, found.planes.failing_beyond_check) == (0, 1) and "flatter" in found.warnings[-1]


def test_the_probability_for_a_pair_of_sets_is_near_the_measured_share():
    found = wk.analyze(wk.read_survey("example:road-cut"), face="65/185", height=20, friction=36, top=1)
    (pair,) = (pair for pair in found.wedges.by_sets if pair.sets == ("J1", "J2"))
    assert pair.probability_of_failure == approx(pair.failing / pair.pairs, abs=0.04) and pair.failing > 100


def test_a_sample_of_pairs_states_its_error(monkeypatch):
    monkeypatch.setattr(pairs, "MOST_JOINTS", 100)
    monkeypatch.setattr(pairs, "SAMPLE_SIZE", 20_000)
    survey = wk.read_survey("example:road-cut")
    sample, whole = (
        wk.analyze(survey, face="65/185", height=20, friction=30, top=3, all_pairs=flag).wedges
        for flag in (False, True)
    )
    assert sample.sampled and abs(sample.failing_share - whole.failing_share) < sample.sampling_error
    assert len({frozenset(block.rows) for block in sample.lowest}) == 3


def test_the_opposite_kv_is_tried_on_the_governing_block():
    survey = wk.Survey.from_arrays([45, 70], [105, 235])
    found = wk.analyze(survey, face="65/185", height=20, friction=30, cohesion=30, loads={"kv": -0.1})
    other = wk.solve(changed(found.wedges.governing.case, loads__kv=0.1)).factor_of_safety
    assert f"W1 has FS {other:.2f}, which is lower" in found.warnings[-1]


def test_an_unknown_set_is_refused():
    site = wk.Site(faces=[{"face": "65/185", "height": 20}], joint={"friction": 30}, sets={"beding": {"friction": 20}})
    with pytest.raises(wk.InputError, match="Did you mean 'bedding'"):
        wk.analyze_site(site, wk.read_survey("example:road-cut"))


def spread_out(executor):
    case = changed(wedge(slope__length=40), random={"joints.a.orientation": {"distribution": "fisher", "k": 30}})
    screened = wk.analyze(scattered(1300, 2), face="70/185", height=20, friction=30, top=2, executor=executor)
    return screened.to_dict(), wk.reliability(case, samples=100_000, seed=3, executor=executor)


@pytest.fixture(scope="module")
def on_one_thread():
    with ThreadPoolExecutor(1) as executor:
        return spread_out(executor)


def test_results_do_not_depend_on_the_threads(on_one_thread):
    assert spread_out(None) == on_one_thread


@pytest.mark.parametrize("workers", [1, 3])
def test_results_do_not_depend_on_the_workers_of_a_dask_cluster(workers, on_one_thread):
    distributed = pytest.importorskip("distributed", reason="the optional extra `dask` is not installed")
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=workers, threads_per_worker=1, **loopback) as cluster,
        distributed.Client(cluster) as client,
    ):
        assert spread_out(client.get_executor()) == on_one_thread
