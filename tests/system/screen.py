"""A private X display, with a keyboard and a mouse."""
import os
from collections import namedtuple
from pathlib import Path

import numpy as np
from PIL import ImageGrab

from lab import until


class Control(namedtuple("Control", "left top right bottom value")):
    def at(self, across=0.5, down=0.5):
        return (round(self.left + across * (self.right - self.left)),
                round(self.top + down * (self.bottom - self.top)))


class Screen:
    def __init__(self, lab):
        self.lab = lab
        server = lab.start("Xvfb", "-displayfd", 1, "-screen", 0, "1000x720x24", "-nolisten", "tcp",
                           "-noreset")
        server.kill = server.terminate  # So that it removes its socket.
        self.display = ":" + server.stdout.readline().strip()
        self.listing = Path("controls.tsv").resolve()

    def open(self, *arguments, size=(1000, 720), prefix=(), program="anima-viewer"):
        """A viewer that has drawn something, with the pointer in an empty corner."""
        self.listing.unlink(missing_ok=True)
        viewer = self.lab.start(*prefix, program, *arguments, "-W", size[0], "-H", size[1],
                                env={**os.environ, "ANIMA_CONTROLS": str(self.listing)})
        until(lambda: viewer.poll() is not None or self.controls() and self.picture().any(),
              "a window")
        assert viewer.poll() is None, viewer.stderr.read()
        self.do("mousemove", size[0] - 5, size[1] - 5)
        return viewer

    def controls(self):
        """Those on screen, by name. Of two with one name, the first."""
        lines = self.listing.read_text().split("\n")[:-1] if self.listing.exists() else []
        return {name: Control(*map(int, box), value.replace("\\n", "\n"))
                for name, *box, value in (line.split("\t") for line in reversed(lines))}

    def control(self, name, value=None):
        """Waits for a control, and for the value that it shows, if one is given."""
        def found():
            control = self.controls().get(name)
            return control and value in (None, control.value) and control
        return until(found, f"the control {name}" + f" with {value!r}" * (value is not None))

    def lacks(self, name):
        until(lambda: name not in self.controls(), f"the end of {name}")

    def press(self, *names):
        for name in names:
            self.control(name)
            self.do("sleep", 0.2)  # What has just opened is still finding its place.
            self.click(*self.control(name).at())

    def slide(self, name, share):
        self.drag(self.control(name).at(), self.control(name).at(share))

    def hide_panels(self):
        self.do("key", "Tab")
        self.lacks("Streams panel")

    def picture(self):
        return np.asarray(ImageGrab.grab(xdisplay=self.display).convert("RGB"), int)

    def scene(self):
        """The picture, less the panels round it."""
        place = self.control("Picture")
        return self.picture()[place.top:place.bottom, place.left:place.right]

    def shows(self, condition):
        """Waits for a picture that meets the condition."""
        return until(lambda: [p for p in [self.picture()] if condition(p)], "the picture")[0]

    def shows_scene(self, condition):
        return until(lambda: [p for p in [self.scene()] if condition(p)], "the scene")[0]

    def do(self, *words):
        self.lab.run("xdotool", *words)

    def click(self, x, y, button=1):
        self.drag((x, y), (x, y), button)

    def drag(self, start, end, button=1):
        """Slowly enough that two clicks are no double click."""
        self.do("mousemove", *start, "sleep", 0.1, "mousedown", button, "sleep", 0.1,
                "mousemove", *end, "sleep", 0.1, "mouseup", button, "sleep", 0.2)
