"""Past each limit of docs/limits.md comes a refusal that names it, within 2 GB of memory."""
import json
import os
import socket
import struct
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import wire
from excess import CASTS, DUST, FILES, MESSAGES, collage, command_for, cubes, doubling, lifts
from lab import PATIENCE, SANITIZE, SPONGE, pixels, share_of, until, worksheet, write

# The sanitizers reserve terabytes of addresses, so they get only the limit that a cap would give.
CAP = ("env", "ANIMA_MAX_MEMORY=666") if SANITIZE else ("prlimit", "--as=2000000000")


@pytest.mark.parametrize("name", FILES)
def test_a_file_beyond_a_limit(lab, name):
    text, words, *options = FILES[name]
    said = lab.error(*CAP, *command_for(write(name, text())), *options, "--stats")
    assert any(one in said for one in words.split("|")), said[:500]


def test_files_just_within_the_limits(lab):
    write("long.es", "{ x 1 y 2 s 0.5 hue 7 } box\n" * 100_000)
    assert lab.stats(*CAP, "anima-collage", "long.es", "--set", "maxobjects=0")["parts"] == 100_000
    write("deep.def", DUST.replace("0.25", "(" * 190 + "0.25" + ")" * 190))
    assert lab.stats(*CAP, "anima-nifs", "deep.def")["parts"] == 8
    write("line.lsys", "axiom: A\nA -> FA")
    assert lab.stats(*CAP, "anima-lsystem", "line.lsys", "--depth", 10**6)["parts"] == 10**6


def test_a_forecast_refuses_no_scene_that_fits(lab):
    write("c.collage", collage("S -> p[S, S] weight 9, S -> b", depth=18))
    parts = lab.stats("anima-collage", "c.collage")["parts"]
    assert parts > 10_000
    assert lab.stats("anima-collage", "c.collage", "--max-parts", parts)["parts"] == parts
    assert "would need" in lab.error("anima-collage", "c.collage", "--max-parts", 500, "--stats")
    # These lines may throw 800 million darts, but soon have their count.
    write("t.terrain", "depth = 3\n" + "scatter = t distance 0.01 count 1000\n" * 40)
    assert len(list(lab.scene("anima-terrain", "t.terrain").sites())) == 40_000


def test_an_empty_scene_is_mentioned(lab):
    assert "no parts" in lab.run("anima-collage", write("empty.es", ""), "--stats").stderr


def test_sizes_and_depths(lab):
    Path("huge.scene").touch()
    os.truncate("huge.scene", 3 << 30)
    assert "512 MiB" in lab.error(*CAP, "anima", "stats", "huge.scene")
    assert "1000000" in lab.error(*CAP, "anima-nifs", SPONGE, "--depth", 10**6 + 1, status=2)
    assert "--max-parts" in lab.error(*CAP, "anima-nifs", SPONGE, "--depth", 9, "--flat", "--stats")
    assert "smaller depth" in lab.error(*CAP, "anima-nifs", SPONGE, "--depth", 10**6, "--stats")
    assert "16384" in lab.error(*CAP, "anima-viewer", "-W", 16385, status=2)


def test_a_picture_that_claims_to_be_huge(lab):
    write("huge.ppm", "P6 60000 8193 255\n")
    said = lab.error(*CAP, "anima-vehicle", write("v.mcl", 'texture T "huge.ppm";'), "--stats")
    assert "8192" in said or "too large" in said


def send(viewer, *texts):
    with socket.create_connection(("127.0.0.1", viewer.port)) as link:
        link.sendall(wire.frames(*texts))


@pytest.mark.parametrize("kind", MESSAGES)
def test_a_message_beyond_a_limit_is_skipped(lab, kind):
    message, words = MESSAGES[kind]
    viewer = lab.viewer(prefix=CAP)
    send(viewer, message(), wire.cube("after"))
    seen = lab.seen_by(viewer)
    assert seen["parts"] == 1 and words in seen["messages"]


def test_primitives_nest_10000_deep(lab):
    viewer = lab.viewer("--screenshot", "p.png", "--out", "out.oni", "-W", 64, "-H", 64, prefix=CAP)
    send(viewer, 'combPrim ("p" ("@cube") (()))', *['combPrim ("p" ("p") (()))'] * 10000,
         'create ("e" "p" () () ())', 'paint ("e" "#ff0000")')
    seen = lab.seen_by(viewer)
    assert seen["parts"] == 1 and seen["messages"].count("10000 deep") == 1
    assert share_of(pixels("p.png"), 0) > 0.1


@pytest.mark.parametrize("step", [(0, 0, 0), (1e-3, 1e-3, 0)])
def test_an_enormous_overlapping_scene(lab, step):
    viewer = lab.viewer("--screenshot", "p.png", "-W", 64, "-H", 64, prefix=CAP)
    send(viewer, *doubling(900, step), 'create ("e" "p" () () ())', 'paint ("e" "#ff0000")')
    seen = lab.seen_by(viewer)
    assert seen["parts"] == pytest.approx(2.0**900) and share_of(pixels("p.png"), 0) > 0.05
    assert seen["bounds"][1][0] == pytest.approx(0.5 + 900 * step[0], abs=0.03)


