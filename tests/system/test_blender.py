"""glTF and OBJ, as Blender and a reader written from the glTF specification find them."""
import base64
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import wire
from lab import EXAMPLES, SPONGE, pixels, write


@pytest.fixture
def blender(lab, monkeypatch):
    if not shutil.which("blender"):
        pytest.skip("Blender is not installed")

    def open_file(*names):
        with monkeypatch.context() as patch:
            patch.setenv("PATH", "/usr/bin", prepend=":")  # Blender needs the system's Python.
            said = lab.run("blender", "-b", "--factory-startup", "--python-exit-code", 1, "-P",
                           Path(__file__).with_name("blender_view.py"), "--",
                           *(Path(name).resolve() for name in names)).stdout
        return json.loads(said.split("RESULT")[1].splitlines()[0])
    return open_file


@pytest.mark.parametrize("name, options", [("s.obj", []), ("s.glb", ["--nodes", "parts"]),
                                           ("s.glb", ["--nodes", "merged"])])
def test_blender_renders_our_colours_in_their_places(lab, blender, name, options):
    square = wire.data([0, 0, 0.5, 1, 0, 0.5, 1, 1, 0.5, 0, 1, 0.5])
    write("s.oni", wire.frames(
        wire.cube("plain", (-0.5, 0.5, 0)), 'paint ("plain" "#1c529e")',
        f'addMesh ("m" {square} {wire.data([0, 1, 2, 0, 2, 3], "<u4")} nil nil '
        f'{wire.data([200, 120, 40, 255] * 4, "u1")} "")', 'create ("vertices" "m" () () ())',
        f'createTex ("t" 1 1 {wire.data([90, 200, 150], "u1")} 3)',
        wire.cube("textured", (-0.5, -0.5, 0)), 'paint ("textured" "t")',
        f'combPrim ("p" ("@cube") (({wire.matrix((0.5, -0.5, 0))})) ("#ff0000"))',
        'combPrim ("q" ("p") (()) (("#6464ff" 0.5)))', 'create ("tinted" "q" () () ())'))
    lab.run("anima", "convert", "s.oni", name, *options)
    seen = blender(name, "p.png")
    assert seen["coloured"] and seen["bounds"] == pytest.approx(np.array([[-1, -1, -0.5],
                                                                          [1, 1, 0.5]]), abs=1e-5)
    quarters = pixels("p.png").reshape(2, 80, 2, 80, 3)[:, 20:60, :, 20:60].mean((1, 3))
    wanted = np.array([[[28, 82, 158], [200, 120, 40]], [[90, 200, 150], [178, 50, 128]]])
    # In linear light, since the sky's gloss adds a few hundredths to every channel.
    assert abs((quarters / 255)**2.2 - (wanted / 255)**2.2).max() < 0.045


def test_the_sponge_arrives_whole_in_few_objects(lab, blender):
    lab.run("anima-nifs", SPONGE, "--out", "s.glb")
    seen = blender("s.glb")
    assert seen["objects"] <= 20**2 and seen["faces"] == 12 * 20**4
    assert seen["bounds"] == pytest.approx(np.array([[0, 0, 0], [1, 1, 1]]), abs=1e-5)


def placement(translation=(0, 0, 0), rotation=(0, 0, 0, 1), scale=(1, 1, 1), **_):
    x, y, z, w = rotation
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    result = np.eye(4)
    result[:3, :3] = (np.eye(3) + 2 * w * cross + 2 * cross @ cross) * scale
    result[:3, 3] = translation
    return result


