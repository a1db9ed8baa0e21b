"""Which rules made a part."""
import pytest

from lab import write

# F[+FF]F[+FC]F[+B]A, whose branches point along -x.
COMB = "axiom: A\ndepth: 3\nangle: 90\nA -> F[+B]A\nB -> FC\nC -> F\n"


def lines_of(lab, file, point, *options):
    told = lab.run("anima-lsystem", file, "--trace", "({},{},{})".format(*point), *options).stdout
    return [int(line.split(":")[0]) for line in told.splitlines()]


@pytest.mark.parametrize("point, lines", [
    ((0, 0.5, 0), [4]), ((0, 2.5, 0), [4, 4, 4]), ((-0.5, 1, 0), [4, 5]),
    ((-1.5, 1, 0), [4, 5, 6]), ((-0.5, 2, 0), [4, 4, 5])])
def test_the_rules_from_the_axiom_to_a_part(lab, point, lines):
    assert lines_of(lab, write("t.lsys", COMB), point) == lines


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_chance_falls_as_it_does_in_the_word(lab, seed):
    write("t.lsys", "axiom: A\ndepth: 20\nA -> FA\nA -> fA\n")
    steps = lab.run("anima-lsystem", "t.lsys", "--word", "--seed", seed).stdout.rstrip("fA\n")
    assert lines_of(lab, "t.lsys", (0, len(steps) - 0.5, 0), "--seed", seed) == [
        3 if step == "F" else 4 for step in steps]


def test_rules_that_look_alike_or_make_nothing(lab):
    write("t.lsys", "axiom: FA(0)\ndepth: 3\nX ->\n"
                    "A(n) : n < 1 -> X F A(n+1)\nA(n) : n >= 1 -> X F A(n+1)\n")
    assert lines_of(lab, "t.lsys", (0, 3.5, 0)) == [4, 5, 5]
    assert lines_of(lab, "t.lsys", (0, 0.5, 0)) == []


@pytest.mark.parametrize("text, point, cause", [
    (COMB, "9,9,9", "no part"), ("axiom: FF\nF < F -> FF\n", "0,0.5,0", "context"),
    ("axiom: F\ndepth: 40\nF -> FF\n", "0,0.5,0", "depth")])
def test_what_cannot_be_traced_is_said(lab, text, point, cause):
    assert cause in lab.error("anima-lsystem", write("t.lsys", text), "--trace", point)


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
