"""Inputs that pass a limit, each with words of its refusal. The tests and the bench share them."""
import wire
from lab import SPONGE, write
from samples import FROZEN

DUST, WEDGE, SAIL = ((FROZEN / name).read_text() for name in ("dust.def", "wedge.dae", "sail.gltf"))
GENERATORS = {"def": "nifs", "ifs": "nifs", "lsys": "lsystem", "l": "lsystem", "es": "collage",
              "collage": "collage", "chain": "chaincode", "tur": "turmite", "mcl": "vehicle",
              "terrain": "terrain"}


def collage(rules, parts="b = cube{1, 1, 1}", depth=3):
    return (f'generators.regularTreeGrammar("g"): ({{S}}, {{p:2, b:0}}, {{{rules}}}, S)\n'
            f'applications.pictures3D.collageAlgebra("a"): {{constants {{depth = {depth}}}, '
            f"parts {{{parts}}}, operations {{p = <scale(.5), translate(1, 0, 0)>}}}}")


def transducer(rules, states=1, depth=3):
    names = ", ".join(f"q{i}" for i in range(states))
    return (f'generators.tdTransducer("t"): ({{s:1, 0:0}}, {{p:2, b:0}}, {{{names}}}, '
            f"{{{rules}}}, q0)\n" + collage("", depth=depth).split("\n")[1])


def cpfg(axiom, head="", rules="", steps=1):
    return f"Lsystem: 1\n{head}\nderivation length: {steps}\nAxiom: {axiom}\n{rules}\nendlsystem\n"


def words(count):
    return ["n" + "".join(chr(97 + int(digit)) for digit in f"{i:04}") for i in range(count)]


