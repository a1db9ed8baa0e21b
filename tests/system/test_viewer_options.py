"""The options that the viewer passes on to generators."""
import pytest

from lab import EXAMPLES, SPONGE, write


@pytest.mark.parametrize("generator, file, options", [
    ("anima-turmite", "turmite/langton.tur", ["-a", 77]),
    ("anima-collage", "collage/tiling-cubes.collage", ["--stepwise", "--depth", 1]),
    ("anima-collage", "collage/l-tiling.collage", ["--mode=enumerate", "--index", 2]),
    ("anima-nifs", "nifs/menger.def", ["-depth", 1, "--seed", -3, "--flat"])])
def test_a_generators_options_pass_through(lab, generator, file, options):
    direct = lab.stats(generator, EXAMPLES / file, *options)["parts"]
    assert direct != lab.stats(generator, EXAMPLES / file)["parts"]
    assert lab.stats("anima-viewer", *options, EXAMPLES / file, "--headless")["parts"] == direct


def test_each_generator_gets_the_options_that_it_has(lab):
    ant = EXAMPLES / "turmite" / "langton.tur"
    alone = lab.stats("anima-turmite", ant, "-a", 50)["parts"]
    both = lab.stats("anima", write("s.es", "box"), ant, "-a", 50, "--headless")
    assert both["parts"] == alone + 1


@pytest.mark.parametrize("typed, meant", [("--dpeth", "--depth"), ("--screnshot", "--screenshot")])
def test_a_mistyped_option_is_refused_before_any_window_opens(lab, typed, meant):
    assert f"unknown option '{typed}'; did you mean '{meant}'?" in lab.error(
        "anima", SPONGE, typed, 2, status=2)


def test_an_option_that_only_prints_is_left_to_the_generator(lab):
    assert "the generator itself" in lab.error(
        "anima-viewer", "--headless", write("t.lsys", "axiom: F"), "--word", status=2)
