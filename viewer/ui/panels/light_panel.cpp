#include "viewer/ui/panels/light_panel.hpp"

#include "viewer/ui/widgets/widgets.hpp"

namespace viewer {
namespace {

constexpr ImGuiColorEditFlags up_to_one = ImGuiColorEditFlags_Float;
constexpr ImGuiColorEditFlags any_brightness = up_to_one | ImGuiColorEditFlags_HDR;

/// The first entry leaves the choice to the scene and the look.
template <class Value, std::size_t Count>
bool choose(const char* label, std::optional<Value>& chosen,
            const std::array<const char*, Count>& names, const char* tip) {
  std::array<const char*, Count + 1> entries{"automatic"};
  std::ranges::copy(names, entries.begin() + 1);
  int index = chosen ? int(*chosen) + 1 : 0;
  const bool changed = ImGui::Combo(label, &index, entries.data(), int(entries.size()));
  name_control(label, tip, entries[index]);
  if (changed) chosen = index == 0 ? std::nullopt : std::optional(Value(index - 1));
  return changed;
}

bool colour(const char* label, render::Rgb& value, ImGuiColorEditFlags flags, const char* tip) {
  const bool changed = ImGui::ColorEdit3(label, value.data(), flags);
  name_control(label, tip);
  for (float& channel : value) channel = std::max(channel, 0.F);
  return changed;
}

void draw_sun(render::Sun sun, render::LightChoices& choices) {
  const scene::Vec3 towards = sun.direction();
  auto bearing = float(std::atan2(towards.x(), towards.z()) / scene::degree);
  auto height = float(std::asin(towards.y()) / scene::degree);
  bool changed =
      slider("Sun bearing", bearing, -180, 180, "%.0f°", "Where the sun stands; 0 is in front");
  changed |= slider("Sun height", height, -89, 89, "%.0f°", "How high the sun stands");
  changed |= colour("Sun", sun.colour, any_brightness, "The sun's linear colour; black is no sun");
  if (!changed) return;
  const double level = std::cos(height * scene::degree);
  choices.sun = {{level * std::sin(bearing * scene::degree), std::sin(height * scene::degree),
                  level * std::cos(bearing * scene::degree)},
                 sun.colour};
}

void draw_ground(const render::Ground& ground, render::LightChoices& choices) {
  using Kind = render::Ground::Kind;
  bool shown = ground.kind == Kind::matt;
  render::Rgb own = shown ? ground.colour : render::Rgb{0.4F, 0.4F, 0.4F};
  bool changed = checkbox("Endless ground", shown, "A matt plane under the scene");
  if (shown) changed |= colour("Ground", own, up_to_one, "The ground's linear colour");
  if (changed) choices.ground = shown ? render::Ground{Kind::matt, own} : render::Ground();
}

}  // namespace

void draw_light_panel(render::Style& style) {
  if (!ImGui::CollapsingHeader("Light", ImGuiTreeNodeFlags_DefaultOpen)) return;
  render::LightChoices& choices = style.choices;
  if (choose("Look", choices.look, render::look_names,
             "Sets the sun, sky, ground and tone at once"))
    choices = {.look = choices.look};
  render::Lighting now = choices.lighting();
  draw_sun(now.sun, choices);
  if (colour("Sky", now.sky.light, any_brightness, "Even light from all round, and the background"))
    choices.sky = render::even_sky(now.sky.light);
  draw_ground(now.ground, choices);
  choose("Finish", choices.finish, render::finish_names,
         "Replaces every material but for its colour");
  choose("Tone", choices.tone, render::tone_names, "Filmic keeps bright parts from clipping");
  if (slider("Exposure", now.exposure, -4, 4, "%.1f", "Each stop doubles the light"))
    choices.exposure = now.exposure;
  if (double haze = style.haze.value_or(0);
      number_field("Haze", haze, 0, 1e18, "How far one can see; 0 is without end"))
    style.haze = float(haze);
  colour("Ambient##light", style.ambient_colour, up_to_one, "Tints the light of the sky");
  slider("Intensity", style.ambient_intensity, 0, 100, "%.0f",
         "Of the sky's light; 34 leaves it as it is");
  if (!style.fog) return;
  colour("Fog", style.fog_colour, up_to_one, "The colour of the fog");
  ImGui::DragFloat2("Fog range", style.fog_range.data(), 0.1F, 0, 1e9F);
  name_control("Fog range", "The distances at which the fog begins, and hides everything");
  ImGui::DragFloat("Fog density", &style.fog_density, 0.02F, 0, 100);
  name_control("Fog density", "Above 1, the fog thickens sooner");
}

}  // namespace viewer
