"""Runs clang-tidy on the sources of a build folder, and skips those that have passed as they are."""
from __future__ import annotations

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "animalab" / "tidy"


def with_includes(path: Path, found: dict[Path, str]) -> dict[Path, str]:
    """The text of a file, and of all our files that it includes."""
    if path not in found and path.is_file():
        found[path] = path.read_text()
        for name in re.findall(r'#include "(.+)"', found[path]):
            with_includes(TOP / name, found)
    return found


def flags_of(command: str) -> list[str]:
    """Clang can read neither GCC's precompiled headers nor its warning options."""
    command = re.sub(r"-include \S+|-o \S+ -c \S+$", "", command)
    return [word for word in shlex.split(command)[1:] if not word.startswith(("-W", "-fpch"))]


def check(entry: dict[str, str]) -> bool:
    source, flags = Path(entry["file"]), flags_of(entry["command"])
    texts = [(TOP / ".clang-tidy").read_text(), *flags, *with_includes(source, {}).values()]
    passed = CACHE / hashlib.sha256("\0".join(texts).replace(str(TOP), "").encode()).hexdigest()
    if passed.exists():
        return True
    result = subprocess.run(["clang-tidy-19", "--quiet", str(source), "--", *flags],
                            cwd=entry["directory"], capture_output=True, text=True, check=False)
    if result.returncode == 0:
        passed.touch()
    print(result.stdout if result.returncode == 0 else result.stdout or result.stderr, end="",
          flush=True)
    return result.returncode == 0


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    entries = json.loads((build / "compile_commands.json").read_text())
    ours = [entry for entry in entries
            if TOP in Path(entry["file"]).parents and build not in Path(entry["file"]).parents]
    CACHE.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return 0 if all(list(pool.map(check, ours))) else 1


if __name__ == "__main__":
    sys.exit(main())
