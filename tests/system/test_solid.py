"""--solid, as a reader that knows only the triangles' corners and PrusaSlicer find it."""
import json
import os
import re
import shutil
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import wire
from lab import BIN, EXAMPLES, SPONGE, write

# No normals, texture coordinates, colours or texture.
BARE = ' nil nil nil ""'


def placed(name, primitive, sides, centre=(0, 0, 0), turn=0):
    """A built-in shape, turned about z by so many degrees."""
    c, s = np.cos(np.radians(turn)), np.sin(np.radians(turn))
    matrix = np.eye(4)
    matrix[:3, :3] = np.array([[c, -s, 0], [s, c, 0], [0, 0, 1]]) * sides
    matrix[:3, 3] = centre
    numbers = " ".join(f"{number:.17g}" for number in matrix.T.flat)
    return f'create ("{name}" "{primitive}" (({numbers})) () ())'


class Solid:
    """Asserts that each edge is used once in each direction, and that it stands at the origin."""

    def __init__(self, lab, messages, *options):
        if messages:
            write("s.oni", wire.frames(*messages))
        self.said = lab.run("anima", "convert", "s.oni", "s.stl", "--solid", *options).stderr
        assert "warning" not in self.said
        self.pieces = int(re.search(r"(\d+) (separate pieces|piece),", self.said)[1])
        self.corners = np.fromfile("s.stl", [("normal", "<3f4"), ("corners", "<(3,3)f4"),
                                             ("spare", "<u2")], offset=84)["corners"]
        points, numbers = np.unique((self.corners + np.float32(0)).reshape(-1, 3).view("V12"),
                                    return_inverse=True)
        starts = numbers.reshape(-1, 3)
        ends = np.roll(starts, -1, 1)
        edges = np.sort((starts * len(points) + ends).ravel())
        assert np.diff(edges).all() and (starts != ends).all()
        assert (edges == np.sort((ends * len(points) + starts).ravel())).all()
        self.euler = len(points) - len(starts) // 2
        a, b, c = self.corners.astype(float).transpose(1, 0, 2)
        self.volume = (np.cross(a, b) * c).sum() / 6
        self.area = np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2
        self.sides = self.corners.max((0, 1))
        assert (self.corners.min((0, 1)) == 0).all()


def record(lab, *command):
    lab.run(*command, "--out", "s.oni")


def test_two_cubes_have_no_face_between_them(lab):
    solid = Solid(lab, [wire.cube("a"), wire.cube("b", (0, 1, 0))])
    assert (solid.pieces, solid.area, solid.volume, solid.euler) == (1, 10, 2, 2)
    assert solid.sides.tolist() == [1, 1, 2] and "exact" in solid.said
    assert Solid(lab, [], "--scale", 3).volume == 54
    assert "--solid" in lab.run("anima", "convert", "s.oni", "plain.stl").stderr


@pytest.mark.parametrize("options", [[], ["--flat"]])
@pytest.mark.parametrize("depth, genus", [(1, 5), (2, 81), (3, 1409)])
def test_the_sponge_is_exact(lab, depth, genus, options):
    record(lab, "anima-nifs", SPONGE, "--depth", depth, *options)
    solid = Solid(lab, [])
    assert (solid.pieces, solid.euler) == (1, 2 - 2 * genus)
    assert solid.volume == pytest.approx((20 / 27)**depth, rel=1e-5)
    assert solid.area == pytest.approx(2 * (20 / 9)**depth + 4 * (8 / 9)**depth, rel=1e-5)


def pieces_of(filled):
    """Cells are joined by their faces."""
    left, count = set(map(tuple, np.argwhere(filled))), 0
    while left:
        count, todo = count + 1, [left.pop()]
        for cell in todo:
            beside = left & {tuple(cell + step) for step in np.vstack([np.eye(3), -np.eye(3)])}
            left -= beside
            todo += beside
    return count


