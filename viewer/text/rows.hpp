#pragma once

#include "viewer/text/text_buffer.hpp"

namespace viewer {

/// A text laid out in cells of one width, with long lines wrapped.
class Rows {
 public:
  struct Row {
    /// Without the line break.
    Span span;
    /// The line's number from 1, or 0 where a wrapped line goes on.
    std::size_t line = 0;
    /// The cell in which it begins.
    int indent = 0;
  };

  Rows() : Rows("", 80) {}
  Rows(std::string_view text, int columns);

  std::size_t size() const { return rows_.size(); }
  const Row& operator[](std::size_t index) const { return rows_[index]; }

  /// These take the text that the rows were made from.
  std::size_t row_of(std::size_t place) const;
  int column_of(std::string_view text, std::size_t place) const;
  /// The place in a row that is nearest to a column.
  std::size_t place_at(std::string_view text, std::size_t row, double column) const;

  /// The column after a character that begins with this byte.
  static int column_after(char byte, int column) {
    return byte == '\t' ? column / 4 * 4 + 4 : column + 1;
  }

 private:
  std::vector<Row> rows_;
};

}  // namespace viewer
