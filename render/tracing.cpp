#include "render/tracing.hpp"

#include <fmt/core.h>

#include <cmath>

#include "base/text.hpp"

namespace render {

bool TraceChoices::set(std::string_view key, std::string_view value) {
  const std::string name = base::lower(key);
  const std::string word = base::lower(base::trim(value));
  const auto number = [&](double least, double most, bool whole) {
    const std::vector<double> found = base::to_numbers(word).value_or(std::vector<double>());
    if (found.size() != 1 || !(found[0] >= least && found[0] <= most) ||
        (whole && found[0] != std::floor(found[0]))) {
      throw std::invalid_argument(
          fmt::format("expected a {}number from {} to {}", whole ? "whole " : "", least, most));
    }
    return found[0];
  };
  if (name == "render") {
    if (word != "live" && word != "path") throw std::invalid_argument("expected live or path");
    wanted = word == "path";
  } else if (name == "samples") {
    samples = int(number(1, limit_of_samples, true));
  } else if (name == "seconds") {
    seconds = number(0.001, 1e6, false);
  } else if (name == "bounces") {
    bounces = int(number(0, 1000, true));
  } else if (name == "denoise") {
    const bool on = word == "1" || word == "yes" || word == "on" || word == "true";
    if (!on && word != "0" && word != "no" && word != "off" && word != "false")
      throw std::invalid_argument("expected yes or no");
    denoise = on;
  } else if (name == "aperture") {
    aperture = float(number(0, 1000, false));
  } else {
    return false;
  }
  return true;
}

TraceChoices TraceChoices::over(const TraceChoices& others) const {
  const auto either = [](const auto& first, const auto& second) { return first ? first : second; };
  // The two limits together say when a picture is done.
  const TraceChoices& limits = samples || seconds ? *this : others;
  return {either(wanted, others.wanted),
          limits.samples,
          limits.seconds,
          either(bounces, others.bounces),
          either(denoise, others.denoise),
          either(aperture, others.aperture)};
}

TraceChoices TraceChoices::shared_among(int pictures) const {
  TraceChoices each = *this;
  each.samples = (most_samples() + pictures - 1) / pictures;
  if (seconds) each.seconds = *seconds / pictures;
  return each;
}

}  // namespace render
