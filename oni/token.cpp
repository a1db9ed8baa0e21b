#include "oni/token.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <fstream>
#include <random>

#include "oni/frames.hpp"

namespace oni {

namespace fs = std::filesystem;

fs::path token_file() {
  const char* config = std::getenv("XDG_CONFIG_HOME");
  if (config != nullptr && *config != '\0') return fs::path(config) / "animalab/token";
  const char* home = std::getenv("HOME");
  return fs::path(home != nullptr ? home : ".") / ".config/animalab/token";
}

std::string find_token() {
  const char* given = std::getenv("ANIMA_TOKEN");
  if (given != nullptr && *given != '\0') return given;
  const fs::path path = token_file();
  std::ifstream file(path);
  if (!file) return "";
  const auto others = fs::perms::group_all | fs::perms::others_all;
  if ((fs::status(path).permissions() & others) != fs::perms::none) {
    throw std::runtime_error(
        fmt::format("other users can read the token in {}; give it mode 600", path.string()));
  }
  std::string token;
  file >> token;
  return token;
}

std::string ensure_token() {
  if (std::string token = find_token(); !token.empty()) return token;
  const fs::path path = token_file();
  fs::create_directories(path.parent_path());
  std::string scratch = path.string() + ".XXXXXX";
  const Descriptor file(::mkstemp(scratch.data()));
  const std::string line = new_token() + '\n';
  if (!file || !write_all(file.get(), line)) {
    throw std::system_error(errno, std::generic_category(), "cannot write " + path.string());
  }
  fs::rename(scratch, path);
  return find_token();
}

std::string new_token() {
  std::random_device random;
  return fmt::format("{:08x}{:08x}{:08x}{:08x}", random(), random(), random(), random());
}

bool same_token(std::string_view given, std::string_view expected) {
  if (given.size() != expected.size()) return false;
  unsigned difference = 0;
  for (std::size_t i = 0; i < given.size(); ++i) difference |= unsigned(given[i] ^ expected[i]);
  return difference == 0;
}

}  // namespace oni
