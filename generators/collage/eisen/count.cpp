#include <variant>

#include "generators/collage/eisen/calls.hpp"

namespace collage::eisen {
namespace {

/// Follows the choices of rules generation by generation, without colours or parts, and without
/// frames unless the script `has_sizes`. Equal calls are counted together.
template <bool has_sizes>
class Counter {
 public:
  Counter(const Script& script, kit::Session& session)
      : script_(script), session_(session), calls_(script, session) {}

  int count_up_to(int most) {
    next_.push_back({calls_.start(), 1});
    if constexpr (has_sizes) next_[0].box.setIdentity();
    std::vector<Entry> now;
    int generation = 0;
    for (; generation < most && pending_ > 0 && !is_full(); ++generation) {
      now.swap(next_);
      next_.clear();
      if (!places_.empty()) places_ = {};
      objects_ += std::exchange(arriving_, 0);
      pending_ = 0;
      for (std::size_t i = 0; i < now.size() && !is_full(); ++i) follow(now[i]);
    }
    return generation;
  }

 private:
  using Box = std::conditional_t<has_sizes, scene::Mat3, std::monostate>;
  struct Entry {
    Call call;
    double copies;
    [[no_unique_address]] Box box;
  };

  bool is_full() const { return std::max(objects_, pending_) >= script_.max_objects; }

  void follow(Entry& entry) {
    session_.checkpoint();
    const Alternative* chosen = calls_.choose(entry.call);
    if (chosen == nullptr) {
      if (calls_.is_primitive(entry.call.rule)) objects_ += entry.copies;
      return;
    }
    std::uint64_t number = 0;
    for (const Action& action : chosen->actions) {
      const double copies = copies_of(action);
      pending_ += copies * entry.copies;
      if (is_full()) return;
      std::uint64_t own = std::exchange(number, number + std::uint64_t(std::min(copies, 1e18)));
      const auto add = [&](double times, const Box& box) {
        if (calls_.is_primitive(action.rule)) {
          arriving_ += times;
        } else {
          enter({calls_.next(entry.call, action, own), times, box});
        }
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

  void enter(Entry&& entry) {
    if (calls_.is_worth_sharing(entry.call.rule)) {
      kit::Key key = calls_.key(entry.call);
      if constexpr (has_sizes) calls_.add_box(key, entry.box);
      const auto [place, is_new] = places_.try_emplace(std::move(key.bytes), next_.size());
      if (!is_new) {
        next_[place->second].copies += entry.copies;
        return;
      }
    }
    next_.push_back(std::move(entry));
  }

  const Script& script_;
  kit::Session& session_;
  Calls calls_;
  /// The calls of the next generation, and where those that are shared stand among them.
  std::vector<Entry> next_;
  std::unordered_map<std::string, std::size_t> places_;
  double objects_ = 0;
  /// All calls of the next generation, and those of them that are primitives.
  double pending_ = 1;
  double arriving_ = 0;
};

}  // namespace

int last_generation(const Script& script, int most, kit::Session& session) {
  return Calls(script, session).has_sizes() ? Counter<true>(script, session).count_up_to(most)
                                            : Counter<false>(script, session).count_up_to(most);
}

}  // namespace collage::eisen
