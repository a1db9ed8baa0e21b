#!/usr/bin/env python3
"""Builds the parts of the vehicle kit: build_kit.py [FOLDER], by default parts/ beside this file.

Lengths are metres. A body section begins on the ground at z = 0 and runs towards -z, to its anchor
`rear`. All sections get their outline from Body, so they meet without a gap at any key values.
"""
from __future__ import annotations

import math
import sys
from pathlib import Path
from typing import Callable, Sequence

from glb import Keys, Point, Shape, encode
from solids import Range, box, circle, lathe_x, lathe_z, loft, pane

KEYS = ["wheel", "wide", "tall", "nose", "bonnet", "drop", "cabin", "roof", "rake", "boot", "load",
        "wing", "dish"]

PRIMARY = (255, 255, 255)
SECONDARY = (0, 0, 0)
GLASS = (52, 74, 96)
RUBBER = (30, 30, 33)
STEEL = (196, 200, 206)
LAMP = (255, 244, 200)
RED = (200, 24, 24)
WOOD = (150, 108, 66)

PARTS: dict[str, Callable[[Keys], Shape]] = {}


def part(function: Callable[[Keys], Shape]) -> Callable[[Keys], Shape]:
    PARTS[function.__name__] = function
    return function


class Body(Shape):
    """A body section, with the measures that all of them share."""

    def __init__(self, k: Keys, raised: float = 0) -> None:
        super().__init__()
        self.radius = 0.30 + 0.22 * k["wheel"]
        self.arch = self.radius + 0.055
        self.half = 0.85 + 0.35 * k["wide"]
        self.sill = 0.17 + 0.25 * k["wheel"]
        self.belt = 2 * self.radius + 0.18 + 0.25 * k["tall"] + raised

    def ring(self, z: float, low: float = 0, high: float = 0, narrow: float = 0) -> list[Point]:
        """The outline at z, with its sill raised, its belt lowered and its sides drawn in."""
        x, top = self.half - narrow, self.belt - high
        side = [(x, self.sill + low), (x, top - 0.1), (x - 0.07, top)]
        return [(a, b, z) for a, b in side] + [(-a, b, z) for a, b in side[::-1]]

    def wheel_arch(self, z: float) -> list[list[Point]]:
        """The outlines over an axle at z. It also adds what lies between the wheels."""
        self.anchors["wheel"] = (self.half + 0.012, self.radius, z)
        inner = self.half - 0.36
        box(self, (-inner, inner), (self.sill, self.radius + self.arch),
            (z - self.arch, z + self.arch), RUBBER)
        arc = [self.ring(z + self.arch * c, self.radius + self.arch * s - self.sill)
               for c, s in circle(16)[:9]]
        return [self.ring(z + self.arch)] + arc + [self.ring(z - self.arch)]

    def end(self, z: float, high: float, narrow: float) -> None:
        """The anchors on the face of a nose or a tail."""
        self.anchors |= {"lamp": (self.half - narrow - 0.24, self.belt - high - 0.15, z),
                         "grille": (0, self.belt - high - 0.17, z), "bumper": (0, self.sill, z)}

    def greenhouse(self, z: Range, lean: Range, height: float, windows: Sequence[Range]) -> None:
        """From z[0] back to z[1]. Its front and rear lean in by `lean`."""
        def level(x: float, y: float, front: float, back: float) -> list[Point]:
            return [(-x, y, front), (x, y, front), (x, y, back), (-x, y, back)]
        top = self.belt + height
        low = level(self.half - 0.07, self.belt, z[0], z[1])
        high = level(self.half - 0.2, top, z[0] - lean[0], z[1] + lean[1])
        crown = level(self.half - 0.3, top + 0.04, z[0] - lean[0] - 0.14, z[1] + lean[1] + 0.1)
        loft(self, [crown, high, low], PRIMARY)
        lifts: list[Point] = [(0, 0.006, 0.006), (0.008, 0, 0), (0, 0.006, -0.006), (-0.008, 0, 0)]
        for i, lift in enumerate(lifts):
            quad = [low[i], low[(i + 1) % 4], high[(i + 1) % 4], high[i]]
            spans = windows if i == 1 else [(1 - b, 1 - a) for a, b in windows]
            for span in spans if i % 2 else [(0.05, 0.95)]:
                pane(self, quad, span, (0.08, 0.92), lift, GLASS)
        self.anchors |= {"mirror": (self.half - 0.1, self.belt + 0.02, z[0] - 0.2),
                         "roof": (0, top + 0.04, (z[0] - lean[0] + z[1] + lean[1]) / 2)}


