"""Turmites. The small worlds are a row of ten cells, worked out on paper."""
import os

import numpy as np
import pytest

import wire
from lab import EXAMPLES, reference, table, write

PAINT = {"CHANGE": "255 0 0 1"}
STAND = {"STRIDE": "0 0 0"}


def block(kind, properties):
    lines = "".join(f"<{key}> {value}\n" for key, value in properties.items())
    return f"<{kind}>\n{lines}</{kind}>\n"


def world(turmites=({},), tables=({},), walls=(), **properties):
    text = block("WORLD", {"WORLDSIZE": "10 1 1", **properties})
    for one in turmites:
        text += block("TURMITE", {"POSITION": "0 0 0", "DIRECTION": 2, **one})
    for entry in tables:
        text += f"<TABLE>\n{block('ENTRY', {'OLDCOLOUR': '0 0 0 0', **entry})}</TABLE>\n"
    return write("w.tur", text + "".join(block("WALL", wall) for wall in walls))


def after(lab, steps):
    """The scene, and each turmite's x."""
    scene = lab.scene("anima-turmite", "w.tur", "-a", steps)
    return scene, [part.centre[0] for part in scene.parts("turmite")]


def test_published_results(lab):
    for row in table(reference("corpus/turmite/expected.tsv")):
        limit = [] if "{" in row["rule"] else ["-a", row["steps"]]
        seen = lab.stats("anima-turmite", "--rule", row["rule"], *limit)
        assert (seen["steps"], seen["cells"]) == (int(row["steps"]), int(row["cells"])), row


def test_langtons_ant_enters_its_highway_after_9977_steps(lab):
    lab.run("anima-turmite", "--rule", "RL", "-a", 10500, "--steps-per-tick", 1, "--out", "a.oni")
    places = np.array([(0, 0, 0)] + [wire.product(p[2])[:3, 3] for name, p in wire.messages("a.oni")
                                     if name in ("create", "set")])
    headings = np.diff(np.vstack([[-1, 0, 0], places]), axis=0)
    turns = np.cross(headings[:-1], headings[1:])[:, 2]
    assert np.flatnonzero(turns[:-104] != turns[104:]).max() + 1 == 9977
    assert abs(places[-1] - places[-105]).tolist() == [2, 2, 0]


@pytest.mark.parametrize("rule, name", [("RL", "langton"), ("RRULD", "highway")])
def test_files_and_rules_agree(lab, rule, name):
    first = lab.stats("anima-turmite", "--rule", rule, "-a", 3000)
    second = lab.stats("anima-turmite", EXAMPLES / f"turmite/{name}.tur", "-a", 3000)
    assert first["cells"] == second["cells"]


def test_splitting_is_capped(lab):
    assert lab.stats("anima-turmite", "--rule", "{{{1,10,0},{1,10,0}}}", "-a", 5)["turmites"] == 32
    result = lab.run("anima-turmite", "--rule", "{{{1,10,0},{1,10,0}}}", "-a", 9, "--stats",
                     "--set", "population=50")
    assert '"turmites": 50' in result.stdout and "population" in result.stderr


def test_the_handbooks_colony(lab):
    result = lab.run("anima-turmite", reference("samples/colony.tur"), "-a", 100, "--stats")
    assert '"steps": 100' in result.stdout and "wrapped" in result.stderr


@pytest.mark.parametrize("border, places", [(1, [2]), (2, [9]), (3, [7]), (4, [])])
def test_borders(lab, border, places):
    world(BORDER=border)
    assert after(lab, 12)[1] == places


@pytest.mark.parametrize("border, places", [(1, [8]), (2, [3]), (3, [1]), (4, [])])
@pytest.mark.parametrize("shape", [{"OBJECT": "2 1 1"}, {"WALLTYPE": 3, "OBJECT": 1},
                                   {"WALLTYPE": 2, "OBJECT": "cube.oni 2 1 1"}])
