"""The path tracer, against mathematics and against Cycles."""
import os
import shutil
import signal
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import twins
import wire
from lab import BIN, EXAMPLES, SPONGE, pixels, until, write
from optics import (FRONT, blocks, linear, material, on_plane, recording, sight_lines, thing,
                    traced)

GREY_SKY = ("--sky", "0.5,0.5,0.5")
# It looks at the ground under a ball of radius 1 at (0, 3, 0), which is out of sight.
LOW = (0, 2, 5, 0, 0, 0)
SHEET = 'addPrim ("sheet" (((-9 -9 0) (9 -9 0) (9 9 0) (-9 9 0))) ())'


def ball_over_ground(paint, *more):
    """A speck, far away, sets the height of the ground."""
    return recording(*more, *thing("ball", "@sphere", paint, (0, 3, 0), 2),
                     *thing("speck", "@cube", "#000000", (0, 0.005, 9), 0.01))


def share_of_ball(points):
    """The form factor from a level surface to that ball."""
    return 3 / np.linalg.norm(points - (0, 3, 0), axis=2)**3


def two_balls_and_a_cone(paint, *more):
    return recording(*more, *thing("a", "@sphere", paint, (-0.5, 0, 0)),
                     *thing("b", "@cube", paint, (0.55, 0, 0)),
                     *thing("c", "@cone", paint, (0, 0.3, -1.1)))


@pytest.mark.parametrize("made_of", [
    "roughness=0", "roughness=1", "metal roughness=0", "metal roughness=1", "metal=0.5", "glass",
    "glass roughness=0.4", "glass=0.5", "leaf", "ripples=0.1"])
def test_white_vanishes_in_a_furnace(lab, made_of):
    name = "m{" + made_of + "}"
    seen = traced(lab, two_balls_and_a_cone(name, material(name)), *GREY_SKY, "--bounces", 200,
                  samples=200)
    assert abs(seen.mean() - 0.5) < 0.006 and abs(blocks(seen) - 0.5).max() < 0.025


@pytest.mark.parametrize("finish", ["own", "matt", "plastic", "metal", "glass"])
def test_white_vanishes_with_every_finish(lab, finish):
    seen = traced(lab, two_balls_and_a_cone("#ffffff"), *GREY_SKY, "--finish", finish, "--bounces",
                  200)
    assert abs(seen.mean() - 0.5) < 0.006 and abs(blocks(seen) - 0.5).max() < 0.025


@pytest.mark.parametrize("solid", ["@cube", "@sphere", "@cylinder", "@cone"])
def test_a_convex_solid_shows_its_albedo(lab, solid):
    seen = traced(lab, recording(material("m", 0.4), *thing("a", solid, "m")), *GREY_SKY)
    assert abs(seen[22:26, 30:34] - 0.2).max() < 0.004 and abs(seen[0, 0] - 0.5).max() < 0.004


def test_a_sphere_has_no_corners(lab):
    """Its outline is the cone of its tangents."""
    seen = traced(lab, recording(*thing("a", "@sphere", "#000000", scale=1.6)), "--sky", "1,1,1",
                  "--finish", "matt", size=(200, 200), samples=16)
    radius = np.tan(np.arcsin(0.8 / 3)) / 0.3 * 100
    assert (1 - seen[..., 0]).sum() == pytest.approx(np.pi * radius**2, rel=0.002)


def test_the_shadow_of_a_ball_is_an_ellipse(lab):
    sun = np.array([0.3, 1, 0.4]) / np.linalg.norm([0.3, 1, 0.4])
    seen = traced(lab, ball_over_ground("#000000"), "--sun", "0.3,1,0.4", "--ground", "0.5,0.5,0.5",
                  "--finish", "matt", camera=LOW, samples=16)[..., 0]
    points = on_plane(LOW, 0)
    off_axis = np.linalg.norm(np.cross(points - (0, 3, 0), sun), axis=2)
    lit = (off_axis > 1.3) & (np.linalg.norm(points, axis=2) < 8)
    assert (off_axis < 0.75).sum() > 50 and seen[off_axis < 0.75].max() == 0
    assert abs(seen[lit] - 0.5 * sun[1]).max() < 0.005
    assert (1 - seen[~lit & (off_axis < 2)] / 0.5 / sun[1]).sum() == pytest.approx(
        (off_axis < 1).sum(), rel=0.05)


def test_a_ball_hides_its_share_of_the_sky(lab):
    seen = traced(lab, ball_over_ground("#000000"), *GREY_SKY, "--ground", "1,1,1", "--finish",
                  "matt", camera=LOW)
    expected = 0.5 * (1 - share_of_ball(on_plane(LOW, 0)))
    assert abs(blocks(seen) - blocks(expected)).max() < 0.005


