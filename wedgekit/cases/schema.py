"""The four kinds of case. Build one in code with the tables of its file as dicts."""

from __future__ import annotations

from typing import TypeAlias

from pydantic import Field

from wedgekit.stability.inputs.blocks import PolygonInputs, ThrustInputs
from wedgekit.stability.inputs.plane import PlaneInputs
from wedgekit.stability.inputs.table import Table
from wedgekit.stability.inputs.wedge import WedgeInputs

from .uncertainty import Correlation, Distribution


class Uncertain(Table):
    """The tables that `reliability` reads. `solve` uses the case's own values."""

    random: dict[str, Distribution] = Field(default_factory=dict)
    correlations: tuple[Correlation, ...] = ()


class WedgeCase(Uncertain, WedgeInputs):
    """A wedge between two joints."""


class PlaneCase(Uncertain, PlaneInputs):
    """A block on one plane, in section."""


class ThrustCase(Uncertain, ThrustInputs):
    """An active and a passive block on a weak bedding contact, in section."""


class PolygonCase(Uncertain, PolygonInputs):
    """Blocks on a polygonal base, in section."""


Case: TypeAlias = WedgeCase | PlaneCase | ThrustCase | PolygonCase

KINDS: dict[str, type[Case]] = {"wedge": WedgeCase, "plane": PlaneCase, "thrust": ThrustCase, "polygon": PolygonCase}
