#pragma once

#include <algorithm>

#include "base/buffer.hpp"
#include "generators/kit/rewriting/system.hpp"

namespace kit::rewriting {

/// What a context sees of a word.
struct Sight {
  std::u32string ignored;
  /// As in cpfg: an ignored '[' is stepped into, and a ']' must stand at the end of its branch,
  /// which a '=' jumps to. Otherwise a ']' jumps there itself.
  bool strict_brackets = false;
  /// Whether the word's ends meet.
  bool ring = false;
};

/// Contexts in a bracketed word, as in section 1.8 of The Algorithmic Beauty of Plants: the left
/// one is the path towards the root, and the right one a subtree, whose branches may be skipped.
/// The items of `Modules` have a `symbol`, a `count` and `parameters()`.
template <class Modules>
class Neighbours {
 public:
  Neighbours(const Modules& word, const Sight& sight)
      : word_(word), sight_(sight), before_(word.size()), branch_end_(word.size()) {
    for (const Symbol symbol : sight.ignored) {
      if (symbol < ignored_.size()) ignored_[symbol] = true;
    }
    std::vector<std::pair<std::uint32_t, std::uint32_t>> open;
    std::uint32_t last = none;
    for (std::uint32_t i = 0; i < word.size(); ++i) {
      before_[i] = last;
      if (word[i].symbol == '[') {
        branch_end_[i] = none - 1;
        open.emplace_back(i, last);
      } else if (word[i].symbol == ']' && !open.empty()) {
        branch_end_[open.back().first] = i;
        last = open.back().second;
        open.pop_back();
      } else if (!is_ignored(i)) {
        last = i;
      }
    }
    if (sight.ring) std::replace(before_.data(), before_.data() + word.size(), none, last);
  }

  /// Whether the modules from `first` to before `end` have these contexts. Appends the parameters
  /// of the left one, and then those of the right.
  bool match(std::size_t first, std::size_t end, std::span<const Pattern> left,
             std::span<const Pattern> right, std::vector<double>& variables) const {
    const auto own = std::ssize(variables);
    std::size_t i = first;
    for (auto wanted = left.rbegin(); wanted != left.rend(); ++wanted) {
      i = before_[i];
      if (i == none || !fits(*wanted, i)) return false;
      const auto values = word_[i].parameters();
      for (std::size_t k = values.size(); k-- > 0;) variables.push_back(values[k]);
    }
    std::reverse(variables.begin() + own, variables.end());
    i = end;
    for (const Pattern& wanted : right) {
      if (wanted.symbol == (sight_.strict_brackets ? U'=' : U']')) {
        i = end_of_branch(i);
        if (sight_.strict_brackets) continue;
      }
      i = seek(wanted, i);
      if (i >= word_.size() && sight_.ring) i = seek(wanted, 0);
      if (i >= word_.size() || !fits(wanted, i)) return false;
      for (const double value : word_[i++].parameters()) variables.push_back(value);
    }
    return true;
  }

  /// The index of the ']' that closes the branch in which `i` lies, or the end of the word.
  std::size_t end_of_branch(std::size_t i) const {
    while (i < word_.size() && word_[i].symbol != ']') {
      i = word_[i].symbol == '[' ? std::size_t{branch_end_[i]} + 1 : i + 1;
    }
    return std::min(i, word_.size());
  }

 private:
  static constexpr std::uint32_t none = UINT32_MAX;

  bool is_ignored(std::size_t i) const {
    const Symbol symbol = word_[i].symbol;
    return symbol < ignored_.size() ? ignored_[symbol]
                                    : sight_.ignored.find(symbol) != std::u32string::npos;
  }
  bool fits(const Pattern& wanted, std::size_t i) const {
    return wanted.symbol == word_[i].symbol && wanted.count == word_[i].count;
  }
  /// The first module from `i` on that is wanted, or else cannot be passed over.
  std::size_t seek(const Pattern& wanted, std::size_t i) const {
    while (i < word_.size() && !fits(wanted, i)) {
      const bool branch = word_[i].symbol == '[' && !(sight_.strict_brackets && is_ignored(i));
      if (!branch && !is_ignored(i)) break;
      i = branch ? std::size_t{branch_end_[i]} + 1 : i + 1;
    }
    return i;
  }

  const Modules& word_;
  const Sight& sight_;
  std::array<bool, 128> ignored_{};
  base::Buffer<std::uint32_t> before_;
  /// Only for each '['.
  base::Buffer<std::uint32_t> branch_end_;
};

}  // namespace kit::rewriting
