#include "render/live/cut.hpp"

#include "render/live/walk.hpp"

namespace render {

struct Cut::Worker : WalkMemory {};

struct Cut::TileState {
  bool done = false;
  Leftovers leftovers;
};

Cut::Cut(CutRequest request, Surfaces& surfaces, Assets& assets)
    : request_(std::move(request)), surfaces_(surfaces), assets_(assets) {
  const Size size = request_.projection.lens.size;
  const bool depth_only = request_.purpose == CutRequest::Purpose::shadow;
  surfaces.opaque.resize(size, depth_only);
  // Its memory is touched only where something is translucent.
  if (!depth_only) surfaces.veil.resize(size);
  const double samples = double(size.width) * size.height;
  surfaces.tile_size = samples > 2e6   ? Size{256, 128}
                       : samples > 2e5 ? Size{128, 96}
                                       : Size{64, 48};
  const int down = (size.height + surfaces.tile_size.height - 1) / surfaces.tile_size.height;
  tiles_.resize(std::size_t(surfaces.tiles_across()) * down);
  surfaces.veiled.assign(tiles_.size(), 0);
}

Cut::~Cut() = default;

void Cut::begin_tile(int index, Worker& worker) const {
  const Lens& lens = request_.projection.lens;
  const auto [width, height] = surfaces_.tile_size;
  const int x = index % surfaces_.tiles_across() * width;
  const int y = index / surfaces_.tiles_across() * height;
  worker.tile.clear(lens, x, y,
                    {std::min(width, lens.size.width - x), std::min(height, lens.size.height - y)},
                    request_.purpose == CutRequest::Purpose::shadow);
  worker.tile.to_sun = lanes::Float4{request_.to_sun[0], request_.to_sun[1], request_.to_sun[2]};
}

void Cut::draw_tile(int index, Worker& worker, const std::stop_token& stop) {
  Leftovers& leftovers = tiles_[index].leftovers = {};
  begin_tile(index, worker);
  const bool exhausted = walk(request_, assets_, worker, leftovers, stop);
  if (stop.stop_requested()) return;
  if (exhausted) exhausted_ = true;
  if (request_.accelerator == nullptr)
    PartPainter(request_, assets_, worker.tile, leftovers, worker.triangles).draw_translucent();
  worker.tile.copy_to(surfaces_);
  tiles_[index].done = true;
}

/// What is translucent has waited until the accelerator's surfaces are in place.
void Cut::finish_with_accelerator(base::Workers& workers) {
  std::vector<Instance> instances;
  std::array<float, 2> depths = Leftovers().depths;
  for (TileState& tile : tiles_) {
    const std::vector<Instance> own = std::move(tile.leftovers.instances);
    instances.insert(instances.end(), own.begin(), own.end());
    depths = {std::min(depths[0], tile.leftovers.depths[0]),
              std::max(depths[1], tile.leftovers.depths[1])};
  }
  // Several tiles may have found the same one.
  std::ranges::sort(instances, std::less());
  instances.erase(std::unique(instances.begin(), instances.end()), instances.end());
  Layer drawn;
  if (!instances.empty())
    request_.accelerator->draw(request_.projection.lens, depths, instances, drawn);
  workers.for_each(int(tiles_.size()), [&](int index, int number) {
    Worker& worker = *workers_[number];
    begin_tile(index, worker);
    worker.tile.merge(surfaces_.opaque);
    if (!instances.empty()) worker.tile.merge(drawn);
    PartPainter(request_, assets_, worker.tile, tiles_[index].leftovers, worker.triangles)
        .draw_translucent();
    worker.tile.copy_to(surfaces_);
  });
}

bool Cut::run(base::Workers& workers, const std::stop_token& stop, Deadline deadline) {
  while (std::ssize(workers_) < workers.count()) workers_.push_back(std::make_unique<Worker>());
  std::atomic<bool> begun = false;
  workers.for_each(int(tiles_.size()), [&](int index, int worker) {
    if (tiles_[index].done || stop.stop_requested()) return;
    if (!begun.exchange(true) || Deadline::clock::now() < deadline)
      draw_tile(index, *workers_[worker], stop);
  });
  if (!std::ranges::all_of(tiles_, &TileState::done)) return false;
  if (request_.accelerator != nullptr) finish_with_accelerator(workers);
  return true;
}

}  // namespace render
