"""The first page of a report on a site: each mode with its verdict, and the support that is recommended."""

import math
from collections.abc import Sequence

from wedgekit.screening.design.findings import Design
from wedgekit.screening.design.wording import facing_needed, other_support, pattern_text, recommendation
from wedgekit.screening.findings import Analysis, Blocks, CriticalBlock, Run
from wedgekit.screening.wording import cover_sentence, percent_covered, support_doubts, supported_faces, volume_text
from wedgekit.stability.equilibrium import falls_short
from wedgekit.studies.anchors.wording import aim_text, force_text

from .tables import Cell, Number, Table, factor, share

#: The first page has room for so many characters on the support.
_ROOM = 800


def _mean_blocks(runs: Sequence[Run], kind: str) -> list[CriticalBlock]:
    return [mean.block for run in runs for mean in getattr(run, kind).means if mean.block]


def _sliding_verdict(analysis: Analysis, kind: str) -> str:
    """Say the worst that any run shows. The sets' means speak before the measured joints."""
    means, found = _mean_blocks(analysis.runs, kind), [getattr(run, kind) for run in analysis.runs]
    covers = [getattr(cover, kind) for cover in analysis.cover if getattr(cover, kind).deficient]
    covered = f"; support covers {percent_covered(min(one.covered for one in covers))}" if covers else ""
    if any(falls_short(block.factor_of_safety) for block in means):
        return f"a block of the sets' means fails{covered}"
    if any(block.is_short for block in means):
        return f"a block of the sets' means is short of the target{covered}"
    if any(blocks.failing for blocks in found):
        return f"some measured blocks fail{covered}"
    if any(blocks.below_target for blocks in found):
        return f"some measured blocks are short of the target{covered}"
    faces = supported_faces(analysis)
    if kind == "planes" and any(face.pattern and cover.planes.deficient for face, cover in faces):
        return "none counted is short; slabs can fall between the bolts"
    if any(run.doubts for run in analysis.runs) or any(support_doubts(*one) for one in faces):
        return "none counted is short; see the findings"
    return "all meet the target" if any(blocks.formed for blocks in found) else "no block forms"


def _block_toppling(runs: Sequence[Run]) -> list[Sequence[Cell]]:
    found = [(one, run.target) for run in runs for one in run.toppling]
    if not found:
        return []
    worst, target = min(
        found,
        key=lambda item: (
            not item[0].fails,
            not item[0].short_of_target,
            item[0].id is not None,
            item[0].factor_of_safety or 0,
        ),
    )
    verdict = "fails" if worst.fails else "is short of the target" if worst.short_of_target else "meets the target"
    if worst.id is None:
        verdict = "can topple; give its spacing" if worst.spacing is None else "can topple, and was not solved"
    return [("block toppling", "–", factor(worst.factor_of_safety, target, 2), "–", f"set {worst.set} {verdict}")]


def modes_table(analysis: Analysis) -> Table:
    """Return each mode, at its worst over the faces and load cases."""
    runs, rows = analysis.runs, list[Sequence[Cell]]()

    def critical(*modes: str) -> float:
        return float(max(sum(getattr(run.kinematics, mode).share for mode in modes) for run in runs))

    for name, kind, modes in (
        ("plane sliding", "planes", ["planar"]),
        ("wedge sliding", "wedges", ["wedge", "wedge_secondary"]),
    ):
        weakest = min(_mean_blocks(runs, kind), key=lambda block: block.factor_of_safety, default=None)
        blocks: Blocks = max((getattr(run, kind) for run in runs), key=lambda one: one.below_target)
        mean: Cell = factor(weakest.factor_of_safety, weakest.case.target, 2) if weakest else "–"
        if weakest and weakest.unsupported is not None:
            mean = Number(weakest.factor_of_safety, f"{factor(weakest.unsupported, places=2)} → {mean}")
        # A face with support has been counted over all its load cases.
        count = max([blocks.below_target, *(sum(getattr(cover, kind).left.values()) for cover in analysis.cover)])
        short = Number(count, f"{count:,} of {max(blocks.formed, count):,}")
        rows.append((name, share(critical(*modes)), mean, short, _sliding_verdict(analysis, kind)))
    rows += _block_toppling(runs)
    for mode in ("flexural_toppling", "direct_toppling", "oblique_toppling"):
        verdict = "possible; checked kinematically only" if critical(mode) else "not kinematically possible"
        rows.append((mode.replace("_", " "), share(critical(mode)), "–", "–", verdict))
    columns = (
        "mode",
        "kinematically critical (%)",
        "lowest FS of the sets' means",
        "blocks short of the target",
        "verdict",
    )
    goals = [
        f"FS {run.target:g}" if case.factors is None else "a design ratio of 1"
        for run, case in zip(runs, analysis.site.load_cases, strict=False)
    ]
    note = f"The target is {' or '.join(dict.fromkeys(goals))}."
    if len(runs) > 1:
        note += f" Each figure is the worst of {len(runs)} combinations of face and load case."
    if analysis.cover:
        note += " An arrow leads to the FS with support. The counts are with it, and include wedges between the bolts."
    return Table("modes", "Modes of failure", columns, rows, note)


