"""Writes a source file for each released header, which compiles only if that header alone still
gives every name that it gave in the release, those of the headers that it included too."""
import configparser
import sys
from pathlib import Path

RELEASED = configparser.ConfigParser(delimiters="=")
RELEASED.optionxform = str
RELEASED.read(Path(__file__).with_name("names.ini"))


def reached_from(header, found):
    if header not in found:
        found.append(header)
        for included in RELEASED[header].get("includes", "").split():
            reached_from(included, found)
    return found


def uses(key, names, number):
    kind, _, scope = key.partition(" ")
    usings = " ".join(f"using {scope}::{name};" for name in names)
    if kind != "class":
        return f"namespace check{number} {{ {usings} }}"
    if scope == "arranger::Node":  # It is final. None of its names is overloaded.
        return "\n".join(f"static_assert(sizeof(&{scope}::{name}) != 0);"
                         for name in names if name != "type")
    return f"struct Check{number} : {scope} {{ {usings} }};"


def main(folder):
    assert len(RELEASED.sections()) == 87
    for header in RELEASED.sections():
        scopes = [(key, names.split()) for reached in reached_from(header, [])
                  for key, names in RELEASED[reached].items() if key != "includes"]
        lines = [uses(key, names, number) for number, (key, names) in enumerate(scopes)]
        text = "\n".join([f'#include "{header}"', *lines, ""])
        path = folder / (header.replace("/", "-") + ".cpp")
        if not path.exists() or path.read_text() != text:
            path.write_text(text)


main(Path(sys.argv[1]))
