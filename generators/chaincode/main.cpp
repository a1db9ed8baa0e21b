#include "generators/chaincode/chaincode.hpp"
#include "generators/kit/generator.hpp"

int main(int argc, char** argv) {
  bool word = false;
  kit::Question question;
  const auto declare = [&](base::CommandLine& line) {
    line.flag("--word", word, "Print the derived word");
    question.declare(line);
  };
  return kit::run_generator(
      argc, argv,
      {"chaincode", "Draws chain codes: a .cc word over n s e w u d, or a .chain grammar.", declare,
       [&](kit::Session& session) { chaincode::run(session, word, question); }});
}
