#include "scene/graph/pick.hpp"

#include <queue>

#include "scene/geometry/decompose.hpp"
#include "scene/graph/hierarchy.hpp"

namespace scene {
namespace {

/// Where the ray enters the box, if it meets it after `from`.
std::optional<double> enter(const Ray& ray, const Box& box, double from) {
  double to = INFINITY;
  const double slack = box.sizes().maxCoeff() * 1e-9;
  for (int i = 0; i < 3; ++i) {
    const double a = (box.min()[i] - slack - ray.origin[i]) / ray.direction[i];
    const double b = (box.max()[i] + slack - ray.origin[i]) / ray.direction[i];
    from = std::fmax(from, std::fmin(a, b));
    to = std::fmin(to, std::fmax(a, b));
  }
  return from <= to && from < INFINITY ? std::optional(from) : std::nullopt;
}

/// Möller and Trumbore (1997).
double meet(const Ray& ray, const Mesh& mesh, const Triangle& triangle) {
  const Vec3 a = mesh.positions[triangle[0]].cast<double>();
  const Vec3 ab = mesh.positions[triangle[1]].cast<double>() - a;
  const Vec3 ac = mesh.positions[triangle[2]].cast<double>() - a;
  const Vec3 p = ray.direction.cross(ac);
  const Vec3 q = (ray.origin - a).cross(ab);
  const double determinant = ab.dot(p);
  const double u = (ray.origin - a).dot(p) / determinant;
  const double v = ray.direction.dot(q) / determinant;
  return u >= -1e-9 && v >= -1e-9 && u + v <= 1 + 1e-9 ? ac.dot(q) / determinant : INFINITY;
}

class Picker {
 public:
  explicit Picker(double from) : from_(from) {}

  std::optional<Hit> run(const Primitive& root, const Ray& ray) {
    offer({&root, ray, none, 0, none}, root.summary().box);
    // The limit is met only where very many parts overlap; the best hit so far then has to do.
    while (!open_.empty() && std::get<0>(open_.top()) > -best_ && places_.size() < 500'000) {
      const std::size_t index = std::get<1>(open_.top());
      open_.pop();
      open(index);
    }
    if (found_ == none) return std::nullopt;
    Hit hit{{}, ray.origin + ray.direction * best_, section_};
    for (std::size_t at = found_; places_[at].parent != none; at = places_[at].parent) {
      hit.path.push_back(places_[at].child);
    }
    std::ranges::reverse(hit.path);
    return hit;
  }

 private:
  static constexpr std::size_t none = SIZE_MAX;
  /// A primitive, or a cluster of its children, with the ray in its frame.
  struct Place {
    const Primitive* primitive;
    Ray ray;
    std::size_t parent;
    std::size_t child;
    std::size_t cluster;
  };

  void offer(const Place& place, const Box& box) {
    const auto distance = box.isEmpty() ? std::nullopt : enter(place.ray, box, from_);
    if (!distance) return;
    open_.emplace(-*distance, places_.size());
    places_.push_back(place);
  }

  void offer_child(std::size_t parent, std::size_t index) {
    const Ray& ray = places_[parent].ray;
    const Placement child = places_[parent].primitive->child(index);
    const Affine inverse = invertible(child.transform).inverse();
    offer({child.primitive,
           {inverse * ray.origin, inverse.linear() * ray.direction},
           parent,
           index,
           none},
          child.primitive->summary().box);
  }

  void offer_cluster(Place place, std::size_t number) {
    const auto& cluster = place.primitive->hierarchy().clusters[number];
    place.cluster = number;
    offer(place, {(cluster.centre - cluster.half).cast<double>(),
                  (cluster.centre + cluster.half).cast<double>()});
  }

  void open(std::size_t index) {
    const Place place = places_[index];
    const Primitive& primitive = *place.primitive;
    if (const Mesh* mesh = primitive.mesh()) {
      for (std::size_t s = 0; s < mesh->sections.size(); ++s) {
        for (const Triangle& triangle : mesh->triangles_of(mesh->sections[s])) {
          const double distance = meet(place.ray, *mesh, triangle);
          if (distance >= from_ && distance < best_)
            std::tie(best_, found_, section_) = std::tuple(distance, index, s);
        }
      }
    } else if (primitive.size() <= Hierarchy::worthwhile) {
      for (std::size_t i = 0; i < primitive.size(); ++i) offer_child(index, i);
    } else if (place.cluster == none) {
      offer_cluster(place, 0);
    } else {
      const auto& cluster = primitive.hierarchy().clusters[place.cluster];
      for (std::size_t i = cluster.first; i < cluster.first + cluster.count; ++i) {
        cluster.leaf ? offer_child(index, primitive.hierarchy().order[i]) : offer_cluster(place, i);
      }
    }
  }

  double from_;
  double best_ = INFINITY;
  std::size_t found_ = none;
  std::size_t section_ = 0;
  std::vector<Place> places_;
  /// The nearest first, and among equals the newest, which is the deepest.
  std::priority_queue<std::tuple<double, std::size_t>> open_;
};

Group as_group(const Primitive& primitive) {
  if (primitive.group()) return *primitive.group();
  const Batch& batch = *primitive.batch();
  Group group;
  for (std::size_t i = 0; i < batch.size; ++i) {
    group.children.push_back(
        {batch.primitive,
         batch.placement(i),
         {batch.colours.empty() ? nullptr : plain_material(batch.colours[i])}});
  }
  return group;
}

}  // namespace

std::optional<Hit> pick(const Primitive& root, const Ray& ray, bool from_behind) {
  return Picker(from_behind ? -1e300 : 0).run(root, ray);
}

std::optional<Placement> follow(const Placement& root, std::span<const std::size_t> path) {
  Placement place = root;
  for (const std::size_t index : path) {
    if (index >= place.primitive->size()) return std::nullopt;
    place = place * place.primitive->child(index);
  }
  return place;
}

PrimitivePtr with_part_moved(const PrimitivePtr& root, const Route& path, const Affine& change) {
  std::vector<std::pair<std::string, Group>> groups;
  PrimitivePtr inner = root;
  Affine root_from_parent = Affine::Identity();
  for (const std::size_t index : path) {
    auto& child = groups.emplace_back(inner->name(), as_group(*inner)).second.children[index];
    inner = child.primitive;
    if (groups.size() < path.size()) {
      root_from_parent = root_from_parent * child.parent_from_child;
    } else {
      child.parent_from_child = invertible(root_from_parent).inverse() * change * root_from_parent *
                                child.parent_from_child;
    }
  }
  for (std::size_t level = path.size(); level-- > 0;) {
    groups[level].second.children[path[level]].primitive = inner;
    inner = make_primitive(groups[level].first, std::move(groups[level].second));
  }
  return inner;
}

}  // namespace scene
