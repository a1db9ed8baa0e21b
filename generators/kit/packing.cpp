#include "generators/kit/packing.hpp"

#include <fmt/core.h>

#include <cassert>
#include <cstring>

#include "base/processor.hpp"

namespace kit {
namespace {

/// Fewer members take less room one by one.
constexpr std::size_t least_cluster = 8;

oni::CombMany cluster_about(const Vec3& origin, std::span<const Placed> members,
                            const std::string& name, const std::string& primitive) {
  std::vector<PackedMatrix> matrices;
  std::vector<scene::Rgba> colours;
  matrices.reserve(members.size());
  for (const Placed& member : members) {
    PackedMatrix& matrix = matrices.emplace_back(to_single(member.transform));
    matrix.col(3) = (member.transform.translation() - origin).cast<float>();
    if (!member.paint.is_none()) colours.push_back(scene::to_rgba(member.paint.add));
  }
  assert(colours.empty() || colours.size() == matrices.size());
  return packed<oni::CombMany>(name, primitive, matrices, colours);
}

}  // namespace

FOR_EACH_PROCESSOR void compose_to_single(const Affine& outer, std::span<const Placed> parts,
                                          PackedMatrix* products) noexcept {
  using Double4 [[gnu::vector_size(32)]] = double;
  using Float4 [[gnu::vector_size(16)]] = float;
  // The twelve numbers go four at a time, so each group of four has the rows in its own order.
  Double4 columns[3][3];
  for (int i = 0; i < 12; ++i) {
    for (int column = 0; column < 3; ++column) columns[i / 4][column][i % 4] = outer(i % 3, column);
  }
  const Double4 shift{-0.0, outer(0, 3), outer(1, 3), outer(2, 3)};
  for (const Placed& part : parts) {
    const double* inner = part.transform.data();
#pragma GCC unroll 3
    for (std::ptrdiff_t group = 0; group < 3; ++group) {
      const auto term = [&](int row, Double4& product) {
        const auto factor = [&](int lane) { return inner[(4 * group + lane) / 3 * 3 + row]; };
        product = columns[group][row] * Double4{factor(0), factor(1), factor(2), factor(3)};
      };
      Double4 x, y, z;
      term(0, x);
      term(1, y);
      term(2, z);
      const Float4 four =
          __builtin_convertvector(group == 2 ? x + y + z + shift : x + y + z, Float4);
      std::memcpy(products->data() + 4 * group, &four, sizeof four);
    }
    ++products;
  }
}

std::string define_clusters(Shapes& shapes, std::span<Placed> members, const oni::Sink& sink) {
  const Shapes::Shape& shape = shapes[members.front().shape];
  const std::string& primitive = shapes.define(members.front().shape, sink);
  oni::CombPrim all{"clusters"};
  const auto add = [&](const std::string& name, const Affine& transform, const Paint& paint) {
    all.primitives.push_back(name);
    all.trafos.push_back(scene::to_wire(transform));
    all.coats.push_back(shapes.define(paint, sink));
  };
  std::size_t clusters = 0;
  for (std::vector<std::span<Placed>> open{members}; !open.empty();) {
    const std::span<Placed> some = open.back();
    open.pop_back();
    scene::Box box;
    for (const Placed& member : some) box.extend(member.transform.translation());
    const Vec3 origin = box.center();
    const auto fits = [&](const Placed& member) {
      return fits_batch(shape, member.transform, origin);
    };
    if (some.size() >= least_cluster && std::ranges::all_of(some, fits)) {
      const std::string name = fmt::format("cluster{}", clusters++);
      sink(cluster_about(origin, some, name, primitive));
      add(name, scene::translation(origin), {});
      continue;
    }
    int axis = 0;
    box.sizes().maxCoeff(&axis);
    const auto upper = std::ranges::stable_partition(some, [&](const Placed& member) {
      return member.transform.translation()[axis] < origin[axis];
    });
    if (some.size() < least_cluster || upper.empty() || upper.size() == some.size()) {
      for (const Placed& member : some) add(primitive, member.transform, member.paint);
    } else {
      open.insert(open.end(), {some.last(upper.size()), some.first(some.size() - upper.size())});
    }
  }
  sink(all);
  return all.name;
}

}  // namespace kit
