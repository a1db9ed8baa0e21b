#include "base/file_kinds.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>
#include <optional>

#include "base/messages.hpp"
#include "base/text.hpp"
#include "oni/child.hpp"

namespace base {

namespace fs = std::filesystem;

namespace {

/// The build copies our generators' files here, so that a program knows them wherever it is put.
const std::pair<const char*, const char*> own_reads_files[] = {
#include "own_reads_files.inc"
};

std::string lower_extension(const fs::path& file) { return lower(file.extension().string()); }

bool is_extension(std::string_view word) {
  return word.size() > 1 && word[0] == '.' && word.find_first_of("./", 1) == word.npos;
}

/// Returns the first word that is out of place, if there is one.
std::optional<std::string_view> read_kind(const std::vector<std::string_view>& words,
                                          FileKind& kind) {
  if (!is_extension(words[0])) return words[0];
  std::vector<std::string>* list = nullptr;
  for (std::size_t i = 1; i < words.size(); ++i) {
    if (words[i] == "needs" || words[i] == "takes") {
      list = words[i] == "needs" ? &kind.needs : &kind.takes;
    } else if (list != nullptr && is_extension(words[i])) {
      list->push_back(lower(words[i]));
    } else {
      return words[i];
    }
  }
  return std::nullopt;
}

/// The folders of shared data, the least preferred first.
std::vector<fs::path> data_folders() {
  const auto variable = [](const char* name, const std::string& fallback) {
    const char* value = std::getenv(name);
    return value != nullptr && *value != '\0' ? value : fallback;
  };
  std::vector<fs::path> folders{variable("XDG_DATA_HOME", variable("HOME", "") + "/.local/share"),
                                oni::program_folder().parent_path() / "share"};
  const std::string shared = variable("XDG_DATA_DIRS", "/usr/local/share:/usr/share");
  for (const std::string_view folder : split(shared, ":")) folders.emplace_back(folder);
  // A relative one would let any folder that the user works in name a program to run.
  std::erase_if(folders, [](const fs::path& folder) { return folder.is_relative(); });
  std::ranges::reverse(folders);
  return folders;
}

std::vector<fs::path> reads_files_in(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code absent;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, absent)) {
    if (entry.path().extension() == ".reads" && entry.is_regular_file(absent))
      files.push_back(entry.path());
  }
  std::ranges::sort(files);
  return files;
}

FileKinds load_file_kinds() {
  FileKinds kinds;
  for (const auto& [name, text] : own_reads_files) add_file_kinds(kinds, name, text);
  for (const fs::path& folder : data_folders()) {
    for (const fs::path& path : reads_files_in(folder / "animalab" / "generators")) {
      std::ifstream file(path, std::ios::binary);
      if (!file) tell(fmt::format("warning: cannot read {}", path.string()));
      const std::string text(std::istreambuf_iterator<char>(file), {});
      for (const std::string& warning : add_file_kinds(kinds, path, text)) tell(warning);
    }
  }
  return kinds;
}

bool goes_with(const std::string& file, const std::string& leader) {
  const FileKind* kind = kind_of(leader);
  const std::string extension = lower_extension(file);
  return kind != nullptr &&
         std::ranges::count(kind->needs, extension) + std::ranges::count(kind->takes, extension) >
             0;
}

}  // namespace

std::vector<std::string> add_file_kinds(FileKinds& kinds, const fs::path& path,
                                        std::string_view text) {
  constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";
  if (text.starts_with(byte_order_mark)) text.remove_prefix(byte_order_mark.size());
  std::vector<std::string> warnings;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
    text.remove_prefix(line.size());
    if (!text.empty()) text.remove_prefix(text.starts_with("\r\n") ? 2 : 1);
    const auto words = split(line.substr(0, line.find('#')));
    if (words.empty()) continue;
    FileKind kind{"anima-" + path.stem().string()};
    if (const auto fault = read_kind(words, kind)) {
      warnings.push_back(fmt::format(
          "{}:{}:{}: warning: this line is skipped; expected one such as '.a needs .b takes .c'",
          path.string(), number, fault->data() - line.data() + 1));
    } else {
      kinds[lower(words[0])] = std::move(kind);
    }
  }
  return warnings;
}

const FileKinds& file_kinds() {
  static const FileKinds kinds = load_file_kinds();
  return kinds;
}

const FileKind* kind_of(const fs::path& file) {
  const auto found = file_kinds().find(lower_extension(file));
  return found == file_kinds().end() ? nullptr : &found->second;
}

std::vector<std::string> with_needed_files(const fs::path& file) {
  std::vector<std::string> files{file};
  if (const FileKind* kind = kind_of(file)) {
    for (const std::string& extension : kind->needs) {
      const fs::path needed = fs::path(file).replace_extension(extension);
      if (fs::exists(needed)) files.push_back(needed);
    }
  }
  return files;
}

std::vector<std::vector<std::string>> group_into_runs(const std::vector<std::string>& files) {
  std::vector<std::vector<std::string>> runs;
  // Joins the last run that has a use for the file. A run's first file names its generator.
  const auto place = [&](const std::string& file) {
    const auto run = std::find_if(runs.rbegin(), runs.rend(),
                                  [&](const auto& run) { return goes_with(file, run[0]); });
    (run == runs.rend() ? runs.emplace_back() : *run).push_back(file);
  };
  std::vector<std::string> early;
  for (const std::string& file : files) {
    const auto is_taken_by = [&](const std::string& leader) { return goes_with(file, leader); };
    const bool leader_comes_later =
        kind_of(file) == nullptr && std::ranges::any_of(files, is_taken_by) &&
        std::ranges::none_of(runs, [&](const auto& run) { return is_taken_by(run[0]); });
    leader_comes_later ? early.push_back(file) : place(file);
  }
  for (const std::string& file : early) place(file);
  for (std::vector<std::string>& run : runs) {
    const FileKind* kind = kind_of(run[0]);
    if (kind == nullptr) continue;
    for (const std::string& needed : with_needed_files(run[0])) {
      if (std::ranges::count(run, lower_extension(needed), lower_extension) == 0)
        run.push_back(needed);
    }
  }
  return runs;
}

}  // namespace base
