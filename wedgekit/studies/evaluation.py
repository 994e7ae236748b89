"""One case at many values of its inputs, through the same solvers as a single case."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from wedgekit.cases.keys import quantity_of, value_of, with_arrays, with_values
from wedgekit.geometry.arrays import FloatArray, IntArray, Mask, floats
from wedgekit.geometry.errors import InputError
from wedgekit.geometry.orientation import Planes
from wedgekit.pairs import CHUNK
from wedgekit.stability.equilibrium import Mode, falls_short
from wedgekit.stability.inputs.blocks import PolygonInputs, ThrustInputs
from wedgekit.stability.inputs.common import Inputs
from wedgekit.stability.inputs.plane import PlaneInputs
from wedgekit.stability.inputs.wedge import WedgeInputs
from wedgekit.stability.plane import LoadedPlane
from wedgekit.stability.polygon import load_polygon
from wedgekit.stability.thrust import load_thrust
from wedgekit.stability.wedge import LoadedWedge

Values = Mapping[str, FloatArray | Planes]
Loaded = LoadedWedge | LoadedPlane

THRUST_NOTE = "This is the equilibrium FS of the thrust blocks. Karparov's may be lower; `solve` shows both."


@dataclass(frozen=True)
class Outcomes:
    """Factors of safety, infinite where there is none, with the modes and a count of each reason for `invalid`."""

    factor_of_safety: FloatArray
    mode: IntArray
    faults: Counter[str]
    #: Blocks on a polygonal base can be shown to fail even where they have no factor of safety.
    unbalanced: Mask | bool = False

    @property
    def fails(self) -> Mask:
        """Where FS < 1, or the blocks are out of balance at their full strength."""
        return np.asarray((falls_short(self.factor_of_safety) | self.unbalanced) & (self.mode != Mode.INVALID))


def on_arrays(case: Inputs) -> bool:
    """Say whether a case's solver takes arrays. Thrust and polygon cases are solved one by one."""
    return isinstance(case, WedgeInputs | PlaneInputs)


def chunk_size(case: Inputs) -> int:
    """Return how many solves to do at a time. A search multiplies the arrays, so it takes fewer."""
    if isinstance(case, WedgeInputs):
        return 1024 if case.loads.kh_direction == "worst" else CHUNK
    if isinstance(case, PlaneInputs):
        return 1024 if case.crack is not None and case.crack.critical else CHUNK
    return 8


def load(case: Inputs, purpose: str = "this") -> Loaded:
    """Build a wedge or plane with its forces."""
    if isinstance(case, WedgeInputs):
        return LoadedWedge.of(case)
    if isinstance(case, PlaneInputs):
        return LoadedPlane.of(case)
    raise InputError(
        f"kind: {purpose} takes a wedge or a plane, not a {case.kind} case. Try `sweep` on an anchor or on loads.kh."
    )


def evaluate(case: Inputs, values: Values) -> Outcomes:
    """Solve a case for 1D arrays under dotted keys that it already has. Impossible inputs give the mode `invalid`."""
    faults: dict[str, Mask] = {}
    usable = dict(values)
    count = max((np.size(value.dip if isinstance(value, Planes) else value) for value in values.values()), default=1)
    for key, value in values.items():
        if not isinstance(value, Planes) and not (holds := quantity_of(case, key).holds(value)).all():
            faults[f"{key} is out of its range"] = ~holds
            usable[key] = np.where(holds, value, value_of(case, key))
    if on_arrays(case):
        loaded = load(with_arrays(case, usable))
        found = loaded.balance()
        factor, mode, unbalanced = found.factor_of_safety, found.mode, np.asarray(False)
        faults |= loaded.faults
    else:
        factor, mode, unbalanced, refusals = _one_by_one(case, usable, count)
        faults |= refusals
    invalid, counts = np.zeros(count, bool), Counter[str]()
    for reason, where in faults.items():
        if np.any(where) and (fresh := int(np.count_nonzero(where & ~invalid))):
            counts[reason], invalid = fresh, invalid | where
    return Outcomes(np.where(invalid, np.inf, factor), np.where(invalid, Mode.INVALID, mode), counts, unbalanced)


def _one_by_one(case: Inputs, values: Values, count: int) -> tuple[FloatArray, IntArray, Mask, dict[str, Mask]]:
    factor, mode, unbalanced = np.full(count, np.inf), np.full(count, int(Mode.INVALID)), np.zeros(count, bool)
    refusals: dict[str, Mask] = {}
    for index in range(count):
        try:
            one = with_values(case, {key: float(floats(value)[index]) for key, value in values.items()})
            assert isinstance(one, ThrustInputs | PolygonInputs)
            found = (load_thrust(one).loaded if isinstance(one, ThrustInputs) else load_polygon(one)).balance()
        except InputError as error:
            reason = f"{str(error).partition(':')[0]} does not fit the section"
            refusals.setdefault(reason, np.zeros(count, bool))[index] = True
            continue
        mode[index], factor[index] = found.mode, np.inf if found.factor_of_safety is None else found.factor_of_safety
        unbalanced[index] = found.fails
    return factor, mode, unbalanced, refusals


def fault_warnings(faults: Mapping[str, int], total: int, what: str) -> list[str]:
    """Return a warning for each reason that left points or samples without a factor of safety."""
    return [f"{count:,} of {total:,} {what} have no factor of safety: {reason}." for reason, count in faults.items()]
