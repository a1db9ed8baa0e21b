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
        self.listings = {name: Path(f"{name}.tsv").resolve() for name in ("viewer", "arranger")}
        self.listing = self.listings["viewer"]

    def start(self, *command):
        """It lists its controls, and so do the windows that it opens."""
        return self.lab.start(*command, env={
            **os.environ, "ANIMA_CONTROLS": str(self.listings["viewer"]),
            "ANIMA_ARRANGER_CONTROLS": str(self.listings["arranger"])})

    def open(self, *arguments, size=(1000, 720), prefix=(), program="anima-viewer"):
        """A viewer that has drawn something, with the pointer in an empty corner."""
        self.listing.unlink(missing_ok=True)
        viewer = self.start(
            *prefix, program, *arguments, *(["-W", size[0], "-H", size[1]] if arguments else []))
        until(lambda: viewer.poll() is not None or self.controls() and self.picture().any(),
              "a window")
        assert viewer.poll() is None, viewer.stderr.read()
        self.point_at(size[0] - 5, size[1] - 5)
        return viewer

    def turn_to(self, name):
        """Brings the "viewer" or the "arranger" to the front, as a window manager would."""
        self.listing = self.listings[name]
        until(self.controls, f"the {name}")
        self.focus(f"AnimaLab {name}")
        self.catch_up()

    def focus(self, title):
        """The search fails if any window closes meanwhile."""
        def has_found():
            search = self.lab.start("xdotool", "search", "--onlyvisible", "--name", title,
                                    "windowraise", "windowfocus")
            search.communicate()
            return search.returncode == 0
        until(has_found, f"the window {title}")

    def point_at(self, x, y):
        """Also waits for the window to see that, and so all that was done before."""
        def seen():
            return self.controls().get("Pointer", ())[:2]
        for place in [(x - 1, y)] * (seen() == (x, y)) + [(x, y)]:
            self.do("mousemove", *place)
            until(lambda: seen() == place, "the pointer")

    def catch_up(self):
        self.point_at(3, 715)

    def settle(self):
        """Waits for the finished picture of all that was done."""
        self.catch_up()
        until(lambda: "drawing" not in self.control("Counts").value, "a finished picture")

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

    def place_of(self, name, across=0.5):
        """Points at a control, which may still be finding its place."""
        def reached():
            place = self.control(name).at(across)
            self.point_at(*place)
            return self.control(name).at(across) == place and place
        return until(reached, f"the place of {name}")

    def press(self, *names):
        for name in names:
            self.click(*self.place_of(name))

    def double_click(self, name):
        self.place_of(name)
        self.do("click", "--repeat", 2, "--delay", 0, 1)

    def fill(self, name, text):
        self.press(name)
        self.do("key", "ctrl+a", "type", text)

    def slide(self, name, share):
        self.drag(self.place_of(name), self.control(name).at(share))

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
        """A key that comes again within 20 ms would count as one that is held."""
        spaced, last = [], None
        for word in words:
            if words[0] == "key" and word == last:
                spaced += ["sleep", 0.025, "key"]
            spaced.append(word)
            last = word
        self.lab.run("xdotool", *spaced)

    def click(self, x, y, button=1):
        self.point_at(x, y)
        self.do("click", "--delay", 0, button)

    def drag(self, start, end, button=1, by_way_of=()):
        self.point_at(*start)
        self.do("mousedown", button)
        for place in (*by_way_of, end):
            self.point_at(*place)
        self.do("mouseup", button)
