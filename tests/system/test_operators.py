"""Worksheets in anima-run, on one host."""
import os
import signal
import socket
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import wire
from lab import (BIN, SANITIZE, SPONGE, TOP, free_port, memory_of, processes_with, reference,
                 share_of, until, worksheet, write)

FILE = {"ObjectFile F": {"File": "out.oni"}}
ENDLESS = {"MoebiusGenerator M": {"Rate": 0}}


def outcome(lab, nodes, *paths, options=()):
    lab.run("anima-run", worksheet(nodes | FILE, *paths), *options)
    return wire.Scene(wire.messages("out.oni"))


def source(*texts, name="S"):
    return {f"FileSource {name}": {"File": write(f"{name}.oni", wire.frames(*texts))}}


@pytest.mark.parametrize("node, keys, expected", [
    ("Translator", {"xVector": 10}, [(11, 2, 1), (14, 5, 6)]),
    ("LazyScaler", {"yVector": 3}, [(1, 6, 1), (4, 15, 6)]),
    ("Rotator", {"xVector": 90, "yVector": 90}, [(2, -1, -1), (5, -6, -4)]),
    ("MatrixModifier", {"Matrix": "1 0 0 0 1 1 0 0 0 0 1 0 0 0 7 1"}, [(3, 2, 8), (9, 5, 13)])])
def test_transforms_reach_creation_later_changes_and_batches(lab, node, keys, expected):
    nodes = source(wire.cube("a"), f'set ("a" nil ({wire.matrix((1, 2, 0))}) nil nil)',
                   f'modify ("a" ({wire.matrix((0, 0, 1))}))',
                   f'createMany ("m" "@cube" "shift" {wire.data([4, 5, 6])} nil)')
    assert outcome(lab, nodes | {f"{node} T": keys}, "S T F").centres() == expected


def test_names_follow_the_handbook_and_copies_do_not_collide(lab):
    nodes = source(wire.cube("obj1"), name="S1") | source(wire.cube("obj1"), name="S2") | {
        "Translator mod1": {}, "Multiplier M": {}, "StreamCombiner Comb": {}}
    scene = outcome(lab, nodes, "S1 mod1 Comb F", "S2 M Comb", "M Comb")
    assert sorted(scene.entities) == [".S1.mod1.obj1", ".S2.M#1.obj1", ".S2.M#2.obj1"]
    assert wire.messages("out.oni")[0][1][1] == "(.S1.mod1&.S2.M#1&.S2.M#2).Comb"


def test_colour_and_texture(lab):
    nodes = source(wire.cube("a"), 'paint ("a" "#ff0000")',
                   f'createMany ("m" "@cube" "shift" {wire.data([1, 0, 0])} nil)')
    scene = outcome(lab, nodes | {"ColorModifier C": {"Paint": "(0, 0, 255)"}}, "S C F")
    assert [part.paint for part in scene.parts()] == ["#0000ff"] * 2
    Image.new("RGB", (2, 2), "lime").save("a texture.png")
    outcome(lab, nodes | {"TextureModifier C": {"File": '"a texture.png"'}}, "S C F")
    picture = lab.picture("out.oni")
    assert share_of(picture, 1) > 0.1 and share_of(picture, 0) == 0


@pytest.mark.parametrize("shape, faces, corners", [
    ("tetrahedron", 4, 3), ("cube", 6, 4), ("octahedron", 8, 3), ("dodecahedron", 12, 5),
    ("icosahedron", 20, 3)])
def test_platonic_solids(lab, shape, faces, corners):
    [part] = outcome(lab, {"PolyhedronGenerator P": {"Shape": shape, "Radius": 2}}, "P F").parts()
    polygons = np.array(part.shape["polygons"])
    assert polygons.shape == (faces, corners, 3)
    assert np.linalg.norm(part.points(), axis=1) == pytest.approx(2)
    assert np.ptp(np.linalg.norm(polygons - np.roll(polygons, 1, 1), axis=2)) < 1e-9
    assert (np.linalg.det(polygons[:, :3]) > 0).all()


