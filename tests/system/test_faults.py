"""Bad days: the survivors say what happened, keep what they had, and leave no process behind."""
import json
import os
import signal
import threading
from pathlib import Path

import pytest

import wire
from lab import BIN, PATIENCE, SPONGE, free_port, processes_with, until, worksheet, write

# One more cube with each tick, and four seconds of them.
GROWING = "axiom: A\ndepth: 200\nA -> eA"
WHOLE = 201


class Pipe:
    """A generator, the arranger and a viewer, in the middle of a stream."""

    def __init__(self, lab, streams=1):
        self.lab, self.port, self.mark = lab, free_port(), f"--stream={os.getcwd()}"
        worksheet({"NetworkGenerator G": {"File": write("line.chain", GROWING),
                                          "Arguments": f"--grow --rate 50 {self.mark}"},
                   "ObjectViewer V": {"Port": self.port}}, "G V")
        self.viewer = lab.viewer(port=self.port, streams=streams)
        self.start_arranger()

    def start_arranger(self):
        self.arranger = self.lab.start("anima-run", "sheet.arr")
        self.generator = until(lambda: processes_with(self.mark))[0]
        await_ticks(self.generator)

    def is_gone(self):
        return until(lambda: not processes_with(self.mark))


def written_by(pid):
    return int(Path(f"/proc/{pid}/io").read_text().split("wchar:")[1].split()[0])


def await_ticks(pid):
    """Until it has written and slept ten times. Bytes are no guide, as sanitizers write too."""
    totals = set()

    def enough():
        if "State:\tS" in Path(f"/proc/{pid}/status").read_text():
            totals.add(written_by(pid))
        return len(totals) > 10
    until(enough)


def hear(process, words):
    """Reads its messages up to the one with these words."""
    watchdog = threading.Timer(PATIENCE, process.kill)
    watchdog.start()
    said = []
    while (line := process.stderr.readline()) and words not in line:
        said.append(line)
    watchdog.cancel()
    assert words in line, said


def test_the_generator_is_killed(lab):
    pipe = Pipe(lab)
    os.kill(pipe.generator, signal.SIGKILL)
    assert "anima-chaincode was killed by signal 9" in lab.finish(pipe.arranger, 1).stderr
    seen = lab.seen_by(pipe.viewer)
    assert 1 < seen["parts"] < WHOLE and "killed by signal 9" in seen["messages"]


def test_the_generator_is_frozen_and_thawed(lab):
    pipe = Pipe(lab)
    os.kill(pipe.generator, signal.SIGSTOP)
    hear(pipe.arranger, "G: anima-chaincode has sent nothing for 5 s")
    hear(pipe.viewer, ".G has sent nothing for 5 s")
    os.kill(pipe.generator, signal.SIGCONT)
    lab.finish(pipe.arranger)
    assert lab.seen_by(pipe.viewer)["parts"] == WHOLE


def test_a_frozen_generator_does_not_outlive_ctrl_c(lab):
    pipe = Pipe(lab)
    os.kill(pipe.generator, signal.SIGSTOP)
    pipe.arranger.send_signal(signal.SIGINT)
    lab.finish(pipe.arranger)
    assert pipe.is_gone() and 1 < lab.seen_by(pipe.viewer)["parts"] < WHOLE


@pytest.mark.parametrize("frozen", [False, True])
def test_the_arranger_is_killed(lab, frozen):
    pipe = Pipe(lab)
    if frozen:
        os.kill(pipe.generator, signal.SIGSTOP)
    pipe.arranger.kill()
    seen = lab.seen_by(pipe.viewer)
    assert 1 < seen["parts"] < WHOLE and "error: .G: it hung up" in seen["messages"]
    assert pipe.is_gone()


def test_the_arranger_is_frozen_and_thawed(lab):
    pipe = Pipe(lab)
    pipe.arranger.send_signal(signal.SIGSTOP)
    hear(pipe.viewer, ".G has sent nothing for 5 s")
    pipe.arranger.send_signal(signal.SIGCONT)
    lab.finish(pipe.arranger)
    assert lab.seen_by(pipe.viewer)["parts"] == WHOLE


