#include "viewer/text/places.hpp"

#include <charconv>

#include "base/text.hpp"
#include "base/utf8.hpp"

namespace viewer {
namespace {

bool is_blank(char byte) { return byte == ' ' || byte == '\t' || byte == '\n'; }

/// Takes "123:" off the front of the text. Returns 0 if that is not there.
std::size_t take_number(std::string_view& text) {
  std::size_t number = 0;
  text.remove_prefix(std::from_chars(text.data(), text.data() + text.size(), number).ptr -
                     text.data());
  if (!text.starts_with(':')) return 0;
  text.remove_prefix(1);
  return number;
}

}  // namespace

bool is_word_byte(char byte) {
  const char small = char(byte | 0x20);
  return (byte & 0x80) != 0 || byte == '_' || (byte >= '0' && byte <= '9') ||
         (small >= 'a' && small <= 'z');
}

std::size_t character_before(std::string_view text, std::size_t at) {
  if (at > 0) --at;
  while (at > 0 && base::continues_utf8(text[at])) --at;
  return at;
}

std::size_t character_after(std::string_view text, std::size_t at) {
  if (at < text.size()) ++at;
  while (at < text.size() && base::continues_utf8(text[at])) ++at;
  return at;
}

std::size_t word_before(std::string_view text, std::size_t at) {
  while (at > 0 && is_blank(text[at - 1])) --at;
  const bool word = at > 0 && is_word_byte(text[at - 1]);
  while (at > 0 && !is_blank(text[at - 1]) && is_word_byte(text[at - 1]) == word) --at;
  return at;
}

std::size_t word_after(std::string_view text, std::size_t at) {
  while (at < text.size() && is_blank(text[at])) ++at;
  const bool word = at < text.size() && is_word_byte(text[at]);
  while (at < text.size() && !is_blank(text[at]) && is_word_byte(text[at]) == word) ++at;
  return at;
}

Span word_at(std::string_view text, std::size_t at) {
  if (at >= text.size() || !is_word_byte(text[at])) return {at, character_after(text, at)};
  return {word_before(text, at + 1), word_after(text, at)};
}

Span line_at(std::string_view text, std::size_t at) {
  return {at == 0 ? 0 : text.rfind('\n', at - 1) + 1, std::min(text.find('\n', at), text.size())};
}

Span numbered_line(std::string_view text, std::size_t number) {
  Span row = line_at(text, 0);
  for (std::size_t i = 1; i < number && row.end < text.size(); ++i)
    row = line_at(text, row.end + 1);
  return row;
}

std::optional<std::pair<std::size_t, std::size_t>> bracket_pair(std::string_view text,
                                                                std::size_t at) {
  constexpr std::string_view brackets = "()[]{}";
  // Places before the start wrap round to beyond the end.
  for (const std::size_t own : {at, at - 1}) {
    const std::size_t kind = own < text.size() ? brackets.find(text[own]) : brackets.npos;
    if (kind == brackets.npos) continue;
    int open = 0;
    for (std::size_t i = own; i < text.size(); kind % 2 == 0 ? ++i : --i) {
      open += int(text[i] == brackets[kind]) - int(text[i] == brackets[kind ^ 1]);
      if (open == 0) return std::pair(own, i);
    }
  }
  return std::nullopt;
}

std::optional<Span> find_text(std::string_view text, std::string_view wanted, std::size_t from,
                              bool backwards) {
  if (wanted.empty()) return std::nullopt;
  const std::string seen = base::lower(wanted) == wanted ? base::lower(text) : std::string(text);
  std::size_t at = !backwards ? seen.find(wanted, from)
                   : from > 0 ? seen.rfind(wanted, from - 1)
                              : seen.npos;
  if (at == seen.npos) at = backwards ? seen.rfind(wanted) : seen.find(wanted);
  return at == seen.npos ? std::nullopt : std::optional(Span{at, at + wanted.size()});
}

std::optional<Mistake> mistake_in(std::string_view text, const std::string& file,
                                  const std::string& report) {
  if (!report.starts_with(file + ':')) return std::nullopt;
  std::string_view rest = std::string_view(report).substr(file.size() + 1);
  const std::size_t line = take_number(rest);
  const std::size_t column = take_number(rest);
  if (line == 0 || column == 0) return std::nullopt;
  const Span row = numbered_line(text, line);
  std::size_t at = row.begin;
  for (std::size_t i = 1; i < column && at < row.end; ++i) at = character_after(text, at);
  if (rest.starts_with(" error: ")) rest.remove_prefix(8);
  const std::size_t end =
      at < row.end && is_word_byte(text[at]) ? word_after(text, at) : character_after(text, at);
  return Mistake{{at, end}, line, std::string(base::trim(rest.substr(0, rest.find('\n'))))};
}

std::string without_excerpt(std::string_view report) {
  while (report.ends_with('\n')) report.remove_suffix(1);
  const bool has_excerpt = report.ends_with('^');
  for (int i = 0; has_excerpt && i < 2; ++i) report = report.substr(0, report.rfind('\n'));
  return std::string(report);
}

}  // namespace viewer
