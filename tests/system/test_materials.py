"""What parts are made of: on the wire, in the languages, and in exports."""
import json
import os
import shutil
from pathlib import Path

import pytest

import wire
from lab import EXAMPLES, pixels, share_of, worksheet, write
from optics import linear, material, recording, thing, traced
from test_bindings import command_for

GOLD = "gold{metal,roughness=0.25}"
COLLAGE = """generators.regularTreeGrammar("g"): ({S}, {a:0}, {S -> a}, S)
applications.pictures3D.collageAlgebra("a"): { parts { a = cube{1, 1, 1, %s} } }"""
NIFS = """NIFS(a) { NODE(n) { PARTS { sphere(1, 1, 0, 0, 1); { %s } } EDGES { (id(), n) } } }
MAIN { a(1); }"""


def exported(lab, *command):
    """The materials of the scene, as glTF has them."""
    lab.run(*command, "--out", "scene.gltf")
    return json.loads(Path("scene.gltf").read_text())["materials"]


def surface(one):
    base = one["pbrMetallicRoughness"]
    return pytest.approx(
        (base["metallicFactor"], base["roughnessFactor"], *base["baseColorFactor"]))


def test_a_colour_keeps_the_substance_under_it(lab):
    """In a coat, in a batch and in a paint. Only glowing parts are seen in the dark."""
    lamp = "m{glow=0.5}"
    places, colours = wire.data([0, 0, 0]), wire.data([0, 255, 0, 255], "u1")
    scene = recording(
        material(lamp), f'combPrim ("lamp" ("@cube") (({wire.matrix(scale=0.5)})) ("{lamp}"))',
        f'combPrim ("red" ("lamp") (({wire.matrix((-0.7, 0, 0))})) ("#ff0000"))',
        'create ("a" "red" () () ())', f'createMany ("b" "lamp" "shift" {places} {colours})',
        *thing("c", "lamp", "#0000ff", (0.7, 0, 0)))
    seen = traced(lab, scene, "--bounces", 0, samples=4)[24]
    assert abs(seen[[12, 32, 52]] - [[0.5, 0, 0], [0, 0.5, 0], [0, 0, 0.5]]).max() < 0.02


@pytest.mark.parametrize("between", ["a.oni", "a.scene"])
def test_a_material_made_on_another_inherits_it_through_every_file(lab, between):
    scene = recording(material(GOLD),
                      f'createMat ("mine" "{GOLD}" {"(1 0 0 1)" * 2} (0 0 0 1) (0 0 0 1) 0)',
                      *thing("a", "@cube", "mine"))
    lab.run("anima-viewer", "--headless", scene, "--out", between)
    [one] = exported(lab, "anima-viewer", "--headless", between)
    assert surface(one) == (1, 0.25, 1, 0, 0, 1)


def test_it_passes_the_arranger_in_commands_of_version_1(lab):
    write("a.es", "{ color red } box::metal")
    lab.run("anima-run", worksheet({"NetworkGenerator G": {"File": "a.es"}, "Translator T": {},
                                    "ObjectFile F": {"File": "a.oni"}}, "G T F"))
    assert [len(fields) for name, fields in wire.messages("a.oni") if name == "createMat"] == [7]
    assert [part.paint for part in wire.Scene(wire.messages("a.oni")).parts()] == ["#ff0000"]
    assert surface(exported(lab, "anima-viewer", "--headless", "a.oni")[0]) == (1, 0.3, 1, 0, 0, 1)


def test_other_braces_and_later_words_do_no_harm(lab):
    for name, metal in (("a{b}", 0), ("a{velvet=2,metal=7}", 1), ("{", 0), ("a{metal=x}", 0)):
        scene = recording(material(name), *thing("a", "@cube", name))
        [one] = exported(lab, "anima-viewer", "--headless", scene)
        assert one["pbrMetallicRoughness"]["metallicFactor"] == metal


@pytest.mark.parametrize("program, name, text", [
    ("anima-collage", "a.collage", COLLAGE % "colour[1, 0, 0], metal[], roughness[1/4]"),
    ("anima-nifs", "a.def", NIFS % "metal() * shift(1, 0, 0) * roughness(1/4)"),
    ("anima-collage", "a.es", "set raytracer::my::roughness 0.25\nset raytracer::my::reflection 1\n"
     "{ color red } box::my"),
    ("anima-collage", "a.es", "set raytracer::metal 1\nset raytracer::roughness 0.25\n"
     "3000 * { x 1 color red } sphere")], ids=["collage", "nifs", "tag", "all"])
def test_the_languages(lab, program, name, text):
    assert [surface(one) for one in exported(lab, program, write(name, text))] == [
        (1, 0.25, 1, 0, 0, 1)]