def test_the_arranger_is_restarted(lab):
    pipe = Pipe(lab, streams=2)
    pipe.arranger.kill()
    assert pipe.is_gone()
    pipe.start_arranger()
    seen = lab.seen_by(pipe.viewer)
    assert (seen["parts"], seen["streams"]) == (WHOLE, 1)


def test_the_viewer_is_killed_and_restarted(lab):
    pipe = Pipe(lab)
    lab.run("sleep", 0.5)
    pipe.viewer.kill()
    hear(pipe.arranger, "V: lost the viewer")
    assert lab.seen_by(lab.viewer(port=pipe.port))["parts"] == WHOLE
    lab.finish(pipe.arranger)
    assert pipe.is_gone()


def test_the_viewer_is_frozen_and_thawed(lab):
    pipe = Pipe(lab)
    pipe.viewer.send_signal(signal.SIGSTOP)
    hear(pipe.arranger, "V: the viewer has taken nothing for 5 s")
    pipe.viewer.send_signal(signal.SIGCONT)
    lab.finish(pipe.arranger)
    assert lab.seen_by(pipe.viewer)["parts"] == WHOLE


def test_a_generator_is_restarted_before_a_viewer(lab):
    viewer = lab.viewer(streams=2)
    command = "anima-chaincode", write("line.chain", GROWING), "--grow", "-p", viewer.port
    first = lab.start(*command)
    await_ticks(first.pid)
    first.kill()
    hear(viewer, "error: line.chain: it hung up before the end")
    lab.run(*command, "--rate", 0)
    seen = lab.seen_by(viewer)
    assert (seen["parts"], seen["streams"]) == (WHOLE, 1)


def test_a_sender_names_a_frozen_viewer_and_ends_on_ctrl_c(lab):
    viewer = lab.viewer()
    viewer.send_signal(signal.SIGSTOP)
    sender = lab.start("anima-nifs", SPONGE, "--depth", 5, "--flat", "-p", viewer.port)
    hear(sender, f"127.0.0.1:{viewer.port} has taken nothing for 5 s")
    sender.send_signal(signal.SIGINT)
    lab.finish(sender, -signal.SIGINT)


@pytest.fixture
def cable(hosts):
    """Pulls the cable to the host alpha."""
    if not hosts.apart:
        pytest.skip("network namespaces need root")
    return lambda: hosts.lab.run("ip", "-n", hosts.spaces[1], "link", "set", "here", "down")


def test_the_cable_to_a_viewer_is_cut(lab, hosts, cable, monkeypatch):
    monkeypatch.setenv("ANIMA_TOKEN", "secret")
    viewer = lab.viewer("--bind", hosts.address["alpha"], prefix=hosts.prefix["alpha"])
    sender = lab.start(*hosts.prefix["here"], "anima-chaincode", write("line.chain", GROWING),
                       "--grow", "--rate", 10, "-h", hosts.address["alpha"], "-p", viewer.port)
    await_ticks(sender.pid)
    cable()
    assert "no longer answers" in lab.finish(sender, 1).stderr
    seen = lab.seen_by(viewer)
    assert 1 < seen["parts"] < WHOLE and "error: line.chain" in seen["messages"]


@pytest.mark.parametrize("transport", ["stdio", "tcp"])
def test_the_cable_to_a_generator_is_cut(lab, hosts, cable, transport):
    mark = f"--stream={os.getcwd()}"
    write("line.chain", GROWING)
    # Through a script, since the arranger would not let our own generator pace itself for a file.
    write("run.sh", f'exec {BIN}/anima-chaincode --grow --rate 5 "$@"')
    run = hosts.start(worksheet({
        **hosts.general, "ObjectFile F": {"File": "kept.oni"},
        "NetworkGenerator G": {"Program": "sh", "Hostname": "alpha", "Transport": transport,
                               "File": "run.sh line.chain", "Arguments": mark}}, "G F"))
    await_ticks(*until(lambda: [
        pid for pid in processes_with(mark)
        if Path(f"/proc/{pid}/comm").read_text().startswith("anima-chain")]))
    cable()
    assert "G: error: sh on alpha" in lab.finish(run, 1).stderr
    assert 1 < json.loads(lab.run("anima", "stats", "kept.oni").stdout)["parts"] < WHOLE
    until(lambda: not processes_with(mark))


