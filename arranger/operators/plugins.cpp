// Operators from shared libraries.
#include <dlfcn.h>
#include <fmt/core.h>

#include <set>

#include "arranger/engine/headers_digest.hpp"
#include "arranger/operators/operators.hpp"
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
  // The installed headers leave their digest in it. Loading it to ask would run its code.
  if (grammars::read_bytes(path).find(ANIMA_HEADERS_DIGEST) == std::string::npos)
    throw std::runtime_error("it was built against other headers of AnimaLab; build it again");
  void* library = ::dlopen(path.c_str(), RTLD_NOW);
  void* entry = library != nullptr ? ::dlsym(library, "anima_add_operators_1") : nullptr;
  if (entry == nullptr) throw std::runtime_error(::dlerror());
  reinterpret_cast<decltype(&anima_add_operators_1)>(entry)(catalogue);
}

}  // namespace

void add_plugins(Catalogue& catalogue, const std::function<void(const std::string&)>& warn) {
  for (const fs::path& library : find_libraries()) {
    try {
      load(library, catalogue);
    } catch (const std::exception& error) {
      warn(fmt::format("warning: cannot load the operators of {}: {}", library.string(),
                       error.what()));
    }
  }
}

}  // namespace arranger
