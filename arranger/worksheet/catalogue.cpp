#include "arranger/worksheet/catalogue.hpp"

#include "base/text.hpp"

namespace arranger {

int OperatorType::inlets() const {
  if (role == Role::generator || role == Role::generator_class) return 0;
  return role == Role::combiner ? many_ports : 1;
}

int OperatorType::outlets() const {
  if (role == Role::multiplier || role == Role::generator_class) return many_ports;
  return role == Role::consumer ? 0 : 1;
}

void Catalogue::add(OperatorType type) {
  if (find(type.name) != nullptr)
    throw std::runtime_error("there is an operator " + type.name + " already");
  types_.push_back(std::move(type));
}

const OperatorType* Catalogue::find(std::string_view name) const {
  const auto found = std::ranges::find_if(
      types_, [&](const OperatorType& type) { return base::same_ignoring_case(type.name, name); });
  return found == types_.end() ? nullptr : &*found;
}

}  // namespace arranger
