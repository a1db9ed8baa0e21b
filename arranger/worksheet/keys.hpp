#pragma once

#include <functional>

#include "arranger/worksheet/worksheet.hpp"
#include "scene/geometry/colour.hpp"

namespace arranger {

/// A key of a section. The checks, the editor's forms and `anima-run --operators` are made from it.
struct Key {
  enum class Type {
    text,
    words,
    number,
    integer,
    flag,
    choice,
    colour,
    matrix,
    input_files,
    output_file
  };

  std::string name;
  Type type = Type::text;
  /// What an absent or empty value means.
  std::string fallback;
  std::string help;
  double least = -1e15;
  double most = 1e15;
  std::vector<std::string> choices;
  bool required = false;
  /// For a consumer: whether it follows a change while it runs.
  bool live = false;
  /// A further test of a value that is not empty: why it will not do, or "".
  std::function<std::string(const std::string&)> check;
  /// The kind of announced module that the editor offers as its value, as "@NAME".
  std::string announced_kind;

  /// Why the value will not do, or "".
  std::string fault_in(const std::string& value) const;
};

/// The keys that every node has, and those of the `Arranger` section.
const std::vector<Key>& common_keys();
const std::vector<Key>& general_keys();

/// Null if there is none. Ignores case.
const Key* find_key(const std::vector<Key>& keys, std::string_view name);

/// "#rrggbb", "#rrggbbaa", or "(r, g, b)" from 0 to 255.
std::optional<scene::Rgba> read_colour(const std::string& value);

/// A value without its quotes and escapes.
std::string plain_text(const std::string& value);

/// The values of a section whose keys have been checked. Asking for an undeclared key throws
/// std::logic_error.
class Values {
 public:
  /// `keys` must outlive this.
  Values(Section section, const std::vector<Key>& keys)
      : section_(std::move(section)), keys_(&keys) {}

  const Section& section() const { return section_; }
  const std::string& name() const { return section_.name; }
  bool has(std::string_view key) const { return !text(key).empty(); }
  /// Of a choice, the declared spelling.
  std::string text(std::string_view key) const;
  std::vector<std::string> words(std::string_view key) const;
  double number(std::string_view key) const;
  int integer(std::string_view key) const { return int(number(key)); }
  bool flag(std::string_view key) const;
  scene::Rgba colour(std::string_view key) const;
  scene::Affine matrix(std::string_view key) const;

 private:
  const Key& declared(std::string_view key) const;
  std::string written(std::string_view key) const;

  Section section_;
  const std::vector<Key>* keys_;
};

}  // namespace arranger
