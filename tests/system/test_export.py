"""Other programs read our exports of a textured, sheared and mirrored scene."""
import json
import os
import re
import struct

import numpy as np
import pytest

import wire
from lab import BIN, SANITIZE, SPONGE, VRML_CONVERTER, VRML_VIEWER, pixels, share_of, write

# A green-textured cube under x += y, a red one mirrored and moved, and a blue sphere.
BOUNDS = pytest.approx(np.array([[-1, -0.5, -0.5], [3.5, 3, 0.5]]), abs=0.01)
NAME = r'odd \" } # name\nEND'


@pytest.fixture
def convert(lab):
    write("s.oni", wire.frames(
        f'createTex ("{NAME}" 1 2 {wire.data([0, 255, 0, 0, 200, 0], "u1")} 3)',
        f'combPrim ("{NAME}" ("@cube") (()))',
        f'create ("{NAME}" "{NAME}" ((1 0 0 0 1 1 0 0 0 0 1 0 0 0 0 1)) () ())',
        f'paint ("{NAME}" "{NAME}")',
        f'create ("b" "{NAME}" ((-1 0 0 0 0 1 0 0 0 0 1 0 3 0 0 1)) () ())',
        'paint ("b" "#ff0000")',
        f'create ("c" "@sphere" ({wire.matrix((1, 2.5, 0))}) () ())', 'paint ("c" "#0000ff")'))

    def to(name, *options):
        lab.run("anima", "convert", "s.oni", name, *options)
        return name
    return to


def assimp_bounds(lab, name):
    lab.run("assimp", "export", name, "flat.stl", "-ptv")
    points = np.array(re.findall(r"vertex (\S+) (\S+) (\S+)", open("flat.stl").read()), float)
    return np.array([points.min(0), points.max(0)])


def has_all_colours(picture):
    return all(share_of(picture, channel) > 0.003 for channel in range(3))


@pytest.mark.parametrize("extension", ["gltf", "glb", "obj", "ply", "stl"])
@pytest.mark.parametrize("nodes", ["parts", "merged"])
def test_assimp(lab, convert, extension, nodes):
    assert assimp_bounds(lab, convert("out." + extension, "--nodes", nodes)) == BOUNDS


def validate(lab, name):
    module = BIN.parent / "tools/node_modules/gltf-validator"
    if not module.exists():
        pytest.skip("gltf-validator is not installed")
    report = json.loads(lab.run("node", "-e", """
        const fs = require("fs"), read = (name) => new Uint8Array(fs.readFileSync(name));
        require(process.argv[1]).validateBytes(read(process.argv[2]), {
          externalResourceFunction: async (name) => read(decodeURIComponent(name))
        }).then((report) => console.log(JSON.stringify(report)));""", module, name).stdout)
    assert report["issues"]["numErrors"] == 0, report["issues"]
    return report


@pytest.mark.parametrize("options", [[], ["--parallel"]])
def test_the_khronos_validator_on_motion(lab, convert, options):
    write("b.beh", 'behaviour b { rotation "*" (0) (90); scale "b" (0) (1); eye (9) (9, 0, 0); }')
    lab.run("anima-viewer", "--headless", "s.oni", "--behaviour", "b.beh", *options,
            "--out", "s.glb")
    assert validate(lab, "s.glb")["info"]["animationCount"] == 1


@pytest.mark.parametrize("extension", ["gltf", "glb"])
@pytest.mark.parametrize("nodes", ["parts", "merged", "instanced"])
def test_the_khronos_validator(lab, convert, extension, nodes):
    report = validate(lab, convert("my scene." + extension, "--nodes", nodes))
    assert report["info"]["hasTextures"]
    assert ("extensionsRequired" in report["info"]) == (nodes == "instanced")


