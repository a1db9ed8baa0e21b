"""The rows for the path tracer: whole processes, beside Cycles."""
import os

import numpy as np

import twins
from lab import EXAMPLES, pixels, write
from measure import median, row, timed
from optics import blocks

SIZE = (640, 360)
FOREST_CAMERA = (500, 260, 800, 0, 40, 0)


def beside_cycles(lab, work, file, subject, camera, faster, leaner=0):
    ours = median(lambda: timed(lab, *twins.ours(file, camera, SIZE, 32, "ours.png")))
    peer = timed(lab, "env", "PATH=/usr/bin:/bin",
                 *twins.theirs(subject, camera, SIZE, 32, os.path.abspath("theirs.png")))
    speed, memory = peer[0] / ours[0], peer[1] / ours[1]
    apart = abs(blocks(pixels("ours.png")) - blocks(pixels("theirs.png"))).mean()
    row(f"Tracing {work}, 640×360, 32 samples", "{:.1f} s, {:.0f} MB".format(*ours),
        "Cycles, {:.1f} s, {:.0f} MB".format(*peer),
        f"{speed:.1f} × as fast, 1/{memory:.0f} of the memory, blocks {apart:.1f} of 255 apart",
        f"{faster} ×" + f", 1/{leaner}" * bool(leaner), speed >= faster and memory >= leaner)
    return ours[0]


def record(lab, name):
    """The stream that a worksheet sends to its viewer."""
    text = (EXAMPLES / "worksheets" / f"{name}.arr").read_text()
    text = text.replace("../", f"{EXAMPLES}/").replace("ObjectViewer", "ObjectFile")
    lab.run("anima-run", write("sheet.arr", text.replace("Launch = true", f"File = {name}.oni")))
    return f"{name}.oni"


def tracing(lab):
    def sponge(depth):
        return write("sponge.oni", twins.sponge(depth))
    camera = twins.SPONGE_CAMERA
    beside_cycles(lab, "a sponge of depth 4", sponge(4), 4, camera, 2)
    shallow = beside_cycles(lab, "a sponge of depth 5", sponge(5), 5, camera, 10, 20)
    deep = median(lambda: timed(lab, *twins.ours(sponge(12), camera, SIZE, 32, "ours.png")))[0]
    row("Tracing a sponge of depth 12", f"{deep:.1f} s", f"Depth 5, {shallow:.1f} s",
        f"{deep / shallow:.2f} × the time", "1.5 ×", deep <= 1.5 * shallow)

    lab.run("anima", "convert", record(lab, "forest"), "forest.glb")
    beside_cycles(lab, "the forest", "forest.oni", "forest.glb", FOREST_CAMERA, 1)

    showcase = ("anima-render", record(lab, "showcase"), "--time", 12, "--out")
    seconds = timed(lab, *showcase, "quick.png", "--seconds", 27)[0]
    lab.run(*showcase, "slow.png", "--seconds", 100)
    noise = np.sqrt(((pixels("quick.png") - pixels("slow.png"))**2).mean())
    row("Tracing the showcase, 1280×720", f"{seconds:.0f} s", "The same for 100 s",
        f"{noise:.1f} of 255 apart, as a root mean square", "30 s, 3", seconds <= 30 and noise <= 3)