def test_sphere_and_colour_generators(lab):
    [ball] = outcome(lab, {"SphereGenerator S": {"Radius": 3, "Paint": "#102030"}}, "S F").parts()
    assert (ball.shape, ball.matrix[0, 0], ball.paint) == ("@sphere", 6, "#102030")
    assert outcome(lab, {"ColorGenerator C": {"Paint": "#abcdef"}}, "C F").parts()[0].paint == \
        "#abcdef"


def test_the_moebius_strip_has_one_side_and_no_end(lab):
    parts = outcome(lab, ENDLESS, "M F", options=["--ticks", 96]).parts()
    for first, second in zip(parts[:48], parts[48:]):
        assert first.matrix[:3, 1] == pytest.approx(-second.matrix[:3, 1], abs=1e-9)
        assert np.linalg.norm(first.centre + second.centre) == pytest.approx(50)
    counts = [len(outcome(lab, ENDLESS, "M F", options=["--ticks", n]).parts()) for n in (150, 200)]
    assert counts == [96 - 54, 8]


def test_the_handbooks_worksheet(lab):
    viewer = lab.viewer()
    lab.run("anima-run", reference("samples/moebius.arr"), "--ticks", 20, "--set",
            "ObjectViewer1.Hostname=localhost", "--set", f"ObjectViewer1.Port={viewer.port}")
    seen = lab.seen_by(viewer)
    assert seen["ticks"] == 20 and 20 <= seen["parts"] <= 22


@pytest.mark.parametrize("kind", ["tickWise", "waitForObject"])
def test_a_fork_that_joins_again_does_not_deadlock(lab, kind):
    lab.run("anima-run", worksheet(FILE | {
        "Arranger Arranger": {"defaultBufferSize": 1000}, "Multiplier M": {}, "Translator T": {},
        "NetworkGenerator G": {"File": SPONGE, "Arguments": "--depth 4 --flat"},
        "StreamCombiner C": {"Type": kind}}, "G M C F", "M T C"))
    assert f'"parts": {2 * 20**4},' in lab.run("anima", "stats", "out.oni").stdout


def test_the_tcp_transport(lab):
    nodes = {"NetworkGenerator G": {"File": SPONGE, "Arguments": "--depth 2", "Transport": "tcp"}}
    assert len(outcome(lab, nodes, "G F").parts()) == 400


def test_generators_that_are_started_by_hand(lab):
    run = lab.start("anima-run", worksheet(FILE | {
        "NetworkSource N": {"Port": 0, "Streams": 3}, "Translator T": {"xVector": 100}}, "N T F"))
    port = int(run.stderr.readline().split(":")[-1])
    for depth in (1, 2):
        lab.run("anima-nifs", SPONGE, "--depth", depth, "-p", port)
    with socket.create_connection(("127.0.0.1", port)) as link:
        link.sendall(wire.frames(wire.cube("a")))
    assert "is incomplete" in lab.finish(run).stderr
    centres = wire.Scene(wire.messages("out.oni")).centres()
    assert len(centres) == 20 + 400 + 1 and min(centres)[0] > 90


def host(name, *places, primitive=""):
    names = " ".join(['"twig"'] * len(places))
    trafos = " ".join(f"({wire.matrix(place, 2)})" for place in places)
    return f'create ("{name}" "{primitive}" () ({names}) ({trafos}))'


def substitution(texts, script, **keys):
    write("twig.es", script) if "axiom" not in script else write("twig.lsys", script)
    return source(*texts) | {"NonterminalSubstitutor N": {"Depth": keys.pop("Depth", 3)},
                             "GeneratorClass K": {"Nonterminal": "twig", **keys}}


def test_fillings_follow_their_host(lab):
    texts = [host("moved", (10, 0, 0), primitive="@cube"), host("gone", (0, 50, 0)),
             f'modify ("moved" ({wire.matrix((0, 0, 5))}))', 'destroy ("gone" 0)',
             'paint ("moved" "#00ff00")']
    scene = outcome(lab, substitution(texts, "box", File="twig.es"), "S N F", "K N")
    assert sorted((tuple(p.centre), p.paint) for p in scene.parts()) == [
        ((0, 0, 5), "#00ff00"), ((11, 1, 6), "#ff0000")]