def basis(analysis: Analysis) -> str:
    """Say in a line or two what was checked."""
    site, units = analysis.site, analysis.units
    faces = [f"{face.face}, {face.height:g} {units['length']} high" for face in site.faces[:3]]
    joints = [joint for joint in (site.joint, *site.sets.values()) if joint and joint.has_strength]
    strength = "Each set has its own strength" if len(joints) > 1 else f"Joints have a {joints[0].strength} strength"
    if len(joints) == 1 and joints[0].friction is not None:
        strength = f"Joints have φ = {joints[0].friction:g}° and c = {joints[0].cohesion:g} {units['stress']}"
    cases = []
    for case in site.load_cases[:4]:
        parts = [
            {"dry": "dry", "pressure": "given water pressures"}.get(
                case.water.model, f"{case.water.fill:.0%} full of water"
            )
        ]
        parts += [
            f"{key} {getattr(case.loads, key):g}" for key in ("kh", "kv", "surcharge") if getattr(case.loads, key)
        ]
        parts += ["a pond"] if case.water.pond_depth else []
        cases.append(", ".join([*parts, *([case.factors.code or "partial factors"] if case.factors else [])]))
    more = ["; and more" if len(items) > most else "" for items, most in ((site.faces, 3), (site.load_cases, 4))]
    against, loads = "; ".join(faces) + more[0], "; ".join(cases) + more[1]
    return f"{len(analysis.survey):,} joints against {against}. {strength}. Loads: {loads}."


def pictured(analysis: Analysis) -> CriticalBlock | None:
    """Return the block for the first page: one of the sets' means if it needs support, or else another that does."""
    run = analysis.governing

    def needs_support(block: CriticalBlock) -> bool:
        return block.is_short or (block.unsupported or math.inf) < run.target

    means = [*_mean_blocks([run], "wedges"), *_mean_blocks([run], "planes")]
    measured = [*run.wedges.measured, *run.planes.measured]
    if analysis.cover:
        measured.sort(key=lambda block: (block.b is None, -block.volume))
    return next(iter([*filter(needs_support, [*means, *measured]), *means, *measured]), None)


def _anchor_advice(analysis: Analysis) -> list[str]:
    runs = analysis.runs
    if not any(run.wedges.below_target or run.planes.below_target for run in runs):
        short = any(block.is_short for kind in ("wedges", "planes") for block in _mean_blocks(runs, kind))
        if not short:
            return ["No wedge or plane block that was counted needs support."]
    lines = []
    for kind in ("wedges", "planes"):
        blocks = [block for block in _mean_blocks(runs, kind) if block.is_short]
        block = max(blocks, key=lambda one: one.support_force or math.inf, default=None)
        if block and (easy := block.drillable):
            lines.append(
                f"{block.id}, the mean {kind[:-1]} of {' and '.join(map(str, block.sets))} "
                f"({volume_text(block.volume)} {block.case.unit('volume')}), needs {force_text(easy.force)} "
                f"{block.case.unit('force')} of tensioned anchor at {aim_text(easy.plunge, easy.trend)}. That is for "
                "this block alone."
            )
    return [*lines, "Support is needed, and no pattern has been designed. `wedgekit design` gives one for every block."]


def _in_place(analysis: Analysis) -> list[str]:
    units, lines = analysis.site.system, []
    for face, cover in supported_faces(analysis):
        parts = [
            pattern_text(face.pattern, units) if face.pattern else None,
            other_support(face.shotcrete, face.face_pressure, units),
        ]
        lines.append(f"In place: {'; '.join(filter(None, parts))}. {cover_sentence(cover)}")
    return lines + (["Not every face has support."] if len(lines) < len(analysis.site.faces) else [])


def recommended(found: Analysis | Design) -> list[str]:
    """Return the support to install, or that is in place, or what is still to be designed; and then its caveats."""
    analysis = found.analysis if isinstance(found, Design) else found
    if isinstance(found, Design):
        faces = sorted(found.faces, key=lambda face: face is not found.governing)
        lines = [recommendation(face, found.cover, found.site.system) for face in faces]
        lines += filter(None, map(facing_needed, faces))
    else:
        lines = _in_place(found) if found.cover else _anchor_advice(found)
    caveats = [doubt for face, cover in supported_faces(analysis) for doubt in support_doubts(face, cover)]
    caveats += [doubt for run in analysis.runs for doubt in run.doubts]
    if any(one.short_of_target for run in analysis.runs for one in run.toppling):
        caveats.insert(0, "Block toppling is short of the target, and needs support of its own.")
    lines = (
        [lines[0], *dict.fromkeys(caveats), *lines[1:]]
        if len(analysis.site.faces) == 1
        else [*lines, *dict.fromkeys(caveats)]
    )
    kept = [line for count, line in enumerate(lines, 1) if count == 1 or sum(map(len, lines[:count])) <= _ROOM]
    more = "The findings give the rest" + (", and caveats that must be read with it." if caveats else ".")
    return kept if kept == lines else [*kept, more]
