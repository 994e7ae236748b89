import mplstereonet
import numpy as np
import pytest
from helpers import scattered
from matplotlib.path import Path
from mplstereonet import kinematic_analysis as peer
from pytest import approx

import wedgekit as wk
from wedgekit import pairs
from wedgekit.kinematics.rules import MODES

SLOPES = [("75/280", 30, 20), ("90/000", 35, 30), ("48/133", 20, 10), ("25/200", 30, 20)]


@pytest.mark.parametrize(("face", "friction", "limit"), SLOPES[:3])  # the peer refuses a face flatter than φ
def test_counts_agree_with_mplstereonet_and_with_the_rules_in_angles(face, friction, limit):
    survey, face = scattered(1100, 1), wk.Plane.parse(face)
    found = wk.check_kinematics(survey, face=face, friction=friction, lateral_limit=limit)
    strike, slope = survey.dip_direction - 90, (face.dip_direction - 90, face.dip, friction)
    for mode, oracle in (("planar", peer.PlanarSliding), ("flexural_toppling", peer.FlexuralToppling)):
        main, _ = oracle(*slope, limit).check_failure(strike.copy(), survey.dip.copy(), curved_lateral_limits=False)
        assert (getattr(found.rules, mode)(survey) == main).all() and getattr(found, mode).critical == main.sum()
    i, j = np.triu_indices(len(survey), 1)
    plunge, trend = mplstereonet.plane_intersection(strike[i], survey.dip[i], strike[j], survey.dip[j])
    main, secondary = peer.WedgeSliding(*slope).check_failure(trend, plunge)
    assert (found.wedge.critical, found.wedge_secondary.critical, found.wedge.total) == (
        main.sum(),
        secondary.sum(),
        len(i),
    )
    turn = np.abs((trend - face.dip_direction) % 360 - 180)
    assert found.direct_toppling.critical == ((turn <= limit) & (plunge > 90 - face.dip)).sum()
    assert found.oblique_toppling.critical == ((turn > limit) & (turn < 90) & (plunge > 90 - friction)).sum()
    limited = wk.check_kinematics(survey, face=face, friction=friction, lateral_limit=limit, limit_wedges=True)
    assert limited.wedge.critical == (main & (180 - turn <= limit)).sum()


@pytest.mark.parametrize("direction", range(0, 360, 37))
def test_rounding_decides_no_tie(direction):
    def check(*planes):
        dips, turns = np.array(planes).T
        return wk.check_kinematics(
            wk.Survey.from_arrays(dips, (turns + direction) % 360), face=wk.Plane(60, direction), friction=30
        )

    assert check((45, 20), (45, -20)).planar.critical == 2  # on the lateral limit
    assert check((30, 0), (60, 0)).planar.critical == 0  # at the friction angle, and in the face
    assert check((30, 0), (90, 90)).wedge.critical == check((60, 0), (80, 70)).wedge.critical == 0
    assert check((60, 180)).flexural_toppling.critical == 0
    assert check((90, 0), (90, 180), (85, 200)).flexural_toppling.critical == 3
    assert check((50, 200), (90, 110)).direct_toppling.critical == 1
    assert check((90, 10), (90, 190), (0, 5), (0, 77)).wedge.total == 4  # parallel pairs are not counted


@pytest.mark.parametrize("projection", ["equal-area", "equal-angle"])
@pytest.mark.parametrize(("face", "friction", "limit"), SLOPES)
def test_each_shaded_zone_holds_exactly_the_points_counted(face, friction, limit, projection):
    for mode in MODES:
        survey = scattered(1500 if mode in ("planar", "flexural_toppling") else 70, 2)
        found = wk.check_kinematics(survey, face=face, friction=friction, lateral_limit=limit, limit_wedges=limit == 10)
        ax = wk.plots.kinematics(survey, found, mode, projection=projection)
        points = {line.get_gid(): line.get_xydata() for line in ax.lines}

        def inside(zone, name, ax=ax, points=points):
            return sum(
                Path(patch.get_xy()).contains_points(points[name]).sum()
                for patch in ax.patches
                if patch.get_gid() == zone
            )

        assert inside(mode, "critical points") == len(points["critical points"]) == getattr(found, mode).critical
        assert inside(mode, "other points") == 0
        if mode == "wedge":
            assert inside("secondary", "other points") == found.wedge_secondary.critical


def test_the_scan_of_faces_agrees_with_single_checks():
    survey = wk.read_survey("example:road-cut")
    scan = wk.scan_faces(survey, friction=30, tolerated=0.05)
    for index in range(0, 72, 7):
        safe = int(scan.steepest_safe[index])
        shares = {}
        for dip in (safe, safe + 1, 90):
            found = wk.check_kinematics(survey, face=wk.Plane(dip, scan.directions[index]), friction=30)
            shares[dip] = [getattr(found, mode).share for mode in scan.shares]
            assert [values[index, dip] for values in scan.shares.values()] == approx(shares[dip], abs=1e-12)
        assert max(shares[safe]) <= 0.05 < max(shares[safe + 1])


def test_a_large_survey_is_sampled_and_says_so(monkeypatch):
    monkeypatch.setattr(pairs, "MOST_JOINTS", 500)
    monkeypatch.setattr(pairs, "SAMPLE_SIZE", 50_000)
    survey = scattered(900, 3)
    sample, again, whole = (
        wk.check_kinematics(survey, face="70/100", friction=30, all_pairs=flag) for flag in (False, False, True)
    )
    assert sample == again and sample.sampled and "--all-pairs" in sample.warnings[0] and not whole.sampled
    assert sample.wedge.total == 50_000 and abs(sample.wedge.share - whole.wedge.share) < sample.wedge.error
