#include "generators/nifs/reader.hpp"

#include "base/text.hpp"
#include "generators/kit/substance.hpp"
#include "grammars/expression.hpp"
#include "scene/geometry/shapes.hpp"

namespace nifs {
namespace {

using grammars::Node;
using kit::Affine;
using kit::Placed;
using kit::Vec3;

class Reader {
 public:
  explicit Reader(kit::Session& session) : session_(session) {}

  std::optional<Networks> read(const Node& file) {
    if (const Node* library = file.find("constants")) {
      for (const Node& constant : library->all("constant")) {
        const Node& name = constant.at("name");
        define(scope_.constants, name,
               session_.settings.number(name.str(), evaluate(constant.at("expr"), scope_)));
      }
    }
    if (const Node* library = file.find("transformations")) {
      for (const Node& entry : library->all("definition")) {
        define(transformations_, entry.at("name"), chain(entry.at("chain")));
      }
    }
    for (const Node& system : file.all("system")) read_system(system);
    if (session_.options.list) {
      for (const Node& system : file.all("system")) fmt::print("{}\n", system.at("name").text);
      return std::nullopt;
    }
    for (const Node& node : file.at("main").all("call")) networks_.calls.push_back(call(node));
    choose_entry(file);
    for (Networks::Call& one : networks_.calls) one.depth = session_.settings.depth(one.depth);
    return std::move(networks_);
  }

 private:
  template <class Map, class Value>
  static void define(Map& map, const Node& name, Value value) {
    if (!map.emplace(name.str(), std::move(value)).second) {
      name.fail(fmt::format("'{}' is defined twice; expected a new name", name.text));
    }
  }

  void choose_entry(const Node& file) {
    const std::string& entry = session_.options.entry;
    if (entry.empty()) return;
    if (!systems_.contains(entry)) {
      throw std::runtime_error(fmt::format("{} has no NIFS '{}'{}", file.location.source.name(),
                                           entry,
                                           base::suggestion(entry, base::keys_of(systems_))));
    }
    Networks::Call chosen = systems_[entry];
    chosen.depth = networks_.calls[0].depth;
    const auto called = std::ranges::find(networks_.calls, chosen.output, &Networks::Call::output);
    networks_.calls = {called != networks_.calls.end() ? *called : chosen};
  }

  Networks::Call call(const Node& node) const {
    const auto system = systems_.find(node.children[0].str());
    if (system == systems_.end()) node.children[0].fail_unknown("NIFS", base::keys_of(systems_));
    const double steps = evaluate_arguments(node, scope_, {1}, "the number of steps")[0];
    if (steps < 0 || steps > kit::max_depth || std::abs(steps - std::round(steps)) > 1e-9) {
      node.at("expr").fail(
          fmt::format("expected a whole number of steps from 0 to {}", kit::max_depth));
    }
    return {system->second.output, int(std::lround(steps)), system->second.least_size};
  }

  void read_system(const Node& system) {
    std::map<std::string, std::size_t> numbers;
    std::optional<std::size_t> output;
    const auto nodes = system.all("node");
    for (const Node& node : nodes) {
      if (const Node* mark = node.find("out")) {
        if (output) mark->fail("a second output node; expected one");
        output = networks_.nodes.size();
      }
      define(numbers, node.at("name"), networks_.nodes.size());
      networks_.nodes.emplace_back();
    }
    if (!output && nodes.size() > 1) {
      system.at("name").fail("no node is the output; expected one written NODE(name, out)");
    }
    for (const Node& node : nodes) {
      const std::size_t own = numbers[node.at("name").str()];
      for (const Node& one : node.at("parts").all("part")) read_part(one, networks_.nodes[own]);
      for (const Node& edge : node.at("edges").all("edge")) {
        const auto target = numbers.find(edge.at("name").str());
        if (target == numbers.end()) edge.at("name").fail_unknown("node", base::keys_of(numbers));
        const Placed map = chain(edge.at("chain"));
        networks_.nodes[target->second].incoming.push_back(
            {own, map.transform, map.paint, 0, edge.location});
      }
    }
    const Node* optsize = system.find("optsize");
    const double size = optsize ? evaluate(optsize->at("expr"), scope_) : 0;
    define(systems_, system.at("name"),
           Networks::Call{output.value_or(networks_.nodes.size() - 1), 0,
                          session_.settings.number("OPTSIZE", size, {0, 1e300})});
  }

  static kit::Colour colour(const Node& node, const std::vector<double>& values,
                            std::size_t first) {
    kit::Colour result = kit::Colour::Ones();
    for (std::size_t i = first; i < values.size(); ++i) {
      if (values[i] < 0 || values[i] > 1)
        node.all("expr")[i].get().fail("expected a colour value from 0 to 1");
      result[long(i - first)] = float(values[i]);
    }
    return result;
  }

