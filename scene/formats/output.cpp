#include "scene/formats/output.hpp"

#include "base/progress.hpp"
#include "grammars/source.hpp"
#include "scene/formats/batch_file.hpp"
#include "scene/motion/actors.hpp"

namespace scene {
namespace {

/// As a viewer plays the stream's behaviours when nobody presses a key. Throws Actors::TooLarge.
ExportMotion motion_of(Stream& stream, const std::string& name, const Warn& warn) {
  Targets targets;
  std::vector<std::shared_ptr<const Behaviours>> scripts;
  for (const auto& entry : stream.behaviours) {
    scripts.push_back(entry.second.compiled);
    for (const auto& [pattern, cost] : scripts.back()->targets()) targets[pattern] += cost;
  }
  const Actors actors(stream.entities, name, targets);
  for (const auto& entry : actors.warnings(stream.entities, name)) warn(entry.second);
  History history;
  for (std::uint64_t tick = 1; tick <= std::min<std::uint64_t>(stream.ticks, 10000); ++tick)
    history.add({Event::Kind::tick, std::to_string(tick)});
  ExportMotion motion{stream.root()};
  for (const auto& script : scripts) {
    const auto [seconds, endless] = script->length(history);
    motion.seconds = std::max(motion.seconds, seconds);
    motion.endless = motion.endless || endless;
  }
  motion.at = [scripts, actors, history](double time, Direction& direction) {
    std::vector<Effect> effects;
    for (const auto& script : scripts)
      std::ranges::copy(script->effects(history, time), std::back_inserter(effects));
    return actors.pose(effects, direction);
  };
  return motion;
}

}  // namespace

SceneOutput::SceneOutput(const std::filesystem::path& path, const ExportOptions& options, Warn warn)
    : job_{.path = path, .options = options, .warn = std::move(warn)},
      stream_({{"textures"}}),
      batches_(std::make_shared<BatchFile>()),
      name_(path.filename().string()) {
  check_export_name(path);
  recording_.emplace(path);
  const bool moved = options.scale != 1 || options.size || options.up == "z" || options.solid;
  if (grammars::extension_of(path) != ".oni" || moved) recording_.reset();
  stream_.definitions.allocate_batch = [file = batches_](Batch& batch) { file->allocate(batch); };
}

void SceneOutput::write(const oni::Command& command) {
  const auto* hello = std::get_if<oni::Hello>(&command);
  if (hello) stream_name_ = hello->stream;
  if (!recording_) return stream_.apply(command);
  if (hello) {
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
  const Warn warn = [&](const std::string& text) {
    if (job_.warn) job_.warn(fmt::format("warning: {}: {}", job_.path.string(), text));
  };
  if (!stream_.behaviours.empty() && holds_motion(job_.path) && !job_.options.solid) {
    try {
      job_.motion = motion_of(stream_, stream_name_, warn);
    } catch (const Actors::TooLarge& error) {
      warn(std::string("the behaviours are left out: ") + error.what());
    }
  } else if (!stream_.behaviours.empty()) {
    warn(
        "the behaviours are left out; glTF holds them, and anima-viewer --time SECONDS --out FILE "
        "exports one moment of them");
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
