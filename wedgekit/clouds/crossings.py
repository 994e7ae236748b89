"""Where the line of two joints that meet runs through the rock."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wedgekit.base.pairs import Pairs
from wedgekit.geometry.arrays import FloatArray, IntArray, Mask, Vector, floats, sind
from wedgekit.geometry.orientation import Planes
from wedgekit.survey.located import meeting_pairs
from wedgekit.survey.model import Survey

from .rock import Rock

#: Joints at a smaller angle than this, in degrees, make a slab and not a wedge.
LEAST_ANGLE = 10.0
#: A line must run through this many spacings of rock.
LEAST_RUN = 5
#: Why a wedge is open.
JOINTS_END, OFF_SCAN, NOT_CLOSED = (
    "its joints end in the rock",
    "its line runs off the scan",
    "its sides are not closed",
)


@dataclass(frozen=True)
class Discs:
    """Joints as discs, at their own size. They are searched at `multiple` times that."""

    names: list[str]
    sets: list[str | None]
    normals: Vector
    centres: Vector
    radii: FloatArray
    multiple: float
    #: Where a joint is the scanned surface, rock thinner than this many tolerances on it is noise.
    skin: float

    @cached_property
    def pairs(self) -> Pairs:
        """The pairs that meet, at the size that is searched."""
        survey = Survey.from_arrays(*Planes.from_normals(self.normals))
        return meeting_pairs(survey, self.centres, 2 * self.radii * self.multiple)


class Crossing(NamedTuple):
    """A line that enters the rock at `toe`, and runs `up` for a `length`. It can bound a block unless it is `open`."""

    first: int
    second: int
    toe: FloatArray
    up: FloatArray
    length: float
    open: str | None


def _chords(discs: Discs, pairs: Pairs, rock: Rock) -> tuple[Vector, Vector, FloatArray]:
    """Return the low end, the direction and the length of what two discs share of their line, near the scan."""
    a, b, on_a, on_b = (part.take(side) for part in (discs.normals, discs.centres) for side in pairs)
    line = a.cross(b)
    up = line.unit() * np.where(line.z < 0, -1.0, 1.0)
    within_a = up.cross(a)
    start = on_a + within_a * ((on_b - on_a).dot(b) / within_a.dot(b))
    low, high = floats(-np.inf), floats(np.inf)
    middle, size = (
        Vector.of(*(rock.tree.mins + rock.tree.maxes) / 2),
        0.6 * np.linalg.norm(rock.tree.maxes - rock.tree.mins),
    )
    for centre, radius in (
        (on_a, discs.radii[pairs.first] * discs.multiple),
        (on_b, discs.radii[pairs.second] * discs.multiple),
        (middle, size),
    ):
        along = (centre - start).dot(up)
        half = np.sqrt(np.maximum(radius**2 - (centre - start).dot(centre - start) + along**2, 0))
        low, high = np.maximum(low, along - half), np.minimum(high, along + half)
    return start + up * low, up, high - low


def _runs(inside: Mask, owner: IntArray) -> tuple[IntArray, IntArray]:
    """Return the first and last sample of each run of rock along one line."""
    same = owner[1:] == owner[:-1]
    starts, ends = inside & ~np.append(False, inside[:-1] & same), inside & ~np.append(inside[1:] & same, False)
    return np.flatnonzero(starts), np.flatnonzero(ends)


def _is_scanned(end: FloatArray, rock: Rock) -> bool:
    """Say whether a line comes out at scanned surface, or in a small hole. A berm in shadow is no such hole."""
    return bool(not rock.is_off_scan(end[None])[0] or rock.is_in_a_hole(end[None], 15 * rock.spacing)[1][0])


def crossings_of(discs: Discs, pairs: Pairs, rock: Rock) -> list[Crossing]:
    """Return each run of rock whose low end comes out into the air. It is followed some way below its joints."""
    apart = discs.normals.take(pairs.first).cross(discs.normals.take(pairs.second)).norm() > sind(LEAST_ANGLE)
    pairs = Pairs(pairs.first[apart], pairs.second[apart])
    start, up, length = _chords(discs, pairs, rock)
    half = np.where(length > LEAST_RUN * rock.spacing, np.clip(length / rock.spacing, 8, 400), 0).astype(int)
    if not half.any():
        return []
    owner, step = np.repeat(np.arange(len(half)), 2 * half), length / np.maximum(half - 1, 1)
    index = np.arange(len(owner)) - (2 * np.cumsum(half) - half)[owner]  # from 0 where the joints start
    places = (start.take(owner) + up.take(owner) * (index * step[owner])).rows()
    depth, gap = np.hstack([rock.probe(part)[:2] for part in np.array_split(places, len(places) // 100_000 + 1)])
    found = []
    # Along the crease of a scar the depth is all noise, so a run must be deeper than that.
    for first, last in zip(*_runs(depth > rock.tolerance, owner), strict=True):
        pair = owner[first]
        run, on_joints = (last - first + 1) * step[pair], (index[last] - max(index[first], 0) + 1) * step[pair]
        under_crest = places[last, 2] > rock.crest - step[pair] - rock.tolerance
        is_seen = gap[first : last + 1].min() < 8 * rock.spacing + step[pair]
        if index[first] == -half[pair] or on_joints < LEAST_RUN * rock.spacing or not is_seen:
            continue
        if depth[first : last + 1].max() < 2 * rock.tolerance:
            continue
        why = None
        if index[first] <= 0 or index[last] == half[pair] - 1:
            why = JOINTS_END
        elif not (_is_scanned(places[first], rock) and (under_crest or _is_scanned(places[last], rock))):
            why = OFF_SCAN
        joints = int(pairs.first[pair]), int(pairs.second[pair])
        found.append(Crossing(*joints, places[first], up.take(pair).rows(), float(run), why))
    return found
