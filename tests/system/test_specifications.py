"""What the documents of the formats and programs that we rely on ask for, beyond the usual."""
import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import wire
from lab import SPONGE, VRML_VIEWER, pixels, share_of, worksheet, write
from samples import FROZEN

WEDGE, SAIL = ((FROZEN / name).read_text() for name in ("wedge.dae", "sail.gltf"))


def rendering(name, text):
    write(name, text)
    return "anima-vehicle", write("v.mcl", f'model M "{name}"; start S; S -> render(M);')


def sail(**changes):
    document = json.loads(SAIL)
    for key, change in changes.items():
        (document[key][0] if isinstance(document[key], list) else document[key]).update(change)
    return rendering("sail.gltf", json.dumps(document))


@pytest.mark.parametrize("material, alpha", [
    ({}, 255), ({"alphaMode": "BLEND"}, 64), ({"alphaMode": "MASK"}, 0),
    ({"alphaMode": "MASK", "alphaCutoff": 0.2}, 255)])
def test_gltf_alpha_modes(lab, material, alpha):
    [part] = lab.scene(*sail(materials=material)).parts()
    assert part.shape["colours"].tolist() == [[255, 0, 0, alpha]] * 3


def test_gltf_ignores_the_transform_of_a_skinned_node(lab):
    assert lab.stats(*sail(nodes={"skin": 0}))["bounds"] == [[0, 0, 0], [1, 1, 0]]


@pytest.mark.parametrize("changes, words", [
    ({"asset": {"version": "1.0"}}, "expected version 2"),
    ({"bufferViews": {"byteLength": 24}}, "beyond view 0")])
def test_gltf_that_is_not_valid(lab, changes, words):
    assert words in lab.error(*sail(**changes), "--stats")


def test_gltf_blends_transparent_vertex_colours(lab):
    write("s.oni", wire.frames(
        f'addMesh ("m" {wire.data([0, 0, 0, 1, 0, 0, 0, 1, 0])} {wire.data([0, 1, 2], "<u4")} nil '
        f'nil {wire.data([255, 0, 0, 128] * 3, "u1")} "")', 'create ("e" "m" () () ())'))
    lab.run("anima", "convert", "s.oni", "s.gltf")
    assert json.loads(Path("s.gltf").read_text())["materials"][0]["alphaMode"] == "BLEND"


@pytest.mark.parametrize("old, new, bounds", [
    # Of four values a row, the unnamed first is passed over.
    ('0 0 0  200 0 0  200 100 0  0 100 0</float_array>\n        <technique_common><accessor '
     'count="4" stride="3"/>',
     '9 0 0 0  9 200 0 0  9 200 100 0  9 0 100 0</float_array><technique_common><accessor '
     'count="4" stride="4"><param/><param name="X"/><param name="Y"/><param name="Z"/></accessor>',
     [[1, 0, -1], [3, 0, 0]]),
    # From the origin towards -x, with y up: the node's x runs along -z, which is down.
    ("<translate>100 0 0</translate>", "<lookat>0 0 0  -1 0 0  0 1 0</lookat>",
     [[0, -2, -1], [0, 0, 0]]),
    ("Z_UP", "X_UP", [[-1, 1, 0], [0, 3, 0]])])
def test_collada_accessors_and_transforms(lab, old, new, bounds):
    assert old in WEDGE
    assert lab.stats(*rendering("w.dae", WEDGE.replace(old, new)))["bounds"] == bounds


@pytest.mark.parametrize("old, new, words", [
    ("<translate>100 0 0</translate>", "<skew>45 0 1 0 1 0 0</skew>", "<skew>"),
    ("<vcount>", "<ph/><vcount>", "holes"), ("200 100 0 ", "200,0 100 0 ", "decimal point")])
def test_collada_that_is_not_read_is_not_passed_over(lab, old, new, words):
    assert words in lab.error(*rendering("w.dae", WEDGE.replace(old, new)), "--stats")


def test_vrml97_has_the_tint_in_its_texture(lab, screen):
    write("s.oni", wire.frames(
        f'createTex ("t" 1 1 {wire.data([255, 255, 0], "u1")} 3)',
        'createMat ("m" "t" (0 1 1 1) (0 1 1 1) (0 0 0 1) (0 0 0 1) 0)', wire.cube("e"),
        'paint ("e" "m")'))
    lab.run("anima", "convert", "s.oni", "s.wrl")
    assert Image.open("s_texture1.png").getpixel((0, 0)) == (0, 255, 0, 255)
    lab.run(VRML_VIEWER, "s.wrl", "--geometry", "100x100", "--screenshot", 0, "vrml.png")
    assert share_of(pixels("vrml.png"), 1) > 0.05


def test_an_ssh_configuration_meant_for_logging_in(lab, hosts):
    with open(hosts.folder / "config", "a") as config:
        config.write("RemoteCommand tmux attach\nRequestTTY force\nPermitLocalCommand yes\n"
                     "LocalCommand echo welcome\nExitOnForwardFailure yes\n"
                     "LocalForward /nowhere/socket localhost:1\n")
    hosts.run(worksheet({
        **hosts.general, "ObjectFile F": {"File": "out.oni"},
        "NetworkGenerator G": {"File": SPONGE, "Arguments": "--depth 1", "Hostname": "alpha"}},
        "G F"))
    assert json.loads(lab.run("anima", "stats", "out.oni").stdout)["parts"] == 20


def test_opengl_3_3_is_enough(lab, monkeypatch):
    arguments = FROZEN / "every-command.oni", "--textures", ".", "--every-part"
    Image.new("RGB", (2, 2)).save("wall.png")
    usual = lab.picture(*arguments)
    monkeypatch.setenv("MESA_GL_VERSION_OVERRIDE", "3.3")
    monkeypatch.setenv("MESA_GLSL_VERSION_OVERRIDE", "330")
    monkeypatch.setenv("MESA_EXTENSION_MAX_YEAR", "2010")
    assert (lab.picture(*arguments) == usual).all()


def test_an_mp4_says_how_to_read_its_colours(lab):
    lab.run("anima-viewer", "--headless", "--private", "-W", 64, "-H", 64, "--background", "20c040",
            "--duration", 0.1, "--video", "film.mp4")
    stream = json.loads(lab.run("ffprobe", "-of", "json", "-show_streams", "film.mp4").stdout)
    assert stream["streams"][0]["color_space"] == "bt709"
    lab.run("ffmpeg", "-i", "film.mp4", "-frames:v", 1, "-f", "rawvideo", "frame.yuv")
    luma = 16 + 219 / 255 * np.dot([0.2126, 0.7152, 0.0722], [0x20, 0xc0, 0x40])
    assert Path("frame.yuv").read_bytes()[0] == pytest.approx(luma, abs=2)
