"""Behaviours at exact times, transitions, and films."""
import json
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageSequence

import wire
from lab import EXAMPLES, SPONGE, pixels, share_of, worksheet, write


@pytest.fixture
def cube(lab):
    return write("s.oni", wire.frames('create ("a" "@cube" () () ())', 'paint ("a" "#ff0000")'))


def scripted(body, head=""):
    return "s.oni", "--behaviour", write("b.beh", f"behaviour b {head} {{ {body} }}")


def box_at(lab, time, *arguments):
    stats = lab.stats("anima-viewer", "--headless", *arguments, "--time", time)
    return np.array(stats["bounds"]) if stats["parts"] else None


def x_at(lab, time, body, head=""):
    return box_at(lab, time, *scripted(body, head)).mean(0)[0]


# Figure 15 of the MAM/VRS paper: A1 runs from 0 to 25, A2 from 25 to 75, and A3a from 80 to 95.
FIGURE = """duration(100) sequence {
    duration(10, 0, forever) position "a" (0, 0, 0) (1, 0, 0);
    duration(20, 0, forever) position "a" (1, 0, 0) (2, 0, 0);
    simultaneous {
      duration(10, 0, 15, 0.5) position "a" (2, 0, 0) (3, 0, 0);
      duration(10, 0, forever) wait;
    } }"""


@pytest.mark.parametrize("time, x", [(12.5, 0.5), (25, 1), (50, 1.5), (79, 2), (87.5, 2.5),
                                     (95, 3), (100, 3)])
def test_a_sequence_shares_out_its_time(lab, cube, time, x):
    assert x_at(lab, time, FIGURE) == pytest.approx(x, abs=1e-5)


@pytest.mark.parametrize("modifier, time, x", [
    ("", 1, 2), ("reverse", 1, 6), ("constant(3)", 1, 6), ("creep(2)", 2, 2), ("slow", 2, 4),
    ("slow(2, 2)", 1, 0.8), ("discrete(4)", 1.9, 2), ("repeat(1)", 2.25, 2)])
def test_time_modifiers(lab, cube, modifier, time, x):
    body = f'duration(4) {modifier} position "a" (0, 0, 0) (8, 0, 0);'
    assert x_at(lab, time, body) == pytest.approx(x, abs=1e-5)


@pytest.mark.parametrize("layout, time, x", [("fade_in", 1, 4), ("fade_out", 1, 8)])
def test_fading_layouts(lab, cube, layout, time, x):
    body = layout + ' { position "a" (0, 0, 0) (8, 0, 0); wait; }'
    assert x_at(lab, time, body) == pytest.approx(x)


def test_a_bezier_path_follows_bernstein(lab, cube):
    body = 'position "a" bezier (0, 0, 0) (8, 0, 0) (0, 0, 0) (16, 0, 0);'
    assert x_at(lab, 0.5, body) == pytest.approx(8 * 3 / 8 + 16 / 8)


def test_scale_rotation_and_life(lab, cube):
    turned = scripted('scale "a" (1) (3); rotation "a" (0, 0, 0) (0, 90, 0);')
    assert np.ptp(box_at(lab, 0.5, *turned), 0) == pytest.approx([8 ** .5, 2, 8 ** .5], abs=0.01)
    brief = scripted('sequence { wait; life "a"; wait; }')
    assert [box_at(lab, t, *brief) is not None for t in (0.5, 1.5, 2.5)] == [False, True, False]


def test_colour_transparency_light_and_camera(lab, cube):
    def picture(body):
        return lab.picture(*scripted(body), "--time", 1)
    plain = picture("wait;")
    assert share_of(picture('colour "a" (1, 0, 0) (0, 0, 1);'), 2) > 0.1
    assert picture('transparency "a" (0.8);')[120, 160, 1] > plain[120, 160, 1] + 60
    assert picture("light (0);")[120, 160, 0] < plain[120, 160, 0] - 30
    assert share_of(picture("eye (0, 0, 30); look (0, 0, 0);"), 0) < share_of(plain, 0) / 10


def test_a_behaviour_waits_for_its_event(lab, cube):
    body = 'position "a" (5, 0, 0);'
    assert x_at(lab, 1, body, "on tick 1") == pytest.approx(0)
    write(cube, Path(cube).read_bytes() + wire.frames("tick (0)"))
    assert x_at(lab, 1, body, "on tick 1") == pytest.approx(5)


