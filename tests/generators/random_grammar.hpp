#pragma once

#include <map>
#include <string>
#include <vector>

#include "generators/kit/random.hpp"

namespace test {

/// Writes small random grammars. A name between backquotes stands for one of its alternatives.
class RandomText {
 public:
  explicit RandomText(unsigned seed) : random_(seed) {}

  std::string expand(std::string_view text) {
    const std::size_t open = text.find('`');
    if (open == text.npos) return std::string(text);
    const std::size_t close = text.find('`', open + 1);
    const auto& choices = pieces().at(std::string(text.substr(open + 1, close - open - 1)));
    std::string result(text.substr(0, open));
    result += expand(choices[random_.below(choices.size())]);
    return result + expand(text.substr(close + 1));
  }

 private:
  using Pieces = std::map<std::string, std::vector<std::string>>;

  static const Pieces& pieces() {
    static const Pieces all = {
        {"depth", {"1", "2", "3", "3", "4"}},
        {"unit", {"0.1", "0.25", "0.5", "0.8", "0.95"}},
        {"rgb", {"`unit`, `unit`, `unit`"}},
        {"offset", {"0", "1", "-1.5", "2.25", "0.3"}},
        {"far", {"`offset`", "`offset`", "`offset`", "`offset`", "700000.1"}},
        {"factor", {"0.5", "0.7", "1", "-0.6", "1.2"}},
        {"angle", {"90", "60", "25.7", "137"}},

        {"lsys",
         {"axiom: F`step`A\ndepth: `depth`\nangle: `angle`\n`habit`\n"
          "A -> `step``step`A`step`\nB -> `step`F`step`\n`rule`\n",
          "axiom: A(1)F\ndepth: `depth`\nangle: `angle`\n"
          "A(x) : x > 0.4 -> F(x)[`turn`A(x * `unit`)]`turn`A(x * 0.8)\nA(x) -> ~(x)\n"}},
        {"habit", {"", "", "jitter: 0.2", "tropism: 0, -1, 0", "narrowing: 0.9", "taper: 0.5"}},
        {"turn", {"+", "-", "&", "^", "/(`angle`)", "\\", "|", "!", "'", "@(`unit`)", "$"}},
        {"step",
         {"F", "`turn`F", "`turn`B", "[`turn`A]", "[`turn`B~]", "f(`far`)F", "[*]", "[{F+F+F}]",
          "[F%F]", "?(\"s\")"}},
        {"rule", {"", "F -> FF", "B -> `step`", "F < B -> FF", "F -> F`turn`F\nF -> F"}},
        {"l", {"a {\nAngle 7\nAxiom FX\nX=`stroke``stroke`X`stroke`\nF=`stroke`F\n}\n"}},
        {"stroke", {"F", "+F", "-G", "[+X]", "@0.7F", "!F", "C3F", "<1F", "\\20D", "|F"}},

        {"chain",
         {"axiom: eA\ndepth: `depth`\nsize: `unit`\nA -> `move`A`move`B`move`\nB -> `move`A\n"
          "`detour`\n"}},
        {"move", {"e", "w", "n", "s", "u", "d", "`move`e"}},
        {"detour", {"", "e -> `move`e", "B -> `move`", "e < A -> `move`"}},
        {"cc", {"`move``move``move``move``move`"}},

        {"def",
         {"NIFS(n) { `prune` NODE(a, out) { PARTS { `solid` } EDGES { (`map`, a); (`map`, b); } }\n"
          "NODE(b) { PARTS { `solid` `solid` } EDGES { (`map`, a); (`map`, a); (`map`, b); } } }\n"
          "MAIN { n(`depth`); }"}},
        {"prune", {"", "", "OPTSIZE = 0.11;"}},
        {"solid",
         {"cuboid(1, `unit`, 2, `rgb`, 1);", "sphere(`unit`, `rgb`, `unit`); { `map` }",
          "pyramid(1, 1, 1, `rgb`, 1);", "cone(1, `unit`, 0.5, `rgb`, 1);"}},
        {"map", {"shift(`far`, `offset`, 0) * `linear`", "colour(`rgb`, `unit`) * `map`"}},
        {"linear", {"scale(`factor`, `factor`, 0.5)", "rotate(`offset`, 1, 0)", "id()"}},
        {"ifs", {"a {\n`row` 0.3\n`row` 0.3\n`row` 0.4\n}\n"}},
        {"row",
         {"0.5 0 0 0.5 `offset` `offset`", "0.3 -0.3 0.3 0.3 `offset` 1",
          "0.2 0 0.1 -0.6 2 `offset`"}},

        {"collage",
         {"`trees`\napplications.pictures3D.collageAlgebra(\"a\"):\n"
          "{ constants { depth = `depth` }, parts { p = `part`, q = `part`, r = `part`, s = `part` "
          "},\n"
          "  transformations { one = `change` },\n"
          "  operations { two = < `change`, `change` > + s } }"}},
        {"trees",
         {"generators.regularTreeGrammar(\"g\"): ({S, A}, `symbols`,\n"
          "{S -> two[`tree`, S], S -> p, A -> one[`tree`], A -> q}, S)",
          "generators.regularTreeGrammar(\"g\"): ({S, A}, `symbols`,\n"
          "{S -> two[`tree`, S] weight 9, S -> two[A, S] weight 5, S -> p, A -> one[`tree`] weight "
          "3, A -> q}, S)",
          "generators.ET0LTreeGrammar(\"g\"): ({S, A}, `symbols`,\n"
          "{{S -> two[`tree`, S], A -> `tree`, A -> one[`tree`]}, {S -> p, A -> one[q]}}, S)"}},
        {"symbols", {"{p:0, q:0, r:0, one:1, two:2}"}},
        {"tree", {"two[S, A]", "one[S]", "two[r, one[A]]", "two[one[p], q]"}},
        {"part",
         {"cube{1, 2, 1, `surface`}", "sphere{0.5, 12, `surface`}", "pyramid{1, 1, 1, `surface`}",
          "cylinder{0.5, 1, 5}", "cube{1, 1, 1, `surface`}", "site{s}"}},
        {"surface",
         {"colour[`rgb`]", "colour[`rgb`, `unit`]", "texture[\"a.ppm\"]", "texture[\"b.ppm\"]"}},
        {"change",
         {"scale(`factor`) . translate(`far`, 1, 0)",
          "rotate(1, 2, 0, `angle`) . translate(0, 1, `offset`)", "`change` . tint(`rgb`, `unit`)",
          "`change` . tint(`rgb`, `unit`)", "translate(2, 0, 0) . colour(`rgb`)"}},
        {"es",
         {"set maxdepth 7\n`cap`\nbox\n{ x `far` } a\nrule a md `depth` > b { `call` `shape` 2 * { "
          "`shift` } a }\n"
          "rule b { `shape` { `shift` } a }\n`other`\n"}},
        {"cap", {"", "", "set maxobjects 40", "set minsize 0.9"}},
        {"shift",
         {"x `offset` s `unit`", "rz `angle` y 1", "hue `angle` z 1", "`shift` sat `unit` a 0.9",
          "`shift` color random", "`shift` blend red `unit`", "fx x 1"}},
        {"call", {"", "{ `shift` } b"}},
        {"shape", {"box", "{ `shift` } sphere", "{ `shift` } box", "grid"}},
        {"other", {"", "rule b w 2 { `shape` }"}},

        {"terrain",
         {"depth = `depth`\nroughness = `unit`\nisland = `flag`\nwater = `unit`\n"
          "scatter = s distance 9 slope 0 80\n"}},
        {"flag", {"true", "false"}},
        {"ant", {"RL`letter``letter`"}},
        {"letter", {"", "R", "L"}},
        {"mcl",
         {"model W \"" ANIMA_TOP "/tests/data/version1/wedge.dae\";\n"
          "model L \"" ANIMA_TOP
          "/tests/data/version1/sail.gltf\";\ntexture T \"a.ppm\";\nstart S;\n"
          "S -> container(move(0, `offset` * index, 0), P) * `depth`, `render`;\n"
          "P -> choose(2: `render`, 1: container(mirror(X), Q));\nQ -> `render`, `render`;\n"}},
        {"render", {"render(W)", "render(L)", "render(L, T)", "render(W, rotate(0, `angle`, 0))"}}};
    return all;
  }

  kit::Random random_;
};

}  // namespace test
