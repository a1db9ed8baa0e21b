#include <variant>

#include "base/workers.hpp"
#include "generators/collage/eisen/calls.hpp"

namespace collage::eisen {
namespace {

/// Follows some calls' choices of rules generation by generation, without colours or parts, and
/// without frames unless the script `has_sizes`. Equal calls are counted together.
template <bool has_sizes>
class alignas(128) Counter {
 public:
  Counter(const Script& script, const Calls& calls) : most_(script.max_objects), calls_(calls) {}

  void start() {
    Box box;
    if constexpr (has_sizes) box.setIdentity();
    next_.emplace_back(calls_.start(), 1, box);
    pending = 1;
  }

  /// It stops early if it is full by itself.
  void take_generation() {
    now_.swap(next_);
    next_.clear();
    if (!places_.empty()) places_ = {};
    objects += std::exchange(arriving_, 0);
    pending = 0;
    for (std::size_t i = 0; i < now_.size() && !is_full(); ++i) follow(now_[i]);
  }

  std::size_t size() const { return next_.size(); }
  void hand_over(std::size_t count, Counter& other) {
    const auto first = next_.end() - std::ptrdiff_t(count);
    std::move(first, next_.end(), std::back_inserter(other.next_));
    next_.erase(first, next_.end());
  }

  double objects = 0;
  /// All calls of the next generation.
  double pending = 0;

 private:
  using Box = std::conditional_t<has_sizes, scene::Mat3, std::monostate>;
  struct Entry {
    Call call;
    double copies;
    [[no_unique_address]] Box box;

    Entry(Call&& own, double times, const Box& size)
        : call(std::move(own)), copies(times), box(size) {}
  };

  bool is_full() const { return std::max(objects, pending) >= most_; }

  [[gnu::flatten]] void follow(Entry& entry) {
    const Alternative* chosen = calls_.choose(entry.call);
    if (chosen == nullptr) {
      if (calls_.is_primitive(entry.call.rule)) objects += entry.copies;
      return;
    }
    std::uint64_t number = 0;
    for (const Action& action : chosen->actions) {
      const double copies = copies_of(action);
      pending += copies * entry.copies;
      if (is_full()) return;
      std::uint64_t own = std::exchange(number, number + std::uint64_t(std::min(copies, 1e18)));
      const auto add = [&](double times, const Box& box) {
        if (calls_.is_primitive(action.rule)) {
          arriving_ += times;
          return;
        }
        next_.emplace_back(calls_.next(entry.call, action, own), times, box);
        if (calls_.is_worth_sharing(action.rule)) join_last_with_its_equal();
      };
      if constexpr (has_sizes) {
        for_each_frame(action, [&](const Affine& frame) {
          const scene::Mat3 box = entry.box * frame.linear();
          if (calls_.fits(box)) add(entry.copies, box);
          ++own;
        });
      } else if (!calls_.traits(action.rule).random) {
        add(copies * entry.copies, {});
      } else {
        for (; own < number; ++own) add(entry.copies, {});
      }
    }
  }

  [[gnu::noinline]] void join_last_with_its_equal() {
    kit::Key key = calls_.key(next_.back().call);
    if constexpr (has_sizes) calls_.add_box(key, next_.back().box);
    const auto [place, is_new] = places_.try_emplace(std::move(key.bytes), next_.size() - 1);
    if (is_new) return;
    next_[place->second].copies += next_.back().copies;
    next_.pop_back();
  }

  double most_;
  const Calls& calls_;
  std::vector<Entry> now_;
  /// The calls of the next generation, and where those that are shared stand among them.
  std::vector<Entry> next_;
  std::unordered_map<std::string, std::size_t> places_;
  /// Those of the pending calls that are primitives.
  double arriving_ = 0;
};

/// The sums do not depend on who counts a call, so large generations are dealt out.
template <bool has_sizes>
int count_up_to(int most, const Script& script, const Calls& calls, kit::Session& session) {
  constexpr std::size_t worth_dealing = 2000;
  constexpr int most_counters = 4;
  std::vector<Counter<has_sizes>> counters(1, {script, calls});
  counters[0].start();
  for (int generation = 0;; ++generation) {
    double objects = 0;
    double pending = 0;
    for (const auto& counter : counters) {
      objects += counter.objects;
      pending += counter.pending;
    }
    if (generation == most || pending == 0 || std::max(objects, pending) >= script.max_objects)
      return generation;
    session.checkpoint();
    const auto by_size = &Counter<has_sizes>::size;
    if (counters[0].size() > worth_dealing &&
        std::ssize(counters) < std::min(session.workers().count(), most_counters))
      counters.emplace_back(script, calls);
    const auto [least, largest] = std::ranges::minmax_element(counters, {}, by_size);
    if (largest->size() <= worth_dealing) {
      for (auto& counter : counters) counter.take_generation();
      continue;
    }
    largest->hand_over((largest->size() - least->size()) / 2, *least);
    session.workers().for_each(int(counters.size()),
                               [&](int index, int) { counters[index].take_generation(); });
  }
}

}  // namespace

int last_generation(const Script& script, int most, kit::Session& session) {
  const Calls calls(script, session);
  return calls.has_sizes() ? count_up_to<true>(most, script, calls, session)
                           : count_up_to<false>(most, script, calls, session);
}

}  // namespace collage::eisen
