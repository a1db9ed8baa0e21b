#include "generators/kit/batcher.hpp"

#include <fmt/core.h>

#include <cassert>

#include "generators/kit/forecast.hpp"
#include "scene/graph/stats.hpp"

namespace kit {
namespace {

constexpr std::size_t most_held = 2048;
/// A batch of this size stays in the processor's cache on its way out.
constexpr std::size_t batch_size = 4096;
constexpr std::size_t most_buckets = 4096;
constexpr std::size_t sites_a_message = 256;
/// Shapes up to this size are listed part by part once, so that each part costs one product.
constexpr double largest_listed = 512;
constexpr std::size_t most_listed = 50'000;

}  // namespace

Batcher::Batcher(Shapes& shapes, oni::Sink sink, bool flat, Count max_parts)
    : shapes_(shapes),
      sink_(std::move(sink)),
      flat_(flat),
      max_parts_(max_parts),
      most_placed_(std::uint64_t(std::clamp(max_parts, 0.0L, 1e18L))) {}

[[gnu::always_inline]] inline bool Batcher::take_shortcut(ShapeId shape, const Paint& paint,
                                                          const PackedMatrix& matrix) {
  const Shortcut& last = shortcuts_[shape % shortcuts_.size()];
  const bool coloured = paint.keep != 1;
  if (last.bucket == nullptr || last.shape != shape || last.coloured != coloured ||
      paint.texture != 0 || (coloured && paint.keep != 0 && !last.one_colour) ||
      placed_ >= most_placed_)
    return false;
  const auto four = [&](int first) {
    return Eigen::Map<const Eigen::Array4f>(matrix.data() + first).abs();
  };
  if (!(four(8).maxCoeff() <= last.reach * four(0).max(four(4)).maxCoeff())) return false;
  ++placed_;
  Bucket& bucket = *last.bucket;
  bucket.matrices.push_back(matrix);
  if (coloured) bucket.colours.push_back(scene::to_rgba(paint.keep * last.colour + paint.add));
  if (bucket.matrices.size() == batch_size) send({shape, 0, coloured}, bucket);
  return true;
}

void Batcher::place(const Placed& placed) {
  if (!take_shortcut(placed.shape, placed.paint, to_single(placed.transform))) place_anyhow(placed);
}

void Batcher::place_anyhow(const Placed& placed) {
  const Shapes::Shape& shape = shapes_[placed.shape];
  if (shape.sites > 0) {
    sites_placed_ += shape.sites;
    if (sites_placed_ > max_sites) {
      throw std::runtime_error(
          fmt::format("the scene has {} or more nonterminal sites, and the limit is {}",
                      scene::count_text(sites_placed_), max_sites));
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

const std::vector<Placed>* Batcher::parts_of(ShapeId id) {
  if (const auto found = listed_.find(id); found != listed_.end()) return &found->second;
  if (listed_parts_ > most_listed) return nullptr;
  std::vector<Placed>& parts = listed_[id];
  shapes_.walk({id}, [&](const Placed& inner) {
    const Shapes::Shape& shape = shapes_[inner.shape];
    if (shape.parts > 0 && shape.children.empty()) parts.push_back(inner);
    return shape.parts > 0;
  });
  listed_parts_ += 1 + parts.size();
  return &parts;
}

void Batcher::add_parts(const Placed& frame, std::span<const Placed> parts) {
  composed_.resize(std::max(composed_.size(), parts.size()));
  compose_to_single(frame.transform, parts, composed_.data());
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (!take_shortcut(parts[i].shape, frame.paint.over(parts[i].paint), composed_[i]))
      add_to_batch(frame * parts[i]);
  }
}

void Batcher::scatter(const Placed& placed) {
  shapes_.walk(placed, [&](const Placed& inner) {
    const Shapes::Shape& shape = shapes_[inner.shape];
    if (!shape.children.empty() && (flat_ || shape.parts <= 4)) {
      const auto* parts = shape.parts <= largest_listed ? parts_of(inner.shape) : nullptr;
      if (parts != nullptr) add_parts(inner, *parts);
      return parts == nullptr;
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
  if (buckets_.size() >= most_buckets && !buckets_.contains(key)) send_batches();
  Bucket& bucket = buckets_[key];
  const auto [id, texture, coloured] = key;
  const Shapes::Shape& shape = shapes_[id];
  if (id == placed.shape && texture == 0 && shape.sites == 0 &&
      (shape.children.empty() || (!flat_ && shape.parts > 4))) {
    shortcuts_[id % shortcuts_.size()] = {
        id, coloured, shape.one_colour, sure_reach(shape), shape.colour, &bucket};
  }
  const Colour colour = paint.keep * shape.colour + paint.add;
  if (!fits_batch(shape, placed.transform, Vec3::Zero())) {
    bucket.distant.push_back({id, placed.transform, coloured ? Paint::solid(colour) : Paint{}});
    if (bucket.distant.size() == batch_size) send_distant(key, bucket);
    return;
  }
  bucket.matrices.push_back(to_single(placed.transform));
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
  shortcuts_.fill({});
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
