#!/usr/bin/env python3
"""Paints the facades of the city beside this file. It needs Pillow."""
import random
from pathlib import Path

from PIL import Image, ImageDraw

# Each has a wall, a dark and a lit window, and the margins round a window.
FACADES = {"glass": ("#8fa9ba", "#3d6685", "#a9cfe4", 1, 3),
           "brick": ("#b0684e", "#3a4654", "#f0d89a", 5, 5),
           "stone": ("#ddd3bf", "#4c5b6b", "#9db8c9", 3, 5)}


def main() -> None:
    chance = random.Random(1)
    for name, (wall, dark, lit, across, up) in FACADES.items():
        image = Image.new("RGB", (128, 64), wall)
        draw = ImageDraw.Draw(image)
        for x in range(0, 128, 16):
            for y in range(2, 62, 20):
                draw.rectangle((x + across, y + up, x + 15 - across, y + 19 - up),
                               lit if chance.random() < 0.18 else dark)
        image.save(Path(__file__).with_name(name + ".png"))


if __name__ == "__main__":
    main()
