#include "render/live/live_renderer.hpp"

#include "render/live/governor.hpp"
#include "render/live/history.hpp"
#include "scene/graph/bounds.hpp"

namespace render {
namespace {

using Clock = std::chrono::steady_clock;

/// From 0 for a scene of surfaces to 1 for one of lines and dots, which cover next to nothing of
/// the room that they take. It goes in steps, since impostors and shadows depend on it.
float ink_for(const scene::Primitive& root) {
  const scene::Summary& summary = root.summary();
  if (summary.radius <= 0) return 0;
  const double covered =
      summary.area.maxCoeff() / (std::numbers::pi * summary.radius * summary.radius);
  return float(std::round(std::clamp((0.08 - covered) / 0.05, 0.0, 1.0) * 4) / 4);
}

/// As in Governor::Report, from some of the rows.
double grain_of(const Colours& colours, const Layer& layer) {
  double squares = 0;
  double count = 1;
  for (int y = 0; y < layer.size.height; y += 8) {
    for (int x = 1; x < layer.size.width; ++x) {
      if (!(*layer.depths.at(x, y) < Layer::far_away)) continue;
      const std::int32_t* pair = colours.at(x - 1, y);
      int most = 0;
      for (const int shift : {0, 8, 16})
        most = std::max(most, std::abs((pair[0] >> shift & 255) - (pair[1] >> shift & 255)));
      squares += most * most;
      ++count;
    }
  }
  return std::sqrt(squares / count);
}

class LiveRenderer final : public Renderer {
 public:
  explicit LiveRenderer(LiveOptions options)
      : options_(std::move(options)),
        workers_(options_.threads),
        governor_(options_.accelerator && options_.accelerate_previews) {}

  void preview(const Shot& shot, Picture& picture) override {
    const Clock::time_point start = Clock::now();
    const double step = options_.step.value_or(governor_.step());
    const auto samples = [&](int pixels) { return std::max(1, int(std::lround(pixels / step))); };
    const Size size{samples(shot.size.width), samples(shot.size.height)};
    const Lighting lighting = shot.style.choices.lighting();
    CutRequest request = request_for(shot, lighting, size, history_.next_place());
    request.detail.short_cuts = true;
    request.detail.patience /= 2;
    request.detail.cutoff = std::max(request.detail.cutoff, float(step) * 0.6F);
    // Lines that fell between the samples would flicker.
    request.detail.pen =
        std::max(request.detail.pen, request.detail.ink * float(std::min(step, 1.5)));
    if (options_.step ? options_.accelerate_previews : governor_.accelerates())
      request.accelerator = options_.accelerator.get();

    if (casts_shadows(shot, lighting)) {
      shadows_.preview({request, shot.camera, shot.size, lighting.sun.direction()},
                       float(step) * 1.2F,
                       std::chrono::duration<double>(governor_.allowed_seconds() / 6), workers_);
    }
    try {
      picture.incomplete = !draw(request, {});
    } catch (const std::runtime_error&) {
      if (std::exchange(request.accelerator, nullptr) == nullptr) throw;
      governor_.give_up_accelerator();
      picture.incomplete = !draw(request, {});
    }
    light(shot, lighting, request.projection, previews_++);
    const double grain = grain_of(colours_, surfaces_.opaque);
    history_.add(colours_, depths_, request.projection, has_changed(shot), workers_);
    const bool larger = history_.size().width > shot.size.width;
    deliver(history_.colours(), history_.size(), larger ? shot.size : history_.size(), shot,
            picture);
    picture.finished = false;
    governor_.report(
        {std::chrono::duration<double>(Clock::now() - start).count(), grain, shot.size.height});
  }

