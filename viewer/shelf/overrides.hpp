#pragma once

#include <map>

#include "oni/commands.hpp"

namespace viewer {

/// Whether a control has set it to something other than the text says.
bool overrides_text(const oni::Parameter& parameter);

/// Between a slider and the text of one generator, whichever was changed last has its way.
class Overrides {
 public:
  void text_changed() { text_is_newer_ = true; }
  void control_moved() { text_is_newer_ = false; }

  /// Takes what the generator has announced, and withdraws there each override whose constant has
  /// been edited. Returns the changes that tell the generator.
  std::vector<oni::SetParam> reconcile(oni::Params& params);

 private:
  std::map<std::string, std::string> fallbacks_;
  bool text_is_newer_ = false;
};

}  // namespace viewer
