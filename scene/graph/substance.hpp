#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace scene {

/// What a material is made of, beside its colour, after glTF's model.
///
/// It travels at the end of a material's name, as in "gold{metal,roughness=0.2}". So a program that
/// knows nothing of it passes it on whole, and still shows the colour.
struct Substance {
  /// These four run from 0 to 1.
  float metal = 0;
  float roughness = 0.3F;
  float glass = 0;
  /// The share of the light that is scattered to the other side.
  float leaf = 0;
  /// It gives off so many times its own colour.
  float glow = 0;
  /// The length of the waves that seem to lie on its level faces; 0 for none.
  float ripples = 0;

  /// The names of the members.
  static const std::vector<std::string>& words();
  /// From words such as "metal roughness=0.2". Throws std::invalid_argument with what was expected.
  static Substance read(std::string_view text);
  /// The one at the end of a name. Words that a later version may add are passed over.
  static std::optional<Substance> in_name(std::string_view name);
  /// The end of a name that in_name() reads back.
  std::string suffix() const;

  auto operator<=>(const Substance&) const = default;
};

}  // namespace scene
