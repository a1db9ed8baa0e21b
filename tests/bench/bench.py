"""Prints the table of docs/performance.md. Arguments choose groups of rows."""
import itertools
import os
import statistics
import sys
import tempfile
import time

from derivations import THORNS, lsystems, thicket, threads, wire_bytes
from lab import BIN, EXAMPLES, SPONGE, TOP, Lab, memory_of, worksheet, write
from measure import (Display, into_viewer, limit, median, picture, processor_seconds, row, timed,
                     wait_until_idle)
from refusals import refusals
from tracing import tracing

CARS = EXAMPLES / "vehicle" / "cars.mcl"
RAIN = """
import itertools
from animalab import Client, shift
with Client.from_arguments(rate=100) as client:
    for drop in itertools.count():
        client.create(f"drop{drop}", "@cube", shift(drop % 20, drop // 20 % 20, 0))
        client.paint(f"drop{drop}", f"#{drop % 2**24:06x}")
        if drop >= 200:
            client.destroy(f"drop{drop - 200}")
        if drop % 10 == 0 and not client.tick():
            break
"""


def share(work, ours, peer_name, peer, goal):
    row(work, f"{ours:.3f} s", f"{peer_name}, {peer:.3f} s", f"{peer / ours:.2f} of its rate",
        f"{goal:.2f}", peer / ours >= goal)


def against(work, ours, peer_name, peer, faster, leaner=0):
    speed, memory = peer[0] / ours[0], peer[1] / ours[1]
    row(work, "{:.2f} s, {:.0f} MB".format(*ours),
        "{}, {:.1f} s, {:.0f} MB".format(peer_name, *peer),
        f"{speed:.0f} × as fast, 1/{memory:.1f} of the memory",
        f"{faster} ×" + f", 1/{leaner}" * bool(leaner), speed >= faster and memory >= leaner)


def fractal(name, places, depth, leaf):
    calls = "".join("{{ s 1/3 x {} y {} z {} }} cell\n".format(*place) for place in places)
    return write(name, f"set maxobjects 10000000\ncell\nrule cell md {depth} > last {{\n{calls}}}\n"
                 f"rule last {{ {leaf} }}\n")


def sponge():
    thirds = itertools.product((-1, 0, 1), repeat=3)
    return fractal("sponge.es", [p for p in thirds if p.count(0) < 2], 5, "box")


def pipe(lab):
    copy = limit(lab, "copy", 3_200_000, runs=21)  # It varies twofold with the scheduler.
    direct = into_viewer(lab, lambda port: ("anima-collage", sponge(), "--flat", "-p", port))
    share("3.2 M separate parts into the viewer", direct[0], "Loopback copy", copy, 0.35)
    worksheet({"NetworkGenerator G": {"File": sponge(), "Arguments": "--flat"},
               "SphereGenerator S": {}, "StreamCombiner C": {}, "Rotator R": {"xVector": 30},
               "ObjectViewer V": {}}, "G C R V", "S C")
    arranged = into_viewer(lab, lambda port: ("anima-run", "sheet.arr", "--set", f"V.Port={port}"))
    share("The same through a combiner and a rotator", arranged[0], "Loopback copy", copy, 0.25)
    creates = into_viewer(lab, lambda port: ("limits", "creates", 10 ** 6, port))
    share("1 M `create` messages", creates[0], "`to_chars`", limit(lab, "decimals", 10 ** 6), 0.6)
    wire_bytes(lab)


def peers(lab):
    display = Display(lab)
    peer = display.structure_synth(sponge())
    against("Sponge, 3.2 M cubes, to a picture", picture(lab, sponge()), "Structure Synth", peer,
            100, 15)
    against("The same with `--flat`", picture(lab, sponge(), "--flat"), "Structure Synth", peer,
            10, 5)
    against("1 M random parts to a picture", picture(lab, thicket()), "Structure Synth",
            display.structure_synth(thicket()), 30)
    against("Recursive rules with chance, 3 M parts, to a picture",
            picture(lab, write("thorns.es", THORNS)), "Structure Synth",
            display.structure_synth("thorns.es"), 30)
    ring = [(x, y, 0) for x in (-1, 0, 1) for y in (-1, 0, 1) if x or y]
    calls = " ".join(f"ring(n -- 1) [x ({x} / 3) y ({y} / 3) s (1 / 3)]" for x, y, _ in ring)
    write("carpet.cfdg", "startshape ring(7)\nshape ring(natural n) {\n"
          f"if (n > 0) {{ {calls} }} else SQUARE []\n}}\n")
    ours = picture(lab, fractal("carpet.es", ring, 7, "box"), "-W", 720, "-H", 720, "--parallel",
                   "--camera", "0.5,0.5,2.2,0.5,0.5,0.5")
    against("Carpet, 2.1 M squares, to a PNG", ours, "Context Free",
            timed(lab, "cfdg", "-q", "-s", 720, "-x", 0.0001, "carpet.cfdg", "peer.png"), 10)


