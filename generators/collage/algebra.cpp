#include "generators/collage/algebra.hpp"

#include "base/text.hpp"

namespace collage {

using grammars::Node;
using kit::Placed;
using scene::Affine;
using scene::Vec3;

void Algebra::read(const Node& algebra) {
  // Whatever the order of the blocks, each kind may use those before it here.
  for (const char* kind : {"constant", "part", "transformation", "operation"}) {
    for (const Node& block : algebra.all(std::string(kind) + 's')) {
      for (const Node& item : block.all(kind)) {
        if (item.kind == "constant") {
          read_constant(item);
        } else if (item.kind == "part") {
          define(item.at("symbol"), {.parts = {read_part(item, scope_, session_.shapes)}});
        } else if (item.kind == "transformation") {
          define(item.at("symbol"), {{read_chain(item.at("chain"))}, true});
        } else {
          Operation operation;
          for (const Node& chain : item.all("chain")) operation.frames.push_back(read_chain(chain));
          const auto symbols = item.all("symbol");
          for (const Node& part : std::span(symbols).subspan(1))
            std::ranges::copy(meaning(part, 0).parts, std::back_inserter(operation.parts));
          define(symbols[0], std::move(operation));
        }
      }
    }
  }
}

void Algebra::read_constant(const Node& constant) {
  const std::string name = constant.at("NAME").str();
  const double value = evaluate(constant.at("expr"), scope_);
  if (name != "depth") {
    scope_.constants[name] = session_.settings.number(name, value);
    return;
  }
  if (value < 0 || value > kit::max_depth)
    constant.at("expr").fail(fmt::format("expected a depth from 0 to {}", kit::max_depth));
  depth = int(value);
  scope_.constants[name] = session_.options.depth.value_or(*depth);
}

void Algebra::define(const Node& symbol, Operation operation) {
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

std::vector<Placed> Algebra::placeholder(const std::string& nonterminal) const {
  const auto found = operations_.find(nonterminal);
  if (found != operations_.end() && found->second.frames.empty()) return found->second.parts;
  return {{kit::cube, Affine::Identity(), kit::Paint::solid({0.85F, 0.25F, 0.7F, 0.45F})}};
}

Placed Algebra::read_chain(const Node& chain) const {
  Placed all;
  for (const Node& step : chain.children) {
    if (step.kind == "call") all = read_call(step) * all;
    if (step.kind != "variable") continue;
    const auto found = operations_.find(step.str());
    if (found == operations_.end() || !found->second.any_rank)
      step.fail_unknown("transformation", base::keys_of(operations_));
    all = found->second.frames[0] * all;
  }
  return all;
}

Placed Algebra::read_call(const Node& call) const {
  const std::string name = base::lower(call.at("NAME").text);
  const auto placed = [](const Affine& transform) { return Placed{kit::nothing, transform}; };
  if (name == "scale") {
    const auto v = evaluate_arguments(call, scope_, {1, 3}, "scale(f) or scale(x, y, z)");
    return placed(scene::scaling(v.size() == 1 ? Vec3::Constant(v[0]) : Vec3(v.data())));
  }
  if (name == "translate")
    return placed(scene::translation(
        Vec3(evaluate_arguments(call, scope_, {3}, "translate(x, y, z)").data())));
  if (name == "rotate") {
    const auto v = evaluate_arguments(call, scope_, {4}, "rotate(x, y, z, degrees)");
    if (Vec3(v.data()).isZero(0)) call.fail("expected an axis that is not (0, 0, 0)");
    return placed(scene::rotation(Vec3(v.data()).normalized(), v[3] * scene::degree));
  }
  if (name == "matrix") {
    const auto v = evaluate_arguments(call, scope_, {16}, "matrix(16 numbers, row by row)");
    if (v[12] != 0 || v[13] != 0 || v[14] != 0 || v[15] != 1)
      call.fail("expected a matrix row by row, whose last row is 0, 0, 0, 1");
    return placed(Affine(Eigen::Matrix<double, 3, 4, Eigen::RowMajor>(v.data())));
  }
  if (name != "colour" && name != "color" && name != "tint") {
    call.at("NAME").fail_unknown("transformation",
                                 {"scale", "translate", "rotate", "matrix", "colour", "tint"});
  }
  auto v = name == "tint" ? evaluate_arguments(call, scope_, {4}, "tint(r, g, b, amount)")
                          : evaluate_arguments(call, scope_, {3, 4},
                                               "colour(r, g, b) or colour(r, g, b, alpha)");
  if (std::ranges::min(v) < 0 || std::ranges::max(v) > 1) call.fail("expected numbers from 0 to 1");
  v.resize(4, 1);
  const scene::Colour colour{float(v[0]), float(v[1]), float(v[2]),
                             name == "tint" ? 1 : float(v[3])};
  return {.paint = kit::Paint::tint(colour, name == "tint" ? float(v[3]) : 1)};
}

}  // namespace collage
