"""Programs and files that the handbook's chapters 15 and 17 describe."""
import re

import numpy as np
import pytest

import wire
from lab import SPONGE, VRML_VIEWER, pixels, write


def test_nifsgen2_writes_pov_or_shows_the_file(lab, screen):
    write("m.def", SPONGE.read_text())
    lab.run("nifsgen2", "m.def", "-f", "pov")
    assert "box" in open("m.pov").read()
    process = lab.start("nifsgen2", "m.def")
    screen.shows(lambda picture: picture.std() > 10 or process.poll() is not None)
    assert process.poll() is None, process.stderr.read()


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
