#pragma once

#include <atomic>

#include "scene/graph/primitive.hpp"

/// Counting the memory that a stream holds, so that one stream cannot take the machine down.
namespace scene {

/// A stream has reached its limit. Unlike a bad message, this ends it.
struct OverBudget : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// In bytes: ANIMA_MAX_MEMORY, which is in MB, or else a third of what this process may use.
std::size_t stream_memory_limit();

/// Any thread may give memory back, since a snapshot can outlive its stream.
struct Budget {
  std::size_t limit = stream_memory_limit();
  /// What several streams have together, or null.
  std::shared_ptr<Budget> common;
  std::atomic<std::size_t> used = 0;
};
using BudgetPtr = std::shared_ptr<Budget>;

/// Bytes that count against a budget for as long as this lives.
class Charge {
 public:
  /// `forced` is for work that cannot be refused. It counts, and the next request fails.
  enum class Kind { checked, forced };

  Charge() = default;
  /// Throws OverBudget.
  explicit Charge(BudgetPtr budget, std::size_t bytes = 0, Kind kind = Kind::checked);
  Charge(Charge&& other) noexcept { swap(other); }
  Charge& operator=(Charge other) noexcept;
  ~Charge() { shrink(bytes_); }

  /// Throws OverBudget, and then changes nothing.
  void grow(std::size_t bytes, Kind kind = Kind::checked);
  void shrink(std::size_t bytes);

 private:
  void swap(Charge& other) noexcept;

  BudgetPtr budget_;
  std::size_t bytes_ = 0;
};

/// A shared object that holds the charge until its last user lets go.
template <class T, class... Arguments>
std::shared_ptr<T> make_charged(Charge charge, Arguments&&... arguments) {
  return {new T(std::forward<Arguments>(arguments)...),
          [charge = std::move(charge)](T* object) { delete object; }};
}

/// As make_primitive(), and counted with the hierarchy that a viewer will build for it.
PrimitivePtr make_primitive(const BudgetPtr& budget, std::string name, Primitive::Content content,
                            Charge::Kind kind = Charge::Kind::checked);

}  // namespace scene
