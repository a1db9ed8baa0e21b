#pragma once

#include <map>
#include <optional>

#include "oni/commands.hpp"
#include "viewer/text/text_buffer.hpp"

namespace viewer {

/// Whether a control has set it to something other than the text says.
bool overrides_text(const oni::Parameter& parameter);

/// Where the text gives the parameter its value, if it does so as a plain number, flag or colour.
std::optional<Span> value_in_text(std::string_view text, const oni::Parameter& parameter);

/// The names of a whole number's values from its least to its most, if a comment beside its
/// definition lists them all, as in "// 0 saloon, 1 van". Else none.
std::vector<std::string> value_names(std::string_view text, const oni::Parameter& parameter);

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
