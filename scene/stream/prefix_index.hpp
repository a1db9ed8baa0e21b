#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

namespace scene {

/// The keys of a hash table in order, for finding those with a prefix. Most streams never ask for
/// that, so the order is kept only from the first question on.
template <class Name>
class PrefixIndex {
 public:
  void add(std::string_view name) {
    if (sorted_) sorted_->emplace(name);
  }
  void remove(std::string_view name) {
    if (!sorted_) return;
    if (const auto found = sorted_->find(name); found != sorted_->end()) sorted_->erase(found);
  }

  /// Whether starting_with() can do without looking at its table.
  bool is_kept() const { return sorted_.has_value(); }

  template <class Table>
  std::vector<Name> starting_with(std::string_view prefix, const Table& table) {
    if (!sorted_) {
      sorted_.emplace();
      for (const auto& entry : table) sorted_->insert(entry.first);
    }
    std::vector<Name> found;
    for (auto at = sorted_->lower_bound(prefix); at != sorted_->end() && at->starts_with(prefix);)
      found.push_back(*at++);
    return found;
  }

 private:
  std::optional<std::set<Name, std::less<>>> sorted_;
};

}  // namespace scene