def faces_in(name, time=None):
    """For each triangle of a .gltf file: its middle, its outward area, and its linear colour.
    With a time, the file's nodes are as its animation has them then."""
    file = json.loads(Path(name).read_text())
    data = base64.b64decode(file["buffers"][0]["uri"].split(",")[1])

    def read(number):
        one = file["accessors"][number]
        width = int(one["type"].replace("SCALAR", "VEC1")[3])
        kind = {5123: "<u2", 5125: "<u4", 5126: "<f4"}[one["componentType"]]
        values = np.frombuffer(data, kind, one["count"] * width,
                               file["bufferViews"][one["bufferView"]]["byteOffset"])
        return values.reshape(-1, width) / (65535 if one.get("normalized") else 1)

    for channel in file["animations"][0]["channels"] if time is not None else []:
        sampler = file["animations"][0]["samplers"][channel["sampler"]]
        file["nodes"][channel["target"]["node"]][channel["target"]["path"]] = [
            np.interp(time, read(sampler["input"])[:, 0], row) for row in read(sampler["output"]).T]

    def faces(piece, place):
        corners = read(piece["indices"]).astype(int).reshape(-1, 3)
        p = (read(piece["attributes"]["POSITION"]) @ place[:3, :3].T + place[:3, 3])[corners]
        area = np.cross(p[:, 1] - p[:, 0], p[:, 2] - p[:, 0]) * np.sign(np.linalg.det(place))
        colour = np.ones((len(p), 4)) * file["materials"][piece["material"]][
            "pbrMetallicRoughness"]["baseColorFactor"]
        if "COLOR_0" in piece["attributes"]:
            colour *= read(piece["attributes"]["COLOR_0"])[corners].mean(1)
        return np.hstack([p.mean(1), area, colour / 10])

    found, todo = [], [(number, np.eye(4)) for number in file["scenes"][0]["nodes"]]
    while todo:
        number, above = todo.pop()
        node = file["nodes"][number]
        place = above @ placement(**node)
        todo += [(child, place) for child in node.get("children", [])]
        lists = node.get("extensions", {}).get("EXT_mesh_gpu_instancing", {}).get("attributes")
        copies = [np.eye(4)] if not lists else map(
            placement, *(read(lists[key]) for key in ("TRANSLATION", "ROTATION", "SCALE")))
        pieces = file["meshes"][node["mesh"]]["primitives"] if "mesh" in node else []
        found += [faces(piece, place @ copy) for copy in copies for piece in pieces]
    return np.vstack(found), file


@pytest.mark.parametrize("command", [
    ("anima-nifs", SPONGE, "--depth", 2),
    ("anima-nifs", EXAMPLES / "nifs/tree.def", "--depth", 1),
    ("anima-lsystem", EXAMPLES / "lsystem/bush.lsys", "--depth", 3),
    ("anima-terrain", "--depth", 3), ("anima-collage", "mirrors.es"), ("anima-collage", "far.es")])
def test_every_structure_holds_the_same_triangles(lab, command):
    write("mirrors.es", "150 * { x 2 hue 2 fx rz 5 } { s 1 2 3 } r\nrule r { { ry 30 } box }")
    write("far.es", "3 * { x 700000 } 700 * { x 0.01 } box")
    for nodes in ("parts", "merged", "instanced"):
        lab.run(*command, "--nodes", nodes, "--out", nodes + ".gltf")
    parts = faces_in("parts.gltf")[0]
    assert len(parts) == lab.stats(*command)["triangles"]
    for name in ("merged.gltf", "instanced.gltf"):
        assert wire.same_rows(parts, faces_in(name)[0], 1e-3 * max(1, abs(parts[:, 3:6]).max()))


def test_large_repeated_shapes_are_shared_under_their_names(lab):
    column = " ".join(f"({wire.matrix((0, y, 0))})" for y in range(500))
    write("s.oni", wire.frames(
        'combPrim ("tree" (' + '"@cube" ' * 500 + f") ({column}))",
        *(f'create ("t{i}" "tree" ({wire.matrix((i, 0, 0))}) () ())' for i in range(30)),
        'combPrim ("house" ("@cube") (()))', 'create ("h" "house" () () ())'))
    lab.run("anima", "convert", "s.oni", "s.gltf")
    faces, file = faces_in("s.gltf")
    assert len(faces) == 12 * (30 * 500 + 1)
    assert [mesh["name"] for mesh in file["meshes"]] == ["tree", "house"]
    assert len({node["name"] for node in file["nodes"]}) == len(file["nodes"]) == 31


