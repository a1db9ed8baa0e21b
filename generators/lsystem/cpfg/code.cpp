#include "generators/lsystem/cpfg/code.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace lsystem::cpfg {

using grammars::Node;

namespace {

constexpr std::size_t max_memory = 10'000'000;

double either(double a, double b) { return a != 0 || b != 0 ? 1 : 0; }
double both(double a, double b) { return a != 0 && b != 0 ? 1 : 0; }

Code::Operator operator_for(std::string_view sign) {
  static const std::map<std::string_view, Code::Operator> table = {
      {"+", [](double a, double b) { return a + b; }},
      {"-", [](double a, double b) { return a - b; }},
      {"*", [](double a, double b) { return a * b; }},
      {"/", [](double a, double b) { return b == 0 ? a : a / b; }},
      {"%",
       [](double a, double b) {
         return std::trunc(b) == 0 ? a : std::fmod(std::trunc(a), std::trunc(b));
       }},
      {"^", [](double a, double b) { return std::pow(a, b); }},
      {"<", [](double a, double b) { return double(a < b); }},
      {"<=", [](double a, double b) { return double(a <= b); }},
      {">", [](double a, double b) { return double(a > b); }},
      {">=", [](double a, double b) { return double(a >= b); }},
      {"==", [](double a, double b) { return double(a == b); }},
      {"!=", [](double a, double b) { return double(a != b); }},
      {"<>", [](double a, double b) { return double(a != b); }},
      {"||", either},
      {"&&", both}};
  return table.at(sign);
}

}  // namespace

double& Code::variable(Machine& machine) const {
  std::size_t index = 0;
  for (std::size_t i = 0; i < sides.size(); ++i) {
    const double wanted = parts[i](machine);
    index = index * sides[i] + std::size_t(wanted > 0 ? std::min(wanted, double(sides[i] - 1)) : 0);
  }
  return machine.memory[place + index];
}

double Code::run(Machine& machine) const {
  switch (kind) {
    case Kind::number:
    case Kind::variable:
      return (*this)(machine);
    case Kind::element:
      return variable(machine);
    case Kind::assign: {
      const double value = parts[1](machine);
      return parts[0].variable(machine) = value;
    }
    case Kind::call: {
      std::array<double, 3> arguments{};
      for (std::size_t i = 0; i < parts.size(); ++i)
        arguments[std::min(i, arguments.size() - 1)] = parts[i](machine);
      return builtin->compute(arguments.data(), machine, location);
    }
    case Kind::chain: {
      double value = parts[0](machine);
      for (std::size_t i = 1; i < parts.size(); ++i) {
        if (operators[i - 1] == (value != 0 ? either : both)) return value != 0 ? 1 : 0;
        value = operators[i - 1](value, parts[i](machine));
      }
      return value;
    }
    case Kind::pick:
      return parts[0](machine) != 0 ? parts[1](machine) : parts.size() > 2 ? parts[2](machine) : 0;
    case Kind::block:
      for (const Code& part : parts) part(machine);
      return 0;
    case Kind::loop:
    case Kind::repeat:
      break;
  }
  const bool tests_first = kind == Kind::loop;
  for (bool free = !tests_first; free || parts[tests_first ? 0 : 1](machine) != 0; free = false) {
    if (machine.rounds_left-- <= 0) location.fail("this loop does not seem to end");
    parts[tests_first ? 1 : 0](machine);
  }
  return 0;
}

std::size_t Names::add(std::string_view name) {
  variables_.insert_or_assign(std::string(name), Variable{memory_->size()});
  memory_->push_back(0);
  return memory_->size() - 1;
}

Code Names::statements(const grammars::Excerpt& text) {
  return with_parts(Code::Kind::block, grammars::language::Cpfg(text));
}

std::vector<Code> Names::list(const grammars::Excerpt& text) {
  const Node file = grammars::language::Cpfg(text);
  if (file.children.size() == 1) return {};
  if (file.children[0].kind != "list") file.fail("expected a value");
  if (file.children.size() > 2)
    file.children[1].fail("expected an operator or a comma before this");
  return with_parts(Code::Kind::block, file.children[0]).parts;
}

Code Names::expression(const grammars::Excerpt& text) {
  std::vector<Code> all = list(text);
  if (all.size() != 1) grammars::Location::of(text.source, text.text).fail("expected one value");
  return std::move(all[0]);
}

/// Compiles those children that are no keywords or signs.
Code Names::with_parts(Code::Kind kind, const Node& node) {
  Code code{node.location, kind};
  for (const Node& child : node.children) {
    if (!child.children.empty()) code.parts.push_back(compile(child));
  }
  return code;
}