def test_a_glowing_ball_lights_the_ground(lab):
    scene = ball_over_ground("m{glow=5}", material("m{glow=5}"))
    seen = traced(lab, scene, "--ground", "0.5,0.5,0.5", "--bounces", 0, camera=LOW, samples=256)
    assert abs(blocks(seen) - blocks(2.5 * share_of_ball(on_plane(LOW, 0)))).max() < 0.01


@pytest.mark.parametrize("bounces", [0, 1, 3])
def test_bounces_in_a_glowing_room_are_a_geometric_series(lab, bounces):
    room = recording(material("m", 0.7, emissive=0.1), *thing("room", "@cube", "m", scale=10))
    assert traced(lab, room, "--bounces", bounces, samples=16).mean() == pytest.approx(
        sum(0.1 * 0.7**met for met in range(bounces + 2)), abs=0.003)


@pytest.mark.parametrize("pane", ["@cube", "sheet"])
def test_a_pane_passes_what_fresnel_says(lab, pane):
    scene = recording(SHEET, material("g{glass}"), material("lamp", 0, emissive=0.8),
                      *thing("pane", pane, "g{glass}"), *thing("wall", "sheet", "lamp", (0, 0, -2)))
    assert traced(lab, scene)[18:30, 26:38].mean() == pytest.approx(0.8 * 0.96 / 1.04, abs=0.006)


def test_a_ball_of_glass_turns_the_world_over(lab):
    scene = recording(material("g{glass}"), material("lamp", 0, emissive=1), SHEET,
                      *thing("ball", "@sphere", "g{glass}"),
                      *thing("up", "sheet", "lamp", (0, 9, -5)))
    seen = traced(lab, scene)[..., 0]
    assert seen[2, 32] > 0.99 and seen[45, 32] == 0 and seen[19, 32] < 0.1 and seen[29, 32] > 0.85


def test_a_leaf_shines_from_behind(lab):
    scene = recording(SHEET, material("l{leaf=0.3}", 0.8), *thing("leaf", "sheet", "l{leaf=0.3}"))
    assert traced(lab, scene, "--sun", "0,3,-4").mean() == pytest.approx(0.3 * 0.8 * 0.8, abs=0.004)


def test_clear_texels_are_holes_for_the_eye_and_the_sun(lab):
    image = wire.data([0, 0, 0, 0, 0, 0, 0, 255], "u1")
    scene = recording(
        f'createTex ("t" 1 2 {image} 4)', SHEET, material("wall", 0.5),
        'addPrim ("half" (((-2 -2 0 0 0) (2 -2 0 1 0) (2 2 0 1 1) (-2 2 0 0 1))) ("t"))',
        'create ("a" "half" () () ())', *thing("wall", "sheet", "wall", (0, 0, -1)))
    seen = traced(lab, scene, "--sun", "0,0,1", "--finish", "matt", samples=8)
    assert abs(seen[:, :30] - 0.5).max() < 0.005 and seen[:, 34:].max() == 0


