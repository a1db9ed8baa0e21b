#include "generators/lsystem/cpfg/painter.hpp"

#include "scene/geometry/shapes.hpp"

namespace lsystem::cpfg {

using scene::Affine;
using scene::Vec3;

Painter::Painter(const View& view, const Palette& palette, kit::Shapes& shapes, Tubes::Emit emit)
    : view_(view),
      palette_(palette),
      shapes_(shapes),
      emit_(std::move(emit)),
      faces_(shapes),
      tubes_(shapes) {}

kit::Paint Painter::paint(double colour, double texture) {
  const std::size_t index = texture >= 1 && texture <= 1e6 ? std::size_t(texture) - 1 : SIZE_MAX;
  if (index >= view_.textures.size()) return kit::Paint::solid(palette_[colour]);
  const View::Texture& chosen = view_.textures[index];
  if (!chosen.image) return kit::Paint::solid(palette_[colour]);
  const scene::Colour tint = chosen.decal ? scene::Colour::Ones() : palette_[colour];
  const auto [entry, is_new] = textures_.try_emplace({index, scene::to_rgba(tint)});
  if (is_new) entry->second = shapes_.texture(*chosen.image, tint);
  return entry->second;
}

void Painter::line(const Affine& frame, double length, double start_width, double end_width,
                   double colour) {
  if (view_.in_pixels) end_width = start_width = std::clamp(start_width, 1.0, 40.0) * pixel_;
  rod(frame, length, std::abs(start_width), std::abs(view_.tapered ? end_width : start_width),
      colour);
}

void Painter::rod(const Affine& frame, double length, double start_width, double end_width,
                  double colour) {
  if (length == 0 || start_width + end_width == 0) return;
  start_width = std::max(start_width, end_width / 16);
  const long narrowing = start_width == end_width ? 32 : std::lround(32 * end_width / start_width);
  Stems& stems = narrowing == 32
                     ? even_stems_
                     : stems_.try_emplace(narrowing, shapes_, double(narrowing) / 32).first->second;
  emit_(stems.rod(frame, length, start_width, palette_[colour]));
}

void Painter::ball(const Vec3& centre, double diameter, double colour) {
  if (diameter == 0) return;
  emit_({kit::sphere, scene::translation(centre) * scene::scaling(Vec3::Constant(diameter)),
         paint(colour, 0)});
}

void Painter::disc(const Affine& frame, double diameter, double colour) {
  if (diameter == 0) return;
  if (disc_ == kit::nothing) {
    std::vector<oni::Point> outline;
    for (int angle = 0; angle < 360; angle += 15) {
      outline.push_back(
          {{std::cos(angle * scene::degree) / 2, std::sin(angle * scene::degree) / 2, 0}});
    }
    scene::Mesh mesh;
    scene::add_polygon(mesh, outline);
    disc_ = shapes_.mesh(mesh);
  }
  emit_({disc_, frame * scene::scaling(Vec3::Constant(diameter)), paint(colour, 0)});
}

void Painter::surface(char32_t letter, const Affine& frame, double colour, double texture) {
  if (frame.linear().isZero(0)) return;
  if (palette_.has_ramps) {
    if (view_.surfaces.at(letter).colour != 0) colour = view_.surfaces.at(letter).colour;
    const double lit = std::clamp(view_.surface_ambient + 0.6 * view_.surface_diffuse, 0.0, 0.99);
    colour = 64 * (std::floor(colour / 64) + lit);
  }
  kit::ShapeId& shape = surfaces_[letter];
  if (shape == kit::nothing) shape = shapes_.mesh(view_.surfaces.at(letter).mesh());
  const auto own = view_.surface_textures.find(letter);
  const bool has_own = own != view_.surface_textures.end() && own->second >= 0;
  emit_({shape, frame, paint(colour, has_own ? own->second : texture)});
}

void Painter::open_polygon(const Affine& frame, double colour) {
  faces_.open(frame);
  face_colours_.push_back(colour);
}

void Painter::close_polygon() {
  if (face_colours_.empty()) return;
  const kit::Placed face = faces_.close();
  if (face.shape != kit::nothing)
    emit_({face.shape, face.transform, paint(face_colours_.back(), 0)});
  face_colours_.pop_back();
}

Ring Painter::tube(const Ring& from, const Ring& to, Span span, double colour, double texture) {
  if (const kit::Paint coat = paint(colour, texture); coat.texture != 0) {
    span.paint = coat;
    span.texture_rate = view_.textures[std::size_t(texture) - 1].ratio;
  }
  return tubes_.extend(from, to, span, emit_);
}

void Painter::finish(scene::Box& bounds) {
  bounds.extend(std::exchange(tubes_.bounds, {}));
  // About a pixel of cpfg's usual window.
  pixel_ = bounds.sizes().maxCoeff() / 400;
  end_tube();
  faces_.forget_open();
  face_colours_.clear();
}

}  // namespace lsystem::cpfg
