"""Tree grammars, transducers and algebras."""
import itertools
from collections import Counter

import numpy as np
import pytest
from PIL import Image

import wire
from lab import EXAMPLES, reference, share_of, write

ALGEBRA = """applications.pictures3D.collageAlgebra("marks"):
{ parts { r = cube{1,1,1, colour[1,0,0]}, g = cube{1,1,1, colour[0,1,0]}, },
  transformations { x = translate(1,0,0), y = translate(0,1,0), . = scale(1) } }"""
SIGNATURE = "{ r:0, g:0, x:1, y:1, .:2 }"


def collage(nonterminals, rules, end="S", kind="regularTreeGrammar", algebra=ALGEBRA):
    return write("c.collage", f"package generators.{kind}():\n"
                              f"({{ {nonterminals} }}, {SIGNATURE},\n{{ {rules} }}, {end})\n"
                              + algebra)


def one_part(lab, definition, *options, transformation="scale(1)", more=""):
    collage("S", "S -> x[r]", algebra=f"a.b: {{ parts {{ r = {definition} }}, {more}\n"
                                      f"transformations {{ x = {transformation} }} }}")
    return lab.stats("anima-collage", "c.collage", "--out", "c.oni", *options)


@pytest.mark.parametrize("depth", [0, 1, 4, 20])
def test_the_handbooks_samples(lab, depth):
    def parts(name, order):
        files = [reference(f"samples/{name}.{kind}") for kind in ("grammar", "algebra")]
        return lab.stats("anima-collage", *files[::order], "--depth", depth)["parts"]
    assert (parts("tiling", 1), parts("fern", -1)) == (6**depth, 3 * depth + 2)


@pytest.mark.parametrize("definition, low, high", [
    ("cube{2,4,6}", (-1, -2, -3), (1, 2, 3)), ("sphere{2,16}", (-2, -2, -2), (2, 2, 2)),
    ("pyramid{2,3,4}", (-1, 0, -2), (1, 3, 2)), ("cylinder{1,5,12}", (-1, 0, -1), (1, 5, 1)),
    ("frustum{1,3,2,8}", (-3, 0, -3), (3, 2, 3)),
    ("polyhedron{points{a=(0,0,0),b=(1,0,0),c=(0,2,.5)}, polygons{(a,b,c)},"
     "texcoords{(0,0,0),(1,0,0),(0,1,0)}}", (0, 0, 0), (1, 2, 0.5))])
def test_parts(lab, definition, low, high):
    assert one_part(lab, definition)["bounds"] == pytest.approx(np.array([low, high]), abs=1e-5)


@pytest.mark.parametrize("chain, centre", [
    ("translate(1,0,0) . rotate(0,0,1, 90)", (0, 1, 0)),
    ("rotate(0,0,1, 90) . translate(1,0,0)", (1, 0, 0)),
    ("translate(k,1,1) . scale(1,2,3)", (5, 2, 3)),
    ("matrix(1,0,0,4, 0,1,0,5, 0,0,1,6, 0,0,0,1)", (4, 5, 6))])
def test_transformations(lab, chain, centre):
    seen = one_part(lab, "cube{1,1,1}", "--set", "k=5", transformation=chain,
                    more="constants { k = 2 }")
    assert np.mean(seen["bounds"], 0) == pytest.approx(centre)


def test_textures_and_their_options(lab):
    Image.fromarray(np.array([[[255, 0, 0], [0, 255, 255]]], "u1")).save("t.png")

    def halves(options):
        one_part(lab, f'cube{{1,1,1, colour[1,1,0], texture["t.png"{options}]}}')
        picture = lab.picture("c.oni", "--camera", "0,0,3,0,0,0", "--background", "000000")
        return picture[120, 130], picture[120, 190]
    left, right = halves("")
    assert left.argmax() == 0 and right.argmin() == 0 and right[2] > 100
    assert halves(", mirror")[1].argmax() == 0
    assert halves(", blend")[1][2] < 60
    assert halves(", .8")[0][0] < left[0] * 0.7


def test_colour_changes(lab):
    one_part(lab, "cube{1,1,1, colour[1,0,0]}", transformation="tint(0, 0, 1, .9)")
    assert share_of(lab.picture("c.oni"), 2) > 0.1


