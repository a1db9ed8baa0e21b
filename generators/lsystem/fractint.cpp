#include "generators/lsystem/fractint.hpp"

#include "base/text.hpp"
#include "generators/kit/collection.hpp"
#include "generators/kit/rewriting/fit.hpp"
#include "generators/kit/tracing/word_search.hpp"
#include "generators/lsystem/stems.hpp"

namespace lsystem {
namespace {

using namespace kit::rewriting;
using grammars::Node;
using scene::Vec3;

/// Takes a number with its prefixes off the front of the text, if one stands there.
std::optional<double> take_number(std::u32string_view& text) {
  const std::size_t start = std::min({text.find_first_not_of(U"iq"), text.size(), std::size_t{2}});
  const std::size_t end = std::min(text.find_first_not_of(U"0123456789.", start), text.size());
  if (start == end) return std::nullopt;
  std::string digits(text.begin() + start, text.begin() + end);
  digits = digits.substr(0, digits.find('.', std::min(digits.find('.'), digits.size()) + 1));
  double value = base::to_number(digits).value_or(0);
  if (text.substr(0, start).find('q') != text.npos) value = std::sqrt(value);
  if (text.substr(0, start).find('i') != text.npos && value != 0) value = 1 / value;
  text.remove_prefix(end);
  return value;
}

Word read_word(std::u32string_view text) {
  Word word;
  while (!text.empty()) {
    Module& module = word.emplace_back(Module{text[0]});
    text.remove_prefix(1);
    if (std::u32string_view(U"@\\/c<>").find(module.symbol) == text.npos) continue;
    if (const auto number = take_number(text)) module = {module.symbol, 1, {*number}};
  }
  return word;
}

std::string text_of(const Node& line) {
  std::string text;
  for (const Node& word : line.children) text += base::lower(word.text);
  return text;
}

struct Definition {
  explicit Definition(const Node& block) {
    system.tables.resize(1);
    for (const Node& line : block.all("line")) read_line(line);
    if (system.axiom.empty())
      block.fail("this entry has no axiom; expected a line such as 'Axiom F'");
    if (divisions == 0) block.fail("this entry has no angle; expected a line such as 'Angle 6'");
  }

  void read_line(const Node& line) {
    const std::u32string text = base::decode_utf8(text_of(line));
    const std::u32string_view value =
        std::u32string_view(text).substr(std::min(text.find_first_not_of('=', 5), text.size()));
    if (text.starts_with(U"angle")) {
      std::u32string_view rest = value;
      divisions = int(std::min(take_number(rest).value_or(0), 1e6));
      if (divisions < 1) line.fail("expected the number of turns in a circle, as in 'Angle 6'");
    } else if (text.starts_with(U"axiom")) {
      system.axiom = read_word(value);
    } else if (text.size() > 1 && text[1] == '=') {
      std::vector<Production>& rules = system.tables[0][text[0]];
      if (rules.empty()) rules.push_back({.predecessor = {text[0]}, .place = line.location});
      for (const Module& module : read_word(text.substr(2))) rules[0].successor.push_back({module});
    } else {
      base::tell(line.location.warning(
          "this line is ignored; expected Angle, Axiom, or a rule such as 'F=FF'"));
    }
  }

  System system;
  int divisions = 0;
};

/// The frame follows the first heading and the step, so that turned and scaled copies are shared.
class Plotter : public Interpreter {
 public:
  Plotter(const Definition& definition, double angle, kit::Shapes& shapes)
      : divisions_(definition.divisions), angle_(angle), stems_(shapes, 1) {
    const auto is_second = [](const Module& module) {
      return module.symbol == 'd' || module.symbol == 'm';
    };
    two_headings_ = std::ranges::any_of(definition.system.axiom, is_second) ||
                    definition.system.any_production([&](const Production& p) {
                      return std::ranges::any_of(p.successor, is_second, &ModuleFormula::fixed);
                    });
  }

  /// Lines are `width` steps wide; or if `even`, that many first steps wide however steps change.
  static Pen start(double width, bool even) {
    return {scene::rotation(Vec3::UnitZ(), -90 * scene::degree), {0, 1, 15, width, even ? 1. : 0.}};
  }
  const Stems& stems() const { return stems_; }
  bool draws(Symbol symbol) const override { return symbol == 'f' || symbol == 'd'; }

  void act(const Module& module, Pen& pen, kit::Random, const Emit& emit) override {
    const double value = module.value_or(0);
    switch (module.symbol) {
      case '+':
      case '-':
        return turn(pen, (module.symbol == '+' ? angle_ : -angle_) * pen.style[sense]);
      case '|':
        return turn(pen, std::floor(divisions_ / 2.0) * 360 / divisions_);
      case '\\':
      case '/':
        return turn_second(pen, (module.symbol == '\\' ? value : -value) * pen.style[sense]);
      case '!':
        pen.style[sense] *= -1;
        return;
      case '@':
        pen.frame.linear() *= module.value_or(1);
        if (pen.style[evenly] != 0 && module.value_or(1) != 0)
          pen.style[breadth] /= module.value_or(1);
        return;
      case 'c':
      case '<':
      case '>':
        if (module.count > 0)
          pen.style[colour] =
              around(std::floor(module.symbol == 'c'
                                    ? value
                                    : pen.style[colour] + (module.symbol == '<' ? value : -value)),
                     256);
        return;
      case 'f':
      case 'g':
        return move(module, pen, pen.frame, emit);
      case 'd':
      case 'm':
        return move(module, pen,
                    pen.frame * scene::rotation(Vec3::UnitZ(), pen.style[second] * scene::degree),
                    emit);
      default:
        return;
    }
  }