@pytest.mark.parametrize("seed, share", [(1, 0.3), (2, 0.5), (3, 0.7), (4, 0.85)])
def test_boxes_that_overlap_or_meet_at_edges_and_corners(lab, seed, share):
    random = np.random.default_rng(seed)
    filled, messages = np.zeros((8, 8, 8), bool), []
    while filled.mean() < share:
        sides = random.choice([1, 1, 1, 2], 3)
        low = random.integers(0, 9 - sides)
        filled[tuple(map(slice, low, low + sides))] = True
        messages.append(placed(len(messages), "@cube", sides[[1, 0, 2]], low + sides / 2, 90))
    solid = Solid(lab, messages)
    assert solid.pieces == pieces_of(filled)
    assert solid.volume == pytest.approx(filled.sum(), rel=1e-4)
    assert solid.area == pytest.approx(
        sum(np.diff(np.pad(filled, 1), axis=axis).sum() for axis in range(3)), rel=1e-4)


def test_two_balls_become_one(lab):
    balls = [placed(x, "@sphere", 20, (x, 0, 0)) for x in (0, 10)]
    solid = Solid(lab, balls, "--resolution", 90)
    assert (solid.pieces, solid.euler) == (1, 2) and "--resolution 90" in solid.said
    # Less the lens that they share. A ball of 32 sides is 2 % short itself.
    assert solid.volume == pytest.approx((8 / 3 - 5 / 12) * np.pi * 1000, rel=0.03)
    assert Solid(lab, balls + [placed("far", "@sphere", 5, (0, 20, 0))],
                 "--resolution", 60).pieces == 2


def test_a_thin_rod_and_a_sheet_get_the_thickness(lab):
    options = "--thickness", 2, "--resolution", 200
    rod = Solid(lab, [placed("r", "@cylinder", (0.01, 40, 0.01), turn=30)], *options)
    assert rod.pieces == 1 and rod.volume == pytest.approx(np.pi * (40 + 4 / 3), rel=0.05)
    square = wire.data([0, 0, 0, 20, 0, 0, 20, 20, 0, 0, 20, 0])
    sheet = Solid(lab, [f'addMesh ("m" {square} {wire.data([0, 1, 2, 0, 2, 3], "<u4")}{BARE})',
                        'create ("s" "m" () () ())'], *options)
    assert sheet.sides == pytest.approx([22, 2, 22], abs=0.05)
    assert sheet.volume == pytest.approx(800 + np.pi * (40 + 4 / 3), rel=0.01)
    assert Solid(lab, [], "--size", 50, "--resolution", 50).sides.max() == pytest.approx(50)


def test_a_sealed_cavity_is_filled_with_what_lies_in_it(lab):
    # Walls of two thicknesses go through the grid apart, and close only together.
    walls = [placed(f"{axis}{side}", "@cube", np.where(np.arange(3) == axis, thickness, 20),
                    np.eye(3)[axis] * side * 9) for axis, thickness in enumerate([2, 2, 0.1])
             for side in (-1, 1)]
    solid = Solid(lab, walls + [placed("in", "@sphere", 5)], "--thickness", 1, "--resolution", 60)
    assert (solid.pieces, solid.euler) == (1, 2) and solid.volume > 20 * 20 * 19


def test_terrain_is_closed_from_below(lab):
    x, z = np.mgrid[:9, :9].reshape(2, -1) * 5
    corners = np.array([i for i in range(72) if i % 9 < 8])[:, None] + [0, 1, 10, 0, 10, 9]
    points = wire.data(np.c_[x, x / 4, z])
    slope = f'addMesh ("m" {points} {wire.data(corners, "<u4")}{BARE})'
    solid = Solid(lab, [slope, 'create ("t" "m" () () ())'], "--thickness", 2, "--resolution", 100)
    assert solid.pieces == 1 and solid.volume == pytest.approx(40 * 40 * (5 + 2), rel=0.02)


@pytest.mark.parametrize("shape", ["@cube", "@cylinder"])
def test_3mf_keeps_the_colours(lab, shape):
    write("s.oni", wire.frames(placed("low", shape, 1), 'paint ("low" "#ff0000")',
                               placed("high", shape, 1, (0, 1, 0)), 'paint ("high" "#0000ff")'))
    lab.run("anima", "convert", "s.oni", "s.3mf", "--solid", "--size", 40, "--resolution", 40)
    model = ElementTree.fromstring(zipfile.ZipFile("s.3mf").read("3D/3dmodel.model"))
    heights = np.array([v.get("z") for v in model.findall(".//{*}vertex")], float)
    colours = [base.get("displaycolor") for base in model.findall(".//{*}base")]
    assert (heights.min(), heights.max()) == pytest.approx((0, 40))
    for face in model.findall(".//{*}triangle"):
        height = heights[[int(face.get(key)) for key in ("v1", "v2", "v3")]].mean()
        wanted = "#ff0000" if height < 20 else "#0000ff"
        assert abs(height - 20) < 1.5 or colours[int(face.get("p1"))] == wanted


