#include <fmt/core.h>

#include "base/text.hpp"
#include "generators/turmite/machine.hpp"

namespace turmite {

using grammars::Node;
using Turn = Heading::Turn;

namespace {

/// An entry as it is written: turns relative to the heading, or one step regardless of it.
struct Written {
  std::uint8_t write;
  std::vector<Turn> turns;
  std::optional<Point> step;
  std::size_t next = 0;
};
using Rows = std::vector<std::vector<Written>>;

Rows read_ant(const Node& turns) {
  if (turns.text.size() > 256) turns.fail("an ant has at most 256 colours");
  Rows rows(1);
  for (const char letter : base::lower(turns.text)) {
    const std::size_t turn = std::string_view("lrudnb").find(letter == 'f' ? 'n' : letter);
    if (turn == std::string_view::npos) {
      grammars::Location::of(turns.location.source, turns.text.substr(rows[0].size()))
          .fail("expected a turn: L, R, U, D, N for none, or B for back");
    }
    rows[0].push_back({std::uint8_t((rows[0].size() + 1) % turns.text.size()), {Turn(turn)}});
  }
  return rows;
}

Written read_entry(const Node& entry, std::size_t states, std::size_t colours) {
  Written written{std::uint8_t(entry.children[1].integer(0, long(colours) - 1))};
  written.next = entry.children[5].integer(0, long(states) - 1);
  const Node& move = entry.children[3];
  if (move.kind == "NUMBER") {
    for (int bit = 0; bit < 4; ++bit) {
      if ((move.integer(0, 15) >> bit & 1) != 0)
        written.turns.push_back(std::array{Turn::none, Turn::right, Turn::back, Turn::left}[bit]);
    }
  } else if (move.text.size() == 3) {
    const std::size_t way = std::string_view("wesndu").find(base::lower(move.text)[1]);
    if (way == std::string_view::npos)
      move.fail("expected one of 'N' 'E' 'S' 'W' 'U' 'D', or '' to halt");
    written.step = (way % 2 == 0 ? -1 : 1) * Point::Unit(long(way / 2));
  }
  return written;
}

Rows read_rows(const Node& file) {
  const auto states = file.all("state_row");
  const std::size_t colours = states[0].get().all("entry").size();
  if (colours > 256 || states.size() > 256)
    file.fail("a table has at most 256 states and 256 colours");
  Rows rows;
  for (const Node& state : states) {
    if (state.all("entry").size() != colours)
      state.fail(fmt::format("expected {} entries, as in the first state", colours));
    auto& row = rows.emplace_back();
    for (const Node& entry : state.all("entry"))
      row.push_back(read_entry(entry, states.size(), colours));
  }
  return rows;
}

}  // namespace

Table::Table(const grammars::Source& text) {
  const Node file = grammars::language::TurmiteTable(text);
  const Rows rows = file.has("TURNS") ? read_ant(file.at("TURNS")) : read_rows(file);
  colours = rows[0].size();
  std::vector<std::pair<std::size_t, Heading>> states{{0, {}}};
  const auto move_to = [&](const Point& step, const std::pair<std::size_t, Heading>& state) {
    flat = flat && step.z() == 0;
    const auto number = std::uint32_t(std::ranges::find(states, state) - states.begin());
    if (number == states.size()) states.push_back(state);
    return Move{step, number};
  };
  for (std::size_t number = 0; number < states.size(); ++number) {
    const auto [state, heading] = states[number];
    for (const Written& written : rows[state]) {
      Entry& entry = entries.emplace_back(Entry{written.write});
      if (written.step) entry.moves.push_back(move_to(*written.step, {written.next, heading}));
      for (const Turn turn : written.turns)
        entry.moves.push_back(
            move_to(heading.turned(turn).forward, {written.next, heading.turned(turn)}));
      can_halt = can_halt || entry.moves.empty();
    }
  }
}

}  // namespace turmite