def test_walls(lab, shape, border, places):
    write("cube.oni", wire.frames(wire.cube("a")))
    world(walls=[{"POSITION": "4 0 0", "BORDER": border, **shape}])
    assert after(lab, 6)[1] == places


def test_a_world_in_the_shape_of_a_scene(lab):
    write("two.oni", wire.frames(wire.cube("a"), wire.cube("b", (1.5, 0, 0))))
    world(SHAPE="two.oni", BORDER=2)
    assert after(lab, 20)[1] == [3]
    write("two.oni", wire.frames('addPrim ("p" (((0 0 0) (1 1 0) (1 1 1) (0 0 1))) (""))',
                                 'create ("a" "p" () () ())'))
    assert "not closed" in lab.error("anima-turmite", "w.tur", "--stats")


@pytest.mark.parametrize("caste, cells", [(1, 0), (2, 4), (3, 0), (4, 0)])
def test_only_workers_paint(lab, caste, cells):
    assert lab.stats("anima-turmite", world([{"TYPE": caste}], [PAINT]), "-a", 4)["cells"] == cells


def test_a_killer_takes_its_prey_within_reach(lab):
    others = [{"POSITION": f"{x} 0 0", "TYPE": caste}
              for x, caste in ((2, 4), (3, 4), (4, 2), (7, 4), (8, 4))]
    world([{"POSITION": "5 0 0", "TYPE": 3, "KILLTYPE": 4, "KILLRANGE": "2 0 0 2 0 0"}] + others,
          [STAND])
    assert after(lab, 1)[1] == [5, 2, 4, 8]


def queen(**more):
    return {"TYPE": 1, "OFFSPRING": 1, "DISTANCETYPE": 3, "DISTANCE": "3 0 0", **more}


def test_a_queen_bears_at_her_interval_or_with_a_drone(lab):
    world([queen(INTERVAL=3, COUNT="2 2"), {"POSITION": "9 0 0"}], [STAND])
    assert after(lab, 7)[1] == [0, 9, 3, 3, 3, 3]
    world([queen(INTERVAL=-1, TABLE=1), {"POSITION": "9 0 0"}, {"POSITION": "2 0 0", "TYPE": 4}],
          [STAND, {}])
    assert after(lab, 5)[1] == [5, 9, 2, 5]


@pytest.mark.parametrize("kind, places", [(1, range(10)), (2, range(4, 7))])
def test_where_the_young_appear(lab, kind, places):
    world([queen(INTERVAL=1, COUNT="200 200", POSITION="5 0 0", DISTANCETYPE=kind,
                 DISTANCE="1 0 0"), {"POSITION": "5 0 0"}], [STAND])
    assert set(after(lab, 1)[1]) == set(places)


@pytest.mark.parametrize("traits, entry, steps", [
    ({"LIFESPANTYPE": 1, "LIFESPAN": 5}, {}, 5), ({"LIFESPANTYPE": 2, "LIFESPAN": 0.25}, {}, 25),
    ({"LIFESPANTYPE": 3, "LIFESPAN": 6}, {"STRIDE": "2 1 1"}, 3),
    ({"LIFESPANTYPE": 4, "LIFESPAN": "255 0 0 1"}, PAINT, 10), ({"LIFESPANTYPE": 7}, {}, 99)])
def test_lifespans(lab, traits, entry, steps):
    assert lab.stats("anima-turmite", world([traits], [entry]), "-a", 99)["steps"] == steps


def test_lifespans_in_kills_and_births(lab):
    world([{"TYPE": 3, "LIFESPANTYPE": 5, "LIFESPAN": 2, "TABLE": 1}] +
          [{"POSITION": f"{x} 0 0"} for x in (2, 4, 6)], [STAND, {}])
    assert after(lab, 9)[1] == [6]
    world([queen(INTERVAL=1, COUNT="2 2", LIFESPANTYPE=6, LIFESPAN=3), {}], [STAND])
    assert after(lab, 9)[1] == [0, 3, 3, 3]


