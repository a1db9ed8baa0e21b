"""Ways to time our programs and their peers from outside."""
import mmap
import os
import time
from pathlib import Path

import numpy as np

from lab import memory_of


def row(work, ours, peer, result, goal, met):
    print(f"| {work} | {ours} | {peer} | {result} | {goal} | {'yes' if met else 'no'} |",
          flush=True)


def median(job, runs=5):
    """Of a figure, or of each of several."""
    return np.median([job() for _ in range(runs)], axis=0)


def in_turns(*jobs, runs=7):
    """The median of each job. They take turns, so that a slow minute falls on all."""
    return median(lambda: [job() for job in jobs], runs)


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


def limit(lab, *arguments, runs=5):
    return median(lambda: float(lab.run("limits", *arguments).stdout.split()[-1]), runs)


def picture(lab, *arguments):
    return median(lambda: timed(lab, "anima-viewer", "--headless", *arguments,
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
    return median(once)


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


def wrong_share(moving, finished):
    """Of the blocks of 8x8 pixels that are not bare background, those that are off by over 16."""
    a, b = (picture[24:].reshape(87, 8, 160, 8, 3).mean((1, 3)) for picture in (moving, finished))
    counted = np.minimum(a, b).min(2) <= 205
    return (abs(a - b).max(2) > 16)[counted].mean()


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
        pixels = np.frombuffer(memory, np.uint8)[-4 * 1280 * 720:]
        self.colours = pixels.reshape(720, 1280, 4)[..., :3]

    def open(self, *command):
        process = self.lab.start(*command)
        time.sleep(1.5)
        self.do("mousemove", 640, 600)
        return process

    def do(self, *words):
        self.lab.run("xdotool", *words)

    def row(self, picture=None):
        """One line through the scene, clear of the panels."""
        return (self.colours if picture is None else picture)[400, 330:800].tobytes()

    def grab(self):
        return self.colours.copy()

    def rate_while(self, goes_on):
        """The different pictures that reach the screen in a second."""
        start, count, last = time.perf_counter(), 0, self.row()
        while goes_on():
            time.sleep(0.004)
            count += last != (last := self.row())
        return count / (time.perf_counter() - start)

    def turning(self, viewer):
        """Frames a second during a drag, and the wrong share of its last frame."""
        self.do("mousemove", 500, 600, "mousedown", 1, "sleep", 0.2)
        mouse = self.lab.start("xdotool", *"mousemove_relative 1 0 sleep 0.015".split() * 200)
        rate = self.rate_while(lambda: mouse.poll() is None)
        moving = self.after_the_last_change()
        self.do("mouseup", 1)
        return rate, self.least_wrong(moving, viewer)

    def playing(self, viewer, seconds):
        """The same while a paused story plays on for that long."""
        self.do("key", "space")
        end = time.perf_counter() + seconds
        rate = self.rate_while(lambda: time.perf_counter() < end)
        self.do("key", "space")
        return rate, self.least_wrong(self.after_the_last_change(), viewer)

    def after_the_last_change(self):
        """The frame on screen, the one under way, and the next: one is the first that is due."""
        frames, deadline = [self.grab()], time.perf_counter() + 0.25
        while len(frames) < 3 and time.perf_counter() < deadline:
            time.sleep(0.002)
            if self.row() != self.row(frames[-1]):
                time.sleep(0.004)  # The server is still copying it.
                frames.append(self.grab())
        return frames

    def least_wrong(self, frames, viewer):
        wait_until_idle(viewer, 1)
        finished = self.grab()
        return min(wrong_share(frame, finished) for frame in frames
                   if frame is frames[0] or (frame != finished).any())

    def seconds_to_answer(self, *words):
        before, start = self.row(), time.perf_counter()
        self.lab.start("xdotool", *words)
        while self.row() == before:
            assert time.perf_counter() - start < 10, "the picture never changed"
            time.sleep(0.002)
        return time.perf_counter() - start

    def structure_synth(self, file):
        """It has no batch mode: seconds from its Build key until it is idle, and MB."""
        return median(lambda: self.build_in_structure_synth(file))

    def build_in_structure_synth(self, file):
        peer = self.open("env", f"HOME={os.getcwd()}", "structure-synth", os.path.abspath(file))
        wait_until_idle(peer, 1.5)
        self.do("mousemove", 200, 300, "click", 1, "key", "F5")
        start = time.perf_counter()
        result = wait_until_idle(peer, 1) - start, memory_of(peer)
        peer.kill()
        assert result[0] > 1, "Structure Synth did not build the file"
        return result
