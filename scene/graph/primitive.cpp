#include "scene/graph/primitive.hpp"

#include <fmt/core.h>

#include <unordered_set>

#include "scene/geometry/shapes.hpp"
#include "scene/graph/bounds.hpp"
#include "scene/graph/hierarchy.hpp"
#include "scene/graph/slabs.hpp"
#include "scene/graph/walk.hpp"

namespace scene {
namespace {

[[noreturn]] void out_of_range() {
  throw oni::BadMessage(fmt::format(
      "a coordinate is not a number, or beyond {}; use a smaller depth or scale", max_coordinate));
}

Summary summarise(const Mesh& mesh) {
  Summary summary{.parts = 1, .triangles = Count(mesh.triangles.size())};
  for (const Vec3f& position : mesh.positions) {
    if (!position.allFinite()) out_of_range();
    summary.box.extend(position.cast<double>());
  }
  if (mesh.triangles.empty()) return {.parts = 1};
  for (const Vec3f& position : mesh.positions) {
    summary.radius =
        std::max(summary.radius, (position.cast<double>() - summary.box.center()).norm());
  }
  // A closed surface covers its outline twice, and an open sheet once.
  Vec3 net = Vec3::Zero();
  for (const Triangle& triangle : mesh.triangles) {
    summary.area += mesh.area_of(triangle).cwiseAbs() / 2;
    net += mesh.area_of(triangle) / 2;
  }
  summary.area += net.cwiseAbs();
  return summary;
}

Summary summarise(const Group& group) {
  Summary summary;
  for (const Group::Child& child : group.children) {
    const Summary& inner = child.primitive->summary();
    if (!child.parent_from_child.matrix().allFinite()) out_of_range();
    summary.parts += inner.parts;
    summary.triangles += inner.triangles;
    summary.height = std::max(summary.height, inner.height + 1);
    summary.box.extend(transformed(inner.box, child.parent_from_child));
    summary.area += transformed_area(inner.area, child.parent_from_child.linear());
  }
  return summary;
}

/// One pass over the packed numbers, four lanes at a time.
Box box_of(const Batch& batch) {
  using Lanes = Eigen::Array4f;
  const Box& inner = batch.primitive->summary().box;
  const Vec3f centre = inner.center().cast<float>();
  const Vec3f half = (inner.sizes() / 2).cast<float>();
  Lanes low = Lanes::Constant(INFINITY);
  Lanes high = -low;
  Lanes poison = Lanes::Zero();  // Becomes NaN if any number is not finite.
  for (std::size_t i = 0; i < batch.size; ++i) {
    const float* at = &batch.numbers[i * batch.stride];
    const auto column = [at](int c) { return Eigen::Map<const Lanes>(at + 3 * c); };
    Lanes middle = column(0);
    Lanes reach = Lanes::Zero();
    if (batch.stride == 12) {
      middle = column(0) * centre[0] + column(1) * centre[1] + column(2) * centre[2] + column(3);
      reach = column(0).abs() * half[0] + column(1).abs() * half[1] + column(2).abs() * half[2];
    }
    low = low.min(middle - reach);
    high = high.max(middle + reach);
    poison += middle - middle;
  }
  if (!poison.head<3>().allFinite()) out_of_range();
  const Box box(low.head<3>().cast<double>().matrix(), high.head<3>().cast<double>().matrix());
  return batch.stride == 12 ? box : Box(box.min() + inner.min(), box.max() + inner.max());
}

/// Large batches are judged by a sample, taken at steps that fall in with no regular pattern.
template <class Visit>
void sample(std::size_t size, Visit visit) {
  const std::size_t count = std::min<std::size_t>(size, 64);
  for (std::size_t i = 0; i < count; ++i) {
    const double place = std::fmod(double(i) * std::numbers::phi, 1);
    visit(count == size ? i : std::size_t(place * double(size)), double(size) / double(count));
  }
}

Summary summarise(const Batch& batch) {
  const Summary& inner = batch.primitive->summary();
  Summary summary{inner.parts * batch.size, inner.triangles * batch.size, inner.height + 1};
  if (batch.size == 0 || batch.primitive->empty()) return summary;
  summary.box = box_of(batch);
  sample(batch.size, [&](std::size_t index, double weight) {
    summary.area += weight * transformed_area(inner.area, batch.placement(index).linear());
  });
  return summary;
}

double radius_of(const Group& group, const Box& box) {
  double radius = 0;
  for (const Group::Child& child : group.children) {
    const Summary& inner = child.primitive->summary();
    if (child.primitive->empty()) continue;
    const Vec3 centre = child.parent_from_child * inner.box.center().eval();
    radius = std::max(radius, (centre - box.center()).norm() +
                                  inner.radius * largest_stretch(child.parent_from_child.linear()));
  }
  return std::min(radius, box.diagonal().norm() / 2);
}

/// The box of a turned box is larger than it need be, and level after level that would add up.
bool turns_a_group(const Group& group) {
  return std::ranges::any_of(group.children, [](const Group::Child& child) {
    return !child.primitive->mesh() && (child.parent_from_child.linear().array() != 0).count() > 3;
  });
}

}  // namespace

/// Batches of the usual size are cut from slabs.
static std::shared_ptr<float[]> allocate_floats(std::size_t count) {
  const std::size_t bytes = count * sizeof(float);
  if (bytes < Slabs::slab_bytes / 64 || bytes > Slabs::slab_bytes / 8)
    return std::make_shared_for_overwrite<float[]>(count);
  thread_local Slabs slabs;
  return std::static_pointer_cast<float[]>(slabs.cut(bytes));
}

void Batch::allocate() {
  // One float of padding lets the last column be read as four lanes.
  numbers = allocate_floats(size * stride + 1);
  numbers[size * stride] = 0;
}

Primitive::Primitive(std::string name, Content content)
    : name_(std::move(name)), content_(std::move(content)) {
  summary_ = std::visit([](const auto& inner) { return summarise(inner); }, content_);
  if (summary_.height > max_graph_height && !name_.empty()) {
    throw oni::BadMessage(fmt::format("primitives nest more than {} deep", max_graph_height));
  }
  summary_.parts = std::min(summary_.parts, 1e300L);
  summary_.triangles = std::min(summary_.triangles, 1e300L);
  if (!empty()) {
    const double reach =
        summary_.box.min().cwiseAbs().cwiseMax(summary_.box.max().cwiseAbs()).sum();
    if (!(reach < max_coordinate) && !name_.empty()) out_of_range();
    if (!mesh()) summary_.radius = summary_.box.diagonal().norm() / 2;
    if (group() && turns_a_group(*group())) summary_.box = tight_box(*this, 0.01, size() + 100);
    if (group()) summary_.radius = radius_of(*group(), summary_.box);
    summary_.area = summary_.area.cwiseMin(face_areas(summary_.box));
  }
  mean_colour_ = average_colour(*this);
}

Primitive::~Primitive() = default;

std::size_t Primitive::size() const {
  return group() ? group()->children.size() : batch() ? batch()->size : 0;
}

Placement Primitive::child(std::size_t index) const {
  if (const Batch* many = batch()) {
    return {many->primitive.get(), many->placement(index),
            many->colours.empty() ? Look{} : Look::plain(many->colours[index])};
  }
  const Group::Child& one = group()->children[index];
  return {one.primitive.get(), one.parent_from_child, one.coat.look()};
}

const Hierarchy& Primitive::hierarchy() const {
  std::call_once(hierarchy_built_, [this] { hierarchy_ = std::make_unique<Hierarchy>(*this); });
  return *hierarchy_;
}

Colour average_colour(const Primitive& primitive) {
  Eigen::Array4d sum = Eigen::Array4d::Zero();
  double total = 0;
  const auto add = [&](const Colour& colour, double weight) {
    sum += colour.cast<double>() * (weight + 1e-200);
    total += weight + 1e-200;
  };
  if (const Mesh* own = primitive.mesh()) {
    for (const Mesh::Section& section : own->sections) {
      sample(section.count, [&](std::size_t index, double weight) {
        const Triangle& triangle = own->triangles[section.first + index];
        Colour colour = section.material->mean();
        if (!own->colours.empty()) colour *= to_colour(own->colours[triangle[0]]);
        add(colour, weight * own->area_of(triangle).norm());
      });
    }
  }
  sample(primitive.size(), [&](std::size_t index, double) {
    const Placement inner = primitive.child(index);
    add(inner.look.mean_of(inner.primitive->mean_colour()),
        transformed_area(inner.primitive->summary().area, inner.transform.linear()).sum());
  });
  return total > 0 ? Colour((sum / total).cast<float>()) : Colour::Ones();
}

PrimitivePtr make_primitive(std::string name, Primitive::Content content) {
  return std::make_shared<Primitive>(std::move(name), std::move(content));
}

PrimitivePtr built_in(std::string_view name) {
  static const std::array shapes = {make_primitive("@cube", solid_mesh(Solid::cube)),
                                    make_primitive("@sphere", solid_mesh(Solid::sphere)),
                                    make_primitive("@cylinder", solid_mesh(Solid::cylinder)),
                                    make_primitive("@cone", solid_mesh(Solid::cone))};
  const auto* found = std::ranges::find(shapes, name, &Primitive::name);
  return found == shapes.end() ? nullptr : *found;
}

Vec3 transformed_area(const Vec3& area, const Mat3& linear) {
  // Summing squares keeps the total under rotation, so that it does not swell level by level.
  return (cofactors(linear) * area.asDiagonal()).rowwise().norm();
}

Vec3 face_areas(const Box& box) {
  const Vec3 size = box.sizes();
  return {size.y() * size.z(), size.z() * size.x(), size.x() * size.y()};
}

void for_each_part(const Placement& root, const std::function<void(const Placement&)>& visit) {
  walk(root, [&](const Placement& next) {
    if (next.primitive->mesh() == nullptr) return true;
    visit(next);
    return false;
  });
}

std::vector<const Primitive*> bottom_up(const std::vector<const Primitive*>& roots) {
  std::vector<const Primitive*> found;
  std::unordered_set<const Primitive*> seen;
  const auto note = [&](const Primitive* primitive) {
    if (seen.insert(primitive).second) found.push_back(primitive);
  };
  for (const Primitive* root : roots) note(root);
  for (std::size_t i = 0; i < found.size(); ++i) {  // NOLINT(modernize-loop-convert): it grows
    if (const Batch* batch = found[i]->batch()) note(batch->primitive.get());
    if (const Group* group = found[i]->group()) {
      for (const Group::Child& child : group->children) note(child.primitive.get());
    }
  }
  std::ranges::stable_sort(found, {}, [](const Primitive* p) { return p->summary().height; });
  return found;
}

}  // namespace scene