@pytest.fixture
def small_disk(lab):
    """A file system of 200 kB, in a mount namespace of its own."""
    Path("disk").mkdir()
    holder = lab.start("unshare", "--mount", *["--map-root-user"] * (os.geteuid() != 0), "sh", "-c",
                       "mount -t tmpfs -o size=200k none disk && echo ready && exec sleep 999")
    if holder.stdout.readline() != "ready\n":
        pytest.skip("no mount namespace is to be had")
    return Path(f"/proc/{holder.pid}/cwd/disk")


@pytest.mark.parametrize("kind", "oni glb gltf obj ply stl pov wrl scene png mp4 arr".split())
def test_a_full_disk_leaves_the_old_file(lab, small_disk, kind):
    old = write(small_disk / f"old.{'oni' if kind == 'arr' else kind}", "old")
    write(small_disk / "ballast", bytes(200 * 1024 - 4096 * 2))
    grammar = SPONGE, "--depth", 3, "--flat"
    viewer = "anima-viewer", "--headless", *grammar, "-W", 320, "-H", 240
    command = {"png": (*viewer, "--screenshot", old),
               "mp4": (*viewer, "--turntable", "--duration", 0.2, "--video", old),
               "arr": ("anima-run", "--trust", worksheet({
                   "NetworkGenerator G": {"File": SPONGE, "Arguments": "--depth 3 --flat"},
                   "ObjectFile F": {"File": old}}, "G F"))}
    said = lab.error(*command.get(kind, ("anima-nifs", *grammar, "--out", old)))
    assert f"{old}: No space left on device" in said
    assert old.read_text() == "old" and sorted(os.listdir(small_disk)) == ["ballast", old.name]


def test_the_editor_saves_to_a_full_disk(lab, small_disk, monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    monkeypatch.setenv("ANIMA_SMALL_DISK", str(small_disk))
    assert "3 passed" in lab.run("editor_tests", "keeps_its_work_on_a_full_disk").stdout


def test_a_killed_export_leaves_no_litter(lab):
    export = lab.start("anima-nifs", SPONGE, "--depth", 5, "--out", write("old.stl", "old"))
    until(lambda: written_by(export.pid) > 1e6)
    export.kill()
    export.wait()
    assert os.listdir() == ["old.stl"] and Path("old.stl").read_text() == "old"


def test_a_recording_cut_anywhere_plays_up_to_its_last_whole_frame(lab):
    whole, size = wire.frames(*map(wire.cube, "abc")), len(wire.frames(wire.cube("a")))
    for length in [*range(size - 1, 2 * size + 6), 3 * size - 1]:
        result = lab.run("anima", "stats", write("cut.oni", whole[:length]))
        assert json.loads(result.stdout)["parts"] == length // size
        assert ("cut short" in result.stderr) == (length % size != 0)
    assert lab.stats("anima-viewer", "--headless", "cut.oni")["parts"] == 2


def test_32_generators_straight_into_a_viewer(lab):
    viewer = lab.viewer(streams=32)
    senders = [lab.start("anima-nifs", SPONGE, "--depth", 2 + i % 3, "--flat", "--stream", i, "-p",
                         viewer.port) for i in range(32)]
    for sender in senders:
        lab.finish(sender)
    assert lab.seen_by(viewer)["parts"] == sum(20**(2 + i % 3) for i in range(32))


@pytest.mark.parametrize("kind", ["bufferWise", "tickWise"])
def test_32_generators_through_a_combiner(lab, kind):
    viewer = lab.viewer()
    nodes = {f"NetworkGenerator G{i}": {"File": SPONGE, "Arguments": f"--depth {2 + i % 3} --flat"}
             for i in range(32)}
    lab.run("anima-run", worksheet({**nodes, "StreamCombiner C": {"Type": kind},
                                    "ObjectViewer V": {"Port": viewer.port}},
                                   *(f"G{i} C" for i in range(32)), "C V"))
    assert lab.seen_by(viewer)["parts"] == sum(20**(2 + i % 3) for i in range(32))
