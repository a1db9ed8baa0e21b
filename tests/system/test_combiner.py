"""Combiners behind real processes. tests/arranger/engine_test.cpp has their exact orders."""
import os

import pytest

import wire
from lab import SPONGE, worksheet, write


def messages_of(script):
    """A letter is an entity, and a digit a tick."""
    return [f"tick ({c})" if c.isdigit() else wire.cube(c) for c in script]


def combine(lab, kind, scripts, status):
    """In a script, '!' is a crash in the middle of a frame."""
    nodes = {"StreamCombiner C": {"Type": kind},
             "ObjectFile F": {"File": "out.oni"}}
    for number, script in enumerate(scripts):
        write(f"{number}.oni", wire.frames(*messages_of(script.rstrip("!"))))
        crash = r"; printf '\0\0\1\0cre'; exit 3" if script.endswith("!") else ""
        write(f"g{number}", f"#!/bin/sh\ncat {number}.oni{crash}")
        os.chmod(f"g{number}", 0o755)
        nodes[f"NetworkGenerator G{number}"] = {"Program": f"./g{number}"}
    lab.run("anima-run", "--trust", status=status,
            *[worksheet(nodes, "C F", *(f"G{n} C" for n in range(len(scripts))))])
    return "".join(p[0][-1] if name == "create" else "|"
                   for name, p in wire.messages("out.oni")[:-1] if name in ("create", "tick"))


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


def two_sponges(lab, depth):
    return lab.run("anima-run", worksheet({
        "NetworkGenerator A": {"File": SPONGE, "Arguments": "--depth 1"},
        "NetworkGenerator B": {"File": SPONGE, "Arguments": f"--depth {depth}"},
        "Translator T": {"xVector": 2}, "StreamCombiner C": {"Type": "waitForObject"},
        "ObjectFile F": {"File": "out.oni"}}, "A C F", "B T C")).stderr


def test_two_grammars_alternate_part_by_part(lab):
    assert two_sponges(lab, 2) == ""
    order = "".join(p[0][1] for name, p in wire.messages("out.oni") if name == "create")
    assert order == "AB" * 20 + "B" * 380


def test_a_grammar_too_large_to_alternate_keeps_its_shared_shapes(lab):
    assert "shared shapes" in two_sponges(lab, 9)
    assert f'"parts": {20 + 20**9},' in lab.run("anima", "stats", "out.oni").stdout