def test_a_key_and_a_click_start_behaviours(lab, screen, cube):
    write("b.beh", """behaviour one on key "x" { colour "a" (0, 1, 0); }
                      behaviour two on click "a" { colour "a" (0, 0, 1); }""")
    screen.open("--private", cube, "--behaviour", "b.beh")
    screen.shows(lambda picture: share_of(picture, 0) > 0.1)
    screen.do("key", "x")
    screen.shows(lambda picture: share_of(picture, 1) > 0.1)
    screen.click(500, 360)
    screen.shows(lambda picture: share_of(picture, 2) > 0.1)


def test_a_behaviours_key_is_not_the_viewers(lab, screen, cube):
    write("b.beh", 'behaviour one on not key "q" and key "y" { colour "a" (0, 1, 0); }')
    screen.open("--private", cube, "--behaviour", "b.beh")
    screen.shows(lambda picture: share_of(picture, 0) > 0.1)
    screen.do("key", "y", "e")
    screen.control("Editor panel")
    assert "Gallery panel" not in screen.controls()


def test_the_operator_sends_its_file_along(lab):
    write("b.beh", 'behaviour b { duration(2) shift "Ball" (0, 0, 0) (10, 0, 0); }')
    worksheet({"SphereGenerator Ball": {}, "SphereGenerator Other": {"Radius": 0.5},
               "StreamCombiner C": {}, "Behaviour B": {"File": "b.beh"},
               "ObjectFile F": {"File": "out.oni"}}, "Ball C B F", "Other C")
    lab.run("anima-run", "sheet.arr")
    change = box_at(lab, 2, "out.oni") - box_at(lab, 0, "out.oni")
    assert change[1, 0] == pytest.approx(10, abs=0.05)
    assert box_at(lab, 2, "out.oni")[0, 0] < 0


def test_a_mistake_is_named(lab, cube):
    error = lab.error("anima-viewer", "--headless", *scripted('\npositon "a" (1);'))
    assert "b.beh:2:1" in error and "position" in error


def test_a_part_glides_between_two_steps_of_a_recording(lab):
    write("s.oni", wire.frames(
        'create ("a" "@cube" () () ())', "tick (0)", 'destroy ("a" 1)',
        f'create ("b" "@cube" ({wire.matrix((1, 0, 0))}) () ())', "tick (0)"))
    # A step lasts half a second, and moves from 0.1 s on.
    first, middle, last = (box_at(lab, time, "s.oni")[:, 0] for time in (0, 0.3, 0.5))
    assert (first, last) == (pytest.approx([-0.5, 0.5]), pytest.approx([0.5, 1.5]))
    assert -0.4 < middle[0] < 0.4 and np.ptp(middle) == pytest.approx(1)


def test_frames_are_the_pictures_at_their_times(lab, cube):
    scene = (*scripted('position "a" (-1, 0, 0) (1, 0, 0);'), "--camera", "0,0,8,0,0,0")
    film = ("anima-viewer", "--headless", "-W", 320, "-H", 240, *scene, "--fps", 4)
    lab.run(*film, "--frames", "sharp")
    assert len(list(Path("sharp").iterdir())) == 5
    sharp = pixels("sharp/frame00001.png")
    assert abs(sharp - lab.picture(*scene, "--time", 0.25)).max() <= 1
    lab.run(*film, "--frames", "blurred", "--motion-blur", 4)
    assert share_of(pixels("blurred/frame00001.png"), 0) > share_of(sharp, 0) * 1.03


def test_videos(lab):
    film = ("anima-viewer", "--headless", "-W", 161, "-H", 120, SPONGE, "--turntable",
            "--fps", 5, "--duration", 2)
    lab.run(*film, "--video", "a film; $x.gif")
    assert Image.open("a film; $x.gif").n_frames == 10
    lab.run(*film, "--video", "film.mp4")
    probe = lab.run("ffprobe", "-of", "json", "-show_streams", "film.mp4")
    assert json.loads(probe.stdout)["streams"][0]["nb_frames"] == "10"


