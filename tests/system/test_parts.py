"""Vehicle parts, as Blender and other programs write them."""
import base64
import json
import os

import numpy as np
import pytest

import wire
from lab import DATA, write

PARTS = DATA / "parts"
BLUE = [0x1c, 0x52, 0x9e, 255]


def vehicle(path, rules="render(M)"):
    return "anima-vehicle", write("v.mcl", f'model M "{path}"; start S; S -> {rules};'
                                           "Here -> render(M);")


def changed(name, *pairs):
    text = (PARTS / name).read_text()
    for old, new in zip(pairs[::2], pairs[1::2]):
        assert old in text
        text = text.replace(old, new)
    return write(name, text)


def gltf(name, **changes):
    return write(name, json.dumps(json.loads((PARTS / name).read_text()) | changes))


def colours(lab, path):
    [part] = lab.scene(*vehicle(path)).parts()
    return np.unique(part.shape["colours"], axis=0).tolist()


def anchor(lab, path, name, *options):
    [place] = lab.scene(*vehicle(path, f"snap_container(M.{name}, Here)"), *options).centres()
    return place


def sent(lab, path, command):
    assert lab.run(*vehicle(path), "--out", "v.oni").stderr == ""
    [found] = [parameters for name, parameters in wire.messages("v.oni") if name == command]
    return found


@pytest.mark.parametrize("name", ["anchor.dae", "blue.dae", "blue.glb"])
def test_blue_is_blue(lab, name):
    assert colours(lab, PARTS / name) == [BLUE]


def test_other_writers_give_srgb(lab):
    assert colours(lab, changed("blue.dae", "Blender", "Other")) == [[3, 22, 87, 255]]


@pytest.mark.parametrize("layer, paints", [("column", False), ("Col.001", True), ("Color", True)])
def test_a_black_and_white_layer_paints_only_if_its_name_says_so(lab, layer, paints):
    parts = lab.scene(*vehicle(changed("anchor.dae", "wheel", layer))).parts()
    blue = [part.shape["colours"] is not None and part.shape["colours"][0].tolist() == BLUE
            for part in parts]
    assert any(blue) != paints


@pytest.mark.parametrize("name", ["wheel", "_wheel"])
def test_the_anchor_that_blender_3_gave_two_underscores(lab, name):
    assert anchor(lab, PARTS / "blue.glb", name) == anchor(lab, PARTS / "anchor.dae", "wheel")


def test_a_lost_anchor_is_explained(lab):
    said = lab.error(*vehicle(PARTS / "point.dae", "snap_container(M.wheel, Here)"), "--stats")
    assert "face corners" in said


@pytest.mark.parametrize("mode, colour, factor, alpha", [
    ("A_ONE", "0 0 0 0.4", 1, 102), ("A_ONE", "1 1 1 0.8", 0.5, 102),
    ("A_ZERO", "0 0 0 0.2", 1, 204), ("RGB_ZERO", "0.4 0.4 0.4 1", 0.5, 204),
    ("RGB_ONE", "0 1 0 1", 1, 182), ("RGB_ZERO", "0 0 0 1", 1, 255),
    ("A_ONE", "1 1 1 1", 0, 255)])
def test_collada_transparency(lab, mode, colour, factor, alpha):
    path = changed("glass.dae", "A_ONE", mode, "0 0 0 0.3", colour, "</transparent>",
                   f"</transparent><transparency><float>{factor}</float></transparency>")
    assert colours(lab, path)[0][3] == alpha


def test_glass(lab):
    assert colours(lab, PARTS / "glass.dae")[0][3] == pytest.approx(0.3 * 255, abs=0.5)


@pytest.mark.parametrize("changes", [
    ("lambert", "constant", "emission>", "unused>", "diffuse>", "emission>"),
    ('<color sid="diffuse">0.01161 0.08438 0.34191 1</color>', '<param ref="c"/>',
     "<profile_COMMON>",
     '<profile_COMMON><newparam sid="c"><float4>0.01161 0.08438 0.34191 1</float4></newparam>')])
def test_collada_colours_in_other_places(lab, changes):
    assert colours(lab, changed("blue.dae", *changes)) == [BLUE]


def test_a_decimal_comma_in_the_unit(lab):
    assert lab.stats(*vehicle(PARTS / "comma.dae"))["bounds"] == [[0, 0, 0], [1, 1, 0]]
    assert "<unit>" in lab.error(*vehicle(changed("comma.dae", "0,010000", "0")), "--stats")


