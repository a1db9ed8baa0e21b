"""vlab's own models, against what cpfg makes of them."""
import re
import shutil

import numpy as np
import pytest

import wire
from lab import EXAMPLES, reference, table, worksheet, write

NUMBER = r"(?<=[(,])-?[\d.]+(?:e[-+]?\d+)?(?=[,)])"


def models(deterministic):
    rows = table(reference("corpus/cpfg/expected.tsv"))
    for row in rows:
        if (row["deterministic"] == "yes") == deterministic:
            folder = reference("corpus/cpfg") / row["folder"]
            yield row, folder, [folder / name for name in row["arguments"].split()[1:]]


def test_the_counts_and_boxes_of_the_deterministic_models(lab):
    for row, _, files in models(True):
        seen = lab.stats("anima-lsystem", *files)
        assert (seen["modules"], seen["strokes"]) == (int(row["modules"]), int(row["strokes"])), row
        box = np.array(row["turtle_box"].split(), float)
        ours = [seen[f"turtle_{axis}{end}"] for end in ("min", "max") for axis in "xyz"]
        # Our tubes have more sides than cpfg's.
        share = 3e-3 if "gen-cylinder" in row["features"] else 5e-4
        assert ours == pytest.approx(box, abs=share * np.ptp(box)), row["folder"]


def test_the_words_of_the_deterministic_models(lab):
    for row, folder, files in models(True):
        if (folder / "expected.word").exists():
            ours, theirs = ("".join(text.split()) for text in (
                lab.run("anima-lsystem", *files, "--word").stdout,
                (folder / "expected.word").read_text()))
            assert re.sub(NUMBER, "", ours) == re.sub(NUMBER, "", theirs), row["folder"]
            assert np.array(re.findall(NUMBER, ours), float) == pytest.approx(
                np.array(re.findall(NUMBER, theirs), float), rel=1e-4, abs=1e-6), row["folder"]


def test_the_models_with_chance_are_about_as_large(lab):
    for row, _, files in models(False):
        assert 0.5 < lab.stats("anima-lsystem", *files)["strokes"] / int(row["strokes"]) < 2, row


def test_every_file_of_a_model_is_an_input(lab):
    write("m/a.l", '#include "b.h"\nLsystem: 1\nAxiom: F(func(1, 0))\nendlsystem')
    write("m/b.h", "")
    write("m/view.v", "function: f.func")
    write("m/f.func", "points: 4\n0 1\n0.3 1\n0.6 1\n1 1")
    write("m/a.map", bytes(768))
    listed = lab.run("anima-lsystem", "m/a.l", "--inputs").stdout.split()
    assert {name.split("/")[-1] for name in listed} == {"a.l", "b.h", "view.v", "f.func", "a.map"}


def test_models_and_shapes_to_prune_to_travel_over_ssh(lab, hosts):
    write("work/m/a.l", '#include "inc/b.h"\nLsystem: 1\nAxiom: ;(1)F(func(1, 0) * N)\nendlsystem')
    write("work/m/inc/b.h", "#define N 3")
    write("work/m/view.v", "function: f.func\ninitial line width: 0.1 shaded")
    write("work/m/f.func", "points: 4\n0 2\n0.3 2\n0.6 2\n1 2")
    write("work/m/a.map", bytes([0, 0, 0, 255, 0, 0]))
    shutil.copy(EXAMPLES / "lsystem/cone.scene", "work")
    write("work/b.lsys", "axiom: " + "F" * 20 + "\nprune: cone.scene")
    hosts.run(worksheet(hosts.general | {
        "NetworkGenerator A": {"File": "m/a.l", "Hostname": "alpha"},
        "NetworkGenerator B": {"File": "b.lsys", "Hostname": "beta"},
        "StreamCombiner C": {"Type": "tickWise"}, "ObjectFile F": {"File": "out.oni"}},
        "A C F", "B C", name="work/sheet.arr"))
    parts = wire.Scene(wire.messages("work/out.oni")).parts()
    assert [part.matrix[1, 1] for part in parts if part.paint == "#ff0000"] == pytest.approx([6])
    assert len(parts) == 1 + 7  # The cone is 7.8 high.


def test_the_petals_of_lychnis_take_the_turtles_material(lab):
    """As in cpfg's picture they are magenta, though their surface's file names a grey."""
    red, green, blue = lab.picture(reference("corpus/cpfg/lychnis/plant.l"), size=(400, 400)).T
    assert ((red > green + 60) & (blue > green + 20)).sum() > 30


CORNER = "Lsystem: 1\nderivation length: 0\nAxiom: %s\nendlsystem\n"


@pytest.mark.parametrize("line, angle, warning", [
    ("Angle  Increment : 30", 30, ""), ("angle increment: 30,5", 30, "'30,5' is read as 30"),
    ("angle incremnt: 30", 90, "did you mean 'angle increment'"),
    ("angle increment = 30", 90, "expected 'key: value'")])
def test_no_line_of_a_view_is_misread_in_silence(lab, line, angle, warning):
    write("m.v", f"angle increment: 90\n{line}\n")
    command = "anima-lsystem", write("m.l", CORNER % "+F")
    assert lab.stats(*command)["turtle_ymax"] == pytest.approx(np.cos(np.radians(angle)), abs=1e-5)
    said = lab.run(*command, "--stats").stderr
    assert "m.v:2:" in said and warning in said if warning else said == ""


def test_a_function_with_comments_and_a_wrong_count(lab):
    write("m.v", "function: f.func\n")
    write("f.func", "points: 6\n0 2\n0.2 2\n0.4 2\n0.6 2 # flat up to here\n1 7\n")
    command = "anima-lsystem", write("m.l", CORNER % "F(func(1, 1))")
    assert lab.stats(*command)["turtle_ymax"] == pytest.approx(7, abs=0.05)
    assert "f.func:1:1: warning: 5 rows" in lab.run(*command, "--stats").stderr


@pytest.mark.parametrize("end, encoding", [
    ("\r\n", "ascii"), ("\r", "utf-8-sig"), ("\n", "utf-16")])
def test_a_colour_map_of_text(lab, end, encoding):
    write("m.l", CORNER % ";(1)F")
    write("bytes.map", bytes([0, 0, 0, 200, 10, 30]))
    write("text.map", f"0 0 0{end}200 10 30 red{end}".encode(encoding))
    made = [lab.run("anima-lsystem", "m.l", name, "--out", name + ".oni") and
            wire.texts(name + ".oni") for name in ("bytes.map", "text.map")]
    assert made[0] == made[1]
    assert "bad.map:2:1" in lab.error("anima-lsystem", "m.l", write("bad.map", "0 0 0\n1 2\n"))
