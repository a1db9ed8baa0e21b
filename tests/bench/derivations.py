"""The rows for grammars with chance or context, in which nothing can be shared."""
import subprocess

import wire
from lab import BIN, TOP, write
from measure import in_turns, row, timed

FIRST_RELEASE = "8c3ab14"
THORNS = """set maxobjects 3000000
6 * { ry 60 } shoot
rule shoot w 11 { { s 0.9 } box { y 0.85 rx 5 ry 11 s 0.994 hue 2 } shoot }
rule shoot w 1 { { rx 28 s 0.96 } shoot { rx -22 s 0.98 } shoot }
"""
# The axiom, what contexts ignore, and the rules. Each doubles in a step.
PLANTS = {
    "with contexts": ("F(2)B(1)", "& ^ /", [
        "F(l) < F(m) > F(r) -> F((l+2*m+r)/4)", "F(l) < F(m) -> F(0.8*m+0.2*l)",
        "F(l) < B(v) : v > 0 -> F(v)F(v)[&(35)/(80)B(v*0.75)][^(20)/(100)B(l*0.65)]"]),
    "with chance": ("B(2,0.3)", "", [
        "B(l,d) -> !(d)F(l)[&(25)/(120)B(l*0.75,d*0.7)][^(25)/(95)B(l*0.9,d*0.7)] : 0.45",
        "B(l,d) -> !(d)F(l)[+(40)/(60)B(l*0.7,d*0.6)][-(15)/(140)B(l*0.8,d*0.75)] : 0.35",
        "B(l,d) -> !(d)F(l*1.3)[&(50)/(30)B(l*0.6,d*0.6)][+(8)/(170)B(l*0.9,d*0.8)] : 0.2"])}


def thicket(levels=6):
    """10^levels boxes, each placed by random choices."""
    rules = "".join(
        f"rule t{n} {{ 10 * {{ ry 36 }} 1 * {{ rz {angle} y 1.2 s {size} hue {angle} }} "
        f"t{n + 1} }}\n"
        for n in range(levels) for angle, size in ((25, 0.5), (50, 0.45), (75, 0.4)))
    return write(f"thicket{levels}.es",
                 f"set maxobjects 100000000\nt0\n{rules}rule t{levels} {{ box }}\n")


def first_release(program):
    """Builds it from the history, once."""
    folder = BIN.parent / FIRST_RELEASE
    if not (folder / "CMakeLists.txt").exists():
        folder.mkdir(exist_ok=True)
        files = subprocess.check_output(["git", "-C", TOP, "archive", FIRST_RELEASE])
        subprocess.run(["tar", "-x", "-C", folder], input=files, check=True)
    for options in (["--preset", "default"], ["--build", "build", "--target", program]):
        subprocess.run(["cmake", *options], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return folder / "build" / "bin" / program


def lsystems(lab):
    old = first_release("anima-lsystem")
    for kind, (axiom, ignored, rules) in PLANTS.items():
        ours = [f"axiom: {axiom}", "depth: 18", *[f"#ignore {ignored}"] * bool(ignored), *rules]
        model = ["Lsystem: 1", "derivation length: 18",
                 f"ignore: {ignored}" if ignored else "seed: 1", f"Axiom: {axiom}",
                 *(rule.replace("->", "-->") for rule in rules), "endlsystem"]
        files = [write(name, "\n".join(lines) + "\n")
                 for name, lines in (("plant.lsys", ours), ("plant.l", model))]
        # That release reads no model of cpfg's, so both are set beside its time for the first.
        peer, *results = in_turns(lambda: timed(lab, old, files[0], "--stats"), *(
            lambda file=file: timed(lab, "anima-lsystem", file, "--stats") for file in files))
        for what, (seconds, memory) in zip(("An L-system", "A cpfg model"), results):
            row(f"{what} {kind}, `--stats`", f"{seconds:.3f} s, {memory:.0f} MB",
                "Version 0.1.0, {:.2f} s, {:.0f} MB".format(*peer),
                f"{peer[0] / seconds:.1f} × as fast", "4.5 ×, 80 MB",
                peer[0] / seconds >= 4.5 and memory <= 80)


def threads(lab):
    for what, output in (("sent", "--out - >/dev/null"), ("kept for `--stats`", "--stats")):
        one, two = in_turns(*(
            lambda n=n: timed(lab, "sh", "-c",
                              f"exec anima-collage {thicket(7)} --threads {n} {output}")[0]
            for n in (1, 2)), runs=11)
        row(f"10 M random parts on two threads, {what}", f"{two:.2f} s",
            f"One thread, {one:.2f} s", f"{one / two:.2f} × as fast", "1.7 ×", one / two >= 1.7)


def wire_bytes(lab):
    def sent(file, offer):
        generator = lab.start("anima-collage", file, "--out", "-", stdin=subprocess.PIPE,
                              text=False)
        generator.stdin.write(wire.frames('hello (1 "bench" "")' + offer))
        generator.stdin.flush()
        size, frame = 0, b""
        while not frame.startswith(b"tick"):
            frame = generator.stdout.read(int.from_bytes(generator.stdout.read(4), "big"))
            assert frame, "the generator has ended early"
            size += 4 + len(frame)
        generator.kill()
        return size / lab.stats("anima-collage", file)["parts"]

    for what, file in (("random", thicket()), ("recursive", write("thorns.es", THORNS))):
        packed, plain = sent(file, "\t\t"), sent(file, "")
        row(f"A {what} part between hosts", f"{packed:.1f} bytes", f"Plain, {plain:.1f} bytes",
            f"{plain / packed:.1f} × as small", "32 bytes", packed <= 32)
