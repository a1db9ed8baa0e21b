#include <atomic>

#include "render/gl/context.hpp"
#include "viewer/results.hpp"
#include "viewer/ui/window.hpp"

namespace {

using namespace viewer;

int run_headless(const Settings& settings) {
  std::atomic<unsigned> changes = 0;
  Receiver receiver(settings, [&] {
    ++changes;
    changes.notify_one();
  });
  // OpenGL starts up while the scene is still arriving.
  std::optional<render::HeadlessContext> context;
  if (!settings.screenshot.empty() || settings.film.is_wanted()) context.emplace();
  for (unsigned seen = changes; !receiver.is_finished(); seen = changes) changes.wait(seen);
  if (receiver.has_failed()) return 1;
  const Snapshot snapshot = receiver.snapshot(true);
  Player player;
  player.notice_ticks(snapshot.ticks, 0);
  const render::Camera camera =
      context ? first_camera(settings, snapshot, settings.size.aspect()) : render::Camera();
  write_results(settings, snapshot, player.at(snapshot, settings.time), camera, settings.style,
                settings.size);
  return 0;
}

}  // namespace

int main(int argc, char** argv) {
  return base::run_program(argc, argv, [](const std::vector<std::string>& arguments) {
    const auto settings = read_settings(arguments);
    if (!settings) return 0;
    return settings->headless ? run_headless(*settings) : run_window(*settings);
  });
}
