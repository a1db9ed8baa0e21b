"""The viewer's real window, driven with keys and the mouse."""
import json
import os
from pathlib import Path

import numpy as np
import pytest

import wire
from lab import SANITIZE, SPONGE, pixels, share_of, until, write

CAMERA = ("--camera", "0,0,10,0,0,0")


@pytest.fixture
def pair(lab):
    """Two red cubes of one combined primitive, at x = -1 and x = 1."""
    return write("s.oni", wire.frames(
        f'combPrim ("p" ("@cube" "@cube") '
        f'(({wire.matrix((-1, 0, 0))}) ({wire.matrix((1, 0, 0))})))',
        'create ("a" "p" () () ())', 'paint ("a" "#ff0000")'))


def red_columns(picture):
    return np.flatnonzero(picture[360, :, 0] > picture[360, :, 1] + 80)


def outline_columns(picture):
    return np.flatnonzero((abs(picture - [255, 0, 200]).sum(2) < 30).any(0))


def opened(screen, *arguments):
    """Without panels, so that the picture has the window's size."""
    viewer = screen.open("--private", *CAMERA, *arguments)
    screen.hide_panels()
    screen.shows(lambda picture: share_of(picture, 0) > 0.02
                 and abs(red_columns(picture).mean() - 500) < 3 or share_of(picture, 2) > 0.005)
    return viewer


def click_at_x(screen, x):
    """Of the plane z = 0.5, from CAMERA."""
    picture = screen.control("Picture")
    column, row = picture.at()
    screen.click(round(column + x / 9.5 / 0.6 * (picture.bottom - picture.top)), row)


def bounds_on_quitting(lab, screen, viewer):
    screen.do("key", "Escape")
    return json.loads(lab.finish(viewer).stdout)["bounds"]


def test_window_and_headless_agree(lab, screen):
    headless = lab.picture(SPONGE, size=(1000, 720))
    screen.open("--private", SPONGE)
    screen.do("key", "Tab")
    screen.shows(lambda picture: abs(picture - headless).mean() < 0.1)


def test_keys(lab, screen, pair):
    viewer = opened(screen, pair)
    before = red_columns(screen.picture()).mean()
    screen.do("key", "a")
    screen.shows(lambda picture: red_columns(picture).mean() > before + 20)
    screen.do("key", "2")
    screen.shows(lambda picture: 0 < len(red_columns(picture)) == np.ptp(red_columns(picture)) + 1)
    screen.do("key", "h")
    screen.control("Close the help")
    screen.do("key", "p", "p", "Escape", "Escape")
    lab.finish(viewer)
    shapes = [pixels(name).shape for name in Path().glob("screenshot*")]
    assert shapes == [(720, 1000, 3)] * 2


def test_a_click_picks_one_part_and_a_drag_moves_it(lab, screen, pair):
    viewer = opened(screen, pair, "--stats")
    screen.click(620, 360)
    assert outline_columns(screen.shows(lambda p: len(outline_columns(p)))).min() > 500
    screen.do("key", "m")
    screen.drag((620, 360), (620, 240), 2)
    # The view is 6 high at that distance, on 720 pixels.
    assert bounds_on_quitting(lab, screen, viewer) == pytest.approx(
        np.array([[-1.5, -0.5, -0.5], [1.5, 1.5, 0.5]]), abs=0.02)


def ends_at(screen, column):
    screen.shows(lambda picture: abs(red_columns(picture).max(initial=0) - column) < 2.5)


def test_the_wheel_zooms_to_the_pointer(lab, screen, pair):
    opened(screen, pair)
    # At a distance d, a unit is 1200 / d pixels long.
    edge = 500 + 1.5 * 1200 / 9.5
    ends_at(screen, edge)
    screen.do("mousemove", 600, 360, "click", "--repeat", 3, 4)
    ends_at(screen, 600 + (edge - 600) / 0.85 ** 3)


def test_panning_and_the_parallel_view(lab, screen, pair):
    opened(screen, pair)
    screen.drag((500, 600), (620, 600), 3)
    ends_at(screen, 500 + 2.5 * 1200 / 9.5)
    screen.do("key", "o")
    ends_at(screen, 500 + 2.5 * 1200 / 10)


