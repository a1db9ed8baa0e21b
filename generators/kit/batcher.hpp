#pragma once

#include <map>

#include "generators/kit/packing.hpp"

namespace kit {

/// Turns placed shapes into entities. A few become one combined primitive; many go in batches.
class Batcher {
 public:
  /// With `flat`, every part is placed on its own.
  Batcher(Shapes& shapes, oni::Sink sink, bool flat, Count max_parts);

  /// Throws std::runtime_error if that makes more separate placements than `max_parts`.
  void place(const Placed& placed);
  /// Sends what is still held back.
  void flush();
  /// Destroys all that was placed so far.
  void destroy_all();

  /// Separate placements since the last destroy_all().
  Count placed() const { return placed_; }
  /// Whether nothing has been shown since then.
  bool is_empty() const { return entities_.empty(); }

 private:
  struct Bucket {
    std::vector<PackedMatrix> matrices;
    std::vector<scene::Rgba> colours;
    /// The members that are too far out for single precision, each with its colour.
    std::vector<Placed> distant;
  };
  /// The shape, the texture, and whether the members have colours.
  using BucketKey = std::tuple<ShapeId, std::uint32_t, bool>;
  /// Where the last placement of a part went, and what decided that.
  struct Shortcut {
    ShapeId shape = nothing;
    bool coloured = false;
    bool one_colour = false;
    /// The distance, for each unit of stretch, at which single precision surely does.
    float reach = 0;
    Colour colour = Colour::Zero();
    Bucket* bucket = nullptr;
  };

  /// Does what add_to_batch() would, in the usual case alone, and returns whether this is one.
  bool take_shortcut(ShapeId shape, const Paint& paint, const PackedMatrix& matrix);
  void place_anyhow(const Placed& placed);
  /// All parts of a small shape. Null if too many have been listed.
  const std::vector<Placed>* parts_of(ShapeId id);
  void add_parts(const Placed& frame, std::span<const Placed> parts);
  void scatter(const Placed& placed);
  void add_to_batch(const Placed& placed);
  void add_site(const Placed& placed);
  void create(const Placed& placed);
  void send(const BucketKey& key, Bucket& bucket);
  void send_distant(const BucketKey& key, Bucket& bucket);
  void paint(const std::string& entity, std::uint32_t texture);
  void send_batches();
  void send_sites();
  const std::string& new_entity();

  Shapes& shapes_;
  oni::Sink sink_;
  bool flat_;
  Count max_parts_;
  /// The same, in a type that is quick to compare.
  std::uint64_t most_placed_;
  std::uint64_t placed_ = 0;
  Count sites_placed_ = 0;
  bool scattering_ = false;
  std::vector<Placed> held_;
  std::map<BucketKey, Bucket> buckets_;
  std::array<Shortcut, 64> shortcuts_{};
  std::unordered_map<ShapeId, std::vector<Placed>> listed_;
  std::size_t listed_parts_ = 0;
  std::vector<PackedMatrix> composed_;
  oni::Create sites_;
  oni::Names announced_;
  oni::Names entities_;
  std::uint64_t entities_made_ = 0;
};

}  // namespace kit