def front(k: Keys, overhang: float, behind: float) -> Shape:
    body = Body(k)
    drop = 0.06 + 0.14 * k["drop"]
    axle = -overhang - body.arch
    length = overhang + 2 * body.arch + behind
    nose = [body.ring(0, 0.03, drop + 0.04, 0.12), body.ring(-0.12, 0, drop * 0.7, 0.02)]
    loft(body, nose + body.wheel_arch(axle) + [body.ring(-length)], PRIMARY)
    body.end(0, drop, 0.12)
    body.anchors |= {"rear": (0, 0, -length), "scoop": (0, body.belt, axle - 0.1)}
    return body


@part
def front_long(k: Keys) -> Shape:
    return front(k, 0.36 + 0.3 * k["nose"], 0.06 + 0.35 * k["bonnet"])


@part
def front_short(k: Keys) -> Shape:
    return front(k, 0.26 + 0.12 * k["nose"], 0.03)


def cabin(k: Keys, length: float, over: Range, slope: float, windows: Sequence[Range]) -> Shape:
    """The greenhouse reaches over the sections before and behind it by `over`."""
    body = Body(k)
    loft(body, [body.ring(0), body.ring(-length)], PRIMARY)
    body.greenhouse((over[0], -length - over[1]), (0.38 + 0.36 * k["rake"], slope),
                    0.36 + 0.5 * k["roof"], windows)
    body.anchors |= {"rear": (0, 0, -length), "door": (body.half, 0, -0.04),
                     "rear_door": (body.half, 0, -length / 2)}
    return body


@part
def cabin_saloon(k: Keys) -> Shape:
    return cabin(k, 1.7 + 0.3 * k["cabin"], (0.12, 0.62), 0.55, [(0.04, 0.47), (0.51, 0.93)])


@part
def cabin_coupe(k: Keys) -> Shape:
    return cabin(k, 1.25 + 0.3 * k["cabin"], (0.1, 0.85), 1.0, [(0.05, 0.62), (0.66, 0.86)])


@part
def cabin_upright(k: Keys) -> Shape:
    return cabin(k, 1.15 + 0.5 * k["cabin"], (0.22, 0), 0.06, [(0.05, 0.68), (0.73, 0.95)])


def rear(k: Keys, before: float, behind: float, drop: float) -> tuple[Body, float]:
    body = Body(k)
    length = before + 2 * body.arch + behind
    tail = [body.ring(0.1 - length, 0, drop * 0.4), body.ring(-length, 0.04, drop, drop)]
    loft(body, [body.ring(0)] + body.wheel_arch(-before - body.arch) + tail, PRIMARY)
    body.end(-length, drop, drop)
    body.anchors["spoiler"] = (0, body.belt - drop * 0.4, 0.16 - length)
    return body, length


@part
def tail(k: Keys) -> Shape:
    return rear(k, 0.04, 0.42 + 0.35 * k["boot"], 0.06)[0]


@part
def bed(k: Keys) -> Shape:
    body, length = rear(k, 0.35, 0.6 + 0.45 * k["boot"], 0)
    x, y = body.half - 0.07, (body.belt, body.belt + 0.2)
    box(body, (0.06 - x, x - 0.06), (y[0], y[0] + 0.01), (0.06 - length, -0.06), SECONDARY)
    for side in ((-x, 0.06 - x), (x - 0.06, x)):
        box(body, side, y, (-length, 0), PRIMARY)
    for wall in ((-0.06, 0.0), (-length, 0.06 - length)):
        box(body, (0.06 - x, x - 0.06), y, wall, PRIMARY)
    return body


@part
def van_box(k: Keys) -> Shape:
    body, length = rear(k, 0.75 + 0.5 * k["boot"], 0.62, 0)
    top = body.belt + 0.42 + 0.5 * k["roof"]
    side = [(body.half - 0.07, body.belt), (body.half - 0.17, top - 0.05), (body.half - 0.28, top)]
    outline = side + [(-x, y) for x, y in side[::-1]]
    loft(body, [[(x, y, z) for x, y in outline] for z in (0.2, -length)], PRIMARY)
    for span in ((0.3 - body.half, -0.03), (0.03, body.half - 0.3)):
        box(body, span, (body.belt + 0.2, top - 0.16), (-length - 0.008, -length), GLASS)
    body.anchors["roof"] = (0, top, -length / 2)
    return body


