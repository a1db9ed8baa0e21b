"""The keys with which an ObjectFile exports."""
import filecmp

import numpy as np
import pytest

from lab import SPONGE, worksheet


def export(lab, source, name, **keys):
    worksheet({**source, "ObjectFile F": {"File": name, **keys}}, "G F")
    lab.run("anima-run", "sheet.arr")


def triangles_of(name):
    faces = np.fromfile(name, [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("", "<u2")],
                        offset=84)
    return faces["corners"].astype(float)


def test_a_solid_sponge_has_its_area_and_volume(lab):
    export(lab, {"NetworkGenerator G": {"File": SPONGE, "Arguments": "--depth 1"}}, "s.stl",
           Solid="true", Size=3)
    a, b, c = triangles_of("s.stl").transpose(1, 0, 2)
    assert np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2 == pytest.approx(72)
    assert (a * np.cross(b, c)).sum() / 6 == pytest.approx(20)


@pytest.mark.parametrize("ending, keys, options", [
    (".obj", {"Scale": 2, "Up": "z", "Normals": "false"}, "--scale 2 --up z --no-normals"),
    (".gltf", {"Nodes": "instanced"}, "--nodes instanced"), (".wrl", {"Vrml": 1}, "--vrml 1"),
    (".wrl", {"Vrml": "cinema4d"}, "--cinema4d"),
    (".stl", {"Solid": "true", "Thickness": 0.3, "Resolution": 20},
     "--solid --thickness 0.3 --resolution 20")])
def test_keys_do_what_the_options_do(lab, tmp_path, ending, keys, options):
    ball = {"SphereGenerator G": {}}
    export(lab, ball, "ball.oni")
    export(lab, ball, "ball" + ending, **keys)
    for folder, words in ("same", options.split()), ("plain", []):
        (tmp_path / folder).mkdir()
        lab.run("anima", "convert", "ball.oni", f"{folder}/ball{ending}", *words)
        assert filecmp.cmp("ball" + ending, f"{folder}/ball{ending}", False) == (folder == "same")
