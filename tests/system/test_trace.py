"""Which rules made a part, and the tree of a step."""
from pathlib import Path

import numpy as np
import pytest

from lab import TOP, write

# F[+FF]F[+FC]F[+B]A, whose branches point along -x.
COMB = "axiom: A\ndepth: 3\nangle: 90\nA -> F[+B]A\nB -> FC\nC -> F\n"
GASKET = (TOP / "viewer" / "shelf" / "starters" / "starter.def").read_text()
# A row of unit cubes along x. The rules stand on the lines 3 to 5.
ROW = """generators.regularTreeGrammar("row"):
( { S }, { box:0, on:2, far:2 }, {
  S -> on[box, S],
  S -> far[box, S]%s,
  S -> box }, S )
applications.pictures3D.collageAlgebra("row"):
{ parts { box = cube{1, 1, 1} },
  operations { on = <scale(1), translate(1, 0, 0)>, far = <scale(1), translate(2, 0, 0)> } }
"""


def lines_of(lab, file, point, *options):
    kind = {".lsys": "lsystem", ".l": "lsystem", ".chain": "chaincode", ".def": "nifs",
            ".ifs": "nifs"}.get(Path(file).suffix, "collage")
    told = lab.run(f"anima-{kind}", file, "--trace", "({},{},{})".format(*point), *options).stdout
    rules = [line.split(":")[:2] for line in told.splitlines()]
    assert {name for name, _ in rules} <= {file}
    return [int(line) for _, line in rules]


@pytest.mark.parametrize("point, lines", [
    ((0, 0.5, 0), [4]), ((0, 2.5, 0), [4, 4, 4]), ((-0.5, 1, 0), [4, 5]),
    ((-1.5, 1, 0), [4, 5, 6]), ((-0.5, 2, 0), [4, 4, 5])])
def test_the_rules_from_the_axiom_to_a_part(lab, point, lines):
    assert lines_of(lab, write("t.lsys", COMB), point) == lines


@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize("file, text", [
    ("t.lsys", "axiom: A\ndepth: 20\nA -> FA\nA -> fA\n"),
    ("t.lsys", "axiom: A\ndepth: 20\nA -> FA\nA -> fA\nX < Y -> Z\n"),
    ("t.l", "Lsystem: 1\nderivation length: 20\nA --> FA : 1\nA --> fA : 1\nAxiom: A\nendlsystem\n")
], ids=["free", "with a context", "cpfg"])
def test_chance_falls_as_it_does_in_the_word(lab, file, text, seed):
    steps = lab.run("anima-lsystem", write(file, text), "--word", "--seed", seed).stdout
    steps = steps.rstrip("fA\n")
    assert set(steps) == set("Ff")
    assert lines_of(lab, file, (0, len(steps) - 0.5, 0), "--seed", seed) == [
        3 if step == "F" else 4 for step in steps]


def test_rules_that_look_alike_or_make_nothing(lab):
    write("t.lsys", "axiom: FA(0)\ndepth: 3\nX ->\n"
                    "A(n) : n < 1 -> X F A(n+1)\nA(n) : n >= 1 -> X F A(n+1)\n")
    assert lines_of(lab, "t.lsys", (0, 3.5, 0)) == [4, 5, 5]
    assert lines_of(lab, "t.lsys", (0, 0.5, 0)) == []


def test_contexts_and_cuts(lab):
    """BAAA, FBAA, FFBA and FFFB, beside a branch that is cut back after its first step."""
    write("t.lsys", "axiom: [+FCF]BAAA\ndepth: 3\nB < A -> B\nB -> F\nC -> F%\n")
    assert [lines_of(lab, "t.lsys", point) for point in [(0, 0.5, 0), (0, 2.5, 0), (-1.5, 0, 0)]
            ] == [[4], [3, 4], [5]]
    assert "no part" in lab.error("anima-lsystem", "t.lsys", "--trace", "(-2.5,0,0)")


