#pragma once

#include "render/live/casters.hpp"
#include "render/live/cut.hpp"

namespace render {

/// The scene's depths as the sun sees them, in units of texels.
struct ShadowMap {
  Affine map_from_world;
  /// 1 in a map at its best, and more in one with larger texels that was drawn in a hurry.
  float coarseness = 1;
  Surfaces surfaces;
};

/// Maps of the same casters, ever wider about the camera's target. A point uses the first that
/// it lies in.
using Cascade = std::vector<std::unique_ptr<ShadowMap>>;

/// Keeps the sun's shadows up to date. What stands still is drawn once at the best resolution,
/// a little with each preview; whatever those maps lack is drawn coarsely for every preview.
class Shadows {
 public:
  struct Request {
    /// Its root, and how its materials and lines are taken.
    CutRequest cut;
    Camera camera;
    Size picture;
    Vec3 to_sun;
  };

  explicit Shadows(Assets& assets) : assets_(assets) {}

  void preview(const Request& request, float coarseness, std::chrono::duration<double> spare,
               base::Workers& workers);
  /// Returns false if it was stopped.
  bool finish(const Request& request, base::Workers& workers, const std::stop_token& stop);

  /// A point is in the sun if it is so in both.
  std::array<const Cascade*, 2> cascades() const { return {&settled_.maps, &quick_.maps}; }

 private:
  /// A rectangle across the sun's light.
  struct Region {
    Vec3 corner;
    double texel;
    Size size;
    bool operator==(const Region&) const = default;
  };
  /// What decides the content of a cascade.
  struct Plan {
    Casters::Prints casters;
    std::vector<Region> regions;
    std::tuple<Vec3, bool, bool, float> settings{Vec3::Zero(), false, false, 0};
    bool operator==(const Plan&) const = default;
  };
  struct Drawing {
    Plan plan;
    Cascade maps;
    /// Those that are not done.
    std::vector<std::unique_ptr<Cut>> cuts;
  };

  Plan plan_for(const Request& request, const scene::Primitive& root,
                Casters::Prints casters) const;
  void begin(Drawing& drawing, Plan plan, const Request& request, const scene::PrimitivePtr& root,
             float coarseness);
  static bool advance(Drawing& drawing, base::Workers& workers, const std::stop_token& stop,
                      Cut::Deadline deadline);
  bool is_current(const Drawing& drawing, const Request& request) const;

  Assets& assets_;
  Casters casters_;
  Drawing settled_;
  /// Takes its place when it is done.
  Drawing next_;
  Drawing quick_;
};

}  // namespace render
