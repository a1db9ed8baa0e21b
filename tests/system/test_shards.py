import pytest

import wire
from lab import EXAMPLES, worksheet, write


@pytest.mark.parametrize("kind, name, options", [
    ("nifs", "menger.def", ["--depth", 3]), ("nifs", "shapes.ifs", ["--set", "size=0.03"]),
    ("collage", "coral.es", []), ("collage", "city.collage", ["--depth", 9]),
    ("collage", "l-tiling.collage", ["--depth", 6]), ("terrain", "island.terrain", ["--depth", 8]),
    ("vehicle", "cars.mcl", ["--count", 90])])
def test_the_pieces_are_about_equal_and_add_up(lab, kind, name, options):
    def rows(*more):
        scene = lab.scene("anima-" + kind, EXAMPLES / kind / name, *options, *more)
        return [part.row() for part in scene.parts()] + [
            [*place[:3].ravel(), *[0] * 9] for _, place in scene.sites()]
    whole, pieces = rows(), [rows("--shard", f"{i}/3") for i in range(3)]
    assert wire.same_rows(whole, sum(pieces, []), 1e-3)
    assert all(0.25 < len(piece) / len(whole) < 0.42 for piece in pieces)


@pytest.mark.parametrize("kind, name", [("chaincode", "dragon.chain"), ("lsystem", "bush.lsys"),
                                        ("turmite", "langton.tur")])
def test_the_others_say_why_not(lab, kind, name):
    assert "because each" in lab.error("anima-" + kind, EXAMPLES / kind / name, "--shard", "0/2",
                                       "--stats", status=2)


def test_far_parts_keep_their_places_through_shards_and_the_arranger(lab):
    write("far.es", "1 * { x 500000 } 7000 * { x 0.01 } r\nrule r { box }\nrule r { box }")
    lab.run("anima-run", worksheet({
        "NetworkGenerator G": {"File": "far.es", "Shards": 2}, "Translator T": {"xVector": 1e6},
        "ObjectFile F": {"File": "out.oni"}}, "G T F"))
    places = sorted(part.centre[0] for part in wire.Scene(wire.messages("out.oni")).parts())
    assert places == pytest.approx([1_500_000.5 + 0.01 * i for i in range(1, 7001)], abs=1e-4)
