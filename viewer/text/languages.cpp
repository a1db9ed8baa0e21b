#include "viewer/text/languages.hpp"

#include <algorithm>

#include "grammars/source.hpp"

namespace viewer {
namespace {

constexpr Language all_languages[] = {
    {
        "L-system",
        ".lsys",
#include "starter.lsys.inc"
    },
    {
        "EisenScript",
        ".es",
#include "starter.es.inc"
    },
    {
        "Collage",
        ".collage",
#include "starter.collage.inc"
    },
    {
        "Networked IFS",
        ".def",
#include "starter.def.inc"
    },
    {
        "Chain code",
        ".chain",
#include "starter.chain.inc"
    },
    {
        "Terrain",
        ".terrain",
#include "starter.terrain.inc"
    },
    {
        "Turmite",
        ".tur",
#include "starter.tur.inc"
    },
};

}  // namespace

std::span<const Language> languages() { return all_languages; }

const Language* language_of(const std::filesystem::path& file) {
  const std::string extension = grammars::extension_of(file);
  const auto* found = std::ranges::find_if(
      all_languages, [&](const Language& language) { return extension == language.extension; });
  return found == std::end(all_languages) ? nullptr : found;
}

}  // namespace viewer
