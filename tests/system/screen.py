"""A private X display, with a keyboard and a mouse."""
import numpy as np
from PIL import ImageGrab

from lab import until


class Screen:
    def __init__(self, lab):
        self.lab = lab
        server = lab.start("Xvfb", "-displayfd", 1, "-screen", 0, "1000x720x24", "-nolisten", "tcp",
                           "-noreset")
        server.kill = server.terminate  # So that it removes its socket.
        self.display = ":" + server.stdout.readline().strip()

    def open(self, *arguments, size=(1000, 720), prefix=()):
        """A viewer that has drawn something, with the pointer in an empty corner."""
        viewer = self.lab.start(*prefix, "anima-viewer", "-W", size[0], "-H", size[1], *arguments)
        until(lambda: viewer.poll() is not None or self.picture().any(), "a window")
        assert viewer.poll() is None, viewer.stderr.read()
        self.do("mousemove", 5, size[1] - 5)
        return viewer

    def picture(self):
        return np.asarray(ImageGrab.grab(xdisplay=self.display).convert("RGB"), int)

    def shows(self, condition):
        """Waits for a picture that meets the condition."""
        return until(lambda: [p for p in [self.picture()] if condition(p)], "the picture")[0]

    def do(self, *words):
        self.lab.run("xdotool", *words)

    def click(self, x, y, button=1):
        self.drag((x, y), (x, y), button)

    def drag(self, start, end, button=1):
        """Slowly enough for the interface to see each phase."""
        self.do("mousemove", *start, "sleep", 0.3, "mousedown", button, "sleep", 0.3,
                "mousemove", *end, "sleep", 0.3, "mouseup", button, "sleep", 0.3)
