import filecmp
import itertools
import json
import sys

import numpy as np
import pytest
from PIL import Image

import wire
from lab import DATA, EXAMPLES, reference, share_of, write

KIT = EXAMPLES / "vehicle"
CARS = KIT / "cars.mcl"
WEDGE = (DATA / "version1" / "wedge.dae").read_text()


def program(rules, model=WEDGE):
    write("wedge.dae", model)
    return write("v.mcl", f'model W "wedge";\nstart S;\n{rules}\nPart -> render(W);')


def origins(lab, rules, *options, model=WEDGE):
    return lab.scene("anima-vehicle", program(rules, model), *options).centres()


@pytest.mark.parametrize("rules, expected", [
    ("S -> container(1,1,1 Part);", [(0, 0, 0)]),
    ("S -> container(4, 4, 9, Outer);"
     "Outer -> container(1, parent.height / 2, parent.length / 3, Front, Bottom, Left, Part);",
     [(-1.5, -1, 3)]),
    ("S -> container(move(index, count, 1 + 2 * 3 ^ 2), Part) * (5 - 3);",
     [(0, 2, 19), (1, 2, 19)]),
    ("attr int n (0, 9) = 4; S -> n > 5 or not n == 4 ? render(W) "
     "else n >= 4 and true ? container(move(n, 0, 0), Part);", [(4, 0, 0)]),
    ("S -> index != 1 ? container(move(index, 0, 0), Part) * 3;", [(0, 0, 0), (2, 0, 0)]),
    ("S -> container(rotate(0, 90, 0), scale(2), T); T -> container(move(1, 0, 0), Part);",
     [(0, 0, -2)]),
    ("S -> container(mirror(X), T); T -> snap_container(W.tip, Part);", [(-3, 0, -0.5)]),
    ("S -> container(8, 1, 1, T); T -> render(W), parent.width > 2 ? "
     "container(parent.width / 2, 1, 1, Right, T);", [(0, 0, 0), (2, 0, 0), (3, 0, 0)])])
def test_the_language(lab, rules, expected):
    assert origins(lab, rules) == expected


@pytest.mark.parametrize("method, anchor", [("NORMALIZED", (3, 1, -0.5)),
                                            ("RELATIVE", (4, 1, -0.75))])
def test_anchors_move_with_both_morph_methods(lab, method, anchor):
    # Corners 1 and 2 have the mean (200, 50, 0), and in the target (200, 50, 200).
    assert origins(lab, "S -> snap_container(1, 1, 1, W.tip, Part);", "--set", "Lift=0.5",
                   model=WEDGE.replace("NORMALIZED", method)) == [anchor]


def test_gltf_morphs_and_both_kinds_of_anchor(lab):
    numbers = [0, 0, 0, 1, 0, 0, 0, 1, 0] + [0, 0, 0, 0, 0, 2, 0, 0, 0] + [0, 1, 1]
    write("t.gltf", json.dumps({
        "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0, "scale": [2, 2, 2], "children": [1]},
                  {"name": "Hook", "translation": [0, 0, 5]}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "_EDGE": 2},
                                    "targets": [{"POSITION": 1}]}],
                    "weights": [0.5], "extras": {"targetNames": ["bend"]}}],
        "accessors": [{"bufferView": 0, "byteOffset": 36 * i, "componentType": 5126, "count": 3,
                       "type": kind} for i, kind in enumerate(["VEC3", "VEC3", "SCALAR"])],
        "bufferViews": [{"buffer": 0, "byteLength": 84}],
        "buffers": [{"byteLength": 84, "uri": "data:application/octet-stream;base64," +
                     wire.data(numbers)[1:-1]}]}))
    assert origins(lab, 'model T "t"; S -> snap_container(T.edge, Part), '
                        "snap_container(T.Hook, Part);") == [(0, 0, 10), (1, 1, 1)]


def test_fit_keys_includes_and_textures(lab):
    write("more.mcl", 'texture Green "green";')
    Image.new("RGB", (2, 2), "lime").save("green.png")
    program('include "more"; S -> container(4, 6, 8, T); T -> render(W, Green, fit, lift = 1);')
    assert lab.stats("anima-vehicle", "v.mcl", "--out", "v.oni")["bounds"] == [[-2, -3, -4],
                                                                               [2, 3, 4]]
    assert share_of(lab.picture("v.oni"), 1) > 0.01


def test_white_and_black_are_painted(lab):
    def paint(model, *options):
        return lab.scene("anima-vehicle", program("S -> render(W);", model), "--set",
                         "primary=#112233", "--set", "secondary=#445566", *options).parts()[0].paint
    assert paint(WEDGE) == "#112233"
    assert paint(WEDGE.replace("1 1 1  0 0 0", "0 0 0  0 0 0")) == "#445566"
    assert paint(WEDGE.replace("1 1 1  0 0 0", "1 0 0  0 0 0")) == ""
    assert paint(WEDGE, "--set", "original_colours=true") == "#ffffff"