@pytest.mark.parametrize("depth", [1, 2, 5])
def test_substitution_nests_to_its_depth(lab, depth):
    nodes = substitution([host("a", (0, 0, 0))], 'axiom: F[+?("twig")][-?("twig")]',
                         File="twig.lsys", Depth=depth)
    assert len(outcome(lab, nodes, "S N F", "K N").parts()) == 2**depth - 1


@pytest.mark.parametrize("variants, sites, runs", [(3, 10000, 3), (0, 7, 7)])
def test_variants_are_shared_among_the_sites(lab, variants, sites, runs):
    write("counted", '#!/bin/sh\necho "$3" >> seeds\nexec anima-collage "$@"\n')
    os.chmod("counted", 0o755)
    nodes = substitution([host("a", *((i, 0, 0) for i in range(sites)))], "box", File="twig.es",
                         Program="./counted", Variants=variants)
    assert len(outcome(lab, nodes, "S N F", "K N", options=["--trust"]).parts()) == sites
    assert sorted(map(int, open("seeds"))) == list(range(1, runs + 1))


@pytest.mark.parametrize("name, warns", [("twig", False), ("twigs", True)])
def test_a_class_without_a_site_is_told_of(lab, name, warns):
    nodes = substitution([host("a", (0, 0, 0), primitive="@cube")], "box", File="twig.es",
                         Nonterminal=name)
    said = lab.run("anima-run", worksheet(nodes | FILE, "S N F", "K N")).stderr
    assert ("no site is called 'twigs'; did you mean 'twig'?" in said) == warns


def test_a_faulty_class_is_named_and_leaves_the_host(lab):
    nodes = substitution([host("a", (0, 0, 0), primitive="@cube")], "bxo", File="twig.es")
    assert "K: error" in lab.error("anima-run", worksheet(nodes | FILE, "S N F", "K N"))
    assert len(wire.Scene(wire.messages("out.oni")).parts()) == 1


def test_an_operator_from_a_library(lab, monkeypatch):
    nodes = ENDLESS | {"Thinner T": {"Every": 5}}
    assert "unknown type 'Thinner'" in lab.error("anima-run", worksheet(nodes | FILE, "M T F"))
    monkeypatch.setenv("ANIMA_OPERATORS", str(BIN.parent / "operators"))
    assert len(outcome(lab, nodes, "M T F", options=["--ticks", 3]).parts()) == 15


@pytest.mark.parametrize("stamp", ["none", "other"])
def test_a_library_built_against_other_headers_never_runs(lab, monkeypatch, stamp):
    write("old.c", '#include <stdio.h>\n__attribute__((constructor)) static void run(void) '
                   '{ fopen("ran", "w"); }\nvoid anima_add_operators_1(void) {}')
    os.mkdir("operators")
    lab.run("cc", "-shared", "-fPIC", "old.c", "-o", "operators/old.so")
    if stamp == "other":
        ours = bytearray((BIN.parent / "operators/thinner.so").read_bytes())
        ours[ours.index(b"AnimaLab headers ") + 20] ^= 1
        write("operators/old.so", bytes(ours))
    monkeypatch.setenv("ANIMA_OPERATORS", "operators")
    listed = lab.run("anima-run", "--operators")
    assert "old.so: it was built against other headers" in listed.stderr
    assert "Thinner" not in listed.stdout and not os.path.exists("ran")


