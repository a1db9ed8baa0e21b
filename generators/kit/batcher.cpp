#include "generators/kit/batcher.hpp"

#include <fmt/core.h>

#include "scene/graph/stats.hpp"

namespace kit {
namespace {

constexpr std::size_t most_held = 2048;
/// A batch of this size stays in the processor's cache on its way out.
constexpr std::size_t batch_size = 4096;
constexpr std::size_t most_buckets = 4096;
constexpr std::size_t sites_a_message = 256;
constexpr double most_sites = 5e6;

}  // namespace

Batcher::Batcher(Shapes& shapes, oni::Sink sink, bool flat, Count max_parts)
    : shapes_(shapes), sink_(std::move(sink)), flat_(flat), max_parts_(max_parts) {}

void Batcher::place(const Placed& placed) {
  const Shapes::Shape& shape = shapes_[placed.shape];
  if (shape.sites > 0) {
    sites_placed_ += shape.sites;
    if (sites_placed_ > most_sites) {
      throw std::runtime_error(
          fmt::format("the scene has {} or more nonterminal sites, and the limit is {}",
                      scene::count_text(sites_placed_), most_sites));
    }
    shapes_.walk(placed, [&](const Placed& inner) {
      if (!shapes_[inner.shape].nonterminal.empty()) add_site(inner);
      return shapes_[inner.shape].sites > 0;
    });
  }
  if (shape.parts == 0) return;
  if (placed_ + (flat_ ? shape.parts : 1) > max_parts_) {
    throw std::runtime_error(fmt::format(
        "the scene needs {} or more separate parts, and the limit is {}; use a smaller depth{}, or "
        "lift the limit with --max-parts",
        scene::count_text(placed_ + (flat_ ? shape.parts : 1)), scene::count_text(max_parts_),
        flat_ ? ", leave out --flat" : ""));
  }
  if (flat_ || scattering_) return scatter(placed);
  held_.push_back(placed);
  scattering_ = held_.size() > most_held;
  if (!scattering_) return;
  for (const Placed& held : std::exchange(held_, {})) scatter(held);
}

void Batcher::scatter(const Placed& placed) {
  shapes_.walk(placed, [&](const Placed& inner) {
    const Shapes::Shape& shape = shapes_[inner.shape];
    if (!shape.children.empty() && (flat_ || shape.parts <= 4)) {
      if (std::ranges::any_of(shape.children, [&](const Placed& child) {
            return !shapes_[child.shape].children.empty();
          }))
        return true;
      // The last level holds most of the parts, and needs no stack.
      for (const Placed& child : shape.children) {
        if (shapes_[child.shape].parts > 0) add_to_batch(inner * child);
      }
      return false;
    }
    if (shape.parts > 0) add_to_batch(inner);
    return false;
  });
}

void Batcher::add_to_batch(const Placed& placed) {
  ++placed_;
  const Paint& paint = placed.paint;
  const bool coloured = paint.keep != 1;
  // A batch holds colours, not tints, and a tinted group has no one colour.
  if (coloured && paint.keep != 0 && !shapes_[placed.shape].children.empty()) return create(placed);
  const BucketKey key{placed.shape, paint.texture, coloured};
  if (last_bucket_ == buckets_.end() || last_bucket_->first != key) {
    if (buckets_.size() >= most_buckets) send_batches();
    last_bucket_ = buckets_.try_emplace(key).first;
  }
  Bucket& bucket = last_bucket_->second;
  bucket.matrices.emplace_back(placed.transform.matrix().cast<float>());
  if (coloured) {
    bucket.colours.push_back(scene::to_rgba(paint.keep * shapes_[placed.shape].colour + paint.add));
  }
  if (bucket.matrices.size() == batch_size) send(key, bucket);
}

void Batcher::add_site(const Placed& placed) {
  sites_.nonterminals.push_back(shapes_[placed.shape].nonterminal);
  sites_.site_trafos.push_back(scene::to_wire(placed.transform));
  if (sites_.nonterminals.size() == sites_a_message) send_sites();
}

void Batcher::create(const Placed& placed) {
  const std::string& primitive = shapes_.define(shapes_.group({placed}), sink_);
  sink_(oni::Create{new_entity(), primitive});
}

void Batcher::send(const BucketKey& key, Bucket& bucket) {
  if (bucket.matrices.empty()) return;
  const auto& [shape, texture, coloured] = key;
  oni::CreateMany message{new_entity(), shapes_.define(shape, sink_), "affine"};
  const auto only_shifts = [](const auto& m) { return m.template leftCols<3>().isIdentity(0); };
  if (std::ranges::all_of(bucket.matrices, only_shifts)) {
    std::vector<scene::Vec3f> shifts;
    shifts.reserve(bucket.matrices.size());
    for (const auto& matrix : bucket.matrices) shifts.emplace_back(matrix.col(3));
    message.layout = "shift";
    message.data = oni::Data::pack(shifts);
  } else {
    message.data = oni::Data::pack(bucket.matrices);
  }
  if (coloured) message.colours = oni::Data::pack(bucket.colours);
  const oni::Coat coat = shapes_.define({.texture = texture}, sink_);
  sink_(message);
  if (texture != 0) sink_(oni::Paint{message.name, coat.texture});
  bucket.matrices.clear();
  bucket.colours.clear();
}

void Batcher::send_batches() {
  for (auto& [key, bucket] : buckets_) send(key, bucket);
  buckets_.clear();
  last_bucket_ = buckets_.end();
}

void Batcher::send_sites() {
  if (sites_.nonterminals.empty()) return;
  if (announced_ != shapes_.nonterminals()) {
    announced_ = shapes_.nonterminals();
    sink_(oni::NtSet{announced_});
  }
  sites_.name = new_entity();
  sink_(std::exchange(sites_, {}));
}

const std::string& Batcher::new_entity() {
  return entities_.emplace_back(fmt::format("obj{}", ++entities_made_));
}

void Batcher::flush() {
  if (!held_.empty()) create({shapes_.group(std::exchange(held_, {}))});
  send_batches();
  send_sites();
}

void Batcher::destroy_all() {
  flush();
  for (const std::string& name : std::exchange(entities_, {})) sink_(oni::Destroy{name, 1});
  placed_ = 0;
  sites_placed_ = 0;
  scattering_ = false;
}

}  // namespace kit
