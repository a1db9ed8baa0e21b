#include <atomic>

#include "viewer/render/context.hpp"
#include "viewer/results.hpp"
#include "viewer/ui/window.hpp"

namespace {

using namespace viewer;

int run_headless(const Settings& settings) {
  std::atomic<unsigned> changes = 0;
  Intake intake(settings, [&] {
    ++changes;
    changes.notify_one();
  });
  // OpenGL starts up while the scene is still arriving.
  std::optional<HeadlessContext> context;
  if (!settings.screenshot.empty() || settings.film.is_wanted()) context.emplace();
  for (unsigned seen = changes; !intake.is_finished(); seen = changes) changes.wait(seen);
  if (intake.has_failed()) return 1;
  const Snapshot snapshot = intake.snapshot(true);
  Director director;
  director.notice_ticks(snapshot.ticks, 0);
  const Camera camera =
      context ? first_camera(settings, snapshot, settings.size.aspect()) : Camera();
  write_results(settings, snapshot, director.at(snapshot, settings.time), camera, settings.style,
                settings.size);
  return 0;
}

}  // namespace

int main(int argc, char** argv) {
  return grammars::run_program(argc, argv, [](const std::vector<std::string>& arguments) {
    const auto settings = read_settings(arguments);
    if (!settings) return 0;
    return settings->headless ? run_headless(*settings) : run_window(*settings);
  });
}
