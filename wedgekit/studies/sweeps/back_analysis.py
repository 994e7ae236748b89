"""The value of an input that gives a stated factor of safety, and the strengths that give FS = 1."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from wedgekit.base.records import HIDDEN
from wedgekit.base.tables import LARGEST, TARGET
from wedgekit.base.workers import Progress
from wedgekit.cases.kinds import kind_of
from wedgekit.geometry.arrays import FloatArray
from wedgekit.geometry.errors import InputError
from wedgekit.stability.case import Case
from wedgekit.stability.checks import Checked
from wedgekit.stability.cross_checks import Symbols
from wedgekit.stability.equilibrium import Mode
from wedgekit.studies.evaluation import led_by

from .curves import checked
from .models import CaseModel, Model, model_of

_HELD = 1e6


@dataclass(frozen=True)
class BackAnalysis(Checked):
    """`values` are all that give the target; `value` is the one nearest the case's own, or None.

    `jumps` are values at which the factor of safety leaps over the target, as when a joint opens.
    """

    key: str
    unit: str
    target: float
    between: tuple[float, float]
    value: float | None
    values: list[float]
    jumps: list[float]
    verdict: str
    warnings: list[str]
    #: The case that was studied, or the equation's symbols, for the report.
    inputs: Case | Symbols | None = field(default=None, metadata=HIDDEN, repr=False, compare=False)


@dataclass(frozen=True)
class StrengthCurve(Checked):
    """Pairs of friction angle and cohesion that give the target, on the `surfaces` named."""

    target: float
    surfaces: list[str]
    unit: str
    friction: list[float]
    cohesion: list[float]
    warnings: list[str]
    #: The case that was studied, for the report.
    inputs: Case | None = field(default=None, metadata=HIDDEN, repr=False, compare=False)


def _crossings(model: Model, keys: Sequence[str], grid: FloatArray, target: float) -> tuple[list[float], list[float]]:
    """Return the values at which the factor of safety meets the target, and those at which it jumps over it."""
    from scipy.optimize import brentq

    def gap(values: FloatArray) -> FloatArray:
        found = model.solve(dict.fromkeys(keys, values))
        unsolved = np.where(found.fails, 0.0, np.nan)
        return np.where(found.mode <= Mode.HELD, np.minimum(found.factor_of_safety, _HELD), unsolved) - target

    def one(value: float) -> float:
        return float(np.nan_to_num(gap(np.array([value]))[0], nan=_HELD))

    gaps = gap(grid)
    gaps[np.abs(gaps) < 1e-12] = 0
    roots, jumps = grid[gaps == 0].tolist(), list[float]()
    for index in np.flatnonzero(gaps[:-1] * gaps[1:] < 0):
        root = float(
            brentq(one, grid[index], grid[index + 1], xtol=1e-10 * (grid[index + 1] - grid[index]), maxiter=500)
        )
        (roots if abs(one(root)) < 1e-5 * target else jumps).append(root)
    return sorted(roots), jumps


def _grid(model: Model, low: float, high: float) -> FloatArray:
    count = 400 if model.chunk > 100 else 13
    if high < 1e6 or low < 0:
        return np.linspace(low, high, count)
    return np.concatenate([[low], low + np.geomspace(1e-12, 1, count) * (high - low)])


def back_analyze(
    subject: Case | str,
    key: str,
    target: float = 1.0,
    *,
    between: tuple[float, float] | None = None,
    fixed: Mapping[str, Any] | None = None,
) -> BackAnalysis:
    """Return the value of one input that gives the target, searching its whole range or `between` two values.

    Parameters
    ----------
    subject : case or str
        A case of any kind, or the equation "kou", "hossain" or "metya". An equation starts
        from the base values of its source's studies.
    key : str
        The dotted key or symbol to find, such as "joint.cohesion".
    target : float
        The factor of safety to match. The default is 1, for a slope that has failed, and not the case's target.
    between : pair of float, optional
        The ends of the search, in the input's unit. An input with no natural range needs them.
    fixed : dict, optional
        Other dotted keys, or symbols, and the values to give them first.

    Returns
    -------
    BackAnalysis
        `value` is in the input's `unit`, or None if nothing gives the target. Of several `values`, it is the
        one nearest the case's own. `jumps` are values at which the FS leaps over the target.

    Examples
    --------
    A dry block with no cohesion slides when φ equals the dip:

    >>> import wedgekit as wk
    >>> case = wk.PlaneCase(
    ...     slope={"face": 60, "height": 12}, rock={"unit_weight": 26}, joint={"dip": 35, "friction": 30}
    ... )
    >>> round(wk.back_analyze(case, "joint.friction").value, 2)
    35.0
    """
    target, model = TARGET.named("target", target), model_of(subject, fixed)
    own = model.value(model.key(key))
    model, arrays = checked(model, {key: between or [own if isinstance(own, float | int) else 1.0]})
    (name,) = arrays
    quantity, unit = model.quantity(name), model.unit(name)
    low, high = sorted(between) if between else (quantity.low, min(quantity.high, 1e10))
    if low <= -LARGEST:
        raise InputError(f"{key}: has no natural range. Give one, as in {key}=0:20.")
    roots, jumps = _crossings(model, [name], _grid(model, low, high), target)
    value = min(roots, key=lambda root: abs(root - (own if isinstance(own, float | int) else 0)), default=None)
    if value is not None:
        others = {1: "", 2: " So does one other value."}.get(len(roots), f" So do {len(roots) - 1} other values.")
        verdict = f"{key} = {value:.5g}{'' if unit in '°' else ' '}{unit} gives FS {target:g}.{others}"
    elif jumps:
        verdict = f"No value gives FS {target:g}: it jumps past that at {key} = {jumps[0]:.5g}, where the mode changes."
    else:
        verdict = f"No value of {key} from {low:.4g} to {high:.4g} gives FS {target:g}."
    warnings = model.warnings(arrays)
    found = {} if value is None else {name: np.array([value])}
    warnings += model.neighbour_warnings(found, target) if found else []
    checks = model.checks(found)
    return BackAnalysis(
        key,
        unit,
        target,
        (low, high),
        value,
        roots,
        jumps,
        led_by(checks, verdict),
        warnings,
        model.inputs,
        checks=checks,
    )


def strength_curve(case: Case, target: float = 1.0, *, progress: Progress | None = None) -> StrengthCurve:
    """Return the c–φ curve for a target, with one Mohr-Coulomb strength on the joints, or on the base.

    Parameters
    ----------
    case : a case of any kind
        Its sliding surfaces must be Mohr-Coulomb. Their own φ and c are set aside.
    target : float
        The factor of safety to match. The default is 1, for a slope that has failed, and not the case's target.
    progress : callable, optional
        Called as progress(done, total) while the work goes on.

    Returns
    -------
    StrengthCurve
        `friction` φ, in degrees, and `cohesion` c, in kPa or psf, are lists of the pairs that give the target.
        `surfaces` names where they act.

    Examples
    --------
    The two ends of the curve, with no friction and with no cohesion:

    >>> import wedgekit as wk
    >>> case = wk.PlaneCase(
    ...     slope={"face": 60, "height": 12}, rock={"unit_weight": 26}, joint={"dip": 35, "friction": 30}
    ... )
    >>> curve = wk.strength_curve(case)
    >>> round(curve.cohesion[0], 1), round(curve.friction[-1], 1)
    (43.7, 35.0)
    """
    target, model = TARGET.named("target", target), CaseModel(case, case)
    surfaces = kind_of(case).sliding_surfaces(case)
    for surface in surfaces:
        if model.value(f"{surface}.strength") not in (None, "mohr-coulomb"):
            raise InputError(
                f"{surface}.strength: the c–φ curve needs Mohr-Coulomb. Give friction and cohesion instead."
            )
    frictions, cohesions = ([f"{surface}.{name}" for surface in surfaces] for name in ("friction", "cohesion"))
    loose = model.changed(dict.fromkeys(cohesions, 0.0))
    ends, _ = _crossings(loose, frictions, _grid(loose, 0, 89), target)
    angles = np.linspace(0, ends[0] if ends else 60, 21 if model.chunk > 100 else 9)
    points = []
    for done, angle in enumerate(angles.tolist(), start=1):
        trial = loose.changed(dict.fromkeys(frictions, angle))
        grid = np.concatenate([[0], np.geomspace(1, 1e6, 37)])
        roots = [0.0] if ends and done == len(angles) else _crossings(trial, cohesions, grid, target)[0]
        points += [(angle, root) for root in roots[:1]]
        if progress:
            progress(done, len(angles))
    if not points:
        raise InputError(f"no strength on {', '.join(surfaces)} gives FS {target:g}. Run `solve` to see the mode.")
    friction, cohesion = map(list, zip(*points, strict=True))
    curve = dict.fromkeys(frictions, np.array(friction)) | dict.fromkeys(cohesions, np.array(cohesion))
    warnings = model.warnings({}) + loose.neighbour_warnings(curve, target)
    return StrengthCurve(
        target, surfaces, case.unit("stress"), friction, cohesion, warnings, case, checks=loose.checks(curve)
    )
