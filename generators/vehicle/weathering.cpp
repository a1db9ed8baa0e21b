// Age as a solid texture: a function of the place on the vehicle, baked into a cell for each
// triangle, so that nothing is stretched and patches run on from one part to the next.
#include "generators/vehicle/weathering.hpp"

#include "scene/geometry/creases.hpp"

namespace vehicle {
namespace {

using scene::Colour;

float ramp(double value, double from, double to) {
  return float(std::clamp((value - from) / (to - from), 0.0, 1.0));
}

/// Lengths are in units of the vehicle's longest side.
class Wear {
 public:
  Wear(double age, kit::Random random) : age_(age), random_(random) {}

  /// `height` runs from 0 at the bottom to 1 at the top, and `edge` is the way to a sharp one.
  Colour at(const Vec3& point, double height, double up, double edge, Colour colour,
            bool painted) const {
    const auto mix = [&](const Colour& other, double amount) {
      colour += (other - colour) * float(amount);
    };
    const double patches = 0.6 * noise(point * 14) + 0.4 * noise(point * 45);
    const double grain = noise(point * 130);
    if (painted) {
      // The sun bleaches most what faces it.
      mix(Colour(0.80F, 0.78F, 0.74F, 1),
          age_ * (0.16 + 0.2 * std::max(up, 0.0)) * (0.6 + 0.8 * patches));
      const double exposure =
          patches + 0.12 * grain + 0.24 * ramp(edge, 0.022, 0) + 0.14 * ramp(height, 0.4, 0.1);
      const double threshold = 1.25 - 0.42 * std::sqrt(age_);
      mix(Colour(0.62F, 0.36F, 0.16F, 1), 0.5 * age_ * ramp(exposure, threshold - 0.12, threshold));
      mix(Colour(0.27F, 0.13F, 0.07F, 1) + Colour(0.24F, 0.11F, 0.02F, 0) * float(grain),
          ramp(exposure, threshold, threshold + 0.04));
    }
    const double streaks = noise(point.cwiseProduct(Vec3(70, 9, 70)));
    const double splash = ramp(height + 0.3 * (streaks - 0.5), 0.5, 0.05) * (0.55 + 0.45 * patches);
    mix(Colour(0.36F, 0.30F, 0.22F, 1), age_ * (0.06 + 0.62 * splash));
    return colour;
  }

 private:
  /// Value noise, from 0 to 1.
  double noise(const Vec3& point) const {
    const Vec3 cell = point.array().floor();
    const Eigen::Array3d f = point - cell;
    const Eigen::Array3d eased = f * f * (3 - 2 * f);
    double sum = 0;
    for (int corner = 0; corner < 8; ++corner) {
      std::uint64_t key = 0;
      double weight = 1;
      for (int axis = 0; axis < 3; ++axis) {
        const int step = corner >> axis & 1;
        key = key * 4099 + std::uint64_t(cell[axis]) + step;
        weight *= step != 0 ? eased[axis] : 1 - eased[axis];
      }
      sum += weight * random_.at(key).uniform();
    }
    return sum;
  }

