#pragma once

#include <QString>
#include <string>

/// The Qt editor of worksheets.
namespace arranger::editor {

inline QString qt(const std::string& text) { return QString::fromStdString(text); }

/// For the places where Qt would take a user's text for HTML.
inline QString as_html(const std::string& text) {
  return "<span style='white-space:pre-wrap'>" + qt(text).toHtmlEscaped() + "</span>";
}

}  // namespace arranger::editor
