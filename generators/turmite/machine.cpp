#include "generators/turmite/machine.hpp"

namespace turmite {

namespace {

/// A byte for each axis. Leaving a block then sets a bit beyond its size, by carry or by borrow.
std::int32_t pack(const Point& p) { return std::int32_t(p.x() + p.y() * 0x100 + p.z() * 0x10000); }

Point unpack(std::int32_t packed) {
  const std::int32_t raised = packed + pack(Point::Ones());
  return Point(raised & 0xff, raised >> 8 & 0xff, raised >> 16) - Point::Ones();
}

}  // namespace

Machine::Machine(Table table)
    : Simulation(table.flat), table_(std::move(table)), quick_(table_.entries.size()) {
  const Point& side = cells.block_size();
  for (std::size_t i = 0; i < quick_.size(); ++i) {
    const Table::Entry& entry = table_.entries[i];
    if (entry.moves.size() != 1) continue;
    const Point& step = entry.moves[0].step;
    quick_[i] = {&quick_[entry.moves[0].state * table_.colours], pack(step),
                 std::int16_t(step.dot(Point(1, side.x(), side.x() * side.y()))), entry.write};
  }
  const std::array<scene::Colour, 4> stops{{{0.16F, 0.38F, 0.72F, 1},
                                            {0.17F, 0.7F, 0.66F, 1},
                                            {0.96F, 0.8F, 0.32F, 1},
                                            {0.88F, 0.33F, 0.24F, 1}}};
  palette.resize(table_.colours);
  for (std::size_t i = 1; i < palette.size(); ++i) {
    palette[i] = scene::to_rgba(
        scene::gradient(stops, double(i - 1) / std::max(1.0, double(palette.size()) - 2)));
  }
}

/// Runs until the turmite is about to halt or split.
std::uint64_t Machine::run_alone(Head& head, std::uint64_t most) {
  const std::int32_t outside = ~pack(cells.block_size() - Point::Ones());
  const Quick* row = &quick_[head.state * table_.colours];
  std::uint64_t left = most;
  for (bool plain = true; plain && left > 0;) {
    head.block = &cells.enter(head.position, head.block);
    std::uint8_t* cell = &head.block->colours[cells.index_in(*head.block, head.position)];
    std::int32_t place = pack(head.position - head.block->corner);
    while (true) {
      const Quick entry = row[*cell];
      plain = entry.row != nullptr;
      if (!plain) break;
      *cell = entry.write;
      row = entry.row;
      place += entry.packed_step;
      if (--left == 0 || (place & outside) != 0) break;
      cell += entry.index_step;
    }
    head.position = head.block->corner + unpack(place);
  }
  head.state = std::uint32_t((row - quick_.data()) / table_.colours);
  return most - left;
}

void Machine::step_all() {
  std::vector<Head> next;
  std::vector<Head> born;
  for (Head head : heads_) {
    head.block = &cells.enter(head.position, head.block);
    std::uint8_t& cell = head.block->colours[cells.index_in(*head.block, head.position)];
    const Table::Entry& entry = table_.entries[head.state * table_.colours + cell];
    cell = entry.write;
    for (const Table::Move& move : entry.moves) {
      if (&move == entry.moves.data()) {
        next.push_back({head.id, head.position + move.step, move.state, head.block});
      } else if (has_room(heads_.size() + born.size())) {
        born.push_back({++last_id_, head.position + move.step, move.state, head.block});
      }
    }
  }
  heads_ = std::move(next);
  heads_.insert(heads_.end(), born.begin(), born.end());
}

std::uint64_t Machine::run(std::uint64_t most) {
  std::uint64_t done = 0;
  while (done < most && !heads_.empty()) {
    if (heads_.size() == 1) done += run_alone(heads_[0], most - done);
    if (done == most) break;
    step_all();
    ++done;
  }
  return done;
}

std::vector<Figure> Machine::figures() const {
  std::vector<Figure> all;
  all.reserve(heads_.size());
  for (const Head& head : heads_) all.push_back({head.id, head.position});
  return all;
}

}  // namespace turmite
