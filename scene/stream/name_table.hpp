#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

namespace scene {

/// Numbers by their names, in one array, so that a search mostly touches one line of the cache.
/// The names stay with their owner: `name_of(number)` gives one.
class NameTable {
 public:
  std::size_t size() const { return size_; }

  template <class NameOf>
  std::optional<std::uint32_t> find(std::string_view name, const NameOf& name_of) const {
    if (size_ == 0) return std::nullopt;
    const Slot& slot = slots_[place_of(name, hash_of(name), name_of)];
    return slot.hash == 0 ? std::nullopt : std::optional(slot.number);
  }

  /// False if the name is taken.
  template <class NameOf>
  bool add(std::string_view name, std::uint32_t number, const NameOf& name_of) {
    if (2 * size_ >= slots_.size()) grow();
    const std::uint32_t hash = hash_of(name);
    Slot& slot = slots_[place_of(name, hash, name_of)];
    if (slot.hash != 0) return false;
    slot = {hash, number};
    ++size_;
    return true;
  }

  /// The name must be there. Those that had to pass its place move up.
  template <class NameOf>
  void remove(std::string_view name, const NameOf& name_of) {
    std::size_t gap = place_of(name, hash_of(name), name_of);
    for (std::size_t at = wrapped(gap + 1); slots_[at].hash != 0; at = wrapped(at + 1)) {
      if (wrapped(at - slots_[at].hash) >= wrapped(at - gap))
        slots_[std::exchange(gap, at)] = slots_[at];
    }
    slots_[gap] = {};
    --size_;
  }

 private:
  struct Slot {
    /// 0 in a free one.
    std::uint32_t hash = 0;
    std::uint32_t number = 0;
  };

  /// Names mostly end in a counter. Ten in a row lie side by side, and miss the cache once.
  static std::uint32_t hash_of(std::string_view name) {
    const bool counts = !name.empty() && name.back() >= '0' && name.back() <= '9';
    const std::size_t stem = std::hash<std::string_view>()(name.substr(0, name.size() - counts));
    return std::uint32_t(stem + (counts ? name.back() - '0' + 1 : 0)) | 1U << 31;
  }

  std::size_t wrapped(std::size_t place) const { return place & (slots_.size() - 1); }

  /// Where the name is, or would be put.
  template <class NameOf>
  std::size_t place_of(std::string_view name, std::uint32_t hash, const NameOf& name_of) const {
    std::size_t at = wrapped(hash);
    while (slots_[at].hash != 0 && (slots_[at].hash != hash || name_of(slots_[at].number) != name))
      at = wrapped(at + 1);
    return at;
  }

  void grow() {
    const std::vector<Slot> old =
        std::exchange(slots_, std::vector<Slot>(std::max<std::size_t>(16, 2 * slots_.size())));
    for (const Slot& slot : old) {
      if (slot.hash == 0) continue;
      std::size_t at = wrapped(slot.hash);
      while (slots_[at].hash != 0) at = wrapped(at + 1);
      slots_[at] = slot;
    }
  }

  std::vector<Slot> slots_;
  std::size_t size_ = 0;
};

}  // namespace scene
