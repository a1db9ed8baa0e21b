#!/usr/bin/env python3
"""The seeds of a sunflower: each lies a golden angle on from the one before."""
import math

from animalab import Client

GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))

with Client.from_arguments(rate=20) as oni:
    for ring in range(20):
        seeds = range(50 * ring, 50 * ring + 50)
        places = [(0.6 * n ** 0.5 * math.cos(n * GOLDEN_ANGLE), -n / 250,
                   0.6 * n ** 0.5 * math.sin(n * GOLDEN_ANGLE)) for n in seeds]
        colours = [(120 + n // 8, 70 + n // 8, 30, 255) for n in seeds]
        oni.create_many(f"ring{ring}", "@sphere", places, colours)
        if not oni.tick():
            break
