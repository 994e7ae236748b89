"""Reading and writing scans, and the scan command. All data is synthetic."""

import csv
import io

import laspy
import numpy as np
import pytest
import trimesh

import wedgekit as wk
from wedgekit.clouds.reading.example import example_scan
from wedgekit.clouds.reading.formats import read_points

FAR = np.array([276_773.0, 5_151_636.0, 2390.0])
POINTS = np.round(np.random.default_rng(0).uniform(0, 5, (300, 3)), 3) + FAR


def lines(form, header=""):
    return header + "".join(form.format(*point, n=number) + "\n" for number, point in enumerate(POINTS, 1))


def ply(layout="binary_little_endian", count=None):
    header = f"ply\nformat {layout} 1.0\nelement vertex {count or len(POINTS)}\nproperty uchar red\n"
    header += "".join(f"property double {axis}\n" for axis in "xyz") + "end_header\n"
    if layout == "ascii":
        return (header + lines("7 {} {} {}")).encode()
    rows = np.zeros(len(POINTS), [("red", "u1"), ("xyz", ">f8" if "big" in layout else "<f8", 3)])
    rows["xyz"] = POINTS
    return header.encode() + rows.tobytes()


def las(compressed, system=None):
    header, stream = laspy.LasHeader(point_format=6, version="1.4"), io.BytesIO()
    header.offsets, header.scales = FAR, [0.001] * 3
    if system:
        header.vlrs.append(laspy.vlrs.known.WktCoordinateSystemVlr(system))
    cloud = laspy.LasData(header)
    cloud.x, cloud.y, cloud.z = POINTS.T
    cloud.write(stream, do_compress=compressed)
    return stream.getvalue()


FILES = {
    "a.xyz": lines("{} {} {} 92 96 98"),
    "b.csv": lines("{n},{1},{0},{2}", "id,Northing (m),Easting (m),Elevation\n"),
    "c.txt": lines("{};{};{}", "//X;Y;Z\n").replace(".", ","),
    "d.pts": lines("{}\t{}\t{}\t-255", "100\n").replace("-255\n", "-255\n200\n", 1),
    "e.asc": lines("{}, {}, {}", "# made up\n").replace("\n", "\r\n").encode("utf-16"),
    "f.ply": ply(),
    "g.ply": ply("binary_big_endian"),
    "h.ply": ply("ascii"),
    "i.las": las(False),
    "j.laz": las(True),
}


