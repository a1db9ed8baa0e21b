#include "viewer/text/text_buffer.hpp"

#include <algorithm>

#include "base/utf8.hpp"
#include "viewer/text/places.hpp"

namespace viewer {

Span changed_span(std::string_view before, std::string_view after) {
  const std::size_t shorter = std::min(before.size(), after.size());
  const auto is_inside = [&](std::size_t at) {
    return at < before.size() && base::continues_utf8(before[at]);
  };
  std::size_t head = 0;
  while (head < shorter && before[head] == after[head]) ++head;
  while (head > 0 && is_inside(head)) --head;
  std::size_t tail = 0;
  while (head + tail < shorter &&
         before[before.size() - 1 - tail] == after[after.size() - 1 - tail])
    ++tail;
  while (is_inside(before.size() - tail)) --tail;
  return {head, before.size() - tail};
}

Span TextBuffer::selection() const {
  return {std::min(caret_, anchor_), std::max(caret_, anchor_)};
}

std::string TextBuffer::selected_text() const {
  return text_.substr(selection().begin, selection().size());
}

void TextBuffer::move_to(std::size_t place, bool extend) {
  caret_ = std::min(place, text_.size());
  if (!extend) anchor_ = caret_;
  run_ = Run::none;
}

void TextBuffer::select(Span span) {
  move_to(span.begin);
  move_to(span.end, true);
}

void TextBuffer::splice(Span span, std::string_view with) {
  text_.replace(span.begin, span.size(), with);
  caret_ = anchor_ = span.begin + with.size();
  ++revision_;
}

void TextBuffer::replace(Span span, std::string_view with) {
  run_ = Run::none;
  if (span.size() == 0 && with.empty()) return;
  history_.resize(done_++);
  history_.push_back({span.begin, text_.substr(span.begin, span.size()), std::string(with)});
  splice(span, history_.back().inserted);
}

void TextBuffer::type(std::string_view character) {
  if (character.empty()) return;
  const bool begins_word =
      is_word_byte(character[0]) && caret_ > 0 && !is_word_byte(text_[caret_ - 1]);
  if (run_ == Run::typing && !begins_word) {
    history_.back().inserted += character;
    splice(selection(), character);
  } else {
    replace(selection(), character);
  }
  run_ = Run::typing;
}

void TextBuffer::erase_to(std::size_t place) {
  if (selection().size() > 0) return replace(selection(), "");
  const Span span{std::min(place, caret_), std::max(place, caret_)};
  if (span.size() == 0) return;
  if (run_ == Run::erasing) {
    Edit& edit = history_.back();
    edit.removed.insert(place < caret_ ? 0 : edit.removed.size(), text_, span.begin, span.size());
    edit.at = span.begin;
    splice(span, "");
  } else {
    replace(span, "");
  }
  run_ = Run::erasing;
}

void TextBuffer::assign(std::string_view text) {
  const Span span = changed_span(text_, text);
  const std::size_t length = span.size() + text.size() - text_.size();
  const std::size_t caret =
      caret_ >= span.end ? caret_ - span.size() + length : std::min(caret_, span.begin);
  replace(span, text.substr(span.begin, length));
  move_to(caret);
}

void TextBuffer::undo() {
  if (!can_undo()) return;
  const Edit& edit = history_[--done_];
  splice({edit.at, edit.at + edit.inserted.size()}, edit.removed);
  run_ = Run::none;
}

void TextBuffer::redo() {
  if (!can_redo()) return;
  const Edit& edit = history_[done_++];
  splice({edit.at, edit.at + edit.removed.size()}, edit.inserted);
  run_ = Run::none;
}

}  // namespace viewer
