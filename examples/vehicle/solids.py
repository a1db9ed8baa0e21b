"""The solids that the parts of the kit are made of. All are affine in their arguments."""
from __future__ import annotations

import math
from typing import Sequence

from glb import Colour, Point, Shape

Range = tuple[float, float]


def loft(shape: Shape, rings: Sequence[Sequence[Point]], colour: Colour) -> None:
    """Joins each convex ring to the next, and closes both ends."""
    shape.faces += [(rings[0], colour), (rings[-1][::-1], colour)]
    for near, far in zip(rings, rings[1:]):
        for i in range(len(near)):
            shape.faces.append(([near[i], near[i - 1], far[i - 1], far[i]], colour))


def box(shape: Shape, x: Range, y: Range, z: Range, colour: Colour) -> None:
    square = [(x[0], y[0]), (x[1], y[0]), (x[1], y[1]), (x[0], y[1])]
    loft(shape, [[(a, b, depth) for a, b in square] for depth in z[::-1]], colour)


def circle(sides: int) -> list[Range]:
    return [(math.cos(math.tau * i / sides), math.sin(math.tau * i / sides)) for i in range(sides)]


def lathe_x(shape: Shape, profile: Sequence[Range], colour: Colour, sides: int = 18) -> None:
    """The profile is (x, radius), from the greatest x to the least."""
    loft(shape, [[(x, r * c, r * s) for c, s in circle(sides)] for x, r in profile], colour)


def lathe_z(shape: Shape, centre: Range, profile: Sequence[Range], colour: Colour,
            sides: int = 14) -> None:
    """The profile is (z, radius), from the greatest z to the least."""
    x, y = centre
    loft(shape, [[(x + r * c, y + r * s, z) for c, s in circle(sides)] for z, r in profile], colour)


def pane(shape: Shape, quad: Sequence[Point], across: Range, up: Range, lift: Point,
         colour: Colour) -> None:
    """A patch on a face whose corners run from the bottom left, raised by `lift`."""
    def at(u: float, v: float) -> Point:
        weights = [(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v]
        x, y, z = (lift[k] + sum(w * p[k] for w, p in zip(weights, quad)) for k in range(3))
        return x, y, z
    corners = [(across[0], up[0]), (across[1], up[0]), (across[1], up[1]), (across[0], up[1])]
    shape.faces.append(([at(u, v) for u, v in corners], colour))
