#include "arranger/editor/grammar_files.hpp"

#include <set>

#include "base/atomic_file.hpp"
#include "base/text.hpp"
#include "oni/child.hpp"
#include "scene/formats/input.hpp"
#include "viewer/shelf/languages.hpp"
#include "viewer/shelf/shipped.hpp"

namespace arranger::editor {

namespace fs = std::filesystem;

namespace {

fs::path free_path(const fs::path& folder, const std::string& stem, const std::string& extension) {
  const fs::path own = viewer::is_shipped(folder / stem) ? fs::current_path() : folder;
  for (int number = 1;; ++number) {
    fs::path path =
        own / fmt::format("{}{}{}", stem, number > 1 ? std::to_string(number) : "", extension);
    if (!fs::exists(fs::symlink_status(path))) return path;
  }
}

/// Only the generator knows which other files these refer to.
std::set<fs::path> inputs_of(const std::vector<fs::path>& files) {
  std::vector<std::string> command{oni::find_program(scene::generator_for(files[0])), "--inputs"};
  command.insert(command.end(), files.begin(), files.end());
  std::set<fs::path> inputs(files.begin(), files.end());
  const auto on_line = [&](const std::string& line) {
    if (line.starts_with('/') && fs::is_regular_file(line)) inputs.insert(fs::canonical(line));
  };
  oni::Loop loop;
  const oni::Child child(loop, {.command = command,
                                .text_output = true,
                                .on_line = on_line,
                                .on_exit = [&](const std::string&) { loop.stop(); }});
  loop.run();
  return inputs;
}

void write_whole(const fs::path& path, std::string_view bytes) {
  fs::create_directories(path.parent_path());
  base::AtomicFile file(path);
  file.write(bytes);
  file.commit();
}

}  // namespace

std::vector<fs::path> grammars_of(const Section& node, const fs::path& folder) {
  std::vector<fs::path> files;
  if (!node.is("NetworkGenerator") && !node.is("GeneratorClass")) return files;
  try {
    for (const std::string& name : base::split_words(node.get("File"))) {
      std::error_code ignored;
      files.push_back(fs::weakly_canonical(fs::absolute(folder / name, ignored), ignored));
    }
  } catch (const std::invalid_argument&) {
    return {};  // The open quote is reported on the node.
  }
  if (!files.empty() && scene::generator_for(files[0]).empty()) files.clear();
  return files;
}

std::string kind_of(const Section& node) {
  const std::vector<fs::path> files = grammars_of(node, ".");
  if (files.empty()) return node.type;
  return viewer::language_name(files[0]) + (node.is("GeneratorClass") ? ", for sites" : "");
}

std::string stamp_of(const std::vector<fs::path>& files) {
  std::string stamp;
  for (const fs::path& file : files) {
    std::error_code missing;
    stamp += fmt::format("{} {} ", fs::last_write_time(file, missing).time_since_epoch().count(),
                         fs::file_size(file, missing));
  }
  return stamp;
}

fs::path begin_grammar(const std::string& extension, const fs::path& folder) {
  const viewer::Language* language = viewer::language_of("new" + extension);
  if (language == nullptr) throw std::runtime_error("there is no starter for " + extension);
  fs::path file = free_path(folder, language->stem, extension);
  write_whole(file, language->starter);
  return file;
}

std::vector<fs::path> copy_example(const std::vector<fs::path>& files, const fs::path& folder) {
  const std::set<fs::path> inputs = inputs_of(files);
  fs::path top = files[0].parent_path();
  for (const fs::path& input : inputs) {
    while (*input.lexically_relative(top).begin() == "..") top = top.parent_path();
  }
  const fs::path target = free_path(folder, files[0].stem(), "");
  for (const fs::path& input : inputs)
    write_whole(target / input.lexically_relative(top), grammars::read_bytes(input));
  std::vector<fs::path> copies = files;
  for (fs::path& file : copies) file = target / file.lexically_relative(top);
  return copies;
}

std::vector<std::string> command_to_edit(const std::vector<fs::path>& files,
                                         const std::string& arguments) {
  std::vector<std::string> command{"anima-viewer", "--private", "--source"};
  const std::vector<std::string> words = base::split_words(arguments);
  for (std::size_t i = 0; i + 1 < words.size(); ++i) {
    if (words[i] == "--set" || words[i] == "--depth" || words[i] == "--seed")
      command.push_back(words[i] + '=' + words[i + 1]);
  }
  std::ranges::copy_if(files, std::back_inserter(command),
                       [](const fs::path& file) { return !scene::generator_for(file).empty(); });
  return command;
}

}  // namespace arranger::editor