  bool finish(const Shot& shot, Picture& picture, const std::stop_token& stop) override {
    // Pictures beyond 12 million pixels are sharp enough, and large enough, without more samples.
    const bool doubled = shot.style.antialias && double(shot.size.width) * shot.size.height < 12e6;
    const Size size = doubled ? Size{2 * shot.size.width, 2 * shot.size.height} : shot.size;
    const Lighting lighting = shot.style.choices.lighting();
    CutRequest request = request_for(shot, lighting, size, {0.5F, 0.5F});
    request.detail.pen = std::max(request.detail.pen, 1 / request.detail.pixel);
    if (shot.every_part) {
      if (!options_.accelerator) throw std::runtime_error("drawing every part needs OpenGL");
      request.detail.every_part = true;
      request.accelerator = options_.accelerator.get();
    }
    if (casts_shadows(shot, lighting) &&
        !shadows_.finish({request, shot.camera, shot.size, lighting.sun.direction()}, workers_,
                         stop))
      return false;
    picture.incomplete = !draw(request, stop);
    if (stop.stop_requested()) return false;
    light(shot, lighting, request.projection, std::nullopt);
    deliver(colours_, size, shot.size, shot, picture);
    picture.finished = true;
    if (previews_ > 0) history_.restart(colours_, request.projection, workers_, history_.size());
    has_changed(shot);
    return true;
  }

 private:
  static bool casts_shadows(const Shot& shot, const Lighting& lighting) {
    return shot.style.shadow && lighting.sun.shines() && lighting.finish != Finish::glass;
  }

  /// Also begins the picture for the assets.
  CutRequest request_for(const Shot& shot, const Lighting& lighting, Size samples,
                         std::array<float, 2> place) {
    const Projection projection(shot.camera, shot.size.aspect(), samples, place);
    const float ink = ink_for(*shot.root);
    assets_.begin_picture(int(ink * 4) << 2 | int(shot.style.textures) << 1 |
                          int(shot.style.alpha_test));
    const scene::Vec3f to_sun =
        (projection.view_from_world.linear() * lighting.sun.direction()).normalized().cast<float>();
    return {.root = shot.root,
            .projection = projection,
            .detail = {.pixel = float(samples.height) / float(shot.size.height),
                       .pen = 0.5F + 0.7F * ink,
                       .ink = ink,
                       .patience = options_.patience},
            .textures = shot.style.textures,
            .alpha_test = shot.style.alpha_test,
            .opacity = lighting.finish == Finish::glass ? 0.35F : 1,
            .to_sun = {to_sun.x(), to_sun.y(), to_sun.z()}};
  }

  /// Returns whether everything could be drawn.
  bool draw(const CutRequest& request, const std::stop_token& stop) {
    Cut cut(request, surfaces_, assets_);
    return cut.run(workers_, stop) && !cut.is_exhausted();
  }

  void light(const Shot& shot, const Lighting& lighting, const Projection& projection,
             std::optional<int> preview_number) {
    if (std::exchange(grounded_, shot.root) != shot.root) {
      ground_height_.reset();
      if (!shot.root->empty())
        ground_height_ =
            -scene::reach(*shot.root, -Vec3::UnitY(), 1e-4 * shot.root->summary().radius, 5000);
    }
    shade({surfaces_, projection, shot.camera, shot.style, lighting, assets_.glosses,
           casts_shadows(shot, lighting) ? &shadows_ : nullptr, ground_height_, preview_number},
          workers_, colours_, preview_number ? &depths_ : nullptr);
  }

  /// Since the last call.
  bool has_changed(const Shot& shot) {
    const bool same = shot.root == last_.root && shot.style == last_.style;
    last_ = shot;
    return !same;
  }

  void deliver(const Colours& colours, Size from, Size size, const Shot& shot, Picture& picture) {
    scene::Image& image = picture.image;
    image.width = size.width;
    image.height = size.height;
    image.pixels.resize(std::size_t(size.width) * size.height);
    resample(colours, from, reinterpret_cast<std::int32_t*>(image.pixels.data()), size.width, size,
             workers_);
    if (!shot.style.transparent) return;
    for (scene::Rgba& pixel : image.pixels) {
      for (int c = 0; c < 3 && pixel[3] != 0; ++c)
        pixel[c] = std::uint8_t(std::min(255, (pixel[c] * 255 + pixel[3] / 2) / pixel[3]));
    }
  }

  LiveOptions options_;
  base::Workers workers_;
  Governor governor_;
  Assets assets_;
  Shadows shadows_{assets_};
  Surfaces surfaces_;
  Colours colours_;
  Plane<float> depths_;
  History history_;
  Shot last_;
  int previews_ = 0;
  /// The scene that `ground_height_` is for.
  scene::PrimitivePtr grounded_;
  std::optional<double> ground_height_;
};

}  // namespace

std::unique_ptr<Renderer> make_live_renderer(LiveOptions options) {
  return std::make_unique<LiveRenderer>(std::move(options));
}

}  // namespace render
