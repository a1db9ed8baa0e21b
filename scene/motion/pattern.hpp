#pragma once

#include <string_view>

namespace scene {

/// Fits patterns to the first 512 bytes of names. `*` is any text and `?` any one character; all
/// else stands for itself.
class Matcher {
 public:
  bool fits_whole(std::string_view pattern, std::string_view name) {
    return fits(pattern, name, false);
  }
  /// Whether it fits a run of the name's pieces, which lie between . / and ~.
  bool fits_pieces(std::string_view pattern, std::string_view name) {
    return fits(pattern, name, true);
  }
  /// The work so far, in letters looked at.
  std::size_t steps() const { return steps_; }

 private:
  bool fits(std::string_view pattern, std::string_view name, bool in_pieces);

  std::size_t steps_ = 0;
};

}  // namespace scene
