#pragma once

#include "generators/kit/session.hpp"
#include "generators/lsystem/cpfg/model.hpp"

namespace lsystem::cpfg {

/// A word of modules with single-precision parameters, packed closely.
class Word {
 public:
  struct Module {
    char32_t symbol;
    std::uint32_t count;
    const float* values;
    std::span<const float> parameters() const { return {values, count}; }
    double value_or(double fallback, std::size_t i = 0) const {
      return i < count ? values[i] : fallback;
    }
  };

  std::size_t size() const { return entries_.size(); }
  /// Valid until the word changes.
  Module operator[](std::size_t i) const {
    return {entries_[i].symbol, entries_[i].count, values_.data() + entries_[i].start};
  }
  std::span<float> parameters(std::size_t i) {
    return {values_.data() + entries_[i].start, entries_[i].count};
  }
  void push_back(const Module& module) {
    entries_.push_back(
        {std::uint32_t(values_.size()), std::uint8_t(module.symbol), std::uint8_t(module.count)});
    values_.insert(values_.end(), module.values, module.values + module.count);
  }
  void truncate(std::size_t size) {
    if (size < entries_.size()) values_.resize(entries_[size].start);
    entries_.resize(size);
  }

 private:
  struct Entry {
    std::uint32_t start;
    std::uint8_t symbol;
    std::uint8_t count;
  };
  std::vector<Entry> entries_;
  std::vector<float> values_;
};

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
  void interpret(const Reader& reader);

 private:
  class Pass;

  void run_blocks(const std::string& keyword);
  void answer_queries();

  const Model& model_;
  Machine machine_;
  Chance choices_;
  std::function<Reader()> new_turtle_;
  kit::Session& session_;
  Word word_;
  int step_ = 0;
};

}  // namespace lsystem::cpfg
