"""ONI from C, Java and Python."""
import json
import os
import shlex
import socket
import sys
from pathlib import Path

import numpy as np
import pytest

import wire
from lab import BIN, EXAMPLES, SANITIZE, TOP, free_port, until, worksheet, write

LIB = BIN.parent / "lib"
CLIENT = TOP / "oni" / "bindings" / "python"
sys.path.insert(0, str(CLIENT))


def command_for(lab, source):
    if source.suffix == ".py":
        return ["env", f"PYTHONPATH={CLIENT}", sys.executable, "-B", source]
    if source.suffix == ".java":
        if not (LIB / "animalab.jar").exists():
            pytest.skip("the Java binding is not built")
        return ["java", f"-Djava.library.path={LIB}", "-cp", LIB / "animalab.jar", source]
    # The library is C++, and needs that language's part of the sanitizers.
    compiler = ["clang++-19", "-x", "c", f"-fsanitize={SANITIZE}"] if SANITIZE else ["cc"]
    lab.run(*compiler, "-std=c11", "-Wall", "-Werror", source, "-I", TOP / "oni/bindings/c",
            "-L", LIB, f"-Wl,-rpath,{LIB}", "-lanima-oni", "-lm", "-o", "program")
    return [os.path.abspath("program")]


@pytest.mark.parametrize("name, parts", [("helix.c", 200), ("Stairs.java", 60),
                                         ("sunflower.py", 1000)])
def test_an_example_goes_into_the_viewer_and_the_arranger(lab, name, parts):
    command = command_for(lab, EXAMPLES / "languages" / name)
    viewer = lab.viewer()
    lab.run(*command, "-p", viewer.port)
    seen = lab.seen_by(viewer)
    assert (seen["parts"], seen["messages"]) == (parts, "")
    os.chmod(write("start", f'#!/bin/sh\nexec {shlex.join(map(str, command))} "$@"\n'), 0o755)
    for transport in ("stdio", "tcp"):
        worksheet({"NetworkGenerator G": {"Program": "./start", "Transport": transport},
                   "ObjectFile F": {"File": f"{transport}.oni"}}, "G F")
        lab.run("anima-run", "--trust", "sheet.arr")
        assert len(wire.Scene(wire.messages(f"{transport}.oni")).parts()) == parts


M = wire.matrix((1, -2.5, 3), 2)
COMMANDS = [
    'NTset (("Baum" "\U0001f333 \\"x\\""))', 'addPrim ("p" (((0 0 0) (1 0 0 0.5 1))) (""))',
    f'combPrim ("q" ("p" "p") (() ({M} {M})))', 'createTex ("t" 1 1 <AP8A/w==> 4)',
    'loadTex ("u" "a.png")', f'create ("a" "q" ({M}) ("Baum") (({M})))', f'modify ("a" ({M}))',
    f'set ("a" nil ({M}) nil nil)', 'set ("a" "p" nil ("Baum") (()))', 'destroy ("a" 1)',
    'createComp ("c" ("a" "b"))', "start ()", "pause ()", "stop ()", "faster ()", "slower ()",
    "tick (7)", f'createMany ("m" "p" "shift" {wire.data([1, 2, 3])} nil)', 'paint ("m" "t")',
    "progress (0.5)"]


def relay(lab, source, commands, tail=b""):
    """Checks that the program passes the commands on, but for a bad one. Gives what it printed."""
    port = free_port()
    with socket.create_server(("127.0.0.1", 0)) as server:
        program = lab.start(*command_for(lab, TOP / "tests/oni" / source), port,
                            server.getsockname()[1])
        server.settimeout(120)
        with server.accept()[0] as peer:
            with socket.socket() as sender:
                until(lambda: sender.connect_ex(("127.0.0.1", port)) == 0, "a listener")
                sender.sendall(wire.frames(*commands[:3], "tick (x)", *commands[3:]) + tail)
            write("relayed.oni", peer.makefile("rb").read())
    lines = lab.finish(program).stdout.splitlines()
    assert wire.messages("relayed.oni")[1:-1] == wire.messages(write("s", wire.frames(*commands)))
    return lines


