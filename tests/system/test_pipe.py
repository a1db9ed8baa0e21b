"""Generators into the viewer, directly and through the arranger."""
import os
import signal
import socket
import subprocess

import numpy as np
import pytest

import wire
from lab import (EXAMPLES, SANITIZE, SPONGE, free_port, memory_of, pixels, reference, share_of,
                 until, worksheet, write)

UNIT_BOX = pytest.approx(np.array([[0, 0, 0], [1, 1, 1]]), abs=0.01)


def send(port, *texts, tail=b"", host="127.0.0.1"):
    with socket.create_connection((host, port)) as link:
        link.sendall(wire.frames(*texts) + tail)


def test_viewer_first(lab):
    viewer = lab.viewer()
    lab.run("anima-nifs", SPONGE, "--depth", 2, "-p", viewer.port)
    seen = lab.seen_by(viewer)
    assert (seen["parts"], seen["triangles"], seen["bounds"]) == (400, 4800, UNIT_BOX)


def test_generator_first_says_what_it_waits_for(lab):
    port = free_port()
    generator = lab.start("anima-nifs", SPONGE, "--depth", 1, "-p", port)
    assert f"localhost:{port}" in generator.stderr.readline()
    assert lab.seen_by(lab.viewer(port=port))["parts"] == 20
    lab.finish(generator)


def test_viewer_dials_a_listening_generator(lab):
    generator = lab.start("anima-nifs", SPONGE, "--depth", 1, "--listen", "-p", 0)
    port = generator.stdout.readline().split(":")[-1].strip()
    assert lab.stats("anima-viewer", "--headless", "-h", "localhost", "-p", port)["parts"] == 20
    lab.finish(generator)


def test_ipv6(lab):
    if not os.path.exists("/proc/net/if_inet6") or "lo" not in open("/proc/net/if_inet6").read():
        pytest.skip("no IPv6 here")
    viewer = lab.viewer("--bind", "::1")
    lab.run("anima-nifs", SPONGE, "--depth", 1, "-h", "::1", "-p", viewer.port)
    assert lab.seen_by(viewer)["parts"] == 20


