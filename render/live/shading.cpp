#include "render/live/shading.hpp"

#include "render/live/occlusion.hpp"
#include "render/live/sunlight.hpp"
#include "render/live/tile.hpp"

namespace render {
namespace {

using namespace lanes;

Float4 lanes_of(const Rgb& c) { return Float4{c[0], c[1], c[2]}; }
Float4 lanes_of(const Vec3& v) { return Float4{float(v.x()), float(v.y()), float(v.z())}; }
Float4 linear_of(const Rgb& c) {
  return load<Float4>(scene::to_linear({c[0], c[1], c[2], 0}).data());
}

/// Eight points that light falls on.
struct Points {
  Int8 mask;
  Triple position;
  Triple normal;
  /// Linear.
  Triple colour;
  Int8 gloss;
  Float8 openness;
};

class Shader {
 public:
  explicit Shader(const ShadingRequest& request)
      : request_(request),
        lens_(request.projection.lens),
        phase_(std::fmod(float(request.preview_number.value_or(0) % 4096) * 0.618034F, 1.F)),
        occlusion_(request.surfaces.opaque, lens_, request.preview_number ? 6 : 20, phase_),
        sunlight_(request.shadows, request.projection.view_from_world.inverse(),
                  request.preview_number ? 1 : 4) {
    const Lighting& lighting = request.lighting;
    const Style& style = request.style;
    const Affine& view_from_world = request.projection.view_from_world;
    for (int i = 0; i < 3; ++i)
      world_axes_[i] = lanes_of(Vec3(view_from_world.linear().col(i).normalized()));
    to_sun_ = lanes_of(Vec3((view_from_world.linear() * lighting.sun.direction()).normalized()));
    sun_ = lanes_of(lighting.sun.colour) * lanes_of(style.light);
    const Float4 dimming =
        linear_of(style.ambient_colour) * (style.ambient_intensity / Style::usual_intensity);
    sky_ = lanes_of(lighting.sky.light) * dimming;
    Float4 slope[3];
    for (int i = 0; i < 3; ++i) slope[i] = lanes_of(lighting.sky.slope[i]) * dimming;
    if (request.ground_height && lighting.ground.kind != Ground::Kind::none) {
      const Vec3 eye = request.camera.eye();
      height_ = float((eye.y() - *request.ground_height) / request.camera.distance);
      ground_ = lighting.ground.kind;
    }
    if (ground_ == Ground::Kind::matt) {
      // From below comes the ground's light, in place of the sky's.
      const auto sun_height = float(std::max(0.0, lighting.sun.direction().y()));
      const Float4 below = lanes_of(lighting.ground.colour) * (sun_ * sun_height + sky_ + slope[1]);
      const Float4 change = (below - (sky_ - slope[1])) / 2;
      sky_ += change;
      slope[1] -= change;
    }
    for (int i = 0; i < 3; ++i) {
      sky_slope_[i] = slope[0] * world_axes_[0][i] + slope[1] * world_axes_[1][i] +
                      slope[2] * world_axes_[2][i];
    }
    // Seen edge-on, a shadow on nothing would show as a smear.
    shadow_strength_ = 0.24F * std::clamp(-world_axes_[1][2] * 8, 0.F, 1.F);
    if (ground_ == Ground::Kind::shadow_only && (shadow_strength_ == 0 || !request.shadows))
      ground_ = Ground::Kind::none;
    gain_ = std::exp2(lighting.exposure);
    fog_colour_ = linear_of(style.fog_colour);
    const float end = std::max(style.fog_range[1], style.fog_range[0] * 1.0001F + 1e-9F);
    fog_range_ = {float(style.fog_range[0] / request.camera.distance),
                  float(end / request.camera.distance)};
  }

