"""Parameters, watched files, and the source pane."""
import os
from pathlib import Path

import wire
from lab import SPONGE, share_of, until, worksheet, write

BALL = "// A ball.\n{ color %s } sphere\n"
NODE = (26, 98)
SLIDER = (100, 168), (260, 168)


def parts_of(messages):
    return len(wire.Scene(messages).parts())


def test_a_parameter_derives_again(lab):
    generator = lab.talk("anima-nifs", SPONGE, "--depth", 1, "--watch")
    assert parts_of(generator.hear("rest")) == 20
    generator.say('setParam ("" "depth" "2")')
    assert parts_of(generator.hear("rest")) == 400


def test_a_file_saved_by_renaming_is_followed_through_a_mistake(lab):
    def save(text):
        os.replace(write("new", text), "s.es")
    save("box")
    generator = lab.talk("anima-collage", "s.es", "--watch")
    assert parts_of(generator.hear("rest")) == 1
    save("box\n{ x } box")
    heard = generator.hear("rest")
    assert [message[0] for message in heard] == ["report", "rest"] and "s.es:2:" in str(heard)
    save("3 * { x 1 } box")
    assert parts_of(generator.hear("rest")) == 3


def test_typing_a_mistake_and_its_repair(lab, screen):
    write("s.es", BALL % "blue")

    def marks(picture):
        return (abs(picture[:, 660:] - [170, 30, 30]).sum(2) < 12).mean(1) > 0.5

    def scene(picture, channel):
        return share_of(picture[250:, :620], channel)

    viewer = screen.open("--private", "--source", "s.es")
    screen.shows(lambda picture: scene(picture, 2) > 0.2)
    screen.click(900, 500)
    screen.do("type", "--delay", 150, "{ s 2 color gren }box")
    broken = screen.shows(lambda picture: marks(picture).any())
    assert scene(broken, 2) > 0.2 and 10 < marks(broken).sum() < 20
    screen.do("key", "--delay", 150, *["Left"] * 6, "e")
    screen.shows(lambda picture: scene(picture, 1) > 0.2 and not marks(picture).any())
    assert Path("s.es").read_text() == BALL % "blue"
    screen.do("keydown", "ctrl", "sleep", 0.3, "keydown", "s", "sleep", 0.3, "keyup", "s", "ctrl")
    until(lambda: Path("s.es").read_text().endswith("color green }box"), "the saved text")
    assert viewer.poll() is None


def test_a_slider_reaches_a_generator_behind_ssh(lab, screen, hosts):
    write("work/s.es", "#define size 1 (float:1-4)\n{ color blue s size } box\n")
    viewer = screen.open("-p", 0, "--camera", "0,0,12,0,0,0", prefix=hosts.prefix["here"])
    port = viewer.stdout.readline().split(":")[-1].strip()
    hosts.start("--watch", worksheet(hosts.general | {
        "NetworkGenerator G": {"File": "s.es", "Hostname": "alpha"},
        "ObjectViewer V": {"Port": port}}, "G V", name="work/sheet.arr"))
    screen.shows(lambda picture: 0.005 < share_of(picture[230:], 2) < 0.1)
    screen.click(*NODE)
    screen.drag(*SLIDER)
    screen.shows(lambda picture: share_of(picture[230:], 2) > 0.2)
