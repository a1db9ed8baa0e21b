import re

import numpy as np
import pytest

from lab import EXAMPLES, reference, table, write


def word(lab, text, depth, *more):
    return lab.run("anima-lsystem", write("s.lsys", text), "--word", "--depth", depth,
                   *more).stdout.strip()


def parts(lab, text, *more):
    return lab.scene("anima-lsystem", write("s.lsys", text), *more).parts()


def tip(part):
    return (part.matrix @ [0, 1, 0, 1])[:3]


@pytest.mark.parametrize("text, depth, expected", [
    ("axiom: b\na -> ab\nb -> a", 5, "abaababa"),
    ("ω : baaaa\np1 : b < a → b\np2 : b → a", 3, "aaaba"),
    ("axiom: B(2)A(4,4)\nA(x,y) : y <= 3 -> A(x*2, x+y)\nA(x,y) : y > 3 -> B(x)A(x/y, 0)\n"
     "B(x) : x < 1 -> C\nB(x) : x >= 1 -> B(x-1)", 4, "CB(1)A(8,7)"),
    ("#ignore +-\naxiom: b[+a]a[-a]a\nb < a -> b", 1, "b[+b]b[-a]a"),
    ("axiom: a[a]a[a]b\na > b -> b", 1, "a[a]b[a]b"),
    ("#define k 3\naxiom: A(1)B(2)\nA(x) < B(y) -> B(k*x + y^2)", 1, "A(1)B(7)"),
    ("axiom: a[bXcd]e\nX -> %", 1, "a[b]e"),
    ("axiom: A\ntables: 1* 2\ntable 1:\nA -> AA\ntable 2:\nA -> F", 2, "FFFF")])
def test_words(lab, text, depth, expected):
    assert word(lab, text, depth) == expected


def test_chance_follows_the_weights_and_the_seed(lab):
    text = "axiom: " + "A" * 4000 + "\nA -> (0.75) x\nA -> (0.25) y"
    assert word(lab, text, 1).count("x") == pytest.approx(3000, abs=110)
    assert word(lab, text, 1) == word(lab, text, 1) != word(lab, text, 1, "--seed", 2)


@pytest.mark.parametrize("axiom, end", [
    ("F", (0, 1, 0)), ("+F", (-1, 0, 0)), ("-F", (1, 0, 0)), ("&F", (0, 0, -1)), ("^F", (0, 0, 1)),
    ("|F", (0, -1, 0)), ("\\+F", (0, 0, -1)), ("/+F", (0, 0, 1)), ("f[+f]F(2)", (0, 3, 0)),
    ("+(30)F", (-0.5, 0.75**0.5, 0)), ("&/(25)$+F", (-1, 0, 0)), ("@(3)F", (0, 3, 0))])
def test_the_turtle(lab, axiom, end):
    [part] = parts(lab, f"axiom: {axiom}\nangle: 90")
    assert tip(part) == pytest.approx(end, abs=1e-6)


def test_widths_colours_leaves_and_polygons(lab):
    rods = parts(lab, "axiom: F!'F!(3)F\nwidth: 2\ntaper: 0.5\ncolours: #ff0000 #0000ff")
    assert [(part.matrix[0, 0] * 2, part.paint) for part in rods] == [
        (2, "#ff0000"), (1, "#0000ff"), (3, "#0000ff")]
    assert [p.matrix[0, 0] for p in parts(lab, "axiom: F[F[F]]F\nwidth: 2\ntaper: 0.5")] == [
        1, 0.5, 0.25, 1]
    assert len(parts(lab, "axiom: ~*")) == 2
    for axiom in ("{f-f-f-f}", "{.G.-G.-G.}"):
        [square] = parts(lab, "axiom: " + axiom)
        assert sorted(square.points()[:, :2].tolist()) == [[0, 0], [0, 1], [1, 0], [1, 1]]


def test_tropism_bends_by_the_torque(lab):
    rods = parts(lab, "axiom: -FF\ntropism: 0, -1, 0\nelasticity: 0.3")
    assert tip(rods[1]) == pytest.approx((1 + np.cos(0.3), -np.sin(0.3), 0))


def test_jitter_stays_within_its_share(lab):
    lengths = [part.matrix[1, 1] for part in parts(lab, f"axiom: {'F' * 200}\njitter: 0.1")]
    assert 0.9 <= min(lengths) < 0.92 and 1.08 < max(lengths) <= 1.1


def test_depth_30_is_a_shape_graph(lab):
    write("s.lsys", "axiom: F\nangle: 60\nF -> F+F--F+F")
    seen = lab.stats("anima-lsystem", "s.lsys", "--depth", 30)
    assert seen["parts"] == 4**30 and seen["bounds"][1][1] == pytest.approx(3**30, rel=0.01)


def test_too_much_is_refused_with_the_depth_that_fits(lab):
    write("s.lsys", "axiom: F\nF -> F+F : 1\nF -> F-F : 1")
    assert "depth 25 fits" in lab.error("anima-lsystem", "s.lsys", "--depth", 60, "--stats")


def test_the_signal_climbs_a_piece_in_two_steps(lab):
    def reached(depth):
        return lab.run("anima-lsystem", EXAMPLES / "lsystem/signal.lsys", "--word",
                       "--depth", depth).stdout.count("J")
    assert [reached(depth) for depth in (2, 4, 10)] == [1, 2, 5]


def test_the_bracket_that_is_open_is_named(lab):
    said = lab.error("anima-lsystem", write("t.lsys", "axiom: X\nX -> F[+X(2*]\n"), "--stats")
    assert "'X -> F[+X(' from line 2 is still open" in said


def test_a_branch_that_is_never_closed_gets_a_warning(lab):
    def said(rule):
        return lab.run("anima-lsystem", write("s.lsys", f"axiom: F\ndepth: 1\n{rule}\n"),
                       "--stats").stderr
    assert "s.lsys:3:11: warning: no ']'" in said("F -> F[+F][-F")
    assert said("F -> F[+F][-F]") == ""


def test_fractints_commands(lab):
    write("s.l",
          "Some prose { here }\nA&b { ; note\nAngle=4\nAxiom fX\nx=+@2f\nX=\\90@IQ4d!+gc4F\n}")
    assert [tuple(tip(part).round(5)) for part in lab.scene("anima-lsystem", "s.l", "--depth", 1)
            .parts()] == [(1, 0, 0), (1, 2, 0), (1, 3, 0), (3, 3, 0)]


def test_fractint_collections(lab):
    for row in table(reference("corpus/fractint/expected.tsv")):
        seen = lab.stats("anima-lsystem", reference("corpus/fractint/" + row["file"]), "--name",
                         row["entry"], "--depth", row["depth"], "--set", "width=0.001")
        box = np.array([[row[axis + end] for axis in "xy"] for end in ("min", "max")], float)
        assert seen["parts"] == int(row["parts"]), row
        assert np.array(seen["bounds"])[:, :2] == pytest.approx(box, abs=0.01, rel=2e-4), row


def test_every_entry_of_the_collections_loads(lab):
    for path in reference("corpus/fractint").glob("*.l"):
        names = lab.run("anima-lsystem", path, "--list").stdout.splitlines()
        assert len(names) >= len(re.findall(r"^\s*axiom", path.read_text("latin-1"), re.M | re.I))
        for name in names:
            assert lab.stats("anima-lsystem", path, "--name", name, "--depth", 2)["ticks"] == 1