@pytest.mark.parametrize("error", ["ENOSYS", "EPERM"])
def test_generators_run_fail_and_are_stopped_without_pidfd_open(lab, error):
    old_linux = sys.executable, "-B", TOP / "tests/system/without_pidfd.py", error, "anima-run"
    lab.run(*old_linux, worksheet(FILE | {
        "NetworkGenerator G": {"File": SPONGE, "Arguments": "--depth 2", "Shards": 2}}, "G F"))
    assert len(wire.Scene(wire.messages("out.oni")).parts()) == 400
    said = lab.error(*old_linux, "--trust", worksheet(FILE | {
        "NetworkGenerator G": {"Program": "sh", "Arguments": "-c 'exit 7'"}}, "G F"))
    assert "ended with status 7" in said
    lab.run(*old_linux, "--ticks", 2, worksheet(FILE | {"NetworkGenerator G": {
        "File": SPONGE, "Arguments": f"--grow --depth 999 --stream {os.getcwd()}"}}, "G F"))
    assert not processes_with(f"--stream\0{os.getcwd()}")


def test_a_late_viewer_gets_the_wishes_of_the_worksheet_and_its_stream(lab):
    # So much is made and destroyed that the journal is replaced by its outcome.
    churn = [wire.cube("a"), 'destroy ("a" 0)'] * 40000
    port = free_port()
    run = lab.start("anima-run", worksheet(FILE | source(
        'view ("#102030" nil)', 'view (nil nil ("aperture=2" "sun=none"))', *churn) | {
        "Multiplier M": {}, "MoebiusGenerator Endless": {}, "ObjectFile Other": {"File": "o.oni"},
        "ObjectViewer V": {"Port": port, "Look": "Sunset", "Ground": "(0.5, 0.5, 1)",
                           "Timeout": 999, "Sky": "sky/blue.hdr", "Exposure": -1}},
        "S M V", "M F", "Endless Other"))
    until(lambda: os.path.exists("out.oni"))
    with socket.create_server(("127.0.0.1", port)) as server:
        with server.accept()[0] as link, link.makefile("rb") as stream:
            heard = list(iter(lambda: wire.read_message(stream), None))
    run.terminate()
    views = [parameters for name, parameters in heard if name == "view"]
    assert len(heard) < len(churn) and ["#102030", None] in views
    assert set(views[-1][2]) == {"look=sunset", "aperture=2", "exposure=-1", "ground=0.5,0.5,1",
                                 f"sky={os.getcwd()}/sky/blue.hdr"}


def test_the_manual_lists_the_operators_as_they_are(lab):
    assert lab.run("anima-run", "--operators").stdout == (TOP / "docs/operators.md").read_text()


@pytest.mark.parametrize("nodes, paths, words", [
    ({"Translator A": {}, "Translator B": {}}, ["A B A"], "cycle"),
    (ENDLESS | {"Translator A": {}}, ["M F", "M A"], "a Multiplier"),
    (ENDLESS | {"Translator A": {"xVector": "1,5"}}, ["M A F"], "decimal point"),
    (ENDLESS | {"Translater A": {}}, ["M A F"], "did you mean 'Translator'"),
    (ENDLESS | {"ObjectViewer V": {"Sun": "1,2"}}, ["M V"], "expected a direction"),
    (ENDLESS, [], "dead end")])
def test_mistakes_are_explained_at_their_place(lab, nodes, paths, words):
    said = lab.error("anima-run", worksheet(nodes | FILE, *paths))
    assert words in said and said.startswith("sheet.arr:")


@pytest.mark.parametrize("keys, general, target", [
    ({"Program": "touch", "Arguments": "../made"}, {}, "out.oni"),
    ({"File": SPONGE, "Arguments": "--out ../made.oni", "Transport": "tcp"}, {}, "out.oni"),
    ({"File": SPONGE}, {}, "../made.oni"), ({"File": SPONGE}, {}, "up/made.oni"),
    ({"File": SPONGE, "Hostname": "localhost"}, {"pathToSSH": "/bin/false"}, "out.oni"),
    ({"File": SPONGE, "Hostname": "localhost"}, {"sshOptions": "-V"}, "out.oni")])
