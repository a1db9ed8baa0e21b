#include "render/lighting.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace render {
namespace {

/// In the order of `look_names`. The slope of a sky is given along x, y and z.
const std::array<Lighting, 4> looks{{
    {{{-0.42, 0.74, 0.53}, {0.92F, 0.88F, 0.80F}, 0.07F},
     {{0.33F, 0.34F, 0.37F},
      {{{0.055F, 0.06F, 0.07F}, {0.08F, 0.085F, 0.09F}, {0.05F, 0.05F, 0.05F}}},
      {0.723F, 0.768F, 0.839F},
      {0.855F, 0.855F, 0.871F},
      nullptr,
      true},
     {Ground::Kind::shadow_only}},
    {{{-0.5, 0.72, 0.48}, {1.25F, 1.17F, 1.02F}, 0.012F},
     {{0.27F, 0.33F, 0.44F},
      {{{0.02F, 0.025F, 0.035F}, {0.03F, 0.08F, 0.17F}, {}}},
      {0.20F, 0.40F, 0.90F},
      {0.85F, 0.98F, 1.20F}},
     {Ground::Kind::matt, {0.36F, 0.35F, 0.31F}},
     Finish::own,
     Tone::filmic},
    {{{-0.82, 0.24, 0.52}, {1.75F, 0.98F, 0.48F}, 0.02F},
     {{0.20F, 0.19F, 0.29F},
      {{{-0.04F, 0, 0.05F}, {0.03F, 0.05F, 0.11F}, {0.02F, 0.01F, 0}}},
      {0.12F, 0.15F, 0.40F},
      {1.25F, 0.62F, 0.36F}},
     {Ground::Kind::matt, {0.30F, 0.27F, 0.25F}},
     Finish::own,
     Tone::filmic},
    {{{0.45, 0.66, 0.6}, {0.20F, 0.27F, 0.44F}, 0.02F},
     {{0.035F, 0.048F, 0.09F},
      {{{}, {0.012F, 0.018F, 0.035F}, {}}},
      {0.003F, 0.005F, 0.018F},
      {0.018F, 0.028F, 0.065F}},
     {Ground::Kind::matt, {0.13F, 0.14F, 0.16F}},
     Finish::own,
     Tone::filmic},
}};

constexpr double brightest = 1e6;

int index_in(std::span<const char* const> names, std::string_view value) {
  const auto found = std::ranges::find(names, base::lower(value));
  if (found != names.end()) return int(found - names.begin());
  throw std::invalid_argument("expected one of " + base::join({names.begin(), names.end()}, ", "));
}

Rgb colour_from(std::span<const double> numbers, double most, std::string_view form) {
  if (numbers.size() != 3 || std::ranges::min(numbers) < 0 || std::ranges::max(numbers) > most)
    throw std::invalid_argument(fmt::format("expected {}, with colours from 0 to {}", form, most));
  return {float(numbers[0]), float(numbers[1]), float(numbers[2])};
}

Sun sun_from(std::vector<double> numbers) {
  constexpr std::string_view form = "X,Y,Z or X,Y,Z,R,G,B or none";
  if (numbers.size() == 3) numbers.resize(6, 1);
  const scene::Vec3 towards = numbers.size() == 6 ? scene::Vec3(numbers.data()).stableNormalized()
                                                  : scene::Vec3::Zero().eval();
  if (towards.isZero(0))
    throw std::invalid_argument(fmt::format("expected a direction, as {}", form));
  return {{towards.x(), towards.y(), towards.z()},
          colour_from(std::span(numbers).subspan(3), brightest, form)};
}

}  // namespace

Sky even_sky(const Rgb& colour) { return {.light = colour, .zenith = colour, .horizon = colour}; }

bool LightChoices::set(std::string_view key, std::string_view value, Files files) {
  const std::string name = base::lower(key);
  value = base::trim(value);
  const bool none = base::lower(value) == "none";
  const std::vector<double> numbers = base::to_numbers(value).value_or(std::vector<double>());
  if (name == "look") {
    look = index_in(look_names, value);
  } else if (name == "sun") {
    sun = none ? Sun() : sun_from(numbers);
  } else if (name == "sky" && files == Files::allowed && base::lower(value).ends_with(".hdr")) {
    sky = panorama_sky(std::string(value));
  } else if (name == "sky") {
    sky = even_sky(
        colour_from(numbers, brightest, files == Files::allowed ? "R,G,B or FILE.hdr" : "R,G,B"));
  } else if (name == "ground") {
    ground = none ? Ground() : Ground{Ground::Kind::matt, colour_from(numbers, 1, "R,G,B or none")};
  } else if (name == "finish") {
    finish = Finish(index_in(finish_names, value));
  } else if (name == "tone") {
    tone = Tone(index_in(tone_names, value));
  } else if (name == "exposure") {
    if (numbers.size() != 1 || std::abs(numbers[0]) > 20)
      throw std::invalid_argument("expected a number of stops from -20 to 20");
    exposure = float(numbers[0]);
  } else {
    return false;
  }
  return true;
}

LightChoices LightChoices::over(const LightChoices& others) const {
  if (look) return *this;  // A look sets everything.
  const auto either = [](const auto& first, const auto& second) { return first ? first : second; };
  return {others.look,
          either(sun, others.sun),
          either(sky, others.sky),
          either(ground, others.ground),
          either(finish, others.finish),
          either(tone, others.tone),
          either(exposure, others.exposure)};
}

Lighting LightChoices::lighting() const {
  const Lighting& usual = looks.at(look.value_or(0));
  // A shadow that lies on nothing belongs to the studio's backdrop.
  const bool bare = sky && usual.ground.kind == Ground::Kind::shadow_only;
  return {sun.value_or(usual.sun),
          sky.value_or(usual.sky),
          ground.value_or(bare ? Ground() : usual.ground),
          finish.value_or(usual.finish),
          tone.value_or(usual.tone),
          exposure.value_or(usual.exposure)};
}

}  // namespace render
