#pragma once

#include <mutex>
#include <variant>

#include "scene/geometry/mesh.hpp"
#include "scene/graph/material.hpp"

namespace scene {

class Primitive;
struct Hierarchy;
/// Primitives never change once made, so any thread may walk a graph that it holds.
using PrimitivePtr = std::shared_ptr<const Primitive>;

/// Combined primitives nest at most this deep.
inline constexpr int max_graph_height = 10000;
/// Coordinates beyond this would overflow single precision when squared.
inline constexpr double max_coordinate = 1e18;

/// Exact up to 2^64, and approximate beyond.
using Count = long double;

/// Primitives, each placed once.
struct Group {
  struct Child {
    PrimitivePtr primitive;
    Affine parent_from_child;
    Coat coat;
    /// For the owner's use: a stream keeps the entity's number here.
    std::uint32_t label = 0;
  };
  std::vector<Child> children;
};

/// One primitive, placed many times, in the packed form of the wire.
struct Batch {
  PrimitivePtr primitive;
  std::size_t size = 0;
  /// Floats a member: 12 for the affine layout, 3 for shifts.
  std::size_t stride = 12;
  std::shared_ptr<float[]> numbers;
  /// Empty, or one a member.
  std::vector<Rgba> colours;

  /// Makes room for `size` members, without clearing it.
  void allocate();
  Affine placement(std::size_t index) const {
    const float* at = &numbers[index * stride];
    Affine result = Affine::Identity();
    if (stride == 3) {
      result.translation() = Eigen::Map<const Vec3f>(at).cast<double>();
    } else {
      result.matrix() = Eigen::Map<const Eigen::Matrix<float, 3, 4>>(at).cast<double>();
    }
    return result;
  }
};

/// A primitive where it stands.
struct Placement {
  const Primitive* primitive = nullptr;
  Affine transform = Affine::Identity();
  Look look;

  Placement operator*(const Placement& inner) const {
    return {inner.primitive, transform * inner.transform, look.over(inner.look)};
  }
};

/// What is known of a primitive without expanding it.
struct Summary {
  Count parts = 0;
  Count triangles = 0;
  int height = 0;
  /// Both enclose it; the sphere is about the box's centre.
  Box box;
  double radius = 0;
  /// About how much of the box's three faces it covers, as areas, seen along x, y and z.
  Vec3 area = Vec3::Zero();
};

class Primitive : public std::enable_shared_from_this<Primitive> {
 public:
  using Content = std::variant<Mesh, Group, Batch>;

  /// Throws oni::BadMessage if a number is not finite, or a limit above is passed. The nameless
  /// groups that only collect entities are not held to the limits.
  Primitive(std::string name, Content content);
  ~Primitive();

  const std::string& name() const { return name_; }
  const Summary& summary() const { return summary_; }
  bool empty() const { return summary_.box.isEmpty(); }
  const Mesh* mesh() const { return std::get_if<Mesh>(&content_); }
  const Group* group() const { return std::get_if<Group>(&content_); }
  const Batch* batch() const { return std::get_if<Batch>(&content_); }

  /// The children of a group or the members of a batch. A mesh has none.
  std::size_t size() const;
  Placement child(std::size_t index) const;

  /// Its colour from afar.
  const Colour& mean_colour() const { return mean_colour_; }
  /// Clusters of the children, built on first use.
  const Hierarchy& hierarchy() const;

 private:
  std::string name_;
  Content content_;
  Summary summary_;
  Colour mean_colour_;
  mutable std::once_flag hierarchy_built_;
  mutable std::unique_ptr<Hierarchy> hierarchy_;
};

PrimitivePtr make_primitive(std::string name, Primitive::Content content);

/// Works out Primitive::mean_colour() from a sample of the triangles or children.
Colour average_colour(const Primitive& primitive);

/// "@cube", "@sphere", "@cylinder" or "@cone"; null for any other name.
PrimitivePtr built_in(std::string_view name);

/// The areas of Summary::area after a linear map.
Vec3 transformed_area(const Vec3& area, const Mat3& linear);
/// The areas of a box's faces across x, y and z.
Vec3 face_areas(const Box& box);

/// Calls `visit` for every part, depth first, in memory that grows with the depth alone.
void for_each_part(const Placement& root, const std::function<void(const Placement&)>& visit);

/// Every distinct primitive under the roots, each after all that it uses.
std::vector<const Primitive*> bottom_up(const std::vector<const Primitive*>& roots);

}  // namespace scene