@part
def cab_over(k: Keys) -> Shape:
    body = Body(k, 0.3)
    rings = [body.ring(0, 0, 0, 0.06), body.ring(-0.1)] + body.wheel_arch(-1.15)
    loft(body, rings + [body.ring(-2.0)], PRIMARY)
    body.greenhouse((0, -2.0), (0.1 + 0.15 * k["rake"], 0.02), 0.8 + 0.3 * k["roof"],
                    [(0.06, 0.6)])
    body.end(0, 0.55, 0.06)
    body.anchors["rear"] = (0, 0, -2.0)
    return body


def beams(k: Keys, length: float) -> tuple[Body, float]:
    """A length of a lorry's frame, and the height of its deck."""
    body = Body(k)
    deck = 2 * body.radius + 0.12
    box(body, (-0.5, 0.5), (body.radius - 0.1, deck), (-length, 0), RUBBER)
    body.anchors |= {"rear": (0, 0, -length), "deck": (0, deck, -0.12)}
    return body, deck


@part
def frame(k: Keys) -> Shape:
    body, deck = beams(k, 2.0)
    box(body, (0.32 - body.half, body.half - 0.32), (deck - 0.47, deck - 0.37), (-1.1, -0.86),
        RUBBER)
    for x in (0.32 - body.half, body.half - 0.32):
        lathe_z(body, (x, deck - 0.42), [(-0.3, 0.2), (-0.36, 0.29), (-1.6, 0.29), (-1.66, 0.2)],
                STEEL, 10)
    return body


@part
def axle(k: Keys) -> Shape:
    body, deck = beams(k, 1.2)
    box(body, (-body.half, body.half), (deck - 0.06, deck), (-1.2, 0), SECONDARY)
    body.anchors |= {"wheel": (body.half, body.radius, -0.6), "bumper": (0, body.sill + 0.1, -1.2),
                     "lamp": (body.half - 0.3, deck - 0.1, -1.2)}
    return body


def platform(k: Keys) -> tuple[Body, float]:
    body = Body(k)
    length = 3.2 + 3.6 * k["load"]
    box(body, (-body.half, body.half), (0, 0.14), (-length, 0), SECONDARY)
    return body, length


@part
def cargo_box(k: Keys) -> Shape:
    body, length = platform(k)
    x = body.half
    box(body, (-x, x), (0.14, 1.9 + 0.4 * k["roof"]), (-length, 0), (232, 232, 226))
    box(body, (-x - 0.01, x + 0.01), (0.7, 1.15), (0.2 - length, -0.2), PRIMARY)
    return body


@part
def tank(k: Keys) -> Shape:
    body, length = platform(k)
    r = body.half - 0.2
    ends = [(0, r * 0.6), (-0.25, r), (0.25 - length, r), (-length, r * 0.6)]
    lathe_z(body, (0, r + 0.1), ends, STEEL, 16)
    for z in (-0.25 * length, -0.75 * length):
        lathe_z(body, (0, r + 0.1), [(z + 0.12, r + 0.02), (z - 0.12, r + 0.02)], PRIMARY, 16)
    return body


@part
def timber(k: Keys) -> Shape:
    body, length = platform(k)
    r = (body.half - 0.08) / 4
    for row in range(3):
        for column in range(4 - row):
            centre = ((2 * column + row - 3) * r, 0.14 + r + row * r * math.sqrt(3))
            lathe_z(body, centre, [(-0.1 - 0.1 * (column % 2), r), (0.08 * row - length, r)],
                    WOOD, 9)
    for x in (-body.half, body.half - 0.08):
        for z in (-0.12 * length, -0.5 * length, -0.88 * length):
            box(body, (x, x + 0.08), (0.14, 1.3), (z - 0.04, z + 0.04), PRIMARY)
    return body


@part
def tyre(k: Keys) -> Shape:
    shape, r, width = Shape(), Body(k).radius, 0.22 + 0.12 * k["wheel"]
    lathe_x(shape, [(0, r * 0.88), (-0.035, r), (0.035 - width, r), (-width, r * 0.88)], RUBBER)
    # Half of an axle, without which a printed vehicle would lose its wheels.
    lathe_x(shape, [(-0.1, r * 0.25), (-Body(k).half - 0.02, r * 0.25)], RUBBER, 6)
    return shape


@part
def rim_spokes(k: Keys) -> Shape:
    shape, r = Shape(), Body(k).radius
    lathe_x(shape, [(0.008, r * 0.66), (0, r * 0.7)], STEEL)
    ring = circle(20)
    for i in range(0, 20, 4):
        corners = [(0.22, ring[i + 1]), (0.6, ring[i]), (0.6, ring[i + 2])]
        shape.faces.append(([(0.011, r * f * c, r * f * s) for f, (c, s) in corners], RUBBER))
    return shape