@pytest.mark.parametrize("kind, value, check", [
    (1, "0 0 255 1", lambda scene, _: [p.paint for p in scene.parts("cells")] == ["#0000ff"] * 2),
    (2, "0 255 0 1", lambda scene, _: scene.parts()[0].paint == "#00ff00"),
    (3, "cone", lambda scene, _: scene.parts()[0].shape == "@cone"),
    (4, "1 2 3", lambda scene, _: scene.parts()[0].matrix.diagonal().tolist() == [1, 2, 3, 1]),
    (6, "", lambda _, places: places == []), (7, "7 0 0", lambda _, places: places == [7]),
    (8, "3 0 0", lambda _, places: places == [6])])
def test_changes(lab, kind, value, check):
    world(tables=[{"CHANGETYPE": kind, "CHANGE": value}])
    assert check(*after(lab, 2))


def test_a_drone_becomes_a_worker(lab):
    world([{"TYPE": 4}],
          [{**PAINT, "NEXTTABLE": 1}, {"CHANGETYPE": 5, "CHANGE": 2, "NEXTTABLE": 0}])
    assert after(lab, 3)[0].centres("cells") == [(2, 0, 0)]


def test_scene_files(lab):
    world(tables=[PAINT])
    lab.run("anima-turmite", "w.tur", "-f", "last.txt", "-o", 1, "-a", 3)
    os.rename("last.txt", "last.scene")
    assert '"parts": 4,' in lab.run("anima", "stats", "last.scene").stdout
    lab.run("anima-turmite", "w.tur", "-f", "o.scene", "-o", 0, "-a", 3)
    for step in (1, 2, 3):
        assert f'"parts": {step + 1},' in lab.run("anima", "stats", f"o000{step}.scene").stdout


def test_faults(lab):
    assert "w.tur:7:1: error: <TYPP>" in lab.error("anima-turmite", world([{"TYPP": 2}]), "--stats")
    write("w.tur", "<WORLD>\n<WORLDSIZE> 2 2 2\n</WORLD>\n"
                   "<TABLE>\n<ENTRY>\n<OLDCOLOUR> 0 0 0 0\n<CHANGE> 1 1 1 1\n</ENTRY>\n</TABLE>\n")
    assert "expected <TURMITE> in this file" in lab.error("anima-turmite", "w.tur", "--stats")
    assert "--rule:1:4: error" in lab.error("anima-turmite", "--rule", "{{{2,1,0}}}", "--stats")


def test_turmites_eat_another_generators_object(lab):
    write("sponge.def", (EXAMPLES / "nifs" / "menger.def").read_text())
    world(tables=[{"CHANGE": "0 0 0 0"}], WORLDSIZE="9 9 9", SHAPE="sponge.def 2",
          GROUNDCOLOUR="255 0 0 1")
    assert [len(after(lab, steps)[0].parts("cells")) for steps in (0, 5)] == [400, 395]
    assert "sponge.def" in lab.run("anima-turmite", "w.tur", "--inputs").stdout
    write("sponge.def", "NIFS {")
    error = lab.error("anima-turmite", "w.tur", "--stats")
    assert "w.tur:3:" in error and "sponge.def:1:" in error
    assert "with -f" in lab.error("anima-turmite", world(SHAPE="w.tur"), "--stats")


@pytest.mark.parametrize("name", ["o.txt", "out"])
def test_the_viewer_opens_what_f_wrote_under_any_name(lab, name):
    lab.run("anima-turmite", world(tables=[PAINT]), "-f", name, "-o", 1, "-a", 4)
    seen = lab.stats("anima", name, "--headless")
    assert seen["bounds"] == pytest.approx(np.array([[-0.5] * 3, [4.5, 0.5, 0.5]]), abs=0.01)
