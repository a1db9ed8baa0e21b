#include "scene/geometry/shapes.hpp"

#include "scene/geometry/triangulate.hpp"

namespace scene {
namespace {

/// A point of an outline that is turned about the y axis.
struct Ring {
  double radius;
  double y;
  Eigen::Vector2d normal;
  double t;
};

void add_band(Mesh& mesh, const std::vector<Ring>& rings, int segments) {
  const auto first = std::uint32_t(mesh.positions.size());
  const auto row = std::uint32_t(segments + 1);
  for (const Ring& ring : rings) {
    for (int i = 0; i <= segments; ++i) {
      const double angle = 2 * std::numbers::pi * (i % segments) / segments;
      const Vec3 out = rotation(Vec3::UnitY(), angle).linear() * -Vec3::UnitZ();
      const Vec3 normal = out * ring.normal.x() + Vec3::UnitY() * ring.normal.y();
      mesh.positions.emplace_back((out * ring.radius + Vec3::UnitY() * ring.y).cast<float>());
      mesh.normals.emplace_back(normal.normalized().cast<float>());
      mesh.texture_coordinates.emplace_back(float(i) / float(segments), ring.t);
    }
  }
  for (std::uint32_t r = 0; r + 1 < rings.size(); ++r) {
    for (std::uint32_t i = 0; i + 1 < row; ++i) {
      const std::uint32_t a = first + r * row + i;
      if (rings[r].radius > 0) mesh.triangles.push_back({a, a + 1, a + row + 1});
      if (rings[r + 1].radius > 0) mesh.triangles.push_back({a, a + row + 1, a + row});
    }
  }
}

void add_cap(Mesh& mesh, double radius, double y, int segments) {
  if (radius <= 0) return;
  const auto first = std::uint32_t(mesh.positions.size());
  const Vec3 normal = Vec3::UnitY() * 2 * y;
  for (int i = 0; i < segments; ++i) {
    const Vec3 out =
        rotation(normal, 2 * std::numbers::pi * i / segments).linear() * -Vec3::UnitZ();
    mesh.positions.emplace_back((out * radius + normal / 2).cast<float>());
    mesh.normals.emplace_back(normal.cast<float>());
    mesh.texture_coordinates.emplace_back(0.5 + out.x() / 2, 0.5 - out.z() * y);
    if (i >= 2) mesh.triangles.push_back({first, first + i - 1, first + i});
  }
}

Mesh finished(Mesh mesh) {
  mesh.sections = {{0, mesh.triangles.size(), default_material()}};
  return mesh;
}

/// Adds the face, given as it lies towards +z, once for each turn.
void add_faces(Mesh& mesh, const std::vector<oni::Point>& face, const Vec3& axis,
               std::initializer_list<int> quarter_turns) {
  for (const int turns : quarter_turns) {
    std::vector<oni::Point> corners = face;
    for (oni::Point& corner : corners) {
      Eigen::Map<Vec3> position(corner.position.data());
      position = (rotation(axis, turns * 90 * degree).linear() * position).eval();
    }
    add_polygon(mesh, corners);
    const Vec3f normal = mesh.area_of(mesh.triangles.back()).normalized().cast<float>();
    mesh.normals.resize(mesh.positions.size(), normal);
  }
}

const std::vector<oni::Point> square = {{{-0.5, -0.5, 0.5}, {{0, 0}}},
                                        {{0.5, -0.5, 0.5}, {{1, 0}}},
                                        {{0.5, 0.5, 0.5}, {{1, 1}}},
                                        {{-0.5, 0.5, 0.5}, {{0, 1}}}};

}  // namespace

Mesh solid_mesh(Solid solid, int segments) {
  Mesh mesh;
  if (solid == Solid::cube) {
    add_faces(mesh, square, Vec3::UnitY(), {0, 1, 2, 3});
    add_faces(mesh, square, Vec3::UnitX(), {1, 3});
  } else if (solid == Solid::sphere) {
    const int bands = std::max(2, segments / 2);
    std::vector<Ring> rings;
    for (int i = 0; i <= bands; ++i) {
      const Vec3 out = rotation(Vec3::UnitZ(), std::numbers::pi * i / bands) * -Vec3::UnitY();
      rings.push_back({out.x() / 2, out.y() / 2, out.head<2>(), double(i) / bands});
    }
    add_band(mesh, rings, segments);
  } else {
    mesh = frustum_mesh(0.5, solid == Solid::cone ? 0 : 0.5, segments);
  }
  mesh.solid = solid;
  return finished(std::move(mesh));
}

Mesh frustum_mesh(double bottom_radius, double top_radius, int segments) {
  Mesh mesh;
  const Eigen::Vector2d normal(1, bottom_radius - top_radius);
  add_band(mesh, {{bottom_radius, -0.5, normal, 0}, {top_radius, 0.5, normal, 1}}, segments);
  add_cap(mesh, bottom_radius, -0.5, segments);
  add_cap(mesh, top_radius, 0.5, segments);
  return finished(std::move(mesh));
}

Mesh pyramid_mesh() {
  Mesh mesh;
  add_faces(mesh, {square[0], square[1], {{0, 0.5, 0}, {{0.5, 1}}}}, Vec3::UnitY(), {0, 1, 2, 3});
  add_faces(mesh, square, Vec3::UnitX(), {1});
  return finished(std::move(mesh));
}

void add_polygon(Mesh& mesh, const std::vector<oni::Point>& corners) {
  std::vector<Vec3> points;
  points.reserve(corners.size());
  for (const oni::Point& corner : corners) points.emplace_back(corner.position.data());
  const std::vector<Eigen::Vector2d> flat = flatten(points);
  Eigen::AlignedBox2d extent;
  for (const auto& point : flat) extent.extend(point);
  const auto first = std::uint32_t(mesh.positions.size());
  for (std::size_t i = 0; i < corners.size(); ++i) {
    Eigen::Vector2d st = (flat[i] - extent.min()).cwiseQuotient(extent.sizes().cwiseMax(1e-30));
    if (corners[i].texture) st = Eigen::Vector2d(corners[i].texture->data());
    mesh.positions.emplace_back(points[i].cast<float>());
    mesh.texture_coordinates.emplace_back(st.cast<float>());
  }
  for (const Triangle& t : triangulate(flat)) {
    mesh.triangles.push_back({first + t[0], first + t[1], first + t[2]});
  }
}

oni::AddMesh to_wire(const std::string& name, const Mesh& mesh, const std::string& texture) {
  const auto optional = [](const auto& items) {
    return items.empty() ? std::nullopt : std::optional(oni::Data::pack(items));
  };
  return {name,
          oni::Data::pack(mesh.positions),
          oni::Data::pack(mesh.triangles),
          optional(mesh.normals),
          optional(mesh.texture_coordinates),
          optional(mesh.colours),
          texture};
}

}  // namespace scene
