#include "generators/lsystem/trace.hpp"

#include "base/text.hpp"
#include "generators/kit/rewriting/lines.hpp"
#include "generators/kit/rewriting/word.hpp"
#include "generators/lsystem/turtle.hpp"

namespace lsystem {

using namespace kit::rewriting;

namespace {

/// Closes a successor, with the rule's number and the successor's length. Random numbers are keyed
/// by a module's place from the front, so one more at the end changes none of them.
constexpr Symbol end_of_rule = 0x7fffffff;
/// The derivation is spelled out, which takes about a second for so many.
constexpr double most_traced_parts = 5e6;

/// Follows a derivation whose rules are closed by end_of_rule, and finds the nearest part.
class Genealogist : public Interpreter {
 public:
  Genealogist(Turtle& turtle, const kit::Shapes& shapes, scene::Vec3 wanted)
      : turtle_(turtle), shapes_(shapes), wanted_(std::move(wanted)) {}

  void act(const Module& module, Pen& pen, kit::Random random, const Emit&) override {
    if (module.symbol != end_of_rule) {
      ++open_;
      return turtle_.act(module, pen, random, look_);
    }
    // The modules of the successor give way to the one that they came from.
    open_ = open_ - std::size_t(module.values[1]) + 1;
    if (holder_ < open_) return;
    holder_ = open_;
    rules.push_back(std::size_t(module.values[0]));
  }
  void finish(const Emit&) override { turtle_.finish(look_); }
  bool draws(Symbol symbol) const override {
    return symbol != end_of_rule && turtle_.draws(symbol);
  }
  bool allows_sharing() const override { return false; }

  /// From the part upwards.
  std::vector<std::size_t> rules;
  /// Whether a part lies there. Widths are not fitted here, so its middle may be a little off.
  bool has_found = false;

 private:
  const scene::Box& box_of(kit::ShapeId id) {
    const auto [entry, is_new] = boxes_.try_emplace(id);
    if (!is_new) return entry->second;
    if (const auto& mesh = shapes_[id].unsent_mesh) {
      for (const auto& [x, y, z] : mesh->positions.unpack<std::array<float, 3>>())
        entry->second.extend(scene::Vec3(x, y, z));
    } else {
      entry->second = {scene::Vec3::Constant(-0.5), scene::Vec3::Constant(0.5)};
    }
    return entry->second;
  }

  void look_at(const kit::Placed& part) {
    const scene::Box& box = box_of(part.shape);
    const double distance = (part.transform * box.center().eval() - wanted_).norm();
    if (!(distance < nearest_)) return;
    nearest_ = distance;
    has_found = distance <= (part.transform.linear() * box.sizes()).norm() / 4;
    holder_ = open_;
    rules.clear();
  }

  Turtle& turtle_;
  const kit::Shapes& shapes_;
  scene::Vec3 wanted_;
  const Emit look_ = [this](const kit::Placed& placed) {
    shapes_.walk(placed, [this](const kit::Placed& inner) {
      const kit::Shapes::Shape& shape = shapes_[inner.shape];
      if (shape.children.empty() && shape.parts > 0) look_at(inner);
      return shape.parts > 0;
    });
  };
  std::map<kit::ShapeId, scene::Box> boxes_;
  double nearest_ = INFINITY;
  /// The modules that no rule has closed yet, and which of them, from 1, the part came from.
  std::size_t open_ = 0;
  std::size_t holder_ = 0;
};

std::string_view line_of(const grammars::Location& place) {
  const std::string_view text = place.source.text();
  const std::size_t begin = place.offset == 0 ? 0 : text.rfind('\n', place.offset - 1) + 1;
  return text.substr(begin, text.find('\n', begin) - begin);
}

/// Finds the successor among the modules that the file has written. Rules that look alike are
/// found in turn, by way of `taken`.
grammars::Location place_of(const Production& rule, const GrammarFile& file,
                            std::set<std::size_t>& taken) {
  const auto& uses = file.uses;
  const auto begins_line = [&](std::size_t i) {
    return i == 0 || i == uses.size() ||
           line_of(uses[i - 1].second.location).data() != line_of(uses[i].second.location).data();
  };
  const auto is_written = [](const ModuleFormula& module, const auto& use) {
    return module.fixed.symbol == use.first.symbol;
  };
  const std::string name = file.system.name_of(rule.predecessor.symbol);
  for (std::size_t i = 0, count = rule.successor.size(); i + count <= uses.size(); ++i) {
    if (taken.contains(i) || !begins_line(i) || !begins_line(i + count)) continue;
    const std::string_view line = line_of(uses[i].second.location);
    const std::string_view head = line.substr(0, find_arrow(line).first);
    if (head.size() == line.size() || head.substr(0, head.find('(')).find(name) == head.npos ||
        !std::ranges::equal(rule.successor, std::span(uses).subspan(i, count), is_written))
      continue;
    taken.insert(i);
    return uses[i].second.location;
  }
  throw std::runtime_error("the line of a rule for " + name + " cannot be told");
}

}  // namespace

void trace(kit::Session& session, const scene::Vec3& middle) {
  const auto& files = session.options.files;
  if (files.size() != 1 || grammars::extension_of(files[0]) != ".lsys")
    throw std::runtime_error("only those of a .lsys file can be traced");
  const GrammarFile file(files[0], Turtle::keys(), session);
  if (file.system.needs_whole_words() ||
      std::ranges::any_of(file.uses, [](const auto& use) { return use.first.symbol == '%'; }))
    throw std::runtime_error("rules with a context or a cut cannot be traced");
  System closed = file.system;
  std::vector<std::optional<grammars::Location>> places;
  std::set<std::size_t> taken;
  for (Table& table : closed.tables) {
    for (auto& entry : table) {
      for (Production& rule : entry.second) {
        const Module end{end_of_rule, 2, {double(places.size()), double(rule.successor.size())}};
        places.emplace_back();
        if (!rule.successor.empty()) places.back() = place_of(rule, file, taken);
        rule.successor.push_back({end});
      }
    }
  }
  session.options.max_parts = std::min(session.options.max_parts, most_traced_parts);
  Turtle turtle(file, session.shapes, session.options.grow);
  Genealogist genealogist(turtle, session.shapes, middle);
  Drawer(closed, genealogist, session)
      .draw(file.depth(3), Turtle::start(file.number("width", 0.2, 0, 1e9), {}), nullptr);
  if (!genealogist.has_found) throw std::runtime_error("no part was made at that place");
  std::ranges::reverse(genealogist.rules);
  for (const std::size_t rule : genealogist.rules)
    fmt::print("{}: {}\n", places[rule]->line(), base::trim(line_of(*places[rule])));
}

}  // namespace lsystem
