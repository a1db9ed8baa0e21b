#pragma once

#include <deque>

#include "arranger/worksheet/keys.hpp"

namespace arranger {

class Context;
class Operator;

/// What a node does with streams, which decides its ports and the names of what it sends.
enum class Role {
  generator,
  generator_class,
  modifier,
  substitutor,
  multiplier,
  combiner,
  consumer
};

inline constexpr int many_ports = 100000;

struct OperatorType {
  std::string name;
  Role role = Role::modifier;
  std::string summary;
  std::vector<Key> keys;
  /// May throw, which fails that node. Empty for a generator class.
  std::function<std::unique_ptr<Operator>(Context&)> make;
  /// Whether a person watches what it takes, so that the generators upstream pace their ticks.
  bool paced = false;

  /// Streams only: a substitutor takes any number of classes beside its one.
  int inlets() const;
  int outlets() const;
};

/// The types of node that are known.
class Catalogue {
 public:
  /// Throws std::runtime_error if the name is taken.
  void add(OperatorType type);
  /// Null if there is none. Ignores case.
  const OperatorType* find(std::string_view name) const;
  const std::deque<OperatorType>& types() const { return types_; }

 private:
  std::deque<OperatorType> types_;
};

}  // namespace arranger
