// What the viewer reads beside scenes: its own files, panoramas, wishes, and text that it shows.
#include "base/file_kinds.hpp"
#include "base/text.hpp"
#include "grammars/source.hpp"
#include "render/framing.hpp"
#include "scene/graph/substance.hpp"
#include "tests/fuzz/targets.hpp"
#include "viewer/look.hpp"
#include "viewer/model/markdown.hpp"
#include "viewer/model/preferences.hpp"
#include "viewer/shelf/journal.hpp"
#include "viewer/streams/generator_options.hpp"
#include "viewer/text/colouring.hpp"
#include "viewer/text/places.hpp"
#include "viewer/text/values.hpp"

namespace fuzz {
namespace {

void panorama(std::string_view input) {
  const render::Sky sky = render::panorama_sky(saved(input, ".hdr"));
  for (const float channel : sky.light)
    require(std::isfinite(channel), "a sky's light is no number");
}

/// None of these is ever refused.
void own_files(std::string_view input) noexcept {
  const auto preferences = viewer::Preferences::load(saved(input, ".window"));
  auto clamped = preferences;
  clamped.clamp();
  require(clamped == preferences, "a size of the window is out of its range");
  saved(input, ".txt");
  viewer::Journal(".").files();
  base::FileKinds kinds;
  base::add_file_kinds(kinds, "some.reads", input);
  viewer::options_in_help(input);
  for (const viewer::Block& block : viewer::read_markdown(input)) {
    for (const auto& row : block.cells)
      require(row.size() == block.cells[0].size(), "the rows of a table differ in length");
  }
}

/// A wish, or the name of a material, on each line.
void wishes(std::string_view input) noexcept {
  oni::View view;
  for (const std::string_view line : base::split(input, "\n")) {
    view.wishes.emplace_back(line);
    if (const auto substance = scene::Substance::in_name(line))
      require(scene::Substance::in_name(substance->suffix()).has_value(), "a substance is lost");
  }
  const scene::PrimitivePtr root = scene::built_in("@cube");
  viewer::SceneLook().completed({}, root, view).choices.lighting();
  render::frame_scene(*root, view, 1, false);
}

/// The editor looks at every text, however far it is from being a grammar.
void edited_text(std::string_view input) {
  const std::string text = grammars::to_utf8(std::string(input));
  const auto check = [&](const viewer::Span& span) {
    require(span.begin <= span.end && span.end <= text.size(), "a place lies outside the text");
  };
  for (const char* extension :
       {".lsys", ".l", ".es", ".def", ".collage", ".mcl", ".tur", ".terrain"})
    require(viewer::inks_of(extension, text).size() == text.size(), "a byte has no ink");
  for (const char* key : {"n", "depth", "angle"}) {
    const oni::Parameter parameter{key, "integer", "2", "1", 1, 3};
    if (const auto span = viewer::value_in_text(text, parameter)) check(*span);
    viewer::value_names(text, parameter);
  }
  if (const auto mistake = viewer::mistake_in(text, "a", "a:" + text)) check(mistake->span);
  viewer::without_excerpt(text);
}

}  // namespace

Targets text_targets() {
  return {{"panorama", panorama}, {"own", own_files}, {"wishes", wishes}, {"editor", edited_text}};
}

}  // namespace fuzz
