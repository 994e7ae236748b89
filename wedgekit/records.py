"""Results as plain data, ready for strict JSON."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

#: Field metadata for what a result carries for figures and reports, but leaves out of its JSON.
HIDDEN = {"hidden": True}


def plain(value: Any) -> Any:
    """Return the value as dicts, lists, text and numbers, with None for NaN and infinity."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value + 0.0 if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if hasattr(value, "to_dict"):
        return value.to_dict()
    return _fields(value) if is_dataclass(value) else value


def _fields(record: Any) -> dict[str, Any]:
    return {f.name: plain(getattr(record, f.name)) for f in fields(record) if not f.metadata.get("hidden")}


def finite(value: Any) -> float | None:
    """Return one number as a float, or None if it is not finite."""
    number = float(value)
    return number if math.isfinite(number) else None


class Record:
    """A dataclass that can be given as JSON."""

    def to_dict(self) -> dict[str, Any]:
        """Return what `--json` prints."""
        return _fields(self)
