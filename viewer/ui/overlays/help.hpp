#pragma once

#include "viewer/model/markdown.hpp"
#include "viewer/ui/state.hpp"

namespace viewer {

/// What lies over the picture for a while: the list of keys, or a page of the manual.
class Help {
 public:
  void draw(State& state);

 private:
  void draw_manual(State& state);

  /// The page that was read last, and its text.
  std::string page_;
  std::vector<Block> blocks_;
};

}  // namespace viewer
