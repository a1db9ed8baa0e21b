#pragma once

#include <map>

#include "grammars/syntax.hpp"
#include "scene/graph/substance.hpp"

namespace collage::eisen {

/// What `set raytracer::...` says: the materials of tags, and wishes for the path tracer.
class RaytracerSettings {
 public:
  /// Returns false for another setting. `key` is in lower case. A value that will not do gets a
  /// warning, since the scene is whole without it.
  bool read(std::string_view key, const grammars::Node& value);
  /// For the tag after a primitive's `::`, or for "". Absent if the part is plain.
  std::optional<scene::Substance> substance_of(const std::string& tag) const;

  /// Each as "key=value".
  std::vector<std::string> wishes;

 private:
  void take(std::string_view tag, const std::string& name, const std::vector<double>& numbers);

  /// By tag, in the form that Substance::read() takes.
  std::map<std::string, std::string> words_;
};

}  // namespace collage::eisen
