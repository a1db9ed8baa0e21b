#include "generators/kit/generator.hpp"
#include "generators/lsystem/lsystem.hpp"
#include "generators/lsystem/trace.hpp"

int main(int argc, char** argv) {
  bool spell_out = false;
  kit::Question question;
  const auto declare = [&](base::CommandLine& line) {
    line.flag("--word", spell_out, "Print the derived word");
    question.declare(line);
  };
  return kit::run_generator(
      argc, argv,
      {"lsystem", "Derives Lindenmayer systems: .lsys, cpfg's models, or Fractint's .l.", declare,
       [&](kit::Session& session) {
         if (question.middle) return lsystem::trace(session, question);
         if (question.step) session.options.depth = question.step;
         lsystem::run(session, spell_out);
       }});
}
