"""Synthetic cases and surveys for the tests."""

from pathlib import Path

import numpy as np
from scipy.stats import vonmises_fisher

import wedgekit as wk
from wedgekit.geometry.arrays import Vector
from wedgekit.geometry.orientation import Planes

ROOT = Path(__file__).parent.parent


def wedge(**changes):
    """A wedge on both joints. Write a dotted key with __ for the dots."""
    joints = {"a": {"orientation": "45/105", "friction": 30}, "b": {"orientation": "70/235", "friction": 30}}
    return changed(
        wk.WedgeCase(slope={"face": "65/185", "height": 20}, rock={"unit_weight": 26}, joints=joints), **changes
    )


def plane(**changes):
    case = wk.PlaneCase(slope={"face": 60, "height": 20}, rock={"unit_weight": 26}, joint={"dip": 35, "friction": 30})
    return changed(case, **changes)


def changed(case, **changes):
    return wk.with_values(case, {key.replace("__", "."): value for key, value in changes.items()})


def fs(case, **changes):
    return wk.solve(changed(case, **changes)).factor_of_safety


def row(found, mode, counts=True):
    """The worst row of a mode."""
    return next(one for one in found.checks if one.mode == mode and one.counts == counts)


def random_wedges(count, seed, level=False):
    """Yield wedges that form, with any orientations, overhanging joints and inclined tops among them."""
    random = np.random.default_rng(seed)
    while count:
        direction = random.uniform(0, 360)
        case = wedge(
            slope__face=wk.Plane(random.uniform(50, 90), direction),
            slope__upper=wk.Plane(0 if level else random.uniform(0, 20), random.uniform(0, 360)),
            slope__height=random.uniform(5, 40),
            **{f"joints__{j}__orientation": wk.Plane(random.uniform(20, 90), random.uniform(0, 360)) for j in "ab"},
            **{f"joints__{j}__friction": random.uniform(15, 45) for j in "ab"},
        )
        result = wk.solve(case)
        if result.block is not None and result.volume > 1 and result.dimensions["crest_length"] < 500:
            count -= 1
            yield case, random


def survey_of(normals, **options):
    return wk.Survey.from_arrays(*Planes.from_normals(Vector.from_rows(normals)), **options)


def scattered(count, seed):
    return survey_of(np.random.default_rng(seed).normal(size=(count, 3)))


def fisher(mean, k, count, random):
    axis = wk.Plane.parse(mean).normal.rows() if isinstance(mean, str) else mean
    return vonmises_fisher(axis, k).rvs(count, random_state=random)


def angle_between(one, other):
    return np.degrees(np.arccos(np.minimum(np.abs(one.dot(other)), 1)))


def pair(a, b, friction, cohesion, **changes):
    strength = {"friction": friction, "cohesion": cohesion}
    return wedge(joints={"a": strength | {"orientation": a}, "b": strength | {"orientation": b}}, **changes)


LONG = pair("40/184", "85/265", 30, 20, slope__length=40)
