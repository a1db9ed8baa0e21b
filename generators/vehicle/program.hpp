#pragma once

#include "generators/vehicle/model.hpp"
#include "grammars/expression.hpp"

namespace vehicle {

using grammars::Expression;

/// A named number. All of them are the variables of every expression, in this order.
struct Attribute {
  /// `context` stands for `index`, `count` and the sizes of the containers.
  enum class Type { real, integer, flag, derived, context };

  std::string name;
  Type type = Type::real;
  double fallback = 0;
  std::optional<std::pair<double, double>> range;
  /// Of a shape key that no `attr` declares: its name in the model, which may have blanks.
  std::string key;
  std::optional<Expression> formula;
  /// Whether it is an `attr` whose default is that formula.
  bool follows = false;
};

/// The places of the context among the attributes. The sizes of the parent's parent follow its own.
inline constexpr std::size_t index_place = 0;
inline constexpr std::size_t count_place = 1;
inline constexpr std::size_t parent_place = 2;
inline constexpr std::size_t ancestors = 4;
/// Of `width`, `height` and `length`.
inline constexpr std::size_t size_place = parent_place + 3 * ancestors;

struct Resource {
  std::string name;
  std::shared_ptr<const Model> model;
  /// For each key of the model, its attribute.
  std::vector<std::size_t> attributes;
};

/// One call of a rule, or a group of them.
struct Item {
  enum class Kind { container, render, block, choice };
  struct Adjustment {
    enum class Kind { move, rotate, scale } kind;
    std::vector<Expression> values;
  };

  grammars::Location location;
  Kind kind = Kind::block;
  std::optional<Expression> condition;
  std::optional<Expression> count;
  /// The items of a block or a choice, with the weights of the latter.
  std::vector<Item> children;
  std::vector<Expression> weights;
  /// What follows `else`, if anything.
  std::vector<Item> otherwise;

  /// Of a container. With an anchor, it snaps to that of the resource.
  std::vector<Expression> size;
  Vec3 alignment = Vec3::Zero();
  std::size_t rule = 0;
  std::string anchor;

  std::size_t resource = 0;
  std::vector<Adjustment> adjustments;

  /// Of `render`.
  bool fit = false;
  std::shared_ptr<const scene::Image> texture;
  /// The keys that it sets: for `render` by their number in its model, and for a container by
  /// their place among the attributes.
  std::vector<std::pair<std::size_t, Expression>> keys;
};

/// A .mcl file with all that it includes and loads, checked.
struct Program {
  /// Fails at the place of a fault. The seed is for random numbers in ranges and defaults.
  explicit Program(const std::filesystem::path& path, std::uint64_t seed = 1);

  std::vector<Attribute> attributes;
  /// The attributes with a formula, each after those that it may use.
  std::vector<std::size_t> derived;
  std::vector<Resource> resources;
  /// Each is a block.
  std::vector<Item> rules;
  std::size_t start = 0;
};

/// What the items of rules may refer to.
struct Names {
  const Program& program;
  grammars::Scope scope{.degrees = true};
  std::map<std::string, std::size_t> rules;
  std::map<std::string, std::size_t> models;
  std::map<std::string, std::shared_ptr<const scene::Image>> textures;
};

/// The `items` of Vehicle.g4, as a block.
Item read_items(const grammars::Node& items, const Names& names);

/// How expressions spell a shape key or an anchor: "Key 1" is key_1.
std::string identifier(const std::string& name);

}  // namespace vehicle