@pytest.mark.parametrize("fps", [30, 60])
def test_a_gif_plays_at_its_speed_in_a_browser(lab, cube, fps):
    lab.run("anima-viewer", "--headless", "-W", 32, "-H", 24, cube, "--turntable", "--fps", fps,
            "--duration", 1, "--video", "s.gif")
    delays = [frame.info["duration"] for frame in ImageSequence.Iterator(Image.open("s.gif"))]
    # Browsers take a delay of less than 20 ms for 100.
    assert min(delays) >= 20 and sum(delays) == pytest.approx(1000, abs=20)


def test_a_video_of_steps_rests_on_the_last(lab):
    write("s.oni", wire.frames(wire.cube("a"), 'paint ("a" "#0000ff")', "tick (0)",
                               wire.cube("b", (2, 0, 0)), 'paint ("b" "#ff0000")', "tick (0)"))
    lab.run("anima-viewer", "--headless", "-W", 64, "-H", 48, "s.oni", "--fps", 2, "--video",
            "s.gif", "--frames", "frames")
    red = [share_of(pixels(path), 0) > 0.01 for path in sorted(Path("frames").iterdir())]
    assert red == [False, True] + 3 * [True]
    delays = [frame.info["duration"] for frame in ImageSequence.Iterator(Image.open("s.gif"))]
    assert sum(delays) == 2500


def test_a_film_of_a_recording_starts_with_its_first_parts(lab):
    write("s.oni", wire.frames("tick (0)", "tick (0)", wire.cube("a"), 'paint ("a" "#ff0000")',
                               "tick (0)", wire.cube("b", (2, 0, 0)), "tick (0)"))
    film = "anima-viewer", "--headless", "-W", 64, "-H", 48, "s.oni", "--fps", 2, "--frames"
    lab.run(*film, "own")
    lab.run(*film, "whole", "--time", 0)
    red = [[share_of(pixels(path), 0) > 0.01 for path in sorted(Path(folder).iterdir())]
           for folder in ("own", "whole")]
    assert red == [[True, True], [False, False, True, True]]


@pytest.mark.parametrize("path", sorted((EXAMPLES / "behaviour").iterdir()), ids=lambda p: p.name)
def test_the_examples_run(lab, cube, path):
    assert box_at(lab, 3, cube, "--behaviour", path) is not None


def test_a_name_without_an_actor_gets_one_warning(lab, cube):
    write("s.oni", wire.frames(wire.cube("crate1"), "tick (0)", wire.cube("late"), "tick (0)"))
    said = lab.run("anima-viewer", "--headless", "--stats",
                   *scripted('shift "crate" (1); shift "late" (1); shift "crate?" (1);')).stderr
    assert said.count("no actor") == 1 and "'crate'; did you mean 'crate1'?" in said


def test_a_behaviour_is_used_again_when_it_has_stopped(lab, cube):
    write("b.beh", """behaviour lift { duration(2) shift "a" (0) (0, 5, 0); }
                      behaviour undo on stop "lift" { reverse lift; }""")
    heights = [box_at(lab, t, cube, "--behaviour", "b.beh").mean(0)[1] for t in (1, 2, 3.5, 9)]
    assert heights == pytest.approx([2.5, 5, 1.25, 0])


def test_a_drag_slides_a_wire_frame_and_can_be_cancelled(lab, screen, cube):
    def red(picture):
        return (picture[..., 0] > picture[..., 1:].max(2) + 40)

    def is_at(x, solid=True):
        return lambda picture: (red(picture).any() and (red(picture).mean() > 0.02) == solid
                                and abs(np.nonzero(red(picture))[1].mean() - x) < 15)
    screen.open("--private", "--camera", "0,0,8,0,0,0", "--parallel", *scripted(
        'slide "a"; wireframe "a";', 'on press "a" until release cancel right_press'))
    screen.hide_panels()
    screen.shows(is_at(500))
    screen.drag((500, 360), (700, 360))
    screen.shows(is_at(700))
    screen.do("mousedown", 1, "sleep", 0.1, "mousemove", 300, 360)
    screen.shows(is_at(300, solid=False))
    screen.do("click", 3, "mouseup", 1)
    screen.shows(is_at(700))


