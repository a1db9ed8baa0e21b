#include "scene/formats/output.hpp"

#include "base/progress.hpp"
#include "grammars/source.hpp"
#include "scene/formats/batch_file.hpp"

namespace scene {

SceneOutput::SceneOutput(const std::filesystem::path& path, const ExportOptions& options, Warn warn)
    : job_{.path = path, .options = options, .warn = std::move(warn)},
      stream_({{"textures"}}),
      batches_(std::make_shared<BatchFile>()),
      name_(path.filename().string()) {
  check_export_name(path);
  recording_.emplace(path);
  const bool moved = options.scale != 1 || options.size || options.up == "z";
  if (grammars::extension_of(path) != ".oni" || moved) recording_.reset();
  stream_.definitions.allocate_batch = [file = batches_](Batch& batch) { file->allocate(batch); };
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
  if (!stream_.behaviours.empty() && job_.warn) {
    job_.warn(
        fmt::format("warning: {}: the behaviours are left out; anima-viewer --time SECONDS --out "
                    "FILE exports one moment of them",
                    job_.path.string()));
  }
  base::ProgressBar bar("writing " + name_);
  std::size_t calls = 0;
  ExportJob job = job_;
  job.progress = [&](double fraction) {
    if (++calls % 16 == 0) batches_->release();
    bar.update(fraction);
  };
  export_scene(job);
}

}  // namespace scene
