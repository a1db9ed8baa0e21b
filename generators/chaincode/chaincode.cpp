#include "generators/chaincode/chaincode.hpp"

#include "base/text.hpp"
#include "generators/kit/rewriting/fit.hpp"
#include "generators/kit/rewriting/reader.hpp"
#include "generators/kit/tracing/word_search.hpp"

namespace chaincode {
namespace {

using namespace kit;
using namespace kit::rewriting;

constexpr std::u32string_view moves = U"ewnsud";

Vec3 step_of(Symbol move) {
  const std::size_t index = moves.find(move);
  return Vec3::Unit(long(index / 2)) * (index % 2 == 0 ? 1 : -1);
}

class Walker : public Interpreter {
 public:
  /// The pen's style is the side of the cubes.
  static Pen start(double size) { return {Affine::Identity(), {size}}; }

  void act(const Module& module, Pen& pen, Random, const Emit& emit) override {
    if (!draws(module.symbol)) return;
    pen.frame.translation() += step_of(module.symbol);
    emit(part_at(pen));
  }
  bool draws(Symbol symbol) const override { return moves.find(symbol) != moves.npos; }
  static Placed part_at(const Pen& pen) {
    return {cube, pen.frame * scene::scaling(Vec3::Constant(pen.style[0]))};
  }
};

/// 1, unless a path of such cubes would be too faint to see.
double fitting_size(Drawer& drawer, int depth, const Session& session) {
  if (session.options.inputs) return 1;
  Survey path = survey(drawer, depth, Walker::start(1), session.shapes,
                       [](ShapeId shape) { return shape == cube; });
  path.mean_width = 1;
  return is_faint(path) ? pen_width(path) : 1;
}

/// Colours a path from its start to its end. It opens shared shapes only as far as the eye needs.
class Gradient {
 public:
  Gradient(std::vector<Colour> colours, Count length, Session& session)
      : colours_(std::move(colours)), length_(length), session_(session) {
    if (colours_.empty())
      colours_ = {{0.16F, 0.42F, 0.78F, 1}, {0.2F, 0.72F, 0.66F, 1}, {0.96F, 0.78F, 0.3F, 1}};
  }

  void operator()(const Placed& placed) {
    session_.shapes.walk(placed, [&](const Placed& piece) {
      const Count parts = session_.shapes[piece.shape].parts;
      if (parts > 1 && parts > length_ / 100) return true;
      const Colour colour = scene::gradient(colours_, double((done_ + parts / 2) / length_));
      session_.place({piece.shape, piece.transform, Paint::solid(colour)});
      done_ += parts;
      return false;
    });
  }

 private:
  std::vector<Colour> colours_;
  Count length_;
  Count done_ = 0;
  Session& session_;
};

std::string read_word(const std::filesystem::path& path) {
  const auto source = grammars::Source::load(path);
  std::string word;
  for (const std::string_view line : base::split(source.text(), "\n")) {
    const std::string letters = base::lower(line.substr(0, line.find('#')));
    for (std::size_t i = 0; i < letters.size(); ++i) {
      if (letters[i] == ' ' || letters[i] == '\t') continue;
      if (moves.find(letters[i]) == moves.npos) {
        grammars::Location::of(source, line.substr(i))
            .fail("this is no move; expected one of n s e w u d");
      }
      word += letters[i];
    }
  }
  return word;
}

void run_word(Session& session, const std::string& word) {
  Walker walker;
  const double size = session.settings.number("size", 1, {1e-3, 1e3});
  const int steps = int(std::min<std::size_t>(word.size(), 100));
  session.set_default_rate(10);
  session.show_steps(steps, [&](int step) {
    Gradient gradient({}, word.size() + 1, session);
    const Emit emit = std::ref(gradient);
    Pen pen = Walker::start(size);
    emit(Walker::part_at(pen));
    for (const char move : word.substr(0, word.size() * step / std::max(1, steps))) {
      walker.act({Symbol(move)}, pen, Random(), emit);
    }
  });
}

}  // namespace

void run(Session& session, bool print_word, const Question& question) {
  const auto path = session.file({".chain", ".cc"});
  session.refuse_shards("each move starts where all before it end");
  if (session.options.list) return fmt::print("{}\n", path.stem().string());
  if (grammars::extension_of(path) == ".cc") {
    if (question.middle) throw std::runtime_error("a .cc file is a word, and has no rules");
    return print_word ? fmt::print("{}\n", read_word(path)) : run_word(session, read_word(path));
  }
  const GrammarFile file(path, {"colours", "size"}, session);
  const int depth = file.depth(3);
  if (print_word) return rewriting::print_word(file.system, question.step_up_to(depth), session);
  Walker walker;
  if (Trace trace(session, question); trace.is_wanted()) {
    return trace.show_steps(depth, [&](int step) {
      trace.look_at(Walker::part_at(Walker::start(1)), 0);
      search_word(trace, file.system, step, walker, Walker::start(1));
    });
  }
  const std::vector<Colour> colours = file.colours("colours");
  Drawer drawer(file.system, walker, session);
  drawer.check(depth);
  const bool given = file.gives("size");
  const double last =
      file.number("size", given ? 1 : fitting_size(drawer, depth, session), 1e-3, 1e3);
  session.show_steps(depth, [&](int step) {
    const Pen start =
        Walker::start(given || step == depth ? last : fitting_size(drawer, step, session));
    const auto draws = [&](Symbol symbol) { return walker.draws(symbol); };
    Gradient gradient(colours, 1 + predict(file.system, step, draws), session);
    gradient(Walker::part_at(start));
    drawer.draw(step, start, std::ref(gradient));
  });
}

}  // namespace chaincode
