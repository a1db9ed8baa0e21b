"""The tree is as docs/architecture.md says, and offers others what docs/extending.md says."""
import json
import re
import sys
from pathlib import Path

import pytest

from lab import BIN, TOP, worksheet, write

CHECK = TOP / "scripts" / "lib" / "includes.py"
TABLE = """
## Modules

| Folder | Its job | May include | Alone includes |
|---|---|---|---|
| `low/` | `Words` | | `Q*`, `boost/asio*` |
| `high/` | | `low/` | |
| `high/inner/` | | | |
| `kinds/KIND/` | | `high/*` | |
"""


def test_every_include_keeps_to_the_table_of_modules(lab):
    result = lab.start(sys.executable, CHECK)
    assert (result.communicate()[0], result.returncode) == (
        "Every include keeps to the table of modules.\n", 0)


@pytest.mark.parametrize("name, included, complaint", [
    ("high/a.cpp", '"low/b.hpp"', None),
    ("high/deep/a.cpp", '"high/b.hpp"', None),
    ("kinds/x/a.cpp", '"high/inner/b.hpp"', None),
    ("low/a.cpp", "<QWidget>", None),
    ("low/a.cpp", '"high/b.hpp"', "low/a.cpp:2: low/ may not include high/"),
    ("low/a.cpp", "<high/b.hpp>", "low/ may not include high/"),
    ("low/a.cpp", '"../high/b.hpp"', "from the top"),
    ("high/inner/a.hpp", '"low/b.hpp"', "high/inner/ may not include low/"),
    ("kinds/x/a.cpp", '"kinds/y/b.hpp"', "kinds/x/ may not include kinds/y/"),
    ("high/a.cpp", "<QWidget>", "only low/ may include QWidget"),
    ("low/a.hpp", "<boost/asio/post.hpp>", "must stay out of our headers"),
    ("new/a.cpp", "<map>", "has no row"),
])
def test_an_include_against_the_table_fails(lab, name, included, complaint):
    for folder in ("docs", "low", "high/inner", "kinds", Path(name).parent):
        Path(folder).mkdir(parents=True, exist_ok=True)
    write("docs/architecture.md", TABLE)
    write(name, f"// A file.\n#include {included}\n")
    result = lab.run(sys.executable, CHECK, ".", status=1 if complaint else 0)
    assert (complaint or "Every include keeps") in result.stdout


def test_the_manual_lists_the_public_headers_and_they_are_there():
    public = re.findall(r"\S+\.h(?:pp)?\b", (TOP / "compat" / "public.cmake").read_text())
    listed = re.findall(r"^\| `(\S+\.h(?:pp)?)`", (TOP / "docs" / "extending.md").read_text(), re.M)
    assert sorted(listed) == sorted(public)
    offered = BIN.parent / "include" / "animalab"
    assert all((offered / header).exists() for header in public)
    assert {folder.name for folder in offered.iterdir()} == {
        "arranger", "base", "generators", "grammars", "oni", "scene"}


@pytest.fixture
def outside_generator(lab, monkeypatch):
    """The manual's own example, installed where the manual says."""
    page = (TOP / "docs" / "extending.md").read_text()
    files = dict(re.findall(r"`([\w.-]+)`:\n\n```\w*\n(.*?)```", page, re.S))
    for folder in ("bin", "data/animalab/generators"):
        Path(folder).mkdir(parents=True)
    write("data/animalab/generators/dots.reads", files["dots.reads"])
    write("bin/anima-dots", files["anima-dots"])
    Path("bin/anima-dots").chmod(0o755)
    monkeypatch.setenv("PATH", str(Path("bin").resolve()), prepend=":")
    monkeypatch.setenv("PYTHONPATH", str(TOP / "oni" / "bindings" / "python"))
    return write("three.dots", "0 0 0\n2 0 0\n0 2 0\n")


def test_a_generator_from_outside_joins_by_its_data_file(lab, outside_generator):
    assert lab.stats("anima", outside_generator, "--headless")["parts"] == 3
    nodes = {"NetworkGenerator G": {"File": outside_generator}, "ObjectFile F": {"File": "f.oni"}}
    lab.run("anima-run", worksheet(nodes, "G F"))
    assert json.loads(lab.run("anima", "stats", "f.oni").stdout)["parts"] == 3
    assert "give it to anima-dots" in lab.error("anima", "stats", outside_generator, status=2)


@pytest.mark.parametrize("stored", ["plate.scene", "every-command.oni"])
def test_a_stored_scene_is_known_under_any_name(lab, stored):
    original = TOP / "tests" / "data" / "version1" / stored
    Path("out.txt").write_bytes(original.read_bytes())
    assert lab.run("anima", "print", "out.txt").stdout == lab.run("anima", "print", original).stdout


@pytest.mark.parametrize("name, text", [
    ("notes.txt", "a few words of prose\n"), ("empty", ""), ("mesh.obj", "v 0 0 0\n")])
def test_another_file_is_not_taken_for_a_scene(lab, name, text):
    assert "expected .oni or .scene" in lab.error("anima", "stats", write(name, text), status=2)
