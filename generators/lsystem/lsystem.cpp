#include "generators/lsystem/lsystem.hpp"

#include "generators/lsystem/cpfg/cpfg.hpp"
#include "generators/lsystem/fractint.hpp"
#include "generators/lsystem/pruner.hpp"
#include "generators/lsystem/turtle.hpp"
#include "scene/formats/input.hpp"

namespace lsystem {

using namespace kit::rewriting;

namespace {

/// Starts the turtle with the file's width, or else with one that suits the drawing.
class Widths {
 public:
  Widths(const GrammarFile& file, const Turtle& turtle, Drawer& drawer, kit::Session& session,
         int depth)
      : turtle_(turtle), drawer_(drawer), session_(session), depth_(depth) {
    if (turtle.states_widths()) {
      fitted_ = file.text("width").empty();
      width_ = file.number("width", width_, 0, 1e9);
      pen_ = file.number("pen", 1, 0, 1e9);
      last_ = fit(depth);
    } else {
      fitted_ = !file.gives("width");
      last_ = fit(depth);
      // The slider starts from what is shown.
      const double shown = file.number("width", width_ * last_.factor, 0, 1e9);
      if (!fitted_) width_ = shown;
      if (file.gives("pen")) pen_ = file.number("pen", 1, 0, 1e9);
    }
  }

  Pen start(int step) const {
    const Fit found = step == depth_ ? last_ : fit(step);
    return Turtle::start(width_, {found.factor * pen_, found.least * pen_});
  }

 private:
  Fit fit(int step) const {
    if (!fitted_ || session_.options.inputs) return {};
    Pen pen = Turtle::start(width_, {});
    if (!drawer_.may_share()) pen.style[Pen::sketching] = 1;
    const Survey drawing = survey(drawer_, step, pen, session_.shapes,
                                  [&](kit::ShapeId id) { return turtle_.stems().is_rod(id); });
    return turtle_.states_widths() ? fit_stated_widths(drawing) : fit_unstated_widths(drawing);
  }

  const Turtle& turtle_;
  Drawer& drawer_;
  kit::Session& session_;
  int depth_;
  bool fitted_ = false;
  double width_ = 0.2;
  double pen_ = 1;
  Fit last_;
};

scene::PrimitivePtr shape_to_prune_to(const GrammarFile& file, const kit::Session& session) {
  const auto path = file.path("prune");
  if (!path) return nullptr;
  if (!scene::is_stored_scene(*path))
    throw std::runtime_error(
        fmt::format("cannot prune to {}: expected .oni or .scene", path->string()));
  // Only what is read this way is watched, and travels to other hosts.
  if (session.options.inputs || session.options.watch) grammars::read_bytes(*path);
  scene::Stream tables;
  scene::SceneInput(*path, base::tell).play([&](const oni::Command& one) { tables.apply(one); });
  return tables.root();
}

}  // namespace

void run(kit::Session& session, bool spell_out) {
  session.refuse_shards("each step of the turtle starts where all before it end");
  if (cpfg::is_model(session.options.files)) return cpfg::run(session, spell_out);
  const auto path = session.file({".lsys", ".l"});
  if (grammars::extension_of(path) == ".l")
    return run_fractint(grammars::Source::load(path), session, spell_out);
  if (session.options.list) return fmt::print("{}\n", path.stem().string());
  GrammarFile file(path, Turtle::keys(), session);
  file.system.cuts =
      std::ranges::any_of(file.uses, [](const auto& use) { return use.first.symbol == '%'; });
  const int depth = file.depth(3);
  if (spell_out) return print_word(file.system, depth, session);
  Turtle turtle(file, session.shapes, session.options.grow);
  Drawer drawer(file.system, turtle, session);
  drawer.check(depth);
  const Widths widths(file, turtle, drawer, session, depth);
  const scene::PrimitivePtr shape = shape_to_prune_to(file, session);
  const double clearance = file.gives("clearance") ? file.number("clearance", 0, 0, 1e9) : 0;
  Pruner pruner(turtle, shape, clearance);
  Drawer pruned(file.system, pruner, session);
  const Emit place = [&](const kit::Placed& placed) { session.place(placed); };
  session.set_default_rate(std::max(2.0, depth / 5.0));
  session.show_steps(depth, [&](int step) {
    if (shape || clearance > 0)
      return pruner.draw(pruned, step, widths.start(step), place, session);
    drawer.draw(step, widths.start(step), place);
  });
}

}  // namespace lsystem