@part
def rim_disc(k: Keys) -> Shape:
    shape, r, hub = Shape(), Body(k).radius, 0.02 + 0.05 * k["dish"]
    lathe_x(shape, [(hub, r * 0.16), (0.008, r * 0.3), (0.016, r * 0.56), (0, r * 0.6)], STEEL)
    return shape


@part
def door(k: Keys) -> Shape:
    body, length = Body(k), 0.8 + 0.15 * k["cabin"]
    low, high = body.sill + 0.05, body.belt - 0.1
    box(body, (0, 0.003), (low, high), (-length, 0), RUBBER)
    box(body, (0, 0.007), (low + 0.014, high), (0.014 - length, -0.014), PRIMARY)
    box(body, (0, 0.03), (high - 0.1, high - 0.07), (0.07 - length, 0.23 - length), STEEL)
    return body


@part
def headlight(k: Keys) -> Shape:
    shape = Shape()
    box(shape, (-0.16, 0.16), (-0.05, 0.05), (-0.03, 0.015), LAMP)
    return shape


@part
def headlight_round(k: Keys) -> Shape:
    shape = Shape()
    for x in (-0.07, 0.1):
        lathe_z(shape, (x, -0.01), [(0.03, 0.05), (0.01, 0.075), (-0.03, 0.075)], LAMP, 10)
    return shape


@part
def tail_light(k: Keys) -> Shape:
    shape = Shape()
    box(shape, (-0.17, 0.17), (-0.05, 0.05), (-0.015, 0.03), RED)
    return shape


@part
def grille(k: Keys) -> Shape:
    shape, x = Shape(), 0.28 + 0.33 * k["wide"]
    height = 0.06 + 0.14 * k["wheel"]
    box(shape, (-x, x), (-height, height), (-0.02, 0.008), RUBBER)
    for y in (-height / 2, height / 2):
        box(shape, (-x, x), (y - 0.008, y + 0.008), (0, 0.016), STEEL)
    return shape


@part
def bumper(k: Keys) -> Shape:
    shape, x, height = Shape(), Body(k).half - 0.03, 0.15 + 0.14 * k["wheel"]
    plan = [(-x, -0.14), (-x, 0.0), (0.14 - x, 0.07), (x - 0.14, 0.07), (x, 0.0), (x, -0.14)]
    loft(shape, [[(a, y, z) for a, z in plan] for y in (height, -0.01)], SECONDARY)
    box(shape, (-0.22, 0.22), (0.025, 0.125), (0.07, 0.076), (240, 240, 232))
    return shape


@part
def mirror(k: Keys) -> Shape:
    shape = Shape()
    box(shape, (0, 0.12), (-0.03, 0.03), (-0.03, 0.01), SECONDARY)
    box(shape, (0.1, 0.25), (0, 0.1 + 0.2 * k["wheel"]), (-0.04, 0.03), SECONDARY)
    return shape


@part
def spoiler(k: Keys) -> Shape:
    shape, x, y = Shape(), Body(k).half - 0.08, 0.1 + 0.16 * k["wing"]
    for post in (-0.5, 0.47):
        box(shape, (post, post + 0.03), (-0.02, y), (-0.05, 0.05), SECONDARY)
    box(shape, (-x, x), (y, y + 0.025), (-0.16, 0.1), SECONDARY)
    return shape


@part
def scoop(k: Keys) -> Shape:
    shape = Shape()
    square = [(-0.2, 0), (0.2, 0), (0.16, 1), (-0.16, 1)]
    loft(shape, [[(x, y * h, z) for x, y in square] for z, h in ((0.2, 0.07), (-0.25, 0.01))],
         SECONDARY)
    return shape


@part
def roof_rack(k: Keys) -> Shape:
    shape, x = Shape(), Body(k).half - 0.34
    for side in (-x, x - 0.04):
        box(shape, (side, side + 0.04), (-0.01, 0.07), (-0.45, 0.45), SECONDARY)
    for z in (-0.32, 0.28):
        box(shape, (-x - 0.05, x + 0.05), (0.07, 0.1), (z, z + 0.04), STEEL)
    return shape


def main() -> None:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / "parts"
    folder.mkdir(exist_ok=True)
    for name, function in PARTS.items():
        scratch = folder / f".{name}.glb"
        scratch.write_bytes(encode(function, KEYS))
        scratch.replace(folder / f"{name}.glb")


if __name__ == "__main__":
    main()
