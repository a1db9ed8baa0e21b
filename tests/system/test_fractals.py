"""Chain codes and networked IFS."""
import itertools
import re

import numpy as np
import pytest

import wire
from lab import EXAMPLES, SPONGE, reference, write


def network(parts="cuboid(1, 1, 1, 1, 0, 0, 1);", edges="", head="", start="", call="f(1);"):
    return write("f.def", f"{head} NIFS(f) {{ {start} NODE(a, out) {{ PARTS {{ {parts} }}\n"
                          f"EDGES {{ {edges} }} }} }}\nMAIN {{ {call} }}")


def test_a_word_has_a_cube_for_every_prefix(lab):
    assert lab.scene("anima-chaincode", write("w.cc", "en u\nw")).centres() == [
        (0, 0, 0), (0, 1, 1), (1, 0, 0), (1, 1, 0), (1, 1, 1)]
    assert "w.cc:2:2: error" in lab.error("anima-chaincode", write("w.cc", "en\nux"), "--stats")


@pytest.mark.parametrize("depth", [1, 2, 3, 4])
def test_the_hilbert_curve_visits_each_cell_once(lab, depth):
    cells = np.array(lab.scene("anima-chaincode", EXAMPLES / "chaincode/hilbert.chain",
                               "--depth", depth).centres())
    assert list(map(tuple, cells - cells.min(0))) == list(
        itertools.product(range(2**depth), repeat=3))


def test_the_dragon_is_the_paper_folding_sequence(lab):
    word = lab.run("anima-chaincode", EXAMPLES / "chaincode/dragon.chain", "--depth", 8,
                   "--word").stdout.strip()[::3]
    turns = [("enws".index(b) - "enws".index(a)) % 4 for a, b in zip(word, word[1:])]
    assert turns == [(n // (n & -n)) % 4 for n in range(1, 256)]


def test_tables(lab):
    write("t.chain", "axiom: A\ndepth: 2\ntables: 1* 2\ntable 1:\nA -> AeAnA\ntable 2:\nA ->\n")
    assert lab.run("anima-chaincode", "t.chain", "--word").stdout == "eneennen\n"
    assert lab.stats("anima-chaincode", "t.chain", "--depth", 30)["parts"] == 3**30


@pytest.mark.parametrize("program, name", [
    ("anima-nifs", "nifs/menger.def"), ("anima-nifs", "nifs/tree.def"),
    ("anima-nifs", "nifs/hilbert.def"), ("anima-chaincode", "chaincode/koch-island.chain"),
    ("anima-lsystem", "lsystem/bush.lsys"), ("anima-collage", "collage/fern.grammar")])
def test_shared_flat_and_grown_are_the_same_scene(lab, program, name):
    shared, flat, grown = (lab.scene(program, EXAMPLES / name, "--depth", 2, *more)
                           for more in ([], ["--flat"], ["--grow"]))
    assert wire.same_scene(shared, flat) and wire.same_scene(shared, grown)
    assert (shared.ticks, grown.ticks) == (1, 3)


def test_the_sponge_has_the_cells_with_at_most_one_middle_digit(lab):
    cells = [c for c in itertools.product(range(9), repeat=3)
             if sum(x // 3 == 1 for x in c) < 2 and sum(x % 3 == 1 for x in c) < 2]
    assert wire.same_rows(lab.scene("anima-nifs", SPONGE, "--depth", 2).centres(),
                          (np.array(cells) + 0.5) / 9)


def test_constants_and_the_order_of_rotations(lab):
    network(head="CONSTLIB { k = 2; } TRANSLIB { t = shift(k, 0, 0) * rotate(pi/2, pi/2, 0); }",
            edges="(t, a);")
    # (.5, .5, .5) turns about x to (.5, -.5, .5), and then about y to (.5, -.5, -.5).
    assert lab.scene("anima-nifs", "f.def").centres() == [(2.5, -0.5, -0.5)]
    assert lab.scene("anima-nifs", "f.def", "--set", "k=7").centres() == [(7.5, -0.5, -0.5)]
    assert "did you mean 'k'" in lab.error("anima-nifs", "f.def", "--stats", "--set", "kk=1",
                                           status=2)


def test_optsize_leaves_out_small_parts(lab):
    network(start="OPTSIZE = 0.3;", call="f(2);",
            edges="(scale(.5, .5, .5), a); (scale(.25, .25, .25), a);")
    # Of the diagonals √3/4, √3/8, √3/8 and √3/16, only the first reaches 0.3.
    assert lab.stats("anima-nifs", "f.def")["parts"] == 1


def test_a_misspelt_name_gets_its_place_and_the_nearest(lab):
    network(head="TRANSLIB { third = scale(1, 1, 1); }", edges="(thrid, a);")
    lines = lab.error("anima-nifs", "f.def", "--stats").splitlines()
    assert lines[0].startswith("f.def:2:10: error:") and "did you mean 'third'" in lines[0]
    assert lines[2].index("^") == lines[1].index("thrid")


def test_fractint_maps(lab):
    write("g.ifs", "; gasket\nother { 1 0 0 1 0 0 1 }\n"
                   "gasket {\n.5 0 0 .5 0 0 1\n.5 0 0 .5 1 0 1\n.5,0,0,.5,0,1,1 }\n")
    assert lab.run("anima-nifs", "g.ifs", "--list").stdout.split() == ["other", "gasket"]
    seen = lab.stats("anima-nifs", "g.ifs", "--name", "gasket", "--depth", 8)
    assert seen["parts"] == 3**8
    assert np.array(seen["bounds"])[:, :2] == pytest.approx(np.array([[0, 0], [2, 2]]), abs=0.03)


def test_every_entry_of_fractints_own_collection(lab):
    path = reference("corpus/fractint/fractint.ifs")
    names = lab.run("anima-nifs", path, "--list").stdout.split()
    assert len(names) == len(re.findall(r"^[^;\n]*\w.*{", path.read_text("latin-1"), re.M))
    for name in names:
        assert lab.stats("anima-nifs", path, "--name", name, "--set", "size=0.02")["parts"] > 20
