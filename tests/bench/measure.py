"""Ways to time our programs and their peers from outside."""
import mmap
import os
import time
from pathlib import Path

import numpy as np

from lab import memory_of


def best(job, runs=3):
    return min(job() for _ in range(runs))


def weighed(lab, *command):
    return lab.start("time", "-f", "%M", *command)


def reap(process):
    """Waits for a weighed process, and gives the peak memory of it or of a child, in MB."""
    process.stdout.read()
    said = process.stderr.read()
    assert process.wait() == 0, said
    return int(said.split()[-1]) / 1024


def timed(lab, *command):
    """Seconds from its start to its end, and MB."""
    start = time.perf_counter()
    memory = reap(weighed(lab, *command))
    return time.perf_counter() - start, memory


def limit(lab, *arguments, runs=3):
    return best(lambda: float(lab.run("limits", *arguments).stdout.split()[-1]), runs)


def picture(lab, *arguments):
    return best(lambda: timed(lab, "anima-viewer", "--headless", *arguments,
                              "--screenshot", "picture.png"))


def into_viewer(lab, command, streams=1):
    """From starting the senders until the viewer has it all and has ended: seconds, and its MB."""
    def once():
        viewer = weighed(lab, "anima-viewer", "--headless", "-p", 0, "--streams", streams)
        port = viewer.stdout.readline().split(":")[-1].strip()
        start = time.perf_counter()
        senders = [lab.start(*command(port)) for _ in range(streams)]
        memory = reap(viewer)
        seconds = time.perf_counter() - start
        for sender in senders:
            lab.finish(sender)
        return seconds, memory
    return best(once)


def processor_seconds(process):
    fields = Path(f"/proc/{process.pid}/stat").read_text().rsplit(")", 1)[1].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def wait_until_idle(process, quiet=0.3):
    """Gives the time at which it was last seen at work."""
    used, worked = processor_seconds(process), time.perf_counter()
    while time.perf_counter() - worked < quiet:
        time.sleep(0.05)
        if (now := processor_seconds(process)) > used + 0.015:
            used, worked = now, time.perf_counter()
    return worked


class Display:
    """An X server whose pixels can be polled for next to nothing."""

    def __init__(self, lab):
        self.lab = lab
        server = lab.start("Xvfb", "-displayfd", 1, "-screen", 0, "1280x720x24", "-nolisten",
                           "tcp", "-noreset", "-fbdir", ".")
        server.kill = server.terminate
        os.environ["DISPLAY"] = ":" + server.stdout.readline().strip()
        with open("Xvfb_screen0", "rb") as file:
            memory = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        self.pixels = np.frombuffer(memory, np.uint32)[-1280 * 720:]
        self.pixels = self.pixels.reshape(720, 1280)

    def open(self, *command):
        process = self.lab.start(*command)
        time.sleep(1.5)
        self.do("mousemove", 640, 600)
        return process

    def do(self, *words):
        self.lab.run("xdotool", *words)

    def row(self):
        """One line through the scene, clear of the panels."""
        return self.pixels[400, 330:800].tobytes()

    def frames_a_second(self):
        """The different pictures that reach the screen while the camera moves to and fro."""
        keys = self.lab.start("xdotool", *"keydown a sleep 0.5 keyup a keydown d sleep 0.5 keyup d"
                              .split() * 5)
        time.sleep(2)
        start, count, last = time.perf_counter(), 0, self.row()
        while (seconds := time.perf_counter() - start) < 3:
            time.sleep(0.004)
            count += last != (last := self.row())
        self.lab.finish(keys)
        return count / seconds

    def seconds_to_answer(self, *words):
        before, start = self.row(), time.perf_counter()
        self.lab.start("xdotool", *words)
        while self.row() == before:
            assert time.perf_counter() - start < 10, "the picture never changed"
            time.sleep(0.002)
        return time.perf_counter() - start

    def structure_synth(self, file):
        """It has no batch mode: seconds from its Build key until it is idle, and MB."""
        peer = self.open("env", f"HOME={os.getcwd()}", "structure-synth", os.path.abspath(file))
        wait_until_idle(peer, 1.5)
        self.do("mousemove", 200, 300, "click", 1, "key", "F5")
        start = time.perf_counter()
        result = wait_until_idle(peer, 1) - start, memory_of(peer)
        peer.kill()
        assert result[0] > 1, "Structure Synth did not build the file"
        return result
