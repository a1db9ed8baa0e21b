#include "render/path/walker.hpp"

#include "render/path/shapes.hpp"

namespace render::path {

/// One beam on its way. With `Any`, it ends at the first hit that it finds.
template <bool Any>
class Walk {
 public:
  Walk(Walker& walker, const Beam& beam)
      : walker_(walker),
        beam_(beam),
        levels_(walker.levels_.data()),
        bottom_(walker.waiting_.data()),
        top_(bottom_),
        nearest_(beam.length),
        chance_(beam.chance) {}

  bool run() {
    const Node& root = *walker_.root_;
    const Double4 origin{beam_.origin[0], beam_.origin[1], beam_.origin[2], 0};
    const Double4 direction = __builtin_convertvector(beam_.direction, Double4);
    const Double4 ahead = (load<Double4>(root.centre.data()) - origin) * direction;
    const double middle = ahead[0] + ahead[1] + ahead[2];
    const double radius = root.primitive->summary().radius;
    if (middle < -2 * radius) return false;
    const double start = std::max(0.0, middle * (1 - 1e-5) - 2 * radius);
    enter_group(root, 0, origin + direction * start, direction, start, 1, beam_.opacity < 1);
    for (std::size_t steps = walker_.most_steps_; top_ != bottom_ && !(Any && found_); --steps) {
      if (steps == 0) {
        walker_.exhausted_ = true;
        break;
      }
      --top_;
      const Walker::Waiting next{top_->key, top_->level};
      if (!Any && levels_[next.level].start + next.distance() >= nearest_) continue;
      if ((next.below() & Pack::leaf) != 0) {
        enter_child(next);
      } else {
        open(next.level, next.below(), 1);
      }
    }
    return found_;
  }

 private:
  void enter_group(const Node& node, std::uint32_t depth, const Double4& origin,
                   const Double4& direction, double start, float scale, bool clear) {
    Walker::Level& level = levels_[depth];
    store(level.origin.data(), origin);
    store(level.direction.data(), direction);
    level.start = start;
    level.offset = narrow(origin - load<Double4>(node.centre.data()));
    level.inverse = max(min(1 / narrow(direction), Float4{} + 1e37F), Float4{} - 1e37F);
    level.node = &node;
    level.scale = scale;
    level.clear = clear;
    open(depth, 0, node.tree.roots);
  }

  /// Lets the boxes of some packs wait that the beam enters, with the nearest on top.
  void open(std::uint32_t depth, std::uint32_t first, std::uint32_t count) {
    const Walker::Level& level = levels_[depth];
    const Triple offset = spread(level.offset);
    const Triple inverse = spread(level.inverse);
    const int x = level.inverse[0] < 0 ? 3 : 0;
    const int y = level.inverse[1] < 0 ? 3 : 0;
    const int z = level.inverse[2] < 0 ? 3 : 0;
    const Float8 limit = all(float(nearest_ - level.start));
    Walker::Waiting* const base = top_;
    for (const Pack& pack : std::span(level.node->tree.packs).subspan(first, count)) {
      const auto side = [&](int i) { return load<Float8>(pack.sides[i].data()); };
      const Triple from = (Triple{side(x), side(1 + y), side(2 + z)} - offset) * inverse;
      const Triple to = (Triple{side(3 - x), side(4 - y), side(5 - z)} - offset) * inverse;
      const Float8 enter = max(max(from.x, from.y), max(from.z, Float8{})) * (1 - 5e-7F);
      const Float8 leave = min(min(to.x, to.y), min(to.z, limit));
      for (unsigned bits = bits_of(enter <= leave); bits != 0; bits &= bits - 1) {
        const int lane = __builtin_ctz(bits);
        const std::uint64_t key = std::uint64_t{std::bit_cast<std::uint32_t>(float(enter[lane]))}
                                      << 32 |
                                  pack.below[lane];
        Walker::Waiting* place = top_++;
        place->level = depth;
        for (; place != base && place[-1].key < key; --place) place->key = place[-1].key;
        place->key = key;
      }
    }
  }