def test_a_lens_shows_wire_frames_or_an_earlier_step(lab):
    def triangles(body):
        file = write("b.beh", f"behaviour b {{ duration(forever) simultaneous {{ {body} }} }}")
        return lab.stats("anima-viewer", "--headless", SPONGE, "--depth", 2, "--grow",
                         "--behaviour", file, "--time", 5)["triangles"]
    # Its rim is 12 cubes. This one holds a corner's 20 small cubes, and little more.
    rim, corner = 12 * 12, "lens (0); lens_size (2 / 3 + 1e-6);"
    assert triangles("lens (0); lens_size (9); lens_step (1);") == 20 * 12 + rim
    assert triangles("lens (0); lens_size (9);") == 400 * 12 * 6 + rim
    assert triangles("lens (5); lens_step (0);") == 400 * 12 + rim
    assert 400 * 12 + rim < triangles(corner) < 100 * 12 * 6 + 400 * 12


def test_letters_are_solids_of_the_fonts_measures(lab):
    lab.run("anima-run", worksheet({"TextGenerator T": {"Text": "I Oä", "Height": 2, "Depth": 0.5},
                                    "ObjectFile F": {"File": "out.oni"}}, "T F"))
    parts = wire.Scene(wire.messages("out.oni")).parts()
    assert len(parts) == 3
    volumes = []
    for part in parts:
        a, b, c = part.points()[part.shape["triangles"]].transpose(1, 0, 2)
        assert np.cross(b - a, c - a).sum(0) == pytest.approx([0, 0, 0], abs=1e-4)
        volumes.append((a * np.cross(b, c)).sum() / 6 / np.ptp(part.points(), 0).prod())
    assert np.ptp(parts[0].points(), 0)[1:] == pytest.approx([2, 0.5])
    # An I fills its box, and an O has a hole in what an ellipse would fill.
    assert volumes[0] == pytest.approx(1, abs=1e-4) and 0.4 < volumes[1] < np.pi / 4 - 0.1


def test_a_row_travels_along_a_path(lab):
    write("s.oni", wire.frames(*(f'create ("a{x}" "@cube" ({wire.matrix((x, 0, 0))}) () ())'
                                 for x in (0, 2))))
    row = scripted('along "a?" (0, 0, 0) (0, 0, 10);')
    assert box_at(lab, 0.5, *row) == pytest.approx(np.array([[-.5, -.5, 3.5], [.5, .5, 6.5]]))


def test_the_voronoi_animation(lab):
    lab.run(sys.executable, "-B", EXAMPLES / "voronoi" / "build.py", ".")
    assert Path("voronoi.scene").read_text() == (EXAMPLES / "voronoi/voronoi.scene").read_text()

    def parts_at(time):
        viewer = lab.viewer("--time", time, "--out", "shown.oni")
        lab.run("anima-run", EXAMPLES / "worksheets/voronoi.arr", "--set",
                f"Viewer.Port={viewer.port}")
        assert lab.seen_by(viewer)["messages"] == ""
        return wire.Scene(wire.messages("shown.oni")).parts()

    # In the first two seconds nothing moves but the title's seven letters, from right to left.
    early, late = ({tuple(part.centre) for part in parts_at(time)} for time in (0.5, 1.9))
    assert len(early - late) == len(late - early) == 7
    assert np.mean(list(late - early), 0)[0] < np.mean(list(early - late), 0)[0] - 1
    parts = parts_at(12)
    planes = [part for part in parts if len(part.shape["triangles"]) < 5 and part.centre[1] > 0]
    points = np.array([part.centre for part in parts if len(part.shape["triangles"]) > 5])
    assert len(planes) == 7 and wire.same_rows(points, [plane.centre for plane in planes])
    # Wherever one looks down, the highest plane is that of the nearest point.
    places = np.random.default_rng(1).uniform(-2, 2, (500, 2))
    heights, distances = [], []
    for plane in planes:
        x, y, z = plane.points().T
        slope = np.linalg.lstsq(np.c_[x, z, np.ones_like(x)], y, rcond=None)[0]
        heights.append(places @ slope[:2] + slope[2])
        distances.append(np.linalg.norm(places - plane.centre[::2], axis=1))
    assert (np.argmax(heights, 0) == np.argmin(distances, 0)).all()
    # The construction takes 14 s, and its reversal 9.
    story = (EXAMPLES / "voronoi/voronoi.scene", "--behaviour", EXAMPLES / "voronoi/voronoi.beh")
    for forth, back in ((4, 21), (6.5, 18.5), (4, 4 + 23)):
        assert box_at(lab, back, *story) == pytest.approx(box_at(lab, forth, *story))


