#include "viewer/look.hpp"

#include <fmt/core.h>

#include "base/text.hpp"
#include "render/framing.hpp"
#include "scene/geometry/srgb.hpp"

namespace viewer {

using Files = render::LightChoices::Files;

namespace {

bool set_choice(render::Style& style, std::string_view key, std::string_view value, Files files) {
  if (!base::same_ignoring_case(key, "haze"))
    return style.choices.set(key, value, files) || style.tracing.set(key, value);
  const double distance = base::to_number(base::trim(value)).value_or(-1);
  if (distance < 0 || distance > 1e18) throw std::invalid_argument("expected a distance, or 0");
  style.haze = float(distance);
  return true;
}

/// Both renderers draw it as a fog in the colour that the horizon has on the screen.
void add_haze(render::Style& style) {
  const render::Lighting lighting = style.choices.lighting();
  style.fog = true;
  style.fog_range = {0, *style.haze};
  style.fog_density = 1;
  for (int i = 0; i < 3; ++i) {
    float light = lighting.sky.horizon[i] * std::exp2(lighting.exposure);
    light = std::min(1.F, lighting.tone == render::Tone::filmic ? render::filmic(light) : light);
    style.fog_colour[i] =
        style.background ? scene::to_colour(*style.background)[i] : scene::srgb_from_linear(light);
  }
}

}  // namespace

void add_look_options(base::CommandLine& line, render::Style& style) {
  const auto option = [&](const std::string& key, const char* value, const char* help) {
    line.option("--" + key, value, help, [&style, key](const std::string& text) {
      try {
        set_look(style, key, text);
      } catch (const std::invalid_argument& error) {
        throw base::UsageError(fmt::format("--{} is '{}', {}", key, text, error.what()));
      }
    });
  };
  option("look", "studio|daylight|sunset|night", "Sun, sky, ground and tone at once");
  option("sun", "X,Y,Z[,R,G,B]|none", "The direction to the sun, and its linear colour");
  option("sky", "R,G,B|FILE.hdr", "Even light from all round, or a panorama; also the background");
  option("ground", "R,G,B|none", "An endless matt plane under the scene");
  option("finish", "own|matt|plastic|metal|glass", "Replace every material but for its colour");
  option("tone", "none|filmic", "Plain sRGB, or a curve that keeps bright parts from clipping");
  option("exposure", "STOPS", "Each stop doubles the light");
  option("haze", "DISTANCE", "How far one can see, before all fades into the horizon");
  option("render", "live|path", "The renderer; path is slower, and truer");
  option("samples", "N", "A traced picture is done with so many paths a pixel (default 64)");
  option("seconds", "S", "Or after so long, if that comes first");
  option("bounces", "N", "Light meets at most N + 1 surfaces (default 8, and more in glass)");
  option("aperture", "F", "The f-number, for depth of field about the camera's target");
  line.flag(
      "--no-denoise", [&style] { style.tracing.denoise = false; },
      "Leave a traced picture its grain");
  line.flag("--transparent", style.transparent, "Leave the background of screenshots clear");
}

bool set_look(render::Style& style, std::string_view key, std::string_view value) {
  return set_choice(style, key, value, Files::allowed);
}

void SceneLook::read_wishes(const oni::View& view) {
  wishes_ = {};
  for (const std::string_view wish : view.wishes) {
    const std::size_t sign = wish.find('=');
    if (sign == wish.npos || sign + 1 == wish.size()) continue;  // An empty one is withdrawn.
    try {
      set_choice(wishes_, wish.substr(0, sign), wish.substr(sign + 1), Files::refused);
    } catch (const std::invalid_argument& error) {
      base::tell(fmt::format("warning: a stream's wish '{}' is ignored: {}", wish, error.what()));
    }
  }
}

render::Style SceneLook::completed(render::Style style, const scene::PrimitivePtr& root,
                                   const oni::View& view) {
  if (view.wishes != view_.wishes) read_wishes(view);
  if (root != root_ || view != view_) {
    root_ = root;
    view_ = view;
    background_ = render::suitable_background(*root, background_);
    const render::Sun usual = render::LightChoices().lighting().sun;
    const scene::Vec3 towards = render::suitable_sun(*root, view, usual.direction());
    sun_.reset();
    if (!towards.isApprox(usual.direction()))
      sun_ = {{towards.x(), towards.y(), towards.z()}, usual.colour};
  }
  render::LightChoices& choices = style.choices = style.choices.over(wishes_.choices);
  style.tracing = style.tracing.over(wishes_.tracing);
  if (!style.haze) style.haze = wishes_.haze;
  if (!style.background && choices.lighting().sky.is_backdrop) {
    style.background = scene::parse_colour(view.background.value_or(""));
    if (!style.background) style.background = background_;
  }
  // A white subject in the full sun would be lost against a white that its file asks for.
  if (background_ && style.background && choices == render::LightChoices() &&
      std::ranges::min(std::span(*style.background).first(3)) > 225)
    choices.exposure = -0.6F;
  if (sun_ && !choices.sun && choices.look.value_or(0) == 0) {
    choices.sun = sun_;
    // Such a scene does not stand on its lowest y.
    if (!choices.ground) choices.ground.emplace();
  }
  if (!style.fog && style.haze > 0) add_haze(style);
  return style;
}

}  // namespace viewer