  void enter_child(const Walker::Waiting& box) {
    const Walker::Level& level = levels_[box.level];
    const std::uint32_t child = walker_.open_[box.level] = box.below() & ~Pack::leaf;
    const Link& link = level.node->link(child, walker_.spare_);
    const auto mapped = [&](const Double4& v) {
      return load<Double4>(link.columns[0].data()) * v[0] +
             load<Double4>(link.columns[1].data()) * v[1] +
             load<Double4>(link.columns[2].data()) * v[2];
    };
    const auto outer = load<Double4>(level.direction.data());
    const Double4 origin =
        mapped(load<Double4>(level.origin.data()) + outer * double(box.distance())) +
        load<Double4>(link.columns[3].data());
    const Double4 direction = mapped(outer);
    const double start = level.start + box.distance();
    const Node& node = *link.node;
    const bool clear = level.clear || link.clear || node.clear;
    if (node.kind == Node::Kind::group) {
      const float scale = level.scale * link.stretch;
      if (node.size * scale < beam_.width + beam_.spread * start && !clear &&
          meet_likeness(node, box.level, origin, direction, start))
        return;
      enter_group(node, box.level + 1, origin, direction, start, scale, clear);
    } else if (node.kind == Node::Kind::solid) {
      meet_solid(node, box.level, origin, direction, start, clear);
    } else {
      meet_mesh(node, box.level, origin, direction, start, clear);
    }
  }

  /// What is left of the chance is spread out again, and so decides the next case independently.
  bool happens(double likelihood) {
    if (likelihood >= 1) return true;
    const bool does = chance_ < likelihood;
    chance_ = does ? chance_ / likelihood : (chance_ - likelihood) / (1 - likelihood);
    return does;
  }

  bool is_there(const Spot& spot, std::uint32_t depth) {
    return happens(walker_.alpha_at(spot, depth, beam_.seeks_sun) * beam_.opacity);
  }

  void keep(const Walker::Hit& hit) {
    found_ = true;
    if (Any) return;
    nearest_ = hit.distance;
    walker_.hit_ = hit;
    for (std::uint32_t i = 0; i <= hit.level; ++i) {
      walker_.trail_[i] = walker_.open_[i];
      walker_.groups_[i] = levels_[i].node;
    }
  }

  void meet_solid(const Node& node, std::uint32_t depth, const Double4& origin,
                  const Double4& direction, double start, bool clear) {
    const Span span = span_in(node.solid, origin, direction);
    if (span.is_empty() || start + span.leave <= 0) return;
    const bool inside = start + span.enter <= 0;
    const double distance = inside ? span.leave : span.enter;
    if (start + distance >= nearest_) return;
    const Spot spot{&node, inside ? span.leave_face : span.enter_face,
                    narrow(origin + direction * distance)};
    if (!clear || is_there(spot, depth)) keep({start + distance, spot, depth, inside});
  }

  void meet_mesh(const Node& node, std::uint32_t depth, const Double4& origin,
                 const Double4& direction, double start, bool clear) {
    // In the mesh's own units, which are neither huge nor tiny however deep it lies.
    const Double4 size = abs(direction);
    const double unit = 1 / std::max(std::max(size[0], size[1]), size[2]);
    const Float4 from = narrow(origin);
    const Float4 along = narrow(direction * unit);
    const auto limit = float(std::min((nearest_ - start) / unit, 1e30));
    const bool large = node.kind == Node::Kind::large_mesh;
    if (large && !(largest(abs(from)) < 1e18F && std::isnormal(unit))) return;
    if (Any && large && !clear) {
      found_ = node.mesh_tree->blocks(from, along, limit);
      return;
    }
    TriangleHit hit;
    for (float after = 0; large ? node.mesh_tree->hit(from, along, after, limit, hit)
                                : hit_triangles(node.triangles, from, along, after, limit, hit);) {
      const Spot spot{&node, hit.triangle, Float4{1 - hit.u - hit.v, hit.u, hit.v, 0}};
      if (!clear || is_there(spot, depth)) return keep({start + hit.distance * unit, spot, depth});
      after = hit.distance * (1 + 1e-6F) + float(node.gap);
    }
  }

