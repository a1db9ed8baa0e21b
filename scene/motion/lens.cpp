#include "scene/motion/lens.hpp"

namespace scene {
namespace {

/// Keeps one side of the lens.
class LensCutter {
 public:
  LensCutter(const Box& lens, bool keeps_inside)
      : lens_(lens), keeps_inside_(keeps_inside), small_(lens.diagonal().norm() / 32) {}

  /// Null if nothing is left.
  PrimitivePtr cut(const PrimitivePtr& primitive, const Affine& world, int depth = 0) {
    const Fate fate = fate_of(*primitive, world, depth);
    if (fate != Fate::cut) return fate == Fate::kept ? primitive : nullptr;
    work_ += primitive->mesh() ? primitive->mesh()->triangles.size() + 20 : primitive->size();
    if (primitive->mesh()) return cut_mesh(*primitive->mesh(), world);
    Group left;
    if (primitive->batch()) cut_batch(*primitive->batch(), world, depth, left);
    for (std::size_t i = 0; primitive->group() && i < primitive->size(); ++i) {
      Group::Child child = primitive->group()->children[i];
      child.primitive = cut(child.primitive, world * child.parent_from_child, depth + 1);
      if (child.primitive) left.children.push_back(std::move(child));
    }
    return left.children.empty() ? nullptr : make_primitive("", std::move(left));
  }

 private:
  enum class Fate { kept, dropped, cut };
  /// Past these, everything goes by its centre, so that a frame has an end.
  static constexpr std::size_t most_work = 5'000'000;
  static constexpr int most_depth = 200;

  /// A corner of a piece of a triangle: its place in the world, and the weights of the three.
  struct Corner {
    Vec3 world;
    Vec3f weights;
  };
  using Polygon = std::vector<Corner>;

  Fate fate_of(const Primitive& primitive, const Affine& world, int depth) const {
    if (primitive.empty()) return Fate::dropped;
    const Box box = transformed(primitive.summary().box, world);
    if (lens_.intersects(box) && !lens_.contains(box) && box.diagonal().norm() > small_ &&
        work_ < most_work && depth < most_depth)
      return Fate::cut;
    return lens_.contains(box.center()) == keeps_inside_ ? Fate::kept : Fate::dropped;
  }

  void cut_batch(const Batch& batch, const Affine& world, int depth, Group& left) {
    std::vector<std::size_t> whole;
    for (std::size_t i = 0; i < batch.size; ++i) {
      const Affine place = batch.placement(i);
      const PrimitivePtr rest = cut(batch.primitive, world * place, depth + 1);
      if (rest == batch.primitive) {
        whole.push_back(i);
      } else if (rest) {
        left.children.push_back(
            {rest, place, {batch.colours.empty() ? nullptr : plain_material(batch.colours[i])}});
      }
    }
    if (whole.empty()) return;
    Batch kept{batch.primitive, whole.size(), batch.stride};
    kept.allocate();
    float* next = kept.numbers.get();
    for (const std::size_t i : whole) {
      next = std::copy_n(&batch.numbers[i * batch.stride], batch.stride, next);
      if (!batch.colours.empty()) kept.colours.push_back(batch.colours[i]);
    }
    left.children.push_back({make_primitive("", std::move(kept)), Affine::Identity()});
  }

  /// Sutherland and Hodgman's clipping, at the face of that number. Returns what it takes away.
  Polygon clip(Polygon& polygon, int face) const {
    const int axis = face / 2;
    const auto beyond = [&](const Corner& corner) {
      return face % 2 == 0 ? lens_.min()[axis] - corner.world[axis]
                           : corner.world[axis] - lens_.max()[axis];
    };
    Polygon within;
    Polygon taken;
    for (std::size_t i = 0; i < polygon.size(); ++i) {
      const Corner& a = polygon[i];
      const Corner& b = polygon[(i + 1) % polygon.size()];
      (beyond(a) > 0 ? taken : within).push_back(a);
      if ((beyond(a) > 0) == (beyond(b) > 0)) continue;
      const double f = beyond(a) / (beyond(a) - beyond(b));
      within.push_back(
          {a.world + f * (b.world - a.world), a.weights + float(f) * (b.weights - a.weights)});
      taken.push_back(within.back());
    }
    polygon = std::move(within);
    return taken;
  }