def test_a_bright_spot_of_a_panorama_is_sought_out(lab):
    """Rows 8 to 11 of 64 and columns 60 to 67 of 128 have a light of 64."""
    image = np.zeros((64, 128, 4), "u1")
    image[8:12, 60:68] = (128, 128, 128, 135)
    write("sky.hdr", b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 64 +X 128\n" + image.tobytes())
    seen = traced(lab, ball_over_ground("#000000"), "--sky", "sky.hdr", "--ground", "1,1,1",
                  camera=(50, 2, 5, 50, 0, 0), samples=16)
    expected = 64 * 8 / 128 * np.diff(np.sin(np.array([8, 12]) / 64 * np.pi)**2)[0]
    assert seen.mean() == pytest.approx(expected, rel=0.02) and seen.std() < 0.15 * expected


@pytest.mark.parametrize("depth, blurred", [(0, 0), (-3, 0.05 * 3 / 2)])
def test_only_what_is_out_of_focus_is_blurred(lab, depth, blurred):
    """At f/1 the lens has a radius of 0.05 distances. An edge gives 2/(3 pi) of the blur's radius
    of light to its dark side."""
    edge = recording(SHEET, material("m", 0, 1), *thing("a", "sheet", "m", (9, 0, depth)))
    seen = traced(lab, edge, "--aperture", 1, size=(120, 120))[..., 0]
    spilt = seen[:, :60].sum(1).mean()
    assert spilt == pytest.approx(blurred / 1.8 * 120 * 2 / 3 / np.pi, abs=0.15)


def test_haze_grows_with_distance_in_both_renderers(lab):
    wall = recording(SHEET, *thing("a", "sheet", "#000000"))
    for renderer in ("path", "live"):
        seen = traced(lab, wall, *GREY_SKY, "--finish", "matt", "--haze", 12, "--render", renderer)
        assert abs(seen - 0.5 * 3 / 12).max() < 0.004


def test_a_transparent_background(lab):
    traced(lab, recording(*thing("a", "@sphere", "#ff0000")), *GREY_SKY, "--transparent")
    alpha = np.asarray(Image.open("traced.png"))[..., 3]
    off_centre = np.linalg.norm(np.cross(*sight_lines(FRONT)), axis=2)
    assert (alpha[off_centre < 0.44] == 255).all() and not alpha[off_centre > 0.56].any()


def test_the_denoiser_comes_closer_to_the_truth(lab):
    options = ("anima", "render", ball_over_ground("#000000"), "--camera", "0,2,5,0,0,0", *GREY_SKY,
               "--sun", "none", "--ground", "1,1,1", "--finish", "matt", "--tone", "none", "-W", 64,
               "-H", 48, "--samples", 8, "--out", "a.png")
    expected = 0.5 * (1 - share_of_ball(on_plane(LOW, 0)))
    errors = []
    for more in ((), ("--no-denoise",)):
        lab.run(*options, *more)
        errors.append(np.sqrt(((linear(pixels("a.png"))[..., 0] - expected)**2).mean()))
    assert errors[0] < errors[1] / 3


def test_a_deep_zoom_is_as_exact_as_a_shallow_one(lab):
    """The sponge is the same at every third towards its corner."""
    def corner(level):
        eye, target = (0.5 + np.array(v) / 3**level for v in ((0.3, 0.4, 1), (-0.3, -0.3, 0)))
        scene = write("sponge.oni", twins.sponge(level + 3))
        return traced(lab, scene, "--sun", "1,2,3", "--bounces", 0, camera=(*eye, *target),
                      samples=16)
    near = corner(3)
    assert near.std() > 0.1 and abs(corner(20) - near).mean() < 0.003


@pytest.mark.parametrize("scene", ["sponge", "foliage"])
def test_stopping_at_the_width_of_a_ray_agrees_with_every_part(lab, scene):
    if scene == "sponge":
        file = write("sponge.oni", twins.sponge(7))
    else:
        lab.run("anima-lsystem", EXAMPLES / "lsystem/conifer.lsys", "--out", "tree.oni")
        shapes = [text for text in wire.texts("tree.oni")
                  if not text.startswith(("create ", "tick"))]
        [tree] = [fields[1] for name, fields in wire.messages("tree.oni") if name == "create"]
        places = np.random.default_rng(1).uniform(-1, 1, (20000, 3)) * (500, 0, 500)
        file = recording(*shapes, f'createMany ("wood" "{tree}" "shift" {wire.data(places)} nil)')
    pictures = []
    for more in ((), ("--every-part",)):
        lab.run("anima", "render", file, "--look", "daylight", "-W", 48, "-H", 48, "--no-denoise",
                "--samples", 128, *more, "--out", "a.png")
        pictures.append(pixels("a.png"))
    difference = abs(blocks(pictures[0]) - blocks(pictures[1]))
    assert 0 < difference.mean() < 2 and difference.max() < 10


@pytest.mark.skipif(not shutil.which("blender"), reason="Blender is not installed")
def test_cycles_agrees(lab):
    shot = (twins.SPONGE_CAMERA, (96, 64), 400)
    lab.run(*twins.ours(write("sponge.oni", twins.sponge(2)), *shot, "ours.png"))
    lab.run("env", "PATH=/usr/bin:/bin", *twins.theirs(2, *shot, os.path.abspath("theirs.png")))
    difference = abs(blocks(pixels("ours.png")) - blocks(pixels("theirs.png")))
    assert difference.max() <= 3 and difference.mean() < 0.5


def test_the_picture_is_the_same_on_one_core_and_in_the_viewer(lab):
    options = (SPONGE, "--depth", 6, "-W", 80, "-H", 60, "--samples", 4, "--screenshot")
    lab.run("taskset", "-c", min(os.sched_getaffinity(0)), "anima-render", *options, "a.png")
    lab.run("anima-viewer", "--headless", "--render", "path", *options, "b.png")
    assert (pixels("a.png") == pixels("b.png")).all()
    assert (pixels("a.png") != lab.picture(SPONGE, "--depth", 6, size=(80, 60))).any()


def test_a_stream_and_the_configuration_can_ask_for_it(lab):
    parts = (material("m{glass}"), *thing("a", "@sphere", "m{glass}"))
    plain = recording(*parts)
    expected = lab.picture(plain, "--render", "path", "--samples", 2, "--no-denoise", size=(40, 30))
    wishing = recording('view (nil nil ("render=path" "samples=2" "denoise=no"))', *parts,
                        name="w.oni")
    assert (lab.picture(wishing, size=(40, 30)) == expected).all()
    assert (lab.picture(wishing, "--render", "live", size=(40, 30)) != expected).any()
    write("default.cfg", "Render = path\nSamples = 2\nDenoise = no\n")
    assert (lab.picture(plain, size=(40, 30)) == expected).all()


def test_it_needs_no_opengl(lab):
    libraries = lab.run("ldd", BIN / "anima-render").stdout
    assert "embree" in libraries and not any(n in libraries for n in ("GL", "epoxy", "glfw", "X11"))


@pytest.mark.parametrize("options, said", [
    (["--samples", "0"], "--samples is '0', expected a whole number from 1"),
    (["--render", "rays"], "expected live or path"), (["--haze", "far"], "expected a distance"),
    (["--piece", "2/2"], "expected I/N"), ([], "nothing to write")])
def test_bad_options(lab, options, said):
    assert said in lab.error("anima", "render", SPONGE, *options, status=2)


def test_seconds_end_a_picture_that_samples_would_not(lab):
    scene = recording(*thing("a", "@cube", "#000000"))
    assert traced(lab, scene, *GREY_SKY, "--seconds", 0.2, samples=1000000)[24, 32, 0] < 0.1


def is_tracing(process):
    """Once it has spent more time than reading such a scene could take."""
    return int(Path(f"/proc/{process.pid}/stat").read_text().rsplit(")")[-1].split()[11]) > 70


@pytest.mark.parametrize("output", [("--out", "frame00000.png"), ("--frames", ".")])
def test_an_interrupt_keeps_what_there_is(lab, output):
    scene = recording(material("m", 0.4), *thing("a", "@sphere", "m"))
    process = lab.start("anima", "render", scene, "-W", 64, "-H", 48, "--samples", 1000000,
                        *GREY_SKY, "--sun", "none", *output)
    until(lambda: is_tracing(process))
    process.send_signal(signal.SIGINT)
    assert "interrupted" in lab.finish(process).stderr
    assert abs(linear(pixels("frame00000.png"))[24, 32] - 0.2).max() < 0.005
    assert not Path("frame00001.png").exists()


def test_a_film_blurs_what_moves(lab):
    """The shutter is open for half a frame, in which the lamp moves by its own width."""
    scene = recording(material("m", 0, 1), *thing("a", "@cube", "m", scale=0.5))
    write("go.beh", 'behaviour go { duration(1) position "a" (-0.25, 0, 0) (0.75, 0, 0); }')
    lab.run("anima", "render", scene, "--behaviour", "go.beh", "--fps", 1, "--duration", 1,
            "--motion-blur", 16, "--camera", "0,0,3,0,0,0", "--parallel", "--sky", "0,0,0", "--sun",
            "none", "-W", 72, "-H", 72, "--frames", ".")
    row = (pixels("frame00000.png")[36, :, 0] / 255)**2
    assert abs(row - np.clip(1 - abs(np.arange(72) - 35) / 20, 0, 1)).max() < 0.1


def test_a_key_traces_in_the_window_and_moving_starts_over(lab, screen):
    """Only a traced ball of white glass vanishes in even light."""
    scene = recording(material("m{glass}"), *thing("a", "@sphere", "m{glass}"))
    screen.open("--private", scene, *GREY_SKY, "--sun", "0,1,0,0.3,0.3,0.3", "--samples", 3,
                size=(640, 400))
    screen.shows_scene(lambda picture: (picture > 200).mean() > 0.02)
    screen.do("key", "x")
    until(lambda: screen.control("Counts").value.startswith("3 samples"))
    screen.shows_scene(lambda picture: (picture > 200).mean() < 0.005)
    screen.do("keydown", "a")
    until(lambda: "samples" not in screen.control("Counts").value)
    screen.do("keyup", "a")
    until(lambda: screen.control("Counts").value.startswith("3 samples"))
    screen.do("key", "p")
    until(Path("screenshot0000.png").exists)
    assert (pixels("screenshot0000.png") > 200).mean() < 0.005
    screen.do("key", "x")
    until(lambda: screen.control("Counts").value.startswith("1 part,"))
