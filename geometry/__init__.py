"""Planes, lines, wedges, sections and meshes. No forces, files or plots."""

from .angles import sizes_from_angles, wedge_angles, wedge_factor
from .errors import InputError
from .mesh import wedge_mesh
from .orientation import Line, Plane, apparent_dip
from .thrust import thrust_blocks
from .wedge import cut_by_crack, tetrahedron, within_limits

__all__ = [
    "InputError",
    "Line",
    "Plane",
    "apparent_dip",
    "cut_by_crack",
    "sizes_from_angles",
    "tetrahedron",
    "thrust_blocks",
    "wedge_angles",
    "wedge_factor",
    "wedge_mesh",
    "within_limits",
]
