"""One case, solved as it is given and under every other assumption, and its table of checks."""

from dataclasses import replace

from wedgekit.base.records import plain
from wedgekit.geometry.errors import InputError
from wedgekit.stability.case import Case
from wedgekit.stability.checks import Check, finding, is_worse, severity, show_factor, verdict_of, worst_first
from wedgekit.stability.equilibrium import falls_short
from wedgekit.stability.neighbours import NEEDS_AN_END, NEEDS_SCALE, Variant
from wedgekit.stability.result import Neighbour, Result, sliding_row
from wedgekit.stability.wording import sentences

from .kinds import kind_of, neighbours_of


def _attempt(case: Case) -> Result | InputError:
    try:
        return kind_of(case).solve(case)
    except InputError as error:
        return error


def _rows_under(variant: Variant, found: Result | InputError, given: Check) -> list[Check]:
    """Return the rows of the case under another assumption. One that cannot be built is not checked."""
    if isinstance(found, InputError):
        needs = f"inputs that also fit that case ({str(found).partition('. ')[0].rstrip('.')})"
        rows = [Check(mode=given.mode, status="not-checked", needs=needs)]
    else:
        rows = [sliding_row(found), *found.checks]
    rows = [
        replace(row, subject=", ".join(filter(None, [row.subject, f"with {variant.name}"])), rule=variant.role)
        for row in rows
    ]
    if variant.role == "sensitivity":
        return [replace(worst_first(rows)[0], counts=False)]
    if variant.role == "joint-scale":
        return [replace(worst_first(rows)[0], mode="joint-scale")]
    if variant.role == "between-bolts":
        return [replace(rows[0], mode="between-bolts"), *rows[1:]]
    if variant.role == "open-ended" and rows[0].status == "below-target":
        rows[0] = replace(rows[0], status="not-checked", needs=NEEDS_AN_END)
    return rows


def _checks(result: Result, others: list[tuple[Variant, Result | InputError]]) -> list[Check]:
    """Keep the worst row of each mode. Sensitivity cases are listed one by one, and with their worst combination."""
    given, worst, listed = sliding_row(result), dict[str, Check](), list[Check]()
    rows = [(row, 0) for row in (given, *result.checks)]
    rows += [(row, len(variant.words)) for variant, found in others for row in _rows_under(variant, found, given)]
    for row, changes in sorted(rows, key=lambda item: (severity(item[0]), item[1])):
        if row.counts:
            worst.setdefault(row.mode, row)
        elif changes == 1 or not listed:
            listed.append(row)
    if scale := worst.pop("joint-scale", None):
        # The true scale lies between the laboratory's and this one. It matters only if the two disagree.
        if scale.passes:
            worst["joint-scale"] = replace(scale, counts=False)
        else:
            matters = is_worse(scale.status, worst_first(worst.values())[0].status)
            worst["joint-scale"] = replace(scale, status="not-checked", needs=NEEDS_SCALE, counts=matters)
    return worst_first([*worst.values(), *listed])


def _neighbours(others: list[tuple[Variant, Result | InputError]]) -> list[Neighbour]:
    """Keep those that change one thing, and the worst combination if it is lower still."""
    solved = [(variant, other) for variant, other in others if isinstance(other, Result)]
    worst = min(solved, key=lambda item: (round(item[1].standing[0], 6), len(item[0].words)), default=None)
    return [
        Neighbour(
            variant.name,
            plain(variant.changes),
            other.factor_of_safety,
            other.mode,
            bool(falls_short(*other.standing)),
            other.design.ratio if other.design else None,
        )
        for variant, other in solved
        if len(variant.words) == 1 or (worst is not None and variant is worst[0])
    ]


def _with_opposite_kv(result: Result) -> Result:
    kv = result.case.loads.kv
    if kv == 0 or result.mode in ("no-wedge", "no-block"):
        return result
    if kv >= 1:
        return replace(result, warnings=[*result.warnings, f"kv = {-kv:g} would throw the block upward."])
    other = next(other for other in result.neighbours if other.changes == {"loads.kv": -kv})
    return replace(result, opposite_kv={"kv": -kv, "factor_of_safety": other.factor_of_safety, "mode": other.mode})


def _verdict(result: Result) -> str:
    """Give the headline, then the case as it is given, and last any sensitivity case that is worse."""
    first, factor = result.checks[0], result.factor_of_safety
    as_given = None
    if first.rule is not None and factor is not None:
        as_given = f"As given, the FS is {show_factor(factor, result.target)}."
    worse = [
        finding(row)
        for row in result.checks
        if row.rule == "sensitivity" and not row.passes and severity(row)[1:] < severity(first)[1:]
    ]
    sensitivity = f"Sensitivity, not counted: {'; '.join(worse)}." if worse else None
    return sentences(*verdict_of(result.checks), as_given, result.verdict, sensitivity)


def solve(case: Case) -> Result:
    """Solve a case of any kind by force equilibrium.

    A case with no block is a result, with its `reason`. Inputs that contradict each other raise `InputError`.
    The program's own choices are also made the other way, and the worst of them decides the `status`.

    Parameters
    ----------
    case : a case of any kind
        Built in Python, or read by `load_case`.

    Returns
    -------
    Result
        `status` is that of the first of its `checks`, and `verdict` the answer in words. `factor_of_safety` is that
        of the case as given, and None where the `mode` has none.
        `published` holds the published equations' answers, by name. Sizes and forces are in
        the case's units, which `units` names. `to_dict()` gives everything.

    Examples
    --------
    >>> import wedgekit as wk
    >>> case = wk.WedgeCase(
    ...     slope={"face": "70/180", "height": 10},
    ...     rock={"unit_weight": 26},
    ...     joints={"a": {"orientation": "45/141", "friction": 35}, "b": {"orientation": "45/219", "friction": 35}},
    ... )
    >>> result = wk.solve(case)
    >>> round(result.factor_of_safety, 4), result.mode
    (1.0061, 'both-joints')
    """
    result = kind_of(case).solve(case)
    others = [(variant, _attempt(variant.of(case))) for variant in neighbours_of(case)]
    result = _with_opposite_kv(replace(result, checks=_checks(result, others), neighbours=_neighbours(others)))
    return replace(result, verdict=_verdict(result))