def test_the_bounds_of_a_turned_overlap_are_tight(lab):
    turn = "(0.8 0.6 0 0 -0.6 0.8 0 0 0 0 1 0 0 0 0 1)"
    write("s.oni", wire.frames(*doubling(900, (1e-3, 1e-3, 0)), f'create ("e" "p" ({turn}) () ())'))
    bounds = json.loads(lab.run("anima", "stats", "s.oni").stdout)["bounds"]
    # The cube reaches 0.7 each way, and its last copy stands at (0.9, 0.9) before the turn.
    assert np.array(bounds) == pytest.approx(
        np.array([[-0.7, -0.7, -0.5], [0.7 + 0.18, 0.7 + 1.26, 0.5]]), abs=1e-3)


def test_the_window_answers_beside_overlapping_parts_and_costly_messages(lab, screen):
    viewer = screen.open("-p", 0, "--stats", prefix=CAP)
    viewer.port = int(viewer.stdout.readline().split(":")[-1])
    send(viewer, *doubling(900), 'create ("e" "p" () () ())', 'paint ("e" "#ff0000")')
    screen.shows(lambda picture: share_of(picture, 0) > 0.05)
    # Each of these short messages moves 50,000 entities: many minutes of work in all.
    names = [f"n{i}" for i in range(50_000)]
    flood = ["hello (1 \"flood\" \"\")", *(f'create ("{name}" "" () () ())' for name in names),
             'createComp ("all" (' + " ".join(f'"{name}"' for name in names) + "))",
             *['modify ("all" ())'] * 500_000]
    lab.start("anima", "send", write("flood.oni", wire.frames(*flood)), "-p", viewer.port)
    lab.run("sleep", 3)
    send(viewer, wire.cube("green", scale=1.2), 'paint ("green" "#00ff00")')
    screen.shows(lambda picture: share_of(picture, 1) > 0.05)
    screen.click(600, 400)
    screen.do("key", "Escape")
    assert lab.seen_by(viewer)["streams"] == 3


@pytest.mark.parametrize("kind", CASTS)
def test_behaviours_that_ask_too_much_are_left_out(lab, kind):
    messages, body = CASTS[kind][0]()
    result = lab.run(*CAP, "anima-viewer", "--headless", write("s.oni", wire.frames(*messages)),
                     "--behaviour", write("b.beh", f"behaviour b {{ {body} }}"), "--time", 1,
                     "--stats")
    assert result.stderr.count(CASTS[kind][1]) == 1
    assert json.loads(result.stdout)["bounds"][1][1] == pytest.approx(0.5)


def test_behaviours_may_have_500000_poses(lab):
    write("b.beh", f"behaviour b {{ {lifts(['n*'] * 25)} }}")
    write("s.oni", wire.frames(*cubes(20_000)))
    seen = lab.stats(*CAP, "anima-viewer", "--headless", "s.oni", "--behaviour", "b.beh",
                     "--time", 1)
    assert seen["bounds"][0][1] == pytest.approx(8.5)


def test_a_stream_that_outgrows_its_memory_is_cut_off_alone(lab):
    viewer = lab.viewer(streams=2, prefix=CAP)
    said = lab.error("anima-nifs", SPONGE, "--depth", 8, "--flat", "--max-parts", 1e12, "-p",
                     viewer.port)
    assert "did not take the whole stream" in said
    lab.run("anima-nifs", SPONGE, "--depth", 0, "--stream", "small", "-p", viewer.port)
    seen = lab.seen_by(viewer)
    assert "more than the 666 MB that one stream may take" in seen["messages"]
    assert seen["streams"] == 2 and 10e6 < seen["parts"] < 666e6 / 48


def test_three_batches_of_seven_million_cubes_make_a_picture(lab):
    block = np.indices((200, 175, 200), "<f4").reshape(3, -1).T
    with open("s.oni", "wb") as file:
        for i in range(3):
            packed = wire.data(block + np.float32([0, 175 * i, 0]))
            file.write(wire.frames(f'createMany ("m{i}" "@cube" "shift" {packed} nil)',
                                   f'paint ("m{i}" "#ff0000")'))
    result = lab.start(*CAP, "anima-viewer", "--headless", "s.oni", "--screenshot", "p.png")
    said = result.communicate(timeout=PATIENCE)[1]
    os.remove("s.oni")
    assert result.returncode == 0 and share_of(pixels("p.png"), 0) > 0.05, said


GREEDY = {
    "entities": lambda i: wire.cube(i),
    "names": lambda i: wire.cube(f"{i:4000}"),
    "primitives": lambda i: f'combPrim ("{i}" ("@cube") (()))',
    "old meanings": lambda i: doubling(1)[i > 0],
    "textures": lambda i: f'loadTex ("{i}" "wall.png")',
    "materials": lambda i: f'createMat ("{i}" "" {"(1 1 1 1)" * 4} 1)',
    "parameters": lambda i: f'params ("{i}" () ())',
    "behaviours": lambda i: f'behave ("{i}" "")'}


