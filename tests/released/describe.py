"""Lists everything that a user's program can rely on, one fact a line.

To pin a new release, install it and run this file: python tests/released/describe.py > tests/released/COMMIT.txt
"""

import contextlib
import csv
import dataclasses
import importlib
import inspect
import io
import json
import re
import sys
import tempfile
import typing
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pydantic
import tomli_w

import wedgekit as wk
from wedgekit.cli import main
from wedgekit.report.output import sheet_of

MODULES = ("wedgekit", "wedgekit.geometry", "wedgekit.plots", "wedgekit.stability.published")
STORED = Path(__file__).parent.parent / "stored" / "format-1"
SLOPE = "--face 65/185 --height 20 --friction 30"
BOLTS = "--capacity 400 --bond 150 --spacings 3 --lengths 5 --cover 0.01"
#: Between them, these give every key of the JSON.
COMMANDS = [
    *(f"solve {kind}.toml" for kind in ("wedge", "plane", "thrust", "polygon", "toppling", "block")),
    "solve bolted.toml",
    f"wedge 45/105 70/235 {SLOPE}",
    f"wedge 45/105 70/235 {SLOPE} --water filled --kh 0.1 --kv 0.05 --surcharge 9",
    f"wedge 45/105 45/105 {SLOPE}",
    "solve cracked.toml",
    "solve leaning.toml",
    "solve patton.toml",
    "plane 35 --face 60 --height 12 --friction 37 --crack-depth 3 --water crack",
    "new wedge",
    "read joints.csv",
    "sets joints.csv",
    "stereonet joints.csv -o net.svg",
    "kinematics joints.csv --face 65/185 --friction 30",
    "kinematics joints.csv --scan --friction 30",
    f"analyze joints.csv {SLOPE} --top 1",
    "analyze held.toml",
    f"design joints.csv {SLOPE} {BOLTS} --top 1",
    "scan example:scan --friction 30",
    "sweep plane.toml --vary loads.kh=0,0.1 --by loads.kv=0,0.1",
    "sweep plane.toml --tornado loads.kh=0:0.1",
    "sweep plane.toml --solve-for loads.kh",
    "sweep leaning.toml --strength-curve",
    "support patton.toml --target 3 --capacity 200",
    "reliability leaning.toml --samples 500",
    "reliability leaning.toml --samples 500 --method form",
    "quake patton.toml --record record.txt",
    "verify",
]
#: The results whose CSV tables are listed.
TABLED = ("solve", "analyze", "design", "scan", "reliability", "quake", "support", "find_sets", "scan_faces")


def write_inputs(folder):
    for path in STORED.glob("*.toml"):
        (folder / path.name).write_bytes(path.read_bytes())
    readings = [f"{45 + i % 5},{105 + i},a\n{70 - i % 3},{230 + i},b\n{50 + i % 4},{180 + i},c" for i in range(8)]
    (folder / "joints.csv").write_text("\n".join(["dip,dip direction,set", *readings, "131,20,a"]))
    (folder / "record.txt").write_text("\n".join(f"{i / 100} {0.9 * np.sin(i / 9):.4f}" for i in range(99)))
    rough = {"strength": "barton-bandis", "jrc": 5, "jcs": 50_000, "residual_friction": 25}
    wedge = wk.WedgeCase(
        slope={"face": "65/185", "height": 20},
        rock={"unit_weight": 26},
        joints={"a": {"orientation": "45/105", "friction": 30}, "b": {"orientation": "70/235"} | rough},
        crack={"orientation": "80/175", "distance": 9},
        water={"model": "filled", "pond_depth": 30},
    )
    section = {"slope": {"face": 60, "height": 20}, "rock": {"unit_weight": 26}, "crack": {"distance": 5}}
    leaning = wk.PlaneCase(
        **section,
        joint={"dip": 35, "friction": 40},
        rear_block={},
        random={"joint.friction": {"distribution": "normal", "sd": 4}},
    )
    stepped = {
        "strength": "patton",
        "basic_friction": 35,
        "asperity_angle": 10,
        "residual_friction": 30,
        "cohesion": 90,
    }
    patton = wk.PlaneCase(**section, joint={"dip": 35} | stepped)
    support = {
        "pattern": {"spacing": 3, "length": 5, "capacity": 200, "bond": 100},
        "shotcrete": {"thickness": 0.01, "shear_strength": 100},
    }
    bolted = wk.with_values(wedge, support | {"factors.code": "ec7-da1", "loads.kv": 0.1})
    for name, case in (("cracked", wedge), ("leaning", leaning), ("patton", patton), ("bolted", bolted)):
        wk.save_case(case, folder / f"{name}.toml")
    columns = [f"{70 + i},{3 + i},d" for i in range(4)]
    (folder / "columns.csv").write_text("\n".join(["dip,dip direction,set", *readings, *columns]))
    site = {
        "kind": "site",
        "survey": {"file": "columns.csv"},
        "joint": {"friction": 30, "spacing": 2},
        "faces": [{"face": "65/185", "height": 20} | support],
        "load_cases": [{}, {"factors": {"code": "ec7-da3"}}],
        "limits": {"top": 1},
    }
    (folder / "held.toml").write_text(tomli_w.dumps(site))