def test_a_model_with_its_decomposition_and_homomorphism(lab):
    """A, FCA and FCFCA, where each C is drawn as a step."""
    write("t.l", "Lsystem: 1\nderivation length: 2\nAxiom: A\nA --> BA\n"
                 "decomposition\nB --> FC\nhomomorphism\nC --> F\nendlsystem\n")
    assert [lines_of(lab, "t.l", (0, y + 0.5, 0)) for y in range(4)] == [
        [4, 6], [4, 6, 8], [4, 4, 6], [4, 4, 6, 8]]


def test_an_entry_of_fractints(lab):
    write("t.l", "Row {\nAngle 4\nAxiom X\nX=FY\nY=FX\n}\n")
    assert lines_of(lab, "t.l", (2.5, 0, 0), "--depth", 4) == [4, 5, 4]


def test_a_chain_code(lab):
    write("t.chain", "axiom: A\ndepth: 3\nA -> eB\nB -> nA\n")
    assert [lines_of(lab, "t.chain", point) for point in [(0, 0, 0), (1, 1, 0), (2, 1, 0)]] == [
        [], [3, 4], [3, 4, 3]]


def test_the_address_of_one_among_4_to_the_30_cubes(lab):
    """The edges of the lines 9 to 12 lead to the corners."""
    address = np.random.default_rng(1).integers(4, size=30)
    corners = np.vstack([np.zeros(3), np.eye(3)])
    middle = sum(corners[edge] / 2 ** (i + 1) for i, edge in enumerate(address)) + 0.5 ** 31
    assert lines_of(lab, write("t.def", GASKET), middle, "--depth", 30) == [*address + 9, 7]


def test_an_earlier_step(lab):
    assert lines_of(lab, write("t.def", GASKET), (0.75, 0.25, 0.25), "--at-step", 1) == [10, 7]


@pytest.mark.parametrize("squash", [0.5, 0.4], ids=["similar", "dots"])
def test_the_maps_of_an_ifs(lab, squash):
    """Each map keeps one corner of the triangle, and the first that is applied tells the third."""
    write("t.ifs", "T {\n" + "".join(f"0.5 0 0 {squash} {x} {y} 1\n" for x, y in [
        (0, 0), (0.5, 0), (0, 1 - squash)]) + "}\n")
    lab.run("anima-nifs", "t.ifs", "--set", "size=0.3", "--out", "t.obj", "--flat")
    corners = np.array([line.split()[1:4] for line in open("t.obj") if line[:2] == "v "], float)
    middles = corners.reshape(lab.stats("anima-nifs", "t.ifs", "--set", "size=0.3")["parts"], -1, 3)
    for axis, line in [(0, 3), (1, 4)]:
        outermost = max(middles.mean(1), key=lambda middle: middle[axis])
        assert lines_of(lab, "t.ifs", outermost, "--set", "size=0.3") == [line, line]


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_collage_and_its_tree(lab, seed):
    options = ("--depth", 12, "--seed", seed)
    tree = lab.run("anima-collage", write("t.collage", ROW % ""), "--word", *options).stdout
    *symbols, last = tree.split("[box, ")
    assert set(symbols) == {"on", "far"} and last == "box" + "]" * 12 + "\n"
    x = len(symbols) + symbols.count("far")
    assert lines_of(lab, "t.collage", (x, 0, 0), *options) == [
        3 if symbol == "on" else 4 for symbol in symbols] + [5]


def test_of_several_rules_on_a_line_the_one_that_was_applied(lab):
    write("t.collage", ROW.replace("S],\n  S -> far[box, S]%s,\n ", "S],"))
    told = lab.run("anima-collage", "t.collage", "--depth", 1, "--trace", "1,0,0").stdout
    assert told.splitlines() == ["t.collage:3: S -> on[box, S]", "t.collage:3: S -> box }, S )"]


