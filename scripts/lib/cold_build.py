"""Prints what scripts/demo costs in a clean copy of each commit that is named."""
from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def spent_by(process: subprocess.Popen[str]) -> float:
    """The processor seconds, user and system, of a process and of those that it has waited for."""
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    return sum(map(int, fields[11:15])) / os.sysconf("SC_CLK_TCK")


def measure(folder: Path) -> list[float]:
    """Seconds on the clock and of processor until the picture, and the same until the end."""
    environment = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    start = time.monotonic()
    demo = subprocess.Popen([folder / "scripts" / "demo"], stdout=subprocess.PIPE, text=True,
                            stderr=subprocess.STDOUT, env={**environment, "CCACHE_DISABLE": "1"})
    said, figures = [], []
    for line in demo.stdout or []:
        said.append(line)
        if "the picture is in" in line:
            figures += [time.monotonic() - start, spent_by(demo)]
    figures += [time.monotonic() - start, spent_by(demo)]
    if demo.wait() != 0:
        sys.exit("".join(said))
    return figures


def main() -> None:
    print("| Commit | Minutes to the picture | Of processor | To all programs | Of processor |")
    print("|---|---|---|---|---|", flush=True)
    for commit in sys.argv[1:]:
        with tempfile.TemporaryDirectory() as folder:
            archive = subprocess.run(["git", "archive", commit], stdout=subprocess.PIPE, check=True)
            subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
            minutes = " | ".join(f"{seconds / 60:.1f}" for seconds in measure(Path(folder)))
            print(f"| {commit} | {minutes} |", flush=True)


if __name__ == "__main__":
    main()
