"""Puts measured blocks through the wedge's own kernel."""

from wedgekit.base.records import Data, given
from wedgekit.geometry.arrays import UP, FloatArray, Vector, floats
from wedgekit.geometry.wedge import Wedge
from wedgekit.stability.wedge.forces import LoadedWedge
from wedgekit.stability.wedge.inputs import WedgeCase

from .options import ScanOptions


def case_of(options: ScanOptions) -> WedgeCase:
    """Return the strength and the loads. The slope and the orientations only fill their places in the case."""
    joint = {"orientation": "0/000", "friction": options.friction or 0, "cohesion": options.cohesion}
    tables: Data = {
        "slope": {"face": "90/000", "height": 1},
        "rock": {"unit_weight": options.unit_weight or options.system.rock},
        "joints": {"a": joint, "b": joint},
        "water": given(model=options.water, fill=options.fill if options.water == "filled" else None),
        "loads": {"kh": options.kh, "kv": options.kv},
    }
    return WedgeCase(units=options.units, target=options.target, **tables)


def loaded(
    case: WedgeCase,
    inward: tuple[Vector, Vector],
    up: Vector,
    volume: FloatArray | float = 1.0,
    areas: tuple[float, float] = (1.0, 1.0),
    height: float = 1.0,
) -> LoadedWedge:
    """Load blocks whose joints have these normals into them, and meet in a line that rises along `up`.

    Water stands to `height` above the toe. The block is free wherever it goes, unless it is pushed up its line.
    """
    none, apex = floats(0), Vector(up.x, up.y, floats(height))
    block = Wedge(
        formed=floats(volume) > 0,
        corner_a=apex,
        corner_b=apex,
        apex=apex,
        inward_a=inward[0],
        inward_b=inward[1],
        face=((inward[0] + inward[1]).unit() * 1000 - up).unit(),
        upper=UP,
        volume=floats(volume),
        area_a=floats(areas[0]),
        area_b=floats(areas[1]),
        area_face=none,
        area_upper=none,
        scale=floats(1),
    )
    return LoadedWedge(case, block)
