"""One case, solved and laid out for a checker: every intermediate value, assumption and cross-check."""

from __future__ import annotations

from dataclasses import replace

from wedgekit.geometry.errors import InputError

from ..equilibrium import falls_short
from ..inputs.blocks import PolygonInputs, ThrustInputs
from ..inputs.common import Inputs
from ..inputs.plane import PlaneInputs
from ..inputs.wedge import WedgeInputs
from .blocks import solve_polygon, solve_thrust
from .plane import solve_plane
from .result import Result
from .wedge import solve_wedge


def _solve(case: Inputs) -> Result:
    if isinstance(case, WedgeInputs):
        return solve_wedge(case)
    if isinstance(case, PlaneInputs):
        return solve_plane(case)
    if isinstance(case, ThrustInputs):
        return solve_thrust(case)
    if isinstance(case, PolygonInputs):
        return solve_polygon(case)
    raise InputError(f"{case!r:.60} is not a case. Open a file with load_case first.")


def solve(case: Inputs) -> Result:
    """Solve a wedge, plane, thrust or polygon case by force equilibrium.

    A case with no block is a result, with its `reason`. Inputs that contradict each other raise `InputError`.
    Where kv is given, the opposite sign is solved too.
    """
    result, kv = _solve(case), case.loads.kv
    if kv == 0 or result.mode in ("no-wedge", "no-block"):
        return result
    if kv >= 1:
        return replace(result, warnings=[*result.warnings, f"kv = {-kv:g} would throw the block upward."])
    other = _solve(case.model_copy(update={"loads": case.loads.model_copy(update={"kv": -kv})}))
    factor, warnings = other.factor_of_safety, list(result.warnings)
    if factor is not None and (result.factor_of_safety is None or falls_short(factor, result.factor_of_safety)):
        warnings.append(f"With kv = {-kv:g}, the opposite sign, the factor of safety is lower: {factor:.3f}.")
    return replace(result, opposite_kv={"kv": -kv, "factor_of_safety": factor, "mode": other.mode}, warnings=warnings)
