"""Parameters, watched files, and the source pane."""
import os
from pathlib import Path

import pytest

import wire
from lab import EXAMPLES, SPONGE, share_of, until, worksheet, write

BALL = "// A ball.\n{ color %s } sphere\n"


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


def editing(screen, *arguments):
    """`anima FILE`, with the caret at the end of the text."""
    viewer = screen.open(*arguments, program="anima")
    screen.control("State", "at rest")
    click_below_text(screen)
    return viewer


def click_below_text(screen):
    screen.click(*screen.control("Text").at(0.5, 0.9))
    screen.do("key", "ctrl+End")


def has_parts(screen, count):
    until(lambda: screen.control("Counts").value.split(" parts")[0].split()[-1] == str(count),
          f"a scene of {count} parts")


def holds(name, text):
    until(lambda: Path(name).exists() and Path(name).read_text() == text, f"the text of {name}")


def test_typing_a_mistake_and_its_repair(lab, screen):
    write("s.es", BALL % "blue")
    editing(screen, "s.es")
    screen.do("type", "{ s 2 color gren }box")
    screen.control("Mark", "gren")
    assert screen.control("Mistake").value.startswith("Line 3: ")
    screen.shows_scene(lambda scene: share_of(scene, 2) > 0.2)
    screen.do("key", *["Left"] * 6, "e")
    screen.lacks("Mistake")
    screen.shows_scene(lambda scene: share_of(scene, 1) > 0.2)
    assert Path("s.es").read_text() == BALL % "blue"
    screen.do("key", "ctrl+s")
    holds("s.es", BALL % "blue" + "{ s 2 color green }box")


def test_escape_loses_no_text_and_asks_before_quitting(lab, screen):
    write("s.es", "box\n")
    viewer = editing(screen, "s.es")
    screen.do("type", "--delay", 0, "{ x 2 } box\r")
    screen.do("key", "--delay", 0, "ctrl+s", "Escape")
    holds("s.es", "box\n{ x 2 } box\n")
    click_below_text(screen)
    screen.do("type", "--delay", 0, "sphere")
    screen.do("key", "--delay", 0, "Escape", "Escape")
    screen.control("Discard")
    screen.do("key", "Escape")
    screen.lacks("Discard")
    screen.control("Text", "box\n{ x 2 } box\nsphere")
    screen.do("key", "Escape", "Return")
    lab.finish(viewer)
    assert Path("s.es").read_text() == "box\n{ x 2 } box\nsphere"


@pytest.mark.parametrize("layout", [["de"], ["us", "-variant", "dvorak"], ["fr"]], ids=" ".join)
def test_shortcuts_go_by_the_letters_of_the_layout(lab, screen, layout):
    lab.run("setxkbmap", *layout)
    write("s.es", "box\n")
    editing(screen, "s.es")
    screen.do("type", "{ x 2 } box sphere")
    screen.control("Text", "box\n{ x 2 } box sphere")
    screen.do("key", "ctrl+z", "ctrl+z", "ctrl+y", "ctrl+s")
    holds("s.es", "box\n{ x 2 } box ")
    # The toolkit's own fields take them too.
    screen.do("key", "ctrl+shift+s", "o", "l", "d", "ctrl+a", "n", "Return")
    holds("n.es", "box\n{ x 2 } box ")


def test_an_edited_example_is_derived_on_returning_to_it_and_saved_as_a_copy(lab, screen):
    example = EXAMPLES / "chaincode" / "dragon.chain"
    before = example.read_text()
    editing(screen, example, "--gallery")
    screen.do("key", "ctrl+a", "type", "axiom: nnnn\r")
    screen.control("Text", "axiom: nnnn\n")
    edited = lab.stats("anima-chaincode", write("mine.chain", "axiom: nnnn\n"))["parts"]
    has_parts(screen, edited)
    screen.press("spiral.cc")
    has_parts(screen, lab.stats("anima-chaincode", example.with_name("spiral.cc"))["parts"])
    screen.press("dragon.chain")
    screen.control("Text", "axiom: nnnn\n")
    has_parts(screen, edited)
    screen.press("Save", "Save as")
    holds("dragon.chain", "axiom: nnnn\n")
    assert example.read_text() == before


