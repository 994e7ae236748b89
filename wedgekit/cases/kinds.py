"""The one table of the kinds of case."""

from typing import Any

from wedgekit.geometry.errors import InputError
from wedgekit.stability.block.kind import BlockKind
from wedgekit.stability.case import Case
from wedgekit.stability.kind import Kind
from wedgekit.stability.loaded import Loaded
from wedgekit.stability.neighbours import Variant, variants
from wedgekit.stability.plane.kind import PlaneKind
from wedgekit.stability.polygonal.kind import PolygonKind, ThrustKind
from wedgekit.stability.toppling.kind import TopplingKind
from wedgekit.stability.wedge.kind import WedgeKind

KINDS: dict[str, Kind[Any]] = {
    kind.name: kind for kind in (WedgeKind(), PlaneKind(), ThrustKind(), PolygonKind(), TopplingKind(), BlockKind())
}


def kind_of(case: Case) -> Kind[Any]:
    """Return what solves a case."""
    if not isinstance(case, Case):
        raise InputError(f"{case!r:.60} is not a case. Open a file with load_case first.")
    return KINDS[case.kind]


def neighbours_of(case: Case) -> list[Variant]:
    """Return the other assumptions of a case, singly and combined."""
    return variants(case, kind_of(case).doubts(case))[1:]


def load(case: Case, purpose: str = "this") -> Loaded:
    """Return the block of a case with its forces, or refuse a purpose that needs a kind with just one."""
    return kind_of(case).loaded(case, purpose)
