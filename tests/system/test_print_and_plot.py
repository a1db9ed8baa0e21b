"""3MF for a slicer, and SVG for a plotter or a paper."""
import re
import shutil
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import wire
from lab import EXAMPLES, SPONGE, pixels, write


def need(program):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")


def test_3mf_stands_in_millimetres_and_colours(lab):
    write("s.oni", wire.frames(
        wire.cube("low", (9, 9, 9)), 'paint ("low" "#ff0000")',
        'create ("high" "@cube" ((-1 0 0 0 0 1 0 0 0 0 1 0 9 12 9 1)) () ())',
        'paint ("high" "#0000ff")'))
    assert "--size" in lab.run("anima", "convert", "s.oni", "s.3mf").stderr
    assert lab.run("anima", "convert", "s.oni", "s.3mf", "--size", 40).stderr == ""
    model = ElementTree.fromstring(zipfile.ZipFile("s.3mf").read("3D/3dmodel.model"))
    points = np.array([[v.get(k) for k in "xyz"] for v in model.findall(".//{*}vertex")], float)
    assert model.get("unit") == "millimeter" and len(points) == 16
    assert np.array([points.min(0), points.max(0)]) == pytest.approx(
        np.array([[0, 0, 0], [10, 10, 40]]), abs=1e-4)
    colours, volume = [base.get("displaycolor") for base in model.findall(".//{*}base")], 0
    for face in model.findall(".//{*}triangle"):
        corners = points[[int(face.get(key)) for key in ("v1", "v2", "v3")]]
        assert colours[int(face.get("p1"))] == ("#ff0000" if corners[0, 2] < 20 else "#0000ff")
        volume += np.linalg.det(corners) / 6
    assert volume == pytest.approx(2000)


def test_prusaslicer_slices_the_sponge(lab):
    need("prusa-slicer")
    lab.run("anima-nifs", SPONGE, "--depth", 2, "--size", 27, "--out", "s.3mf")
    info = dict(re.findall(r"(\w+) = +(\S+)", lab.run("prusa-slicer", "--info", "s.3mf").stdout))
    assert info["manifold"] == "yes" and float(info["size_z"]) == pytest.approx(27)
    assert float(info["volume"]) == pytest.approx(27**3 * 400 / 729, rel=1e-4)
    lab.run("prusa-slicer", "--export-gcode", "--center", "100,100", "-o", "s.gcode", "s.3mf")
    heights = re.findall(r"^;Z:(\S+)", Path("s.gcode").read_text(), re.M)
    assert float(heights[-1]) == pytest.approx(27, abs=0.3)


@pytest.mark.parametrize("name", ["s.3mf", "s.stl"])
def test_open_surfaces_are_mentioned(lab, name):
    write("s.lsys", "axiom: F~F*~")
    assert "2 parts is an open" in lab.run("anima-lsystem", "s.lsys", "--out", name).stderr


def layers_of(lab, *command):
    """The page's size, and for each layer's colour its paths: whether closed, and the points."""
    lab.run(*command, "--out", "s.svg")
    svg = ElementTree.parse("s.svg").getroot()
    return [svg.get("width"), svg.get("height")], {
        layer.get("stroke"): [
            (path.get("d").endswith("Z"),
             np.array(re.findall(r"[ML](\S+) ([^MLZ]+)", path.get("d")), float)) for path in layer]
        for layer in svg}


def steps_of(points):
    steps = np.diff(points, axis=0) * [1, -1]
    return steps / np.linalg.norm(steps[0])


@pytest.mark.parametrize("options", [[], ["--flat"]])
def test_a_koch_curve_is_one_stroke_in_drawing_order(lab, options):
    write("k.lsys", "axiom: F\ndepth: 6\nangle: 60\nF -> F+F--F+F")
    size, layers = layers_of(lab, "anima-lsystem", "k.lsys", "--size", 100, *options)
    [[(closed, points)]] = layers.values()
    word = "F"
    for _ in range(6):
        word = word.replace("F", "F+F--F+F")
    turns = np.cumsum([0] + [gap.count("+") - gap.count("-") for gap in word.split("F")[1:-1]])
    angles = np.radians(90 + 60 * turns)
    assert size[1] == "100mm" and not closed
    assert steps_of(points) == pytest.approx(np.c_[np.cos(angles), np.sin(angles)], abs=2e-3)


def test_branches_colours_and_polygons(lab):
    write("t.lsys", "axiom: F[+F]F'F{f+f+f}\ncolours: #000000 #00ff00\ntaper: 1")
    layers = layers_of(lab, "anima-lsystem", "t.lsys")[1]
    assert {colour: [(closed, len(points)) for closed, points in paths]
            for colour, paths in layers.items()} == {
        "#000000": [(False, 3), (False, 2)], "#00ff00": [(False, 2), (True, 4)]}


@pytest.mark.parametrize("word, steps", [("enww", [(1, 0), (0, 1), (-1, 0), (-1, 0)]),
                                         ("edde", [(1, 0), (0, 1), (0, 1), (1, 0)])])
def test_a_flat_chain_code_is_a_stroke_seen_face_on(lab, word, steps):
    write("c.chain", f"axiom: {word}\ncolours: #000000")
    [[(_, points)]] = layers_of(lab, "anima-chaincode", "c.chain")[1].values()
    assert steps_of(points) == pytest.approx(np.array(steps), abs=1e-4)


@pytest.mark.parametrize("axiom, lines", [("F+F+F+F+" * 3, 4), ("FF|FF", 2), ("F|'F", 2),
                                          ("[F][F][+(1)F]", 2), ("F|!F", 2)])
def test_a_line_is_drawn_once_for_each_colour_and_width(lab, axiom, lines):
    write("t.lsys", f"axiom: {axiom}\ncolours: #000000 #00ff00\nwidth: 0.1")
    layers = layers_of(lab, "anima-lsystem", "t.lsys")[1]
    assert sum(len(points) - 1 for paths in layers.values() for _, points in paths) == lines


def test_a_tiling_draws_each_edge_once(lab):
    write("t.lsys", "axiom: A\ndepth: 7\ntaper: 1\nA -> [FA][+FA][-FA][|FA]")
    [paths] = layers_of(lab, "anima-lsystem", "t.lsys")[1].values()
    # The edges of the square lattice within n steps of a point are 4n².
    assert sum(len(points) - 1 for _, points in paths) == 4 * 7**2


def test_a_solid_scene_is_drawn_from_back_to_front(lab):
    need("rsvg-convert")
    write("s.oni", wire.frames("view (nil (0 0 1))", wire.cube("near", (1, 1, 9), 2),
                               'paint ("near" "#ff0000")', wire.cube("far", scale=4),
                               'paint ("far" "#0000ff")'))
    lab.run("anima", "convert", "s.oni", "s.svg")
    lab.run("rsvg-convert", "-w", 100, "-o", "s.png", "s.svg")
    assert pixels("s.png")[25::50, 25::50].argmax(2).tolist() == [[2, 0], [2, 2]]


def test_a_drawing_that_is_too_large_is_refused(lab):
    assert "10 million" in lab.error("anima-chaincode", EXAMPLES / "chaincode/dragon.chain",
                                     "--depth", 24, "--out", "s.svg")
