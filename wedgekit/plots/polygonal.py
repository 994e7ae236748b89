"""The sections of thrust blocks, and of blocks on a polygonal base."""

import numpy as np
from matplotlib.axes import Axes

from wedgekit.geometry.arrays import floats, tand
from wedgekit.geometry.thrust import ThrustBlocks, layer_bands
from wedgekit.stability.checks import show_factor
from wedgekit.stability.polygonal.result import BlocksResult, Mechanism, PolygonResult, ThrustResult

from .section_drawing import LAYER_COLOURS, SectionDrawing, centre_of, result_title
from .style import GREEN, GREY, INK, ORANGE, PURPLE, RED, colour, literal


def _anchors(drawing: SectionDrawing, result: BlocksResult) -> None:
    for anchor in getattr(result.case, "anchors", ()):
        index = getattr(anchor, "block", 0)
        if anchor.force and index < len(result.blocks):
            pull = anchor.vector(result.bases[index]["dip"]).rows()[::2]
            vector = pull / anchor.force * 0.18 * drawing.height
            drawing.arrow(
                centre_of(result.blocks[index]["polygon"]) - [0, 0.08 * drawing.height],
                vector,
                "anchor (direction only)",
                GREEN,
            )


def polygon_section(result: PolygonResult, ax: Axes | None) -> Axes:
    ground, base = floats(result.case.slope.ground), floats(result.case.slope.base)
    height = float(np.ptp(np.vstack([ground, base])[:, 1]))
    drawing = SectionDrawing(ax, result, height)
    drawing.ground(ground, depth=0.15 + (min(ground[:, 1].min(), 0) - min(base[:, 1].min(), 0)) / height)
    for index, block in enumerate(result.blocks):
        drawing.fill(block["polygon"], facecolor=LAYER_COLOURS[index % 2], edgecolor=GREY, linewidth=0.8, zorder=2)
        drawing.text(centre_of(block["polygon"]), f"block {index}")
    moving, crack = len(result.bases), result.governing.crack
    drawing.line(base[: moving + 1], "base", linewidth=2.2)
    if crack:
        drawing.line(base[moving:], "base of the rock left behind", color=GREY, linestyle=":")
        drawing.line([crack["start"], crack["end"]], "open crack", color=PURPLE, linewidth=2.2)
    for index, shear in enumerate(result.shears):
        drawing.line(
            [shear["start"], shear["end"]],
            f"shear {index}, at {shear['dip']:.1f}°",
            color=colour(index + 1),
            linestyle="--",
        )
    surfaces = [*result.bases, *result.shears, crack] if crack else [*result.bases, *result.shears]
    wet = [[(item[end], item["water_force"] / item["length"]) for end in ("start", "end")] for item in surfaces]
    if (depth := result.case.water.depth) and not crack:
        wet.append([(base[-1], depth * result.case.water_weight), (base[-1] + [0, depth], 0.0)])
    drawing.pressures(wet, [-1] * len(wet))
    _anchors(drawing, result)
    return drawing.finish(f"{result_title(result)}: {result.governing.name}" if crack else result_title(result))


def _front_part(drawing: SectionDrawing, part: Mechanism) -> str:
    """Outline the front part that governs a thrust case, and return a line on it for the title."""
    style = {"facecolor": "none", "edgecolor": GREY, "hatch": "//", "linewidth": 0, "zorder": 2}
    drawing.fill(part.blocks[0]["polygon"], "front part", **style)
    if part.crack:
        drawing.line([part.crack["start"], part.crack["end"]], "crack behind it", color=PURPLE, linestyle="--")
    factor = part.factor_of_safety
    outcome = "no FS" if factor is None else f"FS {show_factor(factor, drawing.result.target)}"
    return f"\n{part.name[0].upper()}{part.name[1:]} is worse than the two blocks: {outcome}"


def thrust_section(result: ThrustResult, ax: Axes | None) -> Axes:
    from shapely import Polygon

    case, shape = result.case, ThrustBlocks(result.points)
    height, drawing = case.slope.height, SectionDrawing(ax, result, case.slope.height)
    back = result.points["G"][0] + 0.2 * height
    outline = drawing.ground([*shape.path("AC"), (back, height)])
    slope = float(tand(case.base.dip))
    above = Polygon(outline).intersection(
        Polygon([(0, 0), (back, back * slope), (back, height + back * slope), (0, height)])
    )
    for index, band in enumerate(layer_bands(shape, [layer.thickness for layer in case.layers])):
        if isinstance(part := band.intersection(above), Polygon) and not part.is_empty:
            drawing.fill(
                part.exterior.coords,
                literal(case.layers[index].name or f"layer {index}", 24),
                color=LAYER_COLOURS[index % 5],
            )
    check = result.published["karparov"]

    def factor(name: str) -> str:
        value = check.more.get(name)
        return "" if not check.applies else ": not driven" if value is None else f": factor {value:.2f}"

    for ends, name, style in (
        ("CD", "tension cracks", {"color": PURPLE}),
        ("GH", "tension cracks", {"color": PURPLE}),
        ("DE", f"outer shear{factor('outer')}", {"color": RED}),
        ("EH", f"inner shear{factor('inner')}", {"color": GREEN}),
        ("AF", "base, friction only", {"color": ORANGE}),
        ("FE", f"base, with cohesion\nwhole base{factor('base')}", {"color": INK}),
    ):
        drawing.line(shape.path(ends), name, linewidth=2.2, **style)
    sides = {"crack": 1, "outer": 1, "inner": -1, "cohesive": -1, "frictional": -1}
    drawing.pressures(list(result.pressures.values()), [sides[name] for name in result.pressures])
    offsets = {"A": (-7, 7), "C": (-6, 7), "D": (-8, -4), "E": (1, 11)}
    offsets |= {"F": (-2, 9), "G": (6, 7), "H": (9, 0), "O": (-7, -7)}
    for name, point in result.points.items():
        if name != "F" or 0.04 < result.lengths["frictional"] / result.lengths["base"] < 0.96:
            drawing.line([point], marker="o", markersize=3, zorder=6)
            drawing.text(point, name, offsets[name], weight="bold")
    for name, block in zip(("passive", "active"), result.blocks, strict=True):
        drawing.text(centre_of(block["polygon"]), f"{name}\n{block['weight']:,.0f} {result.units['force']}")
    _anchors(drawing, result)
    published = "" if check.factor_of_safety is None else f"; Karparov's average {check.factor_of_safety:.2f}"
    front = _front_part(drawing, result.governing) if result.governing.crack else ""
    return drawing.finish(f"Equilibrium: {result_title(result)}{published}{front}")
