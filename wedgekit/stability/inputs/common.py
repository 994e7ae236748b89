"""Inputs that several kinds of case share."""

from __future__ import annotations

from typing import Annotated, ClassVar, Self

from pydantic import StrictBool, model_validator

from wedgekit.geometry.arrays import FloatArray, Vector, floats
from wedgekit.geometry.errors import InputError
from wedgekit.geometry.section import rising

from .table import TARGET, Document, Force, Quantity, Stress, Table, UnitWeight

SectionPlunge = Annotated[float, Quantity("angle", -180, 180, "degrees from -180 to 180")]


class Rock(Table):
    """The rock of the block."""

    unit_weight: UnitWeight


class Water(Table):
    """What all water tables share. The default unit weight follows the case's units."""

    unit_weight: UnitWeight | None = None


class Loads(Table):
    """Surcharge and earthquake. kh acts out of the slope, kv is positive downward."""

    surcharge: Stress = 0.0
    kh: Annotated[float, Quantity("number", 0, 10, "a share of g from 0 to 10")] = 0.0
    kv: Annotated[float, Quantity("number", -1 + 1e-9, 10, "a share of g above -1 and up to 10")] = 0.0


class SectionForce(Table):
    """A force per unit width. It points into the slope; a plunge beyond ±90 points out."""

    force: Force
    plunge: SectionPlunge

    def vector(self) -> Vector:
        """Return the force, with x into the slope and z up."""
        return rising(-floats(self.plunge)) * self.force


class SectionAnchor(Table):
    """An anchor force per unit width, aimed by its plunge or by its angle to the normal of the base."""

    force: Force
    plunge: SectionPlunge | None = None
    angle_to_normal: SectionPlunge | None = None
    passive: StrictBool = False

    @model_validator(mode="after")
    def _one_direction(self) -> Self:
        if len(self.given("plunge", "angle_to_normal")) != 1:
            raise InputError("give plunge or angle_to_normal, and only one of them.")
        return self

    def vector(self, base_dip: FloatArray | float) -> Vector:
        """Return the force, with x into the slope and z up."""
        plunge = 90 - base_dip - self.angle_to_normal if self.angle_to_normal is not None else self.plunge
        return rising(-floats(plunge)) * self.force


class Inputs(Document):
    """What every kind of case has."""

    #: Whether the case is a 2D section, with forces per unit width.
    section: ClassVar[bool] = True

    kind: str
    target: Annotated[float, TARGET] = 1.5
    water: Water = Water.model_construct()
    loads: Loads = Loads.model_construct()

    @property
    def water_weight(self) -> float:
        """The unit weight of water in force."""
        return self.system.water if self.water.unit_weight is None else self.water.unit_weight

    def unit(self, kind: str) -> str:
        """Return the unit of a kind of quantity in this case."""
        return self.system.label(kind, section=self.section)
