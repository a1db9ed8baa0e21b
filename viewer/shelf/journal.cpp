#include "viewer/shelf/journal.hpp"

#include <algorithm>
#include <fstream>
#include <iomanip>
#include <sstream>

#include "base/atomic_file.hpp"

namespace viewer {

namespace fs = std::filesystem;

namespace {

/// The first line holds the hash and the quoted name, and the rest is the text.
std::optional<Journal::Entry> read_entry(const fs::path& place) {
  std::ifstream stream(place, std::ios::binary);
  Journal::Entry entry;
  if (!(stream >> entry.base >> entry.file) || stream.get() != '\n') return std::nullopt;
  std::ostringstream rest;
  rest << stream.rdbuf();
  entry.text = rest.str();
  return entry;
}

}  // namespace

fs::path Journal::usual_folder() {
  const char* data = std::getenv("XDG_DATA_HOME");
  if (data != nullptr && *data != '\0') return fs::path(data) / "animalab/texts";
  const char* home = std::getenv("HOME");
  return fs::path(home != nullptr ? home : ".") / ".local/share/animalab/texts";
}

fs::path Journal::place_of(const fs::path& file) const {
  return folder_ / fmt::format("{:016x}", std::hash<std::string>()(file.string()));
}

fs::path Journal::draft_for(const fs::path& file) const { return place_of(file) / file.filename(); }

void Journal::make_folder() const {
  if (fs::create_directories(folder_)) fs::permissions(folder_, fs::perms::owner_all);
}

void Journal::keep(const Entry& entry) const {
  make_folder();
  std::ostringstream head;
  head << entry.base << ' ' << entry.file << '\n';
  base::AtomicFile file(place_of(entry.file) += ".txt");
  file.write(head.str());
  file.write(entry.text);
  file.commit();
}

std::optional<Journal::Entry> Journal::find(const fs::path& file) const {
  auto entry = read_entry(place_of(file) += ".txt");
  return entry && entry->file == file ? entry : std::nullopt;
}

void Journal::forget(const fs::path& file) const {
  std::error_code missing;
  fs::remove(place_of(file) += ".txt", missing);
}

std::vector<fs::path> Journal::files() const {
  std::vector<fs::path> all;
  std::error_code missing;
  for (const auto& place : fs::directory_iterator(folder_, missing)) {
    if (place.path().extension() != ".txt") continue;
    if (const auto entry = read_entry(place.path())) all.push_back(entry->file);
  }
  std::ranges::sort(all);
  return all;
}

}  // namespace viewer