@pytest.mark.parametrize("source", ["relay.c", "Relay.java"])
@pytest.mark.parametrize("tail, grade", [(b"", "HUNG_UP"), (b"\0\0\0\x09cut", "BROKEN")])
def test_every_command_and_grade_of_error_comes_through(lab, source, tail, grade):
    lines = relay(lab, source, COMMANDS, tail)
    assert [line for line in lines if line != "text progress (0.5)"] == ["BAD_MESSAGE", grade]


@pytest.mark.parametrize("source", ["listed_relay.c", "HandbookRelay.java"])
def test_the_handbooks_interfaces_pass_on_its_commands(lab, source):
    assert relay(lab, source, COMMANDS[:17]) == ["hung up"]


def test_the_static_scale_works_and_the_compiler_points_at_it(lab):
    result = lab.run(*command_for(lab, Path(write("Scale.java", """import animalab.*;
        public class Scale { public static void main(String[] none) {
          System.out.println(Matrix.scale(2, 3, 4));
        } }"""))))
    assert json.loads(result.stdout) == np.diag([2, 3, 4, 1]).ravel().tolist()
    assert "Scale.java" in result.stderr and "deprecat" in result.stderr


def test_the_handbooks_matrix_and_exceptions_in_java(lab):
    command = command_for(lab, TOP / "tests/oni/HandbookMatrix.java")
    lines = lab.run(*command).stdout.splitlines()
    matrices = [np.array(json.loads(line)).reshape(4, 4).T for line in lines[:-2]]
    expected = [[[1, 5, 9, 13], [2, 6, 10, 14], [3, 7, 11, 15], [4, 8, 12, 16]],
                [[0, 0, 1, 0], [1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 1]],  # x to y, y to z, z to x
                [[0, -6, 0, 1], [4, 0, 0, 2], [0, 0, 8, 3], [0, 0, 0, 1]],
                [[2, 0, 0, 2], [0, 0, -2, 4], [0, 2, 0, 6], [0, 0, 0, 1]],
                [[0, 0, 1, 0], [0, -2, 0, 0], [3, 0, 0, 0], [0, 0, 0, 1]],
                [[0, 0, 1, 0], [0, -1, 0, 0], [1, 0, 0, 0], [0, 0, 0, 1]]]
    assert np.array(matrices) == pytest.approx(np.array(expected))
    assert lines[-2:] == ["2.0 5.0", "failed"]
    write("java.oni", lab.run(*command, "--out", "-", text=False).stdout)
    sent = [values for name, values in wire.messages("java.oni") if name not in ("hello", "tick")]
    assert sent == [["t", 1, 1, b"\1\2\3", 3], ["u", 1, 1, b"\1\2\3\4", 4],
                    ["p", [[[0, 0, 0], [1, 0, 0], [0, 1, 0]]], ["t"]], ["a", 0], ["b", 1]]


def test_numpy_arrays_are_batches(lab):
    from animalab import Client
    places = np.arange(3 * 70000).reshape(-1, 3)
    with Client(out="a.oni") as oni:
        oni.create_many('a "b"', "@cube", places, np.full((70000, 4), 255))
        oni.paint('a "b"', "#ff0000")
    stats = lab.stats("anima-viewer", "--headless", "a.oni")
    assert stats["parts"] == 70000 and stats["bounds"][1] == pytest.approx(places[-1] + 0.5)
    with pytest.raises(ValueError, match="shape"), Client(out="b.oni") as oni:
        oni.create_many("a", "@cube", np.zeros((2, 4)))
    assert not list(Path().glob("b.oni*"))


def test_the_python_client_obeys_stop(lab):
    generator = lab.talk(*command_for(lab, EXAMPLES / "languages" / "sunflower.py"))
    generator.say("pause ()", "stop ()")
    write("out.oni", generator.stdout.read())
    assert generator.wait() == 0 and len(wire.Scene(wire.messages("out.oni")).parts()) < 1000
