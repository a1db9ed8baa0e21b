#include "generators/lsystem/lsystem.hpp"

#include "generators/lsystem/fractint.hpp"
#include "generators/lsystem/turtle.hpp"

namespace lsystem {

using namespace kit::rewriting;

void run(kit::Session& session, bool spell_out) {
  const auto path = session.file({".lsys", ".l"});
  session.refuse_shards("each step of the turtle starts where all before it end");
  if (grammars::extension_of(path) == ".l")
    return run_fractint(grammars::Source::load(path), session, spell_out);
  if (session.options.list) return fmt::print("{}\n", path.stem().string());
  GrammarFile file(path, Turtle::keys(), session);
  file.system.cuts =
      std::ranges::any_of(file.uses, [](const auto& use) { return use.first.symbol == '%'; });
  const int depth = file.depth(3);
  if (spell_out) return print_word(file.system, depth, session);
  Turtle turtle(file, session.shapes);
  Drawer drawer(file.system, turtle, session);
  drawer.check(depth);
  session.set_default_rate(std::max(2.0, depth / 5.0));
  session.show_steps(depth, [&](int step) {
    drawer.draw(step, turtle.start(), [&](const kit::Placed& placed) { session.place(placed); });
  });
}

}  // namespace lsystem
