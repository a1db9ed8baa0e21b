"""Programs and files that the handbook's chapters 15 to 18 describe."""
import re

import numpy as np
import pytest

import wire
from lab import EXAMPLES, SPONGE, VRML_VIEWER, pixels, write


def test_nifsgen2_writes_pov_or_shows_the_file(lab, screen):
    write("m.def", SPONGE.read_text())
    lab.run("nifsgen2", "m.def", "-f", "pov")
    assert "box" in open("m.pov").read()
    process = lab.start("nifsgen2", "m.def")
    screen.shows(lambda picture: picture.std() > 10 or process.poll() is not None)
    assert process.poll() is None, process.stderr.read()
    assert "m.def" in open(f"/proc/{process.pid}/cmdline").read()


@pytest.mark.parametrize("version", ["97", "1"])
def test_vrml_has_the_scenes_sun(lab, screen, version):
    def brightness(sun):
        write("s.oni", wire.frames(wire.cube("a"), 'paint ("a" "#808080")',
                                   f'view (nil nil ("sun={sun}"))'))
        lab.run("anima", "convert", "s.oni", "s.wrl", "--vrml", version)
        lab.run(VRML_VIEWER, "s.wrl", "--geometry", "80x60", "--screenshot", 0, "s.png")
        return pixels("s.png")[30, 40]
    lit = brightness("0,0,2,0.5,0,0")
    found = re.search(r"DirectionalLight { on TRUE direction (.*?) color (.*?) intensity (\S+)",
                      open("s.wrl").read())
    assert np.array(" ".join(found.groups()).split(), float).tolist() == [0, 0, -1, 1, 0, 0, 0.5]
    change = lit - brightness("none")
    assert change[0] > 15 and abs(change[1:]).max() <= 1


@pytest.mark.parametrize("version", ["97", "1"])
def test_a_glowing_part_is_a_point_light_in_vrml(lab, screen, version):
    def export(glow, count=1):
        lamps = [f'create ("lamp{i}" "ball" ({wire.matrix((2, i, 3), 1 / (1 + i))}) () ())'
                 for i in range(count)]
        write("s.oni", wire.frames(
            f'createMat ("red{{glow={glow}}}" "" (1 0 0 1) (1 0 0 1) (0 0 0 1) (0 0 0 1) 1)',
            f'combPrim ("ball" ("@sphere") (()) ("red{{glow={glow}}}"))', *lamps[::-1],
            f'create ("wall" "@cube" ({wire.matrix((0, 0, -10), 20)}) () ())',
            'paint ("wall" "#808080")', 'view (nil nil ("sun=none"))'))
        said = lab.run("anima", "convert", "s.oni", "s.wrl", "--vrml", version).stderr
        return re.findall(r"PointLight { on TRUE location (.*) }", open("s.wrl").read()), said

    def brightness():
        lab.run(VRML_VIEWER, "s.wrl", "--geometry", "80x60", "--screenshot", 0, "s.png")
        return pixels("s.png")[36, 34]
    assert export(0) == ([], "")
    dark = brightness()
    (light,), _ = export(400)
    # A ball of radius r and radiance L gives L r² / d².
    falling = " attenuation 0 0 0.01 " if version == "97" else ""
    assert light.startswith("2 0 3 color 1 0 0 intensity 1" + falling)
    change = brightness() - dark
    assert change[0] > 15 and abs(change[1:]).max() <= 1
    lights, said = export(400, count=9)
    assert [light.split()[1] for light in lights] == list("012345") and "six lamps" in said


def test_a_title_may_be_wrapped_as_in_the_tutorial(lab):
    write("c.collage", 'package g.regularTreeGrammar("one\n box"):\n({S}, {b:0}, {S -> b}, S)\n'
                       'a.collageAlgebra("its\n size"):\n{ parts { b = cube{2, 4, 6} } }')
    assert lab.stats("anima-collage", "c.collage")["bounds"] == [[-1, -2, -3], [1, 2, 3]]


@pytest.mark.parametrize("files", [[], ["ant.tur"]])
def test_turmite_e_opens_the_editor(lab, screen, files):
    write("ant.tur", (EXAMPLES / "turmite" / "langton.tur").read_text())
    process = lab.start("anima-turmite", "-e", *files, "-a", 100)
    screen.shows(lambda picture: picture.std() > 10 or process.poll() is not None)
    assert process.poll() is None, process.stderr.read()
    words = open(f"/proc/{process.pid}/cmdline").read().split("\0")
    assert "--source" in words and (files or ["world.tur"])[0] in words
