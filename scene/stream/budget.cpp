#include "scene/stream/budget.hpp"

#include <fmt/core.h>

#include "base/memory.hpp"
#include "base/text.hpp"
#include "scene/graph/hierarchy.hpp"

namespace scene {
namespace {

double find_limit() {
  const char* given = std::getenv("ANIMA_MAX_MEMORY");
  if (given == nullptr || *given == '\0') return base::memory_limit() / 3;
  const double megabytes = base::to_number(given).value_or(0);
  if (megabytes >= 1 && megabytes <= 1e9) return megabytes * 1e6;
  throw std::runtime_error(
      fmt::format("ANIMA_MAX_MEMORY is '{}', expected a number of megabytes", given));
}

template <class... Lists>
std::size_t bytes_of(const Lists&... lists) {
  return (... + (lists.capacity() * sizeof(typename Lists::value_type)));
}

std::size_t bytes_of(const Primitive::Content& content) {
  if (const auto* mesh = std::get_if<Mesh>(&content)) {
    return bytes_of(mesh->positions, mesh->triangles, mesh->normals, mesh->texture_coordinates,
                    mesh->colours, mesh->sections);
  }
  if (const auto* group = std::get_if<Group>(&content))
    return bytes_of(group->children) + Hierarchy::bytes_for(group->children.size());
  const auto& batch = std::get<Batch>(content);
  return batch.size * batch.stride * sizeof(float) + Hierarchy::bytes_for(batch.size) +
         bytes_of(batch.colours);
}

}  // namespace

std::size_t stream_memory_limit() {
  static const auto limit = std::size_t(find_limit());
  return limit;
}

Charge::Charge(BudgetPtr budget, std::size_t bytes, Kind kind) : budget_(std::move(budget)) {
  grow(bytes, kind);
}

Charge& Charge::operator=(Charge other) noexcept {
  swap(other);
  return *this;
}

void Charge::swap(Charge& other) noexcept {
  std::swap(budget_, other.budget_);
  std::swap(bytes_, other.bytes_);
}

void Charge::grow(std::size_t bytes, Kind kind) {
  for (const Budget* one = budget_.get(); one != nullptr; one = one->common.get()) {
    if (kind == Kind::forced || one->used + bytes <= one->limit) continue;
    throw OverBudget(fmt::format(
        "the scene needs more than the {} MB that {} may take; make it smaller, or set "
        "ANIMA_MAX_MEMORY",
        one->limit / 1'000'000, one == budget_.get() ? "one stream" : "all streams together"));
  }
  for (Budget* one = budget_.get(); one != nullptr; one = one->common.get()) one->used += bytes;
  bytes_ += bytes;
}

void Charge::shrink(std::size_t bytes) {
  bytes = std::min(bytes, bytes_);
  for (Budget* one = budget_.get(); one != nullptr; one = one->common.get()) one->used -= bytes;
  bytes_ -= bytes;
}

PrimitivePtr make_primitive(const BudgetPtr& budget, std::string name, Primitive::Content content,
                            Charge::Kind kind) {
  // Its name stands in a table and an index too.
  Charge charge(budget, 2 * sizeof(Primitive) + 3 * name.size() + bytes_of(content), kind);
  return make_charged<Primitive>(std::move(charge), std::move(name), std::move(content));
}

}  // namespace scene
