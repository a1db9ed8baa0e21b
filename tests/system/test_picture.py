"""What the renderer draws, headless."""
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import wire
from lab import EXAMPLES, SPONGE, pixels, reference, share_of, write

TOLERANCE = 0.5
FRONT = ("--camera", "0,0,4,0,0,0")
SQUARE = 'addPrim ("p" (((-1 -1 0 0 0) (1 -1 0 1 0) (1 1 0 1 1) (-1 1 0 0 1))) ("{}"))'


def unlikeness(a, b):
    """The mean difference of blocks of 4x4 pixels, leaving out the bare background."""
    a, b = (picture.reshape(60, 4, 80, 4, 3).mean((1, 3)) for picture in (a, b))
    return abs(a - b)[np.minimum(a, b).min(2) < 205].mean()


def scene(*texts):
    return write("s.oni", wire.frames(*texts))


def test_the_handbooks_scene_and_configuration(lab):
    seen = lab.stats("anima-viewer", "--headless", reference("samples/crates.scene"), "-c",
                     reference("samples/viewer.cfg"), "--screenshot", "c.png")
    assert (seen["parts"], seen["triangles"], seen["bounds"]) == (3, 36, [[-2, -1, -1], [2, 3, 1]])


def test_options_go_before_the_configuration_and_that_before_the_defaults(lab):
    def shot(*options):
        lab.run("anima-viewer", "--headless", scene(), "--screenshot", "s.jpg", *options)
        return pixels("s.jpg")
    assert shot().shape == (720, 1280, 3)
    write("default.cfg", "WindowSize = 64x48\nClearColor = (1, 0, 0)\n")
    assert shot().shape == (48, 64, 3) and share_of(shot(), 0) == 1
    assert shot("-W", 32).shape == (48, 32, 3)
    assert shot("-c", write("other.cfg", "WindowSize = 20x10")).shape == (10, 20, 3)


def test_textures_stand_upright_and_have_an_alpha_test(lab):
    texels = wire.data([255, 0, 0, 255, 0, 255, 0, 40], "u1")
    scene(f'createTex ("t" 2 1 {texels} 4)', SQUARE.format("t"), 'create ("a" "p" () () ())')
    picture = lab.picture("s.oni", *FRONT, "-alphatest", "--background", "0000ff")
    assert picture[80, 160].argmax() == 0 and picture[160, 160].tolist() == [0, 0, 255]
    assert lab.picture("s.oni", *FRONT, "--background", "0000ff")[160, 160, 1] > 40
    plain = lab.picture("s.oni", *FRONT, "-c", write("c.cfg", "TexturesEnabled = no"))
    assert share_of(plain, 0) == 0


def test_fog(lab):
    write("c.cfg", "FogEnabled = yes\nFogColor = (0, 1, 0)\nFogRange = (1, 2)\n")
    fogged = lab.picture(scene(wire.cube("a")), *FRONT, "-c", "c.cfg")
    assert fogged[120, 160].tolist() == [0, 255, 0]


def test_both_sides_mirrors_and_shears_are_lit_alike(lab):
    def centre(matrix, primitive):
        scene(SQUARE.format(""), f'create ("a" "{primitive}" (({matrix} 0 0 0 1)) () ())')
        return lab.picture("s.oni", *FRONT, "--every-part")[120, 160]
    for primitive in ("p", "@cube"):
        plain = centre("1 0 0 0 0 1 0 0 0 0 1 0", primitive)
        for other in ("-1 0 0 0 0 1 0 0 0 0 1 0", "-1 0 0 0 0 1 0 0 0 0 -1 0",
                      "1 0 0 0 0 1 0 0 0.4 0 1 0"):
            assert centre(other, primitive) == pytest.approx(plain, abs=3)


@pytest.mark.parametrize("order", [1, -1])
def test_transparency_is_sorted(lab, order):
    layers = [("near", 1, "#ff0000c0"), ("far", -1, "#0000ffc0")][::order]
    scene(*(text for name, z, paint in layers
            for text in (wire.cube(name, (0, 0, z)), f'paint ("{name}" "{paint}")')))
    red, _, blue = lab.picture("s.oni", *FRONT, "--background", "000000")[120, 160]
    assert red > blue > 50


