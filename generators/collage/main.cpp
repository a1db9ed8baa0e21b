#include "generators/collage/collage.hpp"
#include "generators/kit/generator.hpp"

int main(int argc, char** argv) {
  collage::Options options;
  const auto declare = [&](base::CommandLine& line) {
    line.choice("--mode", {"full", "random", "enumerate"}, options.mode,
                "How rules are chosen (default: random if there are weights, else full)");
    line.number("--index", "K", options.index, 0, 2e9, "The K-th tree of the enumeration, from 0");
    line.text("--tables", "\"1 1 2\"", options.tables, "The table of each step");
    line.flag("--stepwise", options.stepwise,
              "Stop after --depth steps, and show the nonterminals that are left");
    line.flag("--word", options.word, "Print the derived tree, as a term");
    options.question.declare(line);
  };
  return kit::run_generator(
      argc, argv,
      {"collage", "Derives tree grammars with 3D algebras, and Structure Synth's EisenScript.",
       declare, [&](kit::Session& session) { collage::run(session, options); }});
}
