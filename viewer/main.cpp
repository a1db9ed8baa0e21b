#include <fmt/core.h>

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
  for (unsigned seen = changes; !receiver.is_finished(); seen = changes) changes.wait(seen);
  if (receiver.has_failed()) return 1;
  const Snapshot snapshot = receiver.snapshot(true);
  Player player;
  player.notice_ticks(snapshot.ticks, 0);
  const bool draws = !settings.screenshot.empty() || settings.film.is_wanted() ||
                     scene::holds_motion(settings.out);
  const render::Camera camera =
      draws ? first_camera(settings, snapshot, settings.size.aspect()) : render::Camera();
  write_results(settings, snapshot, player.at(snapshot, settings.time), camera, settings.style,
                settings.size);
  return 0;
}

int name_renderer() {
  const render::HeadlessContext context;
  fmt::print("{}\n", render::Device::current().describe());
  return 0;
}

}  // namespace

int main(int argc, char** argv) {
  return base::run_program(argc, argv, [](const std::vector<std::string>& arguments) {
    const auto settings = read_settings(arguments);
    if (!settings) return 0;
    if (settings->names_renderer) return name_renderer();
    return settings->headless ? run_headless(*settings) : run_window(*settings);
  });
}