@pytest.mark.parametrize("kind", GREEDY)
def test_all_that_a_stream_holds_counts(lab, monkeypatch, kind):
    Image.new("RGB", (64, 64)).save(write("textures/wall.png", ""))
    write("greedy.oni", wire.frames(*map(GREEDY[kind], range(9000))))
    monkeypatch.setenv("ANIMA_MAX_MEMORY", "1")
    assert "the 1 MB that one stream" in lab.error("anima-viewer", "--headless", "greedy.oni")
    assert "the 1 MB that one stream" in lab.error("anima", "convert", "greedy.oni", "g.obj")
    assert not Path("g.obj").exists()


def test_what_is_destroyed_counts_no_longer(lab, monkeypatch):
    batch = f'createMany ("m" "p" "shift" {wire.data([0] * 300)} nil)'
    rounds = (['combPrim ("p" ("@cube") (()))', f'create ("{i:99}" "p" () ("x") (()))',
               f'paint ("{i:99}" "#{i:06x}")', batch,
               f'destroy ("{i:99}" 0)', 'destroy ("m" 0)', "tick (0)"] for i in range(20000))
    monkeypatch.setenv("ANIMA_MAX_MEMORY", "2")
    write("long.oni", wire.frames(*(text for one in rounds for text in one)))
    assert lab.stats("anima-viewer", "--headless", "long.oni")["ticks"] == 20000


def test_all_streams_together_have_a_limit(lab, monkeypatch):
    monkeypatch.setenv("ANIMA_MAX_MEMORY", "10")
    viewer = lab.viewer(streams=2)
    for _ in range(2):
        send(viewer, f'createMany ("m" "@cube" "shift" {wire.data(np.zeros(1_000_000 + 2))} nil)')
    seen = lab.seen_by(viewer)
    assert seen["parts"] == 333_334 and "15 MB that all streams together" in seen["messages"]


def test_loadtex_stays_in_its_folder(lab):
    for name in ("secret.png", "textures/open.png"):
        Image.new("RGB", (2, 2)).save(write(name, ""))
    Path("textures/link.png").symlink_to("../secret.png")
    Path("textures/up").symlink_to("..")
    Path("textures-private").mkdir()
    Path("textures-private/a.png").write_bytes(Path("secret.png").read_bytes())
    outside = ["../secret.png", os.path.abspath("secret.png"), "link.png", "up/secret.png",
               "../textures-private/a.png", "../missing.png", "open.png\0/../../secret.png"]
    viewer = lab.viewer()
    send(viewer, *(f'loadTex ("t" "{path}")' for path in [*outside, "open.png"]))
    assert lab.seen_by(viewer)["messages"].count("loadTex") == len(outside)


def is_closed(link):
    try:
        return link.recv(1, socket.MSG_DONTWAIT) == b""
    except BlockingIOError:
        return False
    except ConnectionResetError:
        return True


def test_strangers_hold_no_slot(lab, monkeypatch):
    monkeypatch.setenv("ANIMA_TOKEN", "secret")
    viewer = lab.start("anima-viewer", "--headless", "--bind", "0.0.0.0", "-p", 0, "--streams", 1,
                       "--stats", stderr=subprocess.DEVNULL)
    port = int(viewer.stdout.readline().split(":")[-1])
    strangers = [socket.create_connection(("127.0.0.1", port)) for _ in range(500)]
    strangers[-1].sendall(struct.pack(">I", 100 << 20))
    strangers[-2].sendall(struct.pack(">I", 100) + b"hello")
    until(lambda: all(map(is_closed, strangers)))
    strangers = [socket.create_connection(("127.0.0.1", port)) for _ in range(450)]
    lab.run("anima-nifs", SPONGE, "--depth", 1, "-p", port)
    assert lab.seen_by(viewer)["parts"] == 20


def test_the_token_file_serves_every_sender_on_this_host_too(lab):
    viewer = lab.viewer("--bind", "0.0.0.0", streams=2)
    lab.run("anima-nifs", SPONGE, "--depth", 1, "-p", viewer.port)
    lab.run("anima-run", worksheet({"ColorGenerator G": {},
                                    "ObjectViewer V": {"Port": viewer.port, "Timeout": 5}}, "G V"))
    assert lab.seen_by(viewer)["parts"] == 21


def test_the_401st_connection_is_refused(lab):
    viewer = lab.viewer(streams=400)
    links = [socket.create_connection(("127.0.0.1", viewer.port)) for _ in range(401)]
    until(lambda: is_closed(links[-1]))
    for link in links[:-1]:
        link.sendall(wire.frames(wire.cube("a")))
        link.close()
    seen = lab.seen_by(viewer)
    assert seen["parts"] == 400 and "400 connections already" in seen["messages"]