def test_a_weighted_choice(lab):
    centres = origins(lab, "S -> choose(3: render(W), 1: render(W, move(1, 0, 0))) * 4000;")
    assert centres.count((0, 0, 0)) == pytest.approx(3000, abs=110) and len(centres) == 4000


def test_random_numbers_differ_by_place_and_seed(lab):
    rules = "let y = random(0, 1); S -> container(move(random(2, 4), y, 0), Part) * 500;"
    first, again, other = (np.array(origins(lab, rules, "--seed", seed)) for seed in (1, 1, 2))
    assert first[:, 0].mean() == pytest.approx(3, abs=0.1) and np.ptp(first[:, 0]) > 1.9
    assert np.ptp(first[:, 1]) == 0 and (first == again).all() and first[0, 1] != other[0, 1]


@pytest.mark.parametrize("rules, place, words", [
    ("S -> container(Prat);", 16, "did you mean 'Part'"), ("S -> render(V);", 13, "model 'V'"),
    ("S -> snap_container(W.top, Part);", 23, "did you mean 'tip'"),
    ("S -> lenght > 1 ? render(W);", 6, "did you mean 'length'"),
    ("S -> container(1, 2, Part);", 19, "a width, a height and a length"),
    ("S -> container(Frnt, Part);", 16, "did you mean 'Front'"),
    ("attr int n (0, 3) = 4; S -> render(W);", 21, "from 0 to 3"),
    ("S -> container(T); T -> container(S);", 25, "endless recursion"),
    ("S -> width > 0 ? container(S);", 18, "endless recursion")])
def test_faults(lab, rules, place, words):
    said = lab.error("anima-vehicle", program(rules), "--stats")
    assert said.startswith(f"v.mcl:3:{place}: error") and words in said


def test_set_and_list(lab):
    program("attr float power (0, 1); S -> render(W);")
    assert "from 0 to 1" in lab.error("anima-vehicle", "v.mcl", "--set", "power=2", status=2)
    assert lab.stats("anima-vehicle", "v.mcl", "--set", "count=3")["parts"] == 3
    listed = lab.run("anima-vehicle", "v.mcl", "--list").stdout
    assert all(word in listed for word in ("power (0, 1)", "key Lift", "anchor W.tip"))


def test_other_authors_models(lab):
    paths = [p for p in reference("corpus/models").iterdir() if p.suffix in (".dae", ".gltf")]
    assert len(paths) >= 11
    for path in paths:
        write("v.mcl", f'model M "{path}"; start S; S -> render(M);')
        listed = lab.run("anima-vehicle", "v.mcl", "--list").stdout.splitlines()
        keys = [line[4:].split(" (")[0] for line in listed if line.startswith("key ")]
        # Unequal weights, since one model's two targets are opposites.
        shapes = [np.concatenate([part.points() for part in lab.scene(
            "anima-vehicle", "v.mcl", *map("--set={}={}".format, keys, weights)).parts()])
            for weights in ((0, 0), (1, 0.5))]
        assert abs(shapes[0] - shapes[1]).max() > 1e-4, path


def test_the_same_seed_gives_the_same_bytes_and_meshes_are_sent_once(lab):
    for name, seed in (("a", 5), ("b", 5), ("c", 6)):
        lab.run("anima-vehicle", CARS, "--count", 60, "--seed", seed, "--out", name + ".oni")
    assert filecmp.cmp("a.oni", "b.oni", False) and not filecmp.cmp("a.oni", "c.oni", False)
    lab.run("anima-vehicle", program("S -> render(W), render(W, lift = index % 2) * 9;"),
            "--out", "a.oni")
    assert [name for name, _ in wire.messages("a.oni")].count("addMesh") == 2


def test_the_parts_are_what_their_script_builds(lab):
    lab.run(sys.executable, "-B", KIT / "build_kit.py", "parts")
    names = [path.name for path in (KIT / "parts").glob("*.glb")]
    assert len(names) >= 20 and filecmp.cmpfiles("parts", KIT / "parts", names, False)[0] == names


@pytest.mark.parametrize("kind, extreme", itertools.product(range(5), (0, 1)))
def test_wheels_stand_on_the_ground_and_the_body_has_no_gap(lab, kind, extreme):
    keys = ["bulk", "nose", "bonnet", "drop", "cabin", "rake", "boot"]
    options = [word for key in keys for word in ("--set", f"{key}={extreme}")]
    parts = lab.scene("anima-vehicle", CARS, "--set", f"kind={kind}", *options).parts()
    boxes = [(part.points().min(0), part.points().max(0)) for part in parts]
    assert sum(abs(low[1]) < 0.02 for low, _ in boxes) == (6 if kind == 4 else 4)
    # Along the middle, at the height of the axles, each section begins where the last has ended.
    spans = sorted((low[2], high[2]) for low, high in boxes
                   if low[0] < 0 < high[0] and low[1] < 0.5 < high[1])
    assert all(start <= max(end for _, end in spans[:i + 1]) + 1e-5
               for i, (start, _) in enumerate(spans[1:]))