def test_a_transparent_screenshot(lab):
    lab.picture(scene(wire.cube("a")), *FRONT, "--transparent")
    alpha = np.asarray(Image.open("picture.png"))[..., 3]
    assert (alpha[0, 0], alpha[120, 160]) == (0, 255)


def test_a_deep_zoom_keeps_showing_detail(lab):
    def corner(level):
        eye = ",".join(str(3.0**-level * c) for c in (-1, -0.7, -1.3))
        return lab.picture(SPONGE, "--depth", 25, "--camera", eye + ",0,0,0").sum(2)
    # The sponge is self-similar about its corner.
    assert corner(6).std() > 30 and abs(corner(6) - corner(14)).mean() < 12


@pytest.mark.parametrize("name, options", [
    ("nifs/menger.def", ["--depth", 4]), ("nifs/tree.def", ["--depth", 5]),
    ("lsystem/bush.lsys", []), ("turmite/castes.tur", []), ("terrain/island.terrain", [])])
def test_the_cut_agrees_with_drawing_every_part(lab, name, options):
    cut, every = (lab.picture(EXAMPLES / name, *options, *more) for more in ([], ["--every-part"]))
    assert unlikeness(cut, every) < TOLERANCE


def test_that_tolerance_tells_a_sponge_from_the_next_deeper_one(lab):
    four, five = (lab.picture(SPONGE, "--depth", depth) for depth in (4, 5))
    assert unlikeness(four, five) > 2 * TOLERANCE


def test_white_parts_show_on_a_white_background(lab):
    picture = lab.picture(write("white.es", "set background white\n{ color white } sphere"))
    is_ball = picture.min(2) < 253
    assert picture[0, 0].tolist() == [255] * 3
    # No row of the ball's upper half, where the sun falls, has a hole.
    for row in is_ball[40:120]:
        ends = row.nonzero()[0]
        assert row[ends[0]:ends[-1]].all()


@pytest.mark.parametrize("option, value, cause", [
    ("--look", "noon", "studio, daylight"), ("--sun", "0,0,0", "a direction"),
    ("--sky", "1,1", "R,G,B"), ("--sky", "absent.hdr", "absent.hdr"), ("--exposure", "x", "stops")])
def test_a_bad_light_is_named(lab, option, value, cause):
    status = 1 if value.endswith(".hdr") else 2
    assert cause in lab.run("anima-viewer", "--headless", SPONGE, option, value,
                            status=status).stderr


@pytest.mark.parametrize("head, pixels, cause", [
    (b"-Y 16 +X 4", 63, "cut short"), (b"-Y 2 +X 16", 31, "cut short"),
    (b"+Y 16 +X 4", 64, "-Y N +X M")])
def test_a_panorama_that_is_not_whole(lab, head, pixels, cause):
    write("sky.hdr", b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n%s\n" % head + b"abc\x80" * pixels)
    assert cause in lab.error("anima-viewer", "--headless", scene(wire.cube("a")), "--sky",
                              "sky.hdr", "--screenshot", "a.png")


def test_a_panorama_is_seen_and_gives_light(lab):
    # Radiance's bytes for (0.5, 0, 0) in the upper half, and (0, 0, 0.5) in the lower.
    Path("sky.hdr").write_bytes(b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 16 +X 4\n"
                                + bytes([128, 0, 0, 128] * 32 + [0, 0, 128, 128] * 32))
    picture = lab.picture(scene(wire.cube("a"), 'paint ("a" "#ffffff")'), *FRONT, "--sky",
                          "sky.hdr", "--sun", "none")
    assert picture[0, 0] == pytest.approx([188, 0, 0], abs=2)
    assert picture[-1, 0] == pytest.approx([0, 0, 188], abs=2)
    # An upright face sees half of each, and a quarter of white is 137 in sRGB.
    assert picture[120, 160] == pytest.approx([137, 0, 137], abs=4)


def test_no_display_names_the_way_out(lab):
    assert "--headless" in lab.error("anima-viewer", scene())
    assert "anima-run" in lab.error("anima-arranger")


def test_the_cut_agrees_on_transparent_parts(lab):
    write("glass.es", "12 * { x 1 hue 30 } 12 * { y 1 } 12 * { z 1 } 1 * { s 0.7 a 0.3 } box")
    cut, every = (lab.picture("glass.es", *more) for more in ([], ["--every-part"]))
    assert cut.std() > 20 and unlikeness(cut, every) < TOLERANCE
