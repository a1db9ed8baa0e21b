#include "scene/formats/input.hpp"

#include <fmt/core.h>

#include <fstream>

#include "base/file_kinds.hpp"
#include "base/text.hpp"
#include "grammars/source.hpp"
#include "scene/formats/scene_reader.hpp"

namespace scene {

namespace fs = std::filesystem;
using grammars::extension_of;

namespace {

enum class Stored { nothing, recording, scene };

bool begins_with_a_message(const fs::path& path) try {
  oni::FrameFile file(path);
  const auto frame = file.next();
  if (frame) oni::decode(*frame);
  return frame.has_value();
} catch (const std::runtime_error&) {
  return false;
}

/// A scene file begins with a vertex, an image or a material: a letter, and its values.
bool begins_as_a_scene(const fs::path& path) {
  std::string start(64 << 10, '\0');
  start.resize(std::ifstream(path).read(start.data(), std::ssize(start)).gcount());
  const grammars::Source source(path.string(), start);
  for (const std::string_view line : base::split(source.text(), "\n")) {
    const auto words = base::split(line.substr(0, line.find('#')));
    if (words.empty()) continue;
    if (words[0] == "i") return words.size() >= 3 && !extension_of(words.back()).empty();
    return (words[0] == "v" || words[0] == "a") && words.size() >= 4 &&
           base::to_number(words.back());
  }
  return false;
}

/// The extension decides. Where it means nothing to us, the file's first bytes do.
Stored stored_in(const fs::path& path) {
  const std::string extension = extension_of(path);
  if (path == "-" || extension == ".oni") return Stored::recording;
  if (extension == ".scene") return Stored::scene;
  std::error_code absent;
  if (base::kind_of(path) != nullptr || std::ranges::count(export_extensions(), extension) > 0 ||
      !fs::is_regular_file(path, absent))
    return Stored::nothing;
  if (begins_with_a_message(path)) return Stored::recording;
  return begins_as_a_scene(path) ? Stored::scene : Stored::nothing;
}

}  // namespace

bool is_stored_scene(const fs::path& path) { return stored_in(path) != Stored::nothing; }

std::string generator_for(const fs::path& path) {
  const base::FileKind* kind = base::kind_of(path);
  return kind == nullptr ? "" : kind->program;
}

std::vector<std::string> with_partner(const fs::path& path) {
  return base::with_needed_files(path);
}

std::vector<std::string> generator_extensions() { return base::keys_of(base::file_kinds()); }

SceneInput::SceneInput(fs::path path, Warn warn) : path_(std::move(path)), warn_(std::move(warn)) {
  const Stored stored = stored_in(path_);
  if (stored == Stored::nothing) {
    const std::string generator = generator_for(path_);
    throw base::UsageError(
        fmt::format("cannot read {} as a scene: expected .oni or .scene{}", path_.string(),
                    generator.empty() ? "" : fmt::format("; give it to {}", generator)));
  }
  if (stored == Stored::recording) {
    frames_.emplace(path_);
    return;
  }
  read_scene_file(
      path_, [&](const oni::Command& command) { parsed_.push_back(command); }, warn_);
  parsed_.emplace_back(oni::Tick{});
}

void SceneInput::warn(std::string_view what) const {
  warn_(fmt::format("warning: {}, message {}: {}", path_.string(), count_, what));
}

std::optional<oni::Command> SceneInput::next() {
  if (!parsed_.empty()) {
    oni::Command command = std::move(parsed_.front());
    parsed_.pop_front();
    ++count_;
    return command;
  }
  while (frames_) {
    ++count_;
    try {
      if (const auto frame = frames_->next()) {
        oni::Command command = oni::decode(*frame);
        if (!oni::is_end(command)) return command;
        continue;
      }
      if (frames_->cut_short()) warn("the recording is cut short here");
      frames_.reset();
    } catch (const oni::BadMessage& error) {
      warn(error.what());
    } catch (const oni::BadFrame& error) {
      if (count_ == 1)
        throw std::runtime_error(fmt::format("{}: {}", path_.string(), error.what()));
      warn(fmt::format("{} The rest cannot be read.", error.what()));
      frames_.reset();
    }
  }
  if (std::exchange(ended_, true)) return std::nullopt;
  return oni::Tick{oni::end_of_stream};
}

void SceneInput::play(const oni::Sink& sink) {
  while (const auto command = next()) {
    try {
      sink(*command);
    } catch (const oni::BadMessage& error) {
      warn(error.what());
    }
  }
}

}  // namespace scene