@pytest.mark.parametrize("factor, cutoff, hidden", [(1, 0.5, 32), (1, 0.25, 16), (0.5, 0.375, 48)])
def test_a_mask_cuts_its_texture(lab, factor, cutoff, hidden):
    # The picture's alpha rises evenly over its 64 pixels.
    path = gltf("mask.gltf", materials=[{
        "alphaMode": "MASK", "alphaCutoff": cutoff, "pbrMetallicRoughness": {
            "baseColorFactor": [1, 1, 1, factor], "baseColorTexture": {"index": 0}}}])
    assert list(sent(lab, path, "createTex")[3][3::4]) == [0] * hidden + [255] * (64 - hidden)


def test_a_mask_cuts_triangles_whose_corners_fade(lab):
    numbers = np.array([0, 0, 0, 1, 0, 0, 0, 1, 0] + [1, 0, 0, 1] + [1, 0, 0, 0] * 2, "<f4")
    path = gltf(
        "mask.gltf", materials=[{"alphaMode": "MASK", "alphaCutoff": 0.75}],
        meshes=[{"primitives": [{"attributes": {"POSITION": 0, "COLOR_0": 1}, "material": 0}]}],
        accessors=[{"bufferView": 0, "byteOffset": at, "componentType": 5126, "count": 3,
                    "type": kind} for at, kind in ((0, "VEC3"), (36, "VEC4"))],
        bufferViews=[{"buffer": 0, "byteLength": 84}],
        buffers=[{"byteLength": 84, "uri": "data:application/octet-stream;base64," +
                  base64.b64encode(numbers.tobytes()).decode()}])
    assert lab.stats(*vehicle(path))["bounds"] == [[0, 0, 0], [0.25, 0.25, 0]]
    assert colours(lab, path) == [[255, 0, 0, 255]]


def test_specular_glossiness(lab):
    assert colours(lab, PARTS / "specgloss.gltf") == [[0, 255, 0, 255]]


@pytest.mark.parametrize("older", [False, True])
@pytest.mark.parametrize("transform, expected", [
    ({"offset": [0.5, 0]}, lambda u, v: (u + 0.5, v)),
    # The extension's own example: the lower left quarter of the picture, turned.
    ({"offset": [0, 1], "rotation": np.pi / 2, "scale": [0.5, 0.5]},
     lambda u, v: (v / 2, 1 - u / 2))])
def test_a_transformed_texture(lab, older, transform, expected):
    texture = {"index": 0, "extensions": {"KHR_texture_transform": transform}}
    material = {"extensions": {"KHR_materials_pbrSpecularGlossiness": {"diffuseTexture": texture}}
                } if older else {"pbrMetallicRoughness": {"baseColorTexture": texture}}
    places = sent(lab, gltf("transform.gltf", materials=[material]), "addMesh")[4]
    upside_down = np.frombuffer(places, "<f4").reshape(-1, 2) * [1, -1] + [0, 1]
    assert upside_down == pytest.approx(np.array([expected(u, 0.5) for u in (0.1, 0.4, 0.25)]))


@pytest.mark.parametrize("changes, words", [
    ({"extensionsUsed": ["EXT_mesh_gpu_instancing"]}, "EXT_mesh_gpu_instancing is ignored"),
    ({"extensionsRequired": ["KHR_materials_sheen"]}, "KHR_materials_sheen is ignored"),
    ({"materials": [{"extensions": {"KHR_materials_unlit": {}}}]}, "unlit is ignored"),
    ({"textures": [{"extensions": {"EXT_texture_webp": {"source": 0}}}]}, "texture is left out")])
def test_what_is_ignored_gets_one_warning(lab, changes, words):
    said = lab.run(*vehicle(gltf("transform.gltf", **changes)), "--stats").stderr
    assert said.count(words) == 1 and "warning: " in said and "transform.gltf" in said


def test_the_manuals_recipe_in_blender(lab, monkeypatch):
    monkeypatch.setenv("PATH", "/usr/bin:" + os.environ["PATH"])  # Blender needs Debian's Python.
    lab.run("blender", "-b", "--factory-startup", "--python-exit-code", 1,
            "-P", PARTS / "recipe.py")
    for kind in ["glb"] + ["dae"] * os.path.exists("material.dae"):
        for name, alpha in (("material", 255), ("attribute", 255), ("glass", 102)):
            path = f"{name}.{kind}"
            assert colours(lab, path) == [BLUE[:3] + [alpha]], path
            # Blender's front, -Y, is our +z.
            assert anchor(lab, path, "wheel") == (0, -0.5, 0.5), path
            assert anchor(lab, path, "wheel", "--set", "long=1") == (0, -0.5, 1.5), path
            assert anchor(lab, path, "hook") == (0, 3, -2), path
