#include "arranger/worksheet/graph.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace arranger {

namespace {

/// Forks and joins in a row would double a name each time.
constexpr std::size_t longest_name = 160;

std::size_t port_limit(const Section& section, const char* key, int of_type) {
  const double given = base::to_number(section.get(key)).value_or(of_type);
  return std::size_t(std::clamp<double>(given, 0, of_type));
}

bool has_role(const Graph::Node& node, Role role) {
  return node.type != nullptr && node.type->role == role;
}

}  // namespace

std::string Problem::text() const {
  const char* severity = is_error ? "error" : "warning";
  return location ? location->describe(severity, message)
                  : fmt::format("{}: {}", severity, message);
}

Graph::Graph(const Worksheet& sheet, const Catalogue& catalogue) {
  check_keys(sheet.general(), general_keys());
  for (const Section& section : sheet.sections) {
    if (section.is_node()) add_node(section, catalogue);
  }
  for (const Section& section : sheet.sections) {
    if (section.is("Stream")) add_edge(section);
  }
  std::vector<std::string> known;
  for (const OperatorType& type : catalogue.types()) known.push_back(type.name);
  for (const Node& node : nodes) {
    if (node.type != nullptr) continue;
    const Section& section = *node.section;
    problems.push_back({!node.inlets.empty() || !node.outlets.empty(), section.name,
                        fmt::format("{} is of the unknown type '{}'{}", section.name, section.type,
                                    base::suggestion(section.type, known)),
                        section.location});
  }
  sort();
  name_streams();
  if (order.size() == nodes.size()) find_dead_ends();
}

void Graph::add_node(const Section& section, const Catalogue& catalogue) {
  const auto fail = [&](std::string message) {
    problems.push_back({true, section.name, std::move(message), section.location});
  };
  const OperatorType* type = catalogue.find(section.type);
  if (!numbers_.emplace(section.name, nodes.size()).second) {
    if (type != nullptr)
      fail(fmt::format("a second node is called {}; names must differ", section.name));
    return;
  }
  nodes.push_back({&section, type});
  if (type == nullptr) return;
  if (!is_node_name(section.name))
    fail(fmt::format("'{}' cannot name a node; expected a word without . # / or quotes",
                     section.name));
  std::vector<Key> keys = type->keys;
  keys.insert(keys.end(), common_keys().begin(), common_keys().end());
  check_keys(section, keys);
}

void Graph::check_keys(const Section& section, const std::vector<Key>& keys) {
  for (const Key& key : keys) {
    const std::string fault = key.fault_in(section.get(key.name));
    if (fault.empty()) continue;
    const Setting* setting = section.find(key.name);
    problems.push_back({true, section.name, fmt::format("{}.{}: {}", section.name, key.name, fault),
                        setting != nullptr ? setting->location : section.location});
  }
  for (const Setting& setting : section.settings) {
    if (find_key(keys, setting.key) != nullptr || base::same_ignoring_case(setting.key, "Name"))
      continue;
    std::vector<std::string> names(keys.size());
    std::ranges::transform(keys, names.begin(), &Key::name);
    problems.push_back({false, section.name,
                        fmt::format("{} ignores the unknown key '{}'{}", section.name, setting.key,
                                    base::suggestion(setting.key, names)),
                        setting.location});
  }
}

void Graph::add_edge(const Section& section) {
  const auto end = [&](const char* key) {
    const std::string name = plain_text(section.get(key));
    const auto number = find(name);
    if (number) return number;
    const Setting* setting = section.find(key);
    problems.push_back({true, "",
                        name.empty() ? fmt::format("the stream {} has no {}", section.name, key)
                                     : fmt::format("there is no node '{}'{}", name,
                                                   base::suggestion(name, base::keys_of(numbers_))),
                        setting != nullptr ? setting->location : section.location});
    return number;
  };
  const auto from = end("Source");
  const auto to = end("Destination");
  if (!from || !to) return;
  if (const std::string why = port_refusal(*from, *to); !why.empty()) {
    problems.push_back({true, nodes[*to].section->name, why, section.location});
  }
  nodes[*from].outlets.push_back(edges.size());
  (has_role(nodes[*from], Role::generator_class) ? nodes[*to].classes : nodes[*to].inlets)
      .push_back(edges.size());
  edges.push_back({&section, *from, *to});
}

std::string Graph::port_refusal(std::size_t from, std::size_t to) const {
  const Node& source = nodes[from];
  const Node& target = nodes[to];
  if (source.type == nullptr || target.type == nullptr) return "";
  const std::string& source_name = source.section->name;
  const std::string& target_name = target.section->name;
  if (source.type->outlets() == 0) return source_name + " is a consumer, and has no outlet";
  if (has_role(source, Role::generator_class)) {
    return has_role(target, Role::substitutor)
               ? ""
               : source_name + " is a generator class, and only a NonterminalSubstitutor takes one";
  }
  if (target.type->inlets() == 0) return target_name + " is a generator, and has no inlet";
  const std::size_t outlets = port_limit(*source.section, "maxOut", source.type->outlets());
  if (source.outlets.size() >= outlets) {
    return fmt::format("the outlet of {} is full ({} at most); {}", source_name, outlets,
                       has_role(source, Role::multiplier)
                           ? "raise its maxOut"
                           : "a Multiplier sends a stream several ways");
  }
  const std::size_t inlets = port_limit(*target.section, "maxIn", target.type->inlets());
  if (target.inlets.size() < inlets) return "";
  return fmt::format("the inlet of {} is full ({} at most); {}", target_name, inlets,
                     has_role(target, Role::combiner) ? "raise its maxIn"
                                                      : "a StreamCombiner joins several streams");
}

