#include "viewer/ui/picture.hpp"

#include "viewer/results.hpp"

namespace viewer {

render::Shot Picture::shot_of(const Sight& sight) const {
  render::Shot shot =
      render::finished_shot(sight.frame.drawn, sight.camera,
                            sight.frame.style(style_for(sight.style, sight.snapshot)), sight.size);
  shot.detail.every_part = settings_.every_part;
  return shot;
}

bool Picture::update(const Sight& sight) {
  Seen now{{}, sight.snapshot.view, sight.camera, sight.frame.style(sight.style), sight.size};
  for (const scene::Group::Child& stream : sight.frame.drawn->group()->children)
    now.streams.push_back(stream.primitive);
  if (std::exchange(seen_, std::move(now)) != seen_) painter_.invalidate();
  return painter_.advance([&] { return shot_of(sight); });
}

void Picture::save(const Sight& sight, const std::filesystem::path& path) const {
  save_picture(shot_of(sight), path);
}

}  // namespace viewer
