"""What an analysis rests on: the ground and the loads in a line, and each default and limit that decides anything."""

from wedgekit.cases.site import LoadCase, Site
from wedgekit.screening.checks import MOST_TOPPLING
from wedgekit.screening.findings import Analysis
from wedgekit.screening.wording import percent, volume_text
from wedgekit.stability.support.inputs import SUPPORTS


def _loads(case: LoadCase) -> str:
    water = {"dry": "dry", "pressure": "given water pressures"}
    parts = [water.get(case.water.model, f"{case.water.fill:.0%} water-filled")]
    parts += [f"{key} {getattr(case.loads, key):g}" for key in ("kh", "kv", "surcharge") if getattr(case.loads, key)]
    others = {"a pond": case.water.pond_depth, "anchors": case.anchors, "external forces": case.loads.forces}
    parts += [words for words, given in others.items() if given]
    parts += [case.factors.code or "partial factors"] if case.factors else []
    return "dry, with no earthquake" if parts == ["dry"] else ", ".join(parts)


def _first_few(items: list[str], most: int) -> str:
    return "; ".join(items[:most]) + (f"; and {len(items) - most} more" if len(items) > most else "")


def basis(analysis: Analysis) -> str:
    """Say what was checked."""
    site, units = analysis.site, analysis.units
    faces = [
        f"{face.face}, {face.height:g} {units['length']} high{', with support' if face.given(*SUPPORTS) else ''}"
        for face in site.faces
    ]
    joints = [joint for joint in (site.joint, *site.sets.values()) if joint and joint.has_strength]
    strength = "Each set has its own strength" if len(joints) > 1 else f"The strength is {joints[0].strength}"
    if len(joints) == 1 and joints[0].friction is not None:
        strength = f"φ = {joints[0].friction:g}° and c = {joints[0].cohesion:g} {units['stress']}"
    loads = _first_few(list(map(_loads, site.load_cases)), 4)
    return f"{len(analysis.survey):,} joints against {_first_few(faces, 3)}. {strength}. Loads: {loads}."


def _weight_matters(site: Site) -> bool:
    """With friction alone, and loads that go by weight, the unit weight cancels out of every FS."""
    joints = [joint for joint in (site.joint, *site.sets.values()) if joint and joint.has_strength]
    return (
        any(joint.strength != "mohr-coulomb" or joint.cohesion for joint in joints)
        or any(face.given(*SUPPORTS) for face in site.faces)
        or any(case.given("water", "anchors") or case.loads.given("surcharge", "forces") for case in site.load_cases)
    )


def deciding_defaults(analysis: Analysis) -> list[str]:
    """Return the defaults that a status can depend on."""
    site, units, taken = analysis.site, analysis.units, analysis.defaults

    def sizes(key: str) -> str:
        found = (taken.get(f"faces.{index}.{key}") for index in range(len(site.faces)))
        return ", ".join(dict.fromkeys(f"{size:g} {units['length']}" for size in found if size))

    targeted = any(case.target is None and case.factors is None for case in site.load_cases)
    said = {
        f"target FS {site.target:g}": targeted and not site.given("target"),
        f"unit weight {site.system.rock:g} {units['unit_weight']}": site.rock is None and _weight_matters(site),
        "level upper slope": not all(face.given("upper") for face in site.faces),
        f"bench width {sizes('bench_width')}": sizes("bench_width"),
        f"slope length {sizes('length')}": sizes("length"),
        f"lateral limit {site.limits.lateral_limit:g}° for toppling": not site.limits.given("lateral_limit"),
    }
    return [words for words, applies in said.items() if applies]


def limits(analysis: Analysis) -> str:
    """State the rules by which a row meets its target."""
    own = analysis.site.limits
    large = f"{volume_text(own.applied('large_block'))} {analysis.units['volume']}"
    return (
        f"A row meets if every block of the mean set orientations or on a major joint reaches the target; of each set "
        f"or pair of sets at most {percent(own.most_failing)} fail and {percent(own.most_below_target)} are below the "
        f"target; and no failing block is over {large}. Toppling with no FS counts above {percent(MOST_TOPPLING)}."
    )


def basis_lines(analysis: Analysis) -> list[str]:
    """Return the basis and the defaults."""
    defaults = deciding_defaults(analysis)
    return [basis(analysis), *([f"Defaults: {'; '.join(defaults)}."] if defaults else [])]
