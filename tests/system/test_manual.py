"""The manual's commands work as they are shown, and its links lead somewhere.

Those that build or install are left to scripts/check-packages.
"""
import re
import shlex
from pathlib import Path

import pytest

from lab import EXAMPLES, TOP, write
from test_examples import KINDS

PAGES = [TOP / "README.md", TOP / "CONTRIBUTING.md", *sorted((TOP / "docs").glob("*.md"))]
# A block of text is a file, which the line before it may name.
BLOCK = re.compile(r"(?:`([\w.]+)`:\n\n)?```(\w*)\n(.*?)```", re.S)
KIND_OF_PAGE = {"behaviour": "beh", "chaincode": "chain", "collage": "collage", "lsystem": "lsys",
                "nifs": "def", "terrain": "terrain", "vehicle": "mcl"}
GENERATORS = ["chaincode", "collage", "lsystem", "nifs", "terrain", "turmite", "vehicle"]
# Where a user would look for a program's options.
PAGES_OF_PROGRAM = {
    "anima-viewer": ["viewer", "rendering", "tracing", "export", "behaviour", "generators"],
    "anima-run": ["arranger", "hosts", "generators"], "anima-arranger": ["arranger", "generators"],
    **{f"anima-{kind}": [kind, "generators", "export"] for kind in GENERATORS}}
OPTION = re.compile(r"(?<![\w-])(--[a-z][\w-]*|-[a-zA-Z])(?![\w-])")


def options_of(lab, program):
    """The spellings of each option in --help."""
    lines = re.findall(r"^ {1,8}(-\S+(?:, +-\S+)*)", lab.run(program, "--help").stdout, re.M)
    return [set(OPTION.findall(line)) for line in lines]


def run_as_shown(lab, screen, words, port):
    """The test's own viewer stands in for one on the usual port, and films are made small."""
    if words[-1] == "&":
        return None
    has_window = words[0] in ("anima", "anima-viewer", "anima-arranger") and not (
        {"--headless", "print", "stats", "convert", "send", "doctor", "render"} & set(words))
    if has_window:
        process = lab.start(*words)
        screen.shows(lambda picture: picture.std() > 10 or process.poll() is not None)
        assert process.poll() is None, process.stderr.read()
        process.terminate()
        assert "error" not in process.communicate()[1]
        return screen.shows(lambda picture: not picture.any())
    if "--video" in words:
        words += ["-W", 96, "-H", 72, "--fps", 1]
    if words[0] == "anima-run":
        words += ["--set", f"Viewer.Port={port}"]
    elif not {"--out", "--stats", "--word", "--list", "--headless", "doctor", "print", "stats",
              "convert"} & set(words):
        words += ["-p", port, "--rate", 0]
    return lab.run(*words)


@pytest.mark.parametrize("page", [page for page in PAGES if "```" in page.read_text()],
                         ids=lambda page: page.stem)
def test_commands_and_listings(lab, screen, page):
    Path("examples").symlink_to(EXAMPLES)
    Path("parts").symlink_to(EXAMPLES / "vehicle" / "parts")
    write("menger.def", (EXAMPLES / "nifs" / "menger.def").read_text())
    viewer = lab.viewer(streams=99)
    for name, language, text in BLOCK.findall(page.read_text()):
        if name:
            write(name, text)
        elif not language and page.stem in KIND_OF_PAGE and "tdTransducer" not in text:
            listing = write("listing." + KIND_OF_PAGE[page.stem], text)
            moved = ["menger.def", "--behaviour"] if page.stem == "behaviour" else []
            lab.stats("anima-viewer", "--headless", *moved, listing)
        for line in text.replace("\\\n", "").splitlines() if language == "sh" else []:
            if line.startswith("python3 ") and page.stem == "oni":
                lab.run(*shlex.split(line))
            elif line.startswith("anima") and "|" not in line:
                run_as_shown(lab, screen, shlex.split(line.split(" # ")[0]), viewer.port)
    viewer.terminate()
    assert "error" not in lab.seen_by(viewer)["messages"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    for name, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w-]", "", t.lower().replace(" ", "-")) for t in titles]


@pytest.mark.parametrize("program", PAGES_OF_PROGRAM)
def test_every_option_is_explained(lab, program):
    """To be used in an example is not enough: it must be named in the text or in a table."""
    text = "".join(BLOCK.sub("", page.read_text()) for page in PAGES
                   if page.stem in PAGES_OF_PROGRAM[program])
    named = set(OPTION.findall(" ".join(re.findall(r"`([^`]*)`", text))))
    options = options_of(lab, program)
    assert {"--help"} in options or {"-h", "--help"} in options
    missing = [min(spellings) for spellings in options if not spellings & named]
    assert not missing, " ".join(missing)


def test_every_option_in_a_table_exists(lab):
    known = {name for program in PAGES_OF_PROGRAM for spellings in options_of(lab, program)
             for name in spellings}
    pages = [page for page in PAGES if page.stem in sum(PAGES_OF_PROGRAM.values(), [])]
    listed = {(page.name, name) for page in pages
              for cell in re.findall(r"^\| (`-.*?) \|", page.read_text(), re.M)
              for name in OPTION.findall(cell)}
    assert ("generators.md", "--depth") in listed
    assert sorted(entry for entry in listed if entry[1] not in known) == []


def test_the_readme_names_every_page_and_the_gallery_every_example():
    readme, gallery = PAGES[0].read_text(), (TOP / "docs" / "gallery.md").read_text()
    assert [page.name for page in PAGES[1:] if page.name not in readme] == []
    assert [path.name for path in EXAMPLES.rglob("*") if path.suffix in [*KINDS, ".arr"]
            and path.suffix != ".algebra" and f"/{path.name})" not in gallery] == []
