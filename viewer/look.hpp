#pragma once

#include "base/command_line.hpp"
#include "render/style.hpp"
#include "scene/graph/primitive.hpp"

/// The light of the picture: the options and keys that choose it, and what a scene adds to them.
namespace viewer {

void add_look_options(base::CommandLine& line, render::Style& style);

/// Returns false if the key, in any case, is not one of the light's. Throws std::invalid_argument.
bool set_look(render::Style& style, std::string_view key, std::string_view value);

/// Fills in what the user has left open: first from the wishes of the streams, and then with the
/// background and the sun that suit the scene.
class SceneLook {
 public:
  render::Style completed(render::Style style, const scene::PrimitivePtr& root,
                          const oni::View& view);

 private:
  void read_wishes(const oni::View& view);

  scene::PrimitivePtr root_;
  oni::View view_;
  render::Style wishes_;
  std::optional<scene::Rgba> background_;
  /// Where the studio's sun has to stand, if not in its usual place.
  std::optional<render::Sun> sun_;
};

}  // namespace viewer