def python_results():
    survey, load = wk.read_survey("joints.csv"), lambda name: wk.load_case(f"{name}.toml")
    names = ("wedge", "plane", "thrust", "polygon", "cracked", "leaning", "patton", "toppling", "block", "bolted")
    bolts = {"capacity": 400, "bond": 150, "spacings": [3], "lengths": [5], "cover": 0.01}
    return {f"solve({name})": wk.solve(load(name)) for name in names} | {
        "read_survey": survey,
        "find_sets": wk.find_sets(survey),
        "pole_density": wk.pole_density(survey),
        "scan_faces": wk.scan_faces(survey, friction=30),
        "analyze": wk.analyze(survey, face="65/185", height=20, friction=30, top=1),
        "analyze_site": wk.analyze_site(wk.load_site("held.toml")),
        "design": wk.design(survey, face="65/185", height=20, friction=30, top=1, **bolts),
        "scan": wk.scan("example:scan", friction=30),
        "sweep": wk.sweep(load("plane"), {"loads.kh": [0, 0.1]}),
        "tornado": wk.tornado(load("plane"), {"loads.kh": (0, 0.1)}),
        "back_analyze": wk.back_analyze(load("plane"), "loads.kh"),
        "strength_curve": wk.strength_curve(load("leaning")),
        "support": wk.support(load("patton"), 3),
        "reliability": wk.reliability(load("leaning"), samples=500),
        "reliability(form)": wk.reliability(load("leaning"), "form", samples=500),
        "quake": wk.quake(load("patton"), wk.read_motion("record.txt")),
        "verify": wk.verify(),
        "thrust_blocks": importlib.import_module("wedgekit.geometry").thrust_blocks(70, 40, 10, 8),
    }


def run(line):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()) as err:
        try:
            main(line.split())
        except SystemExit as stop:
            assert not stop.code, f"{line}: {err.getvalue()}"
    return out.getvalue()


def arguments(name, function):
    """Each argument's place and default, and which are needed. A new one must be optional."""
    parameters = list(inspect.signature(function).parameters.values())
    needed = [p.name for p in parameters if p.default is p.empty and p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)]
    yield f"{name}() needs {', '.join(needed) or 'nothing'}"
    for place, p in enumerate(parameters):
        how = f"at {place}" if p.kind == p.POSITIONAL_OR_KEYWORD else p.kind.name.lower()
        yield f"{name}() takes {p.name} {how}" + ("" if p.default is p.empty else f" = {p.default!r}")


def is_ours(value):
    return getattr(value, "__module__", "").startswith("wedgekit")


def file_keys(name, annotation):
    for part in typing.get_args(annotation):
        if typing.get_origin(annotation) is typing.Literal:
            yield f"{name} may be {part!r}"
        else:
            yield from file_keys(name, part)
    if inspect.isclass(annotation) and typing.get_origin(annotation) is None:
        for key, field in getattr(annotation, "model_fields", {}).items():
            yield f"{name}.{key} is {'needed' if field.is_required() else 'optional'}"
            yield from file_keys(f"{name}.{key}", field.annotation)


def names():
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            value, full = getattr(module, name), f"{module.__name__}.{name}"
            yield full
            if inspect.isclass(value) and issubclass(value, pydantic.BaseModel):
                yield from file_keys(full, value)
            elif inspect.isfunction(value) or dataclasses.is_dataclass(value):
                yield from arguments(full, value)
            for member, method in inspect.getmembers(value, inspect.isroutine) if inspect.isclass(value) else ():
                if not member.startswith("_") and is_ours(method):
                    yield from arguments(f"{full}.{member}", method)


def flags():
    for command in re.findall(r"^  ([a-z]+)  ", run("--help").partition("Commands:")[2], re.MULTILINE):
        options = run(f"{command} --help").partition("\nOptions:")[2]
        for listed in re.findall(r"^  (-.*?)(?:  |$)", options, re.MULTILINE):
            yield from (f"wedgekit {command} {flag}" for flag in re.findall(r"(?<![\w\[])--?[a-z][\w-]*", listed))


def members(name, value, seen, promised):
    """Attributes as .name, and the keys of dicts as [key].

    To pin a release, a class is listed once, where it is first met. To check one, its `promised` paths are followed.
    """
    if isinstance(value, Mapping):
        for key, item in value.items():
            yield f"{name}[{key}]"
            yield from members(f"{name}[{key}]", item, seen, promised)
    elif isinstance(value, list | tuple):
        for item in value[:3]:
            yield from members(f"{name}[]", item, seen, promised)
    elif is_ours(type(value)) and not isinstance(value, pydantic.BaseModel):
        for member in dir(value) if promised or seen.setdefault(type(value), name) == name else ():
            if f"{name}.{member}" in promised or not (promised or member.startswith("_")):
                yield f"{name}.{member}"
                yield from members(f"{name}.{member}", getattr(value, member), seen, promised)


def headings(name, result):
    """The name of each CSV table, and the place of each of its headings. The first table is the default."""
    tables = sheet_of(result).tables
    yield f"csv {name} is {tables[0].name}"
    for table in tables:
        columns = next(csv.reader(io.StringIO(table.csv().removeprefix("\ufeff"))))
        yield from (f"csv {name} {table.name} has {column!r} at {place}" for place, column in enumerate(columns))


def facts(promised=frozenset()):
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        write_inputs(Path(folder))
        found = {*names(), *flags()}
        for line in COMMANDS:
            data = json.loads(run(f"{line} --json"))
            jobs = re.findall(r"^\w+|--(?:tornado|solve-for|strength-curve|scan|method form)", line)
            found |= set(members(" ".join(["json", *jobs, data.get("kind", "")]).strip(), data, {}, promised))
        for name, result in python_results().items():
            found |= set(members(name, result, {}, promised))
            found |= set(headings(name, result) if name.startswith(TABLED) else ())
    return found


if __name__ == "__main__":
    sys.stdout.write("\n".join(sorted(facts())) + "\n")
