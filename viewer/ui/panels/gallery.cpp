#include "viewer/ui/panels/gallery.hpp"

#include <epoxy/gl.h>

#include "viewer/shelf/languages.hpp"
#include "viewer/ui/actions.hpp"
#include "viewer/ui/widgets/widgets.hpp"

namespace viewer {
namespace {

unsigned texture_of(const scene::Image& image) {
  unsigned texture = 0;
  glGenTextures(1, &texture);
  glBindTexture(GL_TEXTURE_2D, texture);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, image.width, image.height, 0, GL_RGBA, GL_UNSIGNED_BYTE,
               image.pixels.data());
  glGenerateMipmap(GL_TEXTURE_2D);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
  glBindTexture(GL_TEXTURE_2D, 0);
  return texture;
}

/// That of its folder.
std::string heading_of(const Example& example) {
  const std::string language = language_name(example.path);
  return language.empty() ? "Worksheet" : language == "EisenScript" ? "Collage" : language;
}

/// The first sentence, or as many of its words as fit.
std::string first_lines(const std::string& summary, float width, int lines) {
  std::string text = summary.substr(0, summary.find(". "));
  if (text.ends_with('.')) text.pop_back();
  while (ImGui::CalcTextSize(text.c_str(), nullptr, false, width).y >
             float(lines) * ImGui::GetFontSize() &&
         text.find(' ') != text.npos)
    text.replace(text.rfind(' '), text.npos, "…");
  return text;
}

void show_example(State& state, const Example& example) {
  if (example.path.extension() != ".arr") return state.open({example.path});
  launch(state, {"anima-arranger", "--run", example.path});
}

}  // namespace

Gallery::~Gallery() {
  for (const auto& entry : thumbnails_) glDeleteTextures(1, &entry.second);
}

unsigned Gallery::thumbnail_of(const Example& example) {
  const auto [entry, is_new] = thumbnails_.try_emplace(example.path, 0);
  try {
    if (is_new && !example.picture.empty())
      entry->second = texture_of(scene::load_image(example.picture));
  } catch (const std::runtime_error&) {  // NOLINT(bugprone-empty-catch): the name will do.
  }
  return entry->second;
}

bool Gallery::draw_example(const Example& example, bool is_shown) {
  const float em = ImGui::GetFontSize();
  const ImVec2 corner = ImGui::GetCursorScreenPos();
  const ImVec2 size{ImGui::GetContentRegionAvail().x, 4 * em};
  const std::string name = example.path.filename();
  ImGui::PushID(example.path.c_str());
  const bool clicked = ImGui::Selectable("##example", is_shown, 0, size);
  ImGui::PopID();
  name_control(name, example.summary);
  if (!ImGui::IsItemVisible()) return clicked;
  ImDrawList& canvas = *ImGui::GetWindowDrawList();
  const ImVec2 end{corner.x + size.y * 4 / 3, corner.y + size.y};
  if (const std::uintptr_t texture = thumbnail_of(example)) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): that is how Dear ImGui takes a texture.
    canvas.AddImage((ImTextureID)texture, corner, end);
  }
  const float left = end.x + em / 2;
  const std::string line = first_lines(example.summary, corner.x + size.x - left, 3);
  canvas.PushClipRect(corner, {corner.x + size.x, end.y}, true);
  canvas.AddText({left, corner.y}, ImGui::GetColorU32(text_colour()), name.c_str());
  canvas.AddText(ImGui::GetFont(), em, {left, corner.y + em}, ImGui::GetColorU32(dim_colour()),
                 line.c_str(), nullptr, corner.x + size.x - left);
  canvas.PopClipRect();
  return clicked;
}

void Gallery::draw(State& state) {
  if (state.layout.gallery.is_empty()) return;
  const bool is_first =
      !examples_ && state.snapshot.tracks.empty() && state.settings.gallery && !state.typing;
  if (!examples_) examples_ = shipped_examples();
  begin_panel("Gallery", state.layout.gallery, ImGuiWindowFlags_NoScrollbar);
  if (panel_title("Gallery")) state.panes.gallery = false;
  ImGui::BeginChild("examples");
  if (examples_->empty()) plain_text("The examples are not installed.", dim_colour(), true);
  std::filesystem::path kind;
  for (const Example& example : *examples_) {
    if (std::exchange(kind, example.path.parent_path().filename()) != kind)
      plain_text(heading_of(example), accent_colour);
    const bool is_shown = state.document && state.document->path() == example.path;
    if (draw_example(example, is_shown) || (is_first && example.path.stem() == "coral"))
      show_example(state, example);
  }
  ImGui::EndChild();
  ImGui::End();
}

}  // namespace viewer
