#include "generators/kit/batcher.hpp"

#include <fmt/core.h>

#include <cassert>

#include "generators/kit/packing.hpp"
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
  if (flat_ || scattering_) return shape.children.empty() ? add_to_batch(placed) : scatter(placed);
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
  // A batch holds colours, not tints: these go into its texture, or else into its shape.
  BucketKey key{placed.shape, 0, paint.keep != 1};
  if (paint.texture != 0) {
    key = {placed.shape, shapes_.tinted_texture(paint), false};
  } else if (!paint.is_none() && !paint.covers() && !shapes_[placed.shape].one_colour) {
    shapes_.define(placed.shape, sink_);  // Or each tint would get a copy of it.
    key = {shapes_.tinted_shape(placed.shape, paint), 0, false};
  }
  if (last_bucket_ == buckets_.end() || last_bucket_->first != key) {
    if (buckets_.size() >= most_buckets) send_batches();
    last_bucket_ = buckets_.try_emplace(key).first;
  }
  Bucket& bucket = last_bucket_->second;
  const auto [id, texture, coloured] = key;
  const Shapes::Shape& shape = shapes_[id];
  const Colour colour = paint.keep * shape.colour + paint.add;
  if (!fits_batch(shape, placed.transform, Vec3::Zero())) {
    bucket.distant.push_back({id, placed.transform, coloured ? Paint::solid(colour) : Paint{}});
    if (bucket.distant.size() == batch_size) send_distant(key, bucket);
    return;
  }
  bucket.matrices.emplace_back(placed.transform.matrix().cast<float>());
  if (coloured) bucket.colours.push_back(scene::to_rgba(colour));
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
  assert(bucket.colours.size() == (coloured ? bucket.matrices.size() : 0));
  const std::string& primitive = shapes_.define(shape, sink_);
  shapes_.define({.texture = texture}, sink_);
  sink_(packed<oni::CreateMany>(new_entity(), primitive, bucket.matrices, bucket.colours));
  paint(entities_.back(), texture);
  bucket.matrices.clear();
  bucket.colours.clear();
}

/// The origins lie inside the primitive. So the entity is never seen out of place, and behaviours
/// turn all of a generator's entities about one point.
void Batcher::send_distant(const BucketKey& key, Bucket& bucket) {
  if (bucket.distant.empty()) return;
  const std::string primitive = define_clusters(shapes_, bucket.distant, sink_);
  shapes_.define({.texture = std::get<1>(key)}, sink_);
  sink_(oni::Create{new_entity(), primitive});
  paint(entities_.back(), std::get<1>(key));
  bucket.distant.clear();
}

void Batcher::paint(const std::string& entity, std::uint32_t texture) {
  if (texture != 0) sink_(oni::Paint{entity, shapes_.define({.texture = texture}, sink_).texture});
}

void Batcher::send_batches() {
  for (auto& [key, bucket] : buckets_) {
    send(key, bucket);
    send_distant(key, bucket);
  }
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