def test_mirrored_faces_still_point_outwards(lab, convert):
    faces = np.array(list(struct.iter_unpack("<12fH", open(convert("out.stl"), "rb").read()[84:])))
    assert np.linalg.det(faces[:, 3:12].reshape(-1, 3, 3)).sum() / 6 == pytest.approx(
        2 + np.pi / 6, abs=0.02)


def test_povray_shows_the_same_picture_whichever_axis_is_up(lab, convert):
    for up in "yz":
        name = convert("out.pov", "--up", up)
        lab.run("povray", "-D", "+W160", "+H120", "+I" + name, f"+O{up}.png")
    assert has_all_colours(pixels("y.png"))
    assert abs(pixels("y.png") - pixels("z.png")).mean() < 0.2


@pytest.mark.parametrize("options", [[], ["--vrml", 1], ["--vrml", 1, "--cinema4d"],
                                     ["--no-normals"]])
def test_vrml(lab, convert, screen, options):
    name = convert("out.wrl", *options)
    complaints = lab.run(VRML_CONVERTER, name).stderr.splitlines()
    assert [line for line in complaints if "to X3D is not implemented" not in line] == []
    lab.run(VRML_VIEWER, name, "--geometry", "200x150", "--screenshot", 0, "vrml.png")
    assert has_all_colours(pixels("vrml.png"))


@pytest.mark.parametrize("extension", ["scene", "oni"])
def test_our_own_formats_come_back(lab, convert, extension):
    name = convert("out." + extension)
    assert json.loads(lab.run("anima", "stats", name).stdout)["bounds"] == BOUNDS
    assert has_all_colours(lab.picture(name))


def test_scale(lab, convert):
    assert assimp_bounds(lab, convert("out.obj", "--scale", 10)) / 10 == BOUNDS


@pytest.mark.parametrize("name, word", [("s.pov", "#declare"), ("s.wrl", "USE")])
def test_the_shape_graph_is_kept(lab, name, word):
    lab.run("anima-nifs", SPONGE, "--depth", 5, "--out", name)
    assert word in open(name).read() and os.path.getsize(name) < 500_000


def test_nifsgen(lab):
    lab.run("nifsgen", "-f", "pov", write("m.def", SPONGE.read_text()), "--depth", 1)
    assert "box" in open("m.pov").read()


def test_too_much_is_refused_at_once_and_the_old_file_stays(lab):
    write("s.obj", "precious")
    said = lab.error("anima-nifs", SPONGE, "--depth", 12, "--out", "s.obj")
    assert "--max-size" in said and "2000" in said
    lab.error("sh", "-c", 'trap "" XFSZ; ulimit -f 50; exec anima-nifs "$0" --out s.obj', SPONGE)
    assert open("s.obj").read() == "precious" and os.listdir() == ["s.obj"]


def test_an_export_streams(lab):
    result = lab.run("/usr/bin/time", "-f", "%M", "anima-nifs", SPONGE, "--out", "s.obj")
    assert os.path.getsize("s.obj") > 60e6
    assert SANITIZE or int(result.stderr.split()[-1]) < 40e3
    os.remove("s.obj")


@pytest.mark.parametrize("extension", ["pov", "glb"])
def test_separate_parts_wait_on_disk(lab, extension):
    def peak(depth):
        result = lab.run("/usr/bin/time", "-f", "%M", "anima-nifs", SPONGE, "--flat", "--depth",
                         depth, "--out", "s." + extension)
        os.remove("s." + extension)
        return int(result.stderr.split()[-1]) * 1024
    # A part is 52 bytes in its batch, of which the 4 of its colour stay in memory.
    assert SANITIZE or peak(5) - peak(4) < (20**5 - 20**4) * 10


def test_an_export_says_that_it_leaves_behaviours_out(lab):
    write("s.oni", wire.frames(wire.cube("a"), 'behave ("b" "behaviour b { wait; }")'))
    assert "behaviours are left out" in lab.run("anima", "convert", "s.oni", "s.obj").stderr
    assert "no animation" in lab.run("anima", "convert", "s.oni", "s.glb").stderr
