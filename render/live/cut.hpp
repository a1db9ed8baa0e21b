#pragma once

#include <chrono>
#include <stop_token>

#include "base/workers.hpp"
#include "render/live/accelerator.hpp"

/// Cutting the shape graph to the screen: finding what a picture can show, at a cost that follows
/// the samples and not the parts.
namespace render {

/// All lengths are in pixels of the picture, however many samples it gets. So a picture with
/// fewer samples shows the same shapes.
struct Detail {
  /// Samples for each pixel, along one side.
  float pixel = 1;
  /// A subtree that spans less than this is drawn as its box, as densely as it fills that.
  float cutoff = 1.25F;
  /// No rod or dot is drawn thinner than this.
  float pen = 0.5F;
  /// The least share of a box that is drawn: 1 in a line drawing, so that no line fades.
  float ink = 0;
  /// Whether impostors and simplified meshes may stand in.
  bool short_cuts = false;
  /// Opens everything, even what is hidden, and leaves all opaque parts to the accelerator.
  bool every_part = false;
  /// Multiplies the work after which a tile no longer opens subtrees.
  double patience = 1;
};

struct CutRequest {
  /// A shadow has depths alone, and nothing translucent. An impostor has no veil: it dithers.
  enum class Purpose { picture, shadow, impostor };

  scene::PrimitivePtr root;
  Projection projection;
  Detail detail;
  Purpose purpose = Purpose::picture;
  bool textures = true;
  bool alpha_test = false;
  float opacity = 1;
  /// In view space.
  std::array<float, 3> to_sun{};
  /// If there is one, it gets meshes and impostors.
  Accelerator* accelerator = nullptr;
};

/// Draws a request into surfaces, tile by tile. The result does not depend on the number of
/// workers, unless it takes short cuts.
class Cut {
 public:
  using Deadline = std::chrono::steady_clock::time_point;

  Cut(CutRequest request, Surfaces& surfaces, Assets& assets);
  ~Cut();

  /// Returns whether it is done; if not, it can be run again. It begins no tile after the deadline.
  bool run(base::Workers& workers, const std::stop_token& stop = {},
           Deadline deadline = Deadline::max());
  /// Whether so much overlapped that a tile ran out of patience.
  bool is_exhausted() const { return exhausted_; }

 private:
  struct Worker;
  struct TileState;

  void begin_tile(int index, Worker& worker) const;
  void draw_tile(int index, Worker& worker, const std::stop_token& stop);
  void finish_with_accelerator(base::Workers& workers);

  CutRequest request_;
  Surfaces& surfaces_;
  Assets& assets_;
  std::vector<std::unique_ptr<Worker>> workers_;
  std::vector<TileState> tiles_;
  std::atomic<bool> exhausted_ = false;
};

}  // namespace render