# By the file's name: its text, what the refusal says ("|" parts alternatives), and any options.
FILES = {
    "size.def": (lambda: DUST + " " * (9 << 20), "larger than 8 MiB"),
    "tokens.ifs": (lambda: "a {" + "1 " * 4_000_000 + "}", "1.5 million words"),
    "formulas.def": (lambda: DUST.replace("0.25", "max(" + "1," * 700_000 + "1)"), "too long"),
    "brackets.def": (lambda: DUST.replace("0.25", "(" * 10**5 + "1" + ")" * 10**5), "200 deep"),
    "signs.def": (lambda: DUST.replace("0.25", "-" * 10**5 + "1"), "nested too deeply"),
    "powers.def": (lambda: DUST.replace("0.25", "1^" * 10**5 + "1"), "nested too deeply"),
    "else.mcl": (lambda: "start S; S -> " + "1 ? render(A) else " * 10**5 + "render(A);",
                 "nested too deeply"),
    "comments.def": (lambda: "/* " * 2_000_000, "not closed"),
    "macros.es": (lambda: "#define A0 box \n" + "".join(
        f"#define {chr(66 + i)}0 {chr(65 + i)}0 {chr(65 + i)}0\n" for i in range(25)), "1 MiB"),
    "lines.es": (lambda: "#define A " + "box " * 10**5 + "\nA" * 10**4, "8 MiB"),
    "loops.es": (lambda: "999999 * {x 1} 999999 * {y 1} 999999 * {z 1} box\nset maxobjects 0",
                 "limit|at most|more than"),
    "depth.lsys": (lambda: "axiom: F\ndepth: 1000001", "0 to 1000000"),
    "chance.lsys": (lambda: "axiom: F\ndepth: 900\nF -> FF\nF -> FFF", "depth 19 fits"),
    "context.lsys": (lambda: "axiom: FF\ndepth: 99\nF < F -> FFF", "10000000 symbols"),
    "parameters.lsys": (lambda: "axiom: A(1, 2, 3, 4, 5, 6, 7)", "at most 6"),
    "polygon.lsys": (lambda: "axiom: {F}\ndepth: 15\nangle: 1\nF -> F+F", "20000 corners"),
    "sites.lsys": (lambda: 'axiom: A\ndepth: 40\nA -> A ?("x") f A', "limit is 5000000"),
    "runs.lsys": (lambda: "axiom: F\ndepth: 1000000\ntables: " + "1* " * 10**4 + "\nF -> F",
                  "steps"),
    "sites.collage": (lambda: collage("S -> p[S, S] weight 99, S -> p[b, S], S -> b",
                                      "b = site{x}", 90), "limit is 5000000"),
    "parts.collage": (lambda: collage("S -> p[S, S] weight 9, S -> b", depth=60), "--max-parts"),
    "parts.es": (lambda: "set maxobjects 0\nr\nrule e { box }\n" + "".join(
        f"rule r md 40 > e {{ {{ {axis} 1 }} r r }}\n" for axis in "xy"), "would need over"),
    "idle.es": (lambda: "set maxobjects 0\nr\nrule r { r r }\nrule r { r r r }", "no part"),
    "depth.terrain": (lambda: "depth = 13", "12"),
    "sites.terrain": (lambda: "depth = 1\nwater = 0\n" + "scatter = t distance 1e-6\n" * 6,
                      "limit is 5000000"),
    "tries.terrain": (lambda: "depth = 1\n" + "scatter = t distance 0.01 height 9 10\n" * 4000,
                      "scatter 6 ('t')"),
    "darts.terrain": (lambda: "scatter = t distance 0.05\n" * 40, "100 million"),
    "calls.mcl": (lambda: "start S; S -> container(T) * 9999; T -> container(U) * 9999; "
                          "U -> 0 ? container(U);", "1000000 calls"),
    "fan.scene": (lambda: "v 0 0 0\nt 0 0 0\nm -1" + " 0" * 10**5 + "\np a" + " 0" * 10**5,
                  "666 MB"),
    "script.beh": (lambda: "behaviour b { wait; }\n" * 20000, "256 KiB"),
    "deep.gltf": (lambda: SAIL.replace('"scene"', '"extras":' + "[" * 10**6 + "]" * 10**6
                                       + ', "scene"'), "200 deep"),
    "zeros.gltf": (lambda: SAIL.replace('"bufferView": 0,', "").replace('"count": 3',
                                                                        '"count": 2000000000'),
                   "20 million"),
    "cycle.dae": (lambda: WEDGE.replace('<instance_geometry url="#W-mesh"/>',
                                        '<instance_node url="#W"/>' * 9999), "100000 nodes"),
    "names.es": (lambda: "".join(f"#define N{i}_ 1\n" for i in range(1001)), "1000 names"),
    "names.lsys": (lambda: "axiom: F\n" + "".join(f"{name} -> F\n" for name in words(1001)),
                   "1000 names"),
    "infix.collage": (lambda: collage("S -> (" + "b p " * 201 + "b)"), "200 infix"),
    "readings.collage": (lambda: collage("S -> b").replace(
        "scale(.5)", "scale(random(1, 1))" + " . scale(1)" * 10_001), "10000 steps"),
    "tables.collage": (lambda: collage("{S -> S}, {S -> b}", depth=10**6).replace(
        ", S)", ", S, (1*)* 2)"), "2000000 steps"),
    "states.collage": (lambda: transducer(", ".join(
        f"q{i} s -> q{i + 1}" for i in range(1100)), 1101), "too many states"),
    "parameters.l": (lambda: cpfg("A(" + "1," * 20 + "1)"), "20 parameters"),
    "arrays.l": (lambda: cpfg("A", "define: {array a[4000][4000];}"), "10 million numbers"),
    "systems.l": (lambda: cpfg("A") * 101, "100 L-systems"),
    "includes.l": (lambda: '#include "includes.l"\n' + cpfg("A"), "100 files"),
    "nesting.l": (lambda: "".join(f"#define M{i} M{i + 1}\n" for i in range(102)) + cpfg("F(M0)"),
                  "100 deep"),
    "lines.l": (lambda: cpfg("A", rules="homomorphism\nmaximum depth: 40\nA --> FAA"),
                "over 99999 lines", "--max-parts", 99999),
    "trials.l": (lambda: cpfg("F(biran(2000000, 0.5))"), "too many trials"),
    "branches.l": (lambda: cpfg("A", rules="A --> [A[A", steps=18), "100000 branches"),
    "colours.tur": (lambda: "<WORLD>\n<WORLDSIZE> 9 9 9\n</WORLD>\n<TABLE>\n" + "".join(
        f"<ENTRY>\n<OLDCOLOUR> {i % 200} {i // 200} 0 1\n<CHANGE> 0 0 0 1\n</ENTRY>\n"
        for i in range(300)) + "</TABLE>\n<TURMITE>\n</TURMITE>", "256 colours"),
    "shape.tur": (lambda: f"<WORLD>\n<WORLDSIZE> 999 999 999\n<SHAPE> {write('d.def', DUST)}\n"
                          "</WORLD>", "2^28 cells"),
    "nesting.mcl": (lambda: "start S; S -> width > 0 ? container(S);", "200"),
    "points.beh": (lambda: 'behaviour b { shift "a" bezier' + "(9)" * 1001 + "; }", "1000 points"),
    "reuse.beh": (lambda: "behaviour b0 { wait; }" + "".join(
        f"behaviour b{i + 1} {{ b{i}; b{i}; }}" for i in range(40)), "1 MiB"),
    "facets.def": (SPONGE.read_text, "200 MB", "--depth", 5, "--out", "out.svg"),
    "packed.def": (SPONGE.read_text, "4 GB", "--depth", 6, "--max-size", 1e6, "--out", "out.3mf"),
    "nodes.def": (SPONGE.read_text, "4 GB", "--depth", 6, "--max-size", 1e6, "--nodes", "parts",
                  "--out", "out.glb"),
    "line.scene": (lambda: "v" + " 0" * (17 << 20), "32 MiB"),
}


