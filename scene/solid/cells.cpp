// Decides what each part of a scene becomes in the grid: a solid, a sheet, a rod or ground.
#include "scene/solid/cells.hpp"

#include "scene/geometry/shapes.hpp"
#include "scene/graph/walk.hpp"
#include "scene/solid/bodies.hpp"
#include "scene/solid/voxels.hpp"

namespace scene::solid {
namespace {

constexpr double most_shapes = 5e6;
constexpr double most_cell_triangles = 20e6;
/// Enough to close the seam between two solids that only touch.
constexpr double least_offset = 0.05;

Rgba opaque(const Colour& colour) { return to_rgba({colour[0], colour[1], colour[2], 1}); }

/// The sides of a box, as it is placed.
Vec3 sides_of(const Box& box, const Affine& transform) {
  return transform.linear().colwise().norm().transpose().cwiseProduct(box.sizes());
}

/// The area that a body covers if it lies as terrain does, and else 0.
double plan_area(const Body& body, const Mat3& linear) {
  const double tilt = std::abs(linear(0, 1)) + std::abs(linear(2, 1)) + std::abs(linear(1, 0)) +
                      std::abs(linear(1, 2));
  return tilt < 1e-5 * linear(1, 1) ? body.plan_area * cofactors(linear).col(1).norm() : 0;
}

/// Leaves and roofs have few triangles, and no colours at their vertices.
bool may_be_terrain(const Body& body, const Mesh& mesh) {
  return body.triangles.size() >= 32 || !mesh.colours.empty();
}

/// A small round part with no more faces than the grid can tell: it errs by a fifth of a cell.
Placement coarsened(Placement part) {
  static const auto shapes = [] {
    std::map<std::pair<Solid, int>, PrimitivePtr> all;
    for (const Solid solid : {Solid::sphere, Solid::cylinder, Solid::cone}) {
      for (const int segments : {10, 16})
        all[{solid, segments}] = make_primitive("", solid_mesh(solid, segments));
    }
    return all;
  }();
  const Mesh& mesh = *part.primitive->mesh();
  const Vec3 sides = sides_of(part.primitive->summary().box, part.transform);
  const double width =
      mesh.solid == Solid::sphere ? sides.maxCoeff() : std::max(sides.x(), sides.z());
  const auto found = shapes.find({mesh.solid, width <= 8 ? 10 : 16});
  if (width <= 20 && found != shapes.end() && mesh.sections[0].material == default_material())
    part.primitive = found->second.get();
  return part;
}

class Caster {
 public:
  Caster(const Placement& root, const Box& box, double thickness, const Progress& progress)
      : root_(root), box_(box), thickness_(thickness), progress_(progress) {}

  Surface cast() {
    survey();
    std::size_t done = 0;
    const auto count = [&] {
      if (done++ % 1024 == 0) progress_(0.1 * double(done) / shapes_);
    };
    for_each_shape(
        [&](const Placement& part) {
          for (const Body& body : bodies_(*part.primitive->mesh())) add(body, part);
          count();
        },
        [&](const Placement& rod, const Vec3& half) {
          const Vec3 centre = rod.transform * rod.primitive->summary().box.center();
          shape_.points = {(centre - half).cast<float>(), (centre + half).cast<float>()};
          shape_.triangles = {{0, 1, 1}};
          shape_.colours = {opaque(rod.look.mean_of(rod.primitive->mean_colour()))};
          voxels_.add(shape_, float(thickness_ / 2));
          count();
        });
    return voxels_.join([&](double fraction) { progress_(0.1 + 0.9 * fraction); });
  }

 private:
  /// Whatever fits into a rod of the least thickness is that rod, however many parts it has.
  /// `take_rod` gets the way from the middle of its axis to one end.
  template <class TakePart, class TakeRod>
  void for_each_shape(TakePart take_part, TakeRod take_rod) const {
    walk(root_, [&](const Placement& next) {
      if (sides_of(next.primitive->summary().box, next.transform).norm() < 0.72 * thickness_) {
        take_rod(next, Vec3::Zero());
      } else if (next.primitive->mesh() == nullptr) {
        return true;
      } else if (const std::optional<Vec3> half = as_rod(next)) {
        take_rod(next, *half);
      } else {
        take_part(coarsened(next));
      }
      return false;
    });
  }

  std::optional<Vec3> as_rod(const Placement& part) const {
    const Solid solid = part.primitive->mesh()->solid;
    Vec3 sides = sides_of(part.primitive->summary().box, part.transform);
    Eigen::Index axis = 0;
    const double length = sides.maxCoeff(&axis);
    sides[axis] = 0;
    const bool round =
        solid == Solid::sphere || (axis == 1 && solid != Solid::none && solid != Solid::cube);
    if ((round ? sides.maxCoeff() : sides.norm()) > thickness_) return std::nullopt;
    // A ball is not drawn out into a rod.
    const double reach = solid == Solid::sphere ? std::max(0.0, length - thickness_) : length;
    return Vec3(part.transform.linear().col(axis).normalized() * reach / 2);
  }