def test_an_eisenscript(lab):
    write("t.es", "{ y 5 } box\nrow\nrule row md 3 > end {\n box { x 2 } row }\n"
                  "rule end { sphere }\n")
    for point, lines in (((0.5, 5.5, 0.5), [1]), ((2.5, 0.5, 0.5), [2, 3, 3]),
                         ((6.5, 0.5, 0.5), [2, 3, 3, 3, 5])):
        assert lines_of(lab, "t.es", point) == lines


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_an_eisenscript_names_the_alternative_that_chance_took(lab, seed):
    write("t.es", "r\nrule r { { x 3 } box }\nrule r { { x -3 } box }\n")
    x = lab.stats("anima-collage", "t.es", "--seed", seed)["bounds"][0][0] + 0.5
    assert lines_of(lab, "t.es", (x, 0.5, 0.5), "--seed", seed) == [1, 2 if x > 0 else 3]


def test_an_unfinished_tree(lab):
    options = ("--stepwise", "--depth", 2, "--set", "single-steps=1")
    write("t.collage", ROW.replace("S -> far[box, S]%s,", ""))
    assert lab.run("anima-collage", "t.collage", "--word", *options).stdout == (
        "on[box, on[box, on[box, S]]]\n")
    assert lines_of(lab, "t.collage", (2, 0, 0), *options) == [3, 3, 3]


@pytest.mark.parametrize("text, point, cause", [
    (COMB, "9,9,9", "no part"), ("axiom: F\ndepth: 40\nF -> FF\n", "0,0.5,0", "too large"),
    ("axiom: A\nsmooth: 4\nA -> FA\n", "0,1.5,0", "joined")])
def test_what_cannot_be_traced_is_said(lab, text, point, cause):
    assert cause in lab.error("anima-lsystem", write("t.lsys", text), "--trace", point)


def test_a_draft_stands_in_for_its_file(lab):
    write("t.lsys", "axiom: F\n")
    draft = write("elsewhere/t.lsys", "axiom: FF\n")
    assert lab.run("anima-lsystem", "t.lsys", "--word", "--draft", draft).stdout == "FF\n"
    assert "no FILE" in lab.error("anima-lsystem", "t.lsys", "--draft", "u.lsys", status=2)


def test_a_picked_part_marks_its_rules(lab, screen):
    screen.open(write("t.lsys", COMB), "--camera", "-0.5,2,9,-0.5,2,0", "--grow", program="anima")
    screen.control("Time", "3 of 3")
    screen.control("Word")
    screen.press("Picture")
    screen.control("Rules", "The picked part comes from line 4 (2 times), line 5")
    screen.control("Mark", "A -> F[+B]A")
    screen.click(*screen.control("Picture").at(0.9, 0.1))
    screen.lacks("Mark")
    # The branch below is there a step earlier.
    screen.do("key", "comma")
    screen.control("Time", "2 of 3")
    screen.click(*screen.control("Picture").at(0.5, 0.5 + 1 / (9 * 0.6)))
    screen.control("Rules", "The picked part comes from line 4, line 5")


def test_a_collage_is_taught_from_its_unsaved_text(lab, screen):
    write("t.collage", ROW.replace("S -> far[box, S]%s,", ""))
    screen.open("t.collage", "--camera", "2,0,9,2,0,0", "--grow", program="anima")
    screen.control("Time", "4 of 4")
    screen.do("key", "comma", "comma")
    screen.control("Word", "on[box, on[box, box]]")
    screen.press("Text")
    screen.do("key", "ctrl+Home", "Return", "Escape")
    screen.settle()
    screen.press("Picture")
    screen.control("Rules", "The picked part comes from line 4 (2 times), line 6")


def test_a_language_that_cannot_tell_says_so(lab, screen):
    screen.open(write("t.terrain", "depth = 2\n"), program="anima")
    screen.control("State", "at rest")
    screen.settle()
    screen.press("Picture")
    screen.control("Rules", "The picked part's rules are not known: this language cannot tell them")
