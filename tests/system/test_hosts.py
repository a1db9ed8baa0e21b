"""Generators and viewers on other hosts, through ssh."""
import os
import shutil
import signal

import pytest

import wire
from lab import EXAMPLES, SPONGE, free_port, processes_with, until, worksheet, write

SHEET = "work/sheet.arr"
FILE = {"ObjectFile F": {"File": "out.oni"}}


def test_three_hosts_give_the_scene_of_one(lab, hosts, monkeypatch):
    shutil.copytree(EXAMPLES / "collage", "work/my city")
    shutil.copy(SPONGE, "work/sponge.def")
    monkeypatch.setenv("ANIMA_TOKEN", "a secret")
    worksheet(hosts.general | {
        "NetworkGenerator A": {"File": "'my city/city.collage'", "Hostname": "alpha"},
        "NetworkGenerator B": {"File": os.path.abspath("work/sponge.def"), "Hostname": "beta",
                               "Arguments": "--depth 2 --flat", "Transport": "tcp"},
        "StreamCombiner C": {"Type": "tickWise"}, "ObjectViewer V": {}}, "A C V", "B C", name=SHEET)
    far = lab.viewer("--bind", hosts.address["gamma"], "--out", "far.oni",
                     prefix=hosts.prefix["gamma"])
    hosts.run(SHEET, "--set", "V.Hostname=" + hosts.address["gamma"], "--set", f"V.Port={far.port}")
    near = lab.viewer("--out", "near.oni")
    lab.run("anima-run", SHEET, "--set", f"V.Port={near.port}",
            *(f"--set={node}.Launcher=local" for node in "AB"))
    assert lab.seen_by(far)["parts"] == lab.seen_by(near)["parts"] > 400
    assert wire.same_scene(*(wire.Scene(wire.messages(n)) for n in ("far.oni", "near.oni")))


def test_a_wrong_token_is_refused_and_reported(lab, hosts, monkeypatch):
    if not hosts.apart:
        pytest.skip("loopback needs no token")
    monkeypatch.setenv("ANIMA_TOKEN", "right")
    viewer = lab.viewer("--bind", hosts.address["gamma"], prefix=hosts.prefix["gamma"])
    monkeypatch.setenv("ANIMA_TOKEN", "wrong")
    worksheet({"SphereGenerator S": {}, "ObjectViewer V": {
        "Hostname": hosts.address["gamma"], "Port": viewer.port, "Timeout": 2}}, "S V", name=SHEET)
    assert "token" in hosts.run(SHEET, status=1)
    assert "token" in lab.error(*hosts.prefix["here"], "anima-nifs", SPONGE, "--depth", 0, "-h",
                                hosts.address["gamma"], "-p", viewer.port)
    assert viewer.poll() is None


def test_a_late_viewer_through_a_tunnel(lab, hosts):
    port = free_port()
    run = hosts.start(worksheet(hosts.general | {
        "SphereGenerator S": {}, "ObjectViewer V": {"Via": "gamma", "Port": port}},
        "S V", name=SHEET))
    assert any("waiting for a viewer" in line for line in run.stderr)
    assert lab.seen_by(lab.viewer(port=port, prefix=hosts.prefix["gamma"]))["parts"] == 1
    lab.finish(run)


@pytest.mark.parametrize("transport", ["stdio", "tcp"])
@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_nothing_outlives_the_arranger(lab, hosts, how, transport):
    mark = f"9876.{os.getpid()}"
    write("work/stubborn", f"#!/bin/sh\ntrap '' TERM HUP\nsleep {mark}1 &\nwait\n")
    write("work/slow.lsys", "axiom: F\nF -> FF")
    run = hosts.start(worksheet(hosts.general | FILE | {
        "NetworkGenerator A": {"Program": "./stubborn", "Hostname": "alpha",
                               "Transport": transport},
        "NetworkGenerator B": {"File": "slow.lsys", "Hostname": "beta", "Transport": transport,
                               "Arguments": f"--watch --stream {mark}2"},
        "StreamCombiner C": {"Type": "tickWise"}}, "A C F", "B C", name=SHEET))
    until(lambda: processes_with(mark + "1") and processes_with(mark + "2\0-"))
    run.send_signal(how)
    run.wait(60)
    until(lambda: not processes_with(mark) and not processes_with(f"{hosts.folder}/config"))


@pytest.mark.parametrize("keys, words", [
    ({"Hostname": "refused"}, "Permission denied"),
    ({"Hostname": "unknown"}, "Host key verification failed"),
    ({"Hostname": "-oProxyCommand=touch\\ made"}, "cannot be a host name"),
    ({"Hostname": "alpha", "Program": "anima-absent"}, "'anima-absent' is not found"),
    ({"Hostname": "alpha", "Program": "sh", "Arguments": "-c 'echo last words >&2; kill -SEGV $$'"},
     "last words")])
def test_a_failure_shows_on_its_node_and_the_others_go_on(lab, hosts, keys, words):
    worksheet(hosts.general | FILE | {
        "NetworkGenerator Bad": {"File": SPONGE if "Program" not in keys else "", **keys},
        "SphereGenerator S": {}, "StreamCombiner C": {}}, "Bad C F", "S C", name=SHEET)
    said = hosts.run(SHEET, status=1)
    assert "Bad: error" in said and words in said
    assert len(wire.Scene(wire.messages("work/out.oni")).parts()) == 1


def test_arguments_stay_text(lab, hosts):
    write("work/echoes", '#!/bin/sh\nprintf "[%s]\\n" "$@" >&2\n')
    said = hosts.run(worksheet(hosts.general | FILE | {"NetworkGenerator G": {
        "Program": "./echoes", "Hostname": "alpha",
        "Arguments": '''"a  b" '$(id) `id`; *' "it's" ""'''}}, "G F", name=SHEET))
    assert "G: [a  b]\nG: [$(id) `id`; *]\nG: [it's]\nG: []\nG: [--out]" in said


def test_shards_over_a_list_of_hosts(lab, hosts):
    shutil.copy(EXAMPLES / "collage/coral.es", "work")
    hosts.run(worksheet(hosts.general | FILE | {"NetworkGenerator G": {
        "File": "coral.es", "Hostname": "alpha beta", "Shards": 3}}, "G F", name=SHEET))
    merged = wire.Scene(wire.messages("work/out.oni"))
    assert merged.ticks == 1
    assert wire.same_scene(merged, lab.scene("anima-collage", "work/coral.es"))


def test_the_doctor(lab, hosts):
    assert "OpenGL           works" in lab.run("anima", "doctor").stdout
    doctor = (*hosts.prefix["here"], "anima", "doctor", "--set",
              f"Arranger.sshOptions=-F {hosts.folder}/config")
    version = lab.run("anima-nifs", "--version").stdout.split()[-1]
    assert f"anima-nifs       {version}, in " in lab.run(*doctor, "alpha").stdout
    assert "Permission denied" in lab.run(*doctor, "refused", status=1).stdout
