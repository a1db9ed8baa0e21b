#pragma once

#include <functional>
#include <optional>

#include "viewer/text/key.hpp"
#include "viewer/text/rows.hpp"

namespace viewer {

struct Clipboard {
  std::function<std::string()> get;
  std::function<void(const std::string&)> set;
};

/// What the keys do to a text that is shown in rows.
class TextEditor {
 public:
  explicit TextEditor(TextBuffer& buffer) : buffer_(buffer) {}

  /// The cells across, and the rows on a page.
  void resize(int columns, int page);
  const Rows& rows();
  /// Returns whether the key means anything to a text.
  bool press(const Key& key, const Clipboard& clipboard);

 private:
  std::optional<std::size_t> destination(const Key& key);
  std::size_t rows_away(long count);
  void break_line();
  void indent(bool outwards);

  TextBuffer& buffer_;
  int columns_ = 80;
  int page_ = 20;
  Rows rows_;
  std::optional<std::uint64_t> laid_out_;
  /// The column that moving up and down keeps to, while the caret is where that left it.
  int goal_ = 0;
  std::optional<std::pair<std::size_t, std::uint64_t>> goal_holds_at_;
};

}  // namespace viewer
