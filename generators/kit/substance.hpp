#pragma once

#include <fmt/core.h>

#include "base/text.hpp"
#include "grammars/expression.hpp"
#include "scene/graph/substance.hpp"

namespace kit {

/// Gathers a substance from calls in a grammar, such as `metal()` or `roughness[0.2]`.
class SubstanceReader {
 public:
  /// Returns false if the call is of something else. Fails at the place of a fault.
  bool take(const grammars::Node& call, const grammars::Scope& scope) {
    const std::string name = base::lower(call.children[0].text);
    if (std::ranges::count(scene::Substance::words(), name) == 0) return false;
    const auto values = evaluate_arguments(call, scope, {0, 1}, "a number, or none");
    words_ += values.empty() ? ' ' + name : fmt::format(" {}={}", name, values[0]);
    try {
      substance = scene::Substance::read(words_);
    } catch (const std::invalid_argument& error) {
      call.fail(error.what());
    }
    return true;
  }

  /// Absent until a call has been taken.
  std::optional<scene::Substance> substance;

 private:
  std::string words_;
};

}  // namespace kit
