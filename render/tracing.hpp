#pragma once

#include <optional>
#include <string_view>

namespace render {

/// What somebody has chosen about path tracing.
struct TraceChoices {
  static constexpr int usual_samples = 64;
  /// Glass, which light has to enter and leave, is allowed more.
  static constexpr int usual_bounces = 8;
  static constexpr int limit_of_samples = 1'000'000;

  /// Whether paths are traced at all.
  std::optional<bool> wanted;
  /// The picture is done with so many paths a pixel, or after so long, whichever comes first.
  std::optional<int> samples;
  std::optional<double> seconds;
  /// Light has met at most one surface more than this.
  std::optional<int> bounces;
  std::optional<bool> denoise;
  /// The f-number. With 0, everything is sharp.
  std::optional<float> aperture;

  bool is_on() const { return wanted.value_or(false); }
  int most_samples() const { return samples.value_or(seconds ? limit_of_samples : usual_samples); }

  /// As LightChoices::set(). The key of `wanted` is "render".
  bool set(std::string_view key, std::string_view value);
  /// These choices, with the others' wherever these are silent.
  TraceChoices over(const TraceChoices& others) const;
  /// For each of several pictures that are blended into one.
  TraceChoices shared_among(int pictures) const;

  bool operator==(const TraceChoices&) const = default;
};

}  // namespace render
