#include "arranger/operators/operators.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include <set>

#include "base/text.hpp"
#include "oni/token.hpp"

namespace arranger {

namespace fs = std::filesystem;

namespace {

std::set<fs::path> find_libraries() {
  std::vector<fs::path> folders{oni::token_file().parent_path() / "operators"};
  const char* listed = std::getenv("ANIMA_OPERATORS");
  for (const auto folder : base::split(listed != nullptr ? listed : "", ":"))
    folders.emplace_back(folder);
  std::set<fs::path> libraries;
  for (const fs::path& folder : folders) {
    std::error_code missing;
    for (const auto& entry : fs::directory_iterator(folder, missing)) {
      if (entry.path().extension() == ".so") libraries.insert(fs::absolute(entry.path()));
    }
  }
  return libraries;
}

/// The library stays loaded for good, since the catalogue points into it.
void load(const fs::path& path, Catalogue& catalogue) {
  void* library = ::dlopen(path.c_str(), RTLD_NOW);
  void* entry = library != nullptr ? ::dlsym(library, "anima_add_operators_1") : nullptr;
  if (entry == nullptr) throw std::runtime_error(::dlerror());
  reinterpret_cast<decltype(&anima_add_operators_1)>(entry)(catalogue);
}

std::string table_of(const std::vector<Key>& keys) {
  std::string text = keys.empty() ? "" : "| Key | Default | Meaning |\n|---|---|---|\n";
  for (const Key& key : keys) {
    text += fmt::format("| `{}` | {} | {}{} |\n", key.name,
                        key.required ? "required" : key.fallback, key.help,
                        key.choices.empty() ? "" : " (" + base::join(key.choices, ", ") + ")");
  }
  return keys.empty() ? "" : text + '\n';
}

}  // namespace

Catalogue load_operators(const std::function<void(const std::string&)>& warn) {
  Catalogue catalogue;
  for (const auto add :
       {add_network_generator, add_built_in_generators, add_modifiers, add_behaviour, add_combiner,
        add_substitutor, add_object_viewer, add_object_file}) {
    add(catalogue);
  }
  for (const fs::path& library : find_libraries()) {
    try {
      load(library, catalogue);
    } catch (const std::exception& error) {
      warn(fmt::format("warning: cannot load the operators of {}: {}", library.string(),
                       error.what()));
    }
  }
  return catalogue;
}

std::string describe(const Catalogue& catalogue) {
  std::string text = "# Operators\n\nThis page is the output of `anima-run --operators`.\n\n";
  for (const OperatorType& type : catalogue.types()) {
    text += fmt::format("## {}\n\n{}.\n\n{}", type.name, type.summary, table_of(type.keys));
  }
  text += "## Every node\n\n" + table_of(common_keys()) + "## The Arranger section\n\n" +
          table_of(general_keys());
  text.pop_back();
  return text;
}

}  // namespace arranger
