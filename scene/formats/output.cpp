#include "scene/formats/output.hpp"

#include "grammars/source.hpp"

namespace scene {

SceneOutput::SceneOutput(const std::filesystem::path& path, const ExportOptions& options, Warn warn)
    : job_{.path = path, .options = options, .warn = std::move(warn)}, stream_({{"textures"}}) {
  check_export_name(path);
  recording_.emplace(path);
  if (grammars::extension_of(path) != ".oni" || options.scale != 1) recording_.reset();
}

void SceneOutput::write(const oni::Command& command) {
  if (!recording_) return stream_.apply(command);
  if (const auto* hello = std::get_if<oni::Hello>(&command)) {
    return recording_->write_frame(oni::Hello{hello->version, hello->stream});  // Less its token.
  }
  if (!oni::is_end(command) && !oni::is<oni::Progress, oni::Params, oni::Rest>(command))
    recording_->write_frame(command);
}

void SceneOutput::finish() {
  if (recording_) {
    recording_->write_frame(oni::Tick{oni::end_of_stream});
    return recording_->commit();
  }
  job_.root = stream_.root();
  job_.view = stream_.view;
  export_scene(job_);
}

}  // namespace scene
