#include "base/text.hpp"
#include "generators/kit/generator.hpp"
#include "generators/lsystem/lsystem.hpp"
#include "generators/lsystem/trace.hpp"

int main(int argc, char** argv) {
  bool spell_out = false;
  std::optional<scene::Vec3> traced;
  const auto declare = [&](base::CommandLine& line) {
    line.flag("--word", spell_out, "Print the derived word");
    line.option("--trace", "X,Y,Z", "Print the rules that made the part whose middle is there",
                [&](const std::string& text) {
                  const auto point = base::to_numbers(text);
                  if (!point || point->size() != 3)
                    throw base::UsageError(fmt::format("--trace is '{}', expected X,Y,Z", text));
                  traced = scene::Vec3(point->data());
                });
  };
  return kit::run_generator(
      argc, argv,
      {"lsystem", "Derives Lindenmayer systems: .lsys, cpfg's models, or Fractint's .l.", declare,
       [&](kit::Session& session) {
         traced ? lsystem::trace(session, *traced) : lsystem::run(session, spell_out);
       }});
}
