#include "arranger/worksheet/layout.hpp"

namespace arranger {

namespace {

using Places = std::vector<std::array<double, 2>>;

/// Each node as far right as its readers allow, which keeps streams short.
void assign_columns(const Graph& graph, Places& places) {
  for (auto number = graph.order.rbegin(); number != graph.order.rend(); ++number) {
    for (const std::size_t edge : graph.nodes[*number].outlets) {
      places[*number][0] = std::min(places[*number][0], places[graph.edges[edge].to][0] - 1);
    }
  }
  const double leftmost = std::ranges::min(places)[0];
  for (auto& place : places) place[0] -= leftmost;
}

/// Moves a column's nodes to the rows they wish for, at least one row apart.
void settle(std::vector<std::size_t>& column, const std::vector<double>& wishes, Places& places) {
  std::ranges::stable_sort(column, {}, [&](std::size_t number) { return wishes[number]; });
  double row = -1e18;
  double pushed = 0;
  for (const std::size_t number : column) {
    places[number][1] = row = std::max(row + 1, wishes[number]);
    pushed += row - wishes[number];
  }
  for (const std::size_t number : column) places[number][1] -= pushed / double(column.size());
}

}  // namespace

Places layered_layout(const Graph& graph) {
  Places places(graph.nodes.size());
  if (places.empty()) return places;
  assign_columns(graph, places);
  std::vector<std::vector<std::size_t>> columns(std::size_t(std::ranges::max(places)[0]) + 1);
  for (std::size_t number = 0; number < places.size(); ++number)
    columns[std::size_t(places[number][0])].push_back(number);
  std::vector<double> wishes(places.size());
  for (const bool rightwards : {false, true, false, true}) {
    for (std::size_t i = 0; i < columns.size(); ++i) {
      auto& column = columns[rightwards ? i : columns.size() - 1 - i];
      for (const std::size_t number : column) {
        const auto& edges = rightwards ? graph.nodes[number].inlets : graph.nodes[number].outlets;
        double sum = 0;
        for (const std::size_t edge : edges)
          sum += places[rightwards ? graph.edges[edge].from : graph.edges[edge].to][1];
        wishes[number] = edges.empty() ? places[number][1] : sum / double(edges.size());
      }
      settle(column, wishes, places);
    }
  }
  const double top = std::ranges::min(places, {}, [](const auto& place) { return place[1]; })[1];
  for (auto& place : places) place[1] -= top;
  return places;
}

}  // namespace arranger
