#include "render/path/tracer.hpp"

#include "scene/graph/bounds.hpp"

namespace render::path {
namespace {

/// How quickly a beam widens after a matt bounce, which blurs what it meets anyway.
constexpr float matt_spread = 0.03F;
/// After such a bounce no highlight is sharper than this, or it would be found as rare sparks.
constexpr float blurred_roughness = 0.35F;
/// Unless the bounces are limited, so many faces of glass do not count.
constexpr int free_passes = 32;

/// From -1 to 1, and most likely 0.
float tent(float u) { return u < 0.5F ? std::sqrt(2 * u) - 1 : 1 - std::sqrt(2 - 2 * u); }

/// The weight of the first of two ways to find the same light (Veach, 1997).
float power_share(float density, float other) {
  return density > 0 ? 1 / (1 + other / density * (other / density)) : 0;
}

/// What comes back from a porous solid, whose first bounce lets a share `open` out. The rest
/// wanders ever deeper, so its loss grows with the root of what one bounce absorbs, as in
/// diffusion.
Float4 out_of_hollows(Float4 colour, float open) {
  for (int i = 0; i < 3; ++i)
    colour[i] *= open / (open + (1 - open) * std::sqrt(std::max(0.F, 1 - colour[i])));
  return colour;
}

/// The reverse of filmic().
Float4 before_filmic(Float4 shown) {
  for (int i = 0; i < 3; ++i) {
    const float a = 2.51F - 2.43F * shown[i];
    const float b = 0.03F - 0.59F * shown[i];
    shown[i] = (std::sqrt(b * b + 0.56F * a * shown[i]) - b) / (1.2F * a);
  }
  return shown;
}

/// Moves the beam to a surface, on the side of its face or, with -1, on the other.
void advance(Beam& beam, const Surface& surface, double side) {
  const double rounding = 4e-15 * (beam.origin.cwiseAbs().sum() + std::abs(surface.distance));
  beam.origin += vector_of(beam.direction) * surface.distance +
                 vector_of(surface.face) * (side * (surface.gap + rounding));
  beam.width += beam.spread * surface.distance;
}

}  // namespace

struct Tracer::Path {
  Walker& walker;
  Sampler sampler;
  Beam beam;
  Sample sample;
  /// The share of the light along the beam that reaches the camera.
  Float4 weight = white;
  int surfaces = 0;
  int passes = 0;
  /// Of the last bounce, if the sky was also sampled there.
  float density = 0;
  /// The most that has happened to the path so far.
  enum class Past { straight, mirrored, scattered } past = Past::straight;
  bool in_glass = false;
};

Tracer::Tracer(const Shot& shot, const Node& root)
    : shot_(shot),
      root_(&root),
      lighting_(shot.style.choices.lighting()),
      dome_(shot.style),
      has_backdrop_(shot.style.transparent || backdrop_of(shot.style, lighting_.sky, 0, 1)),
      sun_(lanes_of(lighting_.sun.colour) * lanes_of(shot.style.light) * pi),
      sun_basis_(lanes_of(lighting_.sun.direction())),
      axes_(shot.camera.axes()),
      eye_(shot.camera.eye()),
      pixel_(2 * shot.camera.half_height / shot.size.height) {
  const scene::Primitive& all = *shot.root;
  if (all.empty()) {
    lighting_.ground = {};
  } else if (lighting_.ground.kind != Ground::Kind::none) {
    // A hair lower, so that it does not fight with a floor of the scene's own.
    const double radius = all.summary().radius;
    ground_height_ = -scene::reach(all, -Vec3::UnitY(), 1e-4 * radius, 5000) - 1e-5 * radius;
  }
  const Rgb& fog = shot.style.fog_colour;
  fog_ = linear_of({fog[0], fog[1], fog[2], 0});
  if (lighting_.tone == Tone::filmic) fog_ = before_filmic(fog_);
  fog_ /= std::exp2(lighting_.exposure);
  // As for a model at ten times the focal length.
  if (const float stop = shot.style.tracing.aperture.value_or(0); stop > 0) lens_ = 0.05 / stop;
}

Walker Tracer::walker() const {
  return {*root_,
          {shot_.style.textures, shot_.style.alpha_test},
          shot_.every_part ? 100'000'000U : 100'000U};
}

Beam Tracer::beam_through(int x, int y, Sampler& sampler) const {
  const Camera& camera = shot_.camera;
  const Pair place = sampler.pair();
  const float blur = shot_.style.antialias ? 1 : 0;
  const Vec3 across((x + 0.5 + blur * tent(place.u) - shot_.size.width / 2.0) * pixel_,
                    (shot_.size.height / 2.0 - y - 0.5 + blur * tent(place.v)) * pixel_, 0);
  const Vec3 lens = lens_ > 0 ? Vec3(vector_of(in_disc(sampler.pair())) * lens_) : Vec3::Zero();
  const Vec3 start = camera.parallel ? Vec3(across + lens) : lens;
  Beam beam{eye_ + axes_ * start * camera.distance,
            normalised(lanes_of(Vec3(axes_ * (across - start - Vec3::UnitZ()))))};
  const double width = shot_.every_part ? 0 : pixel_;
  if (!camera.parallel) {
    beam.spread = float(width);
    return beam;
  }
  // A parallel view also shows what lies behind its eye.
  const Vec3 along = vector_of(beam.direction);
  beam.origin += along * (along.dot(Vec3::Map(root_->centre.data()) - beam.origin) -
                          1.01 * shot_.root->summary().radius);
  beam.width = width * camera.distance;
  return beam;
}

double Tracer::to_ground(const Beam& beam) const {
  if (beam.direction[1] >= 0 || beam.origin.y() < ground_height_) return INFINITY;
  return (ground_height_ - beam.origin.y()) / beam.direction[1];
}

Float4 Tracer::towards_sun(Sampler& sampler) const {
  Float4 point = in_disc(sampler.pair()) * lighting_.sun.radius;
  point[2] = 1;
  return normalised(sun_basis_.outer(point));
}

bool Tracer::is_open(Path& path, Beam beam, const Float4& direction, bool is_sun) const {
  beam.direction = direction;
  beam.length = INFINITY;
  if (lighting_.ground.kind == Ground::Kind::matt && to_ground(beam) < INFINITY) return false;
  beam.chance = path.sampler.number();
  beam.opacity = is_sun && lighting_.finish == Finish::glass ? glass_opacity : 1;
  beam.seeks_sun = is_sun && lighting_.finish == Finish::own;
  return !path.walker.is_blocked(beam);
}

/// The studio's floor is not seen, and is darker only for the light that the scene keeps from it.
float Tracer::shadow_on_backdrop(Path& path) const {
  const double distance = to_ground(path.beam);
  if (distance == INFINITY || !shot_.style.shadow) return 0;
  const Float4 up{0, 1, 0, 0};
  Beam beam = path.beam;
  advance(beam, {.distance = distance, .face = up}, 1);
  const Float4 sunwards = towards_sun(path.sampler);
  float shade = 0;
  if (lighting_.sun.shines() && sunwards[1] > 0 && !is_open(path, beam, sunwards, true))
    shade += 0.4F;
  if (!shot_.every_part) beam.spread = matt_spread;
  if (!is_open(path, beam, about(up, path.sampler.pair()), true)) shade += 0.45F;
  // Seen edge-on, a shadow on nothing would show as a smear.
  return shade * std::clamp(float(axes_(1, 2)) * 8, 0.F, 1.F);
}

void Tracer::escape(Path& path, int y) const {
  const Float4& direction = path.beam.direction;
  const bool has_floor = lighting_.ground.kind == Ground::Kind::shadow_only;
  if (path.surfaces == 0) {
    if (!has_backdrop_) path.sample = {dome_.seen(direction), Float4{} + 1};
    if (has_floor) path.sample.light[3] = shadow_on_backdrop(path);
    return;
  }
  Float4 light;
  if (path.past == Path::Past::straight) {
    const auto behind = backdrop_of(shot_.style, lighting_.sky, y, shot_.size.height);
    light = behind ? *behind : dome_.seen(direction);
    if (has_floor) light *= 1 - shadow_on_backdrop(path);
  } else {
    light = path.past == Path::Past::mirrored ? dome_.reflected(direction) : dome_.light(direction);
  }
  if (path.density > 0) light *= power_share(path.density, dome_.density(direction));
  path.sample.light += path.weight * light;
}

/// The path's beam must have been moved to the surface.
Float4 Tracer::direct_light(Path& path, const Surface& surface, const Reflector& reflector) const {
  Float4 sum{};
  if (lighting_.sun.shines()) {
    const Float4 in = towards_sun(path.sampler);
    if (dot(in, surface.face) > 0 && dot(in, surface.normal) > 0 &&
        (!shot_.style.shadow || is_open(path, path.beam, in, true)))
      sum = (reflector.matt(in).value + reflector.glossy(in).value) * sun_;
  }
  return sum;
}

void Tracer::seek_sky(Path& path, const Surface& surface, const Reflector& reflector) const {
  const Pair pair = path.sampler.pair();
  const Float4 in = dome_.sample(pair, path.sampler.number());
  const float density = dome_.density(in);
  if (!(dot(in, surface.face) > 0 && density > 0) || !is_open(path, path.beam, in, false)) return;
  for (const Reflector::Lobe& lobe : {reflector.matt(in), reflector.glossy(in)}) {
    path.sample.light +=
        path.weight * lobe.value * dome_.light(in) * (power_share(density, lobe.density) / density);
  }
}

bool Tracer::scatter(Path& path, Surface& surface, const Float4& colour) const {
  const scene::Material* material = surface.paint.material;
  if (material == nullptr || !material->substance) return reflect(path, surface, colour);
  const scene::Substance& substance = *material->substance;
  const Beam& beam = path.beam;
  if (substance.ripples > 0 && surface.face[1] > 0.99F && path.past != Path::Past::scattered)
    surface.normal =
        rippled(beam.origin + vector_of(beam.direction) * surface.distance, substance.ripples,
                (beam.width + beam.spread * surface.distance) /
                    std::sqrt(std::abs(beam.direction[1]) + 1e-6F));
  const float lot = substance.glass + substance.leaf > 0 ? path.sampler.pair().u : 0;
  if (substance.glass > 0 && (lot < substance.glass || surface.from_inside))
    return pass_glass(path, surface, colour);
  if (lot >= 1 - (1 - substance.glass) * substance.leaf) {
    // It goes on as if it had come to a matt surface from behind.
    advance(path.beam, surface, 0);
    surface.distance = 0;
    surface.face = -surface.face;
    surface.normal = -surface.normal;
    path.beam.direction = -surface.normal;
    surface.paint.material = nullptr;
  }
  return reflect(path, surface, colour);
}

bool Tracer::reflect(Path& path, const Surface& surface, const Float4& colour) const {
  const Float4 out = -path.beam.direction;
  const Float4 normal = dot(out, surface.normal) > 0 ? surface.normal : surface.face;
  const bool blurred = path.past == Path::Past::scattered;
  const Reflector reflector(colour, surface.paint.material, blurred ? blurred_roughness : 0, normal,
                            out);
  if (path.surfaces == 1) path.sample.albedo += reflector.albedo();
  advance(path.beam, surface, 1);
  path.sample.light += path.weight * direct_light(path, surface, reflector);
  const bool seeks_sky = dome_.is_sampled();
  if (seeks_sky) seek_sky(path, surface, reflector);
  Reflector::Bounce bounce = reflector.sample(path.sampler.pair());
  // A smooth normal may send it under the face, from where it is folded back.
  if (const float rise = dot(bounce.direction, surface.face); rise < 0) {
    bounce.direction -= surface.face * (2 * rise);
    bounce.density = 0;
  }
  path.weight *= bounce.weight;
  path.beam.direction = bounce.direction;
  path.density = seeks_sky ? bounce.density : 0;
  path.past = bounce.is_glossy && !blurred ? Path::Past::mirrored : Path::Past::scattered;
  if (!bounce.is_glossy && !shot_.every_part) path.beam.spread = matt_spread;
  return largest(path.weight) > 0;
}

bool Tracer::pass_glass(Path& path, const Surface& surface, const Float4& colour) const {
  const Float4 out = -path.beam.direction;
  const Float4 normal = dot(out, surface.normal) > 0 ? surface.normal : surface.face;
  if (path.surfaces == 1) path.sample.albedo += white;
  ++path.passes;
  // Solids that touch or overlap are one piece of glass, without faces inside.
  if (surface.is_solid && (path.in_glass || surface.from_inside)) {
    Beam beyond = path.beam;
    Surface wider = surface;
    wider.gap *= 1e5;
    advance(beyond, surface.from_inside ? wider : surface, -1);
    beyond.length = INFINITY;
    Surface next;
    if (!surface.from_inside || (path.walker.meets(beyond, next) && next.from_inside)) {
      path.beam = beyond;
      return true;
    }
  }
  const Refraction way = refract(out, normal, surface.from_inside, !surface.is_solid,
                                 surface.paint.material->substance->roughness, path.sampler);
  Beam passed = path.beam;
  advance(passed, surface, -1);
  advance(path.beam, surface, 1);
  if (!surface.from_inside && path.past != Path::Past::scattered) {
    const Reflector glint(Float4{}, surface.paint.material, 0, normal, out);
    path.sample.light += path.weight * direct_light(path, surface, glint);
  }
  if (way.passes) {
    path.beam = passed;
    // Its colour is what is left after the way in and the way out.
    path.weight *= surface.is_solid
                       ? Float4{std::sqrt(colour[0]), std::sqrt(colour[1]), std::sqrt(colour[2]), 0}
                       : colour;
  } else if (!surface.from_inside && path.past == Path::Past::straight) {
    path.past = Path::Past::mirrored;
  }
  if (surface.is_solid) path.in_glass = way.passes != surface.from_inside;
  path.beam.direction = normalised(way.direction);
  path.density = 0;
  return true;
}

void Tracer::add_fog(Sample& sample, double depth) const {
  const auto [begin, end] = shot_.style.fog_range;
  const double share = (end - depth) / std::max(end - begin, begin * 1e-4F + 1e-9F);
  const auto clear = float(std::pow(std::clamp(share, 0.0, 1.0), shot_.style.fog_density));
  // It is mixed in after the tone curve in the live picture, where a bright fog weighs less.
  const float veil = lighting_.tone == Tone::filmic ? (1 - clear) / (1 + clear) : 1 - clear;
  sample.light += (fog_ - sample.light) * veil;
  sample.albedo += (1 - sample.albedo) * veil;
}

Sample Tracer::trace(int x, int y, std::uint32_t number, Walker& walker) const {
  const std::uint64_t key = std::uint64_t{shot_.seed} << 32 | std::uint64_t(y) << 16 | unsigned(x);
  Path path{walker, Sampler(key, number)};
  Beam& beam = path.beam = beam_through(x, y, path.sampler);
  const bool has_ground = lighting_.ground.kind == Ground::Kind::matt;
  if (shot_.camera.parallel && beam.direction[1] < 0 && beam.origin.y() <= ground_height_) {
    const double above = beam.origin.y() - ground_height_ - shot_.root->summary().radius;
    beam.origin -= vector_of(beam.direction) * (above / beam.direction[1]);
  }
  const Vec3 start = beam.origin;
  double depth = 0;
  while (true) {
    beam.length = has_ground ? to_ground(beam) : INFINITY;
    beam.chance = path.sampler.number();
    Surface surface;
    const bool on_part = walker.meets(beam, surface);
    if (!on_part && beam.length == INFINITY) {
      escape(path, y);
      break;
    }
    Float4 colour = lanes_of(lighting_.ground.colour);
    if (on_part) {
      colour = linear_of(surface.paint.colour);
      const scene::Material* material = finished(surface.paint.material, lighting_.finish);
      surface.paint.material = material;
      if (material != nullptr) {
        const float glow = material->substance ? material->substance->glow : 0;
        path.sample.light +=
            path.weight * (glow > 0 ? colour * glow : linear_of(material->emissive));
      }
      if (surface.openness < 1) colour = out_of_hollows(colour, surface.openness);
    } else {
      const Float4 up{0, 1, 0, 0};
      surface = {beam.length, up, up};
    }
    const int usual = TraceChoices::usual_bounces + std::min(path.passes, free_passes);
    if (path.surfaces++ > shot_.style.tracing.bounces.value_or(usual)) break;
    if (path.surfaces == 1) {
      path.sample.albedo[3] = 1;
      path.sample.normal = surface.normal;
      depth = (eye_ - start - vector_of(beam.direction) * surface.distance).dot(axes_.col(2));
    }
    if (!scatter(path, surface, colour)) break;
    // Faint paths are ended by lot, and those that go on count for them.
    if (const float strength = largest(path.weight) * 2; path.surfaces > 1 && strength < 1) {
      if (path.sampler.pair().u >= strength) break;
      path.weight /= strength;
    }
  }
  if (shot_.style.fog && path.surfaces > 0) add_fog(path.sample, depth);
  return path.sample;
}

}  // namespace render::path
