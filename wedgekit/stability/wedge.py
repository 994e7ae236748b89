"""The forces on a wedge, on arrays: weight, water, surcharge, earthquake and anchors."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wedgekit.geometry.arrays import ZERO, FloatArray, Mask, Vector, atan2d, floats, mean_positive
from wedgekit.geometry.orientation import line_vector
from wedgekit.geometry.wedge import Wedge, cut_by_crack, has_crest, tetrahedron, within_limits

from .equilibrium import Equilibrium, Margins, total, wedge_equilibrium, wedge_margins, with_anchor
from .inputs.wedge import WedgeInputs
from .search import lowest, stacked


@dataclass(frozen=True)
class LoadedWedge:
    """Wedges with the forces that act on them. Any number of the inputs may be an array."""

    inputs: WedgeInputs
    block: Wedge

    @classmethod
    def of(cls, inputs: WedgeInputs, normals: tuple[Vector, Vector] | None = None) -> LoadedWedge:
        """Build the blocks. `normals` replaces the orientations of joints a and b."""
        slope, a, b = inputs.slope, inputs.joints.a, inputs.joints.b
        normals = normals or (a.orientation.normal, b.orientation.normal)
        block = tetrahedron(*normals, slope.face.normal, slope.upper.normal, slope.height, slope.height_to)
        if inputs.crack is not None:
            block = cut_by_crack(block, inputs.crack.orientation.normal, inputs.crack.distance)
        block = within_limits(
            block,
            length=slope.length,
            bench_width=slope.bench_width,
            persistence_a=a.persistence,
            persistence_b=b.persistence,
        )
        return cls(inputs, block)

    @property
    def faults(self) -> dict[str, Mask]:
        """Where the inputs contradict each other, by the name of the fault."""
        block, joints = self.block, self.inputs.joints
        faults = {
            "the upper surface is not flatter than the face": ~has_crest(block.face, block.upper),
            "Patton's angles add up to 90 or more": joints.a.impossible() | joints.b.impossible(),
        }
        if block.crack is not None:
            faults["the crack misses the block"] = block.crack.misses
            faults["the crack does not cut off the back of the block"] = block.crack.cuts_face
        return faults

    @cached_property
    def weight(self) -> FloatArray:
        """The weight of the rock."""
        return self.block.volume * self.inputs.rock.unit_weight

    @cached_property
    def surcharge(self) -> FloatArray:
        """The surcharge on the plan area of the top."""
        pressure = self.inputs.loads.surcharge
        return self.block.area_upper * (self.block.upper.z * pressure) if np.any(pressure) else floats(0)

    @cached_property
    def water(self) -> dict[str, FloatArray]:
        """The size of the water force on each wet face."""
        return self._joint_water() | self._pond_water()

    def _joint_water(self) -> dict[str, FloatArray]:
        block, water, weight = self.block, self.inputs.water, self.inputs.water_weight
        crack = block.crack
        if water.model == "dry":
            return {}
        if water.pressure is not None:
            on_a, on_b, on_crack = (floats(p) for p in (water.pressure.a, water.pressure.b, water.pressure.crack))
        else:
            if water.model == "crest":
                mean = weight * block.depth_below_crest() / 3
            elif crack is None:
                mean = weight * np.abs(block.apex.z) / 6
            else:
                mean = weight * block.depth_below_upper(crack.foot) / 3
            # Part full, the wetted shape is a similar one. Behind a crack the joints stay wet all over.
            on_crack = mean * water.fill**3
            on_a = on_b = on_crack if crack is None else mean * water.fill
        forces = {"a": on_a * block.area_a, "b": on_b * block.area_b}
        return forces if crack is None else forces | {"crack": on_crack * crack.area}

    def _pond_water(self) -> dict[str, FloatArray]:
        block, inputs = self.block, self.inputs
        if not np.any(inputs.water.pond_depth):
            return {}
        # A shrunken wedge keeps its place at the crest, so its toe stands above the toe of the slope.
        level = inputs.water.pond_depth - (1 - block.scale) * inputs.slope.height
        weight = inputs.water_weight * (floats(inputs.water.pond_depth) > 0)

        def force(*corners: Vector) -> FloatArray:
            area = (corners[1] - corners[0]).cross(corners[2] - corners[0]).norm() / 2
            return floats(weight * area * mean_positive(*(level - corner.z for corner in corners)))

        face, top = block.faces()["face"], block.faces()["upper"]
        return {
            "face": force(*face),
            "upper": floats(sum(force(top[0], *top[i : i + 2]) for i in range(1, len(top) - 1))),
        }

    @cached_property
    def steady_forces(self) -> dict[str, Vector]:
        """Every active force but the horizontal earthquake force, by name."""
        block, inputs = self.block, self.inputs
        forces = {"weight": Vector.of(0, 0, -self.weight)}
        if np.any(inputs.loads.surcharge):
            forces["surcharge"] = Vector.of(0, 0, -self.surcharge)
        if np.any(inputs.loads.kv):
            forces["kv"] = Vector.of(0, 0, -(self.weight + self.surcharge) * inputs.loads.kv)
        inward = {"a": block.inward_a, "b": block.inward_b, "face": -block.face, "upper": -block.upper}
        if block.crack is not None:
            inward["crack"] = block.crack.inward
        forces |= {f"water.{name}": inward[name] * size for name, size in self.water.items()}
        forces |= {f"forces.{i}": force.vector() for i, force in enumerate(inputs.loads.forces)}
        return forces | {f"anchors.{i}": item.vector() for i, item in enumerate(inputs.anchors) if not item.passive}

    @cached_property
    def _sums(self) -> tuple[Vector, Vector | None]:
        passive = total(anchor.vector() for anchor in self.inputs.anchors if anchor.passive)
        return total(self.steady_forces.values()) or ZERO, passive

    def shaking(self, trend: FloatArray) -> Vector:
        """Return the horizontal earthquake force along a trend."""
        return line_vector(0, trend) * ((self.weight + self.surcharge) * self.inputs.loads.kh)

    def kh_trend(self, sums: tuple[Vector, Vector | None] | None = None) -> FloatArray:
        """Return the trend along which kh acts."""
        direction, block = self.inputs.loads.kh_direction, self.block
        if not isinstance(direction, str):
            return floats(direction)
        if direction == "face":
            return floats(self.inputs.slope.face.dip_direction)
        along_line = atan2d(-block.apex.x, -block.apex.y)
        if direction == "intersection" or not np.any(self.inputs.loads.kh):
            return along_line
        steady, passive = sums or self._sums

        def factor(trend: FloatArray) -> FloatArray:
            return self._balance(steady + self.shaking(trend), passive).factor_of_safety

        # The range of trends that opens a joint can be narrow, so try the middle of each as well.
        a, b = block.inward_a, block.inward_b
        opening = [one - other * one.dot(other) for one, other in ((a, b), (b, a))]
        shape = factor(along_line).shape
        ring = np.broadcast_to(along_line + stacked(np.arange(0.0, 360, 10), len(shape)), (36, *shape))
        grid = np.concatenate([ring, [np.broadcast_to(atan2d(v.x, v.y), shape) for v in (*opening, a, b)]])
        return lowest(factor, grid, step=10, rounds=7)

    def net_forces(self, added: Vector | None = None, passive: bool = False) -> tuple[Vector, Vector | None]:
        """Return the sums of the active forces and of the passive anchors, with an added anchor if given."""
        active, held = with_anchor(*self._sums, added, passive)
        if np.any(self.inputs.loads.kh):
            active = active + self.shaking(self.kh_trend((active, held)))
        return active, held

    def _balance(self, active: Vector, passive: Vector | None) -> Equilibrium:
        return wedge_equilibrium(self.block, self.inputs.joints.a, self.inputs.joints.b, active, passive)

    def balance(self, added: Vector | None = None, passive: bool = False) -> Equilibrium:
        """Return the equilibrium, with an added anchor if given."""
        return self._balance(*self.net_forces(added, passive))

    def margins(self) -> Margins:
        """Return the margins of each way to fail, over the weight. NaN where there is no wedge."""
        active, passive = self.net_forces()
        weight = np.where(self.block.formed, self.weight, np.nan)
        margins = wedge_margins(self.block, self.inputs.joints.a, self.inputs.joints.b, active, passive or ZERO)
        return {mode: [part / weight for part in parts] for mode, parts in margins.items()}
