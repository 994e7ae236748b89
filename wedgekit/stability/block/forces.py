"""A block with its forces, on arrays."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, reduce
from typing import ClassVar

import numpy as np

from wedgekit.geometry.arrays import TIE, UP, FloatArray, Mask, Vector, atan2d, divide, floats
from wedgekit.geometry.depths import Boundary, depths_behind, in_the_ground
from wedgekit.geometry.orientation import line_vector
from wedgekit.geometry.polyhedron import Polyhedron, can_move, polyhedron
from wedgekit.geometry.wedge import has_crest
from wedgekit.stability.equilibrium import Equilibrium, Margins, Mode
from wedgekit.stability.kind import NO_FACE
from wedgekit.stability.solid import LoadedSolid
from wedgekit.stability.strength import Envelope, Strength
from wedgekit.stability.support.forces import POINTS_OUT, BlockFace, Bolts

from .contacts import Seat, block_equilibrium
from .inputs import BENCH, FREE, BlockCase

ENDLESS = "the block has no end"
_SMOOTH = Strength(friction=0)


def crest_of(inputs: BlockCase) -> Vector:
    """Return the point of the crest that lies straight up the face from the origin."""
    up_face = -line_vector(inputs.slope.face.dip, inputs.slope.face.dip_direction)
    return up_face * (inputs.slope.height / np.maximum(up_face.z, TIE))


def boundaries(inputs: BlockCase) -> dict[str, Boundary]:
    """Return the planes around the block: the joints in the case's order, and then those of the slope."""
    planes, slope, crest = {}, inputs.slope, crest_of(inputs)
    for name, joint in inputs.joints.items():
        outward = joint.orientation.normal * (-1.0 if joint.side == "above" else 1.0)
        planes[name] = Boundary(outward, outward.dot(Vector.of(*joint.point)))
    line = slope.upper.normal.cross(slope.face.normal)
    along = Vector.of(line.x, line.y, 0).unit()
    if slope.bench_width is not None:
        planes[BENCH] = Boundary(UP.cross(along), UP.cross(along).dot(crest) + slope.bench_width)
    planes["face"] = Boundary(slope.face.normal, floats(0))
    planes["upper"] = Boundary(slope.upper.normal, slope.upper.normal.dot(crest))
    if slope.length is not None:
        planes |= {
            "left": Boundary(-along, floats(slope.length) / 2),
            "right": Boundary(along, floats(slope.length) / 2),
        }
    return planes


