#include "viewer/model/preferences.hpp"

#include <algorithm>
#include <fstream>

#include "base/atomic_file.hpp"
#include "base/text.hpp"
#include "oni/token.hpp"

namespace viewer {
namespace {

constexpr std::size_t most_recent_files = 10;

struct Remembered {
  std::string_view key;
  float Preferences::*member;
  float least;
  float most;
};

constexpr Remembered remembered[] = {{"left_width", &Preferences::left_width, 12, 100},
                                     {"text_width", &Preferences::text_width, 16, 200},
                                     {"streams_width", &Preferences::streams_width, 16, 100},
                                     {"text_share", &Preferences::text_share, 0.2F, 0.9F},
                                     {"word_height", &Preferences::word_height, 2, 50},
                                     {"text_size", &Preferences::text_size, 8, 48}};

constexpr std::pair<std::string_view, bool Preferences::*> remembered_panels[] = {
    {"source", &Preferences::source},
    {"gallery", &Preferences::gallery},
    {"editor", &Preferences::editor}};

}  // namespace

std::filesystem::path Preferences::usual_file() {
  return oni::token_file().replace_filename("window");
}

Preferences Preferences::load(const std::filesystem::path& file) {
  Preferences found;
  std::ifstream stream(file);
  for (std::string line; std::getline(stream, line);) {
    if (line.ends_with('\r')) line.pop_back();
    const std::string_view key = std::string_view(line).substr(0, line.find(' '));
    if (key.size() == line.size()) continue;
    const std::string_view value = std::string_view(line).substr(key.size() + 1);
    if (key == "recent" && found.recent.size() < most_recent_files)
      found.recent.emplace_back(value);
    for (const auto& [name, is_open] : remembered_panels) {
      if (key == "open" && value == name) found.*is_open = true;
    }
    const auto* one = std::ranges::find(remembered, key, &Remembered::key);
    if (const auto number = base::to_number(value); number && one != std::end(remembered))
      found.*one->member = float(std::clamp<double>(*number, one->least, one->most));
  }
  return found;
}

void Preferences::save(const std::filesystem::path& file) const {
  std::filesystem::create_directories(file.parent_path());
  base::AtomicFile written(file);
  for (const Remembered& one : remembered) written.print("{} {}\n", one.key, this->*one.member);
  for (const auto& [name, is_open] : remembered_panels) {
    if (this->*is_open) written.print("open {}\n", name);
  }
  for (const std::filesystem::path& path : recent) written.print("recent {}\n", path.string());
  written.commit();
}

void Preferences::remember(const std::filesystem::path& opened) {
  std::error_code ignored;
  const auto path = std::filesystem::absolute(opened, ignored).lexically_normal();
  if (path.string().find('\n') != std::string::npos) return;
  std::erase(recent, path);
  recent.insert(recent.begin(), path);
  recent.resize(std::min(recent.size(), most_recent_files));
}

void Preferences::clamp() {
  for (const Remembered& one : remembered)
    this->*one.member = std::clamp(this->*one.member, one.least, one.most);
}

}  // namespace viewer