def depth(lab):
    deep, shallow = (picture(lab, SPONGE, "--depth", n) for n in (12, 7))
    ratio = deep[0] / shallow[0]
    row("Sponge of depth 12 to a picture", "{:.2f} s, {:.0f} MB".format(*deep),
        f"Depth 7, {shallow[0]:.2f} s", f"{ratio:.2f} × the time", "1.5 ×, 300 MB",
        ratio <= 1.5 and deep[1] <= 300)


def frames(lab):
    display = Display(lab)

    def opened(file, *arguments):
        is_worksheet = str(file).endswith(".arr")
        viewer = display.open("anima-viewer", "-p", 0, *[file] * (not is_worksheet), *arguments)
        if is_worksheet:
            port = viewer.stdout.readline().split(":")[-1].strip()
            lab.run("anima-run", file, "--set", "Viewer.Launch=false", "--set",
                    f"Viewer.Port={port}")
        wait_until_idle(viewer, 1)
        display.do("key", "Tab")
        wait_until_idle(viewer, 1)
        return viewer

    def report(work, rate, wrong):
        row(work, f"{rate:.0f} frames a second", "Its finished picture",
            f"{100 * wrong:.1f} % wrong", "15, 8 %", rate >= 15 and wrong <= 0.08)

    showcase, forest = (EXAMPLES / "worksheets" / name for name in ("showcase.arr", "forest.arr"))
    viewer = opened(showcase, "--time", 1)
    rates, shares = zip(*(display.playing(viewer, 2) for _ in range(7)))
    report("The showcase playing, at the worst of seven stops", min(rates), max(shares))
    viewer.kill()
    for work, arguments in (
            ("the showcase", (showcase, "--time", 12)), ("the forest from afar", (forest,)),
            ("the forest from near", (forest, "--camera", "180,75,380,120,50,250")),
            ("the sponge of depth 12", (SPONGE, "--depth", 12)),
            ("the coral", (EXAMPLES / "collage" / "coral.es",)),
            ("10 M separate parts", (thicket(7),))):
        viewer = opened(*arguments)
        report(f"Camera turning: {work}", *display.turning(viewer))
        viewer.kill()


def latency(lab):
    display = Display(lab)
    write("live.es", "100 * { x 1 hue 3 } 100 * { y 1 } part\nrule part { { s 0.7 } box }\n"
          "rule part { sphere }\nset seed 1")
    viewer = display.open("anima", "live.es")
    wait_until_idle(viewer)
    display.do("mousemove", 1150, 300, "sleep", 0.3, "mousedown", 1, "sleep", 0.3, "mouseup", 1)
    display.do("sleep", 0.5, "key", "ctrl+End", "BackSpace")
    times = []
    for digit in "1234567":
        time.sleep(1)
        wait_until_idle(viewer, 0.5)
        times.append(display.seconds_to_answer("key", digit))
    seconds = statistics.median(times)
    row("A keystroke to the picture, 10,000 parts", f"{seconds * 1000:.0f} ms", "", "", "100 ms",
        seconds <= 0.1)


def generators(lab):
    steps = 2 * 10 ** 8
    ours = median(lambda: timed(lab, "anima-turmite", "--rule", "RLR", "-a", steps, "--stats"))
    share("One turmite, 200 M steps", ours[0], "A bare loop", limit(lab, "ant", steps), 0.5)
    few, many = (
        median(lambda: timed(lab, "anima-vehicle", CARS, "--count", n, "--out", "cars.oni"))
        for n in (40, 1000))
    row("1,000 different vehicles", "{:.2f} s, {:.0f} MB".format(*many),
        "40 vehicles, {:.2f} s, {:.0f} MB".format(*few), f"{many[0]:.2f} ms each", "1 ms",
        many[0] <= 1)
    threads(lab)


