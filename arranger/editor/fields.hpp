#pragma once

#include <QWidget>

#include "arranger/worksheet/keys.hpp"
#include "oni/commands.hpp"

namespace arranger::editor {

/// The widget that edits a value of some type.
struct Field {
  QWidget* widget = nullptr;
  /// Shows a value as it is written in the file, without taking that for an edit.
  std::function<void(const std::string&)> show;
};

using Edited = std::function<void(const std::string& value)>;

/// The input widget is named after the key. Chosen files are made relative to `folder`.
Field make_field(const Key& key, const std::filesystem::path& folder, const Edited& edited);

/// The control for a parameter that a running generator has announced.
Field make_field(const oni::Parameter& parameter, const Edited& edited);

}  // namespace arranger::editor
