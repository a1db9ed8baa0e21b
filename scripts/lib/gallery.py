"""Makes the README's pictures, and docs/gallery.md, which has one of every example."""
import itertools
import re
import subprocess
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
PICTURES = TOP / "docs" / "images" / "gallery"
SECTIONS = {
    "worksheets": ("Worksheets", ".arr"), "nifs": ("Networked IFS", ".def .ifs"),
    "collage": ("Collages", ".collage .grammar .es"), "lsystem": ("L-systems", ".lsys .l"),
    "chaincode": ("Chain codes", ".chain .cc"), "turmite": ("Turmites", ".tur"),
    "terrain": ("Terrain", ".terrain"), "vehicle": ("Vehicles", ".mcl")}
COLUMNS = 3
GROWING = TOP / "examples" / "lsystem" / "cherry.lsys"
SHOWCASE = "worksheets/showcase.arr"
# The README's pictures, with the viewer's options for each.
POSTERS = {
    "showcase": (SHOWCASE, "-W 1280 -H 600 --time 11 --samples 16"),
    "sponge": ("nifs/menger.def", "-W 420 -H 420 --samples 32 --depth 12 --look sunset "
               "--finish metal --camera 1.55,0.3,2.85,0.5,0.5,0.5"),
    "cherry": ("lsystem/cherry.lsys", "-W 420 -H 420 --samples 32 --look daylight "
               "--ground 0.12,0.2,0.05"),
    "shell": ("collage/shell.es", "-W 420 -H 420 --samples 32 --finish plastic")}


def view(example: Path, *options: str) -> None:
    """Runs a headless viewer on a file, or on what a worksheet sends."""
    viewer = ["anima-viewer", "--headless", *options]
    if example.suffix != ".arr":
        subprocess.run([*viewer, example], check=True)
        return
    with subprocess.Popen([*viewer, "-p", "0", "--streams", "1"],
                          stdout=subprocess.PIPE, text=True) as listening:
        assert listening.stdout is not None
        port = listening.stdout.readline().split(":")[-1].strip()
        try:
            subprocess.run(["anima-run", example, "--ticks", "96", "--set", f"Viewer.Port={port}",
                            "--set", "Viewer.Launch=false"], check=True)
        except subprocess.CalledProcessError:
            listening.kill()
            raise
    if listening.returncode != 0:
        raise subprocess.CalledProcessError(listening.returncode, viewer)


def caption(example: Path) -> str:
    comments = itertools.takewhile(bool, (re.match(r"(?:#|%|;|//) (.*)", line)
                                          for line in example.read_text().splitlines()))
    text = " ".join(found[1] for found in comments if found)
    return re.split(r"(?<=\.) ", text)[0].replace("|", r"\|")


def cell(example: Path) -> str:
    picture = PICTURES / f"{example.parent.name}-{example.stem}.jpg"
    late = ["--time", "12"] if example.suffix == ".arr" else []
    view(example, "-W", "400", "-H", "300", *late, "--screenshot", str(picture))
    return (f"![{example.stem}](images/gallery/{picture.name})<br>"
            f"[{example.name}](../{example.relative_to(TOP)}): {caption(example)}")


def growth() -> list[str]:
    """The section with a film of a plant that grows."""
    film = PICTURES / "growth.gif"
    subprocess.run(["anima-viewer", "--headless", "-W", "400", "-H", "300", "--fps", "12", "--grow",
                    GROWING, "--video", film], check=True)
    return ["", "## Growth", "",
            f"![A cherry tree grows from a shoot, and blossoms](images/gallery/{film.name})", "",
            f"`anima {GROWING.relative_to(TOP)} --grow` shows this, and "
            "`--video` [films it](behaviour.md#film)."]


def posters() -> None:
    folder = PICTURES.parent
    for name, (example, options) in POSTERS.items():
        view(TOP / "examples" / example, "--render", "path", *options.split(), "--screenshot",
             str(folder / f"poster-{name}.jpg"))
    view(TOP / "examples" / SHOWCASE, "-W", "480", "-H", "270", "--fps", "8", "--speed", "2",
         "--duration", "8", "--video", str(folder / "demo.gif"))


def main() -> None:
    posters()
    PICTURES.mkdir(exist_ok=True)
    lines = ["# Gallery", "",
             "`anima FILE` opens any of these. `scripts/gallery` makes this page."]
    for folder, (title, kinds) in SECTIONS.items():
        cells = [cell(path) for path in sorted((TOP / "examples" / folder).iterdir())
                 if path.suffix in kinds.split()]
        lines += ["", f"## {title}", "", "|" + " |" * COLUMNS, "|" + "---|" * COLUMNS]
        lines += ["| " + " | ".join(cells[start:start + COLUMNS]) + " |"
                  for start in range(0, len(cells), COLUMNS)]
        if folder == GROWING.parent.name:
            lines += growth()
    page = TOP / "docs" / "gallery.md"
    scratch = page.with_suffix(".part")
    scratch.write_text("\n".join(lines) + "\n")
    scratch.replace(page)
    for picture in PICTURES.iterdir():
        if picture.name not in page.read_text():
            picture.unlink()


if __name__ == "__main__":
    main()
