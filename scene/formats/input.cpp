#include "scene/formats/input.hpp"

#include <fmt/core.h>

#include <map>

#include "base/text.hpp"
#include "grammars/source.hpp"
#include "scene/formats/scene_reader.hpp"

namespace scene {

namespace fs = std::filesystem;
using grammars::extension_of;

namespace {

const std::map<std::string, std::string> kinds = {
    {".cc", "chaincode"},    {".chain", "chaincode"}, {".def", "nifs"},        {".ifs", "nifs"},
    {".grammar", "collage"}, {".algebra", "collage"}, {".collage", "collage"}, {".es", "collage"},
    {".tur", "turmite"},     {".mcl", "vehicle"},     {".lsys", "lsystem"},    {".l", "lsystem"},
    {".terrain", "terrain"}};

}  // namespace

bool is_stored_scene(const fs::path& path) {
  return path == "-" || extension_of(path) == ".oni" || extension_of(path) == ".scene";
}

std::string generator_for(const fs::path& path) {
  const auto kind = kinds.find(extension_of(path));
  return kind == kinds.end() ? "" : "anima-" + kind->second;
}

std::vector<std::string> with_partner(const fs::path& path) {
  const std::string extension = extension_of(path);
  if (extension != ".grammar" && extension != ".algebra") return {path};
  const fs::path partner =
      fs::path(path).replace_extension(extension == ".grammar" ? ".algebra" : ".grammar");
  if (!fs::exists(partner)) return {path};
  return {path, partner};
}

std::vector<std::string> generator_extensions() { return base::keys_of(kinds); }

SceneInput::SceneInput(fs::path path, Warn warn) : path_(std::move(path)), warn_(std::move(warn)) {
  if (!is_stored_scene(path_)) {
    const std::string generator = generator_for(path_);
    throw base::UsageError(
        fmt::format("cannot read {} as a scene: expected .oni or .scene{}", path_.string(),
                    generator.empty() ? "" : fmt::format("; give it to {}", generator)));
  }
  if (extension_of(path_) != ".scene") {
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
