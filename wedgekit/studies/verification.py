"""Recomputes the reference cases that ship in the package."""

from __future__ import annotations

import math
import platform
import tomllib
from dataclasses import dataclass, field
from importlib.resources import files
from typing import Any

import numpy as np

from wedgekit.cases.storage import case_from
from wedgekit.records import Record
from wedgekit.stability.solutions import solve
from wedgekit.version import __version__

from .anchors import support
from .displacement import quake
from .motion import Motion
from .probability import reliability
from .subjects import subject_of


@dataclass(frozen=True)
class Comparison(Record):
    """One reference value. `origin` says whether it was printed in a source, is second-hand, or was computed."""

    name: str
    quantity: str
    source: str
    origin: str
    expected: float | str
    computed: float | str | None
    difference: float | None
    tolerance: float | None
    agrees: bool


@dataclass(frozen=True)
class Verification(Record):
    """All the comparisons, and the software that made them."""

    version: str
    platform: str
    agree: int
    differ: int
    comparisons: list[Comparison]
    warnings: list[str] = field(default_factory=list)


def _run(check: dict[str, Any]) -> dict[str, Any]:
    job, options = check.get("job", "solve"), check.get("options", {})
    if job == "equation":
        return {"factor_of_safety": subject_of(check["equation"], options).solve({}).factor_of_safety.item()}
    if job == "pulse":
        steps = round(options["duration"] / options["time_step"])
        pulse = Motion(np.repeat([options["peak"], 0.0], [steps + 1, 10]), options["time_step"])
        return quake(record=pulse, ky=options["ky"]).to_dict()
    jobs: dict[str, Any] = {"solve": solve, "support": support, "reliability": reliability}
    return dict(jobs[job](case_from(check["case"]), **options).to_dict())


def reference_checks() -> list[dict[str, Any]]:
    """Return the reference cases, as they are stored."""
    return list(tomllib.loads((files("wedgekit.studies") / "reference.toml").read_text(encoding="utf-8"))["check"])


def verify() -> Verification:
    """Recompute every reference case, and compare each value with its source."""
    rows = []
    for check in reference_checks():
        result = _run(check)
        for wanted in check["expect"]:
            computed: Any = result
            for part in wanted["key"].split("."):
                computed = computed.get(part) if isinstance(computed, dict) else None
            expected, tolerance = wanted["value"], wanted.get("within")
            difference = computed - expected if tolerance is not None and computed is not None else None
            agrees = computed == expected if difference is None else math.fabs(difference) <= tolerance
            rows.append(
                Comparison(
                    check["name"],
                    wanted["key"],
                    wanted["source"],
                    wanted["origin"],
                    expected,
                    computed,
                    difference,
                    tolerance,
                    agrees,
                )
            )
    agree = sum(row.agrees for row in rows)
    software = f"Python {platform.python_version()}, NumPy {np.__version__}, {platform.system()}"
    return Verification(__version__, software, agree, len(rows) - agree, rows)
