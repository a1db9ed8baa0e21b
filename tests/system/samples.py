"""The frozen files of version 1: how each is opened, and what it holds."""
import json
import shutil
from pathlib import Path

import wire
from lab import DATA, pixels

FROZEN = DATA / "version1"
CART = {"parts": 3, "triangles": 5, "bounds": [[-0.5, -1.5, -1], [3, 1, 0]]}
# The file, its program and options, and its --stats.
SAMPLES = {
    "word.cc": ("anima-chaincode {}", {"parts": 6, "bounds": [[-0.5] * 3, [2.5, 1.5, 1.5]]}),
    "stairs.chain": ("anima-chaincode {}",
                     {"parts": 7, "bounds": [[-0.25] * 3, [3.25, 3.25, 0.25]]}),
    "twig.lsys": ("anima-lsystem {}", {"parts": 1 + 2 + 4}),
    "koch.l": ("anima-lsystem {} --depth 2", {"parts": 4**2}),
    "dust.def": ("anima-nifs {}", {"parts": 8, "bounds": [[-21 / 16, 0, 0], [1 / 64] * 3]}),
    "gasket.ifs": ("anima-nifs {} --depth 2", {"parts": 3**2}),
    "row.collage": ("anima-collage {}",
                    {"parts": 4, "bounds": [[-2.25, -0.5, -0.5], [2.25, 0.5, 0.5]]}),
    "stack.es": ("anima-collage {}", {"parts": 3, "bounds": [[0, -4.5, 0], [1, -0.5, 1]]}),
    "ant.tur": ("anima-turmite {}", {"steps": 4, "cells": 4}),
    "hill.terrain": ("anima-terrain {}", {"triangles": 4**2}),
    "cart.mcl": ("anima-vehicle {}", CART),
    "wedge.dae": ("anima-vehicle {folder}/cart.mcl", CART),
    "sail.gltf": ("anima-vehicle {folder}/cart.mcl", CART),
    "plate.scene": ("anima-viewer --headless {}",
                    {"parts": 2, "bounds": [[0, -1, -2], [1.5, 0, 0]]}),
    "move.beh": ("anima-viewer --headless {folder}/plate.scene --behaviour {} --time 1",
                 {"bounds": [[-1.5, -0.75, -2], [0, 0.25, 0]]}),
    "view.cfg": ("anima-viewer --headless {folder}/plate.scene -c {} --screenshot p.png",
                 {"size": (30, 40, 3), "corner": [0, 153, 0]}),
    "sheet.arr": ("anima-run {}", {"parts": 6, "bounds": [[-2, -0.5, -0.5], [1, 1.5, 1.5]]}),
}


def copy_samples(folder="samples"):
    return Path(shutil.copytree(FROZEN, folder))


def command_for(name, path):
    return [word.format(path, folder=path.parent) for word in SAMPLES[name][0].split()]


def opened(lab, name, path):
    """The figures of the sample `name`, stored at `path`, and the messages that it gives."""
    command, out = command_for(name, path), path.parent / "out.oni"
    if name == "sheet.arr":
        runs = [lab.run(*command), lab.run("anima", "stats", out)]
    else:
        runs = [lab.run(*command, "--out", out, "--stats")]
    assert runs[0].stderr == ""
    result = {**json.loads(runs[-1].stdout), "messages": wire.messages(out)[1:]}
    if name == "view.cfg":
        picture = pixels("p.png")
        result.update(size=picture.shape, corner=list(picture[0, 0]), picture=picture.tolist())
    return result
