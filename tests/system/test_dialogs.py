"""Films and exports from the viewer's window."""
import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from lab import until, write
from studio import has_parts


def filmed(screen, fields):
    screen.press("File menu", "Film...", "Format", ".gif")
    for field, number in fields.items():
        screen.fill(field, number)
    screen.press("Film")
    until(Path("s.gif").exists)
    return Image.open("s.gif")


def test_a_film_is_made_from_the_window(lab, screen):
    screen.open(write("s.es", "{ color red s 3 1 1 } box"), program="anima")
    has_parts(screen, 1)
    with filmed(screen, {"Width": 64, "Height": 48, "Seconds": 1, "Frames a second": 5}) as film:
        assert (film.size, film.n_frames) == ((64, 48), 5)


def test_the_pace_sets_a_films_length(lab, screen):
    write("t.beh", 'behaviour b { duration(6) rotation "*" (0, 0, 0) (0, 80, 0); }')
    screen.open(write("s.es", "box"), "--behaviour", "t.beh", program="anima")
    screen.control("Time")
    with filmed(screen, {"Width": 64, "Height": 48, "Frames a second": 2, "Pace": 2}) as film:
        assert film.n_frames == 6 / 2 * 2 + 1  # With the last moment.


def test_the_export_takes_a_size_and_an_axis(lab, screen):
    screen.open(write("s.es", "{ s 1 4 2 } box"), program="anima")
    has_parts(screen, 1)
    screen.press("File menu", "Export...", "Format", ".obj", "Up", "z")
    screen.fill("Longest side", 100)
    screen.press("Export")
    until(Path("s.obj").exists)
    corners = [list(map(float, line.split()[1:4])) for line in open("s.obj") if line[:2] == "v "]
    assert [max(axis) - min(axis) for axis in zip(*corners)] == pytest.approx([25, 50, 100])


def export(screen, name):
    screen.fill("File name", name + "\r")
    until(Path(name).exists)


def test_the_export_makes_a_solid_or_separate_objects(lab, screen):
    """Two rods, 0.1 thick and 5 apart, which are then made 2 thick."""
    screen.open(write("s.es", "2 * { x 5 } 1 * { s 0.1 10 0.1 } cylinder"), program="anima")
    has_parts(screen, 2)
    sizes = []
    for cells in (32, 64):
        screen.press("File menu", "Export...", *["Solid"] * (cells == 32))
        screen.fill("Thickness", 2)
        screen.fill("Resolution", cells)
        export(screen, f"{cells}.obj")
        corners = [line.split()[1:4] for line in open(f"{cells}.obj") if line[:2] == "v "]
        sides = sorted(np.ptp(np.array(corners, float), axis=0))
        assert sides[:2] == pytest.approx([2, 7], abs=0.3)
        sizes.append(len(corners))
    assert sizes[1] > 1.5 * sizes[0]
    for structure, objects in [("merged", 1), ("parts", 2)]:
        screen.press("File menu", "Export...", *["Solid"] * (objects == 1), "Format", ".gltf")
        screen.press("Objects", structure)
        export(screen, f"{structure}.gltf")
        nodes = json.loads(Path(f"{structure}.gltf").read_text())["nodes"]
        assert sum("mesh" in node for node in nodes) == objects
        screen.control("Message", f"Wrote {Path(structure).resolve()}.gltf")
