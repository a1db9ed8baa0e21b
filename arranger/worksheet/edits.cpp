#include "arranger/worksheet/edits.hpp"

#include <fmt/core.h>

#include "arranger/worksheet/layout.hpp"
#include "base/text.hpp"

namespace arranger {

namespace fs = std::filesystem;

namespace {

constexpr std::array ends = {"Source", "Destination"};

std::size_t ends_among(const Section& stream, const std::set<std::string>& names) {
  return std::ranges::count_if(
      ends, [&](const char* key) { return names.contains(plain_text(stream.get(key))); });
}

std::string free_name(std::string stem, const std::function<bool(const std::string&)>& is_taken) {
  std::ranges::replace_if(
      stem, [](char c) { return !is_node_name(std::string(1, c)); }, '_');
  if (!stem.empty() && !is_taken(stem)) return stem;
  stem.erase(stem.find_last_not_of("0123456789") + 1);
  for (int number = 2;; ++number) {
    if (std::string name = stem + std::to_string(number); !is_taken(name)) return name;
  }
}

}  // namespace

Section& add_node(Worksheet& sheet, const std::string& type, const std::string& stem) {
  const std::string name =
      free_name(stem, [&](const std::string& one) { return sheet.node(one) != nullptr; });
  return *sheet.sections.insert(
      std::ranges::find_if(sheet.sections, [](const Section& one) { return one.is("Stream"); }),
      {type, name});
}

void add_stream(Worksheet& sheet, const std::string& from, const std::string& to) {
  sheet.sections.push_back({"Stream", '.' + from, {{"Source", from}, {"Destination", to}}});
}

void remove_sections(Worksheet& sheet, const std::set<std::string>& names) {
  std::erase_if(sheet.sections, [&](const Section& one) {
    return !one.is("Arranger") &&
           (names.contains(one.name) || (one.is("Stream") && ends_among(one, names) > 0));
  });
}

void rename_node(Worksheet& sheet, const std::string& name, const std::string& new_name) {
  for (Section& section : sheet.sections) {
    for (const char* key : ends) {
      if (section.is("Stream") && plain_text(section.get(key)) == name) section.set(key, new_name);
    }
  }
  sheet.node(name)->name = new_name;
}

Worksheet excerpt(const Worksheet& sheet, const std::set<std::string>& names) {
  Worksheet part{.folder = sheet.folder};
  std::ranges::copy_if(sheet.sections, std::back_inserter(part.sections), [&](const Section& one) {
    return one.is_node() ? names.contains(one.name) : ends_among(one, names) == 2;
  });
  return part;
}

std::set<std::string> paste(Worksheet& sheet, Worksheet other) {
  std::set<std::string> names;
  std::erase_if(other.sections, [](const Section& one) { return one.is("Arranger"); });
  for (Section& section : other.sections) {
    if (!section.is_node()) continue;
    const std::string old = section.name;
    rename_node(other, old, free_name(old, [&](const std::string& one) {
                  return sheet.node(one) != nullptr || (one != old && other.node(one) != nullptr);
                }));
    names.insert(section.name);
    const auto [x, y] = position_of(section);
    set_position(section, x + 20, y + 20);
  }
  sheet.sections.insert(sheet.sections.end(), other.sections.begin(), other.sections.end());
  return names;
}

void set_position(Section& node, double x, double y) {
  node.set("xPos", std::to_string(std::lround(x)));
  node.set("yPos", std::to_string(std::lround(y)));
}

std::array<double, 2> position_of(const Section& node) {
  const auto read = [&](const char* key) {
    return std::clamp(base::to_number(node.get(key)).value_or(0), -1e6, 1e6);
  };
  return {read("xPos"), read("yPos")};
}

void arrange(Worksheet& sheet, const Catalogue& catalogue) {
  const Graph graph(sheet, catalogue);
  const auto places = layered_layout(graph);
  for (std::size_t i = 0; i < places.size(); ++i) {
    set_position(sheet.sections[graph.nodes[i].section - sheet.sections.data()], places[i][0] * 120,
                 places[i][1] * 50);
  }
}

void name_streams(Worksheet& sheet, const Catalogue& catalogue) {
  const Graph graph(sheet, catalogue);
  for (const Graph::Edge& edge : graph.edges) {
    if (!edge.name.empty()) sheet.sections[edge.section - sheet.sections.data()].name = edge.name;
  }
}

void move_to_folder(Worksheet& sheet, const fs::path& folder, const Catalogue& catalogue) {
  const fs::path old = std::exchange(sheet.folder, folder);
  if (old == folder) return;
  for (Section& section : sheet.sections) {
    const OperatorType* type = catalogue.find(section.type);
    for (const Key& key : type != nullptr ? type->keys : std::vector<Key>()) {
      const bool is_path = key.type == Key::Type::input_files || key.type == Key::Type::output_file;
      const std::string value = section.get(key.name);
      if (!is_path || value.empty() || !key.fault_in(value).empty()) continue;
      std::vector paths = key.type == Key::Type::input_files ? base::split_words(value)
                                                             : std::vector{plain_text(value)};
      for (std::string& path : paths) {
        path = base::quote_word(
            fs::path(path).is_absolute() ? path : fs::proximate(old / path, folder).string());
      }
      section.set(key.name, base::join(paths, " "));
    }
  }
}

}  // namespace arranger
