#include "render/live/history.hpp"

#include "render/live/packing.hpp"

namespace render {
namespace {

using namespace lanes;
using Bytes [[gnu::vector_size(32)]] = std::uint8_t;
/// Four pixels, with sixteen bits for each channel.
using Wide [[gnu::vector_size(32)]] = std::int16_t;
using Long2 [[gnu::vector_size(16)]] = std::int64_t;

/// The corners of a cell in the order in which previews sample them.
constexpr std::array corners{0, 3, 1, 2};
/// Shares are counted in 64ths.
constexpr int whole = 64;

Wide widen(const Int4& pixels) {
  return Wide(__builtin_shufflevector(pixels, pixels >> 8, 0, 1, 2, 3, 4, 5, 6, 7) & 0xff00ff);
}

Int4 pixels_of(const Wide& wide) {
  const auto both = Int8(wide);
  return __builtin_shufflevector(both, both, 0, 1, 2, 3) |
         __builtin_shufflevector(both, both, 4, 5, 6, 7) << 8;
}

Wide blend(const Wide& a, const Wide& b, const Wide& share) {
  return a + (((b - a) * share + whole / 2) >> 6);
}

Int8 mean(const Int8& a, const Int8& b) {
  return Int8((Bytes(a) | Bytes(b)) - Bytes((a ^ b) >> 1 & 0x7f7f7f7f));
}

Wide shares(const Int4& each) {
  return Wide(__builtin_shufflevector(each, each, 0, 1, 2, 3, 0, 1, 2, 3) * 0x10001);
}

/// Two pixels of one row, and the two below them.
Wide square_at(const std::int32_t* at, int stride) {
  return widen(Int4(Long2{load<std::int64_t>(at), load<std::int64_t>(at + stride)}));
}

FOR_EACH_PROCESSOR void resample_rows(const Colours& from, Size from_size, std::int32_t* to,
                                      int to_stride, Size to_size, int first, int end) {
  const auto source = [](int index, int size, int of) {
    const std::int64_t place = (std::int64_t(2 * index + 1) * of - size) * whole / (2 * size);
    return int(std::clamp<std::int64_t>(place, 0, std::int64_t(of - 1) * whole));
  };
  std::vector<int> columns(to_size.width + 4);
  for (int x = 0; x < std::ssize(columns); ++x)
    columns[x] = source(x, to_size.width, from_size.width);
  for (int y = first; y < end; ++y) {
    const int row = source(y, to_size.height, from_size.height);
    const std::int32_t* top = from.at(0, row / whole);
    for (int x = 0; x < to_size.width; x += 4) {
      const auto places = load<Int4>(&columns[x]);
      const auto across = [&](const std::int32_t* line) {
        const auto four = [&](const std::int32_t* at) {
          const Int4 i = places >> 6;
          return widen(Int4{at[i[0]], at[i[1]], at[i[2]], at[i[3]]});
        };
        return blend(four(line), four(line + 1), shares(places & (whole - 1)));
      };
      const Int4 pixels =
          pixels_of(blend(across(top), across(top + from.stride()), shares(Int4{} + row % whole)));
      std::int32_t* out = to + std::ptrdiff_t(y) * to_stride + x;
      if (x + 4 <= to_size.width) {
        store(out, pixels);
      } else {
        std::memcpy(out, &pixels, sizeof(std::int32_t) * (to_size.width - x));
      }
    }
  }
}

struct Merger {
  const Colours& samples;
  const Plane<float>& depths;
  const Lens& lens;
  const Colours& old;
  Colours& result;
  /// From view space to the pixels of the old picture, as x·w, y·w, w and the depth.
  Float4 old_from_view[4];
  /// The corner of each cell that was sampled.
  int corner;
  bool has_old;
  /// Whether nothing has changed, so that the old picture cannot be wrong.
  bool trusted;
  /// The share of the sample in each pixel of its cell.
  Int4 weights;
  /// Null, or the depths of the last preview, which had so many samples.
  const Plane<float>* old_depths;
  Size old_samples;
  /// The weights where the old picture showed something else in front.
  Int4 uncovered_weights;
};

/// Whether the last preview saw something nearer where these points were, at those pixels.
Int8 was_covered(const Merger& m, const Triple& point, const Float8& left, const Float8& top) {
  const Float4* map = m.old_from_view;
  const Float8 depth = dot(point, spread(std::array{map[0][3], map[1][3], map[2][3]})) + map[3][3];
  const auto sample = [](const Float8& pixel, int cells, int samples) {
    return to_int(
        clamp(pixel * (float(samples) / float(2 * cells)), 0, float(std::max(samples - 2, 0))));
  };
  const int stride = m.old_depths->stride();
  const Int8 index = sample(top, m.lens.size.height, m.old_samples.height) * stride +
                     sample(left, m.lens.size.width, m.old_samples.width);
  Float8 nearest = all(Layer::far_away);
  for (const int step : {0, 1, stride, stride + 1})
    nearest = min(nearest, gather<Float8>(m.old_depths->at(step, 0), index));
  return nearest < depth - 0.03F * abs(depth);
}

FOR_EACH_PROCESSOR void merge_rows(const Merger& m, int first, int end) {
  const auto [width, height] = m.lens.size;
  const Wide weights = shares(m.weights);
  const int stride = m.old.stride();
  for (int y = first; y < end; ++y) {
    const int rows[] = {std::max(y - 1, 0), y, std::min(y + 1, height - 1)};
    const Float8 v = all((float(y) - m.lens.middle_y) / m.lens.focal_y);
    for (int x = 0; x < width; x += 8) {
      const auto own = load<Int8>(m.samples.at(x, y));
      auto least = Bytes(own);
      auto most = least;
      // An outline moves with what is in front.
      Float8 depth = all(Layer::far_away);
      for (const int side : {-1, 0, 1}) {
        const Int8 inside = (counting + x + side >= 0) & (counting + x + side < width);
        for (const int row : rows) {
          const auto other = Bytes(inside ? load<Int8>(m.samples.at(x + side, row)) : own);
          least = min(least, other);
          most = max(most, other);
          if (side == 0 || row == y)
            depth = inside ? min(depth, load<Float8>(m.depths.at(x + side, row))) : depth;
        }
      }
      const Int8 even = m.has_old ? (Int8(most - least) & ~0x01010101) == 0 : Int8{} - 1;
      const int count = std::min(8, width - x);
      std::int32_t* out = m.result.at(2 * x, 2 * y);
      // Each cell by itself: its sample, and means of that and the neighbours on the far sides.
      const int aside = (m.corner & 1) != 0 ? -1 : 1;
      const int other_row = rows[(m.corner & 2) != 0 ? 0 : 2];
      const Int8 has_neighbour = (counting + x + aside >= 0) & (counting + x + aside < width);
      const auto fill = [&](std::int32_t* to, const Int8& here, const Int8& next) {
        const Int8 between = mean(here, has_neighbour ? next : here);
        const Int8 left = aside > 0 ? here : between;
        const Int8 right = aside > 0 ? between : here;
        store(to, __builtin_shufflevector(left, right, 0, 8, 1, 9, 2, 10, 3, 11));
        if (count > 4)
          store(to + 8, __builtin_shufflevector(left, right, 4, 12, 5, 13, 6, 14, 7, 15));
      };
      const auto next = load<Int8>(m.samples.at(x + aside, y));
      fill(out + (m.corner >> 1) * stride, own, next);
      fill(out + (1 - (m.corner >> 1)) * stride, mean(own, load<Int8>(m.samples.at(x, other_row))),
           mean(next, load<Int8>(m.samples.at(x + aside, other_row))));
      if (!any(~even)) continue;

      const Float8 z = depth < Layer::far_away ? depth : all(1);
      const Float8 u = (to_float(counting + x) - m.lens.middle_x) * (1 / m.lens.focal_x);
      const Triple point = m.lens.parallel ? Triple{u, v, z} : Triple{u * z, v * z, z};
      const Triple was = times(m.old_from_view, point) + spread(m.old_from_view[3]);
      const Float8 left = was.x / was.z - float(m.corner & 1);
      const Float8 top = was.y / was.z - float(m.corner >> 1);
      const auto right = float(2 * width - 2);
      const auto bottom = float(2 * height - 2);
      const Int8 known =
          ~even & (was.z > 0) & (left > -1) & (left < right + 1) & (top > -1) & (top < bottom + 1);
      const Int8 column = to_int(clamp(left, 0, right) * whole + 0.5F);
      const Int8 row = to_int(clamp(top, 0, bottom) * whole + 0.5F);
      const Int8 offsets = (row >> 6) * stride + (column >> 6);
      const Int8 uncovered = m.old_depths ? was_covered(m, point, left, top) : Int8{};
      for (int i = 0; i < count; ++i) {
        if (known[i] == 0) continue;
        const std::int32_t* at = m.old.at(0, 0) + offsets[i];
        const Wide across = Wide{} + std::int16_t(column[i] & (whole - 1));
        Wide square =
            blend(blend(square_at(at, stride), square_at(at + 1, stride), across),
                  blend(square_at(at + stride, stride), square_at(at + stride + 1, stride), across),
                  Wide{} + std::int16_t(row[i] & (whole - 1)));
        if (!m.trusted)
          square = min(max(square, widen(Int4{} + Int8(least)[i])), widen(Int4{} + Int8(most)[i]));
        const auto pixels =
            Long2(pixels_of(blend(square, square_at(out + 2 * i, stride),
                                  uncovered[i] != 0 ? shares(m.uncovered_weights) : weights)));
        store(out + 2 * i, std::int64_t(pixels[0]));
        store(out + 2 * i + stride, std::int64_t(pixels[1]));
      }
    }
  }
}

}  // namespace

void resample(const Colours& from, Size from_size, std::int32_t* to, int to_stride, Size to_size,
              base::Workers& workers) {
  workers.for_rows(to_size.height, [&](int first, int end) {
    if (from_size != to_size)
      return resample_rows(from, from_size, to, to_stride, to_size, first, end);
    for (int y = first; y < end; ++y)
      std::copy_n(from.at(0, y), to_size.width, to + std::ptrdiff_t(y) * to_stride);
  });
}

std::array<float, 2> History::next_place() const {
  const int corner = corners[count_ % 4];
  return {(corner & 1) != 0 ? 0.75F : 0.25F, (corner & 2) != 0 ? 0.75F : 0.25F};
}

void History::restart(const Colours& colours, const Projection& projection, base::Workers& workers,
                      Size size) {
  colours_.resize(size);
  resample(colours, projection.lens.size, colours_.at(0, 0), colours_.stride(), size, workers);
  size_ = size;
  has_depths_ = false;
  projection_ = projection;
}

void History::add(const Colours& colours, Plane<float>& depths, const Projection& projection,
                  bool changed, base::Workers& workers) {
  const Lens& lens = projection.lens;
  const Size size{2 * lens.size.width, 2 * lens.size.height};
  const bool has_old = size_.width > 0;
  spare_.resize(size);
  if (has_old && size != size_) {
    resample(colours_, size_, spare_.at(0, 0), spare_.stride(), size, workers);
    std::swap(colours_, spare_);
    spare_.resize(size);
  }
  colours_.resize(size);
  size_ = size;

  const int corner = corners[count_++ % 4];
  const bool moved = projection.view_from_world.matrix() != projection_.view_from_world.matrix();
  Merger merger{colours, depths, lens, colours_, spare_, {}, corner, has_old, !moved && !changed};
  for (int i = 0; i < 4; ++i) {
    merger.weights[i] = i == corner ? (changed ? 44 : 26) : changed ? 24 : moved ? 12 : 4;
    merger.uncovered_weights[i] = i == corner ? 56 : 36;
  }
  merger.old_depths = has_depths_ && moved ? &depths_ : nullptr;
  merger.old_samples = projection_.lens.size;
  if (has_old) {
    const Lens& before = projection_.lens;
    const Affine old_from_new = projection_.view_from_world * projection.view_from_world.inverse();
    for (int i = 0; i < 4; ++i) {
      const Vec3 c = old_from_new.matrix().col(i);
      const double w = before.parallel ? double(i == 3) : c.z();
      merger.old_from_view[i] = Float4{
          float(c.x() * before.focal_x * size.width / before.size.width + w * (size.width - 1) / 2),
          float(c.y() * before.focal_y * size.height / before.size.height +
                w * (size.height - 1) / 2),
          float(w), float(c.z())};
    }
  }
  workers.for_rows(lens.size.height, [&](int first, int end) { merge_rows(merger, first, end); });
  std::swap(colours_, spare_);
  std::swap(depths_, depths);
  has_depths_ = true;
  projection_ = projection;
}

}  // namespace render