def test_weights_give_their_frequencies(lab):
    collage("S, C", "{ S -> (S . S) }, { S -> C }, { C -> r weight 3, C -> g }",
            "S, 1* 2 3", "ET0L")
    paints = Counter(part.paint for seed in range(8) for part in lab.scene(
        "anima-collage", "c.collage", "--depth", 9, "--seed", seed).parts())
    # 4096 draws have a standard deviation of 28.
    assert paints["#ff0000"] == pytest.approx(3072, abs=110) and paints.total() == 4096


def test_full_and_random(lab):
    collage("S", "S - > (r . x[S]), S -> g  % a chain\n")

    def lengths(mode):
        return {lab.stats("anima-collage", "c.collage", "--depth", 3, "--mode", mode,
                          "--seed", seed)["parts"] for seed in range(40)}
    assert (lengths("full"), lengths("random")) == ({4}, {1, 2, 3, 4})


def test_enumeration_gives_each_tree_once_in_order_of_size(lab):
    collage("S", "S -> (x[S] . y[S]), S -> r")
    trees = [tuple(lab.scene("anima-collage", "c.collage", "--mode", "enumerate",
                             "--index", k).centres()) for k in range(9)]
    assert [len(tree) for tree in trees] == [1, 2, 3, 3, 4, 4, 4, 4, 4]  # Catalan's numbers
    assert len(set(trees)) == 9


def test_table_expressions(lab):
    collage("S", "{ S -> x[S] }, { S -> y[S] }, { S -> r }", "S, (1, 2 2)+ [1] 3",
            "ETOLTreeGrammar")
    places = [lab.scene("anima-collage", "c.collage", "--index", k).centres()[0][:2]
              for k in range(6)]
    # 13; 113 223; 1113 1223 2213
    assert places == [(1, 0), (2, 0), (0, 2), (3, 0), (1, 2), (1, 2)]
    assert lab.scene("anima-collage", "c.collage", "--tables", "2 1 2 3").centres() == [(1, 2, 0)]


def test_stepwise_shows_the_nonterminals(lab):
    collage("S", "S -> (r . x[S]) | g", kind="pdtGrammar")
    paints = [[part.paint for part in lab.scene("anima-collage", "c.collage", "--depth", 2,
                                                *more).parts()] for more in ([], ["--stepwise"])]
    assert sorted(paints[0]) == ["#00ff00", "#ff0000", "#ff0000"]
    assert len(paints[1]) == 3 and "#00ff00" not in paints[1]


def test_the_l_tiling_covers_its_l_once(lab):
    parts = lab.scene("anima-collage", EXAMPLES / "collage/l-tiling.collage", "--depth", 3).parts()
    squares = [tuple(np.floor((part.matrix @ [x, y, 0, 1])[:2] * 16)) for part in parts
               for x, y in ((0.25, 0.25), (0.75, 0.25), (0.25, 0.75))]
    assert sorted(squares) == [c for c in itertools.product(range(16), repeat=2) if min(c) < 8]


def test_transducers_chain(lab):
    write("t.grammar", f"""a.b: ({{ s:1, 0:0 }}, {{ f:2, 0:0 }}, {{ q }},
              {{ q s -> f[q, q], q 0 -> 0 }}, q)
        a.b: ({{ f:2, 0:0 }}, {SIGNATURE}, {{ p }},
              {{ p[f[a, b]] -> (x[p[b]] . y[p[a]]), p[0] -> r }}, p)""")
    write("n.grammar", "a.b: ({ N }, { s:1, 0:0 }, { N -> s[N], N -> 0 }, N)")
    files = ["n.grammar", "t.grammar", write("a.algebra", ALGEBRA)]
    assert lab.scene("anima-collage", *files, "--depth", 2).centres() == [
        (0, 2, 0), (1, 1, 0), (1, 1, 0), (2, 0, 0)]
    assert lab.stats("anima-collage", *files, "--depth", 50)["parts"] == 2**50


@pytest.mark.parametrize("nonterminals, rules, words", [
    ("S", "S -> x[r, g]", ":3:8: error: 'x' has 2 subtrees here; expected 1"),
    ("S", "S -> x[rr]", ":3:10: error: unknown symbol 'rr'; did you mean 'r'"),
    ("S, T", "S -> r, S -> x[T], T -> y[T]", ":2:7: error: the nonterminal 'T' can never")])
