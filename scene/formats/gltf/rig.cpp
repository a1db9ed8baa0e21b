#include "scene/formats/gltf/rig.hpp"

#include "scene/geometry/decompose.hpp"
#include "scene/graph/bounds.hpp"

namespace scene::gltf {
namespace {

/// Blender's own rate, so that each of its frames is a sample.
constexpr double samples_a_second = 24;
constexpr double most_frames = samples_a_second * 600;
constexpr double most_samples = 2e6;
/// One gust of wind.
constexpr double least_endless_seconds = 4;

/// An actor that does not exist at a moment has had its primitive replaced by an empty one.
bool is_absent(const Group::Child& posed, const Group::Child& rest) {
  const Group* group = posed.primitive->group();
  return posed.primitive != rest.primitive && group != nullptr && group->children.empty();
}

bool same_coat(const Coat& a, const Coat& b) {
  return a.material == b.material && a.amount == b.amount && a.opacity == b.opacity;
}

Affine linear_part(const Affine& transform) {
  Affine linear = invertible(transform);
  linear.translation().setZero();
  return linear;
}

}  // namespace

Rig::Rig(Writer& writer)
    : writer_(writer), motion_(writer.job.motion), whole_(writer.root->group()->children[0]) {
  if (!motion_) return;
  const Group::Child own = whole_;
  whole_.primitive = motion_->rest;
  top_.rest = &whole_;
  compare(top_, own, true);
  choose_times(most_frames);
  for (const float time : times_) {
    Direction direction;
    compare(top_, moment(time, direction), false);
    if (direction.light) writer_.warn_once("glTF's animations hold no changes of light");
    if (direction.lens) writer_.warn_once("glTF's animations hold no lens");
    writer_.progress(0);
  }
  choose_times(std::min(most_frames, most_samples / double(moving_ + 1)));
  // The first sample is the node's own stance.
  sample(top_, &own);
  for (const float time : times_) {
    const Group::Child posed = moment(time, directions_.emplace_back());
    sample(top_, &posed);
    writer_.progress(0);
  }
  if (moving_ == 0) return;
  Group pieces;
  cut(top_, {}, pieces);
  writer_.root = make_primitive("", std::move(pieces));
}

Group::Child Rig::moment(double time, Direction& direction) const {
  return {motion_->at(time, direction), whole_.parent_from_child};
}

void Rig::choose_times(double frames) {
  const double seconds = std::max(motion_->seconds, motion_->endless ? least_endless_seconds : 0);
  const double wanted = std::ceil(seconds * samples_a_second - 1e-6);
  const double stride = std::max(1.0, std::ceil(wanted / std::max(frames, 1.0)));
  if (stride > 1 && !times_.empty()) {
    writer_.warn_once(fmt::format("there is so much motion that it has only {:.3g} keys a second",
                                  samples_a_second / stride));
  }
  times_.clear();
  for (int i = 0; i * stride < wanted; ++i) times_.push_back(float(i * stride / samples_a_second));
  if (times_.empty() || float(seconds) > times_.back()) times_.push_back(float(seconds));
}

void Rig::compare(Joint& joint, const Group::Child& posed, bool is_own) {
  const Group::Child& rest = *joint.rest;
  const bool absent = is_absent(posed, rest);
  const bool moves = absent || posed.parent_from_child.matrix() != rest.parent_from_child.matrix();
  if (moves && !std::exchange(joint.moves, true)) ++moving_;
  if (absent) return;
  if (joint.moves && joint.folds) {
    const Mat3 linear = posed.parent_from_child.linear();
    const Mat3 at_rest = linear_part(rest.parent_from_child).linear();
    joint.folds = Stance::error_of(linear) < Stance::error_of(linear * at_rest.inverse()) + 1e-5;
  }
  if (is_own) joint.coat = posed.coat;
  if (!is_own && !same_coat(posed.coat, rest.coat))
    writer_.warn_once("glTF's animations hold no changes of colour or transparency");
  const Group* group = rest.primitive->group();
  if (posed.primitive == rest.primitive) return;
  // A group that is copied to pose what is in it has no name. This is another shape.
  if (group == nullptr || !posed.primitive->name().empty())
    return writer_.warn_once("glTF's animations hold no wire frames");
  for (std::size_t i = 0; i < group->children.size(); ++i) {
    const Group::Child& before = group->children[i];
    const Group::Child& now = posed.primitive->group()->children.at(i);
    if (before.primitive->empty() ||
        (now.primitive == before.primitive && same_coat(now.coat, before.coat) &&
         now.parent_from_child.matrix() == before.parent_from_child.matrix()))
      continue;
    auto [entry, is_new] = joint.inner.try_emplace(i);
    if (is_new) {
      const bool sheared = Stance::error_of(before.parent_from_child.linear()) > 1e-5;
      entry->second = {.rest = &before, .folds = !sheared, .coat = before.coat};
    }
    compare(entry->second, now, is_own);
  }
}

/// `posed` is null if the joint lies in something that is absent.
void Rig::sample(Joint& joint, const Group::Child* posed) {
  const Group::Child& rest = *joint.rest;
  const bool absent = posed == nullptr || is_absent(*posed, rest);
  if (joint.moves) {
    Affine transform = (posed ? *posed : rest).parent_from_child;
    if (!joint.folds) transform = transform * linear_part(rest.parent_from_child).inverse();
    Stance stance = Stance::of(transform, joint.samples.empty() ? Stance() : joint.samples.back());
    if (absent) stance.scale.setZero();
    joint.samples.push_back(stance);
  }
  for (auto& [index, inner] : joint.inner)
    sample(inner, absent ? nullptr : &posed->primitive->group()->children[index]);
}

/// A joint's piece is its primitive without the inner joints, under all the coats from above.
void Rig::cut(Joint& joint, std::vector<Coat> coats, Group& pieces) {
  coats.push_back(joint.coat);
  PrimitivePtr piece = joint.rest->primitive;
  if (!joint.inner.empty()) {
    Group others;
    for (std::size_t i = 0; i < piece->size(); ++i) {
      if (!joint.inner.contains(i)) others.children.push_back(piece->group()->children[i]);
    }
    piece = make_primitive(piece->name(), std::move(others));
  }
  for (auto coat = coats.rbegin(); coat != coats.rend(); ++coat) {
    if (!same_coat(*coat, {}))
      piece = make_primitive("", Group{{{piece, Affine::Identity(), *coat}}});
  }
  joint.piece = pieces.children.size();
  pieces.children.push_back({piece, Affine::Identity()});
  for (auto& [index, inner] : joint.inner) cut(inner, coats, pieces);
}

/// Returns the nodes that stand for the joint in the frame of the one above.
Nodes::Numbers Rig::write(const Joint& joint, Nodes& nodes, Animation& animation) const {
  Nodes::Numbers children = nodes.roots_of_piece(joint.piece);
  for (const auto& [index, inner] : joint.inner)
    std::ranges::copy(write(inner, nodes, animation), std::back_inserter(children));
  if (children.empty()) return children;
  const Affine& rest = joint.rest->parent_from_child;
  const Affine fixed = !joint.moves ? rest : joint.folds ? Affine::Identity() : linear_part(rest);
  if (!fixed.matrix().isIdentity(0))
    children = {nodes.place("", fixed, true, fmt::format("frame_{}", joint.piece), children)};
  if (!joint.moves) return children;
  const std::string& name = joint.rest->primitive->name();
  const std::size_t node =
      nodes.add(fmt::format(R"({},"name":{})", joint.samples[0].fields(),
                            text_of(display_name(fmt::format("{}_actor_{}", name, joint.piece)))),
                children);
  animation.add(node, joint.samples[0], times_, std::span(joint.samples).subspan(1));
  return {node};
}

void Rig::write_camera(Nodes& nodes, Library& library, Animation& animation) const {
  const bool directed =
      std::ranges::any_of(directions_, [](const Direction& one) { return one.eye || one.look; });
  if ((!writer_.job.camera && !directed) || whole_.primitive->empty()) return;
  const Box& box = whole_.primitive->summary().box;
  const double width = box.diagonal().norm();
  const ExportCamera camera = writer_.job.camera.value_or(
      ExportCamera{box.center() + 2 * width * towards_eye(box, writer_.job.view), box.center()});
  const Affine& file_from_world = whole_.parent_from_child;
  double nearest = INFINITY;
  double furthest = 0;
  const auto stance = [&](const Direction& direction, const Stance& before) {
    const Vec3 eye = direction.eye.value_or(camera.eye);
    const Vec3 back = eye - direction.look.value_or(camera.look);
    if (back.isZero(0)) return before;
    nearest = std::min(nearest, back.norm());
    furthest = std::max(furthest, (eye - box.center()).norm() + width);
    const Vec3 up = direction.eye || direction.look ? Vec3::UnitY() : camera.up;
    const Vec3 z = back.normalized();
    const Vec3 x = up.cross(z).isZero(1e-9) ? z.unitOrthogonal() : up.cross(z).normalized();
    Affine world_from_camera = translation(eye);
    world_from_camera.linear() << x, z.cross(x), z;
    Stance made = Stance::of(file_from_world * world_from_camera, before);
    made.scale.setOnes();
    return made;
  };
  std::vector<Stance> samples{stance({}, {})};
  for (const Direction& direction : directions_)
    samples.push_back(stance(direction, samples.back()));
  if (nearest == INFINITY) return;
  const double scale = file_from_world.linear().col(0).norm();
  json lens = {{"znear", scale * nearest / 100}, {"zfar", scale * (2 * furthest + nearest)}};
  if (camera.parallel) {
    const double half_height = scale * camera.half_height * (camera.eye - camera.look).norm();
    lens.update({{"xmag", half_height * camera.aspect}, {"ymag", half_height}});
  } else {
    lens.update({{"aspectRatio", camera.aspect}, {"yfov", 2 * std::atan(camera.half_height)}});
  }
  const char* type = camera.parallel ? "orthographic" : "perspective";
  library.append("cameras", {{"name", "camera"}, {"type", type}, {type, lens}});
  const Stance& own = samples[directed ? 1 : 0];
  const std::size_t node = nodes.add(own.fields() + R"(,"camera":0,"name":"camera")");
  if (directed) animation.add(node, own, times_, std::span(samples).subspan(1));
}

void Rig::write(Nodes& nodes, Library& library) {
  Animation animation(library);
  if (moving_ > 0) write(top_, nodes, animation);
  write_camera(nodes, library, animation);
  if (!animation.finish() && motion_)
    writer_.warn_once(
        "the behaviours move nothing unless they are started, so there is no animation");
}

}  // namespace scene::gltf
