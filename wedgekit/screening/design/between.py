"""The largest wedge that can lie between the bolts, and the shotcrete that holds it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from wedgekit.base.records import HIDDEN, Record, finite
from wedgekit.geometry.depths import trace_length
from wedgekit.geometry.orientation import Plane
from wedgekit.screening.candidates import Batch
from wedgekit.screening.plan import Setting
from wedgekit.screening.solutions.shortlists import Entry
from wedgekit.screening.solutions.trials import single
from wedgekit.screening.solutions.wedges import WedgeSolver
from wedgekit.stability.support.facing import capacities
from wedgekit.stability.support.inputs import Shotcrete
from wedgekit.stability.wedge.forces import LoadedWedge
from wedgekit.stability.wedge.inputs import WedgeCase
from wedgekit.survey.model import Survey


@dataclass(frozen=True)
class LooseBlock(Record):
    """A wedge between the bolts that is below the target with no shotcrete. `case` reproduces it so.

    Of the thicknesses that were tried, `shotcrete_thickness` is the least that brings it to the target, and
    `shotcrete_for_all` every such wedge. Each is None if none does. Among many wedges, they are those of a sample.
    """

    a: Plane
    b: Plane
    rows: list[int]
    volume: float
    face_area: float
    factor_of_safety: float | None
    shotcrete_thickness: float | None
    shotcrete_for_all: float | None
    shotcrete_strength: float
    case: WedgeCase = field(metadata=HIDDEN, repr=False)
    #: The force at which the face's shotcrete would fail under it, in each of its four modes.
    capacities: dict[str, float] = field(default_factory=dict)


def _largest(
    settings: Sequence[Setting], batches: Sequence[Batch], layer: Shotcrete | None
) -> tuple[WedgeSolver, Entry] | None:
    """Return the largest wedge that is below the target under a layer."""
    volume, found = 0.0, None
    for solver, batch in product([WedgeSolver(one.with_support(shotcrete=layer)) for one in settings], batches):
        for trial in solver.trials(batch, rows=(True,)):
            if (short := trial.volume * (trial.grade > 0)).max() > volume:
                at = np.arange(len(batch.first))[trial.places][short.argmax()]
                volume, found = short.max(), (solver, Entry(int(batch.first[at]), int(batch.second[at]), trial.way))
    return found


def loose_block(
    settings: Sequence[Setting], batches: Sequence[Batch], layers: Sequence[Shotcrete], survey: Survey
) -> LooseBlock | None:
    """Return the largest such wedge on a face that has a pattern, or None if there is none."""
    if (found := _largest(settings, batches, None)) is None:
        return None
    (solver, entry), face = found, settings[0].face
    loaded = LoadedWedge.of(solver.case(entry))
    for_it, for_all = (
        next((layer.thickness for layer in layers if not _largest(settings, among, layer)), None)
        for among in ([single(entry)], batches)
    )
    block, forces = loaded.block, {}
    if face.shotcrete is not None and face.pattern is not None:
        forces = capacities(face.shotcrete, face.pattern, block.area_face, trace_length(block))._asdict()
    return LooseBlock(
        a=loaded.inputs.joints.a.orientation,
        b=loaded.inputs.joints.b.orientation,
        rows=survey.rows[list(entry[:2])].tolist(),
        volume=float(block.volume),
        face_area=float(block.area_face),
        factor_of_safety=finite(loaded.balance().factor_of_safety),
        shotcrete_thickness=for_it,
        shotcrete_for_all=for_all,
        shotcrete_strength=layers[0].shear_strength,
        case=loaded.inputs,
        capacities={name: float(force) for name, force in forces.items()},
    )