std::string Graph::refusal(std::size_t from, std::size_t to) const {
  std::vector<bool> below(nodes.size());
  for (std::vector open{to}; !open.empty();) {
    const std::size_t number = open.back();
    open.pop_back();
    if (below[number]) continue;
    below[number] = true;
    for (const std::size_t edge : nodes[number].outlets) open.push_back(edges[edge].to);
  }
  if (!below[from]) return port_refusal(from, to);
  return fmt::format("this would make a cycle: {} would feed itself", nodes[from].section->name);
}

void Graph::sort() {
  std::vector<std::size_t> waiting(nodes.size());
  for (const Edge& edge : edges) ++waiting[edge.to];
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (waiting[i] == 0) order.push_back(i);
  }
  for (std::size_t i = 0; i < order.size(); ++i) {
    for (const std::size_t edge : nodes[order[i]].outlets) {
      if (--waiting[edges[edge].to] == 0) order.push_back(edges[edge].to);
    }
  }
  if (order.size() < nodes.size()) report_cycle(waiting);
}

/// Every unsorted node has an unsorted source, so going upstream must come round.
void Graph::report_cycle(const std::vector<std::size_t>& unsorted_inlets) {
  std::vector<std::size_t> source(nodes.size());
  std::size_t at = 0;
  for (const Edge& edge : edges) {
    if (unsorted_inlets[edge.from] > 0) source[at = edge.to] = edge.from;
  }
  for (std::size_t i = 0; i < nodes.size(); ++i) at = source[at];
  std::vector names{nodes[at].section->name};
  for (std::size_t i = source[at]; i != at; i = source[i]) names.push_back(nodes[i].section->name);
  names.push_back(names.front());
  std::ranges::reverse(names);
  problems.push_back({true, names.front(), "the streams form a cycle: " + base::join(names, " -> "),
                      nodes[at].section->location});
}

void Graph::name_streams() {
  for (const std::size_t number : order) {
    const Node& node = nodes[number];
    std::vector<std::string> names;
    names.reserve(node.inlets.size());
    for (const std::size_t edge : node.inlets) names.push_back(edges[edge].name);
    const bool combines = has_role(node, Role::combiner);
    std::string stem = base::join(names, "&");
    if (combines) stem = fmt::format("({})", stem);
    if (stem.size() > longest_name) stem = "(...)";
    for (std::size_t i = 0; i < node.outlets.size(); ++i) {
      Edge& edge = edges[node.outlets[i]];
      std::string own = '.' + node.section->name;
      if (node.outlets.size() > 1 || has_role(node, Role::multiplier))
        own += fmt::format("#{}", i + 1);
      edge.name = stem + own;
      edge.suffix = combines ? "" : own;
    }
  }
}

void Graph::find_dead_ends() {
  std::vector<bool> fed(nodes.size());
  for (const std::size_t number : order) {
    const Node& node = nodes[number];
    fed[number] =
        (node.type != nullptr && node.type->inlets() == 0) ||
        std::ranges::any_of(node.inlets, [&](std::size_t edge) { return fed[edges[edge].from]; });
  }
  for (auto number = order.rbegin(); number != order.rend(); ++number) {
    Node& node = nodes[*number];
    node.runs = fed[*number] && (has_role(node, Role::consumer) ||
                                 std::ranges::any_of(node.outlets, [&](std::size_t edge) {
                                   return nodes[edges[edge].to].runs;
                                 }));
  }
  for (const Node& node : nodes) {
    if (node.type == nullptr) continue;
    const auto warn = [&](std::string_view what) {
      problems.push_back({false, node.section->name, fmt::format("{} {}", node.section->name, what),
                          node.section->location});
    };
    if (node.inlets.empty() && node.type->inlets() > 0) warn("gets no stream, and will not run");
    if (node.outlets.empty() && node.type->outlets() > 0)
      warn("is a dead end: its outlet leads nowhere, and it will not run");
    if (node.classes.empty() && has_role(node, Role::substitutor))
      warn("has no GeneratorClass to fill sites with");
  }
  if (!has_errors() && std::ranges::none_of(nodes, &Node::runs)) {
    problems.push_back(
        {true, "",
         "no generator reaches a consumer; lead a stream to an ObjectViewer or an ObjectFile"});
  }
}

std::optional<std::size_t> Graph::find(const std::string& name) const {
  const auto found = numbers_.find(name);
  return found == numbers_.end() ? std::nullopt : std::optional(found->second);
}

bool Graph::has_errors() const { return std::ranges::any_of(problems, &Problem::is_error); }

}  // namespace arranger
