#include "scene/formats/strokes.hpp"

#include <bit>

namespace scene {
namespace {

/// A turtle's rod is round, of radius 1, and has caps beyond y = 0 and y = 1.
bool is_turtles_rod(const Primitive& part) {
  const Mesh& mesh = *part.mesh();
  const Box& box = part.summary().box;
  const Eigen::Array4d radii(box.max().x(), box.max().z(), -box.min().x(), -box.min().z());
  const bool is_round = radii.minCoeff() > 0.999 && radii.maxCoeff() < 1.001 * radii.minCoeff();
  if (!is_round || mesh.normals.empty() || box.min().y() >= 0 || box.max().y() < 1) return false;
  const auto on_rim = [](const Vec3f& p) { return p.y() == 0 && std::abs(p.norm() - 1) < 1e-3F; };
  const auto on_side = [](const Vec3f& p) { return p.y() > 1e-4F && p.y() < 1 - 1e-4F; };
  return std::ranges::any_of(mesh.positions, on_rim) &&
         std::ranges::none_of(mesh.positions, on_side);
}

}  // namespace

std::optional<Stroke> Rods::of(const Placement& part) {
  const Affine& t = part.transform;
  const double across = (t.linear().col(0).norm() + t.linear().col(2).norm()) / 2;
  if (part.primitive->mesh()->solid == Solid::cylinder && t.linear().col(1).norm() >= 2 * across)
    return Stroke{t * Vec3(0, -0.5, 0), t * Vec3(0, 0.5, 0), across};
  const auto [entry, is_new] = is_turtles_.try_emplace(part.primitive);
  if (is_new) entry->second = is_turtles_rod(*part.primitive);
  if (!entry->second) return std::nullopt;
  return Stroke{t.translation(), t * Vec3::UnitY().eval(), 2 * across};
}

bool Drawn::is_new(const Stroke& line, Rgba colour) {
  // The odd offset keeps the round numbers of a lattice away from the places where this jumps.
  const auto whole = [](double x) { return std::floor(x + 0.3819); };
  const double length = (line.to - line.from).norm();
  const double cell = std::exp2(whole(std::log2(std::max(length, 1e-30))) - 10);
  const auto end = [&](const Vec3& at) {
    return std::pair(whole(at.x() / cell), whole(at.y() / cell));
  };
  const std::array ends{end(line.from), end(line.to)};
  const auto [low, high] = std::ranges::minmax(ends);
  std::uint64_t hash = std::bit_cast<std::uint32_t>(colour);
  for (const double number :
       {low.first, low.second, high.first, high.second, cell, whole(16 * std::log2(line.width))}) {
    hash ^= std::bit_cast<std::uint64_t>(number);
    hash = (hash ^ hash >> 32) * 0x9e3779b97f4a7c15;
    hash = (hash ^ hash >> 29) * 0xbf58476d1ce4e5b9;
  }
  return hashes_.insert(hash).second;
}

std::optional<Stroke> ChainFollower::step_to(const Placement& part) {
  const double side = part.transform.linear()(0, 0);
  const bool is_cube = part.primitive->mesh()->solid == Solid::cube &&
                       part.transform.linear().isApprox(side * Mat3::Identity(), 1e-5);
  const Vec3 here = part.transform.translation();
  const std::optional<Vec3> last =
      std::exchange(last_, is_cube ? std::optional(here) : std::nullopt);
  if (!is_cube || !last) return std::nullopt;
  const Vec3 step = (here - *last).cwiseAbs() / unit_;
  if (std::abs(step.maxCoeff() - 1) > 1e-3 || std::abs(step.sum() - 1) > 1e-3) return std::nullopt;
  return Stroke{*last, here, std::min(std::abs(side), unit_) / 2};
}

Survey::Survey(Writer& writer, double unit) {
  ChainFollower chain(unit);
  Rods finder;
  double rods = 0;
  double steps = 0;
  Box skeleton;
  writer.for_each_part(
      [&](const Placement& part) {
        const std::optional<Stroke> rod = finder.of(part);
        rods += rod ? 1 : 0;
        steps += chain.step_to(part) ? 1 : 0;
        skeleton.extend(rod ? rod->from : Vec3(part.transform.translation()));
        if (rod) skeleton.extend(rod->to);
      },
      0, 2);
  const auto parts = double(writer.root->summary().parts);
  is_chain = steps > 0 && steps >= 0.95 * (parts - 1);
  is_lines = is_chain || rods >= parts / 4;
  const Vec3 size = writer.root->summary().box.sizes();
  for (const int axis : {2, 1, 0}) {
    const bool in_plane = skeleton.sizes()[axis] <= 1e-5 * size.maxCoeff();
    if (normal || !in_plane || !(is_lines || size[axis] < 0.05 * size.maxCoeff())) continue;
    normal = Vec3::Unit(axis);
  }
}

}  // namespace scene
