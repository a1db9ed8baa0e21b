"""Steps that the tests of the viewer's text and dialogs share."""
from pathlib import Path

from lab import until


def editing(screen, *arguments):
    """`anima FILE`, with the caret at the end of the text."""
    viewer = screen.open(*arguments, program="anima")
    screen.control("State", "at rest")
    click_below_text(screen)
    return viewer


def click_below_text(screen):
    screen.click(*screen.control("Text").at(0.5, 0.9))
    screen.do("key", "ctrl+End")


def has_parts(screen, count):
    until(lambda: screen.control("Counts").value.split(" part")[0].split()[-1] == str(count),
          f"a scene of {count} parts")


def holds(name, text):
    until(lambda: Path(name).exists() and Path(name).read_text() == text, f"the text of {name}")
