#pragma once

#include <optional>

#include "viewer/text/text_buffer.hpp"

/// Finding places in a text.
namespace viewer {

/// Letters, digits, the underscore, and all that is not ASCII.
bool is_word_byte(char byte);

std::size_t character_before(std::string_view text, std::size_t at);
std::size_t character_after(std::string_view text, std::size_t at);
/// The start of the word before, and the end of the word after. A run of signs counts as a word.
std::size_t word_before(std::string_view text, std::size_t at);
std::size_t word_after(std::string_view text, std::size_t at);
/// The word round a place, or else the one character there.
Span word_at(std::string_view text, std::size_t at);
/// Without its line break.
Span line_at(std::string_view text, std::size_t at);
/// The same by its number, from 1. The last, if there are fewer.
Span numbered_line(std::string_view text, std::size_t number);

/// The bracket at or just before the place, and its partner.
std::optional<std::pair<std::size_t, std::size_t>> bracket_pair(std::string_view text,
                                                                std::size_t at);
/// The next match that begins at or after `from`, or with `backwards` before it. The search goes
/// round the end, and ignores case unless `wanted` has a capital.
std::optional<Span> find_text(std::string_view text, std::string_view wanted, std::size_t from,
                              bool backwards = false);

struct Mistake {
  Span span;
  /// From 1.
  std::size_t line = 0;
  std::string message;
};

/// Where a report of the form "file:line:column: error: message" points, if it is about this file.
std::optional<Mistake> mistake_in(std::string_view text, const std::string& file,
                                  const std::string& report);
/// A report, less the line and the caret that it may end with.
std::string without_excerpt(std::string_view report);

}  // namespace viewer
