#include <fmt/core.h>

#include "render/gl/context.hpp"
#include "render/gl/gl_accelerator.hpp"
#include "viewer/results.hpp"
#include "viewer/ui/window.hpp"

namespace {

using namespace viewer;

int name_renderer() {
  const render::HeadlessContext context;
  fmt::print("{}\n", render::Device::current().describe());
  return 0;
}

}  // namespace

int main(int argc, char** argv) {
  return base::run_program(argc, argv, [](const std::vector<std::string>& arguments) {
    auto settings = read_settings(arguments);
    if (!settings) return 0;
    if (settings->names_renderer) return name_renderer();
    if (settings->every_part) settings->accelerator = render::make_gl_accelerator();
    return settings->headless ? run_headless(*settings) : run_window(*settings);
  });
}