@pytest.mark.parametrize("more", ["", "curl: 30\n"])
def test_the_leaves_of_an_l_system_let_light_through(lab, more):
    write("a.lsys", "translucency: 0.25\n" + more + "axiom: F~\n")
    shares = [one.get("extensions", {}).get("KHR_materials_diffuse_transmission", {})
              .get("diffuseTransmissionFactor", 0)
              for one in exported(lab, "anima-lsystem", "a.lsys")]
    assert sorted(shares) == [0, 0.25]


def test_a_value_out_of_range_is_named_with_its_place(lab):
    said = lab.error("anima-collage", write("a.collage", COLLAGE % "metal[2]"), "--stats")
    assert "a.collage:2:" in said and "expected metal from 0 to 1" in said
    said = lab.run("anima-collage", write("a.es", "set raytracer::glass 2\nbox"), "--stats").stderr
    assert "a.es:1:" in said and "expected glass from 0 to 1" in said


def test_raytracer_settings_become_wishes(lab):
    write("a.es", "set raytracer::samples 6\nset raytracer::max-depth 5\n"
          "set raytracer::light [0,2,5]\nbox")
    lab.run("anima-collage", "a.es", "--out", "a.oni")
    wishes = [wish for name, fields in wire.messages("a.oni") if name == "view"
              for wish in sum(fields[2:], [])]
    assert sorted(wishes) == ["bounces=5", "samples=36", "sun=0,2,5"]


def test_a_texture_has_a_substance_too(lab):
    shutil.copy(EXAMPLES / "collage/textures/glass.png", ".")
    [one] = exported(lab, "anima-collage",
                     write("a.collage", COLLAGE % 'texture["glass.png"], metal[.5]'))
    assert "baseColorTexture" in one["pbrMetallicRoughness"]
    assert surface(one) == (0.5, 0.3, 1, 1, 1, 1)


def test_gltf_has_the_extensions_of_khronos(lab):
    write("a.es", "box::glass { x 2 } box::glow { x 4 } box::leaf")
    found = {name: values for one in exported(lab, "anima-collage", "a.es")
             for name, values in one["extensions"].items()}
    assert sorted(json.loads(Path("scene.gltf").read_text())["extensionsUsed"]) == sorted(found)
    assert found["KHR_materials_transmission"] == {"transmissionFactor": 1}
    assert found["KHR_materials_emissive_strength"] == {"emissiveStrength": 4}
    leaf = found["KHR_materials_diffuse_transmission"]
    assert leaf["diffuseTransmissionFactor"] == pytest.approx(0.4)


def test_pov_ray_sees_through_glass_and_sees_a_glow(lab):
    def seen(tag):
        write("a.es", "{ s 3 color white } box::%s { color red } box::glow" % tag)
        lab.run("anima-collage", "a.es", "--out", "a.pov")
        lab.run("povray", "-D", "+Ia.pov", "+Oa.png", "+W64", "+H48")
        return pixels("a.png")
    assert share_of(seen("metal"), 0) == share_of(seen("leaf"), 0) == 0
    glass = seen("glass")
    assert share_of(glass, 0) > 0.005 and linear(glass[glass[..., 1] < 150][:, 0]).max() > 0.99


@pytest.mark.parametrize("name, text", [
    ("a.py", """from animalab import Client
with Client.from_arguments() as client:
    client.material('my "gold"', (1, 0, 0, 1), "metal roughness=0.25")
    client.create("a", "@cube")
    client.paint("a", 'my "gold"')"""),
    ("a.c", r"""#include "oni.h"
int main(int argc, char** argv) {
  oni_connection* c = oni_open(argc, argv, 0, 0);
  return oni_material(c, "my \"gold\"", 1, 0, 0, 1, "metal roughness=0.25") ||
         oni_text(c, "create (\"a\" \"@cube\" () () ())") || oni_paint(c, "a", "my \"gold\"") ||
         oni_closeconnect(c);
}"""),
    ("A.java", r"""class A {
  public static void main(String[] arguments) throws Exception {
    try (var c = new animalab.Connection(arguments, new animalab.Receiver() {})) {
      c.material("my \"gold\"", 1, 0, 0, 1, "metal roughness=0.25");
      c.text("create (\"a\" \"@cube\" () () ())");
      c.paint("a", "my \"gold\"");
    }
  }
}""")], ids=["python", "c", "java"])
def test_the_bindings(lab, name, text):
    viewer = lab.viewer("--out", "a.oni")
    lab.run(*command_for(lab, Path(os.path.abspath(write(name, text)))), "-p", viewer.port)
    assert lab.seen_by(viewer)["messages"] == ""
    assert surface(exported(lab, "anima-viewer", "--headless", "a.oni")[0]) == (1, 0.25, 1, 0, 0, 1)
