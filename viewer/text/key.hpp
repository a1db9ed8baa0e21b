#pragma once

#include <string>

namespace viewer {

/// A key as the user's layout names it, wherever it lies on the keyboard.
struct Key {
  /// A character in lower case, or a name such as "Home".
  std::string name;
  bool control = false;
  bool shift = false;

  /// As menus write it: "h", "Home", "Ctrl-S" or "Ctrl-Shift-S".
  std::string chord() const {
    if (!control) return name;
    const bool letter = name.size() == 1 && name[0] >= 'a' && name[0] <= 'z';
    if (!letter) return "Ctrl-" + name;
    return std::string(shift ? "Ctrl-Shift-" : "Ctrl-") + char(name[0] - 'a' + 'A');
  }
};

}  // namespace viewer
