#include "render/live/assets.hpp"

#include "render/live/dust.hpp"
#include "render/live/mesh_levels.hpp"
#include "render/live/mipmap.hpp"

namespace render {
namespace {

/// In texels of impostors, which take 12 bytes each.
constexpr std::size_t most_texels = 8'000'000;
constexpr long work_a_picture = 120'000;
/// Making an impostor costs about as much as drawing its shape this often.
constexpr int requests_that_pay = 3;

std::size_t texels_of(const Impostor& impostor) {
  return std::size_t(impostor.layer.depths.stride()) * (impostor.layer.size.height + 4);
}

}  // namespace

template <class Map, class Key, class Original>
auto& Assets::entry_for(Map& map, const Key& key, const Original& original) {
  auto* entry = &map[key];
  if (entry->original.expired()) {
    if (entry->last_used != 0) {
      map.erase(key);
      entry = &map[key];
    }
    entry->original = original();
  }
  entry->last_used = picture_;
  ++entry->requests;
  return *entry;
}

void Assets::begin_picture(int variant) {
  ++picture_;
  allowance_ = work_a_picture;
  if (std::exchange(variant_, variant) != variant || glosses.is_full()) {
    impostors_.clear();
    glosses.clear();
    texels_ = 0;
  }
  const bool crowded = texels_ > most_texels;
  if (picture_ % 16 != 0 && !crowded) return;
  const auto is_gone = [](const auto& item) { return item.second.original.expired(); };
  std::erase_if(mipmaps_, is_gone);
  std::erase_if(pieces_, is_gone);
  std::erase_if(dust_, is_gone);
  std::erase_if(levels_, is_gone);
  std::erase_if(impostors_, [&](const auto& item) {
    const std::uint64_t idle = picture_ - item.second.last_used;
    return is_gone(item) || idle > (crowded ? 4 : item.second.ready ? 2000 : 64);
  });
  texels_ = 0;
  for (const auto& [key, entry] : impostors_) texels_ += texels_of(entry.value);
}

const Mipmap& Assets::mipmap(const std::shared_ptr<const scene::Texture>& texture) {
  std::unique_lock lock(mutex_);
  auto& entry = entry_for(mipmaps_, texture.get(), [&] { return texture; });
  if (!entry.value) entry.value = std::make_shared<Mipmap>(texture->image);
  return *entry.value;
}

const Dust& Assets::dust(const scene::Primitive& batch) {
  std::unique_lock lock(mutex_);
  auto& entry = entry_for(dust_, &batch, [&] { return batch.weak_from_this(); });
  lock.unlock();
  const std::lock_guard making(entry.making);
  if (!entry.value) entry.value = std::make_shared<Dust>(batch);
  return *entry.value;
}

const scene::Primitive& Assets::pieces(const scene::Primitive& mesh) {
  std::unique_lock lock(mutex_);
  auto& entry = entry_for(pieces_, &mesh, [&] { return mesh.weak_from_this(); });
  lock.unlock();
  const std::lock_guard making(entry.making);
  if (!entry.value) entry.value = in_pieces(*mesh.mesh(), largest_mesh / 2);
  return *entry.value;
}

const scene::Primitive& Assets::simplified(const scene::Primitive& mesh, double error) {
  std::unique_lock lock(mutex_);
  auto& entry = entry_for(levels_, &mesh, [&] { return mesh.weak_from_this(); });
  lock.unlock();
  const scene::Primitive* coarsest = &mesh;
  if (!entry.ready) {
    const std::unique_lock making(entry.making, std::try_to_lock);
    if (!making || !afford(4 * std::ssize(mesh.mesh()->triangles))) return *coarsest;
    if (!entry.ready) entry.value = simpler_levels(*mesh.mesh());
    entry.ready = true;
  }
  for (const auto& [distance, level] : entry.value) {
    if (distance <= error) coarsest = level.get();
  }
  return *coarsest;
}

const Impostor* Assets::impostor(const ImpostorKey& key, int texels,
                                 const std::function<void(Impostor&)>& make) {
  std::unique_lock lock(mutex_);
  auto& entry = entry_for(impostors_, key, [&] { return key.shape->weak_from_this(); });
  if (entry.ready) return &entry.value;
  if (entry.requests < requests_that_pay || texels_ > most_texels) return nullptr;
  lock.unlock();
  const std::unique_lock making(entry.making, std::try_to_lock);
  if (!making || !afford(texels)) return nullptr;
  if (!entry.ready) {
    make(entry.value);
    texels_ += texels_of(entry.value);
  }
  entry.ready = true;
  return &entry.value;
}

}  // namespace render
