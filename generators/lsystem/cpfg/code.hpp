#pragma once

#include <map>
#include <optional>

#include "generators/lsystem/cpfg/machine.hpp"
#include "grammars/syntax.hpp"

namespace lsystem::cpfg {

/// A statement or an expression of Cpfg.g4, compiled. Variables are places in Machine::memory.
struct Code {
  enum class Kind { number, variable, element, assign, call, chain, pick, block, loop, repeat };
  using Operator = double (*)(double, double);

  grammars::Location location;
  Kind kind = Kind::block;
  double number = 0;
  std::size_t place = 0;
  std::vector<Code> parts;
  /// Of a chain: what joins each part but the first to those before it.
  std::vector<Operator> operators;
  /// Of an element: the array's sides.
  std::vector<std::size_t> sides;
  const Builtin* builtin = nullptr;

  /// Fails if the machine's budget for loops is used up.
  double operator()(Machine& machine) const {
    return kind == Kind::number     ? number
           : kind == Kind::variable ? machine.memory[place]
                                    : run(machine);
  }

 private:
  double run(Machine& machine) const;
  double& variable(Machine& machine) const;
};

/// The names that code may use. Copies start with the same names, and share the memory.
class Names {
 public:
  explicit Names(std::vector<double>& memory) : memory_(&memory) {}

  /// A new variable, which hides any other of that name. Those added in a row are adjacent.
  std::size_t add(std::string_view name);
  std::size_t next_place() const { return memory_->size(); }

  /// A name that is assigned, or read while unknown, is added; the latter with a warning.
  Code statements(const grammars::Excerpt& text);
  /// The expressions between commas.
  std::vector<Code> list(const grammars::Excerpt& text);
  Code expression(const grammars::Excerpt& text);

  bool warns = true;
  /// Where `extern` looks, or null.
  const Names* outer = nullptr;

 private:
  struct Variable {
    std::size_t place;
    std::vector<std::size_t> sides;
  };

  Code compile(const grammars::Node& node);
  Code compile_name(const grammars::Node& node, bool assigned);
  Code compile_call(const grammars::Node& node);
  void declare_array(const grammars::Node& node);
  void declare_externals(const grammars::Node& node);
  Code with_parts(Code::Kind kind, const grammars::Node& node);

  std::vector<double>* memory_;
  std::map<std::string, Variable, std::less<>> variables_;
};

/// The value of an expression in which every name is 0.
double constant_value(const grammars::Excerpt& text);

}  // namespace lsystem::cpfg
