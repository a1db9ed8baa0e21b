#include "viewer/ui/overlays/help.hpp"

#include "grammars/source.hpp"
#include "scene/formats/input.hpp"
#include "viewer/shelf/shipped.hpp"
#include "viewer/ui/actions.hpp"
#include "viewer/ui/widgets/toolkit.hpp"
#include "viewer/ui/widgets/widgets.hpp"

namespace viewer {
namespace {

constexpr ImGuiWindowFlags overlay_flags =
    ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoMove | ImGuiWindowFlags_NoResize;

void draw_keys(State& state) {
  const ImVec2 display = ImGui::GetIO().DisplaySize;
  ImGui::SetNextWindowPos({display.x / 2, display.y / 2}, ImGuiCond_Always, {0.5F, 0.5F});
  ImGui::SetNextWindowSizeConstraints({0, 0}, display);
  ImGui::PushStyleVar(ImGuiStyleVar_WindowBorderSize, 1);
  ImGui::Begin("Keys", nullptr, overlay_flags | ImGuiWindowFlags_AlwaysAutoResize);
  ImGui::PopStyleVar();
  std::vector<std::pair<const char*, const char*>> rows = {
      {"Left drag", "Orbit"},   {"Right drag", "Pan"},     {"Wheel", "Zoom to the pointer"},
      {"Click", "Pick a part"}, {"w  s", "Forward, back"}, {"a  d", "Left, right"},
      {"r  f", "Up, down"},     {"Arrows", "Look round"},  {"Esc", "Close what is open, or quit"}};
  for (const std::string_view menu : {"Camera", "View", "File", "Edit", "Help"}) {
    for (const Action& action : actions()) {
      if (action.menu == menu && *action.key != '\0') rows.emplace_back(action.key, action.label);
    }
  }
  if (ImGui::BeginTable("keys", 4)) {
    const std::size_t half = (rows.size() + 1) / 2;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const auto& [key, label] = rows[i / 2 + i % 2 * half];
      ImGui::TableNextColumn();
      plain_text(key, accent_colour);
      ImGui::TableNextColumn();
      ImGui::Text("%s    ", label);
    }
    ImGui::EndTable();
  }
  ImGui::Separator();
  if (button("Close the help", "Esc does the same")) state.overlay = State::Overlay::none;
  ImGui::SameLine();
  plain_text("While you type in the text, letters go there. Esc leaves it.", dim_colour());
  ImGui::End();
}

void draw_table(const Block& table) {
  if (!ImGui::BeginTable("table", int(table.cells[0].size()),
                         ImGuiTableFlags_BordersInnerH | ImGuiTableFlags_SizingStretchProp))
    return;
  for (std::size_t column = 0; column < table.cells[0].size(); ++column) {
    std::size_t longest = 4;
    for (const auto& row : table.cells) longest = std::max(longest, row[column].size());
    ImGui::TableSetupColumn("", ImGuiTableColumnFlags_WidthStretch, std::sqrt(float(longest)));
  }
  for (const auto& row : table.cells) {
    for (const std::string& cell : row) {
      ImGui::TableNextColumn();
      plain_text(cell, &row == table.cells.data() ? dim_colour() : text_colour(), true);
    }
  }
  ImGui::EndTable();
}

void draw_block(const Block& block) {
  if (block.kind == Block::Kind::table) return draw_table(block);
  if (block.kind == Block::Kind::paragraph) return plain_text(block.text, text_colour(), true);
  if (block.kind == Block::Kind::heading) {
    ImGui::Spacing();
    plain_text(block.text, accent_colour, true);
    return ImGui::Separator();
  }
  ImGui::PushFont(Toolkit::monospace());
  plain_text(block.text, caution_colour, true);
  ImGui::PopFont();
}

}  // namespace

void Help::draw_manual(State& state) {
  // A generator's page has its name, less "anima-".
  const std::string page =
      state.document ? scene::generator_for(state.document->path()).substr(6) : "viewer";
  if (std::exchange(page_, page) != page) {
    const std::filesystem::path file = manual_page(page);
    blocks_ = read_markdown("The manual's page " + page + ".md is not installed.");
    if (!file.empty()) state.attempt([&] { blocks_ = read_markdown(grammars::read_bytes(file)); });
  }
  // The text stays in view, to be written with the page beside it.
  const Rect& picture = state.layout.picture;
  ImGui::SetNextWindowPos({0, picture.top});
  ImGui::SetNextWindowSize(
      {picture.right(), std::max(picture.height, state.layout.status.top - picture.top)});
  ImGui::PushStyleVar(ImGuiStyleVar_WindowRounding, 0);
  ImGui::Begin("Manual", nullptr, overlay_flags | ImGuiWindowFlags_NoScrollbar);
  ImGui::PopStyleVar();
  if (panel_title("Manual")) state.overlay = State::Overlay::none;
  ImGui::BeginChild(page.c_str());
  for (const Block& block : blocks_) {
    ImGui::PushID(&block);
    draw_block(block);
    ImGui::Spacing();
    ImGui::PopID();
  }
  ImGui::EndChild();
  name_control("Page", "", blocks_.empty() ? "" : blocks_[0].text);
  ImGui::End();
}

void Help::draw(State& state) {
  if (state.overlay == State::Overlay::keys) draw_keys(state);
  if (state.overlay == State::Overlay::manual) draw_manual(state);
}

}  // namespace viewer
