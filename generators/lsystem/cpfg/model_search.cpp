#include "generators/lsystem/cpfg/model_search.hpp"

#include "generators/lsystem/cpfg/turtle.hpp"
#include "generators/lsystem/trace.hpp"

namespace lsystem::cpfg {

void trace_model(kit::Trace& trace, Derivation& derivation, int depth, View view,
                 const Palette& palette) {
  // Lines in pixels would wait until all is drawn. Their middles are the same at any width.
  view.in_pixels = false;
  kit::Shapes& shapes = trace.session.shapes;
  Painter painter(view, palette, shapes, [&](const kit::Placed& part) {
    trace.look_at(part, is_tube(shapes, part) ? kit::Trace::joined : derivation.origin);
  });
  derivation.trace = &trace;
  trace.show_steps(depth, [&](int step) {
    derivation.advance_to(step, depth);
    Turtle turtle(view, &painter, &painter, [](const std::string&) {});
    derivation.interpret([&](const Word::Module& module, std::span<float> answer) {
      const double before = turtle.strokes();
      turtle.read(module, answer);
      // A stroke waits for the next module, which may have another origin. A blank does nothing.
      if (turtle.strokes() != before) turtle.read({' ', 0, nullptr}, {});
    });
    turtle.finish();
  });
}

}  // namespace lsystem::cpfg
