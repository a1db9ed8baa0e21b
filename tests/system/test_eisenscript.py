"""EisenScript, against Structure Synth's own results."""
from pathlib import Path

import numpy as np
import pytest

import wire
from lab import DATA, reference, table, write

PACKAGED = Path("/usr/share/structure-synth/Examples")


@pytest.mark.parametrize("flat", [[], ["--flat"]])
@pytest.mark.parametrize("path", sorted((DATA / "eisenscript").glob("*.es")), ids=lambda p: p.stem)
def test_part_for_part(lab, path, flat):
    lines = [line.split() for line in path.with_suffix(".parts").read_text().splitlines()]
    parts = lab.scene("anima-collage", path, *flat).parts()
    assert len(parts) == len(lines)
    boxes, spheres = [], []
    for part in parts:
        sizes = np.linalg.svd(part.matrix[:3, :3])[1]
        if part.shape == "@cube" and sizes[2] > 0.04 * sizes[0]:
            corner = part.matrix @ wire.product([wire.parse("m " + wire.matrix([-0.5] * 3))[1]])
            boxes.append([*corner.T.ravel(), *np.array(list(bytes.fromhex(part.paint[1:]))) / 2550])
        elif part.shape == "@sphere" and sizes[0] > 0.2:
            assert sizes[0] == pytest.approx(sizes[2], rel=1e-4)
            spheres.append([*part.centre, sizes[0] / 2])
    # Colours count a tenth, so the tolerance allows them two steps of 255.
    expected = [np.array(line[1:], float) / ([1] * 16 + [10] * 3) for line in lines
                if line[0] == "box"]
    assert not expected or wire.same_rows(boxes, expected, 1e-3)
    expected = [line[1:] for line in lines if line[0] == "sphere"]
    assert not expected or wire.same_rows(spheres, expected, 1e-3)


def test_every_packaged_example_runs(lab):
    paths = sorted(PACKAGED.rglob("*.es"))
    assert len(paths) > 30
    for path in paths:
        if path.read_text("latin-1").lstrip().startswith("#javascript"):
            assert "JavaScript" in lab.error("anima-collage", path, "--stats")
        else:
            assert lab.stats("anima-collage", path)["parts"] > 0, path


def test_the_packaged_examples_without_chance(lab):
    for row in table(reference("corpus/eisenscript/expected.tsv")):
        seen = lab.stats("anima-collage", PACKAGED / row["file"])
        box = np.array([[row[axis + end] for axis in "xyz"] for end in ("min", "max")], float)
        assert (seen["parts"], seen["bounds"]) == (int(row["parts"]), pytest.approx(box, abs=0.01))


def test_limits_can_be_lifted(lab):
    write("t.es", "set maxdepth 52\nr\nrule r md 40 > box { { x 1 } r { y 1 } r }")
    assert lab.stats("anima-collage", "t.es")["parts"] == 0
    assert lab.stats("anima-collage", "t.es", "--set", "maxobjects=0")["parts"] == 2**40
    write("t.es", "r\nrule r { box { x 1 } r }")
    assert lab.stats("anima-collage", "t.es")["parts"] == 998
    assert lab.stats("anima-collage", "t.es", "--set", "maxdepth=50002")["parts"] == 50000


def test_weights_sliders_and_colour_pools(lab):
    write("t.es", "#define copies 10 (int:1-20)\nset colorpool list:red,#00f\ncopies * { x 1 } r\n"
                  "rule r w 3 { { color random } box }\nrule r { sphere::shiny }")
    parts = lab.scene("anima-collage", "t.es", "--set", "copies=4000").parts()
    boxes = [part.paint for part in parts if part.shape == "@cube"]
    assert len(parts) == 4000 and len(boxes) == pytest.approx(3000, abs=110)
    assert set(boxes) == {"#ff0000", "#0000ff"}


@pytest.mark.parametrize("setting, inside, same", [
    ("", "", False), ("set syncrandom true", "", True), ("", "set seed initial", True)])
def test_settings_that_repeat_chance(lab, setting, inside, same):
    write("t.es", f"{setting}\n2 * {{ z 1 }} start\nrule start {{ {inside} r }}\n"
                  "rule r md 20 { box { x 1 } r }\nrule r md 20 { box { y 1 } r }")
    centres = lab.scene("anima-collage", "t.es").centres()
    first, second = ([c[:2] for c in centres if c[2] == z] for z in (1.5, 2.5))
    assert (first == second) == same


def test_a_fault_has_its_place(lab):
    write("t.es", "// one\n{ x 1 hew 20 } box")
    error = lab.error("anima-collage", "t.es", "--stats")
    assert "t.es:2:7: error: unknown operation 'hew'" in error


def test_the_camera_gives_structure_synths_view(lab):
    write("t.es", "set translation [1.5 -1 -20] set pivot [1 0 2] set scale 0.8\n"
                  "set rotation [0.707436 -0.702911 -0.0738339 0.542177 0.472696 0.694696\n"
                  "              -0.453408 -0.531484 0.715504] set background #000\n"
                  "{ x 3 color red } box { y 3 color lime } box { z 3 color blue } box")
    picture = lab.picture("t.es", size=(400, 200))
    # Measured in Structure Synth 1.5's window, in half heights from its centre.
    for channel, place in enumerate([(0.637, -0.131), (-0.154, -0.168), (0.228, -0.051)]):
        others = np.delete(picture, channel, 2).max(2)
        rows, columns = np.nonzero(picture[..., channel] > others + 40)
        seen = ((columns.mean() - 199.5) / 100, (99.5 - rows.mean()) / 100)
        assert seen == pytest.approx(place, abs=0.01)


def test_a_faulty_camera_setting_is_passed_over(lab):
    write("t.es", "set scale 0\nset pivot [1 2]\nbox")
    said = lab.run("anima-collage", "t.es", "--out", "t.oni").stderr
    assert "t.es:1:11: warning" in said and "t.es:2:11: warning" in said
    assert all(len(values) == 2 for name, values in wire.messages("t.oni") if name == "view")
