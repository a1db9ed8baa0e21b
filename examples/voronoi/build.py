#!/usr/bin/env python3
"""Writes the geometry of the Voronoi animation: build.py [FOLDER], by default beside this file.

Each point of the floor is lifted onto a paraboloid. Seen from above, the plane that touches the
paraboloid there is the highest of all exactly where that point is the nearest.
"""
from __future__ import annotations

import colorsys
import math
import sys
from pathlib import Path
from typing import Sequence

Point = tuple[float, float, float]
# The shifts in voronoi.beh repeat these.
SITES = [(-1.3, -1.2), (0.2, -1.4), (1.4, -0.7), (-0.3, -0.2), (-1.4, 0.6), (0.8, 0.5), (-0.1, 1.4)]
HALF = 2


def bowl(x: float, z: float) -> Point:
    return x, 1 + 0.4 * (x * x + z * z), z


def tangent(x: float, z: float) -> list[Point]:
    """The part of the plane that lies over the floor, about the point where it touches."""
    top = bowl(x, z)[1]
    square = [(a - x, 0.8 * (x * (a - x) + z * (b - z)), b - z)
              for a, b in ((-HALF, HALF), (HALF, HALF), (HALF, -HALF), (-HALF, -HALF))]
    kept = []
    for p, q in zip(square, square[1:] + square[:1]):
        if p[1] > -top:
            kept.append(p)
        if (p[1] > -top) != (q[1] > -top):
            f = (-top - p[1]) / (q[1] - p[1])
            kept.append((p[0] + f * (q[0] - p[0]), -top, p[2] + f * (q[2] - p[2])))
    return kept


def lathe(profile: Sequence[tuple[float, float]], sides: int) -> list[list[Point]]:
    """The profile is (radius, y), from the bottom up."""
    def at(ring: int, side: int) -> Point:
        radius, y = profile[ring]
        angle = math.tau * (side % sides) / sides
        return radius * math.cos(angle), y, radius * math.sin(angle)
    return [list(dict.fromkeys([at(i, k), at(i + 1, k), at(i + 1, k + 1), at(i, k + 1)]))
            for i in range(len(profile) - 1) for k in range(sides)]


class SceneFile:
    def __init__(self) -> None:
        self.lines = ["# Made by build.py."]
        self.counts = dict.fromkeys("vtamep", 0)
        self.vertices: dict[Point, int] = {}

    def add(self, kind: str, *words: str | float) -> int:
        self.lines.append(" ".join([kind, *(w if isinstance(w, str) else f"{round(w, 5) + 0:g}"
                                            for w in words)]))
        self.counts[kind] += 1
        return self.counts[kind] - 1

    def vertex(self, point: Point) -> int:
        if point not in self.vertices:
            self.vertices[point] = self.add("v", *point)
        return self.vertices[point]

    def primitive(self, name: str, polygons: Sequence[Sequence[Point]], colour: Point) -> None:
        material = self.add("a", name, -1, *colour, 1, *colour, 1, 0, 0, 0, 1, 0, 0, 0, 1, 1)
        triangles = [self.add("t", *map(self.vertex, (corners[0], b, c)))
                     for corners in polygons for b, c in zip(corners[1:], corners[2:])]
        self.add("p", name, self.add("m", material, len(triangles), *triangles))

    def entity(self, name: str, primitive: str, place: Point = (0, 0, 0)) -> None:
        x, y, z = place
        self.add("e", name, primitive, -1, 1, 0, 0, x, 0, 1, 0, y, 0, 0, 1, z, 0, 0, 0, 1)


def main() -> None:
    scene = SceneFile()
    floor: list[Point] = [(-HALF, 0, HALF), (HALF, 0, HALF), (HALF, 0, -HALF), (-HALF, 0, -HALF)]
    scene.primitive("square", [floor], (0.7, 0.7, 0.72))
    scene.entity("floor", "square")
    scene.primitive("bowl", lathe([bowl(i * 0.35, 0)[:2] for i in range(7)], 24), (0.3, 0.5, 0.85))
    scene.entity("paraboloid", "bowl")
    arc = [(round(0.09 * math.sin(math.pi * i / 6), 5), -0.09 * math.cos(math.pi * i / 6))
           for i in range(7)]
    scene.primitive("ball", lathe(arc, 10), (0.85, 0.1, 0.1))
    for number, (x, z) in enumerate(SITES, 1):
        scene.primitive(f"facet{number}", [tangent(x, z)],
                        colorsys.hsv_to_rgb(3 * number % 7 / 7, 0.5, 0.9))
        scene.entity(f"plane{number}", f"facet{number}", bowl(x, z))
        scene.entity(f"point{number}", "ball", (x, 0, z))
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent
    scratch = folder / ".voronoi.scene"
    scratch.write_text("\n".join(scene.lines) + "\n")
    scratch.replace(folder / "voronoi.scene")


if __name__ == "__main__":
    main()
