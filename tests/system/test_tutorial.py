"""The tutorial, key by key, from the empty window to the island's files."""
import re
import textwrap
from pathlib import Path

import numpy as np
from PIL import Image

from lab import TOP, free_port, pixels, until

PAGE = (TOP / "docs" / "tutorial.md").read_text()
_, TREE, CHANCE, SCATTER = map(textwrap.dedent, re.findall(r"```\w*\n(.*?) *```", PAGE, re.S))


def parts_shown(screen):
    return screen.control("Counts").value.split(" part")[0].split("   ")[-1]


def has_stems_and_leaves(screen, depth):
    """A stem for each fork, and a leaf for each of its three branches."""
    until(lambda: parts_shown(screen) == str(2 * (3 ** depth - 1)), f"the tree of depth {depth}")


def append(screen, lines):
    screen.click(*screen.control("Text").at(0.5, 0.97))
    screen.do("key", "ctrl+End", "type", lines.replace("\n", "\r"))


def grow_a_tree(screen):
    screen.press("File menu", "New menu", "L-system")
    until(lambda: screen.control("Text").value.endswith(TREE), "the starter")
    text = screen.control("Text").value.replace("120", "90", 1)
    screen.slide("angle", 0.75)
    screen.control("Mark", "30")
    screen.press("Reset angle")
    screen.lacks("Mark")
    screen.do("key", "ctrl+f", "1", "2", "0")  # Only to find where it stands.
    screen.control("Selection", "120")
    screen.do("key", "Escape")
    screen.double_click("Selection")
    screen.do("key", "9", "0", "ctrl+s", "type", "tree\r")
    screen.control("Stream", "tree.lsys")
    assert Path("tree.lsys").read_text() == text
    screen.press("Steps")
    screen.control("Time", "5 of 5")
    screen.do("key", "comma", "comma", "comma", "period")
    has_stems_and_leaves(screen, 3)
    until(lambda: screen.control("Word").value.count("A") == 3 ** 3, "the word of that step")
    screen.settle()
    brown = (np.diff(screen.scene()) < -10).all(2)
    row = np.flatnonzero(brown.any(1))[-20]
    picture = screen.control("Picture")
    screen.click(picture.left + round(np.flatnonzero(brown[row]).mean()), picture.top + int(row))
    screen.control("Mark", text.splitlines()[-1])
    screen.do("key", "h")
    screen.control("Close the help")
    screen.do("key", "Escape")
    screen.press("Steps")
    screen.lacks("Time")


def deepen_it(screen):
    screen.place_of("depth")
    screen.do("keydown", "ctrl", "click", 1, "keyup", "ctrl", "type", "12\r")
    until(lambda: parts_shown(screen) == "1.1 M", "2 (3^12 - 1) parts")
    screen.press("Reset depth")
    has_stems_and_leaves(screen, 5)


def add_chance(lab, screen):
    append(screen, CHANCE)
    screen.do("key", "ctrl+shift+s", "type", "wild\r")
    screen.control("Stream", "wild.lsys")
    assert Path("wild.lsys").read_text() == Path("tree.lsys").read_text() + CHANCE
    screen.press("New seed")
    second = lab.stats("anima-lsystem", "wild.lsys", "--seed", 2)["parts"]
    until(lambda: parts_shown(screen) == str(second), "the second tree")


def lay_out_the_land(screen):
    screen.turn_to("arranger")
    screen.double_click("Offer Terrain")
    screen.control("height slider")
    screen.listings["viewer"].unlink()
    screen.double_click("Node land")
    screen.turn_to("viewer")
    append(screen, SCATTER)
    screen.do("key", "ctrl+s", "ctrl+q")
    until(lambda: Path("land.terrain").read_text().endswith(SCATTER), "the saved terrain")


def plant_it(screen):
    screen.turn_to("arranger")
    screen.double_click("Offer ObjectViewer")
    screen.place_of("Name")
    screen.do("click", "--repeat", 20, "--delay", 0, 5)
    screen.press("Hosts and ssh")
    until(lambda: screen.do("click", 5) or "Timeout" in screen.controls(), "the form's end")
    screen.fill("Port", f"{free_port()}\r")  # The usual one may be another program's.
    screen.drag(screen.control("Outlet land").at(), screen.control("Node ObjectViewer1").at())
    wire = screen.control("Wire land ObjectViewer1").at()
    screen.place_of("Offer Terrain")
    screen.do("click", 5)
    x, y = screen.place_of("Offer NonterminalSubstitutor")
    screen.drag((x, y), wire, by_way_of=[(x + 5, y), (x + 25, y), (x + 45, y)])
    screen.control("Wire NonterminalSubstitutor1 ObjectViewer1")
    screen.place_of("Offer Terrain")
    screen.do("click", 4)
    screen.double_click("Offer wild.lsys")
    screen.drag(screen.control("Outlet wild").at(),
                screen.control("Node NonterminalSubstitutor1").at())
    screen.control("Wire wild NonterminalSubstitutor1")
    screen.listings["viewer"].unlink()
    screen.press("Run")
    until(screen.listings["viewer"].exists, "the island's viewer")
    screen.turn_to("arranger")
    screen.press("Node land")
    screen.drag(screen.place_of("height slider"), screen.control("height slider").at(0.6))
    until(lambda: screen.control("height").value != "22", "a new height")
    screen.do("key", "ctrl+s")
    screen.focus("Save as")
    screen.do("type", "isle\r")
    until(Path("isle.arr").exists, "the worksheet")
    screen.turn_to("arranger")
    until(lambda: re.search("Problems: 0 +Saved +At rest", screen.control("summary").value))


def take_it_along(lab, screen):
    screen.turn_to("viewer")
    screen.control("Stream", "land")
    screen.control("State", "at rest")
    screen.settle()
    screen.do("key", "p")
    until(Path("screenshot0000.png").exists, "the picture")
    assert pixels("screenshot0000.png").std() > 20
    screen.press("File menu", "Film...")
    for field, number in {"Width": 64, "Height": 48, "Frames a second": 1}.items():
        screen.fill(field, number)  # Only to save time.
    screen.press("Film")
    screen.control("Message", f"Wrote {Path('scene.mp4').resolve()}")
    lab.run("ffmpeg", "-i", "scene.mp4", "frame%d.png")
    assert [Image.open(name).size for name in Path().glob("frame*.png")] == [(64, 48)] * 4
    screen.press("File menu", "Export...", "Export")
    until(Path("scene.glb").exists, "the model")
    assert Path("scene.glb").read_bytes()[:4] == b"glTF"


def test_the_tutorial_key_by_key(lab, screen):
    Path("default.cfg").write_text("WindowSize = 1000x720\n")
    first = screen.open(program="anima")
    grow_a_tree(screen)
    deepen_it(screen)
    add_chance(lab, screen)
    screen.press("File menu", "New menu", "Worksheet")
    # All viewers list their controls in one file, so this one has to go.
    until(screen.listings["arranger"].exists, "the arranger")
    screen.turn_to("viewer")
    screen.do("key", "ctrl+q")
    lab.finish(first)
    lay_out_the_land(screen)
    plant_it(screen)
    take_it_along(lab, screen)
    assert "GeneratorClass wild" in Path("isle.arr").read_text()
    # The smallest tree has two branches at each fork, and so 3 (2^5 - 1) parts.
    assert float(parts_shown(screen)) > 20 * 93
