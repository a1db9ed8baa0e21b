#pragma once

#include "scene/formats/export.hpp"

namespace scene {

/// Sends the commands that build a .scene file, without ticks. Textures are looked for beside
/// it. Throws grammars::SourceError.
void read_scene_file(const std::filesystem::path& path, const oni::Sink& sink, const Warn& warn);

}  // namespace scene