class LoadedBlock(LoadedSolid[BlockCase, Polyhedron]):
    """Blocks with the forces that act on them. A crack at the bench bars their way as a smooth joint would."""

    sliding_modes: ClassVar[tuple[Mode, ...]] = (Mode.SLIDING,)

    @classmethod
    def of(cls, inputs: BlockCase) -> LoadedBlock:
        """Build the blocks."""
        return cls(inputs, polyhedron(boundaries(inputs), floats(inputs.slope.height)))

    @cached_property
    def seats(self) -> list[str]:
        """The faces that have rock behind them."""
        return [name for name in self.block.planes if name not in FREE]

    @property
    def faults(self) -> dict[str, Mask]:
        """Where the inputs contradict each other, by the name of the fault."""
        slope, joints = self.inputs.slope, self.inputs.joints
        faults = {
            "the upper surface is not flatter than the face": ~has_crest(slope.face.normal, slope.upper.normal),
            "Patton's angles add up to 90 or more": reduce(
                np.logical_or, [joint.impossible() for joint in joints.values()]
            ),
            ENDLESS: self.block.endless & self.could_slide,
            NO_FACE: self.block.formed & reduce(np.logical_or, [self.block.areas[name] == 0 for name in joints]),
        }
        if self.inputs.pattern is not None:
            faults[POINTS_OUT] = self.inputs.pattern.points_out(slope.face)
        return faults

    @property
    def could_slide(self) -> Mask:
        """Where the weight alone would move a block out of the face, if something closed its far end."""
        seats = [Seat(-self.block.planes[name].outward, floats(1), _SMOOTH) for name in self.seats]
        found = block_equilibrium(seats, self.inputs.slope.face.normal, -UP, None)
        return np.asarray((found.mode < Mode.HELD) & (found.motion.dot(self.inputs.slope.face.normal) > TIE))

    @cached_property
    def face(self) -> BlockFace:
        block, pattern, bolts = self.block, self.inputs.pattern, None
        if pattern is not None:
            direction = pattern.direction(self.inputs.slope.face)
            planes = {
                name: plane._replace(present=block.areas[name] > 0)
                for name, plane in block.planes.items()
                if name not in ("face", BENCH)
            }
            outline = block.outline("face", np.broadcast(pattern.length, *direction).shape)
            outline = in_the_ground(outline, block.planes["upper"], direction, floats(pattern.length))
            bolts = Bolts(direction, depths_behind(outline, planes, self.seats, direction))
        traces = sum(block.edge_length("face", name) for name in self.inputs.joints) * block.formed
        return BlockFace(block.areas["face"], floats(traces), -block.planes["face"].outward, bolts)

    @property
    def top_in_plan(self) -> FloatArray:
        return self.block.areas["upper"] * self.block.planes["upper"].outward.z

    @cached_property
    def joint_normals(self) -> Sequence[Vector]:
        return [self.block.planes[name].outward * -floats(self.block.areas[name] > 0) for name in self.seats]

    @property
    def strengths(self) -> Sequence[Envelope]:
        return [self.inputs.joints.get(name, _SMOOTH) for name in self.seats]

    @cached_property
    def removable(self) -> Mask:
        """Where the joints leave the block a way out."""
        return can_move(list(self.joint_normals))

    def water_vectors(self) -> dict[str, Vector]:
        wet = {name: joint.pressure for name, joint in self.inputs.joints.items() if np.any(joint.pressure)}
        return {
            name: self.block.planes[name].outward * -(self.block.areas[name] * pressure)
            for name, pressure in wet.items()
        }

    def line_trend(self, steady: Vector) -> FloatArray:
        """Two joints have a line, as a wedge's do. With more, take the way that the block slides without shaking."""
        face = self.inputs.slope.face
        if len(self.inputs.joints) == 2:
            line = self.joint_normals[0].cross(self.joint_normals[1])
            line = line * np.sign(line.dot(face.normal))
        else:
            line = self.equilibrium(self.strengths, -UP, None).motion
        return np.where(line.plan_length() > TIE, atan2d(line.x, line.y), face.dip_direction)

    def equilibrium(self, joints: Sequence[Envelope], active: Vector, passive: Vector | None) -> Equilibrium:
        areas = [self.block.areas[name] for name in self.seats]
        found = block_equilibrium(
            list(map(Seat, self.joint_normals, areas, joints)), self.block.planes["face"].outward, active, passive
        )
        if self.water_vectors():  # a block that water pushes up and off its seat has failed, whichever way it goes
            floated = found.pushed_up()
            found = replace(
                found,
                mode=np.where(floated, Mode.SLIDING, found.mode),
                factor_of_safety=np.where(floated, divide(found.resisting, -found.driving), found.factor_of_safety),
                driving=np.where(floated, -found.driving, found.driving),
            )
        mode = np.where(self.block.formed, np.where(self.removable, found.mode, Mode.TAPERED), Mode.NO_BLOCK)
        return replace(found, mode=mode, factor_of_safety=np.where(mode < Mode.HELD, found.factor_of_safety, np.inf))

    def margins(self) -> Margins:
        """Return what the block has to spare, over its weight. NaN where there is no block."""
        found = self.balance()
        return {Mode.SLIDING: [(found.resisting - found.driving) / np.where(self.block.formed, self.weight, np.nan)]}