  void shade_row(int y, std::int32_t* out, float* depths) const {
    const Surfaces& surfaces = request_.surfaces;
    const Layer& opaque = surfaces.opaque;
    const Float8 v = all((float(y) - lens_.middle_y) / lens_.focal_y);
    const std::optional<Triple> wall = backdrop(y);
    const Int8 bare = request_.style.transparent || !wall ? Int8{} : pack_colour(*wall) | 255 << 24;
    for (int x = 0; x < lens_.size.width; x += 8) {
      const Float8 columns = to_float(counting + x);
      const Int8 within = counting < lens_.size.width - x;
      const Float8 depth = within ? load<Float8>(opaque.depths.at(x, y)) : all(Layer::far_away);
      const Int8 hit = depth < Layer::far_away;
      const bool veiled = surfaces.is_veiled(x, y);
      if (wall && !veiled && ground_ == Ground::Kind::none && !any(hit)) {
        store(out + x, bare);
        if (depths != nullptr) store(depths + x, depth);
        continue;
      }
      const Float8 u = (columns - lens_.middle_x) * (1 / lens_.focal_x);
      const Triple sight =
          lens_.parallel ? Triple{Float8{}, Float8{}, all(1)} : unit({u, v, all(1)});
      const Float8 noise[] = {dither(columns, all(float(y)), phase_),
                              dither(all(float(y)), columns * 3, phase_ * 2.3247F)};
      const auto at_depth = [&](const Float8& z) {
        return lens_.parallel ? Triple{u, v, z} : Triple{u * z, v * z, z};
      };

      Float8 seen = depth;
      Triple colour{};
      Float8 alpha = all(request_.style.transparent ? 0 : 1);
      if (any(~hit)) {
        if (!request_.style.transparent) colour = wall ? *wall : to_srgb(toned(sky_seen(sight)));
        if (ground_ != Ground::Kind::none) {
          const Float8 distance = to_ground(u, v);
          const Int8 on_ground = ~hit & (distance < Layer::far_away);
          seen = on_ground ? distance : seen;
          if (any(on_ground))
            add_ground(on_ground, at_depth(on_ground ? distance : all(1)), sight, noise, colour,
                       alpha);
        }
      }
      if (any(hit)) {
        const auto packed = load<Int8>(opaque.colours.at(x, y));
        const Float8 z = hit ? depth : all(1);
        const Points points{hit,
                            at_depth(z),
                            unit(unpack_normal(load<Int8>(opaque.normals.at(x, y)))),
                            to_linear(unpack_colour(packed)),
                            packed >> 24 & 255 & hit,
                            request_.style.occlusion ? occlusion_.openness(x, y, z) : all(1)};
        colour = choose(hit, to_srgb(light_on(points, sight, noise)), colour);
        alpha = hit ? all(1) : alpha;
      }
      if (veiled) {
        const auto packed = load<Int8>(surfaces.veil.colours.at(x, y));
        const Float8 own = channel(packed, 3);
        if (const Int8 mask = within & (own > 0); any(mask)) {
          const Triple normal = unit(unpack_normal(load<Int8>(surfaces.veil.normals.at(x, y))));
          const Triple root =
              unpack_colour(packed) * (1 / sqrt(Tile::relief(normal, spread(to_sun_))));
          const Triple position =
              at_depth(mask ? load<Float8>(surfaces.veil.depths.at(x, y)) : all(1));
          const Triple light =
              light_on({mask, position, normal, to_linear(root), Int8{}, all(1)}, sight, noise);
          const Float8 both = own + alpha * (1 - own);
          colour = choose(mask, to_srgb(mix(to_linear(colour), light, own / both)), colour);
          alpha = both;
          seen = own > 0.5F ? position.z : seen;
        }
      }
      store(out + x, pack_colour(colour * alpha) | to_byte(alpha) << 24);
      if (depths != nullptr) store(depths + x, seen);
    }
  }

 private:
  /// In sRGB: the colour of a row, unless the sky is seen.
  std::optional<Triple> backdrop(int y) const {
    if (const auto& chosen = request_.style.background) return spread(scene::to_colour(*chosen));
    const Sky& sky = request_.lighting.sky;
    if (!sky.is_backdrop) return std::nullopt;
    const Float8 share = all((float(y) + 0.5F) / float(lens_.size.height));
    return to_srgb(mix(spread(sky.zenith), spread(sky.horizon), share));
  }

  Triple sky_seen(const Triple& sight) const {
    const Sky& sky = request_.lighting.sky;
    const Float8 up = dot(sight, spread(world_axes_[1]));
    if (!sky.panorama) {
      const Float8 height = max(up, Float8{});
      return mix(spread(sky.horizon), spread(sky.zenith), height * 1.25F / (height + 0.25F));
    }
    const Float8 x = dot(sight, spread(world_axes_[0]));
    const Float8 z = dot(sight, spread(world_axes_[2]));
    Triple seen;
    for (int i = 0; i < 8; ++i) {
      const Rgb colour = sky.panorama->at(x[i], up[i], z[i]);
      seen.x[i] = colour[0];
      seen.y[i] = colour[1];
      seen.z[i] = colour[2];
    }
    return seen;
  }

  /// The depth at which the lines of sight meet the ground from above, or `far_away`.
  Float8 to_ground(const Float8& u, const Float8& v) const {
    const Float4& up = world_axes_[1];
    const Float8 sideways = u * up[0] + v * up[1];
    const Float8 height = lens_.parallel ? height_ + sideways : all(height_);
    const Float8 descent = lens_.parallel ? all(-up[2]) : -(sideways + up[2]);
    const Int8 seen = (descent > 1e-6F) & (lens_.parallel ? Int8{} - 1 : height > 0);
    return seen ? height / descent : all(Layer::far_away);
  }

  void add_ground(const Int8& mask, const Triple& position, const Triple& sight,
                  const Float8* noise, Triple& colour, Float8& alpha) const {
    const Triple up = spread(world_axes_[1]);
    if (ground_ == Ground::Kind::shadow_only) {
      const Float8 shade = (1 - sunlight_.at(position, up, mask, 2.5F, noise)) * shadow_strength_;
      colour = colour * (1 - shade);
      alpha = max(alpha, shade);
      return;
    }
    const Triple light =
        light_on({mask, position, up, spread(request_.lighting.ground.colour), Int8{}, all(1)},
                 sight, noise, Finish::matt);
    colour = choose(mask, to_srgb(light), colour);
    alpha = mask ? all(1) : alpha;
  }