  /// Returns false if the subtree has to be opened after all.
  bool meet_likeness(const Node& node, std::uint32_t depth, const Double4& origin,
                     const Double4& direction, double start) {
    const Vec3 half = node.primitive->summary().box.sizes() / 2;
    const Double4 offset = origin - load<Double4>(node.centre.data());
    const Span span = span_in_box(offset, direction, Double4{half[0], half[1], half[2], 0});
    if (span.is_empty() || start + span.leave <= 0 || span.enter_face == Span::curved) return true;
    const Likeness& likeness = likeness_of(node, walker_.texturing_);
    const bool inside = start + span.enter <= 0;
    if (inside && likeness.is_dense) return false;
    const Likeness::Side& side = likeness.sides[span.enter_face];
    const double from = inside ? -start : span.enter;
    const double share = inside ? (span.leave - from) / (span.leave - span.enter) : 1;
    if (side.grains.empty() || !happens(side.coverage * share)) return true;
    const double pick = chance_ * double(side.grains.size());
    const auto index = std::min(std::size_t(pick), side.grains.size() - 1);
    chance_ = pick - double(index);
    const Likeness::Grain& grain = side.grains[index];
    Walker::Hit hit{start + from, {&node, 0, grain.normal}, depth, false, &grain};
    if (likeness.is_dense) {
      hit.spot.place = normal_of(scene::Solid::cube, span.enter_face, white);
    } else {
      hit.distance += (span.leave - from) * chance_;
    }
    if (hit.distance < nearest_) keep(hit);
    return true;
  }

  Walker& walker_;
  const Beam& beam_;
  Walker::Level* levels_;
  Walker::Waiting* bottom_;
  Walker::Waiting* top_;
  double nearest_;
  double chance_;
  bool found_ = false;
};

namespace {

FOR_EACH_PROCESSOR bool find_nearest(Walker& walker, const Beam& beam) {
  return Walk<false>(walker, beam).run();
}

FOR_EACH_PROCESSOR bool find_any(Walker& walker, const Beam& beam) {
  return Walk<true>(walker, beam).run();
}

}  // namespace

Walker::Walker(const Node& root, Texturing texturing, std::size_t most_steps)
    : root_(&root),
      texturing_(texturing),
      most_steps_(most_steps),
      levels_(root.primitive->summary().height + 1),
      waiting_(root.most_waiting + 1),
      open_(levels_.size()),
      trail_(levels_.size()),
      groups_(levels_.size()) {}

float Walker::alpha_at(const Spot& spot, std::uint32_t level, bool seeks_sun) const {
  scene::Look look;
  for (std::uint32_t i = 0; i <= level; ++i) look = look.over(levels_[i].node->look(open_[i]));
  const Paint paint = paint_at(spot, look, texturing_);
  const auto& substance = paint.material->substance;
  return paint.colour[3] *
         (seeks_sun && substance ? 1 - substance->glass * (1 - glass_opacity) : 1);
}

bool Walker::is_blocked(const Beam& beam) { return find_any(*this, beam); }

bool Walker::meets(const Beam& beam, Surface& surface) {
  if (!find_nearest(*this, beam)) return false;
  const Node& node = *hit_.spot.node;
  const auto [flat, smooth] =
      hit_.grain ? std::array{hit_.spot.place, hit_.spot.place} : normals_at(hit_.spot);
  const bool is_smooth = node.kind != Node::Kind::solid && dot(flat - smooth, flat - smooth) > 0;
  Vec3 face = vector_of(normalised(flat));
  Vec3 normal = vector_of(smooth);
  scene::Look look;
  for (std::uint32_t i = hit_.level + 1; i-- > 0;) {
    using Columns = Eigen::Map<const scene::Mat3, 0, Eigen::OuterStride<4>>;
    const Columns child_from_parent(groups_[i]->link(trail_[i], spare_).columns[0].data());
    face = child_from_parent.transpose() * face;
    if (is_smooth) normal = child_from_parent.transpose() * normal;
    look = groups_[i]->look(trail_[i]).over(look);
  }
  // How far the face moves in the root if it moves by one unit in the part.
  const double unit = 1 / face.norm();
  const auto facing = [](const Float4& v, const Float4& way) { return dot(v, way) < 0 ? -v : v; };
  surface = {.distance = hit_.distance,
             .face = facing(lanes_of(Vec3(face * unit)), -beam.direction),
             .gap = node.gap * unit,
             .is_solid = node.kind == Node::Kind::solid,
             .from_inside = hit_.from_inside};
  surface.normal =
      is_smooth ? facing(lanes_of(Vec3(normal.normalized())), surface.face) : surface.face;
  if (hit_.grain == nullptr) {
    surface.paint = paint_at(hit_.spot, look, texturing_);
    return true;
  }
  surface.paint = {look.mean_of(hit_.grain->colour), &look.material_of(*hit_.grain->material)};
  surface.openness = node.likeness->openness;
  surface.gap = 1e-5 * node.size * unit;
  return true;
}

}  // namespace render::path
