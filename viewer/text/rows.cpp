#include "viewer/text/rows.hpp"

#include <algorithm>

#include "viewer/text/places.hpp"

namespace viewer {
namespace {

/// Where a row ends that begins at `from` in that column: after a blank, if there is one.
std::size_t end_of_row(std::string_view line, std::size_t from, int column, int columns) {
  std::size_t after_blank = from;
  bool has_ink = false;
  for (std::size_t at = from; at < line.size(); at = character_after(line, at)) {
    column = Rows::column_after(line[at], column);
    if (column > columns && at > from) return after_blank > from ? after_blank : at;
    const bool blank = line[at] == ' ' || line[at] == '\t';
    has_ink = has_ink || !blank;
    if (blank && has_ink && column > columns / 3) after_blank = at + 1;
  }
  return line.size();
}

}  // namespace

Rows::Rows(std::string_view text, int columns) {
  std::size_t number = 0;
  for (std::size_t start = 0; start <= text.size();) {
    const std::string_view line = text.substr(start, line_at(text, start).size());
    const std::size_t blanks = std::min(line.find_first_not_of(' '), line.size());
    const int hanging = std::min(int(blanks) + 4, columns / 3);
    std::size_t from = 0;
    do {
      const int indent = from == 0 ? 0 : hanging;
      const std::size_t to = end_of_row(line, from, indent, columns);
      rows_.push_back({{start + from, start + to}, from == 0 ? ++number : 0, indent});
      from = to;
    } while (from < line.size());
    start += line.size() + 1;
  }
}

std::size_t Rows::row_of(std::size_t place) const {
  const auto after =
      std::ranges::upper_bound(rows_, place, {}, [](const Row& row) { return row.span.begin; });
  return std::size_t(after - rows_.begin()) - 1;
}

int Rows::column_of(std::string_view text, std::size_t place) const {
  const Row& row = rows_[row_of(place)];
  int column = row.indent;
  for (std::size_t at = row.span.begin; at < place; at = character_after(text, at))
    column = column_after(text[at], column);
  return column;
}

std::size_t Rows::place_at(std::string_view text, std::size_t row, double column) const {
  const Span span = rows_[row].span;
  // The end of a wrapped row is the start of the next.
  const bool wraps = row + 1 < rows_.size() && rows_[row + 1].line == 0;
  const std::size_t last = wraps ? character_before(text, span.end) : span.end;
  std::size_t at = span.begin;
  for (int left = rows_[row].indent; at < last; at = character_after(text, at)) {
    const int right = column_after(text[at], left);
    if (column < (left + right) / 2.0) break;
    left = right;
  }
  return at;
}

}  // namespace viewer
