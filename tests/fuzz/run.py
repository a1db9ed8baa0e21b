"""Runs the fuzz targets, a core each: run.py BUILD [SECONDS [TARGET...]]. See scripts/fuzz."""
import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
SAMPLES = TOP / "tests" / "data" / "version1"
# Each target, with the kinds of file that seed it, and the grammars whose words it is given.
TARGETS = {
    "wire": (".oni .wire", ""), "tables": (".wire", ""), "scene": (".scene", ""),
    "behaviour": (".beh", "Behaviour"), "worksheet": (".arr", "Worksheet"),
    "settings": (".cfg .terrain", "Settings"), "chaincode": (".cc .chain", "Rewriting"),
    "lsystem": (".lsys .l", "Rewriting Arithmetic"), "nifs": (".def .ifs", "Nifs Arithmetic"),
    "collage": (".collage", "Collage Arithmetic"), "eisenscript": (".es", "EisenScript"),
    "turmite": (".tur .rule", "Turmite"), "vehicle": (".mcl", "Vehicle Arithmetic"),
    "cpfg": (".cpfg", "Cpfg"), "model": (".dae .gltf .glb", ""), "panorama": (".hdr", ""),
    "own": (".own", ""), "packed": (".glb .hdr", ""), "wishes": (".wishes", ""),
    "editor": (".edited .lsys .es .def .mcl", "Rewriting")}
NUMBERS = "0 -1 1e308 -1e308 1e-320 1e19 1e39 2147483648 4294967295 99999 9007199254740993".split()
LONGEST = 6000


def write_seeds(folder, kinds):
    sys.path.append(str(TOP / "tests" / "system"))
    import wire
    folder.mkdir()
    files = [path for root in (TOP / "examples", TOP / "tests") for path in sorted(root.rglob("*"))]
    for number, path in enumerate(files):
        if path.suffix in kinds and path.stat().st_size <= LONGEST:
            shutil.copy(path, folder / str(number))
    if ".wire" in kinds:
        (folder / "lines").write_text("\n".join(wire.texts(SAMPLES / "every-command.oni")))


def write_words(path, grammars):
    texts = [(TOP / "grammars" / f"{name}.g4").read_text() for name in grammars]
    words = NUMBERS + sorted(set(re.findall(r"'([\w#&|<>=-]+)'", "\n".join(texts))))
    path.write_text("".join(f'"{word}"\n' for word in words))


def fuzz(build, target, seconds):
    kinds, grammars = (text.split() for text in TARGETS[target])
    found = build / "findings" / target
    found.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        shutil.copytree(SAMPLES, scratch, dirs_exist_ok=True)
        write_seeds(scratch / "seeds", kinds)
        write_words(scratch / "words", grammars)
        corpus = (build if seconds else scratch) / "corpus" / target
        corpus.mkdir(parents=True, exist_ok=True)
        kept = sorted((TOP / "tests" / "fuzz" / "findings").glob(f"{target}-*"))
        common = [build / "bin" / "fuzz", "-close_fd_mask=3", "-timeout=60", "-rss_limit_mb=3000",
                  f"-artifact_prefix={found}/"]
        length = [f"-max_total_time={seconds}"] if seconds else ["-runs=3000", "-seed=1"]
        search = [*length, f"-max_len={LONGEST}", "-len_control=0", "-dict=words", corpus, "seeds"]
        # A file that an input names is looked for in the scratch folder.
        environment = {**os.environ, "ANIMA_FUZZ": target, "ANIMA_INPUT_ROOT": name,
                       "XDG_CONFIG_HOME": name, "ANIMA_MAX_MEMORY": "200"}
        for arguments in filter(None, [kept, search]):
            result = subprocess.run([*common, *arguments], cwd=scratch, env=environment,
                                    capture_output=True, text=True, errors="replace", check=False)
            if result.returncode != 0:
                print(f"{target} failed:", *result.stderr.splitlines()[-70:], sep="\n", flush=True)
                return False
    print(f"{target}: {len(kept)} kept findings pass;", result.stderr.splitlines()[-1], flush=True)
    return True


def main():
    build, seconds = Path(sys.argv[1]).resolve(), int(sys.argv[2]) if sys.argv[2:] else 0
    if unknown := set(sys.argv[3:]) - set(TARGETS):
        sys.exit(f"unknown target '{unknown.pop()}'; expected {', '.join(TARGETS)}")
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(lambda name: fuzz(build, name, seconds), sys.argv[3:] or TARGETS))
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main()
