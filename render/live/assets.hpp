#pragma once

#include <atomic>
#include <unordered_map>

#include "render/live/surfaces.hpp"

namespace render {

class Mipmap;
struct Dust;

/// A true picture of a shared shape from one direction, which a preview stamps wherever the shape
/// stands at about that size and angle.
struct Impostor {
  /// Its space is measured in texels.
  Affine shape_from_impostor;
  /// Where the middle of the shape's box lies in it, at depth 0.
  std::array<float, 2> middle{};
  Layer layer;
  /// Tells whoever keeps a copy when it is gone.
  std::shared_ptr<const void> life = std::make_shared<char>();
};

/// What pictures derive from the primitives and textures of a scene, and keep while those are in
/// use. Any thread may ask for it. What it gets stays valid until the next begin_picture().
class Assets {
 public:
  /// A mesh with more triangles is drawn in pieces.
  static constexpr std::size_t largest_mesh = 2048;

  struct ImpostorKey {
    const scene::Primitive* shape;
    /// Its size and direction.
    std::uint32_t view;
    bool operator==(const ImpostorKey&) const = default;
  };

  /// Drops what has not been used for long. `variant` stands for all settings that impostors
  /// depend on.
  void begin_picture(int variant);

  const Mipmap& mipmap(const std::shared_ptr<const scene::Texture>& texture);
  [[gnu::noinline]] const Dust& dust(const scene::Primitive& batch);
  /// A group of small meshes, each compact in space, which add up to the large one.
  [[gnu::noinline]] const scene::Primitive& pieces(const scene::Primitive& mesh);
  /// A mesh with fewer triangles and the same outline, at most `error` away from it; or itself.
  const scene::Primitive& simplified(const scene::Primitive& mesh, double error);
  /// Null until the impostor has been asked for often enough to pay, and this picture has time to
  /// `make` one of so many texels.
  const Impostor* impostor(const ImpostorKey& key, int texels,
                           const std::function<void(Impostor&)>& make);

  Glosses glosses;

 private:
  template <class Value>
  struct Entry {
    /// Tells the original from another that has taken its address.
    std::weak_ptr<const void> original;
    std::uint64_t last_used = 0;
    std::uint64_t requests = 0;
    std::mutex making;
    std::atomic<bool> ready = false;
    Value value{};
  };
  /// Each with its distance from the original, the finest first.
  using Levels = std::vector<std::pair<double, scene::PrimitivePtr>>;
  struct KeyHash {
    std::size_t operator()(const ImpostorKey& key) const {
      return std::hash<const void*>()(key.shape) ^ key.view * 0x9e3779b97f4a7c15;
    }
  };

  template <class Map, class Key, class Original>
  auto& entry_for(Map& map, const Key& key, const Original& original);
  /// Takes from the work that one picture may put into later ones.
  bool afford(long work) { return (allowance_ -= work) + work > 0; }

  std::mutex mutex_;
  std::uint64_t picture_ = 0;
  int variant_ = 0;
  std::atomic<long> allowance_ = 0;
  std::atomic<std::size_t> texels_ = 0;
  std::unordered_map<const void*, Entry<std::shared_ptr<const Mipmap>>> mipmaps_;
  std::unordered_map<const void*, Entry<scene::PrimitivePtr>> pieces_;
  std::unordered_map<const void*, Entry<std::shared_ptr<const Dust>>> dust_;
  std::unordered_map<const void*, Entry<Levels>> levels_;
  std::unordered_map<ImpostorKey, Entry<Impostor>, KeyHash> impostors_;
};

}  // namespace render
