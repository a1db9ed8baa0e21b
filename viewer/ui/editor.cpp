#include "viewer/ui/editor.hpp"

#include <fmt/core.h>
#include <imgui.h>

#include "viewer/ui/light_panel.hpp"

namespace viewer {
namespace {

constexpr ImGuiColorEditFlags fractions = ImGuiColorEditFlags_Float;

bool section(const char* title) {
  return ImGui::CollapsingHeader(title, ImGuiTreeNodeFlags_DefaultOpen);
}

void field(const char* label, const std::string& text) {
  ImGui::LabelText(label, "%s", text.empty() ? "-" : text.c_str());
}

}  // namespace

void draw_matrix(const scene::Affine& world_from_part) {
  const Eigen::Matrix4d matrix = Eigen::Affine3d(world_from_part).matrix();
  if (!ImGui::BeginTable("matrix", 4,
                         ImGuiTableFlags_SizingStretchSame | ImGuiTableFlags_BordersInnerV))
    return;
  std::string text;
  for (int i = 0; i < 16; ++i) {
    ImGui::TableNextColumn();
    ImGui::Text("%.4g", matrix(i / 4, i % 4) + 0.0);
    text += fmt::format("{}{}", i == 0 ? "" : ", ", matrix(i / 4, i % 4) + 0.0);
  }
  ImGui::EndTable();
  if (ImGui::SmallButton("Copy the matrix")) ImGui::SetClipboardText(text.c_str());
}

void Editor::refresh(State& state) {
  const int before = std::exchange(feed_, state.selection ? state.selection->incoming : feed_);
  state.receiver.with_streams([&](std::list<IncomingStream>& streams) {
    auto incoming = std::ranges::find(streams, feed_, &IncomingStream::id);
    if (incoming == streams.end()) incoming = streams.begin();
    if (incoming == streams.end()) return materials_.assign(1, scene::default_material());
    if (ImGui::BeginCombo("Stream", incoming->name.c_str())) {
      for (auto other = streams.begin(); other != streams.end(); ++other) {
        if (!ImGui::Selectable(fmt::format("{}##{}", other->name, other->id).c_str())) continue;
        incoming = other;
        state.selection.reset();
      }
      ImGui::EndCombo();
    }
    feed_ = incoming->id;
    if (feed_ == before && listed_for_.lock() == incoming->shown.root && !materials_.empty())
      return;
    materials_.clear();
    materials_ = incoming->stream.definitions.all_materials();
    listed_for_ = incoming->shown.root;
  });
}

int Editor::number_of(const scene::Material* material) const {
  const auto found = std::ranges::find(materials_, material, &scene::MaterialPtr::get);
  return found == materials_.end() ? -1 : int(found - materials_.begin());
}

void Editor::draw_material(State& state) {
  if (!section("Material")) return;
  ImGui::InputInt("Material Id", &material_);
  material_ = std::clamp(material_, 0, int(materials_.size()) - 1);
  scene::Material edited = *materials_[material_];
  field("Name", edited.name.empty() ? "(default)" : edited.name);
  field("Texture", edited.texture_name);
  scene::Colour ambient = edited.ambient.value_or(edited.diffuse);
  bool changed = ImGui::ColorEdit3("Ambient", ambient.data(), fractions);
  if (changed) edited.ambient = ambient;
  changed = ImGui::ColorEdit4("Diffuse", edited.diffuse.data(), fractions) || changed;
  changed = ImGui::ColorEdit3("Specular", edited.specular.data(), fractions) || changed;
  changed = ImGui::ColorEdit3("Emissive", edited.emissive.data(), fractions) || changed;
  changed = ImGui::SliderFloat("Shininess", &edited.shininess, 0, 128, "%.0f") || changed;
  for (scene::Colour* colour : {&edited.diffuse, &edited.specular, &edited.emissive})
    *colour = colour->max(0).min(1);
  if (changed) state.edit_material(*materials_[material_], edited);

  if (ImGui::Button("EntMat")) {
    state.with_selection([&](IncomingStream&, const scene::Entity& entity) {
      if (entity.coat.material) material_ = number_of(entity.coat.material.get());
      if (!entity.coat.material) state.say("This entity has no material of its own.");
    });
  }
  ImGui::SameLine();
  if (const auto part = ImGui::Button("PrimMat") ? state.selected_part() : std::nullopt) {
    const scene::Mesh* mesh = part->first.primitive->mesh();
    const std::size_t index = state.selection->section;
    const auto& own = mesh && index < mesh->sections.size() ? mesh->sections[index].material
                                                            : scene::default_material();
    material_ = number_of(&part->first.look.material_of(*own));
  }
  ImGui::SameLine();
  ImGui::TextDisabled("of the selection");
}

void Editor::draw_entity_list(State& state) {
  ImGui::BeginChild("entities", {0, 5.5F * ImGui::GetTextLineHeightWithSpacing()}, true);
  state.receiver.with_streams([&](std::list<IncomingStream>& streams) {
    const auto incoming = std::ranges::find(streams, feed_, &IncomingStream::id);
    if (incoming == streams.end()) return;
    const scene::Entities& entities = incoming->stream.entities;
    // Only the rows in view are made, so a million cost no more than ten.
    ImGuiListClipper clipper;
    clipper.Begin(int(entities.table_size()));
    while (clipper.Step()) {
      for (int i = clipper.DisplayStart; i < clipper.DisplayEnd; ++i) {
        const scene::Entity& entity = entities[i];
        const std::string more =
            entity.is_batch() ? fmt::format(" ({} members)", entity.primitive->size()) : "";
        const std::string label =
            fmt::format("{}  {}{}", i, entity.serial != 0 ? entity.name : "-", more);
        if (ImGui::Selectable(label.c_str(),
                              state.selection && state.selection->entity == entity.name)) {
          state.selection = {feed_, entity.name};
        }
      }
    }
  });
  ImGui::EndChild();
}

void Editor::draw_entity(State& state) {
  if (!section("Entity")) return;
  int number = -1;
  int material = -1;
  std::string name;
  std::string primitive;
  state.with_selection([&](IncomingStream& incoming, const scene::Entity& entity) {
    const scene::Route& path = state.selection->path;
    const bool member = entity.is_batch() && !path.empty();
    number = int(incoming.stream.entities.number_of(entity));
    material = number_of(entity.coat.material.get());
    name = member ? entity.member_name(path[0]) : entity.name;
    if (entity.primitive)
      primitive =
          (entity.is_batch() ? entity.primitive->batch()->primitive : entity.primitive)->name();
  });
  if (ImGui::InputInt("Entity Id", &number)) {
    state.receiver.with_streams([&](std::list<IncomingStream>& streams) {
      const auto incoming = std::ranges::find(streams, feed_, &IncomingStream::id);
      if (incoming == streams.end() ||
          std::size_t(number) >= incoming->stream.entities.table_size())
        return;
      state.selection = {feed_, incoming->stream.entities[number].name};
    });
  }
  field("Entity", name);
  field("Primitive", primitive);
  if (ImGui::InputInt("Material Id##entity", &material) && material >= -1 &&
      material < std::ssize(materials_)) {
    state.paint_selection(material < 0 ? nullptr : materials_[material]);
  }
  draw_entity_list(state);
  if (const auto part = state.selected_part()) {
    ImGui::Text("Part: %s, %zu levels down", part->first.primitive->name().c_str(),
                state.selection->path.size());
    draw_matrix(part->first.transform);
  }
}

void Editor::draw(State& state) {
  if (!state.show_editor) return materials_.clear();
  const float em = ImGui::GetFontSize();
  const ImVec2 display = ImGui::GetIO().DisplaySize;
  ImGui::SetNextWindowPos({display.x, ImGui::GetFrameHeight()}, ImGuiCond_Always, {1, 0});
  ImGui::SetNextWindowSize({24 * em, display.y - ImGui::GetFrameHeight()});
  if (ImGui::Begin("Editor", &state.show_editor,
                   ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoMove)) {
    ImGui::PushItemWidth(-6.2F * em);
    refresh(state);
    draw_light_panel(state.style);
    draw_material(state);
    draw_entity(state);
    ImGui::PopItemWidth();
  }
  ImGui::End();
}

}  // namespace viewer