@pytest.mark.parametrize("name", FILES)
def test_each_format_keeps_map_coordinates(name, write):
    assert read_points(write(FILES[name], name)).xyz == pytest.approx(POINTS, abs=1e-8, rel=0)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.ply", ply()[:-500], "cut short"),
        ("a.ply", ply("ascii", 400), "cut short"),
        ("a.ply", ply(count=4_000_000_000), "over the limit"),
        ("a.ply", ply()[:60], "not a whole PLY"),
        ("a.las", las(False)[:-500], "cut short"),
        ("a.laz", las(True)[:-500], "not a whole LAS"),
        ("a.las", las(False)[:247] + (5 * 10**9).to_bytes(8, "little") + las(False)[255:], "over the limit"),
        ("a.las", las(False, 'GEOGCS["WGS 84",UNIT["degree",0.01745]]'), "degrees"),
        ("a.pts", lines("{} {} {}", "3000000000\n"), "over the limit"),
        ("a.pts", lines("{} {} {}", "301\n"), "cut short"),
        ("a.xyz", FILES["a.xyz"][:-12], "line 300"),
        ("a.xyz", FILES["a.xyz"] + "1 two 3\n", "line 301"),
        ("a.csv", lines("{},{},{}", "x,y,z\nn/a,1,2\n"), "line 2"),
        ("a.txt", lines("{n} {} {} {}"), "--xyz 2,3,4"),
        ("a.csv", lines("{},{},{}", "lon,lat,z\n"), "degrees"),
        ("a.xyz", "".join(f"{12 + x / 1e5:.8f} {46 + y / 1e5:.8f} {z}\n" for x, y, z in POINTS - FAR), "degrees"),
        ("a.csv", "dip,dip direction,set\n45,120,1\n", "joint survey"),
        ("a.xyz", "nan nan nan\n", "not a number"),
        ("a.xyz", "", "no lines"),
        ("a.stl", b"\1" * 200, "a.stl"),
        ("a.e57", b"ASTM-E57 but not", "E57"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_a_bad_file_is_refused(name, content, message, run, write):
    ran = run("scan", write(content, name))
    assert ran.code == 2 and message in ran.err


def test_what_is_left_out_or_doubtful_is_counted(write):
    points = example_scan().xyz[::4] + FAR
    found = wk.scan(np.vstack([points, points[:7], [[np.nan, 0, 0]] * 3, [[0, 0, 0]] * 2]), most_points=30_000)
    for words in (
        "3 of the points have a coordinate",
        "2 of the points lie far",
        "7 of the points repeat",
        "thinned evenly to 30,000",
    ):
        assert words in " ".join(found.warnings)
    assert (found.points, found.points_used) == (len(points) + 12, 30_000) and "rounding" not in " ".join(
        found.warnings
    )
    assert "damaged by rounding" in " ".join(wk.scan(points.astype(np.float32)).warnings)
    in_feet = las(False, 'PROJCS["a grid",GEOGCS["x",UNIT["degree",0.01745]],UNIT["US survey foot",0.3048006096]]')
    assert wk.scan(write(in_feet, "feet.las")).units["coordinates"] == "us-ft"


def test_an_e57_scan_is_put_in_place_by_its_pose(tmp_path):
    pye57 = pytest.importorskip("pye57")
    with pye57.E57(str(tmp_path / "a.e57"), "w") as file:
        data = dict(
            zip(("cartesianX", "cartesianY", "cartesianZ"), np.ascontiguousarray((POINTS - FAR).T), strict=True)
        )
        file.write_scan_raw(data, rotation=np.array([0.0, 0, 0, 1]), translation=FAR)
    assert read_points(tmp_path / "a.e57").xyz == pytest.approx((POINTS - FAR) * [-1, -1, 1] + FAR, abs=1e-5, rel=0)


@pytest.mark.parametrize("ending", [".obj", ".stl", ".ply", ".glb"])
def test_a_mesh_gives_its_planes_with_gltf_turned_upright(ending, tmp_path):
    joints = {name: {"orientation": text, "friction": 30} for name, text in (("a", "45/105"), ("b", "70/235"))}
    wedge = wk.solve(wk.WedgeCase(slope={"face": "65/185", "height": 10}, rock={"unit_weight": 26}, joints=joints))
    wk.save(wedge, tmp_path / f"wedge{ending}")
    found = wk.scan(tmp_path / f"wedge{ending}")
    assert sorted(round(one.dip) for one in found.sets) == [0, 45, 65, 70]
    assert found.area == pytest.approx(sum(wedge.areas.values()), rel=0.08)


def test_the_command_writes_what_other_programs_read(run, tmp_path):
    np.savetxt(tmp_path / "cut.xyz", example_scan().xyz + FAR, "%.4f")
    found = run("scan cut.xyz --friction 30 --json -o facets.csv -o cut.ply -o cut.laz -o maps.png").json
    (block,) = found["blocks"]
    assert block["factor_of_safety"] < 1 and np.abs(block["centre"] - FAR).max() < 6
    written, given = laspy.read(tmp_path / "cut.laz"), np.loadtxt(tmp_path / "cut.xyz")
    for cloud in (written.xyz, read_points(tmp_path / "cut.ply").xyz):
        assert np.sort(cloud, axis=0) == pytest.approx(np.sort(given, axis=0), abs=2e-5, rel=0)
    assert np.abs(written.xyz[written["block"] == 1].mean(axis=0) - block["centre"]).max() < 1
    assert len(np.unique(trimesh.load(tmp_path / "cut.ply").colors, axis=0)) >= 4

    sets = run("sets facets.csv --json").json["sets"]
    assert [one["name"] for one in sets] == [one["name"] for one in found["sets"]]
    assert sets[0]["quantity"] / sets[2]["quantity"] == pytest.approx(
        found["sets"][0]["area"] / found["sets"][2]["area"]
    )
    assert run("analyze facets.csv --face 70/180 --height 6 --friction 30 --located --size-multiple 2 --json").json[
        "wedges"
    ]["failing"]
    assert "(5.2" in run("scan cut.xyz --friction 30 --table blocks -o blocks.csv").out
    (row,) = csv.DictReader(io.StringIO((tmp_path / "blocks.csv").read_text(encoding="utf-8-sig")))
    assert [float(row[axis]) for axis in "xyz"] == pytest.approx(block["centre"], abs=1e-3)


def test_the_facets_of_a_turned_scan_serve_as_its_joints_and_as_a_located_survey(run, tmp_path):
    east, north, up = example_scan().xyz.T
    np.savetxt(tmp_path / "cut.xyz", np.column_stack([east, up, -north]) * 100, "%.2f")
    line = "scan cut.xyz --up y --length-unit cm --friction 30 --json"
    first, again = run(f"{line} -o facets.csv").json, run(f"{line} --joints facets.csv --size-multiple 3").json
    assert again["blocks"][0]["volume"] == pytest.approx(first["blocks"][0]["volume"], rel=0.02)
    assert wk.read_survey(tmp_path / "facets.csv").places["z"].values.max() == pytest.approx(6, abs=0.01)


def test_the_report_draws_the_cloud_offline_and_flies_to_a_block(browser, tmp_path):
    wk.save(wk.scan("example:scan", friction=30, title="</title><b>cut"), tmp_path / "scan.html")
    page, faults = browser.new_page(offline=True), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.goto((tmp_path / "scan.html").as_uri())
    yellow = """() => {
      const pen = new OffscreenCanvas(1400, 760).getContext("2d");
      pen.drawImage(document.querySelector("canvas"), 0, 0);
      const pixels = pen.getImageData(0, 0, 1400, 760).data;
      return pixels.filter((red, i) => i % 4 === 0 && pixels[i + 1] > 0.85 * red && pixels[i + 2] < 0.3 * red).length;
    }"""
    assert page.evaluate(yellow) == 0 and page.inner_text("h1") == "</title><b>cut"
    page.click("tr[data-block=B1]")
    page.wait_for_function(f"({yellow})() > 45000")
    assert "B1 is in yellow" in page.inner_text(".view") and not faults
    assert (tmp_path / "scan.html").stat().st_size < 5e6


@pytest.mark.parametrize(
    ("header", "unit"), [("X (m),Y (m),Z (m)", "m"), ("X[mm],Y[mm],Z[mm]", "mm"), ("x_ft,y_ft,z_ft", "ft")]
)
def test_a_unit_in_the_header_is_taken(header, unit, write):
    assert wk.scan(write(lines("{},{},{}", header + "\n")), units="us").units["coordinates"] == unit
