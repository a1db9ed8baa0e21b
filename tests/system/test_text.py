"""Files as people save them: every reader gives the same result, or names the cause."""
import re
import shutil
from pathlib import Path

import pytest

from lab import SPONGE, worksheet, write
from samples import FROZEN, SAMPLES, command_for, copy_samples, opened

SAVED_AS = {
    "UTF-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16, big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-le"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CR LF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "blanks at line ends": lambda text: text.replace("\n", " \t\n"),
    "tabs": lambda text: re.sub(r'("[^"]*")| ', lambda found: found[1] or "\t", text),
    "no-break spaces": lambda text: text.replace(" ", "\xa0"),
    "Ctrl-Z": lambda text: text + "\x1a",
}
# Where case tells names apart, keywords have one spelling.
KEYWORDS = {
    "word.cc": r"een", "stairs.chain": r"axiom|depth|size|tables?",
    "twig.lsys": r"define|axiom|depth|angle|colours", "koch.l": r"Angle|Axiom|F",
    "dust.def": r"CONSTLIB|TRANSLIB|NIFS|NODE|PARTS|EDGES|MAIN|out|cuboid|scale|shift",
    "row.collage": r"cube|colour|translate", "stack.es": r"define|set|maxdepth|y|hue|rule|box",
    "ant.tur": r"[A-Z]{4,}", "hill.terrain": r"depth|roughness|water|island|false",
    "move.beh": r"behaviour|on|start|sequence|duration|shift|linear",
    "view.cfg": r"WindowSize|ClearColor|StartPosition|no",
    "sheet.arr": r"NetworkGenerator|Translator|Stream|File|xVector|Source"}


def typeset(text):
    text = re.sub(r'"([^"]*)"', r"“\1”", text).replace("->", "→").replace(">=", "≥")
    return text.replace(" --", " –").replace("-", "−")


@pytest.mark.parametrize("name", SAMPLES)
def test_however_it_is_saved(lab, name):
    path, text = copy_samples() / name, (FROZEN / name).read_text()
    expected, ways = opened(lab, name, path), dict(SAVED_AS)
    if path.suffix not in (".dae", ".gltf"):
        ways["pasted from a PDF"] = typeset
    if name in KEYWORDS:
        ways["keywords in the other case"] = lambda text: re.sub(
            rf"\b({KEYWORDS[name]})\b", lambda found: found[0].swapcase(), text)
    for way, save in ways.items():
        assert opened(lab, name, write(path, save(text))) == expected, way


@pytest.mark.parametrize("name", SAMPLES)
def test_whatever_it_is_called(lab, name):
    expected = opened(lab, name, copy_samples() / name)
    path = copy_samples("Größe & 'mehr' $(x)") / name
    assert opened(lab, name, path.rename(path.with_suffix(path.suffix.upper()))) == expected


def test_a_file_is_found_by_a_name_with_typeset_signs(lab):
    folder = copy_samples()
    (folder / "wedge.dae").rename(folder / "Zoë’s – wedge.dae")
    write(folder / "cart.mcl", (folder / "cart.mcl").read_text().replace("wedge", "Zoë’s – wedge"))
    assert lab.stats("anima-vehicle", folder / "cart.mcl")["parts"] == 3


def with_decimals():
    for name in SAMPLES:
        text = (FROZEN / name).read_text()
        for found in re.finditer(r'(?<!version=")(?<!meter=")(?<![\w.])\d+\.\d+', text):
            if name != "sail.gltf":
                yield pytest.param(name, found.span(), id=f"{name}:{found.start()}")


@pytest.mark.parametrize("name, span", with_decimals())
def test_a_decimal_comma_is_named(lab, name, span):
    path, text = copy_samples() / name, (FROZEN / name).read_text()
    write(path, text[:span[0]] + text[slice(*span)].replace(".", ",") + text[span[1]:])
    said = lab.error(*command_for(name, path), *["--stats"] * (name != "sheet.arr"))
    assert name in said and "decimal" in said


def test_decimal_commas_that_happen_to_fill_whole_rows(lab):
    write("rows.ifs", "two {\n" + "0,5 0,0 0,0 0,5 1,0 0,0 0,5\n" * 2 + "}")
    assert "rows.ifs:2:1" in lab.error("anima-nifs", "rows.ifs", "--stats")
    write("rows.ifs", "two {\n.5,0,0,.5, 1,0, 1\n.5, 0, 0, .5, 0, 0, 1\n}")
    assert lab.stats("anima-nifs", "rows.ifs", "--depth", 3)["parts"] == 8


def test_a_german_locale_changes_no_byte(lab, monkeypatch):
    def everything():
        results = [opened(lab, name, folder / name) for name in SAMPLES]
        for kind in "glb gltf obj ply pov scene stl wrl".split():
            lab.run("anima-nifs", SPONGE, "--depth", 1, "--out", f"s.{kind}")
            results.append(Path(f"s.{kind}").read_bytes())
        return results
    folder = copy_samples()
    expected = everything()
    lab.speak_german(monkeypatch)
    assert everything() == expected


def test_the_editor_under_a_german_locale(lab, monkeypatch):
    lab.speak_german(monkeypatch)
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    assert "3 passed" in lab.run("editor_tests", "keeps_decimal_points").stdout


def test_a_worksheet_takes_a_file_with_blanks(lab):
    shutil.copy(SPONGE, "mon éponge.DEF")
    lab.run("anima-run", worksheet({
        "NetworkGenerator G": {"File": "„mon éponge.DEF“", "Arguments": "—depth 1"},
        "ObjectFile F": {"File": "“à part.ONI”"}}, "G F"))
    assert '"parts": 20' in lab.run("anima", "stats", "à part.ONI").stdout
