"""Runs clang-tidy on the sources of a build folder, and skips those that have passed as they are.

    tidy.py BUILD_FOLDER [FOLDER...]

Nearly all its time goes into the headers of Eigen, Qt and Boost, so a library's files are checked
as one. If they clash with each other, they are checked again in halves.
"""
from __future__ import annotations

import functools
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "animalab" / "tidy"
# The bodies of templates that nothing uses are most of those headers. This leaves them unread.
QUICKER = ["-fdelayed-template-parsing", "-w"]


@functools.cache
def includes_of(path: Path) -> list[Path]:
    named = [TOP / name for name in re.findall(r'#include "(.+?)"', path.read_text())]
    return [included for included in named if included.is_file()]


def with_includes(path: Path, found: set[Path]) -> set[Path]:
    if path not in found:
        found.add(path)
        for included in includes_of(path):
            with_includes(included, found)
    return found


class Source:
    def __init__(self, path: Path, command: str) -> None:
        self.path = path
        self.files = with_includes(path, set())
        # A program's main file is checked with the library of the same name.
        target = re.findall(r"CMakeFiles/([\w-]+)\.dir\S*\.o ", command)[-1]
        self.library = target.replace("-", "_") if path.name == "main.cpp" else target
        # Clang can read neither GCC's precompiled headers nor its warning options.
        self.precompiled = [Path(name) for name in re.findall(r"-include (\S+\.hxx)", command)]
        words = re.findall(r"-isystem \S+|-[ID]\S+|-std=\S+", command)
        # What ANTLR and Qt have written is not ours to mend.
        words = [re.sub(r"^-I(\S+(/generated|_tests_autogen/include))$", r"-isystem \1", word)
                 for word in words]
        self.flags = [f"-I{TOP}"] + [word for word in words if "include/animalab" not in word]
        texts = [file.read_text() for file in [TOP / ".clang-tidy", *sorted(self.files)]]
        digest = hashlib.sha256("\0".join(texts + self.flags).replace(str(TOP), "").encode())
        self.passed = CACHE / digest.hexdigest()


def sources_of(build: Path) -> list[Source]:
    """Our own files, which CMake may have gathered into units."""
    sources = []
    for entry in json.loads((build / "compile_commands.json").read_text()):
        file = Path(entry["file"])
        for path in includes_of(file) if file.parent.name == "Unity" else [file]:
            if TOP in path.parents and build not in path.parents:
                sources.append(Source(path, entry["command"]))
    return sources


def check(group: list[Source]) -> bool:
    flags = dict.fromkeys(flag for source in group for flag in source.flags)
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as whole:
        paths = [*group[0].precompiled, *(source.path for source in group)]
        whole.writelines(f'#include "{path}"  // NOLINT\n' for path in paths)
        whole.flush()
        result = subprocess.run(
            ["clang-tidy-19", "--quiet", f"--config-file={TOP}/.clang-tidy", whole.name, "--",
             *shlex.split(" ".join(flags)), *QUICKER], capture_output=True, text=True, check=False)
    if len(group) > 1 and re.search("redefinition of|is ambiguous", result.stdout):
        return all([check(group[::2]), check(group[1::2])])
    faulty = {Path(name) for name in re.findall(r"^(\S+):\d+:\d+: error", result.stdout, re.M)}
    understood = result.returncode == 0 or (
        faulty and "clang-diagnostic-error" not in result.stdout
        and faulty <= set().union(*(source.files for source in group)))
    for source in group:
        if understood and faulty.isdisjoint(source.files):
            source.passed.touch()
    if result.returncode != 0:
        print(result.stdout or result.stderr, end="", flush=True)
    return result.returncode == 0


def main() -> int:
    folders = [Path(name).resolve() for name in sys.argv[2:]] or [TOP]
    libraries: dict[str, list[Source]] = {}
    for source in sources_of(Path(sys.argv[1]).resolve()):
        if not source.passed.exists() and any(map(source.path.is_relative_to, folders)):
            libraries.setdefault(source.library, []).append(source)
    groups = sorted(libraries.values(), key=len, reverse=True)
    print(f"clang-tidy: {sum(map(len, groups))} files in {len(groups)} groups", flush=True)
    CACHE.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return 0 if all(list(pool.map(check, groups))) else 1


if __name__ == "__main__":
    sys.exit(main())
