#include "render/gl/renderer.hpp"

#include "render/gl/meshes.hpp"
#include "scene/graph/bounds.hpp"

namespace render {
namespace {

// clang-format off
constexpr const char* lens_source =
#include "lens.glsl.inc"
    ;
constexpr const char* lighting_source =
#include "lighting.glsl.inc"
    ;
constexpr const char* screen_source =
#include "screen.vert.inc"
    ;
constexpr const char* part_vertex_source =
#include "part.vert.inc"
    ;
constexpr const char* part_source =
#include "part.frag.inc"
    ;
constexpr const char* splat_source =
#include "splat.frag.inc"
    ;
constexpr const char* occlusion_source =
#include "occlusion.frag.inc"
    ;
constexpr const char* shadow_source =
#include "shadow.frag.inc"
    ;
constexpr const char* compose_source =
#include "compose.frag.inc"
    ;
// clang-format on

constexpr Size shadow_size{192, 192};

gl::Program program(const char* vertex, const std::string& fragment,
                    const std::string& option = "") {
  const std::string start = lens_source + (option.empty() ? "" : "#define " + option + '\n');
  return {start + vertex, start + fragment};
}

std::string lit(const char* fragment) { return std::string(lighting_source) + fragment; }

std::array<float, 4> linear(const Colour& colour) {
  const Colour c = scene::to_linear(colour);
  return {c[0], c[1], c[2], c[3]};
}

std::array<float, 4> gloss_of(const scene::Material& material) {
  return linear({material.specular[0], material.specular[1], material.specular[2],
                 std::max(1.F, material.shininess)});
}

/// The planes follow what the cut found, so that no zoom runs out of depth.
std::array<float, 2> depth_range(const Cut& cut) {
  if (cut.nearest > cut.furthest) return {1, 2};
  const float margin = 0.01F * (cut.furthest - cut.nearest) + 1e-3F * std::abs(cut.furthest);
  return {cut.request.camera.parallel ? cut.nearest - margin : cut.nearest * 0.98F,
          cut.furthest + margin};
}

void use(const gl::Program& shader, const Cut& cut, Size picture) {
  const auto half = float(cut.request.camera.half_height);
  shader.use();
  shader.set("half_view", {half * float(cut.request.size.aspect()), half});
  shader.set("perspective", {cut.request.camera.parallel ? 0.F : 1.F});
  shader.set("depth_range", depth_range(cut));
  shader.set("picture_size", {float(picture.width), float(picture.height)});
}

void use_lit(const gl::Program& shader, const Cut& cut, const Style& style) {
  use(shader, cut, cut.request.size);
  const Camera& camera = cut.request.camera;
  const scene::Vec3f up =
      (camera.view_from_world().linear() * Vec3::UnitY()).normalized().cast<float>();
  shader.set("world_up", {up.x(), up.y(), up.z()});
  const auto [r, g, b] = style.ambient_colour;
  const Colour ambient = scene::to_linear({r, g, b, 1}) * style.ambient_intensity / 100;
  shader.set("ambient_light", {ambient[0], ambient[1], ambient[2]});
  shader.set("lamp_light", {style.light[0], style.light[1], style.light[2]});
  shader.set("fog", linear({style.fog_colour[0], style.fog_colour[1], style.fog_colour[2],
                            style.fog ? style.fog_density : 0}));
  const float end = std::max(style.fog_range[1], style.fog_range[0] * 1.0001F + 1e-9F);
  shader.set("fog_range",
             {float(style.fog_range[0] / camera.distance), float(end / camera.distance)});
}

/// Keeps a pass to the part of its target where the cut has found something.
void clip_to(const Cut& cut, Size target) {
  const double scale = double(target.width) / cut.request.size.width;
  const auto [x0, x1, y0, y1] = cut.extent;
  glEnable(GL_SCISSOR_TEST);
  if (x0 >= x1) return glScissor(0, 0, 0, 0);
  glScissor(int(x0 * scale), int(y0 * scale), int((x1 - x0) * scale), int((y1 - y0) * scale));
}

}  // namespace

Shot finished_shot(scene::PrimitivePtr root, const Camera& camera, const Style& style, Size size) {
  // Pictures beyond 12 million pixels are sharp enough, and large enough, without more samples.
  // Nor do the oldest cards with OpenGL 3.3 have textures beyond 8192 a side.
  const bool doubled = style.antialias && double(size.width) * size.height < 12e6 &&
                       std::max(size.width, size.height) <= 4096;
  return {std::move(root), camera, style, size, doubled ? 2.0 : 1.0, {}, true};
}

bool Prepared::make(const Shot& wanted, const std::atomic<bool>* cancelled) {
  shot = wanted;
  const Size samples{std::max(1, int(shot.size.width * shot.sampling)),
                     std::max(1, int(shot.size.height * shot.sampling))};
  if (!make_cut({shot.root, shot.camera, samples, shot.detail, shot.style.textures}, scene,
                cancelled))
    return false;
  underside.request.root = nullptr;
  if (!shot.finished || !shot.style.shadow || shot.root->empty()) return true;
  const Box box = scene::tight_box(*shot.root, 0.002, 20'000);
  ground_height = box.min().y();
  const double reach = std::max({box.sizes().x(), box.sizes().z(), box.sizes().y() / 2}) * 0.8;
  if (reach <= 0) return true;
  const Camera below{box.center(), reach / Camera().half_height, 0, -90 * scene::degree, true};
  return make_cut({shot.root, below, shadow_size, {.cutoff = 4, .budget = 2e6}, false}, underside,
                  cancelled);
}

class Renderer::State {
 public:
  void draw(const Prepared& prepared) {
    const Shot& shot = prepared.shot;
    if (prepared.underside.request.root) draw_shadow(prepared);
    if (shot.root->empty()) shadow_from_world_.reset();
    draw_cut(prepared.scene, shot.style, scene_);
    const bool occluded = shot.finished && shot.style.occlusion;
    if (occluded) draw_occlusion(prepared.scene, shot.size);
    compose(prepared, occluded);
    meshes_.forget_unused();
    glFinish();
  }

  gl::Target picture;

 private:
  /// A target with the textures that carry the splats into it.
  struct Layer {
    gl::Target target;
    gl::Object depths;
    gl::Object colours;
    gl::Object normals;
  };

  void fill_target() const {
    glBindVertexArray(no_vertices_);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glDisable(GL_SCISSOR_TEST);
  }

  void draw_cut(const Cut& cut, const Style& style, Layer& layer) {
    const Size size = cut.request.size;
    if (layer.target.size != size) layer = {};
    layer.target.prepare(size, GL_SRGB8_ALPHA8, true);
    layer.target.bind();
    glEnable(GL_FRAMEBUFFER_SRGB);
    glEnable(GL_DEPTH_TEST);
    glClearColor(0, 0, 0, 0);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    if (cut.has_splats) draw_splats(cut, style, layer);
    draw_instances(cut, cut.opaque, style);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    draw_instances(cut, cut.transparent, style);
    glDepthMask(GL_TRUE);
    for (const GLenum state : {GL_BLEND, GL_CULL_FACE, GL_DEPTH_TEST, GL_FRAMEBUFFER_SRGB})
      glDisable(state);
  }

  void draw_splats(const Cut& cut, const Style& style, Layer& layer) {
    use_lit(splat_, cut, style);
    splat_.set("gloss", gloss_of({}));
    int unit = 0;
    const auto upload = [&](const char* name, gl::Object& texture, GLenum format,
                            const void* samples) {
      splat_.set_texture(name, unit++, texture);
      if (texture == 0) texture = gl::make_texture(format, cut.splats.size, GL_NEAREST);
      gl::write_texture(format, cut.extent, cut.splats.stride, samples);
    };
    upload("depths", layer.depths, GL_R32F, cut.splats.depths.get());
    upload("colours", layer.colours, GL_RGBA8, cut.splats.colours.get());
    upload("normals", layer.normals, GL_RGBA8, cut.splats.normals.get());
    clip_to(cut, cut.splats.size);
    fill_target();
  }

  void draw_instances(const Cut& cut, const std::vector<Instance>& instances, const Style& style) {
    if (instances.empty()) return;
    static const scene::Material plain;
    meshes_.load(instances);
    for (const auto* shader : {&part_, &textured_part_}) use_lit(*shader, cut, style);
    for (std::size_t first = 0, end = 0; first < instances.size(); first = end) {
      const Instance::Kind& kind = instances[first].kind;
      while (end < instances.size() && instances[end].kind == kind) ++end;
      const scene::Material& material = kind.material ? *kind.material : plain;
      const bool textured = material.texture && style.textures;
      const gl::Program& shader = textured ? textured_part_ : part_;
      shader.use();
      if (textured) shader.set_texture("image", 0, meshes_.texture(material.texture));
      shader.set("alpha_test", {style.alpha_test ? 1.F : 0.F});
      shader.set("painted", {kind.painted ? 1.F : 0.F});
      const Colour ambient = material.ambient.value_or(Colour::Zero());
      shader.set("own_ambient", {ambient[0], ambient[1], ambient[2], material.ambient ? 1.F : 0.F});
      shader.set("gloss", gloss_of(material));
      const auto emissive = linear(material.emissive);
      shader.set("emissive", std::span(emissive).first(3));
      // A texture with holes, as on a leaf, still has to hide what is behind its solid texels.
      const bool cut_out = textured && instances[first].attributes.colour[3] > 0.998F &&
                           (style.alpha_test || material.texture->mean[3] > 0.9999F);
      glDepthMask(!instances[first].transparent || cut_out);
      const bool closed = kind.primitive->mesh()->solid != scene::Solid::none;
      (closed && !(cut_out && instances[first].transparent) ? glEnable : glDisable)(GL_CULL_FACE);
      glFrontFace(kind.mirrored ? GL_CW : GL_CCW);
      meshes_.draw(kind, first, end - first);
    }
  }

  void draw_occlusion(const Cut& cut, Size size) {
    occlusion_target_.prepare(size, GL_R8);
    occlusion_target_.bind();
    glClearColor(1, 1, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    use(occlusion_, cut, size);
    occlusion_.set_texture("depths", 0, scene_.target.depth);
    clip_to(cut, size);
    fill_target();
  }

  void draw_shadow(const Prepared& prepared) {
    const Cut& cut = prepared.underside;
    draw_cut(cut, {.textures = false}, underside_);
    shadow_target_.prepare(shadow_size, GL_R8);
    shadow_target_.bind();
    use(shadow_, cut, shadow_size);
    shadow_.set_texture("depths", 1, underside_.target.depth);
    shadow_.set_texture("colours", 0, underside_.target.colour);
    glGenerateMipmap(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_NEAREST);
    const Camera& below = cut.request.camera;
    const Vec3 centre(below.target.x(), prepared.ground_height, below.target.z());
    shadow_.set("ground_depth", {float((below.view_from_world() * centre).z())});
    fill_target();
    const double side = 2 * below.distance * below.half_height;
    shadow_from_world_ = scene::translation({0.5, 0, 0.5}) *
                         scene::scaling(Vec3::Constant(1 / side)) * scene::translation(-centre);
  }

  void compose(const Prepared& prepared, bool occluded) {
    const Shot& shot = prepared.shot;
    picture.prepare(shot.size, GL_RGBA8);
    picture.bind();
    const gl::Program& shader = occluded ? compose_occluded_ : compose_;
    use(shader, prepared.scene, shot.size);
    shader.set_texture("shadow", 2, shadow_target_.colour);
    shader.set_texture("occlusion", 1, occlusion_target_.colour);
    shader.set_texture("colours", 0, scene_.target.colour);
    const auto backdrop = [&](scene::Rgba usual) {
      return shot.style.transparent
                 ? std::array<float, 4>{}
                 : linear(scene::to_colour(shot.style.background.value_or(usual)));
    };
    shader.set("sky", backdrop({221, 227, 236, 255}));
    shader.set("ground", backdrop({238, 238, 240, 255}));
    const Affine shadow_from_view =
        shadow_from_world_.value_or(Affine::Identity()) * shot.camera.view_from_world().inverse();
    const Eigen::Matrix<float, 3, 4> matrix = shadow_from_view.matrix().cast<float>();
    shader.set("shadow_from_view", std::span(matrix.data(), 12));
    // Seen edge-on, the ground would show as a smear.
    const double strength = 0.62 * std::clamp(shot.camera.pitch * 8, 0.0, 1.0);
    shader.set("shadow_strength", {shadow_from_world_ && shot.style.shadow ? float(strength) : 0});
    fill_target();
  }

  gl::Program part_ = program(part_vertex_source, lit(part_source));
  gl::Program textured_part_ = program(part_vertex_source, lit(part_source), "TEXTURED");
  gl::Program splat_ = program(screen_source, lit(splat_source));
  gl::Program occlusion_ = program(screen_source, occlusion_source);
  gl::Program shadow_ = program(screen_source, shadow_source);
  gl::Program compose_ = program(screen_source, compose_source);
  gl::Program compose_occluded_ = program(screen_source, compose_source, "OCCLUSION");
  gl::Object no_vertices_ = gl::make_vertex_array();
  Meshes meshes_;
  Layer scene_;
  Layer underside_;
  gl::Target occlusion_target_;
  gl::Target shadow_target_;
  std::optional<Affine> shadow_from_world_;
};

Renderer::Renderer() : state_(std::make_unique<State>()) {}

Renderer::~Renderer() = default;

void Renderer::draw(const Prepared& prepared) { state_->draw(prepared); }

scene::Image Renderer::read() const {
  const auto [width, height] = state_->picture.size;
  scene::Image image{width, height, std::vector<scene::Rgba>(std::size_t(width) * height)};
  state_->picture.bind();
  glReadPixels(0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, image.pixels.data());
  for (GLenum error = glGetError(); error != GL_NO_ERROR; error = glGetError()) {
    if (error == GL_OUT_OF_MEMORY)
      throw std::runtime_error("OpenGL ran out of memory for this picture");
  }
  for (int y = 0; y < height / 2; ++y) {
    const auto row = image.pixels.begin() + long(y) * width;
    std::swap_ranges(row, row + width, image.pixels.end() - long(y + 1) * width);
  }
  return image;
}

void Renderer::present(Size window, int left, int bottom) const {
  const Size size = state_->picture.size;
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  glViewport(0, 0, window.width, window.height);
  if (size.width == 0) {
    glClearColor(0.9F, 0.91F, 0.93F, 1);
    return glClear(GL_COLOR_BUFFER_BIT);
  }
  glBindFramebuffer(GL_READ_FRAMEBUFFER, state_->picture.framebuffer);
  glBlitFramebuffer(0, 0, size.width, size.height, left, bottom, left + window.width,
                    bottom + window.height, GL_COLOR_BUFFER_BIT,
                    size == window ? GL_NEAREST : GL_LINEAR);
}

}  // namespace render