  /// Finds whether there is terrain, and refuses too much.
  void survey() {
    double triangles = 0;
    double area = 0;
    double terrain = 0;
    const auto count = [&](double more) {
      triangles += more;
      if (++shapes_ > most_shapes || triangles > most_cell_triangles) {
        throw std::runtime_error(fmt::format(
            "--solid joins at most {:g} million shapes with {:g} million triangles; use a smaller "
            "depth, or a larger --thickness, which swallows small shapes",
            most_shapes / 1e6, most_cell_triangles / 1e6));
      }
      if (std::size_t(shapes_) % 4096 == 0) progress_(0);
    };
    for_each_shape(
        [&](const Placement& part) {
          const Mesh& mesh = *part.primitive->mesh();
          count(double(mesh.triangles.size()));
          area +=
              2 * transformed_area(part.primitive->summary().area, part.transform.linear()).sum();
          if (mesh.solid != Solid::none) return;
          for (const Body& body : bodies_(mesh))
            terrain += may_be_terrain(body, mesh) ? plan_area(body, part.transform.linear()) : 0;
        },
        [&](const Placement&, const Vec3& half) {
          count(1);
          area += 4 * thickness_ * (thickness_ + 2 * half.norm());
        });
    has_terrain_ = terrain > box_.sizes().x() * box_.sizes().z() / 5;
    // A thick skin fills cells as a larger surface would.
    const double faces = std::min(area * std::max(1.0, thickness_ / 8),
                                  (box_.sizes().array() + thickness_).prod() / 2);
    if (faces > most_faces) {
      throw std::runtime_error(
          fmt::format("--solid would need about {:.0f} million cells of surface, and the limit is "
                      "{:g} million; "
                      "try --resolution {:.0f}",
                      faces / 1e6, most_faces / 1e6,
                      std::floor(0.9 * box_.sizes().maxCoeff() * std::sqrt(most_faces / faces))));
    }
  }

  void add(const Body& body, const Placement& part) {
    const Mesh& mesh = *part.primitive->mesh();
    shape_.points.clear();
    for (const Vec3& point : body.points)
      shape_.points.emplace_back((part.transform * point).cast<float>());
    shape_.triangles = body.triangles;
    paint(body, part);
    // Over terrain, a level sheet of about its width is a sea.
    const double covered = has_terrain_ ? plan_area(body, part.transform.linear()) : 0;
    if (covered > 0 &&
        (may_be_terrain(body, mesh) || covered > box_.sizes().x() * box_.sizes().z() / 5)) {
      close_from_below(body);
      return voxels_.add(shape_, least_offset);
    }
    const double own = body.rim.empty() ? thickness_of(body, part) : 0;
    const double eighths = std::ceil(4 * (1 - own / thickness_) - 1e-6);
    voxels_.add(shape_, float(std::max(least_offset, eighths * thickness_ / 8)));
  }

  void paint(const Body& body, const Placement& part) {
    const Mesh& mesh = *part.primitive->mesh();
    const bool varies = shows_vertex_colours(mesh, part.look);
    shape_.colours.clear();
    auto section = mesh.sections.begin();
    for (const std::uint32_t i : body.sources) {
      while (i >= section->first + section->count && section + 1 != mesh.sections.end()) ++section;
      const Colour own = Finish::of(*section, part.look).mean();
      shape_.colours.push_back(
          opaque(varies ? to_colour(face_colour(mesh, mesh.triangles[i], own, 32)) : own));
    }
  }

  /// Of the closed body in `shape_`. Its box says nothing of a curved one, but its volume does.
  double thickness_of(const Body& body, const Placement& part) const {
    const double narrowest = sides_of(body.box, part.transform).minCoeff();
    const Solid solid = part.primitive->mesh()->solid;
    if (solid != Solid::none) return solid == Solid::cone ? narrowest / 2 : narrowest;
    double volume = 0;
    double area = 0;
    for (const Triangle& t : shape_.triangles) {
      const auto corner = [&](int i) {
        return Vec3((shape_.points[t[i]] - shape_.points[0]).cast<double>());
      };
      const Vec3 normal = (corner(1) - corner(0)).cross(corner(2) - corner(0)) / 2;
      volume += normal.dot(corner(0)) / 3;
      area += normal.norm();
    }
    return area > 0 ? std::min(narrowest, 3 * std::abs(volume) / area) : 0;
  }

  /// Adds walls down from the rim, and a floor.
  void close_from_below(const Body& body) {
    const auto below = std::uint32_t(shape_.points.size());
    for (std::uint32_t i = 0; i < below; ++i) {
      const Vec3f top = shape_.points[i];
      shape_.points.emplace_back(top.x(), float(box_.min().y() - thickness_), top.z());
    }
    for (std::size_t i = 0; i < body.triangles.size(); ++i) {
      const Triangle& t = body.triangles[i];
      shape_.triangles.push_back({below + t[2], below + t[1], below + t[0]});
      shape_.colours.push_back(shape_.colours[i]);
    }
    for (const auto& [triangle, corner] : body.rim) {
      const std::uint32_t from = body.triangles[triangle][corner];
      const std::uint32_t to = body.triangles[triangle][(corner + 1) % 3];
      shape_.add_face({to, from, below + from, below + to}, shape_.colours[triangle]);
    }
  }

  const Placement& root_;
  const Box box_;
  const double thickness_;
  const Progress& progress_;
  Bodies bodies_;
  Voxels voxels_;
  double shapes_ = 0;
  bool has_terrain_ = false;
  /// The one in hand.
  Surface shape_;
};

}  // namespace

Surface join_in_cells(const Placement& root, const Box& box, double thickness,
                      const Progress& progress) {
  return Caster(root, box, thickness, progress).cast();
}

}  // namespace scene::solid
