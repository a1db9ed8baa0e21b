#include "base/workers.hpp"
#include "generators/kit/rewriting/neighbours.hpp"
#include "generators/kit/rewriting/rewriter.hpp"
#include "generators/kit/rewriting/word.hpp"

namespace kit::rewriting {
namespace {

WholeWord without_cut_branches(const WholeWord& word) {
  const Sight all;
  const Neighbours neighbours(word, all);
  WholeWord kept;
  for (std::size_t i = 0; i < word.size();) {
    if (word[i].symbol == '%') {
      i = neighbours.end_of_branch(i);
    } else {
      kept.push_back(word[i++]);
    }
  }
  return kept;
}

/// Makes each word from the one before. Threads rewrite a stretch of it each.
class WordRewriter {
 public:
  WordRewriter(const System& system, int depth, Session& session)
      : depth_(depth), session_(session), sight_{system.ignored} {
    std::size_t longest = 16;
    system.any_production([&](const Production& production) {
      longest = std::max(longest, production.successor.size());
      return false;
    });
    stretch_ = 1 + 200'000 / longest;
  }

  void rewrite(const WholeWord& word, const TableIndex& table, std::size_t step, WholeWord& next) {
    const Pass pass{word, table, {word, sight_}, session_.random().at(step)};
    const std::size_t threads = word.size() > 4 * stretch_ ? session_.workers().count() : 1;
    scribes_.resize(threads == 1 ? 1 : 4 * threads);
    next.truncate(0);
    for (std::size_t done = 0; done < word.size();) {
      session_.checkpoint();
      const std::size_t count = std::min(scribes_.size(), (word.size() - done - 1) / stretch_ + 1);
      // The first stretch can go straight into the word.
      const auto work = [&, first = done](int i, int) {
        rewrite(pass, first + i * stretch_, scribes_[i], i == 0 ? next : scribes_[i].made);
      };
      count == 1 ? work(0, 0) : session_.workers().for_each(int(count), work);
      for (Scribe& scribe : std::span(scribes_).first(count)) {
        if (scribe.fault) std::rethrow_exception(scribe.fault);
        next.append(scribe.made);
        scribe.made.truncate(0);
        done = std::min(word.size(), done + stretch_);
        // The growth so far foretells the length, so that a refusal need not wait for it.
        const bool doomed =
            done > 100'000 && next.size() * word.size() > 2 * max_word_length * done;
        if (doomed || next.size() > max_word_length) {
          refuse_depth(depth_, "too long a word", fmt::format("{} symbols", max_word_length),
                       std::min(int(step), depth_ - 1));
        }
      }
    }
  }

 private:
  struct Pass {
    const WholeWord& word;
    const TableIndex& table;
    Neighbours<WholeWord> neighbours;
    Random random;
  };
  /// Each lies in cache lines of its own.
  struct alignas(64) Scribe {
    Rewriter rewriter;
    WholeWord made;
    std::exception_ptr fault;
  };

  void rewrite(const Pass& pass, std::size_t first, Scribe& scribe, WholeWord& out) const {
    try {
      const std::size_t end = std::min(pass.word.size(), first + stretch_);
      for (std::size_t i = first; i < end; ++i) {
        const WholeWord::Module module = pass.word[i];
        const auto productions = pass.table[module.symbol];
        const auto context = [&](const Production& production, std::vector<double>& variables) {
          return pass.neighbours.match(i, i + 1, production.left, production.right, variables);
        };
        if (productions.empty() || !scribe.rewriter.rewrite(productions, module.parameters(),
                                                            context, pass.random.at(i), out))
          out.push_back(module);
      }
    } catch (...) {
      scribe.fault = std::current_exception();
    }
  }

  int depth_;
  Session& session_;
  Sight sight_;
  /// The modules that a thread takes at a time.
  std::size_t stretch_ = 0;
  std::vector<Scribe> scribes_;
};

}  // namespace

WholeWord derive_whole_word(const System& system, int depth, Session& session) {
  WholeWord word = packed(system.axiom);
  if (system.cuts) word = without_cut_branches(word);
  const auto schedule = system.schedule(depth);
  const std::vector<TableIndex> tables(system.tables.begin(), system.tables.end());
  WordRewriter rewriter(system, depth, session);
  WholeWord next;
  for (std::size_t step = 0; step < schedule.size(); ++step) {
    rewriter.rewrite(word, tables[schedule[step] - system.tables.data()], step, next);
    std::swap(word, next);
    if (system.cuts) word = without_cut_branches(word);
    session.progress(double(step) / double(schedule.size()));
  }
  return word;
}

Word derive_word(const System& system, int depth, Session& session) {
  const WholeWord packed = derive_whole_word(system, depth, session);
  Word word;
  word.reserve(packed.size());
  for (std::size_t i = 0; i < packed.size(); ++i) word.push_back(unpacked(packed[i]));
  return word;
}

}  // namespace kit::rewriting