def test_deep_sponge_is_small_and_drawn(lab):
    assert lab.stats("anima-nifs", SPONGE, "--depth", 12, "--out", "s.oni")["parts"] == 20**12
    assert os.path.getsize("s.oni") < 100_000
    # Seen along an axis it is a Sierpinski carpet: the middle ninth is a hole, and its rim is not.
    picture = lab.picture("s.oni", "--parallel", "--camera", "0.5,0.5,3,0.5,0.5,0.5",
                          "--background", "0000ff", size=(300, 300))
    solid = picture[..., 0] > picture[..., 2]
    columns = np.flatnonzero(solid.any(0))
    third = (columns[-1] - columns[0]) // 3
    assert not solid[150 - third // 3:150 + third // 3, 150 - third // 3:150 + third // 3].any()
    assert solid[:, columns[0]:columns[0] + third].sum() > third * third


def test_flat_sponge_passes_the_arranger(lab):
    viewer = lab.viewer()
    lab.run("anima-run", worksheet({
        "NetworkGenerator G": {"File": SPONGE, "Arguments": "--depth 5 --flat"},
        "Translator T": {"xVector": 10}, "StreamCombiner C": {},
        "ObjectViewer V": {"Port": viewer.port}}, "G T C V"))
    seen = lab.seen_by(viewer)
    assert (seen["parts"], np.array(seen["bounds"]) - [10, 0, 0]) == (20**5, UNIT_BOX)


def test_two_fractals_stand_side_by_side(lab):
    viewer = lab.viewer("--screenshot", "demo.png", "-W", 400, "-H", 240)
    lab.run("anima-run", EXAMPLES / "worksheets/side-by-side.arr",
            "--set", f"Viewer.Port={viewer.port}", "--set", "Viewer.Launch=false")
    # The maze has 8^3 corners, and two more cubes between each and the next.
    seen = lab.seen_by(viewer)
    assert (seen["parts"], seen["ticks"]) == (20**5 + 3 * 8**3 - 2, 6)
    picture = pixels("demo.png")
    assert share_of(picture[:, :200], 0) > 0.02 and share_of(picture[:, 200:], 0) > 0.1


def test_a_generator_killed_mid_frame_is_named_and_the_others_go_on(lab):
    write("dies", "#!/bin/sh\ncat half.oni\nkill -9 $$\n")
    os.chmod("dies", 0o755)
    write("half.oni", wire.frames(wire.cube("a", (5, 0, 0)), wire.cube("b"))[:-9])
    viewer = lab.viewer()
    said = lab.error("anima-run", "--trust", worksheet({
        "NetworkGenerator Doomed": {"Program": "./dies"}, "StreamCombiner C": {"Type": "tickWise"},
        "NetworkGenerator Fine": {"File": SPONGE, "Arguments": "--depth 2"},
        "ObjectViewer V": {"Port": viewer.port}}, "Doomed C V", "Fine C"))
    assert "Doomed: error" in said and "signal 9" in said and "middle of a frame" in said
    seen = lab.seen_by(viewer)
    assert seen["parts"] == 401 and "Doomed" in seen["messages"]


def test_bad_messages_are_skipped_and_bad_frames_end_one_connection(lab):
    viewer = lab.viewer(streams=3)
    send(viewer.port, "explode (1)", 'modify ("nobody" ())', "create (", wire.cube("a"))
    send(viewer.port, 'hello (1 "rogue" "")', wire.cube("a"), tail=b"\xff\xff\xff\xffrest")
    send(viewer.port, wire.cube("a"))
    seen = lab.seen_by(viewer)
    assert seen["parts"] == 3
    assert all(word in seen["messages"] for word in ("explode", "nobody", "error: rogue"))


def test_a_stream_named_like_an_ended_one_replaces_it(lab):
    viewer = lab.viewer(streams=2)
    for depth in (2, 1):
        lab.run("anima-nifs", SPONGE, "--depth", depth, "-p", viewer.port)
    assert lab.seen_by(viewer)["parts"] == 20


def test_a_hundred_thousand_creates(lab):
    viewer = lab.viewer()
    send(viewer.port, *(wire.cube(i, (i, 0, 0)) for i in range(100_000)))
    assert lab.seen_by(viewer)["parts"] == 100_000


def test_a_stalled_viewer_slows_the_generator_and_loses_nothing(lab):
    viewer = lab.viewer()
    viewer.send_signal(signal.SIGSTOP)
    generator = lab.start("anima-nifs", SPONGE, "--depth", 5, "--flat", "-p", viewer.port)
    with pytest.raises(subprocess.TimeoutExpired):
        generator.wait(2)
    assert SANITIZE or memory_of(generator) < 60  # All of it would be 220 MB.
    viewer.send_signal(signal.SIGCONT)
    assert lab.seen_by(viewer)["parts"] == 20**5
    lab.finish(generator)


def test_a_sender_fails_if_the_receiver_goes_away(lab):
    with socket.create_server(("127.0.0.1", 0)) as server:
        generator = lab.start("anima-nifs", SPONGE, "--flat", "-p", server.getsockname()[1])
        server.accept()[0].close()
    assert "did not take the whole stream" in lab.finish(generator, 1).stderr


def test_a_port_in_use_is_named(lab):
    port = lab.viewer().port
    said = lab.error("anima-viewer", "--headless", "-p", port)
    assert str(port) in said and "-p 0" in said


def test_pause_start_and_stop(lab):
    generator = lab.talk("anima-nifs", SPONGE, "--grow", "--depth", 900, "--rate", 0.01)
    generator.hear("tick")
    generator.say("pause ()", *["faster ()"] * 20)
    os.set_blocking(generator.stdout.fileno(), False)
    with pytest.raises(subprocess.TimeoutExpired):
        generator.wait(0.5)
    assert not generator.stdout.peek()
    os.set_blocking(generator.stdout.fileno(), True)
    generator.say("start ()")
    generator.hear("tick")
    generator.say(*["slower ()"] * 20, "stop ()")
    assert until(lambda: generator.hear("tick")[-1] == ("tick", [wire.END]))
    assert generator.wait() == 0


def test_the_end_of_its_input_stops_a_greeted_generator(lab):
    generator = lab.talk("anima-nifs", SPONGE, "--grow", "--rate", 0.001)
    generator.hear("tick")
    generator.stdin.close()
    assert generator.wait(60) == 0


def test_the_front_door(lab):
    lab.run("anima", "nifs", SPONGE, "--depth", 1, "--out", "s.oni")
    assert lab.run("anima", "print", "s.oni").stdout.splitlines()[-1] == f"tick ({wire.END})"
    assert '"parts": 20,' in lab.run("anima", "stats", "s.oni").stdout
    lab.run("anima", "convert", "s.oni", "s.obj")
    assert open("s.obj").read().count("\nf ") == 240 and "newmtl" in open("s.mtl").read()
    viewer = lab.viewer()
    lab.run("anima", "send", "s.oni", "-h", "localhost", "-p", viewer.port)
    assert lab.seen_by(viewer)["parts"] == 20
    assert lab.stats("anima", SPONGE, "--headless", "--depth", 2)["parts"] == 400
    assert "did you mean 'convert'" in lab.error("anima", "covnert", status=2)


@pytest.mark.parametrize("program", ["", "-viewer", "-run", "-arranger", "-chaincode", "-nifs",
                                     "-collage", "-turmite", "-lsystem", "-terrain", "-vehicle"])
def test_help_version_and_wrong_usage(lab, program):
    assert "anima" + program in lab.run("anima" + program, "--help").stdout
    assert "0." in lab.run("anima" + program, "--version").stdout
    assert "--bogus" in lab.error("anima" + program, "--bogus", status=2)


def test_the_handbooks_koch_curve(lab):
    assert lab.stats("anima-nifs", reference("samples/koch.def"))["parts"] == 1 + 4 + 16 + 64
    said = lab.error("anima-nifs", reference("samples/koch-as-printed.def"), "--stats")
    assert "is still open" in said and said.rstrip().endswith("^")


@pytest.mark.parametrize("offer, layout", [("", "affine"), ("\t\t", "steps")])
def test_batches_are_packed_only_for_a_peer_that_offers_it(lab, offer, layout):
    write("t.es", "30 * { rz 12 } 999 * { x 1 ry 3 } r\nrule r { box }\nrule r { { y 1 } box }\n")
    generator = lab.start("anima-collage", "t.es", "--out", "-", stdin=subprocess.PIPE, text=False)
    generator.stdin.write(wire.frames('hello (1 "test" "")' + offer))
    generator.stdin.flush()
    heard = []
    while not heard or heard[-1][0] != "tick":
        heard.append(wire.read_message(generator.stdout))
    assert [values[2] for name, values in heard if name == "createMany"][-1] == layout
