from collections import Counter

import numpy as np
import pytest

from lab import write


def triangles(scene):
    return np.concatenate([part.points()[part.shape["triangles"]] for part in scene.parts()])


def dry(lab, *options):
    return triangles(lab.scene("anima-terrain", "--set", "water=0", *options))


@pytest.mark.parametrize("island", ["true", "false"])
@pytest.mark.parametrize("depth", [0, 3, 7])
def test_closed_up_to_its_rim(lab, depth, island):
    faces = dry(lab, "--depth", depth, "--set", "island=" + island)
    edges = Counter((tuple(face[i - 1]), tuple(face[i])) for face in faces for i in range(3))
    assert len(faces) == 4**depth and set(edges.values()) == {1}
    assert sum((b, a) not in edges for a, b in edges) == 3 * 2**depth
    assert (np.cross(faces[:, 1] - faces[:, 0], faces[:, 2] - faces[:, 0])[:, 1] > 0).all()


def test_refining_keeps_the_corners_and_the_seed_changes_them(lab):
    def corners(*options):
        return set(map(tuple, dry(lab, *options).reshape(-1, 3)))
    assert corners("--depth", 3) < corners("--depth", 4)
    assert corners("--depth", 3) != corners("--depth", 3, "--seed", 2)


def test_without_roughness_only_the_first_step_displaces(lab):
    faces = dry(lab, "--depth", 4, "--set", "roughness=0", "--set", "island=false")
    normals = np.cross(faces[:, 1] - faces[:, 0], faces[:, 2] - faces[:, 0])
    assert sum(np.linalg.norm(normals - normal, axis=1).__lt__(1e-3).sum() == 64
               for normal in normals) == 256


def test_a_million_triangles(lab):
    assert lab.stats("anima-terrain", "--depth", 10, "--set", "water=0")["triangles"] == 4**10
    assert "depth 12 fits" in lab.error("anima-terrain", "--depth", 20, "--stats")


def test_sites_keep_their_conditions(lab):
    write("t.terrain", "depth = 4\nheight = 30\nwater = 0\n"
                       "scatter = fir height 0.2 0.5 slope 0 30 distance 3\n")
    scene = lab.scene("anima-terrain", "t.terrain")
    places, faces = np.array([place[:3, 3] for _, place in scene.sites()]), triangles(scene)
    assert len(places) > 20 and ((places[:, 1] >= 6) & (places[:, 1] <= 15)).all()
    apart = np.linalg.norm(places[:, None, ::2] - places[None, :, ::2], axis=2)
    assert (apart + 3 * np.eye(len(places)) >= 3).all()
    plans = np.concatenate([faces[:, :, ::2], np.ones((len(faces), 3, 1))], 2).transpose(0, 2, 1)
    for x, y, z in places:
        weights = np.linalg.inv(plans) @ [x, z, 1]
        face = weights.min(1).argmax()
        normal = np.cross(*(faces[face, 1:] - faces[face, 0]))
        assert weights[face] @ faces[face, :, 1] == pytest.approx(y, abs=1e-3)
        assert normal[1] / np.linalg.norm(normal) >= np.cos(np.radians(30.01))


def test_a_plain_is_level_and_bare_and_changes_nothing_far_away(lab):
    text = "depth = 5\nwater = 0\nscatter = fir\n"
    wild = triangles(lab.scene("anima-terrain", write("t.terrain", text))).reshape(-1, 3)
    scene = lab.scene("anima-terrain", write("t.terrain", text + "plain = 10 5 12 0.25\n"))
    points = triangles(scene).reshape(-1, 3)
    away = np.linalg.norm(points[:, ::2] - (10, 5), axis=1)
    assert set(points[away < 12, 1]) == {5} and (points == wild)[away > 22].all()
    assert min(np.linalg.norm(place[:3:2, 3] - (10, 5)) for _, place in scene.sites()) >= 12
    write("t.terrain", "plain = 1 2 3\n")
    assert "t.terrain:1:9" in lab.error("anima-terrain", "t.terrain", "--stats")


def test_the_sea_can_reach_the_horizon(lab):
    low, high = lab.stats("anima-terrain", "--depth", 4, "--set", "horizon=true")["bounds"]
    assert (low[0], high[0]) == pytest.approx((-4000, 4000))
