import tomllib

import pytest
from helpers import ROOT, plane, wedge

import wedgekit as wk

STORED = sorted((ROOT / "tests" / "stored").glob("*/*.toml"))


@pytest.mark.parametrize("path", STORED, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_stored_files_open_whole(path, tmp_path):
    opened, stored = (wk.load_site if path.stem == "site" else wk.load_case)(path), tomllib.loads(path.read_text())

    def holds(found, wanted):
        if isinstance(wanted, dict):
            return all(holds(found[key], value) for key, value in wanted.items())
        if isinstance(wanted, list):
            return all(holds(*pair) for pair in zip(found, wanted, strict=True))
        return found in (wanted, [wanted]) or wk.Plane.parse(found) == wk.Plane.parse(wanted)

    assert holds(opened.to_dict(), stored)
    if path.stem != "site":
        wk.save_case(opened, tmp_path / "again.toml")
        assert wk.load_case(tmp_path / "again.toml") == opened


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_case_saved_on_windows_opens(encoding, write):
    text = 'title = "Böschung"\n' + wk.starter("plane")
    assert wk.load_case(write(text.replace("\n", "\r\n").encode(encoding), "a.toml")).title == "Böschung"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("friction = 30", "fricton = 30", "a.toml: joints.a: unknown key 'fricton'. Did you mean 'friction'"),
        ("friction = 30", "phi = 30", "Did you mean 'friction'"),
        ("[rock]", "[rocks]", "Did you mean 'rock'"),
        ("height = 20", "height = -20", "slope.height: -20 is out of range. Give a number above 0"),
        ("height = 20", "height = nan", "slope.height: nan"),
        ("height = 20", "height = inf", "slope.height: inf"),
        ("height = 20", "height = true", "True is not a number"),
        ("height = 20", 'height = "20 m"', "without quotes or a unit"),
        ("height = 20", "", "slope.height: is missing"),
        ("height = 20", "height = 20,5", "not valid TOML"),
        ('"45/105"', '"105/45"', "joints.a.orientation: dip 105 is over 90"),
        ('model = "filled"', 'model = "wet"', "water.model: 'wet' is not a choice"),
        ('model = "filled"', 'model = "dry"', "fill has no effect"),
        ('kind = "wedge"', 'kind = "wedges"', "Did you mean 'wedge'"),
        ("format = 1", "format = 2", "Upgrade"),
        ("format = 1", "#" * 1_000_001, "limit of 1 MB"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_case_names_the_place_the_value_and_the_mend(old, new, words, write):
    with pytest.raises(wk.InputError, match=words):
        wk.load_case(write(wk.starter("wedge").replace(old, new, 1), "a.toml"))


@pytest.mark.parametrize(
    "changes",
    [
        {"rock__unit_weight": 2700},
        {"rock__unit_weight": 0.026},
        {"units": "us"},
        {"joints__a__cohesion": 0.03},
        {"joints__a__friction": 0.58},
        {"water__unit_weight": 1},
    ],
)
def test_likely_unit_slips_are_warned_of(changes):
    assert any("Is it" in warning for warning in wk.solve(wedge(**changes)).warnings)
    assert not wk.solve(wedge()).warnings


def test_dotted_keys_add_change_and_remove_without_touching_the_original():
    case = plane(crack={"depth": 3})
    new = wk.with_values(case, {"anchors.0.force": 5, "anchors.0.plunge": 10, "crack.depth": None, "crack.distance": 2})
    assert (new.anchors[0].force, new.crack.depth, new.crack.distance) == (5, None, 2)
    assert case == plane(crack={"depth": 3})
    assert wk.with_values(wedge(), {"joints.a.dip": 50}).joints.a.orientation == wk.Plane(50, 105)


def test_rounding_never_lifts_a_factor_of_safety_to_its_target():
    assert "FAILS. Planar sliding has FS 0.9996" in wk.solve(plane(joint__friction=34.99)).verdict


LONG_KEY = ".".join(["a"] * 3000)


@pytest.mark.parametrize(
    "line",
    ["{} = 1", "[{}]", "[[{}]]", "x = {{ b = '#', {} = 1 }}", '[random."{}"]', 'x = """a"""\n"b" . {} = 1', "{}"],
)
def test_a_key_of_thousands_of_parts_is_refused_in_a_file(line, write):
    with pytest.raises(wk.InputError, match=r"a.toml: .{,60}the key has 3,00. parts, over the limit of 20"):
        wk.load_case(write(f"{wk.starter('plane')}\n{line.format(LONG_KEY)}\n", "a.toml"))


@pytest.mark.parametrize(
    "line",
    [
        "solve a.toml --set {}=1",
        "solve a.toml --set random.{}.sd=1",
        "solve a.toml --set loads={{{}=1}}",
        "sweep a.toml --vary {}=0:1",
        "sweep kou --vary {}=0:1",
        "sweep a.toml --solve-for {}",
    ],
)
def test_a_key_of_thousands_of_parts_is_refused_in_an_option(line, run, write):
    write(wk.starter("plane"), "a.toml")
    ran = run(line.format(LONG_KEY))
    assert ran.code == 2 and "over the limit of 20" in ran.err and len(ran.err) < 200


def test_dots_in_text_and_comments_are_not_a_key(run, write):
    with pytest.raises(wk.InputError, match="3,000 parts"):
        wk.with_values(plane(), {LONG_KEY: 1})
    for quote in ('"', "'", '"""', "'''"):
        text = f"# {LONG_KEY}\ntitle = {quote}{LONG_KEY}{quote}\n{wk.starter('plane')}"
        assert wk.load_case(write(text, "a.toml")).title == LONG_KEY
    assert run(f"solve a.toml --json --set title={LONG_KEY}").json["case"]["title"] == LONG_KEY
    assert run("solve a.toml --set title=" + "[" * 5000).code == 0


@pytest.mark.parametrize("path", [r"C:\Users\me\a.csv", r"data\joints.csv", r"data\new.csv", r"a\tb.csv", "data\\"])
def test_a_windows_path_in_double_quotes_gets_advice(path, write):
    with pytest.raises(wk.InputError, match=r"site.toml: .*with /.*single quotes"):
        wk.load_site(write(wk.starter("site").replace("example:road-cut", path), "site.toml"))
