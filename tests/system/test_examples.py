"""Every file of the gallery runs, says nothing, and shows something."""
import pytest

from lab import EXAMPLES, pixels

KINDS = ".cc .chain .def .ifs .grammar .algebra .collage .es .tur .mcl .lsys .l .terrain".split()


def is_filled(picture):
    return 0.005 < (abs(picture - picture[:, :1]).sum(2) > 90).mean() < 0.9


@pytest.mark.parametrize("path", sorted(p for p in EXAMPLES.rglob("*") if p.suffix in KINDS),
                         ids=lambda path: path.name)
def test_grammar(lab, path):
    result = lab.run("anima", path, "--headless", "-W", 240, "-H", 180, "--screenshot", "e.png")
    assert result.stderr == "" and is_filled(pixels("e.png"))


@pytest.mark.parametrize("path", sorted(EXAMPLES.rglob("*.arr")), ids=lambda path: path.name)
def test_worksheet(lab, path):
    viewer = lab.viewer("-W", 240, "-H", 180, "--screenshot", "e.png")
    result = lab.run("anima-run", path, "--set", f"Viewer.Port={viewer.port}", "--ticks", 30)
    assert result.stderr == lab.seen_by(viewer)["messages"] == "" and is_filled(pixels("e.png"))