def test_a_save_from_elsewhere_is_followed_or_asked_about(lab, screen):
    write("s.es", "box\n")
    editing(screen, "s.es")
    write("s.es", "box box\n")
    screen.control("Text", "box box\n")
    screen.do("key", "ctrl+End", "type", "box")
    has_parts(screen, 3)
    write("s.es", "sphere\n")
    screen.control("Conflict")
    screen.do("key", "ctrl+s")
    screen.press("Cancel")
    has_parts(screen, 3)
    assert Path("s.es").read_text() == "sphere\n"
    screen.press("Load the file")
    has_parts(screen, 1)
    screen.do("key", "ctrl+z", "ctrl+s")
    holds("s.es", "box box\nbox")


def test_unsaved_text_outlasts_a_crash(lab, screen):
    write("s.es", "box\n")
    viewer = editing(screen, "s.es")
    screen.do("type", "sphere")
    screen.control("Text", "box\nsphere")
    has_parts(screen, 2)
    viewer.kill()
    viewer.wait()
    screen.open("--private", "s.es")
    screen.control("Text", "box\nsphere")
    has_parts(screen, 2)
    screen.press("Drop it")
    has_parts(screen, 1)


def test_a_slider_is_marked_yields_to_the_text_and_can_be_written_into_it(lab, screen):
    text = "#define n {} (int:1-9)\nn * {{ x 2 }} box\n".format
    write("s.es", text(2))
    editing(screen, "s.es")
    screen.slide("n", 1)
    has_parts(screen, 9)
    screen.control("Mark", "2")
    click_below_text(screen)
    screen.do("key", "ctrl+Home", *["Right"] * 10, "Delete", "4")
    has_parts(screen, 4)
    screen.control("n", "4")
    screen.lacks("Mark")
    screen.slide("n", 0)
    screen.press("Write n")
    screen.control("Text", text(1))
    screen.lacks("Reset n")
    has_parts(screen, 1)


def test_a_new_grammar_is_written_broken_mended_saved_and_exported(lab, screen):
    screen.open("--private")
    screen.press("File menu", "New menu", "EisenScript")
    screen.control("turn")
    screen.do("key", "ctrl+a", "type", "3 * { x 2 } bx")
    screen.control("Mark", "bx")
    screen.do("key", "Left", "o")
    has_parts(screen, 3)
    assert not list(Path().glob("*.es"))
    screen.do("key", "ctrl+s", "type", "row\r")
    holds("row.es", "3 * { x 2 } box")
    screen.control("Stream", "row.es")
    screen.do("key", "End", "type", " sphere")
    has_parts(screen, 4)
    screen.do("key", "ctrl+e", "type", "row.scene\r")
    until(Path("row.scene").exists)
    assert lab.stats("anima-viewer", "--headless", "row.scene")["parts"] == 4


def test_naming_a_file_that_does_not_exist_begins_it(lab, screen):
    screen.open("new.lsys", program="anima")
    text = screen.control("Text").value
    screen.control("angle", "30")
    assert not Path("new.lsys").exists()
    screen.do("key", "ctrl+s")
    holds("new.lsys", text)


def test_the_search_selects_each_match_in_turn(lab, screen):
    write("s.es", "box\n{ x 2 } box\n{ x 4 } box\n")
    editing(screen, "s.es")
    screen.do("key", "ctrl+f", "b", "o", "x", "Return", "Escape", "type", "sphere")
    screen.control("Text", "box\n{ x 2 } sphere\n{ x 4 } box\n")


def test_a_slider_reaches_a_generator_behind_ssh(lab, screen, hosts):
    write("work/s.es", "#define size 1 (float:1-4)\n{ color blue s size } box\n")
    viewer = screen.open("-p", 0, "--camera", "0,0,12,0,0,0", prefix=hosts.prefix["here"])
    port = viewer.stdout.readline().split(":")[-1].strip()
    hosts.start("--watch", worksheet(hosts.general | {
        "NetworkGenerator G": {"File": "s.es", "Hostname": "alpha"},
        "ObjectViewer V": {"Port": port}}, "G V", name="work/sheet.arr"))
    screen.shows_scene(lambda scene: 0.005 < share_of(scene, 2) < 0.1)
    screen.press("G")
    screen.slide("size", 1)
    screen.shows_scene(lambda scene: share_of(scene, 2) > 0.2)
