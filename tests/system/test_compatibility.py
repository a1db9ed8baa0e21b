"""What version 1 stored, and its wire, mean what they meant."""
import json
import re
import socket

import pytest

import wire
from lab import TOP
from samples import FROZEN, SAMPLES, copy_samples, opened

RECORDING = FROZEN / "every-command.oni"
SCENE = {"parts": 5, "triangles": 2 + 1 + 3 * 12, "ticks": 2,
         "bounds": [[-3.5, -2, -0.5], [2.5, 0.5, 5.5]]}


@pytest.mark.parametrize("name", SAMPLES)
def test_a_stored_file_opens(lab, name):
    assert opened(lab, name, copy_samples() / name).items() >= SAMPLES[name][1].items()


def test_the_recording_has_every_command_of_version_1():
    declared = re.findall(r'ONI_COMMAND\(\w+, "(\w+)"', (TOP / "oni/commands.hpp").read_text())
    assert {text.split()[0] for text in wire.texts(RECORDING)} == set(declared[:30])


def test_every_command_is_read_and_written_as_it_was(lab):
    written = [text.replace("16#20", "32") for text in wire.texts(RECORDING)]
    assert lab.run("anima", "print", RECORDING).stdout.splitlines() == written


def test_the_recording_gives_its_scene_from_a_file_and_over_the_wire(lab):
    assert json.loads(lab.run("anima", "stats", RECORDING).stdout) == SCENE
    viewer = lab.viewer()
    with socket.create_connection(("127.0.0.1", viewer.port)) as link:
        link.sendall(RECORDING.read_bytes())
        assert lab.seen_by(viewer).items() >= SCENE.items()
