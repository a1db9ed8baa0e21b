"""Parameters, watched files, and the source pane."""
import json
import os
from pathlib import Path

import pytest

import wire
from lab import EXAMPLES, SPONGE, TOP, share_of, until, worksheet, write
from studio import click_below_text, editing, has_parts, holds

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
    screen.do("key", "ctrl+s", "type", "no")
    screen.press("Cancel")
    screen.do("key", "ctrl+s", "type", "row\r")
    holds("row.es", "3 * { x 2 } box")
    screen.control("Stream", "row.es")
    screen.do("key", "End", "type", " sphere")
    has_parts(screen, 4)
    screen.press("File menu", "Export...", "Format", ".scene", "Scale")
    screen.do("key", "ctrl+a", "2")
    screen.press("Export")
    until(Path("row.scene").exists)
    exported = lab.stats("anima-viewer", "--headless", "row.scene")
    assert (exported["parts"], exported["bounds"][1]) == (4, [14, 2, 2])


def test_a_derivation_is_taught_step_by_step(lab, screen):
    write("t.lsys", "axiom: A\ndepth: 3\nangle: 30\nA -> F[+A][-A]\n")
    screen.open("t.lsys", program="anima")
    screen.press("Steps")
    screen.control("Time", "3 of 3")
    for step in (2, 1):
        screen.do("key", "comma")
        screen.control("Time", f"{step} of 3")
        has_parts(screen, 2 ** step - 1)
    screen.control("Word", "F[+A][-A]")
    screen.press("Step on")
    screen.slide("depth", 1)
    screen.control("Time", "2 of 7")
    screen.control("Word", "F[+F[+A][-A]][-F[+A][-A]]")
    has_parts(screen, 3)
    screen.slide("Time", 1)
    has_parts(screen, 127)
    # A word that is too long is cut off, and it is that of the text as it stands.
    click_below_text(screen)
    screen.do("key", "Left", "type", "[A]")
    until(lambda: screen.control("Word").value.startswith("F[+" * 7 + "A][-A][A]]"))
    assert screen.control("Word").value.endswith("…")


def test_an_early_step_is_large_and_its_word_can_have_more_room(lab, screen):
    write("t.lsys", "axiom: F\ndepth: 5\nangle: 90\ncolours: #ff0000\nF -> F+F-F-F+F\n")
    screen.open("t.lsys", "--grow", program="anima")
    screen.control("Time", "5 of 5")
    screen.do("key", *["comma"] * 4)
    screen.control("Word", "F+F-F-F+F")
    screen.shows_scene(lambda scene: (scene[..., 0] > scene[..., 1] + 60).any(1).mean() > 0.4)
    x, y = screen.control("Word divider").at()
    bottom = screen.control("Picture").bottom
    screen.drag((x, y), (x, y - 100))
    until(lambda: screen.control("Picture").bottom < bottom - 90)


def test_the_status_bar_tells_what_a_save_lacks_until_the_text_changes(lab, screen):
    write("s.es", "#define n 2 (int:1-9)\nn * { x 2 } box\n")
    editing(screen, "s.es")
    screen.slide("n", 1)
    has_parts(screen, 9)
    screen.do("key", "ctrl+s")
    until(lambda: "without your setting of n" in screen.control("Message").value)
    click_below_text(screen)
    screen.do("type", "box")
    has_parts(screen, 10)
    assert "without your setting" not in screen.listing.read_text()


def test_the_timeline_of_a_growing_scene_outlasts_a_slider(lab, screen):
    screen.open(write("t.lsys", "axiom: A\ndepth: 2\nA -> FA\n"), "--grow", program="anima")
    screen.control("Time", "2 of 2")
    screen.slide("depth", 1)
    screen.control("Time", "6 of 6")


def test_every_starter_makes_a_scene(lab):
    starters = sorted((TOP / "viewer" / "shelf" / "starters").iterdir())
    results = [lab.run("anima", path, "--headless", "--stats") for path in starters]
    assert len(results) >= 7 and all(json.loads(one.stdout)["parts"] > 0 for one in results)
    assert "".join(one.stderr for one in results) == ""


def test_every_generator_has_a_starter():
    starters = {path.suffix for path in (TOP / "viewer" / "shelf" / "starters").iterdir()}
    lists = list(TOP.glob("generators/*/*.reads"))
    assert lists
    assert [one.stem for one in lists if not starters & set(one.read_text().split())] == []


