"""Runs clang-tidy on the sources of a build folder, and skips those that have passed as they are.

Nearly all its time goes into the headers of Eigen, Qt and Boost, so files with the same flags are
checked several at a time. A group whose files clash with each other is checked again in halves.
"""
from __future__ import annotations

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
LARGEST_GROUP = 8


def with_includes(path: Path, found: dict[Path, str]) -> dict[Path, str]:
    """The text of a file, and of all our files that it includes."""
    if path not in found and path.is_file():
        found[path] = path.read_text()
        for name in re.findall(r'#include "(.+)"', found[path]):
            with_includes(TOP / name, found)
    return found


class Unit:
    def __init__(self, entry: dict[str, str]) -> None:
        self.path = Path(entry["file"])
        # Clang can read neither GCC's precompiled headers nor its warning options.
        words = shlex.split(re.sub(r"-include \S+|-o \S+ -c \S+$", "", entry["command"]))[1:]
        self.flags = [word for word in words if not word.startswith(("-W", "-fpch"))]
        texts = [(TOP / ".clang-tidy").read_text(), *with_includes(self.path, {}).values()]
        digest = hashlib.sha256("\0".join(texts + self.flags).replace(str(TOP), "").encode())
        self.passed = CACHE / digest.hexdigest()
        # What it defines outside any class, as far as a glance can tell.
        declared = r"^(?:class|struct|using|const\w* \S+|\w[\w:<>]*&?) (\w+)\b(?!:)"
        self.names = set(re.findall(declared,
                                    self.path.read_text(), re.M)) - {"namespace"}
        self.names -= set(re.findall(r"^namespace (\w+)", self.path.read_text(), re.M))


def grouped(units: list[Unit]) -> list[list[Unit]]:
    groups: list[list[Unit]] = []
    for unit in units:
        for group in groups:
            alike = (group[0].flags, group[0].path.parent) == (unit.flags, unit.path.parent)
            if alike and len(group) < LARGEST_GROUP and all(
                    unit.names.isdisjoint(other.names) for other in group):
                group.append(unit)
                break
        else:
            groups.append([unit])
    return sorted(groups, key=len, reverse=True)


def check(group: list[Unit]) -> bool:
    with tempfile.NamedTemporaryFile("w", suffix=group[0].path.suffix) as whole:
        whole.writelines(f'#include "{unit.path}"  // NOLINT\n' for unit in group)
        whole.flush()
        result = subprocess.run(
            ["clang-tidy-19", "--quiet", f"--config-file={TOP}/.clang-tidy", whole.name, "--",
             *group[0].flags], capture_output=True, text=True, check=False)
    if len(group) > 1 and "clang-diagnostic-error" in result.stdout:
        return all([check(group[::2]), check(group[1::2])])
    if result.returncode != 0:
        print(result.stdout or result.stderr, end="", flush=True)
        return False
    for unit in group:
        unit.passed.touch()
    return True


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    units = [Unit(entry) for entry in json.loads((build / "compile_commands.json").read_text())
             if TOP in Path(entry["file"]).parents and build not in Path(entry["file"]).parents]
    CACHE.mkdir(parents=True, exist_ok=True)
    groups = grouped([unit for unit in units if not unit.passed.exists()])
    print(f"clang-tidy: {sum(map(len, groups))} files in {len(groups)} groups", flush=True)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return 0 if all(list(pool.map(check, groups))) else 1


if __name__ == "__main__":
    sys.exit(main())
