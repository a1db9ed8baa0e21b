#include "generators/collage/algebra.hpp"

#include "base/text.hpp"
#include "generators/kit/sheets.hpp"

namespace collage {

using grammars::Node;
using kit::Placed;
using scene::Affine;
using scene::Vec3;

namespace {

/// A random part that needs a mesh or a texture of its own comes in this many forms.
constexpr std::uint64_t part_forms = 64;
/// Names that use each other twice could make one placement take for ever.
constexpr std::size_t max_readings = 10'000;

Placed read_call(const Node& call, const grammars::Scope& scope) {
  const std::string name = base::lower(call.at("NAME").text);
  const auto placed = [](const Affine& transform) { return Placed{kit::nothing, transform}; };
  if (name == "scale") {
    const auto v = evaluate_arguments(call, scope, {1, 3}, "scale(f) or scale(x, y, z)");
    return placed(scene::scaling(v.size() == 1 ? Vec3::Constant(v[0]) : Vec3(v.data())));
  }
  if (name == "translate")
    return placed(scene::translation(
        Vec3(evaluate_arguments(call, scope, {3}, "translate(x, y, z)").data())));
  if (name == "rotate") {
    const auto v = evaluate_arguments(call, scope, {4}, "rotate(x, y, z, degrees)");
    if (Vec3(v.data()).isZero(0)) call.fail("expected an axis that is not (0, 0, 0)");
    return placed(scene::rotation(Vec3(v.data()).normalized(), v[3] * scene::degree));
  }
  if (name == "bend") {
    const auto v = evaluate_arguments(call, scope, {2}, "bend(length, degrees)");
    return placed(kit::end_of_arc(v[0], v[1]));
  }
  if (name == "matrix") {
    const auto v = evaluate_arguments(call, scope, {16}, "matrix(16 numbers, row by row)");
    if (v[12] != 0 || v[13] != 0 || v[14] != 0 || v[15] != 1)
      call.fail("expected a matrix row by row, whose last row is 0, 0, 0, 1");
    return placed(Affine(Eigen::Matrix<double, 3, 4, Eigen::RowMajor>(v.data())));
  }
  if (name != "colour" && name != "color" && name != "tint") {
    call.at("NAME").fail_unknown(
        "transformation", {"scale", "translate", "rotate", "bend", "matrix", "colour", "tint"});
  }
  auto v = name == "tint" ? evaluate_arguments(call, scope, {4}, "tint(r, g, b, amount)")
                          : evaluate_arguments(call, scope, {3, 4},
                                               "colour(r, g, b) or colour(r, g, b, alpha)");
  if (std::ranges::min(v) < 0 || std::ranges::max(v) > 1) call.fail("expected numbers from 0 to 1");
  v.resize(4, 1);
  const scene::Colour colour{float(v[0]), float(v[1]), float(v[2]),
                             name == "tint" ? 1 : float(v[3])};
  return {.paint = kit::Paint::tint(colour, name == "tint" ? float(v[3]) : 1)};
}

}  // namespace

void Algebra::read(const Node& algebra) {
  // Whatever the order of the blocks, each kind may use those before it here.
  for (const char* kind : {"constant", "part", "transformation", "operation"}) {
    for (const Node& block : algebra.all(std::string(kind) + 's')) {
      for (const Node& item : block.all(kind)) {
        if (item.kind == "constant") {
          read_constant(item);
        } else if (item.kind == "part") {
          define(item.at("symbol"), part_recipe(item));
        } else {
          define(item.at("symbol"),
                 [this, item](kit::Random random) { return read_operation(item, random); });
        }
      }
    }
  }
}

Algebra::Recipe Algebra::part_recipe(const Node& part) {
  auto read = [this, part](kit::Random random) {
    return Operation{.parts = {with_scope(random, [&](const grammars::Scope& scope) {
                       return read_part(part, scope, session_.shapes);
                     })}};
  };
  const kit::Random own = session_.random().at(operations_.size());
  drew_ = false;
  Operation first = read(own);
  if (!drew_) return [first](kit::Random) { return first; };
  if (first.parts[0].shape <= kit::cone && first.parts[0].paint.texture == 0) return read;
  std::vector forms{std::move(first)};
  while (forms.size() < part_forms) forms.push_back(read(own.at(forms.size())));
  return [this, forms](kit::Random random) {
    drew_ = true;
    ++readings_;
    return forms[random.below(part_forms)];
  };
}

Algebra::Operation Algebra::read_operation(const Node& item, kit::Random random) const {
  Operation operation{.any_rank = item.kind == "transformation"};
  std::uint64_t place = 0;
  for (const Node& chain : item.all("chain"))
    operation.frames.push_back(read_chain(chain, random.at(place++)));
  const auto symbols = item.all("symbol");
  for (const Node& part : std::span(symbols).subspan(1))
    std::ranges::copy(parts_of(part, random.at(place++)), std::back_inserter(operation.parts));
  return operation;
}

void Algebra::read_constant(const Node& constant) {
  const std::string name = constant.at("NAME").str();
  const double value = with_scope(
      session_.random().at(~scope_.constants.size()),
      [&](const grammars::Scope& scope) { return evaluate(constant.at("expr"), scope); });
  if (name != "depth") {
    scope_.constants[name] = session_.settings.number(name, value);
    return;
  }
  if (value < 0 || value > kit::max_depth)
    constant.at("expr").fail(fmt::format("expected a depth from 0 to {}", kit::max_depth));
  depth = int(value);
  scope_.constants[name] = session_.options.depth.value_or(*depth);
}

void Algebra::define(const Node& symbol, const Recipe& recipe) {
  drew_ = false;
  readings_ = 0;
  Operation operation = recipe(session_.random());
  if (drew_) {
    if (readings_ > max_readings)
      symbol.fail(fmt::format("a random symbol has at most {} steps in all", max_readings));
    operation.anew = recipe;
    is_random_ = true;
  }
  if (!operations_.emplace(symbol.unquoted(), std::move(operation)).second)
    symbol.fail(fmt::format("'{}' is defined twice", symbol.text));
}

const Algebra::Operation& Algebra::meaning(const Node& use, std::size_t rank) const {
  const auto found = operations_.find(use.unquoted());
  if (found == operations_.end()) {
    use.fail(fmt::format("the algebra does not define '{}'{}", use.text,
                         base::suggestion(use.unquoted(), base::keys_of(operations_))));
  }
  const Operation& operation = found->second;
  if (!operation.any_rank && operation.frames.size() != rank) {
    use.fail(fmt::format("'{}' has {} subtrees here, and takes {} in the algebra", use.text, rank,
                         operation.frames.size()));
  }
  return operation;
}

std::vector<Placed> Algebra::parts_of(const Node& use, kit::Random random) const {
  const Operation& operation = meaning(use, 0);
  return operation.anew ? operation.anew(random).parts : operation.parts;
}

bool Algebra::is_random(const std::string& symbol) const {
  const auto found = operations_.find(symbol);
  return found != operations_.end() && found->second.anew;
}

std::vector<Placed> Algebra::placeholder(const std::string& nonterminal, kit::Random random) const {
  const auto found = operations_.find(nonterminal);
  if (found != operations_.end() && found->second.frames.empty())
    return found->second.anew ? found->second.anew(random).parts : found->second.parts;
  return {{kit::cube, Affine::Identity(), kit::Paint::solid({0.85F, 0.25F, 0.7F, 0.45F})}};
}

Placed Algebra::read_chain(const Node& chain, kit::Random random) const {
  Placed all;
  for (const Node& step : chain.children) {
    const kit::Random own = random.at(&step - chain.children.data());
    if (step.kind == "call")
      all = with_scope(own, std::bind_front(read_call, std::cref(step))) * all;
    if (step.kind != "variable") continue;
    const auto found = operations_.find(step.str());
    if (found == operations_.end() || !found->second.any_rank)
      step.fail_unknown("transformation", base::keys_of(operations_));
    const Operation& named = found->second;
    all = (named.anew ? named.anew(own).frames[0] : named.frames[0]) * all;
  }
  return all;
}

}  // namespace collage
