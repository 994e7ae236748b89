"""Where the bolts stand on a face."""

import math

import numpy as np

from wedgekit.geometry.arrays import FloatArray, Vector, divide, floats, sind
from wedgekit.geometry.orientation import line_vector
from wedgekit.geometry.wedge import Wedge
from wedgekit.stability.wedge.inputs import WedgeSlope


def face_size(slope: WedgeSlope) -> tuple[float, float]:
    """Return the face's length down its dip, and along the slope."""
    return slope.height / float(sind(slope.face.dip)), slope.length or 0


def grid_of(slope: WedgeSlope, spacing: float) -> tuple[int, int]:
    """Return the number of rows and of columns."""
    rows, columns = (math.ceil(side / spacing - 1e-9) for side in face_size(slope))
    return rows, columns


def places_of(slope: WedgeSlope, spacing: float) -> tuple[FloatArray, FloatArray]:
    """Return each row's distance down the face from the crest, and each column's along it.

    The grid is centred, but no row is nearer than a quarter of the spacing to the crest or the toe.
    """
    down, along = (
        side / 2 + (np.arange(count) - (count - 1) / 2) * spacing
        for side, count in zip(face_size(slope), grid_of(slope, spacing), strict=True)
    )
    edge = min(spacing / 4, (high := face_size(slope)[0]) / 2)
    return np.clip(down, edge, high - edge), along


def fewest_bolts(block: Wedge, slope: WedgeSlope, spacing: float) -> FloatArray:
    """Return how many bolts stand on each wedge, where it lies worst along the face. It hangs from the crest."""
    down, along = line_vector(slope.face.dip, slope.face.dip_direction), line_vector(0, slope.face.dip_direction + 90)
    top = block.upper.dot(block.corner_a)
    rows = down * (divide(top, block.upper.dot(down)) + places_of(slope, spacing)[0][:, None])
    sides: list[tuple[Vector, FloatArray]] = [
        (-block.inward_a, floats(0)),
        (-block.inward_b, floats(0)),
        (block.upper, top),
    ]
    low, high = floats(-1e9), floats(1e9)
    for outward, distance in sides + [(cut.outward, cut.distance) for cut in block.cuts.values()]:
        rate, room = outward.dot(along), distance - outward.dot(rows)
        end = divide(room, np.where(np.abs(rate) < 1e-9, 1e-9, rate))
        low, high = (
            np.where(rate <= -1e-9, np.maximum(low, end), low),
            np.where(rate > -1e-9, np.minimum(high, end), high),
        )
    shifts = (high / spacing % 1)[:, None] + 1e-6  # the count falls just as a bolt leaves the end of some row
    counts = np.floor(high / spacing - shifts) - np.ceil(low / spacing - shifts) + 1
    return floats(np.maximum(counts, 0).sum(axis=1).min(axis=0))
