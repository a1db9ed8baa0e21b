#pragma once

#include "generators/turmite/cells.hpp"
#include "oni/commands.hpp"

namespace turmite {

/// How one turmite is shown.
struct Figure {
  std::uint64_t id;
  Point position;
  scene::Vec3 size = scene::Vec3::Constant(1.3);
  std::string primitive = "@sphere";
  std::string paint = "#f2c230";
};

/// Turmites on their cells.
class Simulation {
 public:
  explicit Simulation(bool flat) : cells(flat) {}
  virtual ~Simulation() = default;

  /// Takes up to `most` steps; fewer once no turmite is left. Returns how many.
  virtual std::uint64_t run(std::uint64_t most) = 0;
  /// In order of id.
  virtual std::vector<Figure> figures() const = 0;
  /// Whether the cell is drawn while it has the colour with index 0.
  virtual bool shows_ground_at(const Point&) const { return false; }

  Cells cells;
  /// The colour of each index. One with alpha 0 is not shown.
  std::vector<scene::Rgba> palette;
  /// Walls, and the shapes and textures of the figures.
  std::vector<oni::Command> scenery;
  std::size_t max_population = 1000;

 protected:
  /// Says so, once, when there is not.
  bool has_room(std::size_t population);

 private:
  bool told_ = false;
};

/// Sends what has changed in a simulation.
class Display {
 public:
  Display(Simulation& simulation, oni::Sink sink);
  void update();

 private:
  void send(Cells::Block& block);

  Simulation& simulation_;
  oni::Sink sink_;
  std::vector<Figure> shown_;
};

}  // namespace turmite
