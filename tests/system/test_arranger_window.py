"""The arranger's real window, together with the windows that it opens."""
import os

import pytest

from lab import until, worksheet, write
from studio import click_below_text, has_parts


@pytest.mark.parametrize("kind", ["NetworkGenerator", "GeneratorClass"])
def test_a_run_follows_a_grammar_that_is_not_saved(lab, screen, kind):
    """The run's viewer has a display of its own, and so is never in the way."""
    shown = type(screen)(lab)
    shown.listing = shown.listing.with_name("shown.tsv")
    viewer = lab.start("anima-viewer", "-p", 0, "-W", 500, "-H", 300, env={
        **os.environ, "DISPLAY": shown.display, "ANIMA_CONTROLS": str(shown.listing)})
    nodes = {f"{kind} G": {"File": write("line.lsys", "axiom: F")},
             "ObjectViewer V": {"Port": viewer.stdout.readline().split(":")[-1].strip()}}
    paths = ["G V"]
    if kind == "GeneratorClass":
        nodes["GeneratorClass G"] |= {"Nonterminal": "n", "Variants": 1}
        nodes |= {"NetworkGenerator L": {"File": write("site.lsys", 'axiom: ?("n")')},
                  "NonterminalSubstitutor S": {}}
        paths = ["L S V", "G S"]
    screen.start("anima-arranger", "--run", worksheet(nodes, *paths))
    screen.turn_to("arranger")
    has_parts(shown, 1)
    screen.double_click("Node G")
    screen.turn_to("viewer")
    click_below_text(screen)
    for keys, parts in [(["F", "F"], 3), (["parenleft"], None), (["BackSpace"] * 2, 2)]:
        screen.do("key", *keys)
        if parts:
            has_parts(shown, parts)
        else:
            until(lambda: "Problems: 1" in screen.listings["arranger"].read_text())
    assert "Unsaved text: line.lsys" in screen.listings["arranger"].read_text()
    screen.do("key", "ctrl+q")
    screen.press("Discard")
    has_parts(shown, 1)
    assert open("line.lsys").read() == "axiom: F"
