#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace viewer {

/// A piece of a page of the manual, without its marks, links and pictures.
struct Block {
  enum class Kind { heading, paragraph, listing, table };

  Kind kind = Kind::paragraph;
  std::string text;
  /// Of a table, row by row. All rows are as long as the first.
  std::vector<std::vector<std::string>> cells;
};

/// Reads as much of Markdown as the manual uses.
std::vector<Block> read_markdown(std::string_view page);

}  // namespace viewer
