#pragma once

#include <optional>

#include "grammars/source.hpp"

/// The arranger: a graph of operators between generators and viewers.
namespace arranger {

struct Setting {
  std::string key;
  /// As it stands in the file, quotes included.
  std::string value;
  /// The comments above it.
  std::vector<std::string> comments;
  std::optional<grammars::Location> location;
};

/// A node, a stream, or the worksheet's own settings. Keys and types ignore case; names do not.
struct Section {
  std::string type;
  std::string name;
  std::vector<Setting> settings;
  std::vector<std::string> comments;
  std::optional<grammars::Location> location;

  bool is(std::string_view other_type) const;
  bool is_node() const { return !is("Stream") && !is("Arranger"); }
  /// The last setting of that key, or null.
  const Setting* find(std::string_view key) const;
  /// The value as written, or "".
  std::string get(std::string_view key) const;
  /// Escapes what would end the value early in a file.
  void set(std::string_view key, std::string_view value);
  void erase(std::string_view key);
};

/// A .arr file, with all that it says, understood or not.
struct Worksheet {
  std::vector<Section> sections;
  std::vector<std::string> closing_comments;
  /// What the paths in it are relative to.
  std::filesystem::path folder = std::filesystem::current_path();

  /// Both throw grammars::SourceError.
  static Worksheet load(const std::filesystem::path& path);
  static Worksheet parse(const grammars::Source& source);
  std::string text() const;
  void save(const std::filesystem::path& path) const;

  /// Null if there is no node of that name.
  const Section* node(std::string_view name) const;
  Section* node(std::string_view name);
  /// The `Arranger` section, or an empty one.
  const Section& general() const;
  /// Adds that section if it is missing.
  Section& edit_general();
};

/// Whether a node may have this name: a word without dots or the file's own punctuation.
bool is_node_name(std::string_view name);

}  // namespace arranger
