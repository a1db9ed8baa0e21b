#include "generators/turmite/simulation.hpp"

#include <fmt/core.h>

#include "base/command_line.hpp"

namespace turmite {

bool Simulation::has_room(std::size_t population) {
  if (population >= max_population && !std::exchange(told_, true)) {
    base::tell(
        fmt::format("warning: the population has reached {}, and grows no further; lift that with "
                    "--set population=N",
                    max_population));
  }
  return population < max_population;
}

Display::Display(Simulation& simulation, oni::Sink sink)
    : simulation_(simulation), sink_(std::move(sink)) {
  std::ranges::for_each(simulation.scenery, sink_);
}

/// A block is one batch, with places relative to its corner, so that far cells lose no precision.
void Display::send(Cells::Block& block) {
  const std::string name = fmt::format("cells{}", block.number);
  std::vector<scene::Vec3f> shifts;
  std::vector<scene::Rgba> colours;
  for (std::size_t i = 0; i < block.colours.size(); ++i) {
    const std::uint8_t colour = block.colours[i];
    if (simulation_.palette[colour][3] == 0) continue;
    if (colour == 0 && !simulation_.shows_ground_at(block.corner + simulation_.cells.offset_of(i)))
      continue;
    shifts.emplace_back(simulation_.cells.offset_of(i).cast<float>());
    colours.push_back(simulation_.palette[colour]);
  }
  if (std::exchange(block.shown, !shifts.empty())) sink_(oni::Destroy{name});
  if (shifts.empty()) return;
  sink_(oni::CreateMany{name, "@cube", "shift", oni::Data::pack(shifts), oni::Data::pack(colours)});
  sink_(oni::Modify{name, scene::to_wire(scene::translation(block.corner.cast<double>()))});
}

void Display::update() {
  for (Cells::Block* block : simulation_.cells.take_changed()) send(*block);
  const std::vector<Figure> old = std::exchange(shown_, simulation_.figures());
  const auto name_of = [](const Figure& figure) { return fmt::format("turmite{}", figure.id); };
  for (const Figure& figure : old) {
    if (!std::ranges::binary_search(shown_, figure.id, {}, &Figure::id))
      sink_(oni::Destroy{name_of(figure)});
  }
  for (const Figure& figure : shown_) {
    const auto before = std::ranges::lower_bound(old, figure.id, {}, &Figure::id);
    const bool is_new = before == old.end() || before->id != figure.id;
    const oni::Trafos place = scene::to_wire(scene::translation(figure.position.cast<double>()) *
                                             scene::scaling(figure.size));
    sink_(is_new ? oni::Command(oni::Create{name_of(figure), figure.primitive, place})
                 : oni::Set{name_of(figure), figure.primitive, place});
    if (is_new || before->paint != figure.paint) sink_(oni::Paint{name_of(figure), figure.paint});
  }
}

}  // namespace turmite
