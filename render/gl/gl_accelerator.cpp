#include "render/gl/gl_accelerator.hpp"

#include <condition_variable>
#include <future>
#include <thread>

#include "render/gl/context.hpp"
#include "render/gl/meshes.hpp"

namespace render {
namespace {

// clang-format off
constexpr const char* vertex_source =
#include "surface.vert.inc"
    ;
constexpr const char* fragment_source =
#include "surface.frag.inc"
    ;
// clang-format on

/// All that lives on the thread of the context.
class Rasteriser {
 public:
  void draw(const Lens& lens, std::array<float, 2> depths, std::span<const Instance> instances,
            Layer& layer) {
    target_.prepare(lens.size, {GL_R32F, GL_RGBA8, GL_RGB10_A2}, true);
    target_.bind();
    glClearBufferfv(GL_COLOR, 0, std::array{Layer::far_away, 0.F, 0.F, 0.F}.data());
    glClear(GL_DEPTH_BUFFER_BIT);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_PROGRAM_POINT_SIZE);
    program_.use();
    program_.set("lens", {lens.focal_x, lens.focal_y, lens.middle_x, lens.middle_y});
    program_.set("size", {float(lens.size.width), float(lens.size.height)});
    program_.set("perspective", {lens.parallel ? 0.F : 1.F});
    // The planes follow what the cut found, so that no zoom runs out of depth.
    const float margin = 0.01F * (depths[1] - depths[0]) + 1e-3F * std::abs(depths[1]);
    program_.set("depth_range",
                 {lens.parallel ? depths[0] - margin : std::max(depths[0] * 0.98F, lens.nearest),
                  depths[1] + margin});
    meshes_.load(instances);
    for (std::size_t first = 0, end = 0; first < instances.size(); first = end) {
      const Instance::Kind& kind = instances[first].kind;
      while (end < instances.size() && instances[end].kind == kind) ++end;
      if (kind.textured) program_.set_texture("image", 0, meshes_.texture(kind.textured->texture));
      program_.set("textured", {kind.textured ? 1.F : 0.F});
      program_.set("points", {kind.points ? 1.F : 0.F});
      program_.set("vertex_colours", {kind.vertex_colours || kind.points ? 1.F : 0.F});
      program_.set("least_alpha", {kind.least_alpha});
      meshes_.draw(kind, first, end - first);
    }
    meshes_.forget_unused();
    read(lens.size, layer);
  }

 private:
  static void read(Size size, Layer& layer) {
    layer.resize(size);
    glPixelStorei(GL_PACK_ROW_LENGTH, layer.depths.stride());
    const auto plane = [&](int index, GLenum layout, GLenum type, void* into) {
      glReadBuffer(GL_COLOR_ATTACHMENT0 + index);
      glReadPixels(0, 0, size.width, size.height, layout, type, into);
    };
    plane(0, GL_RED, GL_FLOAT, layer.depths.at(0, 0));
    plane(1, GL_RGBA, GL_UNSIGNED_BYTE, layer.colours.at(0, 0));
    plane(2, GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV, layer.normals.at(0, 0));
    if (const GLenum error = glGetError(); error != GL_NO_ERROR) {
      throw std::runtime_error(error == GL_OUT_OF_MEMORY
                                   ? "OpenGL ran out of memory for this picture"
                                   : "OpenGL could not draw this picture");
    }
  }

  HeadlessContext context_;
  gl::Program program_{vertex_source, fragment_source};
  gl::Target target_;
  Meshes meshes_;
};

class GlAccelerator final : public Accelerator {
 public:
  void draw(const Lens& lens, std::array<float, 2> depths, std::span<const Instance> instances,
            Layer& layer) override {
    Task task([&](std::optional<Rasteriser>& rasteriser) {
      if (!rasteriser) rasteriser.emplace();
      rasteriser->draw(lens, depths, instances, layer);
    });
    std::future<void> done = task.get_future();
    if (!thread_.joinable())
      thread_ = std::jthread([this](const std::stop_token& stop) { serve(stop); });
    {
      const std::lock_guard lock(mutex_);
      task_ = std::move(task);
    }
    asked_.notify_one();
    done.get();
  }

 private:
  using Task = std::packaged_task<void(std::optional<Rasteriser>&)>;

  void serve(const std::stop_token& stop) {
    std::optional<Rasteriser> rasteriser;
    std::unique_lock lock(mutex_);
    while (asked_.wait(lock, stop, [this] { return task_.valid(); }))
      std::exchange(task_, {})(rasteriser);
  }

  std::mutex mutex_;
  std::condition_variable_any asked_;
  Task task_;
  std::jthread thread_;
};

}  // namespace

std::shared_ptr<Accelerator> make_gl_accelerator() { return std::make_shared<GlAccelerator>(); }

}  // namespace render