def behaving(body):
    """Three entities, one of them sheared, and a primitive that has an actor inside it."""
    text = json.dumps(f"behaviour b {{ {body} }}")
    return write("s.oni", wire.frames(
        'hello (1 "stage" "")', wire.cube("still", (0, -3, 0)), 'paint ("still" "#00ff00")',
        'create ("box" "@cube" ((0 2 0 0 -1 0 0 0 0 0 3 0 4 0 0 1)) () ())',
        'paint ("box" "#ff0000")', 'combPrim ("wheel" ("@cube") (()))',
        f'combPrim ("cart" ("wheel" "@cube") (({wire.matrix((0, 0, 2), 0.5)}) ()))',
        'create ("slant" "cart" ((1 0 0 0 1 1 0 0 0 0 -1 0 -4 0 0 1)) () ())',
        'paint ("slant" "#0000ff")', f'behave ("b" {text})'))


@pytest.mark.parametrize("program, options", [
    ("anima", ["--nodes", "parts"]), ("anima", ["--nodes", "merged", "--up", "z", "--scale", 2]),
    ("anima", ["--nodes", "instanced"]), ("anima-viewer", [])])
@pytest.mark.parametrize("body", [
    'duration(2) simultaneous { rotation "box" (0) (30, 400, 0); scale "box" (1) (1, 2, 3); }',
    'shift "slant" bezier (0) (0, 5, 0) (3); duration(2) rotation "wheel" (0) (0, 0, 720);',
    'duration(2) scale "*" (0) (1); sequence { wait; life "box"; wait; }'])
def test_an_animation_shows_what_the_viewer_does(lab, body, program, options):
    viewer = "anima-viewer", "--headless", behaving(body), *options
    command = ("anima", "convert", *options, "s.oni") if program == "anima" else (*viewer, "--out")
    lab.run(*command, "moving.gltf")
    for time in (0.25, 1.5):
        lab.run(*viewer, "--time", time, "--out", "still.gltf")
        still, file = faces_in("still.gltf")
        moving = faces_in("moving.gltf", time)[0]
        assert "animations" not in file
        assert wire.same_rows(still, moving[moving[:, 3:6].any(1)], 1e-3)


def test_what_an_animation_cannot_hold_is_named(lab):
    scene = behaving('shift "box" (0) (1); colour "box" (0) (1); light (0) (1); shift "bux" (1);')
    said = lab.run("anima", "convert", scene, "s.glb").stderr
    assert all(words in said for words in ("of colour", "of light", "did you mean 'box'"))


def test_a_wire_frame_does_not_unfold_a_deep_shape(lab):
    text = json.dumps('behaviour b { wireframe "a"; shift "a" (0) (1); }')
    places = " ".join(f"({wire.matrix((x, 0, 0), 0.5)})" for x in (0, 1))
    write("s.oni", wire.frames(
        'combPrim ("p0" ("@cube") (()))',
        *(f'combPrim ("p{i + 1}" ("p{i}" "p{i}") ({places}))' for i in range(12)),
        'create ("a" "p12" () () ())', f'behave ("b" {text})'))
    said = lab.run("anima", "convert", "s.oni", "s.gltf").stderr
    faces, file = faces_in("s.gltf", 1)
    assert "no wire frames" in said and len(faces) == 12 * 2**12 and len(file["nodes"]) < 100


def test_blender_plays_the_motion_and_the_camera(lab, blender, monkeypatch):
    scene = behaving('duration(2) simultaneous { shift "box" (0) (8, 8, 0); '
                     'eye (0, 0, 9) (18, 0, 9); look (0); }')
    lab.run("anima", "convert", scene, "s.glb")
    monkeypatch.setenv("FRAME", "24")
    seen = blender("s.glb")
    assert seen["bounds"][1] == pytest.approx([8.5, 5, 1.5], abs=1e-4)
    assert seen["eye"] == pytest.approx([9, 0, 9], abs=1e-4)
    assert seen["sight"] == pytest.approx([-0.5**0.5, 0, -0.5**0.5], abs=1e-4)
