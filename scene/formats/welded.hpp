#pragma once

#include <unordered_map>

#include "scene/formats/writer.hpp"

// For the formats that spell out every triangle. Private to this folder.
namespace scene {

/// The distinct values of a list.
struct Distinct {
  /// For each item, the number of its value; and for each value, the first item that has it.
  std::vector<std::uint32_t> number_of;
  std::vector<std::uint32_t> firsts;

  Triangle of(const Triangle& t) const {
    return {number_of[t[0]], number_of[t[1]], number_of[t[2]]};
  }
  /// Whether two of its corners have become one.
  bool collapses(const Triangle& triangle) const {
    const auto [a, b, c] = of(triangle);
    return a == b || b == c || c == a;
  }
};

/// A mesh whose faces share their corners, so that a box has 8 and not 24.
struct Welded {
  Distinct vertices;
  Distinct normals;
  /// Whether every edge has a partner that runs the other way.
  bool closed = false;
};

class Welder {
 public:
  /// What keeps two vertices at one place apart.
  enum class Apart { nothing, colours };

  explicit Welder(Apart apart) : apart_(apart) {}
  /// Valid until the next call.
  const Welded& operator()(const Mesh& mesh);

 private:
  Apart apart_;
  std::unordered_map<const Mesh*, Welded> known_;
  std::size_t held_ = 0;
};

/// The colour of a whole face, for formats and programs that do not shade between vertices. It is
/// rounded to one of `levels` values a channel, so that many faces share it.
Rgba face_colour(const Mesh& mesh, const Triangle& triangle, const Colour& factor, int levels);

/// The warning of the formats for printing, for a scene with that many open parts.
void warn_of_open_parts(Writer& writer, std::size_t count);

}  // namespace scene
