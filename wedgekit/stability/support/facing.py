"""What shotcrete gives a block that lies between the bolts.

The four modes are those of Barrett and McCreath (1995), Shotcrete support design in blocky ground: towards a
deterministic approach, Tunnelling and Underground Space Technology 10(1). See docs/support.md.
"""

from typing import NamedTuple

import numpy as np

from wedgekit.geometry.arrays import FloatArray, divide, floats

from .inputs import SectionPattern, Shotcrete

#: In metres: the width of the band, around a block, over which the bond to the rock carries load.
BOND_WIDTH = 0.03


class Capacities(NamedTuple):
    """The force, square to the face, at which the layer fails in each mode."""

    adhesion: FloatArray
    direct_shear: FloatArray
    bending: FloatArray
    punching: FloatArray

    @property
    def force(self) -> FloatArray:
        """The layer bends, and hangs on the plates, only once it has peeled off. It can always be sheared through."""
        return np.minimum(self.direct_shear, np.maximum(self.adhesion, np.minimum(self.bending, self.punching)))


def capacities(layer: Shotcrete, pattern: SectionPattern, area: FloatArray, edges: FloatArray) -> Capacities:
    """Return them for a block with this `area` on the face, and this length of `edges` under the layer.

    Once it has peeled, the block's pressure w is taken to act on the whole panel between four bolts.
    """
    s, t, c = floats(pattern.spacing), floats(layer.thickness), layer.applied("plate_width")
    # The panel's moment, w s (s − c)² / 8, is carried by a strip that is half a spacing wide.
    moment = layer.applied("flexural_strength") * t**2 / 6 * s / 2
    bending = divide(8 * moment, s * np.maximum(s - c, 0) ** 2, otherwise=np.inf)
    # Each plate takes w (s² − c²), on a perimeter half a thickness outside it.
    at_plate = np.minimum(layer.shear_strength * 4 * (c + t) * t, np.inf if pattern.plate is None else pattern.plate)
    punching = divide(at_plate, np.maximum(s**2 - c**2, 0), otherwise=np.inf)
    return Capacities(
        adhesion=layer.applied("adhesion") * BOND_WIDTH / layer.metres * edges,
        direct_shear=layer.shear_strength * t * edges,
        bending=np.minimum(bending, 1e30) * area,
        punching=np.minimum(punching, 1e30) * area,
    )
