#include "viewer/look.hpp"

namespace viewer {

void add_look_options(base::CommandLine& line, render::Style& style) {
  line.flag("--transparent", style.transparent, "Leave the background of screenshots clear");
}

bool set_look(render::Style&, std::string_view, std::string_view) { return false; }

}  // namespace viewer
