#include "grammars/expression.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "base/text.hpp"

namespace grammars {
namespace {

struct Function {
  std::size_t arguments;
  double (*compute)(const double* a);
};
using Table = std::map<std::string_view, Function>;

constexpr std::size_t max_height = 256;
constexpr double degree = std::numbers::pi / 180;

#define FUNCTION(name, count, formula)                         \
  {                                                            \
    name, {                                                    \
      count, [](const double* a) -> double { return formula; } \
    }                                                          \
  }

const Table& functions() {
  static const Table table = {
      FUNCTION("sin", 1, std::sin(a[0])),       FUNCTION("cos", 1, std::cos(a[0])),
      FUNCTION("tan", 1, std::tan(a[0])),       FUNCTION("asin", 1, std::asin(a[0])),
      FUNCTION("acos", 1, std::acos(a[0])),     FUNCTION("atan", 1, std::atan(a[0])),
      FUNCTION("exp", 1, std::exp(a[0])),       FUNCTION("log", 1, std::log(a[0])),
      FUNCTION("sqrt", 1, std::sqrt(a[0])),     FUNCTION("abs", 1, std::abs(a[0])),
      FUNCTION("floor", 1, std::floor(a[0])),   FUNCTION("ceil", 1, std::ceil(a[0])),
      FUNCTION("round", 1, std::round(a[0])),   FUNCTION("min", 2, std::min(a[0], a[1])),
      FUNCTION("max", 2, std::max(a[0], a[1])), FUNCTION("pow", 2, std::pow(a[0], a[1])),
  };
  return table;
}

const Table& operators() {
  static const Table table = {
      FUNCTION("+", 2, a[0] + a[1]),
      FUNCTION("-", 2, a[0] - a[1]),
      FUNCTION("*", 2, a[0] * a[1]),
      FUNCTION("/", 2, a[0] / a[1]),
      FUNCTION("%", 2, std::fmod(a[0], a[1])),
      FUNCTION("^", 2, std::pow(a[0], a[1])),
      FUNCTION("<", 2, a[0] < a[1]),
      FUNCTION("<=", 2, a[0] <= a[1]),
      FUNCTION(">", 2, a[0] > a[1]),
      FUNCTION(">=", 2, a[0] >= a[1]),
      FUNCTION("==", 2, a[0] == a[1]),
      FUNCTION("=", 2, a[0] == a[1]),
      FUNCTION("!=", 2, a[0] != a[1]),
      FUNCTION("and_", 2, a[0] != 0 && a[1] != 0),
      FUNCTION("or_", 2, a[0] != 0 || a[1] != 0),
      FUNCTION("not_", 1, a[0] == 0),
      FUNCTION("negate", 1, -a[0]),
      FUNCTION("to radians", 1, a[0] * degree),
      FUNCTION("to degrees", 1, a[0] / degree),
      FUNCTION("between", 3, a[0] + (a[1] - a[0]) * a[2]),
      // Box and Muller, 1958.
      FUNCTION("bell", 4,
               a[0] + a[1] * std::sqrt(-2 * std::log(1 - a[2])) * std::cos(360 * degree * a[3])),
  };
  return table;
}

#undef FUNCTION

/// Our names for chance, and those of other programs.
const std::map<std::string_view, std::string_view> chances = {{"random", "between"},
                                                              {"rand", "between"},
                                                              {"ran", "between"},
                                                              {"normal", "bell"},
                                                              {"nran", "bell"}};

/// Two numbers as one in which every bit depends on both (Pelle Evensen's Moremur).
std::uint64_t scramble(std::uint64_t first, std::uint64_t second) {
  std::uint64_t z = first * 0xd1342543de82ef95 + second + 1;
  z = (z ^ z >> 27) * 0x3c79ac492ba7b653;
  z = (z ^ z >> 33) * 0x1c69b3f74ac4ae35;
  return z ^ z >> 27;
}

}  // namespace

Expression::Expression(const Node& node, const Scope& scope) : location_(node.location) {
  compile(node, scope);
}

bool Expression::fold(std::string_view name) {
  using Kind = Step::Kind;
  static const std::map<std::string_view, Kind> joining = {
      {"+", Kind::add}, {"-", Kind::subtract}, {"*", Kind::multiply}, {"/", Kind::divide}};
  Step& last = steps_.back();
  if (last.kind != Kind::push) return false;
  if (name == "negate") last.value = -last.value;
  if (!joining.contains(name)) return name == "negate";
  Step& before = steps_[steps_.size() - 2];
  const auto is_bare = [](const Step& step) { return step.has_variable && step.value == 1; };
  if (name == "*" && before.kind == Kind::push &&
      ((is_bare(before) && !last.has_variable) || (is_bare(last) && !before.has_variable))) {
    before = {Kind::push, before.value * last.value, true, before.number + last.number};
    steps_.pop_back();
  } else {
    last.kind = joining.at(name);
  }
  return true;
}

void Expression::apply(std::string_view name) {
  const Function& function = (functions().contains(name) ? functions() : operators()).at(name);
  if (!fold(name))
    steps_.push_back({Step::Kind::function, 0, false, function.arguments, function.compute});
  height_ -= function.arguments - 1;
}

void Expression::compile(const Node& node, const Scope& scope) {
  const auto& children = node.children;
  if (node.kind == "NUMBER" || node.kind == "variable") {
    if (++height_ > max_height) node.fail("this is nested too deeply");
    if (node.kind == "variable") return compile_name(node, scope);
    steps_.push_back({Step::Kind::push, node.number()});
  } else if (node.kind == "call") {
    compile_call(node, scope);
  } else if (node.kind == "expr" || node.kind == "atom_") {
    compile(children[children.size() / 2], scope);
  } else if (node.kind == "sign_" || node.kind == "not_") {
    compile(children[1], scope);
    if (children[0].kind != "+") apply(node.kind == "not_" ? "not_" : "negate");
  } else {
    compile(children[0], scope);
    for (std::size_t i = 1; i < children.size(); i += 2) {
      compile(children[i + 1], scope);
      apply(node.kind == "and_" || node.kind == "or_" ? node.kind : children[i].kind);
    }
  }
}

void Expression::compile_name(const Node& node, const Scope& scope) {
  static const std::map<std::string, double> built_in = {
      {"pi", std::numbers::pi}, {"true", 1}, {"false", 0}};
  const auto variable = std::ranges::find(scope.variables, node.text);
  if (variable != scope.variables.end()) {
    steps_.push_back({Step::Kind::push, 1, true, std::size_t(variable - scope.variables.begin())});
  } else if (const auto named = scope.constants.find(node.text); named != scope.constants.end()) {
    steps_.push_back({Step::Kind::push, named->second});
  } else if (built_in.contains(base::lower(node.text))) {
    steps_.push_back({Step::Kind::push, built_in.at(base::lower(node.text))});
  } else {
    std::vector<std::string> known = base::keys_of(scope.constants);
    known.insert(known.end(), scope.variables.begin(), scope.variables.end());
    known.emplace_back("pi");
    node.fail_unknown("name", known);
  }
}

void Expression::compile_call(const Node& node, const Scope& scope) {
  const std::string name = base::lower(node.children[0].text);
  if (chances.contains(name)) return compile_chance(node, name, scope);
  if (!functions().contains(name)) {
    std::vector<std::string> known = base::keys_of(functions());
    known.insert(known.end(), {"random", "normal"});
    node.children[0].fail_unknown("function", known);
  }
  const auto arguments = node.all("expr");
  const std::size_t wanted = functions().at(name).arguments;
  if (arguments.size() != wanted) {
    node.fail(fmt::format("{} has {} arguments here, expected {}", name, arguments.size(), wanted));
  }
  for (const Node& argument : arguments) compile(argument, scope);
  if (scope.degrees && (name == "sin" || name == "cos" || name == "tan")) apply("to radians");
  apply(name);
  if (scope.degrees && (name == "asin" || name == "acos" || name == "atan")) apply("to degrees");
}

void Expression::compile_chance(const Node& node, const std::string& name, const Scope& scope) {
  const auto arguments = node.all("expr");
  const bool bell = chances.at(name) == "bell";
  if (arguments.size() > 2 || (bell && arguments.size() < 2)) {
    node.fail(fmt::format("{} has {} arguments here, expected {}", name, arguments.size(),
                          bell ? "the mean and the deviation" : "the least and the most"));
  }
  const auto push = [&](const Step& step) {
    if (++height_ > max_height) node.fail("this is nested too deeply");
    steps_.push_back(step);
  };
  // One argument is the most, and without any that is 1.
  for (std::size_t i = 0; i + arguments.size() < 2; ++i) push({Step::Kind::push, double(i)});
  for (const Node& argument : arguments) compile(argument, scope);
  for (int i = bell ? 2 : 1; i > 0; --i)
    push({Step::Kind::uniform, 0, false, scramble(scope.seed, ++*scope.random_calls)});
  apply(chances.at(name));
}

double Expression::run(std::span<const double> variables, std::uint64_t place) const {
  double stack[max_height + 2];
  double* free = stack;
  double top = 0;
  for (const Step& step : steps_) {
    switch (step.kind) {
      case Step::Kind::push:
        *free++ = std::exchange(top, step.operand(variables));
        break;
      case Step::Kind::add:
        top += step.operand(variables);
        break;
      case Step::Kind::subtract:
        top -= step.operand(variables);
        break;
      case Step::Kind::multiply:
        top *= step.operand(variables);
        break;
      case Step::Kind::divide:
        top /= step.operand(variables);
        break;
      case Step::Kind::function:
        *free = top;
        free -= step.number - 1;
        top = step.function(free);
        break;
      case Step::Kind::uniform:
        *free++ = std::exchange(top, double(scramble(place, step.number) >> 11) * 0x1p-53);
    }
  }
  return top;
}

void Expression::fail_as_infinite() const {
  location_.fail("this is not a finite number; look for a division by zero or an overflow");
}

bool Expression::is_constant() const {
  return std::ranges::none_of(steps_, &Step::has_variable) && !is_random();
}

bool Expression::is_random() const {
  return std::ranges::count(steps_, Step::Kind::uniform, &Step::kind) > 0;
}

double evaluate(const Node& node, const Scope& scope) { return Expression(node, scope)(); }

std::vector<double> evaluate_arguments(const Node& node, const Scope& scope,
                                       std::initializer_list<std::size_t> counts,
                                       std::string_view usage) {
  std::vector<double> values;
  for (const Node& argument : node.all("expr")) values.push_back(evaluate(argument, scope));
  if (std::ranges::count(counts, values.size()) == 0) {
    const bool too_many = values.size() > std::max(counts);
    node.fail(fmt::format("{} values here, expected {}{}", values.size(), usage,
                          too_many ? "; a decimal takes a point, not a comma" : ""));
  }
  return values;
}

}  // namespace grammars