Code Names::compile(const Node& node) {
  using Kind = Code::Kind;
  static const std::map<std::string_view, Kind> plain = {{"block", Kind::block},
                                                         {"list", Kind::block},
                                                         {"choice", Kind::pick},
                                                         {"loop", Kind::loop},
                                                         {"repeat", Kind::repeat}};
  const auto& children = node.children;
  if (plain.contains(node.kind)) return with_parts(plain.at(node.kind), node);
  if (node.kind == "NUMBER") return {node.location, Kind::number, node.number()};
  if (node.kind == "STRING") return {node.location, Kind::number};
  if (node.kind == "NAME" || node.kind == "element") return compile_name(node, false);
  if (node.kind == "call") return compile_call(node);
  if (node.kind == "expr" || node.kind == "atom_") return compile(children[children.size() / 2]);
  Code code{node.location, Kind::chain};
  if (node.kind == "arrays" || node.kind == "externals") {
    for (const Node& array : node.all("declaration")) declare_array(array);
    if (node.kind == "externals") declare_externals(node);
    code.kind = Kind::block;
  } else if (node.kind == "assign_") {
    if (children[0].kind != "NAME" && children[0].kind != "element")
      node.fail("only a variable can be assigned; a comparison is '=='");
    Code value = compile(children[2]);
    code.kind = Kind::assign;
    code.parts.push_back(compile_name(children[0], true));
    code.parts.push_back(std::move(value));
  } else if (node.kind == "sign_") {
    const std::string& sign = children[0].kind;
    code.parts.push_back({node.location, Kind::number});
    code.parts.push_back(compile(children[1]));
    code.operators.push_back(operator_for(sign == "!" ? "==" : sign == "-" ? "-" : "+"));
  } else {
    if (node.kind == "pick_") code.kind = Kind::pick;
    for (std::size_t i = 0; i < children.size(); i += 2) {
      code.parts.push_back(compile(children[i]));
      if (i > 0 && code.kind == Kind::chain)
        code.operators.push_back(operator_for(children[i - 1].kind));
    }
  }
  return code;
}

Code Names::compile_name(const Node& node, bool assigned) {
  const bool element = node.kind == "element";
  const Node& name = element ? node.children[0] : node;
  if (!variables_.contains(name.text)) {
    if (element) name.fail_unknown("array", base::keys_of(variables_));
    if (warns && !assigned) {
      base::tell(name.location.warning(
          fmt::format("'{}' has no value here, and counts as 0{}", name.text,
                      base::suggestion(name.text, base::keys_of(variables_)))));
    }
    add(name.text);
  }
  Code code = with_parts(element ? Code::Kind::element : Code::Kind::variable, node);
  const Variable& variable = variables_.find(name.text)->second;
  code.place = variable.place;
  code.sides = variable.sides;
  if (code.sides.size() != code.parts.size()) {
    node.fail(fmt::format("'{}' has {} indices here, expected {}", name.text, code.parts.size(),
                          code.sides.size()));
  }
  return code;
}

Code Names::compile_call(const Node& node) {
  const Node& name = node.children[0];
  const auto found = builtins().find(name.text);
  if (found == builtins().end()) name.fail_unknown("function", base::keys_of(builtins()));
  Code code = with_parts(Code::Kind::call, node);
  code.builtin = &found->second;
  if (found->second.arguments >= 0 && std::ssize(code.parts) != found->second.arguments) {
    node.fail(fmt::format("{} has {} arguments here, expected {}", name.text, code.parts.size(),
                          found->second.arguments));
  }
  return code;
}

void Names::declare_array(const Node& node) {
  const auto constant = [](const Node& expr) {
    Machine machine;
    return Names(machine.memory).compile(expr)(machine);
  };
  const Node& element = node.at("element");
  Variable array{0};
  double size = 1;
  for (const Node& side : element.all("expr")) {
    const double length = std::floor(constant(side));
    size *= length;
    if (!(length >= 1) || size + double(memory_->size()) > max_memory)
      side.fail("expected a size of at least 1, and at most 10 million numbers in all arrays");
    array.sides.push_back(std::size_t(length));
  }
  std::vector<double> values;
  if (const Node* list = node.find("list")) {
    for (const Node& item : list->all("expr")) values.push_back(constant(item));
  }
  values.resize(std::size_t(size));
  array.place = memory_->size();
  memory_->insert(memory_->end(), values.begin(), values.end());
  variables_.insert_or_assign(element.children[0].str(), std::move(array));
}

void Names::declare_externals(const Node& node) {
  for (const Node& item : node.children) {
    if (outer == nullptr || (item.kind != "NAME" && item.kind != "element")) continue;
    const Node& name = item.kind == "NAME" ? item : item.children[0];
    const auto found = outer->variables_.find(name.text);
    if (found == outer->variables_.end())
      name.fail_unknown("variable of the main L-system", base::keys_of(outer->variables_));
    variables_.insert_or_assign(found->first, found->second);
  }
}

double constant_value(const grammars::Excerpt& text) {
  Machine machine;
  Names names(machine.memory);
  names.warns = false;
  return names.expression(text)(machine);
}

}  // namespace lsystem::cpfg
