#pragma once

#include <unordered_map>

#include "arranger/worksheet/catalogue.hpp"

namespace arranger {

/// Something wrong with a worksheet.
struct Problem {
  /// An error keeps the worksheet from running.
  bool is_error = true;
  /// The node where it shows, or "".
  std::string node;
  std::string message;
  std::optional<grammars::Location> location;

  /// With the file's line and a caret, where there is one.
  std::string text() const;
};

/// A worksheet's nodes and streams, joined up and checked. It points into the worksheet.
class Graph {
 public:
  struct Node {
    const Section* section;
    /// Null if it is unknown.
    const OperatorType* type;
    /// Indices of edges, in the order of the file.
    std::vector<std::size_t> inlets;
    std::vector<std::size_t> classes;
    std::vector<std::size_t> outlets;
    /// Whether it lies on a way from a generator to a consumer.
    bool runs = false;
  };
  struct Edge {
    const Section* section;
    std::size_t from;
    std::size_t to;
    /// The handbook's name for the stream, as "(.S1&.S2).Comb".
    std::string name;
    /// What the source adds to the names of objects, as ".mod1".
    std::string suffix;
  };

  Graph(const Worksheet& sheet, const Catalogue& catalogue);

  /// Why a stream cannot join the two nodes, or "".
  std::string refusal(std::size_t from, std::size_t to) const;
  std::optional<std::size_t> find(const std::string& name) const;
  bool has_errors() const;

  std::vector<Node> nodes;
  std::vector<Edge> edges;
  /// The nodes that are on no cycle and below none, each after all that feed it.
  std::vector<std::size_t> order;
  std::vector<Problem> problems;

 private:
  void add_node(const Section& section, const Catalogue& catalogue);
  void add_edge(const Section& section);
  void check_keys(const Section& section, const std::vector<Key>& keys);
  std::string port_refusal(std::size_t from, std::size_t to) const;
  void sort();
  void report_cycle(const std::vector<std::size_t>& unsorted_inlets);
  void name_streams();
  void find_dead_ends();

  std::unordered_map<std::string, std::size_t> numbers_;
};

}  // namespace arranger
