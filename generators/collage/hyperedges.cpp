#include "generators/collage/hyperedges.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace collage {
namespace {

using grammars::Node;
using scene::Affine;
using scene::Mat3;
using scene::Vec3;

std::vector<Vec3> read_points(const Node& points, const grammars::Scope& scope) {
  std::vector<Vec3> all;
  for (const Node& tuple : points.all("tuple")) {
    std::vector<double> v = evaluate_arguments(tuple, scope, {2, 3}, "(x, y) or (x, y, z)");
    v.resize(3);
    all.emplace_back(v.data());
  }
  return all;
}

/// A nonterminal's pin points.
class Pins {
 public:
  /// Fails unless they fix a map of space, or of their plane.
  Pins(const Node& points, const grammars::Scope& scope) : pins_(read_points(points, scope)) {
    // Each next edge goes to the pin that lies furthest from what the edges so far span.
    std::vector<Vec3> rests = pins_;
    for (Vec3& rest : rests) rest -= pins_[0];
    double size = 0;
    while (!rests.empty() && spanning_.size() < 3) {
      const auto far = std::ranges::max_element(rests, {}, [](const Vec3& v) { return v.norm(); });
      size = std::max(size, far->norm());
      if (far->norm() <= 1e-6 * size) break;
      spanning_.push_back(far - rests.begin());
      const Vec3 along = far->normalized();
      for (Vec3& rest : rests) rest -= along * along.dot(rest);
    }
    if (spanning_.size() < 2) points.fail("expected three or more pin points, not all on one line");
  }

  /// The affine map that takes the pins to the points. Fails if there is none.
  Affine map_to(const Node& points, const grammars::Scope& scope) const {
    const std::vector<Vec3> attached = read_points(points, scope);
    if (attached.size() != pins_.size()) {
      points.fail(fmt::format("expected {} points, one for each pin point, and found {}",
                              pins_.size(), attached.size()));
    }
    const Mat3 edges = edges_of(attached);
    Affine map(Mat3(edges * edges_of(pins_).inverse()));
    map.translation() = attached[0] - map.linear() * pins_[0];
    for (std::size_t i = 0; i < pins_.size(); ++i) {
      const Vec3 expected = map * pins_[i];
      // Leaves room for a sine that was typed with three digits.
      if ((expected - attached[i]).norm() <= 2e-3 * edges.norm()) continue;
      points.all("tuple")[i].get().fail(
          fmt::format("no affine map takes the pin points here; the other points put this one at "
                      "({:g}, {:g}, {:g})",
                      expected.x(), expected.y(), expected.z()));
    }
    return map;
  }

 private:
  /// For pins in a plane, the third edge is its normal, which scales as lengths in it do.
  Mat3 edges_of(const std::vector<Vec3>& points) const {
    const auto edge = [&](std::size_t i) { return Vec3(points[spanning_[i]] - points[0]); };
    const Vec3 normal = edge(0).cross(edge(1));
    Mat3 edges;
    edges << edge(0), edge(1),
        spanning_.size() == 3 ? edge(2) : Vec3(normal.normalized() * std::sqrt(normal.norm()));
    return edges;
  }

  std::vector<Vec3> pins_;
  std::vector<std::size_t> spanning_;
};

/// `attached` has the pin points of each piece that is a hyperedge.
Algebra::Operation read_pieces(const Node& production,
                               const std::vector<std::optional<Pins>>& attached,
                               const Algebra& algebra, kit::Random random) {
  Algebra::Operation operation;
  std::size_t index = 0;
  for (const Node& piece : production.all("piece")) {
    const kit::Random own = random.at(index);
    const std::optional<Pins>& pins = attached[index++];
    kit::Placed frame =
        piece.has("chain") ? algebra.read_chain(piece.at("chain"), own.at(0)) : kit::Placed{};
    if (!pins) {
      for (const kit::Placed& part : algebra.parts_of(piece.at("NAME"), own.at(1)))
        operation.parts.push_back(frame * part);
      continue;
    }
    if (const Node* points = piece.find("points")) {
      frame = frame * algebra.with_scope(own.at(1), [&](const grammars::Scope& scope) {
        return kit::Placed{.transform = pins->map_to(*points, scope)};
      });
    }
    operation.frames.push_back(frame);
  }
  return operation;
}

}  // namespace

TreeGrammar read_collage_grammar(const Node& collages, Algebra& algebra) {
  std::vector<Node> labels;
  std::vector<Pins> pins;
  std::map<std::string, std::size_t> numbers;
  for (const Node& entry : collages.all("pins")) {
    const Node& label = labels.emplace_back(entry.at("NAME"));
    if (!numbers.emplace(label.str(), pins.size()).second)
      label.fail(fmt::format("'{}' has its pin points already", label.text));
    pins.push_back(algebra.with_scope(kit::Random(pins.size()), [&](const grammars::Scope& scope) {
      return Pins(entry.at("points"), scope);
    }));
  }
  const auto number_of = [&](const Node& label) {
    if (!numbers.contains(label.str())) label.fail_unknown("nonterminal", base::keys_of(numbers));
    return numbers.at(label.str());
  };
  std::vector<TreeGrammar::FlatRule> rules;
  for (const Node& production : collages.all("replacement")) {
    TreeGrammar::FlatRule rule{number_of(production.at("NAME")), production};
    if (production.has("weight")) rule.weight = read_weight(production);
    std::vector<std::optional<Pins>> attached;
    for (const Node& piece : production.all("piece")) {
      attached.emplace_back();
      if (!piece.has("points") && !numbers.contains(piece.at("NAME").str())) continue;
      rule.calls.push_back(number_of(piece.at("NAME")));
      attached.back() = pins[rule.calls.back()];
    }
    algebra.define(production, [&algebra, production, attached](kit::Random random) {
      return read_pieces(production, attached, algebra, random);
    });
    rules.push_back(std::move(rule));
  }
  return {labels, number_of(collages.at("NAME")), rules};
}

}  // namespace collage
