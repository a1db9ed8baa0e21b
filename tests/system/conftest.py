import os

import pytest

from hosts import Hosts
from lab import BIN, Lab
from screen import Screen


@pytest.fixture
def lab(tmp_path, tmp_path_factory, monkeypatch):
    """A folder to work in, with our programs on PATH and nothing of the user's."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{BIN}:{os.environ['PATH']}:/usr/sbin")
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "ANIMA_TOKEN", "ANIMA_OPERATORS"):
        monkeypatch.delenv(name, raising=False)
    # In a build with sanitizers, any process's report fails the test, however that process ends.
    reports = tmp_path_factory.mktemp("reports")
    for name in ("ASAN_OPTIONS", "UBSAN_OPTIONS", "TSAN_OPTIONS"):
        monkeypatch.setenv(name, f"log_path={reports}/report")
    made = Lab()
    yield made
    made.close()
    assert "".join(path.read_text() for path in reports.iterdir()) == ""


@pytest.fixture
def hosts(lab):
    made = Hosts(lab)
    yield made
    made.close()


@pytest.fixture
def screen(lab, monkeypatch):
    made = Screen(lab)
    monkeypatch.setenv("DISPLAY", made.display)
    return made
