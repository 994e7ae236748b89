"""What the studies ask of one rigid block with its forces."""

from __future__ import annotations

from typing import Any, ClassVar, Protocol

from wedgekit.geometry.arrays import FloatArray, Mask, Vector

from .case import Case
from .equilibrium import Equilibrium, Margins, Mode
from .factors import Combination
from .support.forces import Pull


class Balanced(Protocol):
    """Gives an equilibrium, with an added anchor if there is one."""

    def balance(self, added: Vector | None = None, passive: bool = False) -> Equilibrium: ...


class Loaded(Balanced, Protocol):
    """One rigid block with its forces, on arrays. A kind that has this takes anchors, shaking and FORM's margins."""

    #: The modes in which it slides. Each can have a best direction for an anchor.
    sliding_modes: ClassVar[tuple[Mode, ...]]

    @property
    def inputs(self) -> Case: ...
    @property
    def weight(self) -> FloatArray: ...
    @property
    def surcharge(self) -> FloatArray: ...
    @property
    def pulls(self) -> dict[str, Pull]: ...
    @property
    def faults(self) -> dict[str, Mask]: ...
    def net_forces(self, added: Vector | None = None, passive: bool = False) -> tuple[Vector, Vector | None]: ...
    def margins(self) -> Margins: ...
    def under(self, inputs: Any, combination: Combination | None = None) -> Loaded:
        """Return the same block under other loads, or under partial factors."""


def is_tensioned(loaded: Loaded) -> bool:
    """Say whether any anchor or support is active."""
    return any(not pull.passive for pull in loaded.pulls.values())