 private:
  /// The places in Pen::style. The second heading is relative to the first.
  static constexpr std::size_t second = 0;
  static constexpr std::size_t sense = 1;
  static constexpr std::size_t colour = 2;
  static constexpr std::size_t breadth = 3;
  static constexpr std::size_t evenly = 4;

  static double around(double value, double period) {
    return value - period * std::floor(value / period + 1e-12);
  }

  /// The PC's sixteen colours, with white made dark for a light ground; then a wheel of hues.
  static scene::Colour colour_of(int index) {
    if (index == 15 || index == 7) return {0.16F, 0.3F, 0.5F, 1};
    if (index > 15) return scene::from_hsv({float(index * 15 % 360), 0.75F, 0.8F, 1});
    const auto channel = [&](int bit) {
      return ((index & bit) != 0 ? 0.62F : 0.08F) + (index > 7 ? 0.2F : 0);
    };
    return {channel(4), channel(2), channel(1), 1};
  }

  void turn_second(Pen& pen, double degrees) const {
    if (two_headings_)
      pen.style[second] = std::round(around(pen.style[second] + degrees, 360) * 1e10) / 1e10;
  }

  void turn(Pen& pen, double degrees) const {
    pen.frame = pen.frame * scene::rotation(Vec3::UnitZ(), degrees * scene::degree);
    turn_second(pen, -degrees);
  }

  void move(const Module& module, Pen& pen, const scene::Affine& frame, const Emit& emit) {
    if (draws(module.symbol)) {
      const double wide =
          pen.style[evenly] != 0 ? std::min(pen.style[breadth], most_overlap) : pen.style[breadth];
      emit(stems_.rod(frame, 1, wide, colour_of(int(pen.style[colour]))));
    }
    pen.frame.translation() += frame.linear().col(1);
  }

  int divisions_;
  double angle_;
  Stems stems_;
  bool two_headings_ = false;
};

/// The files give no depth, so it is the first with some 1500 steps, if that comes soon enough.
int usual_depth(const System& system, const Plotter& plotter) {
  const auto is_enough = [&](int depth) {
    return predict(system, depth, [&](Symbol symbol) { return plotter.draws(symbol); }) >= 1500;
  };
  for (int depth = 1; depth <= 70; ++depth) {
    if (is_enough(depth)) return depth;
  }
  return 16;
}

/// Fractint's own pen, of one width, if lines that follow the step would not be plain to see.
std::optional<double> pen_for(const Survey& drawing) {
  const double ink = drawing.mean_width * drawing.total_length;
  if (drawing.lines > 100 && ink > 0.6 * drawing.area) {
    return std::min(pen_width(drawing),
                    std::max(drawing.extent / 400, 0.3 * drawing.area / drawing.total_length));
  }
  const bool uneven = drawing.most_width > std::max(drawing.extent / 60, 2 * drawing.mean_width);
  const bool clumsy = drawing.lines > 100 && drawing.mean_width > drawing.extent / 60;
  return is_faint(drawing) || uneven || clumsy ? std::optional(pen_width(drawing)) : std::nullopt;
}

}  // namespace

void run_fractint(const grammars::Source& source, kit::Session& session, bool print_word,
                  const kit::Question& question) {
  const auto entry = kit::choose_entry(source, session.options, [](const kit::Entry& one) {
    return std::ranges::any_of(one.node.all("line"),
                               [](const Node& line) { return text_of(line).starts_with("axiom"); });
  });
  if (!entry) return;
  const Definition definition(entry->node);
  Plotter plotter(definition, session.settings.number("angle", 360.0 / definition.divisions),
                  session.shapes);
  const int depth = session.settings.depth(usual_depth(definition.system, plotter));
  if (print_word) {
    return kit::rewriting::print_word(definition.system, depth, session, [](const Module& module) {
      const std::string letter = base::encode_utf8(
          module.symbol >= 'a' && module.symbol <= 'z' ? module.symbol - 32 : module.symbol);
      return module.count == 0 ? letter : fmt::format("{}{:.12g}", letter, module.values[0]);
    });
  }
  constexpr double usual_width = 0.25;
  if (kit::Trace trace(session, question); trace.is_wanted()) {
    return trace.show_steps(depth, [&](int step) {
      search_word(trace, definition.system, step, plotter, Plotter::start(usual_width, false));
    });
  }
  Drawer drawer(definition.system, plotter, session);
  drawer.check(depth);
  const bool given = session.options.settings.contains("width");
  const auto even_pen = [&](int step) -> std::optional<double> {
    if (given || session.options.inputs) return std::nullopt;
    const Survey drawing = survey(drawer, step, Plotter::start(usual_width, false), session.shapes,
                                  [&](kit::ShapeId id) { return plotter.stems().is_rod(id); });
    return pen_for(drawing);
  };
  const auto last = even_pen(depth);
  const double width = session.settings.number("width", usual_width, {0, 100},
                                               {{0, std::max(0.5, 2 * last.value_or(0))}});
  session.show_steps(depth, [&](int step) {
    const auto pen = step == depth ? last : even_pen(step);
    drawer.draw(step, Plotter::start(pen.value_or(width), pen.has_value()),
                [&](const kit::Placed& placed) { session.place(placed); });
  });
}

}  // namespace lsystem