def scaling(lab):
    def nodes(count):
        names = [f"T{i}" for i in range(count)]
        worksheet({"NetworkGenerator G": {"File": thicket(4)}, "ObjectViewer V": {},
                   **{f"Translator {name}": {} for name in names}}, " ".join(["G", *names, "V"]))
        return into_viewer(lab, lambda p: ("anima-run", "sheet.arr", "--set", f"V.Port={p}"))

    thicket(5)
    jobs = {
        "parts": lambda n: into_viewer(
            lab, lambda p: ("anima-collage", thicket(6 + n // 10), "-p", p)),
        "entities": lambda n: into_viewer(lab, lambda p: ("limits", "creates", 10 ** 5 * n, p)),
        "ticks": lambda n: into_viewer(lab, lambda p: (
            "anima-turmite", "--rule", "RL", "-a", 2000 * n, "--steps-per-tick", 1, "--rate", 0,
            "-p", p)),
        "streams": lambda n: into_viewer(
            lab, lambda p: ("anima-collage", "thicket5.es", "-p", p), 3 * n),
        "graph nodes": lambda n: nodes(20 * n)}
    for what, job in jobs.items():
        small, large = job(1), job(10)
        ratios = large[0] / small[0], large[1] / small[1]
        row(f"Ten times the {what}", "{:.2f} s, {:.0f} MB".format(*large),
            "{:.3f} s, {:.0f} MB".format(*small),
            "{:.1f} × the time, {:.1f} × the memory".format(*ratios), "12 ×", max(ratios) <= 12)


def idle(lab):
    display = Display(lab)
    generator = lab.talk("anima-turmite", "--rule", "RL", "-a", 10 ** 9)
    generator.say("pause ()")
    processes = [display.open("anima-viewer", "-p", 0, SPONGE), display.open("anima-arranger"),
                 generator]
    time.sleep(3)
    before = sum(map(processor_seconds, processes))
    time.sleep(5)
    used = sum(map(processor_seconds, processes)) - before
    row("Idle viewer, arranger and paused generator", f"{used:.2f} s of processor in 5 s", "", "",
        "None", used < 0.02)


def endurance(lab):
    """Two endless streams into a window for ten minutes: one repeats its names, one never does."""
    Display(lab)
    viewer = lab.start("anima-viewer", "-p", 0, "-W", 320, "-H", 240, "--stats")
    port = viewer.stdout.readline().split(":")[-1].strip()
    os.environ["PYTHONPATH"] = str(TOP / "oni" / "bindings" / "python")
    write("rain.py", RAIN)
    run = lab.start("anima-run", "--trust", "--watch", worksheet({
        "MoebiusGenerator Strip": {"Rate": 200}, "StreamCombiner Both": {},
        "NetworkGenerator Rain": {"Program": sys.executable, "Arguments": "-B rain.py"},
        "Rotator Turn": {"yVector": 30}, "ObjectViewer V": {"Port": port}},
        "Strip Both", "Rain Both Turn V"))
    peaks = []
    for seconds in (120, 480):
        time.sleep(seconds)
        peaks.append([memory_of(run), memory_of(viewer)])
    run.terminate()
    lab.finish(run)
    viewer.terminate()
    ticks = lab.seen_by(viewer)["ticks"]
    for name, early, late in zip(("arranger", "viewer"), *peaks):
        row(f"Ten minutes of endless streams, {ticks:,} ticks: the {name}", f"{late:.0f} MB",
            f"After two minutes, {early:.0f} MB", f"{late / early:.2f} × the memory", "1.1 ×",
            late <= 1.1 * early)


def main():
    groups = {group.__name__: group
              for group in (pipe, peers, depth, frames, latency, generators, lsystems, scaling,
                            idle, tracing, refusals, endurance)}
    if unknown := set(sys.argv[1:]) - set(groups):
        sys.exit(f"unknown group '{unknown.pop()}'; expected {', '.join(groups)}")
    os.environ["PATH"] = f"{BIN}:{os.environ['PATH']}"
    print("| Work | Ours | Beside | Result | Goal | Met |\n|---|---|---|---|---|---|")
    for name in sys.argv[1:] or groups:
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)
            os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_DATA_HOME"] = folder
            lab = Lab()
            try:
                groups[name](lab)
            finally:
                lab.close()


if __name__ == "__main__":
    main()
