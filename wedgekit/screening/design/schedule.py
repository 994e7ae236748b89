"""The schedule of a face: its bolts row by row, and its shotcrete."""

from collections.abc import Sequence

import numpy as np

from wedgekit.geometry.arrays import FloatArray, divide, floats, sind
from wedgekit.geometry.orientation import line_vector
from wedgekit.screening.plan import Setting

from .findings import BoltRow, Quantities
from .layout import face_size, places_of
from .rules import bolt_depths, short_means

#: In metres: a shorter free length loses too much of its load as the nut is locked off.
_LEAST_FREE = 3.0


def _in_rock(setting: Setting, down_face: FloatArray) -> FloatArray:
    """Return for each row how long its holes are. One that points up may come out of the upper slope first."""
    pattern, face, upper = setting.face.pattern, setting.slope.face, setting.slope.upper.normal
    assert pattern is not None
    below, rise = -down_face * upper.dot(line_vector(face.dip, face.dip_direction)), upper.dot(pattern.direction(face))
    return floats(np.minimum(divide(below, np.maximum(rise, 0), otherwise=np.inf).round(2), pattern.length))


def _free_lengths(setting: Setting, bare: Sequence[Setting], down_face: FloatArray) -> FloatArray:
    """Return for each row how far a tensioned bolt runs to the joints of the mean blocks that need support.

    The depth of a block's joints grows evenly from its toe to the crest, where it is greatest.
    """
    pattern, free = setting.face.pattern, np.zeros(len(down_face))
    assert pattern is not None
    for solver, batch, way in () if pattern.passive else short_means(bare, pattern):
        free = np.maximum(free, bolt_depths(solver, batch, way).max() * (1 - down_face / face_size(setting.slope)[0]))
    room = pattern.length - float(pattern.most_force / pattern.bond)
    least = 0 if pattern.passive else min(_LEAST_FREE / setting.units.metres, room)
    return floats(np.maximum(np.ceil(free * 100) / 100, least))


def quantities_of(setting: Setting, bare: Sequence[Setting]) -> Quantities:
    """Return the quantities of a face that has its support. `bare` are its settings without the bolts."""
    pattern, layer, slope = setting.face.pattern, setting.face.shotcrete, setting.slope
    assert pattern is not None
    (down, along), (high, long) = places_of(slope, pattern.spacing), face_size(slope)
    count, rise = len(along), float(sind(slope.face.dip))
    lengths, rows = _in_rock(setting, down), []
    bonded = (lengths - _free_lengths(setting, bare, down)) * (lengths == pattern.length)
    for index, (at, length, bond) in enumerate(np.transpose([down, lengths, np.maximum(bonded, 0)]).tolist()):
        rows.append(
            BoltRow(index + 1, index * count + 1, count, at, (high - at) * rise, length, count * length, count * bond)
        )
    area = high * long if layer else 0.0
    return Quantities(
        rows=len(rows),
        columns=count,
        bolts=len(rows) * count,
        drilled=sum(row.drilled for row in rows),
        bonded=sum(row.bonded for row in rows),
        shotcrete_area=area,
        shotcrete_volume=area * layer.thickness if layer else 0.0,
        schedule=rows,
    )
