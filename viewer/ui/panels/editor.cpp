#include "viewer/ui/panels/editor.hpp"

#include <fmt/core.h>

#include "viewer/ui/panels/light_panel.hpp"
#include "viewer/ui/panels/tracing_panel.hpp"
#include "viewer/ui/widgets/widgets.hpp"

namespace viewer {
namespace {

constexpr ImGuiColorEditFlags fractions = ImGuiColorEditFlags_Float;

bool section(const char* title) {
  return ImGui::CollapsingHeader(title, ImGuiTreeNodeFlags_DefaultOpen);
}

void field(const char* label, const std::string& text) {
  ImGui::LabelText(label, "%s", text.empty() ? "-" : text.c_str());
  name_control(label, "", text);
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
  if (small_button("Copy the matrix", "Its sixteen numbers, row by row"))
    ImGui::SetClipboardText(text.c_str());
}

void Editor::refresh(State& state) {
  const int before =
      std::exchange(stream_, state.selection.picked ? state.selection.picked->stream : stream_);
  state.receiver.with_streams([&](Streams& streams) {
    auto incoming = std::ranges::find(streams, stream_, &IncomingStream::id);
    if (incoming == streams.end()) incoming = streams.begin();
    if (incoming == streams.end()) return materials_.assign(1, scene::default_material());
    if (ImGui::BeginCombo("Stream", incoming->short_name().c_str())) {
      for (auto other = streams.begin(); other != streams.end(); ++other) {
        if (!ImGui::Selectable(fmt::format("{}##{}", other->short_name(), other->id).c_str()))
          continue;
        incoming = other;
        state.selection.picked.reset();
      }
      ImGui::EndCombo();
    }
    name_control("Edited stream", "The stream whose materials and entities are listed");
    stream_ = incoming->id;
    if (stream_ == before && listed_for_.lock() == incoming->shown.root && !materials_.empty())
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

void Editor::replace_material(State& state, const scene::Material& changed) {
  state.attempt([&] {
    state.receiver.with_stream(stream_, [&](IncomingStream& incoming) {
      materials_[material_] = incoming.replace_material(*materials_[material_], changed);
      listed_for_ = incoming.shown.root;
    });
  });
  state.refresh();
}

void Editor::draw_material(State& state) {
  if (!section("Material")) return;
  ImGui::InputInt("Material Id", &material_);
  name_control("Material Id", "The stream's materials are numbered from 0, the default");
  material_ = std::clamp(material_, 0, int(materials_.size()) - 1);
  scene::Material edited = *materials_[material_];
  field("Name", edited.name.empty() ? "(default)" : edited.name);
  field("Texture", edited.texture_name);
  scene::Colour ambient = edited.ambient.value_or(edited.diffuse);
  bool changed = ImGui::ColorEdit3("Ambient", ambient.data(), fractions);
  name_control("Ambient", "Its colour where no lamp shines");
  if (changed) edited.ambient = ambient;
  changed = ImGui::ColorEdit3("Diffuse", edited.diffuse.data(), fractions) || changed;
  name_control("Diffuse", "Red, green and blue, for all that use this material");
  changed |= slider("Opacity", edited.diffuse[3], 0, 1, "%.2f", "At 0 it cannot be seen");
  changed = ImGui::ColorEdit3("Specular", edited.specular.data(), fractions) || changed;
  name_control("Specular", "The colour of its highlights");
  changed = ImGui::ColorEdit3("Emissive", edited.emissive.data(), fractions) || changed;
  name_control("Emissive", "The light that it gives off");
  changed |= slider("Shininess", edited.shininess, 0, 128, "%.0f",
                    "The higher, the smaller its highlights");
  for (scene::Colour* colour : {&edited.diffuse, &edited.specular, &edited.emissive})
    *colour = colour->max(0).min(1);
  if (changed) replace_material(state, edited);

  if (button("Of the entity", "Show the material that the picked entity is painted with")) {
    state.selection.with_entity([&](IncomingStream&, const scene::Entity& entity) {
      if (entity.coat.material) material_ = number_of(entity.coat.material.get());
      if (!entity.coat.material) state.messages.say("This entity has no material of its own.");
    });
  }
  ImGui::SameLine();
  if (const auto part =
          button("Of the part", "Show the material that the picked part is drawn with")
              ? state.selection.part()
              : std::nullopt) {
    const scene::Mesh* mesh = part->placement.primitive->mesh();
    const std::size_t index = state.selection.picked->section;
    const auto& own = mesh && index < mesh->sections.size() ? mesh->sections[index].material
                                                            : scene::default_material();
    material_ = number_of(&part->placement.look.material_of(*own));
  }
}

void Editor::draw_entity_list(State& state) {
  ImGui::BeginChild("entities", {0, 5.5F * ImGui::GetTextLineHeightWithSpacing()}, true);
  state.receiver.with_stream(stream_, [&](const IncomingStream& incoming) {
    const scene::Entities& entities = incoming.stream.entities;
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
        if (ImGui::Selectable(label.c_str(), state.selection.picked &&
                                                 state.selection.picked->entity == entity.name)) {
          state.selection.picked = Selection::Picked{stream_, entity.name};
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
  state.selection.with_entity([&](IncomingStream& incoming, const scene::Entity& entity) {
    const scene::Route& path = state.selection.picked->route;
    const bool member = entity.is_batch() && !path.empty();
    number = int(incoming.stream.entities.number_of(entity));
    material = number_of(entity.coat.material.get());
    name = member ? entity.member_name(path[0]) : entity.name;
    if (entity.primitive)
      primitive =
          (entity.is_batch() ? entity.primitive->batch()->primitive : entity.primitive)->name();
  });
  if (ImGui::InputInt("Entity Id", &number)) {
    state.receiver.with_stream(stream_, [&](const IncomingStream& incoming) {
      if (std::size_t(number) < incoming.stream.entities.table_size())
        state.selection.picked = Selection::Picked{stream_, incoming.stream.entities[number].name};
    });
  }
  name_control("Entity Id", "Picks an entity by its number");
  field("Entity", state.selection.is_in_the_past() ? state.selection.picked->entity : name);
  field("Primitive", primitive);
  if (ImGui::InputInt("Material Id##entity", &material) && material >= -1 &&
      material < std::ssize(materials_)) {
    state.attempt([&] { state.selection.paint(material < 0 ? nullptr : materials_[material]); });
    state.refresh();
  }
  name_control("Material of the entity",
               "Paints the picked entity; -1 takes its own material away");
  draw_entity_list(state);
  if (const auto part = state.selection.part()) {
    ImGui::Text("Part: %s, %zu levels down", part->placement.primitive->name().c_str(),
                state.selection.picked->route.size());
    draw_matrix(part->placement.transform);
  }
}

void Editor::draw(State& state) {
  if (state.layout.editor.is_empty()) return materials_.clear();
  begin_panel("Editor", state.layout.editor);
  if (panel_title("Editor")) state.panes.editor = false;
  ImGui::PushItemWidth(-5.8F * ImGui::GetFontSize());
  refresh(state);
  draw_material(state);
  draw_entity(state);
  draw_light_panel(state.style);
  draw_tracing_panel(state.style.tracing, state.style.tracing.over(state.picture.tracing()));
  ImGui::PopItemWidth();
  ImGui::End();
}

}  // namespace viewer
