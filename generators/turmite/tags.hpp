#pragma once

#include "generators/turmite/cells.hpp"
#include "grammars/syntax.hpp"

namespace turmite {

/// A block of a .tur file, or a property in it. Tags have their English names, in upper case.
/// Everything fails at the place of a fault.
struct Tag {
  std::string name;
  grammars::Node node;
  std::vector<grammars::Node> values;
  std::vector<Tag> children;

  const Tag* find(std::string_view child) const;
  const Tag& at(std::string_view child) const;

  std::int64_t integer(std::int64_t least, std::int64_t most) const;
  /// The child's integer, or the fallback if there is no such child.
  std::int64_t integer(std::string_view child, std::int64_t fallback, std::int64_t least,
                       std::int64_t most) const;
  /// Three integers, from the value with that index on. They must be the last.
  Point point(std::int64_t least, std::size_t first = 0) const;
  scene::Vec3 lengths() const;
  scene::Rgba colour() const;
  /// The first value, as a file beside the .tur file.
  std::filesystem::path file() const;
  void expect(std::size_t count, std::string_view form) const;
};

/// The blocks of a file, as the children of one tag.
Tag read_tags(const grammars::Source& source);

}  // namespace turmite