@pytest.mark.parametrize("body, time, x", [
    # Figure 13c of the paper: 10 s, with 30 s of stretch, take 40 s at most.
    ("duration(100) flexible(0, 30) duration(10) {}", 10, 2),
    ("duration(100) flexible(0, 30) duration(10) {}", 40, 8),
    ("duration(100) flexible(0, 30) simultaneous {{ duration(10) {} }}", 10, 2),
    ("duration(100) flexible(0, 0) duration(10, 0, forever) {}", 5, 4),
    ("duration(8) sequence {{ flexible(4, 0) duration(10) {} duration(2) wait; }}", 3, 4)])
def test_a_flexible_duration(lab, cube, body, time, x):
    assert x_at(lab, time, body.format('position "a" (0) (8);')) == pytest.approx(x, abs=1e-5)


def test_a_constraint_can_restore_what_was_before(lab, cube):
    body = 'sequence { shift "a" (0) (1); shift "a" restore (4) (8); wait; }'
    assert [x_at(lab, time, body) for time in (1.5, 2.5)] == pytest.approx([6, 1])


# From a height of 5 under a gravity of 10, it lands after 1 s with a speed of 10. It then hops for
# 1 s to a height of 1.25, for 0.5 s to a quarter of that, and so on. Its speed along x halves too.
@pytest.mark.parametrize("time, x, y", [(0.5, 1.5, 3.75), (1, 3, 0), (1.5, 3.75, 1.25), (2, 4.5, 0),
                                        (2.25, 4.6875, 0.3125), (9, 5, 0)])
def test_a_tossed_actor_bounces_and_comes_to_rest(lab, time, x, y):
    write("s.oni", wire.frames(f'create ("a" "@cube" ({wire.matrix((0.5, 5.5, 0))}) () ())'))
    box = box_at(lab, time, *scripted('duration(9) toss "a" (3, 0, 0) (0.5) (10);'))
    assert box[0] == pytest.approx([x, y, -0.5], abs=1e-5)


@pytest.mark.parametrize("order", [1, -1])
def test_joints_make_a_limb_in_whatever_order_they_are_written(lab, order):
    write("s.oni", wire.frames(*(f'create ("{name}" "@cube" ({wire.matrix((x, 0, 0))}) () ())'
                                 for name, x in (("arm_upper", 1), ("arm_lower", 3)))))
    joints = ['joint "arm_*" (0) (0) (0, 0, 90);', 'joint "arm_lower" (2, 0, 0) (0) (0, 0, 90);']
    lab.run("anima-viewer", "--headless", *scripted(" ".join(joints[::order])), "--time", 1,
            "--out", "arm.oni")
    centres = [part.centre for part in wire.Scene(wire.messages("arm.oni")).parts()]
    assert wire.same_rows(centres, [(0, 1, 0), (-1, 2, 0)])


def test_the_camera_watches_actors_by_their_weights(lab):
    write("s.oni", wire.frames(
        *(f'create ("{name}" "@cube" ({wire.matrix((x, 0, 0))}) () ())'
          for name, x in (("a", 0), ("b", 8))), 'paint ("a" "#ff0000")', 'paint ("b" "#0000ff")'))

    def columns(weight, x):
        body = f'eye ({x}, 0, 9); watch "a" (3); watch "b" ({weight});'
        picture = lab.picture(*scripted(body), "--time", 1, size=(241, 241))
        return [np.nonzero(picture[..., own] > picture[..., 2 - own] + 60)[1] - 120
                for own in (0, 2)]
    red, blue = columns(3, 4)
    assert red.mean() == pytest.approx(-blue.mean(), abs=1) and 100 < blue.max() < 120
    # This centre is at x = 2, and the cubes' outer edges are at -0.5 and 8.5.
    red, blue = columns(1, 2)
    assert blue.max() / red.min() == pytest.approx(6.5 / -2.5, rel=0.03)
    red, blue = columns(0, 0)
    assert len(blue) == 0 and red.min() < -50 and red.max() > 50


@pytest.mark.parametrize("body, message", [
    ('toss "a" (0) (1);', "a bounce from 0 to below 1"), ('joint "a" (0);', "and then its angles"),
    ("flexible(1) wait;", "expected flexible(shrink, stretch)")])
def test_mistakes_in_values_of_their_own(lab, cube, body, message):
    assert message in lab.error("anima-viewer", "--headless", *scripted(body), "--stats")