def test_faults_name_their_line(lab, nonterminals, rules, words):
    assert words in lab.error("anima-collage", collage(nonterminals, rules), "--stats")


@pytest.mark.parametrize("rules", ["S -> (r . x[S]), S -> r",
                                   "S -> (r . x[S]), S -> (g . x[S]), S -> r"])
def test_depth_is_no_depth_of_the_call_stack(lab, rules):
    assert lab.stats("anima-collage", collage("S", rules), "--depth", 200000)["parts"] == 200001


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_no_two_plots_of_the_city_overlap(lab, seed):
    scene = lab.scene("anima-collage", EXAMPLES / "collage/city.collage", "--depth", 4,
                      "--seed", seed)
    plots = [(round(p.centre[0] / 34, 3), round(p.centre[2] / 34, 3)) for p in scene.parts()
             if np.linalg.norm(p.matrix[:3, 0]) == pytest.approx(34)]
    assert sorted(plots) == list(itertools.product(range(-4, 5), repeat=2))
    assert {name for name, _ in scene.sites()} == {"tree", "car"}


class Live:
    """A generator that is watched, and what it shows after each change."""

    def __init__(self, lab, *arguments):
        self.generator = lab.talk("anima-collage", *arguments, "--watch")
        self.heard = self.generator.hear("rest")

    def after(self, key, value=""):
        """The finished parts, and the nonterminals, each as (x, y)."""
        self.generator.say(f'setParam ("" "{key}" "{value}")')
        self.heard = self.generator.hear("rest")
        assert not [message for message in self.heard if message[0] == "report" and message[1][0]]
        parts = wire.Scene(self.heard).parts()
        return tuple(sorted(tuple(part.centre[:2]) for part in parts
                            if (part.paint in ("#ff0000", "#00ff00")) == finished)
                     for finished in (True, False))


def test_treebags_commands_on_a_regular_grammar(lab):
    live = Live(lab, collage("S", "S -> (x[S] . y[S]), S -> r"), "--depth", 1)
    assert live.after("stepwise", "true") == ([], [(0, 1), (1, 0)])
    assert live.after("single step") == ([], [(0, 1), (1, 1), (2, 0)])
    assert len(live.after("single step")[1]) == 4
    assert len(live.after("single step")[1]) == 5
    assert len(live.after("back")[1]) == 4
    assert len(live.after("refine")[1]) == 8
    assert [len(live.after(key)[1]) for key in ("single step", "refine", "back")] == [9, 16, 8]
    assert live.after("reset") == ([], [(0, 0)])
    assert live.after("mode", "enumerate") == ([], [(0, 0)])
    live.after("advance")
    # The third tree is (x[r] . y[(x[r] . y[r])]).
    assert live.after("advance") == ([], [(0, 0)])
    assert live.after("refine") == ([], [(0, 1), (1, 0)])
    assert live.after("single step") == ([(1, 0)], [(0, 1)])
    assert live.after("stepwise", "false") == ([(0, 2), (1, 0), (1, 1)], [])
    assert live.after("back") == ([(0, 1), (1, 0)], [])
    assert len(live.after("mode", "full")[0]) == 16


def test_treebags_commands_on_parallel_grammars(lab):
    live = Live(lab, collage("S", "S -> x[S] | r", kind="pdtGrammar"), "--depth", 1)
    assert live.after("advance") == ([(2, 0)], [])
    assert live.after("stepwise", "true") == ([], [(2, 0)])
    collage("S", "{ S -> x[S], S -> y[S] }, { S -> r }", "S, 1 1 1 2", "ET0L")
    live = Live(lab, "c.collage", "--mode", "enumerate")
    assert len({live.after("new derivation")[0][0] for _ in range(30)}) == 4
    assert live.after("stepwise", "true") == ([], [(0, 0)])
    assert [sum(live.after("refine")[1][0]) for _ in range(3)] == [1, 2, 3]


def test_a_constant_keeps_its_name_and_a_display_file_is_accepted(lab):
    collage("S", "S -> r", algebra="a.b: { constants { mode = 1 }, parts { r = cube{mode,1,1} } }")
    display = write("c.display", "applications.pictures3D.display3D:\n")
    assert lab.stats("anima-collage", "c.collage", display, "--set", "mode=4")["bounds"][1][0] == 2