def command_for(name):
    kind = name.split(".")[1]
    if kind in ("dae", "gltf"):
        return "anima-vehicle", write("v.mcl", f'model M "{name}"; start S; S -> render(M);')
    if kind in GENERATORS:
        return f"anima-{GENERATORS[kind]}", name
    return "anima-viewer", "--headless", *["--behaviour"] * (kind == "beh"), name


def doubling(levels, step=(0, 0, 0)):
    """2^levels cubes as the primitive "p", in as many short messages."""
    return ['combPrim ("p" ("@cube") (()))',
            *[f'combPrim ("p" ("p" "p") (() ({wire.matrix(step)})))'] * levels]


MESSAGES = {
    "name": (lambda: wire.cube("n" * 4097), "4096 bytes"),
    "coordinate": (lambda: wire.cube("far", (2e18, 0, 0)), "1e+18"),
    "lists": (lambda: 'NTset ((' + '""' * 9_000_000 + "))", "256 MiB"),
    "brackets": (lambda: "NTset " + "(" * 10**6, "expected a string"),
    "texture": (lambda: 'createTex ("t" 8193 1 <> 3)', "8192"),
    "polygon": (lambda: 'addPrim ("p" ((' + "(0 0 0)" * 20001 + ")) ())", "20000")}


def cubes(count):
    return [wire.cube(f"n{i}") for i in range(count)]


def lifts(names):
    return "".join(f'shift "{name}" (0, 9, 0);' for name in names)


def uses_of_a_large_group():
    return ['combPrim ("rare" ("@cube") (()))',
            'combPrim ("g" ("rare"' + ' "@cube"' * 19_999 + ") (" + "()" * 20_000 + "))",
            *(f'create ("n{i}" "g" () () ())' for i in range(2000))]


CASTS = {
    "constraints": (lambda: (cubes(20_000), lifts(["n*"] * 9000)), "500000 poses"),
    "patterns": (lambda: (cubes(20_000), lifts(f"{i}" for i in range(9000))), "300 million"),
    "stars": (lambda: ([wire.cube("." * 500 + str(i)) for i in range(9000)],
                       lifts(["*." * 400 + "x"])), "300 million"),
    "curve": (lambda: (cubes(20_000), 'shift "n*" bezier' + "(9)" * 1000 + ";"), "500000 poses"),
    "siblings": (lambda: (uses_of_a_large_group(), lifts(["rare"])), "500000 poses")}
