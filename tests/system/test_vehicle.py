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
    ("attr float x (0, 4, 3); S -> container(Bare), container(move(x, 0, 0), Part); Bare -> ;",
     [(3, 0, 0)]),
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


def size_of(lab, **settings):
    options = [word for item in settings.items() for word in ("--set", "{}={}".format(*item))]
    parts = lab.scene("anima-vehicle", CARS, *options).parts()
    return np.ptp(np.vstack([part.points() for part in parts]), 0)


@pytest.mark.parametrize("kind, least, most", [
    (0, (1.7, 1.3, 4.1), (2.3, 1.8, 5.6)), (1, (1.7, 1.2, 3.8), (2.3, 1.5, 5.3)),
    (2, (1.9, 1.55, 4.4), (2.4, 2.1, 6.2)), (3, (1.9, 1.8, 4.5), (2.5, 2.6, 6.5)),
    (4, (2.3, 2.9, 5.8), (2.9, 4, 9.6))])
def test_a_vehicle_has_the_size_asked_for_within_its_kind(lab, kind, least, most):
    between = np.add(least, most) / 2
    for asked, expected in (((0, 0, 0), least), (between, between), ((20, 20, 20), most)):
        for others in ({}, {"bulk": 1, "extras": 1, "nose": 1, "boot": 0.5}):
            size = size_of(lab, kind=kind, **dict(zip(("width", "height", "length"), asked)),
                           **others)
            assert size == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize("seed", range(1, 7))
def test_the_size_sliders_show_the_size_of_the_vehicle(lab, seed):
    kind = f"kind={min(seed, 4)}"
    generator = lab.talk("anima-vehicle", CARS, "--set", kind, "--seed", seed, "--watch")
    heard = generator.hear("rest")
    sliders = next(p for name, p in heard if name == "params")[2][1:4]
    size = np.ptp(np.vstack([part.points() for part in wire.Scene(heard).parts()]), 0)
    assert [slider[0] for slider in sliders] == ["width", "height", "length"]
    assert [float(slider[2]) for slider in sliders] == pytest.approx(size, abs=0.005)


def test_a_default_follows_others_and_a_container_sets_keys(lab):
    rules = "attr float a = 1; attr float b = 2 * a; S -> container(move(b, 0, 0), Part);"
    assert [origins(lab, rules, *options)[0][0]
            for options in ((), ("--set", "a=3"), ("--set", "b=5"))] == [2, 6, 5]
    first, second, third = (part.points() for part in lab.scene("anima-vehicle", program(
        "S -> render(W, lift = 1), container(lift = 1, Part), render(W);")).parts())
    assert first == pytest.approx(second) and first != pytest.approx(third)


def test_containers_and_anchors_can_be_shown(lab):
    file = program("S -> container(2, 4, 6, move(10, 0, 0), Inner);"
                   "Inner -> render(W), snap_container(W.tip, Part);")
    plain = lab.scene("anima-vehicle", file).parts()
    rods = lab.scene("anima-vehicle", file, "--set", "containers=true").parts()[2:]
    middles = [(10 + x, 2 * y, 3 * z) for x, y, z in itertools.product((-1, 0, 1), repeat=3)
               if (x, y, z).count(0) == 1]
    assert wire.same_rows([rod.centre for rod in rods], middles)
    balls = lab.scene("anima-vehicle", file, "--set", "anchors=true").parts()[2:]
    assert [ball.shape for ball in balls] == ["@sphere"] * 2 * lab.run(
        "anima-vehicle", file, "--list").stdout.count("anchor W.")
    assert any(ball.centre == pytest.approx(plain[1].centre) for ball in balls)


def test_age_brings_faded_paint_rust_and_dirt(lab):
    def side(age):
        picture = lab.picture(CARS, "--set", "kind=3", "--set", "primary=#0000ff", "--set",
                              f"age={age}", "--camera", "12,1,0,0,1,0", "--parallel",
                              "--background", "00ff00", size=(480, 240))
        return picture, picture[..., 1] < picture[..., [0, 2]].max(2) + 20
    (new, body), (worn, _), (old, old_body) = side(0), side(0.5), side(1)
    assert (body != old_body).mean() < 0.01
    paint = body & (new[..., 2] > new[..., 0] + 80)
    blueness = [(one[..., 2] - one[..., 0])[paint] for one in (new, worn, old)]
    assert np.median(blueness[0]) > np.median(blueness[1]) > np.median(blueness[2]) > 0
    rust = [(one < -25).mean() for one in blueness]
    assert rust[0] == 0 and rust[1] < rust[2] and 0.02 < rust[2] < 0.5
    rows = np.nonzero(paint)[0]
    low = rows > np.quantile(rows, 0.85)
    assert np.median(blueness[1][low]) < np.median(blueness[1][~low]) - 15