def test_what_needs_trust(lab, keys, general, target):
    os.mkdir("inner")
    os.symlink("..", "inner/up")
    worksheet({"Arranger Arranger": general, "NetworkGenerator G": keys,
               "ObjectFile F": {"File": target}}, "G F", name="inner/sheet.arr")
    assert "--trust" in lab.run("anima-run", "sheet.arr", cwd="inner", status=1).stderr
    assert not list(Path().glob("made*"))


def test_a_failed_run_leaves_the_old_file(lab):
    write("out.oni", "precious")
    lab.error("anima-run", worksheet({"NetworkGenerator G": {"File": "missing.def"}} | FILE, "G F"))
    assert open("out.oni").read() == "precious"


def test_a_viewer_that_restarts_gets_the_whole_scene(lab):
    port = free_port()
    write("first.oni", wire.frames(wire.cube("a"), wire.cube("b"), 'destroy ("b" 0)', "tick (0)"))
    write("second.oni", wire.frames(wire.cube("c", (3, 0, 0))))
    run = lab.start("anima-run", "--trust", worksheet({
        "NetworkGenerator G": {"Program": "sh", "Arguments":
                               "-c 'cat first.oni; until [ -f go ]; do sleep .1; done; cat sec*'"},
        "ObjectViewer V": {"Port": port}}, "G V"))
    assert f"waiting for a viewer on localhost:{port}" in run.stderr.readline()
    with socket.create_server(("127.0.0.1", port)) as server:
        with server.accept()[0] as link, link.makefile("rb") as stream:
            until(lambda: wire.read_message(stream)[0] == "tick")
    write("go", "")
    seen = lab.seen_by(lab.viewer(port=port))
    assert (seen["parts"], seen["bounds"]) == (2, [[-0.5, -0.5, -0.5], [3.5, 0.5, 0.5]])
    lab.finish(run)


def test_a_stalled_viewer_is_cut_off_and_the_others_go_on(lab):
    stalled, fine = lab.viewer(), lab.viewer()
    stalled.send_signal(signal.SIGSTOP)
    said = lab.error("anima-run", worksheet({
        "NetworkGenerator G": {"File": SPONGE, "Arguments": "--depth 5 --flat"}, "Multiplier M": {},
        "ObjectViewer Stalled": {"Port": stalled.port, "Timeout": 1},
        "ObjectViewer Fine": {"Port": fine.port}}, "G M Stalled", "M Fine"))
    assert "Stalled: error" in said and lab.seen_by(fine)["parts"] == 20**5


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_memory_stays_flat_before_a_stalled_viewer_and_nothing_outlives_the_run(lab, how, tmp_path):
    viewer = lab.viewer()
    viewer.send_signal(signal.SIGSTOP)
    mark = f"--stream={tmp_path}"
    run = lab.start("anima-run", worksheet({
        "NetworkGenerator G": {"File": SPONGE,
                               "Arguments": f"--depth 8 --flat --max-parts 1e12 {mark}"},
        "ObjectViewer V": {"Port": viewer.port}}, "G V"))
    until(lambda: processes_with(mark))
    lab.run("sleep", 2)
    assert SANITIZE or memory_of(run) < 80
    run.send_signal(how)
    run.wait(60)
    until(lambda: not processes_with(mark))


def test_a_viewers_control_reaches_the_generators(lab):
    with socket.create_server(("127.0.0.1", 0)) as server:
        run = lab.start("anima-run", worksheet({
            "NetworkGenerator G": {"File": SPONGE, "Arguments": "--grow --depth 999 --rate 0.001"},
            "Rotator R": {}, "ObjectViewer V": {"Port": server.getsockname()[1]}}, "G R V"))
        with server.accept()[0] as link, link.makefile("rb") as stream:
            until(lambda: wire.read_message(stream)[0] == "tick")
            link.sendall(wire.frames(*["faster ()"] * 13))
            until(lambda: wire.read_message(stream)[0] == "tick")
            link.sendall(wire.frames("stop ()"))
            rest = list(iter(lambda: wire.read_message(stream), None))
    assert rest[-1] == ("tick", [wire.END]) and len(rest) < 999
    lab.finish(run)
