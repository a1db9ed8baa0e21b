#pragma once

#include <QWidget>

#include "arranger/editor/typing.hpp"
#include "arranger/worksheet/keys.hpp"
#include "oni/commands.hpp"

namespace arranger::editor {

/// The widget that edits a value of some type.
struct Field {
  QWidget* widget = nullptr;
  /// Shows a value as it is written in the file, without taking that for an edit.
  std::function<void(const std::string&)> show;
  /// Null if nothing can be typed into it.
  Typing* typing = nullptr;
};

/// The input widget is named after the key. Chosen files are made relative to `folder`.
Field make_field(const Key& key, const std::filesystem::path& folder, const Edited& edited);

/// A parameter that a running generator has announced, as a key that takes any value of its kind.
Key key_of(const oni::Parameter& parameter);
Field make_field(const oni::Parameter& parameter, const Edited& edited);

}  // namespace arranger::editor
