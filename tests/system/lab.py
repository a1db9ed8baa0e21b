"""Runs our programs as a user would."""
import json
import os
import shutil
import socket
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import wire

TOP = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("ANIMA_BIN", TOP / "build" / "bin"))
EXAMPLES = TOP / "examples"
DATA = TOP / "tests" / "data"
SPONGE = EXAMPLES / "nifs" / "menger.def"
SANITIZE = os.environ.get("ANIMA_SANITIZE", "")
# Seconds until a wait counts as a hang. The sanitizers slow some work more than tenfold.
PATIENCE = int(os.environ.get("ANIMA_PATIENCE", 600 if SANITIZE else 120))


def reference(name):
    """A file of the handbook's samples or of other authors. They are no part of the project."""
    path = Path(os.environ.get("ANIMA_REFERENCE", TOP.parent / "shared")) / name
    if not path.exists():
        pytest.skip(f"{name} is not here; set ANIMA_REFERENCE")
    return path


def table(path):
    head, *rows = [line.split("\t") for line in path.read_text().splitlines()]
    return [dict(zip(head, row)) for row in rows]


# Debian 13 has renamed both.
VRML_VIEWER = shutil.which("castle-model-viewer") or "view3dscene"
VRML_CONVERTER = shutil.which("castle-model-converter") or "tovrmlx3d"


def until(condition, what="the condition"):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, f"{what} never came true"
        time.sleep(0.05)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def pixels(path):
    return np.asarray(Image.open(path).convert("RGB"), int)


def share_of(picture, channel):
    """The share of pixels in which one of red, green and blue clearly leads."""
    others = np.delete(picture, channel, 2).max(2)
    return (picture[..., channel] > others + 40).mean()


def processes_with(text):
    found = []
    for folder in Path("/proc").glob("[0-9]*"):
        try:
            if text.encode() in (folder / "cmdline").read_bytes():
                found.append(int(folder.name))
        except OSError:
            continue
    return found


def memory_of(process):
    """Its peak, in MB."""
    return int(Path(f"/proc/{process.pid}/status").read_text().split("VmHWM:")[1].split()[0]) / 1024


def write(name, content):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def worksheet(nodes, *paths, name="sheet.arr"):
    """`nodes` maps "Type Name" to keys, and each path lists nodes that streams join in turn."""
    text = "".join(head + " {\n" + "".join(f"{k} = {v};\n" for k, v in keys.items()) + "};\n"
                   for head, keys in nodes.items())
    for path in paths:
        for source, target in zip(path.split(), path.split()[1:]):
            text += f"Stream .{source} {{ Source = {source}; Destination = {target}; }};\n"
    return write(name, text)


class Lab:
    def __init__(self):
        self.started = []

    def close(self):
        for process in reversed(self.started):
            process.kill()
            process.wait()

    def start(self, *command, **options):
        options = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE,
                   "stderr": subprocess.PIPE, "text": True, **options}
        self.started.append(subprocess.Popen(list(map(str, command)), **options))
        return self.started[-1]

    def finish(self, process, status=0):
        out, err = process.communicate(timeout=PATIENCE)
        assert process.returncode == status, err or out
        return subprocess.CompletedProcess(process.args, status, out, err)

    def run(self, *command, status=0, **options):
        return self.finish(self.start(*command, **options), status)

    def error(self, *command, status=1):
        return self.run(*command, status=status).stderr

    def stats(self, *command):
        return json.loads(self.run(*command, "--stats").stdout.splitlines()[-1])

    def scene(self, *command):
        self.run(*command, "--out", "recorded.oni")
        return wire.Scene(wire.messages("recorded.oni"))

    def speak_german(self, monkeypatch):
        self.run("localedef", "-i", "de_DE", "-f", "UTF-8", Path("de_DE.UTF-8").resolve())
        monkeypatch.setenv("LOCPATH", os.getcwd())
        monkeypatch.setenv("LC_ALL", "de_DE.UTF-8")
        assert self.run("printf", "%.1f", 1).stdout == "1,0"

    def picture(self, *arguments, size=(320, 240)):
        self.run("anima-viewer", "--headless", "-W", size[0], "-H", size[1], *arguments,
                 "--screenshot", "picture.png")
        return pixels("picture.png")

    def viewer(self, *arguments, port=0, streams=1, prefix=()):
        """A headless viewer that is listening, with its port."""
        process = self.start(*prefix, "anima-viewer", "--headless", "-p", port, "--streams",
                             streams, "--stats", *arguments)
        line = process.stdout.readline()
        assert line.startswith("listening on "), process.stderr.read()
        process.port = int(line.split(":")[-1])
        return process

    def seen_by(self, viewer):
        result = self.finish(viewer)
        return {**json.loads(result.stdout.splitlines()[-1]), "messages": result.stderr}

    def talk(self, *command):
        """A generator with frames on its standard input and output, which has been greeted."""
        process = self.start(*command, "--out", "-", stdin=subprocess.PIPE, text=False)

        def say(*texts):
            process.stdin.write(wire.frames(*texts))
            process.stdin.flush()

        def hear(last):
            heard = []
            while not heard or heard[-1][0] != last:
                heard.append(wire.read_message(process.stdout))
            return heard
        process.say, process.hear = say, hear
        say('hello (1 "test" "")')
        return process
