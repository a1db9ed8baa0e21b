#include "viewer/model/markdown.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace viewer {
namespace {

constexpr std::size_t most_table_columns = 16;

std::string without_marks(std::string_view line) {
  std::string text;
  while (!line.empty()) {
    const bool picture = line.starts_with("![");
    const std::size_t middle = picture || line[0] == '[' ? line.find("](") : line.npos;
    std::size_t used = 1;
    if (line[0] == '`') {
      const std::size_t end = std::min(line.find('`', 1), line.size());
      text += line.substr(1, end - 1);
      used = end + 1;
    } else if (middle != line.npos) {
      if (!picture) text += without_marks(line.substr(1, middle - 1));
      used = std::min(line.find(')', middle), line.size()) + 1;
    } else if (line.starts_with("**")) {
      used = 2;
    } else if (const std::size_t end = line.find('*', 1);
               line[0] == '*' && end != line.npos && line[1] != ' ' && line[end - 1] != ' ') {
      text += without_marks(line.substr(1, end - 1));
      used = end + 1;
    } else {
      text += line[0];
    }
    line.remove_prefix(std::min(used, line.size()));
  }
  return std::string(base::trim(text));
}

std::vector<std::string> cells_of(std::string_view line) {
  std::vector<std::string> cells;
  std::string cell;
  for (std::size_t i = 1; i < line.size(); ++i) {
    if (line[i] != '|') {
      cell += line.substr(i).starts_with("\\|") ? line[++i] : line[i];
      continue;
    }
    cells.push_back(without_marks(cell));
    cell.clear();
  }
  cells.resize(std::clamp<std::size_t>(cells.size(), 1, most_table_columns));
  return cells;
}

}  // namespace

std::vector<Block> read_markdown(std::string_view page) {
  using Kind = Block::Kind;
  std::vector<Block> blocks;
  bool is_open = false;
  const auto is_in = [&](Kind kind) { return is_open && blocks.back().kind == kind; };
  const auto begin = [&](Kind kind, std::string text = "") {
    blocks.push_back({kind, std::move(text)});
    is_open = true;
  };
  while (!page.empty()) {
    const std::string_view line = page.substr(0, page.find('\n'));
    page.remove_prefix(std::min(line.size() + 1, page.size()));
    if (is_in(Kind::listing)) {
      is_open = !line.starts_with("```");
      if (is_open) blocks.back().text.append(line) += '\n';
    } else if (line.starts_with("```")) {
      begin(Kind::listing);
    } else if (line.starts_with('#')) {
      begin(Kind::heading, without_marks(line.substr(std::min(line.find(' '), line.size()))));
    } else if (line.starts_with('|')) {
      if (line.starts_with("|-")) continue;
      if (!is_in(Kind::table)) begin(Kind::table);
      auto& rows = blocks.back().cells;
      rows.push_back(cells_of(line));
      rows.back().resize(rows[0].size());
    } else if (const std::string text = without_marks(line); text.empty()) {
      is_open = false;
    } else if (is_in(Kind::paragraph) && !text.starts_with("- ")) {
      blocks.back().text += ' ' + text;
    } else {
      begin(Kind::paragraph, text);
    }
  }
  return blocks;
}

}  // namespace viewer
