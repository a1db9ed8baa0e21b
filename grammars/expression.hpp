#pragma once

#include <cmath>
#include <cstdint>
#include <map>
#include <span>

#include "grammars/syntax.hpp"

namespace grammars {

/// The names that an expression may use, beside `pi`, `true` and `false`.
struct Scope {
  std::map<std::string, double, std::less<>> constants;
  /// Names whose values are given, in this order, when the expression is evaluated.
  std::vector<std::string> variables;
  /// Whether sin, cos, tan and their inverses work in degrees.
  bool degrees = false;
  /// What `random` and `normal` are keyed by, beside the place that an evaluation is given.
  std::uint64_t seed = 1;
  /// Numbers their calls, so that no two give the same. Copies of a scope count together.
  std::shared_ptr<std::uint64_t> random_calls = std::make_shared<std::uint64_t>(0);
};

/// An `expr` of Arithmetic.g4, checked and compiled. Truth is 1 and falsehood 0.
class Expression {
 public:
  /// Fails at an unknown name, with the nearest known one.
  Expression(const Node& node, const Scope& scope);

  Expression(double constant, Location location)
      : location_(std::move(location)), steps_{{Step::Kind::push, constant}} {}

  /// Fails, at the expression, if the result is not a finite number.
  double operator()(std::span<const double> variables = {}) const { return (*this)(variables, 0); }
  /// `place` stands for a place in a derivation: the same place draws the same random numbers.
  double operator()(std::span<const double> variables, std::uint64_t place) const {
    // Most are a number, or a variable times a number.
    const Step& first = steps_[0];
    const double value = steps_.size() == 1 ? first.operand(variables) : run(variables, place);
    if (!std::isfinite(value)) fail_as_infinite();
    return value;
  }
  /// Whether it depends neither on a variable nor on the place.
  bool is_constant() const;
  bool is_random() const;
  const Location& location() const { return location_; }

 private:
  /// Works on a stack. The four kinds after `push` join its top and their own operand.
  struct Step {
    enum class Kind { push, add, subtract, multiply, divide, function, uniform } kind = Kind::push;
    /// The operand is this, times a variable if it has one.
    double value = 0;
    bool has_variable = false;
    /// The variable's index, the function's number of arguments, or a random number's key.
    std::size_t number = 0;
    double (*function)(const double* arguments) = nullptr;

    double operand(std::span<const double> variables) const {
      return has_variable ? variables[number] * value : value;
    }
  };
  double run(std::span<const double> variables, std::uint64_t place) const;
  [[noreturn]] void fail_as_infinite() const;
  /// Does the operator's work in the last step, if that can be done with the same result.
  bool fold(std::string_view name);
  void compile(const Node& node, const Scope& scope);
  void compile_name(const Node& node, const Scope& scope);
  void compile_call(const Node& node, const Scope& scope);
  void compile_chance(const Node& node, const std::string& name, const Scope& scope);
  void apply(std::string_view name);

  Location location_;
  std::vector<Step> steps_;
  std::size_t height_ = 0;
};

/// The value of an expression without variables.
double evaluate(const Node& node, const Scope& scope);

/// The values of a node's `expr` children. Fails, citing `usage`, unless there are as many as one
/// of `counts` says.
std::vector<double> evaluate_arguments(const Node& node, const Scope& scope,
                                       std::initializer_list<std::size_t> counts,
                                       std::string_view usage);

}  // namespace grammars
