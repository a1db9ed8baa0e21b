"""Holds every #include to the table of modules in docs/architecture.md.

    includes.py [TOP]
"""
from __future__ import annotations

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

PAGE = "docs/architecture.md"
UNCHECKED = ("tests", "examples", "build*", ".*")
# These cost seconds in every file that reaches them, so they stay in .cpp files.
HEAVY = ("boost/asio*", "boost/process*", "antlr4*")
HEAVY_HEADERS = ("grammars/antlr_bridge.hpp",)


@dataclass
class Module:
    folder: str
    uses: list[str]
    libraries: list[str]


def read_table(top: Path) -> list[Module]:
    """A row is: folder, job, the folders that it may include, the libraries kept to it."""
    section = (top / PAGE).read_text().split("\n## Modules\n")[1].split("\n## ")[0]
    modules = []
    for row in re.findall(r"^\| `.*", section, re.M):
        folders, _, uses, libraries = (re.findall("`(.+?)`", cell) for cell in row.split("|")[1:5])
        modules.append(Module(folders[0], uses, libraries))
    return modules


def module_of(name: str, modules: list[Module]) -> tuple[Module, str] | None:
    """The row of the nearest folder that has one, and that folder: KIND stands for any name."""
    for parent in PurePosixPath(name).parents:
        for folder in (f"{parent}/", f"{parent.parent}/KIND/"):
            for module in modules:
                if module.folder == folder:
                    return module, f"{parent}/"
    return None


def matches(name: str, patterns: list[str] | tuple[str, ...]) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in patterns)


def faults_in(top: Path, name: str, modules: list[Module]) -> Iterator[str]:
    found = module_of(name, modules)
    if found is None:
        yield f"{name}: its folder has no row in {PAGE}"
        return
    module, folder = found
    for number, line in enumerate((top / name).read_text().splitlines(), 1):
        match = re.match(r'\s*#\s*include\s*["<](.+?)[">]', line)
        if match is None:
            continue
        included, place = match[1], f"{name}:{number}"
        if ".." in included.split("/"):
            yield f"{place}: name {included} from the top of the project"
        elif target := module_of(included, modules):
            if target[1] != folder and not matches(target[1], module.uses):
                yield f"{place}: {folder} may not include {target[1]}, by {PAGE}"
        elif (top / included).exists():
            yield f"{place}: {included} is in no module of {PAGE}"
        else:
            owners = [other.folder for other in modules if matches(included, other.libraries)]
            if owners and module.folder not in owners:
                yield f"{place}: only {' and '.join(owners)} may include {included}, by {PAGE}"
            if matches(included, HEAVY) and name.endswith("hpp") and name not in HEAVY_HEADERS:
                yield f"{place}: {included} must stay out of our headers"


def faults(top: Path) -> Iterator[str]:
    modules = read_table(top)
    for module in modules:
        if not (top / module.folder.replace("KIND/", "")).is_dir():
            yield f"{PAGE}: there is no folder {module.folder}"
    for folder in sorted(top.iterdir()):
        if not matches(folder.name, UNCHECKED):
            for path in sorted(folder.rglob("*.[ch]*")):
                if path.suffix in (".c", ".h", ".cpp", ".hpp"):
                    yield from faults_in(top, str(path.relative_to(top)), modules)


if __name__ == "__main__":
    found = list(faults(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).resolve().parents[2]))
    print("\n".join(found) or "Every include keeps to the table of modules.")
    sys.exit(1 if found else 0)
