#pragma once

#include "viewer/ui/state.hpp"

namespace viewer {

/// The examples, by kind. A click shows one in place of the one before.
class Gallery {
 public:
  void draw(State& state);

 private:
  struct Example {
    std::filesystem::path path;
    /// The comment that the file begins with.
    std::string summary;
  };

  void find_examples();
  void show(State& state, const Example& example);

  std::optional<std::map<std::string, std::vector<Example>>> kinds_;
  const Example* shown_ = nullptr;
};

}  // namespace viewer
