"""One row of columns, solved."""

from dataclasses import dataclass, field
from typing import TypedDict

import numpy as np

from wedgekit.base.records import finite
from wedgekit.geometry.arrays import TIE, FloatArray, atan2d, floats, tand
from wedgekit.stability.equilibrium import Mode, falls_short
from wedgekit.stability.result import Result, headline

from .forces import LoadedColumns
from .inputs import Side, TopplingCase
from .wording import (
    LOCKED,
    near_bound,
    no_daylight,
    refuse_faults,
    toppling_assumptions,
    toppling_verdict,
    toppling_warnings,
)


class Column(TypedDict):
    """One column. Its forces are on its own axes, x up its base and y up its side, from its base's low end."""

    mode: str
    height: float
    weight: float
    #: M and L, where the pushes from above and from below act. L is None if there is no column to lean on.
    upper_arm: float
    lower_arm: float | None
    #: Fx, Fy and Mo: the sums of its weight, earthquake, surcharge, water and anchors.
    loads: list[float]
    water_behind: float
    #: What it lacks against turning and against sliding, and its push on the next one down.
    moment: float
    shear: float
    force: float
    base_normal: float
    base_shear: float
    polygon: list[list[float]]


@dataclass(frozen=True, kw_only=True)
class TopplingResult(Result):
    """A solved row of columns, per unit width. `blocks` run from the toe, with the strengths divided by `forces_at`.

    Where the toe fails at any friction, there is no factor of safety. It `fails`, and its FS is under `bound`.
    """

    case: TopplingCase
    fails: bool = False
    bound: float | None = None
    forces_at: float | None = None
    #: The friction angles of the base and of the sides at which the columns just stand.
    friction_needed: dict[str, float] = field(default_factory=dict)
    #: The line of the steps, and the method's α, a1, a2, b and crest column, which counts from 1.
    steps: float | None = None
    geometry: dict[str, float] = field(default_factory=dict)
    blocks: list[Column] = field(default_factory=list)

    @property
    def rank(self) -> float:
        return 0.0 if self.fails and self.factor_of_safety is None else super().rank


def _columns(loaded: LoadedColumns, divisor: FloatArray, at_limit: bool) -> list[Column]:
    case, columns, sums, push = loaded.inputs, list[Column](), loaded.sums, 0.0
    beyond, side = dict(loaded.descend(divisor * (1 + 1e-7 * at_limit))), float(case.joints.side.coefficient / divisor)
    for index, step in loaded.descend(divisor):
        lower, force, height = float(loaded.arms[1][index]), float(step.force), float(loaded.heights[index])
        judged = step if lower else beyond[index]  # the toe is at its limit, so see which way it would go
        moves = "slides" if judged.shear > 0 else "stable"
        columns.append(
            Column(
                mode="topples" if loaded.topples(index, judged) else moves,
                height=height,
                weight=case.rock.unit_weight * case.columns.width * height,
                upper_arm=float(loaded.arms[0][index]),
                lower_arm=lower or None,
                loads=[float(part[index]) for part in sums],
                water_behind=float(loaded.water[1][index]),
                moment=float(step.moment),
                shear=float(step.shear),
                force=force,
                base_normal=float(-sums.y[index]) + side * (push - force),
                base_shear=float(-sums.x[index]) + push - force,
                polygon=loaded.columns.outline(index + 1).tolist(),
            )
        )
        push = force
    return columns[::-1]


def _friction_needed(joint: Side, factor: float) -> float:
    """Return the friction angle that, with the joint's whole waviness, gives the strength that is mobilised."""
    return float(atan2d(np.maximum(joint.coefficient / factor - tand(joint.waviness or 0), 0), 1))


def solve_toppling(case: TopplingCase) -> TopplingResult:
    """Solve one row of columns."""
    loaded = LoadedColumns.of(case)
    if not loaded.daylight:
        return TopplingResult(**headline(case, Mode.NO_BLOCK, None, no_daylight(case), []), case=case)
    refuse_faults(loaded)
    limit, shape = loaded.limit(), loaded.columns
    mode, factor, bound = Mode(int(limit.mode)), finite(limit.factor_of_safety), float(loaded.bound)
    divisor = floats(max(1.0, 1.01 * bound) if factor is None else factor)
    blocks = _columns(loaded, divisor, factor is not None)
    base = float(case.joints.base.coefficient / divisor)
    needed = {name: _friction_needed(joint, factor) for name, joint in case.joints} if factor is not None else {}
    grip = case.joints.base.cohesion * case.columns.width / float(divisor)
    lifted = [n for n, one in enumerate(blocks, 1) if one["base_normal"] < -TIE * one["weight"]]
    slipping = [
        n
        for n, one in enumerate(blocks, 1)
        if (one["mode"] == "topples" or one["base_shear"] < 0)
        and abs(one["base_shear"]) > (base * one["base_normal"] + grip) * (1 + 1e-6)
        and n not in lifted
    ]
    warnings = toppling_warnings(loaded, lifted, slipping, int(np.count_nonzero(loaded.arms[1] == 0)))
    rows = [LOCKED] if factor is not None and factor >= 1 and near_bound(factor, bound) else []
    reason, verdict = toppling_verdict(case, mode, factor, bound, [one["mode"] for one in blocks], needed)
    fields = headline(case, mode, factor, reason, warnings, rows)
    fields["verdict"] = verdict
    return TopplingResult(
        **fields,
        case=case,
        fails=mode == Mode.UNBALANCED or (factor is not None and bool(falls_short(factor))),
        bound=bound if mode == Mode.UNBALANCED else None,
        forces_at=float(divisor),
        friction_needed=needed,
        steps=float(loaded.steps),
        geometry={name: float(getattr(shape, name)) for name in ("alpha", "a1", "a2", "b", "crest")},
        blocks=blocks,
        assumptions=toppling_assumptions(loaded),
    )
