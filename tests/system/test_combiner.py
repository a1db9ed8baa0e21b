"""The exact order in which each combiner passes messages on."""
import os

import pytest

import wire
from lab import worksheet, write


def messages_of(script):
    """A letter is an entity, a digit a tick, and '*' a batch of three."""
    batch = f'createMany ("m" "@cube" "shift" {wire.data(range(9))} nil)'
    return [f"tick ({c})" if c.isdigit() else batch if c == "*" else wire.cube(c) for c in script]


def combine(lab, kind, scripts, tick_type=0, status=0):
    """In a script, '~' is a delay and '!' a crash in the middle of a frame."""
    nodes = {"StreamCombiner C": {"Type": kind, "TickType": tick_type},
             "ObjectFile F": {"File": "out.oni"}}
    for number, script in enumerate(scripts):
        pieces = [write(f"{number}-{i}.oni", wire.frames(*messages_of(piece.rstrip("!"))))
                  for i, piece in enumerate(script.split("~"))]
        crash = r"; printf '\0\0\1\0cre'; exit 3" if script.endswith("!") else ""
        write(f"g{number}",
              "#!/bin/sh\n" + "; sleep 0.3; ".join("cat " + p for p in pieces) + crash)
        os.chmod(f"g{number}", 0o755)
        nodes[f"NetworkGenerator G{number}"] = {"Program": f"./g{number}"}
    lab.run("anima-run", "--trust", status=status,
            *[worksheet(nodes, "C F", *(f"G{n} C" for n in range(len(scripts))))])
    return "".join(p[0][-1] if name == "create" else "|" if p[0] == 0 else f"|{p[0]:.0f}"
                   for name, p in wire.messages("out.oni")[:-1] if name in ("create", "tick"))


@pytest.mark.parametrize("kind, scripts, expected", [
    ("waitForObject", ["abcd", "xy"], "axbycd"),
    ("waitForObject", ["~a~b", "xyz"], "axbyz"),
    ("waitForObject", ["", "x0y", "ab"], "xa|yb"),
    ("waitForObject", ["*a", "wxyz"], "0w1x2yaz"),
    ("tickWise", ["ab0c0d0", "x0yz0"], "abx|cyz|d|"),
    ("tickWise", ["~a0~b0", "x0y0z0"], "ax|by|z|"),
    ("tickWise", ["a0b", "x0y0", ""], "ax|by|"),
    ("tickWise", ["a5b0", "x0y0"], "ax|by|"),
    ("tickWiseStrict", ["a5b0c0", "x0y0"], "abx|cy|"),
    ("tickWiseStrict", ["a0", "~x0~y0"], "ax|y|")])
def test_order(lab, kind, scripts, expected):
    assert combine(lab, kind, scripts) == expected


def test_tick_type(lab):
    assert combine(lab, "tickWise", ["a0b2c3", "x3y2"], 2) == "abx|2cy|2"
    assert combine(lab, "tickWiseStrict", ["a0b2c3d2", "x3y2z2"], 2) == "abxy|2cdz|2"


@pytest.mark.parametrize("kind, scripts, expected", [
    ("waitForObject", ["a!", "xyz"], "axyz"), ("tickWise", ["a0b!", "x0y0z0"], "ax|by|z|"),
    ("tickWiseStrict", ["x0y0", "a!"], "xa|y|")])
def test_a_broken_inlet_drops_out(lab, kind, scripts, expected):
    assert combine(lab, kind, scripts, status=1) == expected


def test_buffer_wise_keeps_each_order_and_waits_for_nobody(lab):
    # The first inlet says nothing until the last has said more than any queue or pipe can hold.
    write("many.oni", wire.frames(*(wire.cube(i) for i in range(60000))))
    write("late.oni", wire.frames(wire.cube("late")))
    scripts = {"Late": "until [ -f done ]; do sleep 0.1; done; cat late.oni", "Empty": "true",
               "Broken": "head -c 20 late.oni", "Many": "cat many.oni; touch done"}
    nodes = {f"NetworkGenerator {name}": {"Program": "sh", "Arguments": f"-c '{script}'"}
             for name, script in scripts.items()}
    nodes |= {"StreamCombiner C": {}, "ObjectFile F": {"File": "out.oni"}}
    lab.run("anima-run", "--trust", worksheet(nodes, "C F", *(n + " C" for n in scripts)), status=1)
    names = [p[0] for name, p in wire.messages("out.oni") if name == "create"]
    assert names.index(".Late.late") > 10000
    assert [n for n in names if n != ".Late.late"] == [f".Many.{i}" for i in range(60000)]
