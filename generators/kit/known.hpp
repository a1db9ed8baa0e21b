#pragma once

#include <memory>
#include <mutex>
#include <shared_mutex>
#include <string>
#include <unordered_map>

namespace kit {

/// What has been derived once and is shared since, by its kit::Key. Only the leading piece of a
/// derivation adds to it, so another that finds nothing must wait for the lead, unless it is
/// closed.
template <class Value>
class Known {
 public:
  struct Answer {
    const Value* value;
    bool is_closed;
  };

  Answer find(const std::string& key, bool leading) const {
    std::shared_lock lock(*mutex_, std::defer_lock);
    if (!leading) lock.lock();
    const auto found = values_.find(key);
    return {found == values_.end() ? nullptr : &found->second, closed_};
  }
  void add(std::string key, const Value& value) {
    const std::lock_guard lock(*mutex_);
    values_.emplace(std::move(key), value);
  }
  /// Nothing more will be added.
  void close() {
    const std::lock_guard lock(*mutex_);
    if (!closed_) closed_ = true;
  }
  /// For the leading piece, and for any that was cut after the closing.
  bool is_closed() const { return closed_; }

 private:
  std::shared_ptr<std::shared_mutex> mutex_ = std::make_shared<std::shared_mutex>();
  std::unordered_map<std::string, Value> values_;
  bool closed_ = false;
};

}  // namespace kit
