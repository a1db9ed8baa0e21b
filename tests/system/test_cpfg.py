"""vlab's own models, against what cpfg makes of them."""
import re

import numpy as np
import pytest

from lab import reference, table, write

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
