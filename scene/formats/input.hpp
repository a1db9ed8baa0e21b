#pragma once

#include <deque>

#include "oni/frames.hpp"
#include "scene/formats/export.hpp"

namespace scene {

/// Whether the file is a recording (.oni, or "-" for standard input) or a scene (.scene).
bool is_stored_scene(const std::filesystem::path& path);

/// The generator program that reads such a file, such as "anima-nifs", or "".
std::string generator_for(const std::filesystem::path& path);

/// The files to give that generator: the file, and the partner that it cannot do without.
std::vector<std::string> with_partner(const std::filesystem::path& path);

/// Every extension that a generator reads.
std::vector<std::string> generator_extensions();

/// The commands of a recording or a scene file, one at a time. They always close with the end of
/// the stream. Bad messages are skipped, and a recording cut short plays as far as it goes; both
/// with a warning. Throws if the file cannot be read at all.
class SceneInput {
 public:
  SceneInput(std::filesystem::path path, Warn warn);

  std::optional<oni::Command> next();
  /// Passes all that is left to `sink`. What that refuses with oni::BadMessage is a warning too.
  void play(const oni::Sink& sink);

 private:
  void warn(std::string_view what) const;

  std::filesystem::path path_;
  Warn warn_;
  std::optional<oni::FrameFile> frames_;
  std::deque<oni::Command> parsed_;
  std::size_t count_ = 0;
  bool ended_ = false;
};

}  // namespace scene
