"""One block, solved."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from wedgekit.base.records import HIDDEN
from wedgekit.geometry.arrays import ZERO, FloatArray, azimuth
from wedgekit.geometry.errors import InputError
from wedgekit.geometry.mesh import mesh_of, polygons
from wedgekit.geometry.orientation import Line
from wedgekit.stability.equilibrium import Mode, total
from wedgekit.stability.result import Result, balanced, headline
from wedgekit.stability.strength import StrengthDetails
from wedgekit.stability.support.facts import SupportFacts, support_facts
from wedgekit.stability.support.forces import forces_of
from wedgekit.stability.support.wording import support_sentence, support_warnings
from wedgekit.stability.wording import MOTIONS, strength_warnings

from .forces import LoadedBlock
from .inputs import BlockCase
from .tipping import centroid_of, middle_of, overturns, would_tip
from .wording import TAPERED, TIPS, block_assumptions, block_warnings, motion_sentence, refuse_idle_joints, why_none

if TYPE_CHECKING:
    import trimesh


@dataclass(frozen=True, kw_only=True)
class BlockResult(Result):
    """A solved block. Vectors and points are east, north and up, from the toe. With no block, sizes are None.

    It is `finite` if its planes close it, and `removable` if its joints leave it a way out. `tips` says that the
    loads may turn it over, so that its being held, or its factor of safety against sliding, is not enough.
    """

    case: BlockCase
    finite: bool
    removable: bool | None = None
    tips: bool = False
    sliding_on: list[str] = field(default_factory=list)
    sliding_direction: Line | None = None
    volume: float | None = None
    weight: float | None = None
    centroid: list[float] | None = None
    areas: dict[str, float] = field(default_factory=dict)
    #: The corners of each face, anticlockwise seen from outside.
    faces: dict[str, list[list[float]]] = field(default_factory=dict)
    water_forces: dict[str, float] = field(default_factory=dict)
    kh_trend: float | None = None
    forces: dict[str, list[float]] = field(default_factory=dict)
    passive_forces: dict[str, list[float]] = field(default_factory=dict)
    net_force: list[float] | None = None
    joint_normals: dict[str, list[float]] = field(default_factory=dict)
    normal_forces: dict[str, float] = field(default_factory=dict)
    strengths: dict[str, StrengthDetails] = field(default_factory=dict)
    driving_force: float | None = None
    resisting_force: float | None = None
    passive_as_active: bool = False
    support: dict[str, SupportFacts] = field(default_factory=dict)
    polygons: dict[str, FloatArray] = field(default_factory=dict, metadata=HIDDEN, repr=False, compare=False)

    def solid(self) -> dict[str, FloatArray]:
        """Return the faces, or refuse if there is no block."""
        if not self.polygons:
            raise InputError(f"there is no block to draw or export. {self.reason}")
        return self.polygons

    def mesh(self) -> trimesh.Trimesh:
        """Return the block as a watertight mesh, with the toe at the origin."""
        return mesh_of(self.solid())


def solve_block(case: BlockCase) -> BlockResult:
    """Solve one block."""
    loaded = LoadedBlock.of(case)
    block = loaded.block
    if not block.formed:
        reason, rows = why_none(loaded)
        return BlockResult(**headline(case, Mode.NO_BLOCK, None, reason, [], rows), case=case, finite=not block.endless)
    refuse_idle_joints(loaded)
    areas = {name: float(area) for name, area in block.areas.items() if area}
    inward = {name: -plane.outward for name, plane in block.planes.items()}
    faces = polygons({name: block.outline(name) for name in areas}, inward, 1e-7)
    found, centroid = loaded.balance(), centroid_of(list(faces.values()))
    reactions = {name: float(normal) for name, normal in zip(loaded.seats, found.normals, strict=True) if name in areas}
    forces, passive = dict(loaded.steady_forces), forces_of(loaded.pulls, passive=True)
    if case.loads.kh:
        forces["kh"] = loaded.shaking(loaded.kh_trend)
    if found.as_active:
        forces, passive = forces | passive, {}
    parts = zip(case.joints.items(), found.normals, found.strengths, strict=False)
    strengths = {name: joint.details(normal, block.areas[name], force) for (name, joint), normal, force in parts}
    sliding_on = [name for name, reaction in reactions.items() if reaction > 0 and found.mode == Mode.SLIDING]
    seat = [faces[name] for name in sliding_on if name in faces]
    tips = bool(seat) and would_tip(found, loaded.joint_normals, centroid, np.vstack(seat))
    if not tips and found.mode != Mode.LIFT_OFF:
        loads = forces | passive
        middles = {f"water.{name}": middle_of(face) for name, face in faces.items()}
        tips = overturns(
            [(faces[name], inward[name].rows()) for name in reactions if name in faces],
            np.array([middles.get(name, centroid) for name in loads]),
            np.array([force.rows() for force in loads.values()]),
        )

    support = support_facts(case, loaded.face, loaded.pulls)
    warnings = [
        text
        for name, joint in case.joints.items()
        for text in strength_warnings(f"joints.{name}", joint, strengths[name])
    ]
    warnings += block_warnings(case, faces)
    warnings += support_warnings(case, support)
    rows = [TIPS] if tips else []
    if loaded.removable:
        fields = balanced(loaded, found, warnings, support_sentence(case, support), rows)
        fields["verdict"] = fields["verdict"].replace(MOTIONS[Mode.SLIDING], motion_sentence(sliding_on))
    else:
        fields = headline(case, Mode.TAPERED, None, TAPERED, warnings, rows)
    return BlockResult(
        **fields,
        case=case,
        finite=True,
        removable=bool(loaded.removable),
        tips=tips,
        sliding_on=sliding_on,
        sliding_direction=Line.from_vector(found.motion) if found.mode < Mode.HELD else None,
        volume=float(block.volume),
        weight=float(loaded.weight),
        centroid=centroid.tolist(),
        areas=areas,
        faces={name: corners.tolist() for name, corners in faces.items()},
        water_forces={name: float(force.norm()) for name, force in loaded.water_vectors().items()},
        kh_trend=float(azimuth(loaded.kh_trend)) if case.loads.kh else None,
        forces={name: force.rows().tolist() for name, force in forces.items()},
        passive_forces={name: force.rows().tolist() for name, force in passive.items()},
        net_force=(total(forces.values()) or ZERO).rows().tolist(),
        joint_normals={name: inward[name].rows().tolist() for name in reactions},
        normal_forces=reactions,
        strengths=strengths,
        driving_force=float(found.driving),
        resisting_force=float(found.resisting),
        passive_as_active=bool(found.as_active),
        support=support,
        assumptions=block_assumptions(loaded, areas),
        polygons=faces,
    )