  double age_;
  kit::Random random_;
};

/// A triangle, laid flat on its longest side, and its rectangle in the texture.
struct Cell {
  std::size_t piece;
  scene::Triangle corners;
  std::array<Vec3, 3> points;
  /// How far along the base the third corner lies, from 0 to 1.
  double apex = 0;
  int width = 0;
  int height = 0;
  int left = 0;
  int top = 0;
};

/// Keeps a cell's neighbours out of its filtered colours.
constexpr int cell_margin = 2;

Cell flat_cell(std::size_t number, const scene::Mesh& mesh, scene::Triangle corners,
               const Affine& place, double texels) {
  Cell cell{number, corners};
  for (std::size_t i = 0; i < 3; ++i)
    cell.points[i] = place * mesh.positions[corners[i]].cast<double>().eval();
  const auto side = [&](std::size_t i) {
    return (cell.points[(i + 1) % 3] - cell.points[i]).norm();
  };
  const int longest = std::ranges::max({0, 1, 2}, {}, side);
  std::ranges::rotate(cell.corners, cell.corners.begin() + longest);
  std::ranges::rotate(cell.points, cell.points.begin() + longest);
  const Vec3 base = cell.points[1] - cell.points[0];
  const Vec3 other = cell.points[2] - cell.points[0];
  cell.apex = other.dot(base) / std::max(base.squaredNorm(), 1e-300);
  cell.width = 1 + int(base.norm() * texels);
  cell.height = 1 + int((other - cell.apex * base).norm() * texels);
  return cell;
}

/// In shelves, with the tallest first. Returns an image with room for them.
scene::Image pack_cells(std::vector<Cell>& cells) {
  std::ranges::stable_sort(cells, std::greater(), &Cell::height);
  double area = 0;
  scene::Image image{1, 1};
  for (const Cell& cell : cells) {
    area += double(cell.width + 2 * cell_margin) * (cell.height + 2 * cell_margin);
    image.width = std::max(image.width, cell.width + 2 * cell_margin);
  }
  if (area > 30e6)
    throw std::runtime_error("age: this vehicle has too many triangles to be given a texture");
  image.width = std::max(image.width, int(std::sqrt(area)));
  int x = 0;
  int y = 0;
  for (Cell& cell : cells) {
    if (x + cell.width + 2 * cell_margin > image.width) std::tie(x, y) = std::pair(0, image.height);
    std::tie(cell.left, cell.top) = std::pair(x + cell_margin, y + cell_margin);
    x += cell.width + 2 * cell_margin;
    image.height = std::max(image.height, y + cell.height + 2 * cell_margin);
  }
  image.pixels.resize(std::size_t(image.width) * image.height);
  return image;
}

using Segment = std::array<Vec3, 2>;

/// The sharp edges of a piece, by each of their ends.
std::multimap<std::array<float, 3>, Segment> sharp_edges(const scene::Mesh& mesh,
                                                         const Affine& place) {
  std::multimap<std::array<float, 3>, Segment> edges;
  for (const scene::Crease& crease : scene::creases_of(mesh, 44.9 * scene::degree)) {
    const Segment placed{place * crease[0].cast<double>().eval(),
                         place * crease[1].cast<double>().eval()};
    for (const Vec3f& end : crease) edges.insert({{end.x(), end.y(), end.z()}, placed});
  }
  return edges;
}

double distance_to(std::span<const Segment> edges, const Vec3& point) {
  double least = 1;
  for (const auto& [from, to] : edges) {
    const Vec3 run = to - from;
    const double f = std::clamp((point - from).dot(run) / (run.squaredNorm() + 1e-300), 0.0, 1.0);
    least = std::min(least, (from + f * run - point).norm());
  }
  return least;
}

void paint_cell(const Cell& cell, const WornPiece& piece, std::span<const Segment> edges,
                const Wear& wear, double vehicle_height, scene::Image& image) {
  const auto& [a, b, c] = cell.points;
  const double up = std::abs((b - a).cross(c - a).normalized().y());
  const auto colour_at = [&](const Vec3& weights) {
    const Vec3 point = (weights[0] * a + weights[1] * b + weights[2] * c).cwiseMax(0);
    const Vec3 within = weights.cwiseMax(0) / weights.cwiseMax(0).sum();
    Colour colour = Colour::Zero();
    for (int i = 0; i < 3; ++i)
      colour += float(within[i]) * scene::to_colour(piece.mesh.colours[cell.corners[i]]);
    return scene::to_rgba(wear.at(point, point.y() / vehicle_height, up, distance_to(edges, point),
                                  colour, piece.painted));
  };
  // Well outside the triangle, a texel shows only from afar, in the mean of many.
  const scene::Rgba filler = colour_at(Vec3::Constant(1.0 / 3));
  const double margin = 1.5 * cell_margin / std::min(cell.width, cell.height);
  for (int y = -cell_margin; y < cell.height + cell_margin; ++y) {
    for (int x = -cell_margin; x < cell.width + cell_margin; ++x) {
      const double third = (y + 0.5) / cell.height;
      const double second = (x + 0.5) / cell.width - third * cell.apex;
      const Vec3 weights(1 - second - third, second, third);
      const bool plain = weights.minCoeff() < -margin || cell.width == 1;
      image.pixels[std::size_t(cell.top + y) * image.width + cell.left + x] =
          plain ? filler : colour_at(weights);
    }
  }
}

void add_mapped(const Cell& cell, const scene::Mesh& from, const scene::Image& image,
                scene::Mesh& to) {
  const auto first = std::uint32_t(to.positions.size());
  to.triangles.push_back({first, first + 1, first + 2});
  for (std::size_t i = 0; i < 3; ++i) {
    to.positions.push_back(from.positions[cell.corners[i]]);
    if (!from.normals.empty()) to.normals.push_back(from.normals[cell.corners[i]]);
    const double x = cell.left + cell.width * (i == 2 ? cell.apex : double(i));
    const double y = cell.top + (i == 2 ? cell.height : 0);
    to.texture_coordinates.emplace_back(x / image.width, 1 - y / image.height);
  }
}

}  // namespace

scene::Image weather(std::vector<WornPiece>& pieces, double age, double texels,
                     kit::Random random) {
  scene::Box box;
  for (const WornPiece& piece : pieces) {
    for (const Vec3f& position : piece.mesh.positions)
      box.extend(piece.transform * position.cast<double>().eval());
  }
  const double size = std::max(box.sizes().maxCoeff(), 1e-30);
  if (!(size < 1e30)) throw std::runtime_error("age: this vehicle has no finite size");
  const Affine to_unit = scene::scaling(Vec3::Constant(1 / size)) * scene::translation(-box.min());
  std::vector<Cell> cells;
  std::vector<std::multimap<std::array<float, 3>, Segment>> edges(pieces.size());
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    const Affine place = to_unit * pieces[i].transform;
    if (pieces[i].painted) edges[i] = sharp_edges(pieces[i].mesh, place);
    for (const scene::Triangle& triangle : pieces[i].mesh.triangles)
      cells.push_back(flat_cell(i, pieces[i].mesh, triangle, place, texels));
  }
  scene::Image image = pack_cells(cells);
  const Wear wear(age, random);
  std::ranges::fill(image.pixels, scene::Rgba{92, 77, 56, 255});
  std::vector<scene::Mesh> mapped(pieces.size());
  for (const Cell& cell : cells) {
    const WornPiece& piece = pieces[cell.piece];
    std::vector<Segment> near;
    for (const std::uint32_t corner : cell.corners) {
      const Vec3f& p = piece.mesh.positions[corner];
      for (auto [one, end] = edges[cell.piece].equal_range({p.x(), p.y(), p.z()});
           one != end && near.size() < 32; ++one)
        near.push_back(one->second);
    }
    paint_cell(cell, piece, near, wear, std::max(box.sizes().y() / size, 1e-9), image);
    add_mapped(cell, piece.mesh, image, mapped[cell.piece]);
  }
  for (std::size_t i = 0; i < pieces.size(); ++i) pieces[i].mesh = std::move(mapped[i]);
  return image;
}

}  // namespace vehicle
