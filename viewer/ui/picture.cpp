#include "viewer/ui/picture.hpp"

#include "viewer/results.hpp"

namespace viewer {

render::Shot Picture::shot_of(const Sight& sight) {
  const render::Style style =
      look_.completed(sight.style, sight.snapshot.root, sight.snapshot.view);
  tracing_ = style.tracing;
  return {sight.frame.drawn, sight.camera, sight.frame.style(style), sight.size,
          settings_.every_part};
}

bool Picture::update(const Sight& sight) {
  Seen now{{}, sight.snapshot.view, sight.camera, sight.frame.style(sight.style), sight.size};
  for (const scene::Group::Child& stream : sight.frame.drawn->group()->children)
    now.streams.push_back(stream.primitive);
  if (std::exchange(seen_, std::move(now)) != seen_) painter_.invalidate();
  return painter_.advance([&] { return shot_of(sight); });
}

void Picture::save(const Sight& sight, const std::filesystem::path& path) {
  scene::save_image(Photographer(settings_).take(shot_of(sight)), path);
}

}  // namespace viewer
