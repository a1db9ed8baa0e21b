#include "viewer/shelf/shipped.hpp"

#include "base/text.hpp"
#include "grammars/source.hpp"
#include "oni/child.hpp"
#include "scene/formats/input.hpp"

namespace viewer {

namespace fs = std::filesystem;

namespace {

/// The first that exists, from the program's folder.
fs::path beside_program(const fs::path& installed, const fs::path& built) {
  for (const fs::path& place : {installed, built}) {
    std::error_code missing;
    if (fs::path found = fs::canonical(oni::program_folder() / place, missing); !missing)
      return found;
  }
  return {};
}

fs::path examples_folder() {
  return beside_program("../share/animalab/examples", "../../examples");
}

fs::path in_manual(const std::string& name) {
  return beside_program("../share/doc/animalab/docs/" + name, "../../docs/" + name);
}

std::string summary_of(const fs::path& path) {
  std::vector<std::string> lines;
  try {
    const auto source = grammars::Source::load(path);
    for (const std::string_view line : base::split(source.text(), "\n")) {
      const std::size_t start = line.find_first_not_of("#%/;");
      if (start == 0 || start == line.npos || line[start] != ' ') break;
      lines.emplace_back(line.substr(start + 1));
    }
  } catch (const std::runtime_error& error) {
    return error.what();
  }
  return base::join(lines, " ");
}

}  // namespace

std::vector<Example> shipped_examples() {
  std::vector<Example> all;
  std::error_code missing;
  for (const auto& entry : fs::recursive_directory_iterator(examples_folder(), missing)) {
    const fs::path& path = entry.path();
    const bool is_grammar = !scene::generator_for(path).empty() && path.extension() != ".algebra";
    if (!is_grammar && path.extension() != ".arr") continue;
    const std::string name = path.parent_path().filename().string() + '-' + path.stem().string();
    all.push_back({path, summary_of(path), in_manual("images/gallery/" + name + ".jpg")});
  }
  std::ranges::sort(all, {}, &Example::path);
  return all;
}

bool is_shipped(const fs::path& file) {
  const fs::path folder = examples_folder();
  return !folder.empty() && file.string().starts_with((folder / "").string());
}

fs::path manual_page(const std::string& name) { return in_manual(name + ".md"); }

}  // namespace viewer