@pytest.mark.parametrize("extension", ["glb", "obj", "ply", "wrl", "pov", "svg", "scene", "oni"])
def test_every_format_takes_a_solid(lab, extension):
    write("s.oni", wire.frames(wire.cube("a"), 'paint ("a" "#ff0000")', wire.cube("b", (0, 1, 0))))
    name = "solid." + extension
    assert "1 piece" in lab.run("anima", "convert", "s.oni", name, "--solid").stderr
    if extension in ("scene", "oni"):
        seen = json.loads(lab.run("anima", "stats", name).stdout)
        assert (seen["triangles"], seen["bounds"]) == (20, [[0, 0, 0], [1, 1, 2]])
    elif extension in ("glb", "obj", "ply"):
        assert re.search(r"Faces: +20\n", lab.run("assimp", "info", name).stdout)


@pytest.mark.parametrize("command", [
    ("anima-nifs", SPONGE, "--depth", 2),
    ("anima-lsystem", EXAMPLES / "lsystem/bush.lsys", "--depth", 4),
    ("anima-collage", EXAMPLES / "collage/shell.es"),
    ("anima-vehicle", EXAMPLES / "vehicle/cars.mcl", "--count", 1),
    ("anima-terrain", EXAMPLES / "terrain/island.terrain", "--depth", 6)], ids=lambda c: c[0])
def test_prusaslicer_needs_no_repairs(lab, command):
    if not shutil.which("prusa-slicer"):
        pytest.skip("PrusaSlicer is not installed")
    record(lab, *command)
    solid = Solid(lab, [], "--size", 30, "--resolution", 80)
    info = dict(re.findall(r"(\w+) = +(\S+)", lab.run("prusa-slicer", "--info", "s.stl").stdout))
    assert info["manifold"] == "yes" and int(info["number_of_parts"]) == solid.pieces == 1
    assert not [key for key in info if re.search("fixed|removed|reversed|degenerate|open", key)]
    assert float(info["volume"]) == pytest.approx(solid.volume, rel=1e-3)
    lab.run("prusa-slicer", "--export-gcode", "--center", "100,100", "-o", "s.gcode", "s.stl")
    heights = re.findall(r"^;Z:(\S+)", Path("s.gcode").read_text(), re.M)
    assert float(heights[-1]) == pytest.approx(solid.sides[2], abs=0.7)


@pytest.mark.parametrize("kind", [0, 4])
def test_a_car_and_a_lorry_hold_together(lab, kind):
    record(lab, "anima-vehicle", EXAMPLES / "vehicle/cars.mcl", "--set", f"kind={kind}")
    assert Solid(lab, [], "--size", 100).pieces == 1


@pytest.mark.parametrize("messages, options, words, status", [
    ([placed("a", "@sphere", 1)], ["--resolution", 10000], "try --resolution", 1),
    ([wire.cube("a")], ["--max-size", 0.0005], "about 0.0006 MB", 1),
    ([placed("a", "@sphere", 1)], ["--thickness", 1], "--size", 2), ([], [], "no parts", 1)])
def test_what_cannot_be_made_is_refused(lab, messages, options, words, status):
    write("s.oni", wire.frames(*messages, "tick (0)"))
    write("s.stl", "old")
    assert words in lab.error("anima", "convert", "s.oni", "s.stl", "--solid", *options,
                              status=status)
    assert Path("s.stl").read_text() == "old"


def test_without_its_helper_only_boxes_are_joined(lab, monkeypatch):
    shutil.copy(BIN / "anima", "anima")
    monkeypatch.setenv("PATH", os.getcwd())
    assert Solid(lab, [wire.cube("a")]).volume == 1
    write("s.oni", wire.frames(placed("a", "@sphere", 1)))
    assert "anima-voxels" in lab.error("anima", "convert", "s.oni", "s.stl", "--solid")
