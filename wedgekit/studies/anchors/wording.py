"""What an anchor says in words, and how it is printed."""

import math

from wedgekit.stability.checks import finding, show_factor
from wedgekit.stability.result import Result, sliding_row

from .search import OFF_AIM, STILL_GIVES, rounded_up


def force_text(force: float) -> str:
    """Format a required force to four figures, rounded up."""
    rounded = float(rounded_up(force))
    return f"{rounded:,.0f}" if rounded >= 1000 else f"{rounded:.4g}"


def aim_text(plunge: float, trend: float | None) -> str:
    """Format an anchor's direction."""
    return f"plunge {plunge:.1f}°" + ("" if trend is None else f", trend {round(trend, 1) % 360:05.1f}°")


def support_verdict(before: Result, force: float | None, keys: dict[str, float], passive: bool, aimed: bool) -> str:
    kind = "passive" if passive else "active"
    if before.mode in ("no-wedge", "no-block"):
        return f"There is no block to anchor. {before.reason}"
    if force is None:
        return f"No anchor is needed: {finding(sliding_row(before))}."
    goal = f"FS {before.target:g}" if before.design is None else "a design ratio of 1"
    if not math.isfinite(force):
        where = "in that direction " if aimed else ""
        return f"No {kind} anchor {where}can reach {goal}."
    start = show_factor(*before.standing)
    change = f"the FS from {start} to the target of {before.target:g}"
    if before.factor_of_safety is None:
        change = f"the FS to the target of {before.target:g}"
    if before.design is not None:
        change = f"the design ratio from {start} to 1"
    return (
        f"{force_text(force)} {before.units['force']} of {kind} anchor at "
        f"{aim_text(keys['plunge'], keys.get('trend'))} raises {change}."
    )


def drillable_text(force: float, plunge: float, trend: float | None, unit: str) -> str:
    """Quote the anchor at a plunge that can be drilled."""
    return f"At {aim_text(plunge, trend)}, which is easy to drill, it takes {force_text(force)} {unit}."


def deciding_text(force: float | None, keys: dict[str, float], unit: str, bolts: float | None) -> str:
    """Quote the anchor that meets the target under every assumption that counts."""
    amount = "No anchor" if force is None else f"{force_text(force)} {unit}"
    aim = aim_text(keys["plunge"], keys.get("trend")) + (f" ({bolts:,} bolts)" if bolts else "")
    return f"{amount} at {aim} brings sliding to its target under every assumption that counts."


POINTS_UP = "The anchor points upward, which is hard to drill and grout. Give a plunge to price a practical one."


def exact_aim_warning(force: float, unit: str) -> str:
    """Explain why the anchor is more than the least one."""
    return (
        f"{force_text(force)} {unit} would reach the target only if aimed exactly. "
        f"This anchor still gives {STILL_GIVES:.0%} of it when drilled {OFF_AIM:g}° off."
    )


def edge_warning(less: Result) -> str:
    """Warn of the other mode that the case has with 1% `less` force."""
    return (
        f"This anchor only just changes the mode: with 1% less force it is {less.mode}, with FS "
        f"{show_factor(less.rank, less.target)}. Allow a margin in force and direction."
    )