def test_a_part_is_framed_and_turned(lab, screen, pair):
    viewer = opened(screen, pair, "--stats")
    screen.click(620, 360)
    screen.shows(lambda picture: len(outline_columns(picture)))
    screen.do("key", "z", "key", "m")
    screen.shows(lambda picture: abs(outline_columns(picture)[[0, -1]].mean() - 500) < 2.5)
    # Half the window's height turns it by 3 radians, so this is an eighth of a turn.
    screen.drag((530, 390), (624, 390), 3)
    half = 0.5 ** 0.5
    assert bounds_on_quitting(lab, screen, viewer) == pytest.approx(
        np.array([[-1.5, -0.5, -half], [1 + half, 0.5, half]]), abs=0.02)


def test_a_handle_moves_its_face_alone(lab, screen, pair):
    viewer = opened(screen, pair, "--stats")
    screen.click(620, 360)
    screen.do("key", "m")
    x, y = screen.control("Stretch +y").at()
    screen.drag((x, y), (x, y - 240))
    assert bounds_on_quitting(lab, screen, viewer) == pytest.approx(
        np.array([[-1.5, -0.5, -0.5], [1.5, 2.5, 0.5]]), abs=0.02)


@pytest.mark.parametrize("pointer, colour", [(470, 1), (530, 2)])
def test_flight_goes_ahead_and_turns_towards_the_pointer(lab, screen, pointer, colour):
    """A red wall hides two huge cubes far off: green to the left, and blue to the right."""
    opened(screen, write("s.oni", wire.frames(
        wire.cube("wall", (0, 0, 8), 2), 'paint ("wall" "#ff0000")',
        wire.cube("left", (-500, 0, -600), 1000), 'paint ("left" "#00ff00")',
        wire.cube("right", (500, 0, -600), 1000), 'paint ("right" "#0000ff")')))
    screen.do("mousemove", pointer, 360, "key", "v")
    picture = screen.shows(lambda p: max(share_of(p, 1), share_of(p, 2)) > 0.6)
    assert share_of(picture, colour) > 0.6


def test_the_camera_follows_the_picked_part_of_a_live_scene(lab, screen):
    def save(x):
        write("s.es", f"{{ x {x} y -0.5 color red }} box\n{{ x -2 y -0.5 color blue }} box\n")

    def shows_red_in_the_middle(blue_is_seen):
        screen.shows(lambda p: len(red_columns(p)) and abs(red_columns(p).mean() - 500) < 3
                     and (share_of(p, 2) > 0.005) == blue_is_seen)
    save(1)
    opened(screen, "s.es")
    screen.click(int(red_columns(screen.picture()).mean()), 360)
    screen.shows(lambda picture: len(outline_columns(picture)))
    screen.do("key", "k")
    shows_red_in_the_middle(True)
    save(30)
    shows_red_in_the_middle(False)


def test_a_material_is_edited_and_exported(lab, screen, pair):
    viewer = screen.open("--private", *CAMERA, pair, "-e", "--out", "edited.oni", size=(1000, 640))
    screen.shows_scene(lambda scene: share_of(scene, 0) > 0.02)
    click_at_x(screen, -1)
    screen.control("Entity", "a")
    screen.press("Of the entity")
    blue = screen.control("Diffuse").at(0.5)
    screen.drag(blue, (blue[0] + 300, blue[1]))
    screen.shows_scene(lambda scene: ((scene[..., 2] > 150) & (scene[..., 1] < 90)).mean() > 0.02)
    screen.do("key", "ctrl+q")
    lab.finish(viewer)
    assert ((lab.picture("edited.oni")[..., 2] > 150) & (pixels("picture.png")[..., 1] < 90)).any()


def test_a_stream_is_hidden_and_removed(lab, screen, pair):
    viewer = screen.open("--private", *CAMERA, pair, "--stats")
    for visible in (False, True):
        screen.press("Show s.oni")
        screen.shows_scene(lambda scene: (share_of(scene, 0) > 0) == visible)
    screen.press("Remove")
    screen.shows_scene(lambda scene: share_of(scene, 0) == 0)
    screen.do("key", "Escape")
    assert '"streams": 0' in lab.finish(viewer).stdout


