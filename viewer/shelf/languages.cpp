#include "viewer/shelf/languages.hpp"

#include <algorithm>

#include "grammars/source.hpp"
#include "scene/formats/input.hpp"

namespace viewer {
namespace {

constexpr Language all_languages[] = {
    {
        "L-system",
        ".lsys",
        "plant",
#include "starter.lsys.inc"
    },
    {
        "EisenScript",
        ".es",
        "spiral",
#include "starter.es.inc"
    },
    {
        "Collage",
        ".collage",
        "tower",
#include "starter.collage.inc"
    },
    {
        "Networked IFS",
        ".def",
        "gasket",
#include "starter.def.inc"
    },
    {
        "Chain code",
        ".chain",
        "walk",
#include "starter.chain.inc"
    },
    {
        "Terrain",
        ".terrain",
        "land",
#include "starter.terrain.inc"
    },
    {
        "Turmite",
        ".tur",
        "ant",
#include "starter.tur.inc"
    },
    {
        "Vehicle",
        ".mcl",
        "car",
#include "starter.mcl.inc"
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

std::string language_name(const std::filesystem::path& file) {
  if (const Language* own = language_of(file)) return own->name;
  const std::string generator = scene::generator_for(file);
  if (generator.empty()) return "";
  std::string name = generator.substr(generator.find('-') + 1);
  name[0] = char(std::toupper(name[0]));
  // Of two with one generator, the later is its own language.
  for (const Language& language : all_languages) {
    if (scene::generator_for(std::string("file") + language.extension) == generator)
      name = language.name;
  }
  return name;
}

}  // namespace viewer
