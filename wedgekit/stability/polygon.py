"""The loads on blocks over a polygonal base, and the search for the weakest internal shears."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from wedgekit.geometry.blocks import Point, SlidingMass, polygon_area, sliding_mass
from wedgekit.geometry.errors import InputError

from .blocks import Balance, Block, Contact, balance_blocks, dip_of
from .equilibrium import Mode
from .inputs.blocks import PolygonInputs, Surface
from .inputs.common import Loads, SectionAnchor


def loaded_block(
    base: Contact, weight: float, top_width: float, loads: Loads, anchors: Iterable[SectionAnchor], water: float = 0.0
) -> Block:
    """Add up a block's loads. `water` is the horizontal push of water in a crack, positive into the slope."""
    load = (weight + loads.surcharge * top_width) * complex(-loads.kh, -1 - loads.kv) + water
    pulls = {False: 0j, True: 0j}
    for anchor in anchors:
        vector = anchor.vector(dip_of(base))
        pulls[anchor.passive] += complex(float(vector.x), float(vector.z))
    return Block(base, load + pulls[False], pulls[True])


def crack_water_force(depth: float | None, crack_height: float, unit_weight: float) -> float:
    """Return the push of water in a vertical crack, and refuse more water than the crack holds."""
    if depth is not None and depth > crack_height * (1 + 1e-6):
        raise InputError(f"water.depth: {depth:g} is deeper than the crack, {crack_height:.6g}. Give at most that.")
    return unit_weight * (depth or 0.0) ** 2 / 2


@dataclass(frozen=True)
class LoadedBlocks:
    """Blocks with their outlines, weights and loads, and the shears between them."""

    polygons: list[list[Point]]
    weights: list[float]
    blocks: list[Block]
    shears: list[Contact]

    def balance(self) -> Balance:
        """Return the equilibrium of all the blocks."""
        found = balance_blocks(self.blocks, self.shears)
        alone = None if found.opens is None else self.front_alone(found.opens)
        return replace(found, fails=True) if alone is not None and alone < 1 else found

    def front_alone(self, shear: int) -> float | None:
        """Return the FS of the blocks in front of a shear that has opened. The water in it still pushes."""
        *front, last = self.blocks[: shear + 1]
        last = replace(last, load=last.load + 1j * self.shears[shear].water * self.shears[shear].along)
        return balance_blocks([*front, last], self.shears[:shear]).factor_of_safety


def surcharge_start(inputs: PolygonInputs) -> float:
    """Return the x at which the surcharge starts."""
    if inputs.loads.surcharge_from is not None:
        return inputs.loads.surcharge_from
    rises = [(round(math.atan2(q[1] - p[1], q[0] - p[0]), 9), q[0]) for p, q in pairwise(inputs.slope.ground)]
    return max(rises)[1]


def _contact(start: Point, end: Point, surface: Surface) -> Contact:
    length = math.dist(start, end)
    return Contact(start, end, surface.friction, surface.cohesion * length, surface.pressure * length)


def _cut(inputs: PolygonInputs, mass: SlidingMass, dips: Sequence[float]) -> LoadedBlocks | None:
    push = crack_water_force(inputs.water.depth, mass.crack_height, inputs.water_weight)
    stretches = mass.cut(dips)
    if stretches is None:
        return None
    polygons = [mass.polygon(index, stretch) for index, stretch in enumerate(stretches)]
    weights = [polygon_area(polygon) * inputs.rock.unit_weight for polygon in polygons]
    start = surcharge_start(inputs)
    blocks = [
        loaded_block(
            _contact(mass.base[index], mass.base[index + 1], inputs.bases[index]),
            weights[index],
            max(stretch[-1][0] - max(stretch[0][0], start), 0),
            inputs.loads,
            [anchor for anchor in inputs.anchors if anchor.block == index],
            water=-push if index == len(dips) else 0.0,
        )
        for index, stretch in enumerate(stretches)
    ]
    shears = [_contact(mass.base[i + 1], stretches[i][-1], shear) for i, shear in enumerate(inputs.shears)]
    return LoadedBlocks(polygons, weights, blocks, shears)


def load_polygon(inputs: PolygonInputs) -> LoadedBlocks:
    """Cut the mass into blocks, along the given shears or those with the lowest factor of safety."""
    mass = sliding_mass(inputs.slope.ground, inputs.slope.base)
    dips = [90.0 if shear.dip is None else shear.dip for shear in inputs.shears]
    free = [index for index, shear in enumerate(inputs.shears) if shear.dip is None]
    loaded = _cut(inputs, mass, _weakest_dips(inputs, mass, dips, free) if free else dips)
    if loaded is None:
        given = ", ".join("free" if shear.dip is None else f"{shear.dip:g}" for shear in inputs.shears)
        raise InputError(
            f"shears: with dips {given}, a shear leaves the rock before it reaches the ground, or two shears cross. "
            "Change the dips, or leave them out to search for them."
        )
    return loaded


def _weakest_dips(inputs: PolygonInputs, mass: SlidingMass, dips: list[float], free: list[int]) -> list[float]:
    """Search from parallel shears and from a seeded scatter, then polish the best few by the simplex method."""
    from scipy.optimize import minimize

    def placed(values: Iterable[float]) -> list[float]:
        chosen = dict(zip(free, map(float, values), strict=True))
        return [chosen.get(index, dip) for index, dip in enumerate(dips)]

    def score(values: Iterable[float]) -> float:
        trial = placed(values)
        loaded = _cut(inputs, mass, trial) if all(1 <= dip <= 179 for dip in trial) else None
        if loaded is None:
            return 3e9
        found = loaded.balance()
        if found.factor_of_safety is None:
            return 1e9 if found.mode == Mode.HELD else 2e9
        return found.factor_of_safety

    count = len(free)
    parallel = np.repeat(np.array(sorted(range(6, 178, 4), key=lambda dip: abs(dip - 90)), float)[:, None], count, 1)
    scatter = np.random.default_rng(0).uniform(20, 160, (100 * (count - 1), count))
    starts = sorted([*parallel, *scatter], key=score)[: min(count, 3)]
    if score(starts[0]) >= 1e9:
        return placed(starts[0])
    polished = [
        minimize(
            score,
            start,
            method="Nelder-Mead",
            options={"initial_simplex": np.vstack([start, start + 3 * np.eye(count)]), "xatol": 1e-3, "fatol": 1e-8},
        ).x
        for start in starts
    ]
    return placed(min(polished, key=score))
