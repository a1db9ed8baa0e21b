#include "generators/kit/rewriting/reading.hpp"

namespace kit::rewriting {
namespace {

/// Finds where a branch ends, without reading all of it.
class BranchEnds {
 public:
  explicit BranchEnds(const WholeWord& word) : word_(word), blocks_(word.size() / block) {
    for (std::size_t number = 0; number < blocks_.size(); ++number) {
      Block made;
      for (std::size_t i = number * block; i < (number + 1) * block; ++i) {
        made.opened += opens(i);
        made.least = std::min(made.least, made.opened);
      }
      blocks_[number] = made;
    }
  }

  /// The index of the ']' that closes the branch in which `i` lies, or else `end`.
  std::size_t find(std::size_t i, std::size_t end) const {
    for (int open = 0; i < end;) {
      if (i % block == 0 && i + block <= end && open + blocks_[i / block].least >= 0) {
        open += blocks_[i / block].opened;
        i += block;
      } else if (open += opens(i); open < 0) {
        return i;
      } else {
        ++i;
      }
    }
    return end;
  }

 private:
  static constexpr std::size_t block = 512;
  /// The branches that are open at its end, and the fewest within it, beside those before it.
  struct Block {
    int opened = 0;
    int least = 0;
  };

  int opens(std::size_t i) const {
    return int(word_[i].symbol == '[') - int(word_[i].symbol == ']');
  }

  const WholeWord& word_;
  std::vector<Block> blocks_;
};

class WordPiece : public Piece {
 public:
  struct Reading {
    const WholeWord& word;
    Interpreter& interpreter;
    Random random;
    /// Made for the first cut, which is on the leading thread.
    std::optional<BranchEnds> ends;
  };

  WordPiece(Reading& reading, std::size_t first, std::size_t end, const Pen& pen)
      : reading_(reading), next_(first), end_(end), pens_(pen) {}

  Stint advance(const Emit& emit, bool) override {
    const auto& [word, interpreter, random, ends] = reading_;
    const std::size_t pause = std::min(end_, next_ + 4 * parts_a_stint);
    for (std::size_t i = next_; i < pause; ++i)
      pens_.act(interpreter, unpacked(word[i]), random.at(i), emit);
    next_ = pause;
    return {next_ == end_ ? Stint::End::finished : Stint::End::paused};
  }

  /// After each open branch, the pen is known. A short stretch stays with the piece before it.
  List cut() override {
    List later;
    if (!reading_.interpreter.is_stateless() || !pens_.are_few()) return later;
    if (!reading_.ends) reading_.ends.emplace(reading_.word);
    const std::size_t end = end_;
    WordPiece* last = this;
    std::size_t at = next_;
    for (std::vector<Pen> saved = std::exchange(pens_.saved, {}); !saved.empty();
         saved.pop_back()) {
      at = std::min(end, reading_.ends->find(at, end) + 1);
      if (at - last->next_ < parts_a_stint || end - at < parts_a_stint) {
        last->pens_.saved.insert(last->pens_.saved.begin(), saved.back());
        continue;
      }
      last->end_ = at - 1;
      auto piece = std::make_unique<WordPiece>(reading_, at, end, saved.back());
      last = piece.get();
      later.push_back(std::move(piece));
    }
    return later;
  }

 private:
  Reading& reading_;
  std::size_t next_;
  std::size_t end_;
  Pens pens_;
};

}  // namespace

void read_word(const WholeWord& word, const Pen& start, Interpreter& interpreter, Session& session,
               const Emit& emit) {
  WordPiece::Reading reading{word, interpreter, session.random()};
  run_pieces(std::make_unique<WordPiece>(reading, 0, word.size(), start), session, emit);
}

}  // namespace kit::rewriting
