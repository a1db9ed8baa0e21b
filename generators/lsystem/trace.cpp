#include "generators/lsystem/trace.hpp"

#include "generators/kit/tracing/word_search.hpp"
#include "generators/lsystem/cpfg/cpfg.hpp"
#include "generators/lsystem/fractint.hpp"
#include "generators/lsystem/turtle.hpp"

namespace lsystem {

bool is_tube(const kit::Shapes& shapes, const kit::Placed& part) {
  const auto& mesh = shapes[part.shape].unsent_mesh;
  return mesh && mesh->texture_coordinates && (mesh->colours || part.paint.texture != 0) &&
         part.transform.linear().isIdentity(0);
}

void trace(kit::Session& session, const kit::Question& question) {
  if (cpfg::is_model(session.options.files)) return cpfg::run(session, false, question);
  const auto path = session.file({".lsys", ".l"});
  if (grammars::extension_of(path) == ".l")
    return run_fractint(grammars::Source::load(path), session, false, question);
  kit::rewriting::GrammarFile file(path, Turtle::keys(), session);
  file.system.cuts =
      std::ranges::any_of(file.uses, [](const auto& use) { return use.first.symbol == '%'; });
  Turtle turtle(file, session.shapes, session.options.grow);
  kit::Trace trace(session, question);
  trace.show_steps(file.depth(3), [&](int step) {
    search_word(trace, file.system, step, turtle,
                Turtle::start(file.number("width", 0.2, 0, 1e9), {}),
                [&](const kit::Placed& part) { return is_tube(session.shapes, part); });
  });
}

}  // namespace lsystem
