#include "viewer/text/text_editor.hpp"

#include <algorithm>
#include <utility>

#include "grammars/source.hpp"
#include "viewer/text/places.hpp"

namespace viewer {
namespace {

/// Pasted text, with the encoding and line ends of a text that was read.
std::string tidied(const std::string& pasted) {
  // The last character keeps the reader from adding a line break.
  std::string text = grammars::Source("", pasted + '.', grammars::Source::Typography::keep).text();
  text.resize(text.size() - 2);
  return text;
}

std::size_t after_indent(const std::string& text, Span line) {
  return std::min(text.find_first_not_of(" \t", line.begin), line.end);
}

}  // namespace

void TextEditor::resize(int columns, int page) {
  if (std::exchange(columns_, std::max(columns, 8)) != columns_) laid_out_.reset();
  page_ = std::max(page, 1);
}

const Rows& TextEditor::rows() {
  if (std::exchange(laid_out_, buffer_.revision()) != buffer_.revision())
    rows_ = Rows(buffer_.text(), columns_);
  return rows_;
}

std::size_t TextEditor::rows_away(long count) {
  const std::string& text = buffer_.text();
  if (goal_holds_at_ != std::pair(buffer_.caret(), buffer_.revision()))
    goal_ = rows().column_of(text, buffer_.caret());
  const long row = long(rows().row_of(buffer_.caret())) + count;
  const std::size_t place = row < 0                      ? 0
                            : row >= long(rows().size()) ? text.size()
                                                         : rows().place_at(text, row, goal_);
  goal_holds_at_ = {place, buffer_.revision()};
  return place;
}

std::optional<std::size_t> TextEditor::destination(const Key& key) {
  const std::string& text = buffer_.text();
  const std::size_t at = buffer_.caret();
  const bool collapses = buffer_.selection().size() > 0 && !key.shift;
  if (key.name == "Left") {
    return collapses ? buffer_.selection().begin
                     : (key.control ? word_before : character_before)(text, at);
  }
  if (key.name == "Right") {
    return collapses ? buffer_.selection().end
                     : (key.control ? word_after : character_after)(text, at);
  }
  if (key.name == "Up" || key.name == "Down") return rows_away(key.name == "Up" ? -1 : 1);
  if (key.name == "PageUp") return rows_away(-page_);
  if (key.name == "PageDown") return rows_away(page_);
  const Span line = line_at(text, at);
  if (key.name == "End") return key.control ? text.size() : line.end;
  if (key.name != "Home") return std::nullopt;
  if (key.control) return 0;
  return at == after_indent(text, line) ? line.begin : after_indent(text, line);
}

void TextEditor::break_line() {
  const std::string& text = buffer_.text();
  const std::size_t at = buffer_.selection().begin;
  const Span line = line_at(text, at);
  buffer_.type('\n' + text.substr(line.begin, std::min(after_indent(text, line), at) - line.begin));
}

void TextEditor::indent(bool outwards) {
  const std::string& text = buffer_.text();
  const Span chosen = buffer_.selection();
  if (chosen.size() == 0 && !outwards) return buffer_.type("  ");
  const Span whole{line_at(text, chosen.begin).begin,
                   line_at(text, chosen.size() > 0 ? chosen.end - 1 : chosen.end).end};
  std::string moved;
  for (std::size_t start = whole.begin; start <= whole.end;) {
    const Span line = line_at(text, start);
    const std::size_t from = outwards ? std::min(after_indent(text, line), start + 2) : start;
    if (!outwards && line.size() > 0) moved += "  ";
    moved.append(text, from, line.end - from);
    if (line.end < whole.end) moved += '\n';
    start = line.end + 1;
  }
  if (moved.size() == whole.size()) return;
  buffer_.replace(whole, moved);
  if (chosen.size() > 0) buffer_.select({whole.begin, whole.begin + moved.size()});
}

bool TextEditor::press(const Key& key, const Clipboard& clipboard) {
  const std::string& text = buffer_.text();
  const std::string chord = key.chord();
  if (const auto place = destination(key)) {
    buffer_.move_to(*place, key.shift);
  } else if (key.name == "Backspace") {
    buffer_.erase_to((key.control ? word_before : character_before)(text, buffer_.caret()));
  } else if (key.name == "Delete") {
    buffer_.erase_to((key.control ? word_after : character_after)(text, buffer_.caret()));
  } else if (key.name == "Enter") {
    break_line();
  } else if (chord == "Tab") {
    indent(key.shift);
  } else if (chord == "Ctrl-A") {
    buffer_.select({0, text.size()});
  } else if (chord == "Ctrl-C" || chord == "Ctrl-X") {
    if (buffer_.selection().size() > 0) clipboard.set(buffer_.selected_text());
    if (chord == "Ctrl-X") buffer_.replace(buffer_.selection(), "");
  } else if (chord == "Ctrl-V") {
    if (const std::string pasted = clipboard.get(); !pasted.empty())
      buffer_.replace(buffer_.selection(), tidied(pasted));
  } else if (chord == "Ctrl-Z") {
    buffer_.undo();
  } else if (chord == "Ctrl-Y" || chord == "Ctrl-Shift-Z") {
    buffer_.redo();
  } else {
    return false;
  }
  return true;
}

}  // namespace viewer