  Triple sky_light(const Triple& normal) const {
    const Triple light = spread(sky_) + times(sky_slope_, normal);
    return {max(light.x, Float8{}), max(light.y, Float8{}), max(light.z, Float8{})};
  }

  Triple light_on(const Points& p, const Triple& sight, const Float8* noise) const {
    return light_on(p, sight, noise, request_.lighting.finish);
  }

  /// Linear, and ready for the screen.
  Triple light_on(const Points& p, const Triple& sight, const Float8* noise, Finish finish) const {
    const Float8 facing = max(dot(p.normal, spread(to_sun_)), Float8{});
    // Hollows that are too small for the shadow maps get less sun as well.
    const Float8 lit = sunlight_.at(p.position, p.normal, p.mask & (facing > 0), 1, noise) *
                       (0.65F + 0.35F * p.openness);
    const Gloss& plain = request_.glosses[0];
    Triple specular = spread(plain.specular);
    Float8 shininess = all(plain.shininess);
    Triple ambient = p.colour;
    Triple light{};
    Float8 mirror = all(finish == Finish::metal ? 1 : 0);
    if (finish == Finish::own && any(p.gloss != 0)) {
      static_assert(sizeof(Gloss) % sizeof(float) == 0);
      const Int8 first = p.gloss * int(sizeof(Gloss) / sizeof(float));
      const auto one = [&](const float& member) { return gather<Float8>(&member, first); };
      const auto three = [&](const Rgb& c) { return Triple{one(c[0]), one(c[1]), one(c[2])}; };
      specular = three(plain.specular);
      shininess = one(plain.shininess);
      mirror = one(plain.mirror);
      light = three(plain.emissive) + p.colour * one(plain.glow);
      ambient = mix(ambient, three(plain.ambient), one(plain.has_ambient));
    } else if (finish != Finish::own) {
      specular = finish == Finish::metal ? p.colour * 1.5F
                                         : spread(Float4{} + (finish == Finish::matt    ? 0.F
                                                              : finish == Finish::glass ? 2.F
                                                                                        : 0.3F));
      shininess = all(finish == Finish::glass ? 200 : 70);
    }
    const Float8 peak = max(dot(p.normal, unit(spread(to_sun_) - sight)), Float8{});
    // Schlick's stand-in for a power.
    const Float8 highlight = peak / (shininess - shininess * peak + peak) * min(facing * 4, all(1));
    light = light +
            spread(sun_) * (p.colour * (facing * (1 - 0.7F * mirror)) + specular * highlight) * lit;
    Triple from_sky = ambient * sky_light(p.normal);
    if (any(mirror > 0)) {
      const Triple mirrored = sight - p.normal * (2 * dot(sight, p.normal));
      const Float8 above = clamp(dot(mirrored, spread(world_axes_[1])) * 6 + 0.5F, 0, 1);
      from_sky = mix(from_sky, p.colour * sky_light(mirrored) * (0.8F + 1.1F * above), mirror);
    }
    light = light + from_sky * p.openness;
    return fogged(toned(light), p.position.z);
  }

  Triple toned(const Triple& light) const {
    const Triple exposed = light * gain_;
    if (request_.lighting.tone == Tone::none) return exposed;
    return {filmic(exposed.x), filmic(exposed.y), filmic(exposed.z)};
  }

  Triple fogged(const Triple& light, const Float8& depth) const {
    const Style& style = request_.style;
    if (!style.fog || style.fog_density <= 0) return light;
    Float8 clear = clamp((fog_range_[1] - depth) / (fog_range_[1] - fog_range_[0]), 0, 1);
    for (int i = 0; i < 8 && style.fog_density != 1; ++i)
      clear[i] = std::pow(clear[i], style.fog_density);
    return mix(spread(fog_colour_), light, clear);
  }

  const ShadingRequest& request_;
  const Lens& lens_;
  float phase_;
  Occlusion occlusion_;
  Sunlight sunlight_;
  /// All directions and lengths are in view space.
  Float4 world_axes_[3];
  Float4 to_sun_;
  Float4 sun_;
  Float4 sky_;
  Float4 sky_slope_[3];
  Ground::Kind ground_ = Ground::Kind::none;
  /// Of the eye above the ground.
  float height_ = 0;
  float shadow_strength_;
  float gain_;
  Float4 fog_colour_;
  std::array<float, 2> fog_range_;
};

FOR_EACH_PROCESSOR void shade_rows(const Shader& shader, int first, int end, Colours& colours,
                                   Plane<float>* depths) {
  for (int y = first; y < end; ++y)
    shader.shade_row(y, colours.at(0, y), depths ? depths->at(0, y) : nullptr);
}

}  // namespace

void shade(const ShadingRequest& request, base::Workers& workers, Colours& colours,
           Plane<float>* depths) {
  const Size size = request.projection.lens.size;
  colours.resize(size);
  if (depths != nullptr) depths->resize(size);
  const Shader shader(request);
  workers.for_rows(size.height,
                   [&](int first, int end) { shade_rows(shader, first, end, colours, depths); });
}

}  // namespace render