  void read_part(const Node& part, Networks::Node& into) {
    const Node& node = part.at("call");
    const std::string kind = base::lower(node.children[0].text);
    kit::SubstanceReader stuff;
    const bool is_solid =
        kind == "cuboid" || kind == "pyramid" || kind == "sphere" || kind == "cone";
    const Placed map =
        part.has("chain") ? chain(part.at("chain"), is_solid ? &stuff : nullptr) : Placed{};
    std::vector<double> v;
    Placed made;
    Vec3 size;
    if (kind == "cuboid" || kind == "pyramid") {
      v = evaluate_arguments(node, scope_, {7}, kind + "(width, height, depth, r, g, b, alpha)");
      size = Vec3(v.data());
      made = kit::cuboid(Vec3::Zero(), size);
      if (kind == "pyramid") made.shape = session_.shapes.mesh(scene::pyramid_mesh());
    } else if (kind == "sphere") {
      v = evaluate_arguments(node, scope_, {5}, "sphere(radius, r, g, b, alpha)");
      size = Vec3::Constant(2 * v[0]);
      made = {kit::sphere, scene::scaling(size)};
    } else if (kind == "cone") {
      v = evaluate_arguments(node, scope_, {7},
                             "cone(height, upper radius, lower radius, r, g, b, alpha)");
      size = {2 * std::max(v[1], v[2]), v[0], 2 * std::max(v[1], v[2])};
      made = kit::frustum(session_.shapes, v[2], v[1], v[0]);
    } else if (systems_.contains(node.children[0].str())) {
      const Networks::Call other = call(node);
      into.borrowed.push_back({other.output, map.transform, map.paint, other.depth, part.location});
      return;
    } else {
      std::vector<std::string> known = base::keys_of(systems_);
      known.insert(known.end(), {"cuboid", "pyramid", "sphere", "cone"});
      node.children[0].fail_unknown("part", known);
    }
    made.paint = kit::Paint::solid(colour(node, v, v.size() - 4));
    if (stuff.substance) made.shape = session_.shapes.made_of(made.shape, *stuff.substance);
    into.parts.push_back({map * made, map.transform.linear() * size.asDiagonal(), part.location});
  }

  /// Only the chain of a solid may say what it is made of.
  Placed chain(const Node& node, kit::SubstanceReader* stuff = nullptr) const {
    Placed product;
    for (const Node& one : node.all("step")) {
      const Node& link = one.children[0];
      if (stuff == nullptr || link.kind != "call" || !stuff->take(link, scope_))
        product = product * step(link);
    }
    return product;
  }

  Placed step(const Node& node) const {
    if (node.kind == "name") {
      const auto found = transformations_.find(node.str());
      if (found == transformations_.end())
        node.fail_unknown("transformation", base::keys_of(transformations_));
      return found->second;
    }
    if (node.kind == "matrix") {
      const auto v =
          evaluate_arguments(node, scope_, {12}, "12: a 3x3 matrix by rows, then a shift");
      Affine map = scene::translation(Vec3(&v[9]));
      map.linear() = scene::Mat3(v.data()).transpose();
      return {kit::nothing, map};
    }
    const std::string kind = base::lower(node.children[0].text);
    if (kind == "id") {
      evaluate_arguments(node, scope_, {0}, "none");
      return {};
    }
    if (kind == "colour" || kind == "color") {
      const auto v =
          evaluate_arguments(node, scope_, {3, 4}, "colour(r, g, b) or colour(r, g, b, amount)");
      kit::Colour mixed = colour(node, v, 0);
      const float amount = std::exchange(mixed[3], 1);
      return {.paint = kit::Paint::tint(mixed, amount)};
    }
    static const std::map<std::string, Affine (*)(const Vec3&)> maps = {
        {"scale", scene::scaling}, {"shift", scene::translation}, {"rotate", scene::rotation_xyz}};
    if (!maps.contains(kind)) {
      node.children[0].fail_unknown("transformation", {"scale", "shift", "rotate", "id", "colour"});
    }
    return {kit::nothing,
            maps.at(kind)(Vec3(evaluate_arguments(node, scope_, {3}, kind + "(x, y, z)").data()))};
  }

  kit::Session& session_;
  grammars::Scope scope_;
  std::map<std::string, Placed> transformations_;
  std::map<std::string, Networks::Call> systems_;
  Networks networks_;
};

}  // namespace

std::optional<Networks> read_definitions(const grammars::Source& source, kit::Session& session) {
  return Reader(session).read(grammars::language::Nifs(source));
}

}  // namespace nifs
