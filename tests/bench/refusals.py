"""The row for refusals: the processor time from an input beyond a limit to its message."""
import os
import resource
import statistics
import sys

import wire
from excess import CASTS, FILES, MESSAGES, collage, command_for, cpfg, doubling, transducer
from lab import SPONGE, write
from measure import row

CAP = ("prlimit", "--as=2000000000")
LINES = "axiom: F\ndepth: {}\nangle: 89\nF -> F+F"

# Like FILES, but too costly for the tests.
COSTLY = {
    "waiting.es": (lambda: "set maxobjects 0\nr\nrule r { 9999 * { x 1 } r }\n"
                           "rule r { 9999 * { y 1 } r }", "wait for their turn"),
    "idle.collage": (lambda: collage("S -> p[S, S] weight 9, S -> b", "", 60).replace(
        "operations {", "operations {b = <>, "), "no part"),
    "subtrees.collage": (lambda: collage(
        "S -> A[b], A[x1] -> p[A[p[x1, b]], A[p[b, x1]]], A[x1] -> x1", depth=40).replace(
            "{S}", "{S, A:1}"), "different subtrees"),
    "nodes.collage": (lambda: transducer("q0 s -> p[q0, q0], q0 s -> p[q0, q0], q0 0 -> b",
                                         depth=40), "different nodes"),
    "parts.def": (SPONGE.read_text, "--max-parts", "--depth", 9, "--flat"),
    "depth.def": (SPONGE.read_text, "smaller depth", "--depth", 10**6),
    "parts.ifs": (lambda: "a {\n.5 0 0 .4 0 0 .5\n.4 0 0 .5 1 0 .5\n}", "--max-parts",
                  "--depth", 40, "--flat"),
    "parts.chain": (lambda: "axiom: e\ndepth: 60\ne -> en\ne -> eu\nn -> ne\nu -> ue", "fits"),
    "values.lsys": (lambda: "axiom: A(1)\ndepth: 60\nA(x) -> F A(x * 2) A(x * 2 + 1)", "limit"),
    "guarded.lsys": (lambda: "axiom: A(1)\ndepth: 60\nA(x) : x > 0 -> F A(random(1, 2)) A(x)",
                     "limit"),
    "pruned.lsys": (lambda: "axiom: F\ndepth: 22\nclearance: 0.1\nF -> FF", "2 million steps"),
    "word.l": (lambda: cpfg("A", rules="A --> AA", steps=30), "too long a word"),
    "parts.l": (lambda: cpfg("A", rules="homomorphism\nmaximum depth: 40\nA --> FAA"),
                "--max-parts"),
    "loop.l": (lambda: cpfg("A", "Start: {n = 0; while (n < 1) {n = 0;}}"), "does not seem to end"),
    "work.l": (lambda: cpfg("A", rules="homomorphism\nmaximum depth: 60\nA --> AA"), "no part"),
    "waiting.l": (lambda: cpfg("A", rules="decomposition\nmaximum depth: 100000\nA --> A"
                               + "B" * 200), "too many modules wait"),
    "macros.l": (lambda: "".join(f"#define M{i} M{i + 1} M{i + 1}\n" for i in range(40))
                 + cpfg("M0"), "8 MiB"),
    "lines.lsys": (lambda: LINES.format(23) + "f", "200 MB", "--out", "out.svg"),
    "many.lsys": (lambda: LINES.format(24), "10 million parts", "--out", "out.svg"),
    "size.lsys": (lambda: LINES.format(24), "--max-size", "--out", "out.obj"),
    "shapes.def": (SPONGE.read_text, "--solid", "--depth", 7, "--solid", "--resolution",
                   2000, "--thickness", 1e-4, "--out", "out.stl"),
    "faces.def": (SPONGE.read_text, "--solid|--max-size", "--depth", 5, "--solid",
                  "--resolution", 2000, "--thickness", 1e-4, "--max-size", 100, "--out", "out.stl"),
}


def recording(*messages):
    return "anima-viewer", "--headless", write("stream.oni", wire.frames(*messages))


def sparse(name, size):
    os.truncate(write(name, ""), size)
    return name


def cases():
    """Each case's name, words of its refusal, and its command. Writes its files when it is due."""
    for name, (text, words, *options) in {**FILES, **COSTLY}.items():
        yield name, words, (*CAP, *command_for(write(name, text())), *options, "--stats")
    for name, (message, words) in MESSAGES.items():
        yield f"a message's {name}", words, recording(message())
    for name, (make, words) in CASTS.items():
        messages, body = make()
        yield f"a behaviour's {name}", words, (
            *recording(*messages), "--behaviour", write("b.beh", f"behaviour b {{ {body} }}"),
            "--time", 1, "--stats")
    yield "a file's size", "512 MiB", ("anima", "stats", sparse("huge.scene", 3 << 30))
    yield "a frame's size", "limit is", ("anima", "stats", write("frame.oni", wire.frames(
        'hello (1 "" "")') + b"\x7f\0\0\0"))
    yield "nested primitives", "10000 deep", recording(
        *doubling(0), *['combPrim ("p" ("p") (()))'] * 10000)
    yield "wishes", "256 wishes", recording(*(f'view (nil nil ("k{i}=1"))' for i in range(257)))
    yield "a stream's memory", "that one stream may take", (
        *CAP, "anima-viewer", "--headless", SPONGE, "--depth", 8, "--flat", "--max-parts", 1e12)
    yield "an image's side", "8192|too large", (
        "anima-vehicle", write("v.mcl", 'texture T "{}";'.format(
            write("huge.ppm", "P6 60000 8193 255\n"))), "--stats")
    yield "a screenshot's side", "16384", ("anima-viewer", "-W", 16385)
    yield "a traced picture's memory", "make the picture smaller", (
        *CAP, "anima", "render", SPONGE, "-W", 16384, "-H", 16384, "--out", "out.png")
    yield "a film's frames", "99999", (
        "anima-viewer", "--headless", SPONGE, "--duration", 9999, "--frames", "frames")
    yield "a turmite's cells", "1.5 GiB", (
        "anima-turmite", "--rule", "{{{1,1,0},{1,1,0}}}", "-a", 10**12, "--stats")
    yield "an ant's colours", "256 colours", ("anima-turmite", "--rule", "RL" * 129, "--stats")


def seconds_until(lab, words, command):
    """Processor time, with that of the processes which it starts."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    said = lab.start(*command).communicate()[1]
    assert any(one in said for one in words.split("|")), f"{command}: {said[:500]}"
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def refusals(lab):
    times = {}
    for name, words, command in cases():
        times[name] = statistics.median(seconds_until(lab, words, command) for _ in range(5))
        if times[name] > 1:
            print(f"{name}: {times[name]:.1f} s", file=sys.stderr, flush=True)
    slowest = max(times, key=times.get)
    over = sum(seconds > 2 for seconds in times.values())
    row(f"A refusal past a limit: the slowest of {len(times)}, {slowest}",
        f"{times[slowest]:.1f} s of processor",
        f"Their median, {statistics.median(times.values()):.2f} s", f"{over} take over 2 s", "2 s",
        over == 0)
