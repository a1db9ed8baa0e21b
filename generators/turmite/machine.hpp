#pragma once

#include "generators/turmite/simulation.hpp"
#include "grammars/syntax.hpp"

namespace turmite {

/// A turmite table or an ant string, with the heading folded into the state.
struct Table {
  struct Move {
    Point step;
    std::uint32_t state;
  };
  /// No move halts, and several split the turmite.
  struct Entry {
    std::uint8_t write = 0;
    std::vector<Move> moves;
  };

  /// Fails at the place of a fault.
  explicit Table(const grammars::Source& text);

  std::size_t colours = 0;
  /// By state, then by colour. The first state is the start.
  std::vector<Entry> entries;
  bool flat = true;
  bool can_halt = false;
};

/// Runs a table in an unbounded world.
class Machine : public Simulation {
 public:
  explicit Machine(Table table);

  std::uint64_t run(std::uint64_t most) override;
  std::vector<Figure> figures() const override;

 private:
  struct Head {
    std::uint64_t id = 0;
    Point position = Point::Zero();
    std::uint32_t state = 0;
    Cells::Block* block = nullptr;
  };
  /// An entry with one move, as the inner loop wants it.
  struct Quick {
    /// Null if the entry halts or splits.
    const Quick* row;
    std::int32_t packed_step;
    std::int16_t index_step;
    std::uint8_t write;
  };

  std::uint64_t run_alone(Head& head, std::uint64_t most);
  void step_all();

  Table table_;
  std::vector<Quick> quick_;
  std::vector<Head> heads_{{}};
  std::uint64_t last_id_ = 0;
};

}  // namespace turmite