  static void add_piece(const Mesh& mesh, const Triangle& t, const Polygon& piece, Mesh& left) {
    if (piece.size() < 3) return;
    const auto first = std::uint32_t(left.positions.size());
    for (const Corner& corner : piece) {
      const Vec3f& w = corner.weights;
      const auto mix = [&](const auto& from, auto& into) {
        if (!from.empty())
          into.emplace_back(w[0] * from[t[0]] + w[1] * from[t[1]] + w[2] * from[t[2]]);
      };
      mix(mesh.positions, left.positions);
      mix(mesh.normals, left.normals);
      mix(mesh.texture_coordinates, left.texture_coordinates);
      if (mesh.colours.empty()) continue;
      Colour colour = Colour::Zero();
      for (int i = 0; i < 3; ++i) colour += w[i] * to_colour(mesh.colours[t[i]]);
      left.colours.push_back(to_rgba(colour));
    }
    for (std::uint32_t i = 1; i + 1 < piece.size(); ++i)
      left.triangles.push_back({first, first + i, first + i + 1});
  }

  PrimitivePtr cut_mesh(const Mesh& mesh, const Affine& world) const {
    Mesh left;
    Polygon polygon;
    for (const Mesh::Section& section : mesh.sections) {
      const std::size_t first = left.triangles.size();
      for (const Triangle& triangle : mesh.triangles_of(section)) {
        polygon.clear();
        Box box;
        for (int i = 0; i < 3; ++i) {
          polygon.push_back(
              {world * mesh.positions[triangle[i]].cast<double>().eval(), Vec3f::Unit(i)});
          box.extend(polygon.back().world);
        }
        const bool meets = lens_.intersects(box);
        for (int face = 0; meets && !lens_.contains(box) && face < 6; ++face) {
          const Polygon taken = clip(polygon, face);
          if (!keeps_inside_) add_piece(mesh, triangle, taken, left);
        }
        if (meets == keeps_inside_) add_piece(mesh, triangle, polygon, left);
      }
      if (left.triangles.size() > first)
        left.sections.push_back({first, left.triangles.size() - first, section.material});
    }
    return left.triangles.empty() ? nullptr : make_primitive("", std::move(left));
  }

  Box lens_;
  bool keeps_inside_;
  double small_;
  std::size_t work_ = 0;
};

}  // namespace

PrimitivePtr through_lens(const PrimitivePtr& outside, const PrimitivePtr& inside,
                          const Box& lens) {
  Group both;
  for (const bool within : {false, true}) {
    if (PrimitivePtr side =
            LensCutter(lens, within).cut(within ? inside : outside, Affine::Identity()))
      both.children.push_back({std::move(side), Affine::Identity()});
  }
  return make_primitive("", std::move(both));
}

PrimitivePtr rim_of_lens(const Box& lens) {
  const Vec3 thickness = Vec3::Constant(lens.sizes().maxCoeff() / 70);
  const Coat dark{plain_material({40, 44, 52, 255})};
  Group rim;
  for (int corner = 0; corner < 8; ++corner) {
    for (const int step : {1, 2, 4}) {
      if ((corner & step) != 0) continue;
      const Box edge(lens.corner(Box::CornerType(corner)),
                     lens.corner(Box::CornerType(corner | step)));
      rim.children.push_back({built_in("@cube"),
                              translation(edge.center()) * scaling(edge.sizes() + thickness),
                              dark});
    }
  }
  return make_primitive("", std::move(rim));
}

}  // namespace scene
