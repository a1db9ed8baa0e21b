#include "render/live/shadows.hpp"

#include "scene/graph/bounds.hpp"

namespace render {
namespace {

constexpr int most_maps = 3;
/// Each map is this many times as wide as the one before.
constexpr double widening = 4;
/// Further away, in texels, single precision could not tell what hides what.
constexpr float deepest = 3e4F;

/// Rows: across the light twice, and along it.
scene::Mat3 light_axes(const Vec3& to_sun) {
  scene::Mat3 axes;
  axes.row(2) = -to_sun;
  axes.row(0) = Vec3::Unit(std::abs(to_sun.y()) > 0.99 ? 0 : 1).cross(to_sun).normalized();
  axes.row(1) = axes.row(2).cross(axes.row(0));
  return axes;
}

auto settings_of(const Shadows::Request& request) {
  return std::tuple(request.to_sun, request.cut.textures, request.cut.alpha_test,
                    request.cut.detail.ink);
}

}  // namespace

/// Sizes and places go in steps, so that a map lasts while the camera turns or moves a little.
Shadows::Plan Shadows::plan_for(const Request& request, const scene::Primitive& root,
                                Casters::Prints casters) const {
  Plan plan{std::move(casters), {}, settings_of(request)};
  if (root.empty()) return plan;
  const scene::Mat3 axes = light_axes(request.to_sun);
  Affine light_from_world = Affine::Identity();
  light_from_world.linear() = axes;
  const Box all = scene::transformed(root.summary().box, light_from_world);
  const Camera& camera = request.camera;
  const double seen =
      camera.distance * camera.half_height * std::hypot(1, request.picture.aspect());
  double half = std::exp2(std::ceil(2 * std::log2(seen)) / 2);
  const double side =
      std::clamp(std::hypot(request.picture.width, request.picture.height), 512.0, 4096.0);
  for (int i = 0; i < most_maps; ++i, half *= widening) {
    const double texel = 2 * half / (i == 0 ? side : 0.7 * side);
    const Vec3 middle = (axes * camera.target / (half / 2)).array().round() * (half / 2);
    const Vec3 reach(half, half, deepest * texel / 2);
    const Box square(middle - reach, middle + reach);
    const Box box =
        square.intersection({all.min().array() - 3 * texel, all.max().array() + 3 * texel});
    if (box.isEmpty()) continue;
    const Vec3 corner = (box.min() / texel).array().floor() * texel;
    const Vec3 texels = (box.max() - corner) / texel;
    plan.regions.push_back(
        {{corner.x(), corner.y(), std::clamp(middle.z(), box.min().z(), box.max().z())},
         texel,
         {int(texels.x()) + 2, int(texels.y()) + 2}});
    if (square.contains(all)) break;
  }
  return plan;
}

void Shadows::begin(Drawing& drawing, Plan plan, const Request& request,
                    const scene::PrimitivePtr& root, float coarseness) {
  drawing.plan = std::move(plan);
  drawing.cuts.clear();
  drawing.maps.resize(drawing.plan.regions.size());
  for (std::size_t i = 0; i < drawing.maps.size(); ++i) {
    const Region& region = drawing.plan.regions[i];
    if (!drawing.maps[i]) drawing.maps[i] = std::make_unique<ShadowMap>();
    ShadowMap& map = *drawing.maps[i];
    // A few small things that move can afford fine texels.
    const double side = std::sqrt(double(region.size.width) * region.size.height);
    const double full = std::hypot(request.picture.width, request.picture.height) / 2;
    map.coarseness = std::max(1.F, coarseness * float(std::min(1.0, side / full)));
    const double texel = region.texel * map.coarseness;
    map.map_from_world.linear() = light_axes(request.to_sun) / texel;
    map.map_from_world.translation() = -region.corner / texel;

    CutRequest cut = request.cut;
    cut.root = root;
    cut.purpose = CutRequest::Purpose::shadow;
    cut.accelerator = nullptr;
    cut.projection.view_from_world = map.map_from_world;
    const auto texels = [&](int fine) { return int(float(fine) / map.coarseness) + 2; };
    cut.projection.lens = {{texels(region.size.width), texels(region.size.height)},
                           1,
                           1,
                           0,
                           0,
                           true,
                           -deepest,
                           deepest};
    cut.detail = {.pixel = 1 / map.coarseness,
                  .cutoff = std::max(1.6F, map.coarseness),
                  .pen = 0.4F + request.cut.detail.ink * 0.4F,
                  .ink = request.cut.detail.ink,
                  .short_cuts = coarseness > 1,
                  .patience = request.cut.detail.patience / 2};
    drawing.cuts.push_back(std::make_unique<Cut>(std::move(cut), map.surfaces, assets_));
  }
}

bool Shadows::advance(Drawing& drawing, base::Workers& workers, const std::stop_token& stop,
                      Cut::Deadline deadline) {
  while (!drawing.cuts.empty() && drawing.cuts.back()->run(workers, stop, deadline))
    drawing.cuts.pop_back();
  return drawing.cuts.empty();
}

/// Whether all that it shows is still there, in the same light.
bool Shadows::is_current(const Drawing& drawing, const Request& request) const {
  return drawing.plan.settings == settings_of(request) &&
         std::ranges::all_of(drawing.plan.casters,
                             [&](std::uint64_t print) { return casters_.all().contains(print); });
}

void Shadows::preview(const Request& request, float coarseness, std::chrono::duration<double> spare,
                      base::Workers& workers) {
  casters_.update(request.cut.root);
  for (Drawing* drawing : {&settled_, &next_}) {
    if (!is_current(*drawing, request)) *drawing = {};
  }
  if (next_.cuts.empty() && !casters_.steady().empty()) {
    Casters::Prints wanted = casters_.steady();
    wanted.insert(settled_.plan.casters.begin(), settled_.plan.casters.end());
    const auto root = casters_.group([&](std::uint64_t print) { return wanted.contains(print); });
    if (Plan plan = plan_for(request, *root, wanted); plan != settled_.plan)
      begin(next_, std::move(plan), request, root, 1);
  }
  const auto deadline =
      Cut::Deadline::clock::now() + std::chrono::duration_cast<Cut::Deadline::duration>(spare);
  if (!next_.cuts.empty() && advance(next_, workers, {}, deadline)) std::swap(settled_, next_);

  Casters::Prints loose = casters_.all();
  std::erase_if(loose, [&](std::uint64_t print) { return settled_.plan.casters.contains(print); });
  const auto root = casters_.group([&](std::uint64_t print) { return loose.contains(print); });
  if (Plan plan = plan_for(request, *root, loose); plan != quick_.plan || !quick_.cuts.empty()) {
    begin(quick_, std::move(plan), request, root, coarseness);
    advance(quick_, workers, {}, Cut::Deadline::max());
  }
}

bool Shadows::finish(const Request& request, base::Workers& workers, const std::stop_token& stop) {
  casters_.update(request.cut.root);
  Plan plan = plan_for(request, *request.cut.root, casters_.all());
  if (plan != settled_.plan) {
    if (next_.cuts.empty() || plan != next_.plan)
      begin(next_, std::move(plan), request, request.cut.root, 1);
    if (!advance(next_, workers, stop, Cut::Deadline::max())) return false;
    settled_ = std::move(next_);
  }
  next_ = {};
  quick_ = {};
  return true;
}

}  // namespace render