def test_escape_closes_one_thing_at_a_time_and_then_quits(lab, screen, pair):
    viewer = screen.open("--private", pair, "-e", "--gallery")
    for opener, inside in [(["File menu"], "Quit"), (["File menu", "Export..."], "File name"),
                           (["Help menu", "Keys"], "Close the help"),
                           (["Help menu", "Manual"], "Close Manual"),
                           ([], "Editor panel"), ([], "Gallery panel")]:
        screen.press(*opener)
        screen.control(inside)
        screen.do("key", "Escape")
        screen.lacks(inside)
        assert viewer.poll() is None
    screen.do("key", "Escape")
    lab.finish(viewer)


@pytest.fixture
def steps(lab):
    """In the second step, "old" has gone and "new" has its number. The third adds another."""
    return write("steps.oni", wire.frames(
        wire.cube("old", (-1, 0, 0)), "tick (0)", 'destroy ("old" 0)', wire.cube("new", (1, 0, 0)),
        "tick (0)", wire.cube("more", (1, 2, 0)), "tick (0)"))


def test_picking_and_export_go_by_the_step_that_is_shown(lab, screen, steps):
    screen.open("--private", *CAMERA, steps, "-e")
    screen.control("Time", "2 of 2")
    screen.press("Step back", "Step back")
    screen.control("Time", "0 of 2")
    click_at_x(screen, -1)
    screen.control("Entity", "old")
    screen.press("File menu", "Export...")
    screen.do("type", "first.scene\r")
    until(Path("first.scene").exists)
    assert lab.stats("anima-viewer", "--headless", "first.scene")["bounds"] == [
        [-1.5, -0.5, -0.5], [-0.5, 0.5, 0.5]]


def extent_of_red(scene):
    """Left, right, top and bottom, as shares of the picture."""
    rows, columns = np.nonzero(scene[..., 0] > scene[..., 1] + 60)
    if len(rows) == 0:
        return np.zeros(4)
    return np.array([columns.min(), columns.max(), rows.min(), rows.max()]) / np.repeat(
        scene.shape[1::-1], 2)


def is_framed(scene):
    left, right, top, bottom = extent_of_red(scene)
    return (0.01 < min(left, top) and max(right, bottom) < 0.99
            and max(right - left, bottom - top) > 0.7 and abs(left + right - 1) < 0.1)


def test_the_camera_frames_the_scene_beside_the_panels_until_it_is_moved(lab, screen):
    write("s.es", "#define long 2 (float:1-40)\n{ color red s long 1 1 } box\n")
    screen.open("--private", "--source", "--gallery", "s.es")
    screen.shows_scene(is_framed)
    screen.slide("long", 0.5)
    screen.shows_scene(lambda scene: is_framed(scene) and share_of(scene, 0) < 0.05)
    screen.do("key", "p")
    until(Path("screenshot0000.png").exists)
    assert is_framed(pixels("screenshot0000.png"))
    screen.click(*screen.control("Text").at(0.5, 0.9))
    screen.do("type", "{ color red s 1 90 1 } box")
    screen.shows_scene(lambda scene: is_framed(scene) and np.ptp(extent_of_red(scene)[2:]) > 0.7)
    screen.drag(screen.control("Picture").at(0.5, 0.9), screen.control("Picture").at(0.52, 0.9), 3)
    screen.click(*screen.control("Text").at(0.5, 0.9))
    screen.do("key", *["Left"] * 8, "0")
    screen.shows_scene(lambda scene: np.ptp(extent_of_red(scene)[2:]) > 0.99)


def test_the_layout_is_remembered(lab, screen, pair):
    viewer = screen.open("--private", pair)
    screen.drag(screen.control("Right divider").at(), (500, 300))
    until(lambda: screen.control("Picture").right == 500)
    screen.do("key", "Escape")
    lab.finish(viewer)
    screen.open("--private", pair)
    assert screen.control("Picture").right == 500