def test_a_new_vehicle_finds_its_parts_wherever_it_is_saved(lab, screen):
    Path("far").mkdir()
    screen.open("--private", "--source")
    screen.press("File menu", "New menu", "Vehicle")
    screen.control("spoiler", "true")
    screen.do("key", "ctrl+s", "type", "far/car\r")
    screen.control("Stream", "car.mcl")
    with_it = lab.stats("anima-vehicle", "far/car.mcl")["parts"]
    screen.press("spoiler")
    has_parts(screen, with_it - 1)


def test_a_program_that_fails_is_reported(lab, screen):
    write("default.cfg", "TextEditor = sh -c 'echo no screen >&2; exit 3'\n")
    write("bad.arr", "Rotator R {};\nStream ;\n")
    editing(screen, write("t.lsys", "axiom: F\n"))
    screen.do("key", "ctrl+o", "type", "bad.arr\r")
    assert "bad.arr:2:" in screen.control("Message").value
    screen.press("Edit menu", "Open in my editor")
    until(lambda: screen.control("Message").value.endswith("3: no screen"))


def test_the_manual_opens_at_the_language_and_another_editor_at_the_file(lab, screen):
    write("default.cfg", "TextEditor = sh editor.sh\n")
    write("editor.sh", "for i in $(seq 1200); do [ -e go ] || sleep 0.1; done\n"
                       "echo A warning. && cp \"$1\" 'my editor'\n")
    Path("my editor").mkdir()
    editing(screen, write("t.lsys", "axiom: F\n"))
    screen.do("key", "F1")
    assert "L-system" in screen.control("Page").value
    screen.do("type", "depth: 1")
    screen.press("Edit menu", "Open in my editor")
    screen.catch_up()
    write("go", "")
    holds("my editor/t.lsys", "axiom: F\ndepth: 1")


def test_a_behaviour_without_an_actor_is_reported(lab):
    scene = write("s.oni", wire.frames(wire.cube("crate")))
    write("b.beh", 'behaviour b { shift "crat" (0, 0, 0) (0, 5, 0); }')
    assert lab.run("anima", scene, "--headless", "--behaviour", "b.beh").stderr == (
        "anima-viewer: warning: s.oni: no actor is named 'crat'; did you mean 'crate'?\n")


def test_an_entry_is_chosen_from_a_collection(lab, screen):
    write("two.l", "Line {\nAngle 4\nAxiom F\nF=F+F\n}\nHook {\nAngle 4\nAxiom F\nF=F+F-F\n}\n")
    screen.open("two.l", "--depth", 2, "--name", "Hook", program="anima")
    has_parts(screen, 3 ** 2)
    screen.control("Entry", "Hook")
    screen.press("Entry", "Line")
    has_parts(screen, 2 ** 2)
    screen.control("Entry", "Line")


def test_a_value_is_chosen_by_its_name(lab, screen):
    write("s.es", "#define n 1 (int:1-3) // 1 single, 2 pair, 3 trio\nn * { x 2 } box\n")
    screen.open("s.es", program="anima")
    screen.press("n", "trio")
    has_parts(screen, 3)


def test_a_turmite_counts_its_own_steps(lab, screen):
    screen.open(EXAMPLES / "turmite" / "langton.tur", "--depth", 25, "--set", "speed=10",
                program="anima")
    screen.press("Steps")
    screen.control("Time", "25 of 25")
    screen.press("Step back")
    screen.control("Time", "20 of 25")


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
    screen.slide("size", 1)
    screen.shows_scene(lambda scene: share_of(scene, 2) > 0.2)


def test_another_worksheet_takes_the_last_ones_place(lab, screen):
    viewer = screen.open("-p", 0)
    port = viewer.stdout.readline().split(":")[-1].strip()
    for name, count in (("Row", 3), ("Pair", 2)):
        write(f"{name}.es", f"{count} * {{ x 2 }} box")
        run = lab.start("anima-run", "--watch", worksheet({
            f"NetworkGenerator {name}": {"File": f"{name}.es"}, "Rotator Turn": {},
            "ObjectViewer V": {"Port": port}}, f"{name} Turn V"))
        screen.control("Stream", name)
        screen.control("State", "at rest")
        has_parts(screen, count)
        run.terminate()
        screen.control("State", "ended")
