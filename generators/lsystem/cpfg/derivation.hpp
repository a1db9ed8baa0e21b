#pragma once

#include "generators/kit/rewriting/packed_word.hpp"
#include "generators/kit/tracing/trace.hpp"
#include "generators/lsystem/cpfg/model.hpp"

namespace lsystem::cpfg {

using Word = kit::rewriting::PackedWord<float, max_parameters>;

/// Takes the modules that are drawn. A query is to fill `answer`, unless that is empty.
using Reader = std::function<void(const Word::Module& module, std::span<float> answer)>;

/// A model's word, step by step. Words are held whole, since code runs in the modules' order.
class Derivation {
 public:
  /// `machine` has all but its memory. `new_turtle` gives a reader that only answers queries.
  Derivation(const Model& model, Machine machine, std::function<Reader()> new_turtle,
             kit::Session& session);

  /// Goes on to the step. Throws std::runtime_error if the word grows too long.
  void advance_to(int step, int last);
  const Word& word() const { return word_; }
  /// Reads the word through the homomorphism. That changes nothing but the answers to queries.
  /// Unless the reading `counts`, its loops are not taken from the machine's budget.
  void interpret(const Reader& reader, bool counts = true);

  /// Whether what a `%` will cut off in the next step is still drawn.
  bool draws_past_cuts = true;
  /// With a trace, from before the first step, `origin` is that of the module that a reader has.
  kit::Trace* trace = nullptr;
  kit::Trace::Origin origin = 0;

 private:
  class Pass;

  void run_blocks(const std::string& keyword);
  void answer_queries();

  const Model& model_;
  Machine machine_;
  Chance choices_;
  std::function<Reader()> new_turtle_;
  kit::Session& session_;
  /// Whether any system has a decomposition.
  bool decomposes_;
  Word word_;
  std::vector<kit::Trace::Origin> origins_;
  int step_ = 0;
};

}  // namespace lsystem::cpfg