def test_the_panels_that_the_user_leaves_open_are_remembered(lab, screen, pair):
    """One that only an option has opened is not."""
    for options, keys, expected in [(["--gallery"], ["e"], {"Gallery"}),
                                    ([], ["y", "e"], {"Editor"}),
                                    ([], [], {"Gallery"})]:
        viewer = screen.open("--private", pair, *options)
        assert {name for name in ("Gallery", "Editor") if f"{name} panel" in screen.controls()
                } == expected
        screen.do("key", *keys, "ctrl+q")
        lab.finish(viewer)


def test_at_rest_it_sleeps(lab, screen, pair):
    viewer = opened(screen, pair)

    def wakes():
        return {(task, line) for task in os.listdir(f"/proc/{viewer.pid}/task")
                for line in open(f"/proc/{viewer.pid}/task/{task}/status") if "ctxt" in line}

    def restless_threads():
        before = wakes()
        lab.run("sleep", 1)
        return len({task for task, _ in before ^ wakes()})
    # The thread sanitizer has a thread of its own, which wakes ten times a second.
    until(lambda: restless_threads() == ("thread" in SANITIZE), "a second without a wake-up")


def test_deriving_again_keeps_the_camera(lab, screen):
    def save(colour):
        write("s.es", f"{{ color {colour} }} box\n{{ z 3 color {colour} }} box\n")

    def covered(picture, channel):
        return np.flatnonzero(picture[360, :, channel] > np.delete(picture[360], channel, 1).max(1)
                              + 60)
    save("red")
    screen.open("--private", "s.es")
    screen.control("State", "at rest")
    for keys in (["1"], ["a"] * 3):
        screen.do("key", *keys)
        screen.settle()
    before = covered(screen.scene(), 0)
    assert before.mean() > screen.control("Picture").right / 2 + 20
    save("blue")
    screen.shows_scene(lambda scene: len(np.setxor1d(covered(scene, 2), before)) < 8)


def test_a_file_gets_a_viewer_of_its_own(lab, screen, pair):
    other = lab.start("anima-viewer", "--headless", "-p", 0, "--stats")
    port = int(other.stdout.readline().split(":")[-1])
    write("default.cfg", f"Port = {port}")
    own = screen.open(SPONGE, "--depth", 1, "--stats", program="anima")
    screen.control("State", "at rest")
    screen.do("key", "Escape")
    other.terminate()
    assert (lab.seen_by(own)["parts"], lab.seen_by(other)["parts"]) == (20, 0)


def test_100000_entities_can_be_turned_and_picked(lab, screen):
    write("many.oni", wire.frames(*(wire.cube(i, (i % 400 / 100 - 2, i // 400 / 100 - 1, 0), 0.01)
                                    for i in range(100_000)), 'paint ("0" "#ff0000")'))
    viewer = screen.open("--private", *CAMERA, "many.oni", "--stats")
    screen.hide_panels()
    screen.shows(lambda picture: picture[200, 700, 0] > picture[200, 700, 2] + 30)
    screen.click(500, 300)
    screen.shows(lambda picture: len(outline_columns(picture)))
    screen.do("key", "2")
    screen.shows(lambda picture: picture[200, 600, 0] < picture[200, 600, 2] + 10)
    screen.do("key", "Escape")
    assert lab.seen_by(viewer)["parts"] == 100_000


@pytest.mark.parametrize("program", ["anima-viewer", "anima-arranger"])
def test_the_interface_follows_the_displays_scale(lab, screen, program):
    def height_of_first_letters(dots_an_inch):
        lab.run("xrdb", "-nocpp", write("resources", f"Xft.dpi: {dots_an_inch}\n"))
        process = lab.start(program, *["--private"] * (program == "anima-viewer"))

        def rows_of_ink(picture):
            corner = picture[:100, :60 * dots_an_inch // 96].mean(2)
            return np.flatnonzero(np.ptp(corner[:, 12:], axis=1) > 110)
        rows = rows_of_ink(screen.shows(lambda picture: len(rows_of_ink(picture)) > 5))
        process.kill()
        screen.shows(lambda picture: not picture.any())
        return (rows - rows[0] == np.arange(len(rows))).sum()
    assert height_of_first_letters(192) / height_of_first_letters(96) == pytest.approx(2, abs=0.35)
