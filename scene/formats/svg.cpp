#include "scene/formats/svg.hpp"

#include "scene/formats/placing.hpp"
#include "scene/formats/strokes.hpp"
#include "scene/formats/welded.hpp"
#include "scene/graph/bounds.hpp"
#include "scene/graph/walk.hpp"

namespace scene {
namespace {

/// It fits on A4 and on Letter.
constexpr double usual_millimetres = 190;
/// A drawing is held in memory, to be sorted.
constexpr std::size_t most_drawing_bytes = 200'000'000;

/// From the scene to millimetres: x to the right, y down, and z towards the eye.
class Page {
 public:
  Page(Writer& writer, const Vec3& back) : writer_(writer) {
    const bool from_above = back.cross(Vec3::UnitY()).norm() < 1e-6;
    const Vec3 right = from_above ? Vec3::UnitX() : Vec3::UnitY().cross(back).normalized();
    axes_ << right.transpose(), right.cross(back).transpose(), back.transpose();
    const double slack = 1e-6 * writer.root->summary().box.diagonal().norm();
    for (int i = 0; i < 2; ++i) {
      corner_[i] = -reach(*writer.root, -axes_.row(i).transpose(), slack, 30'000'000);
      size[i] = reach(*writer.root, axes_.row(i).transpose(), slack, 30'000'000) - corner_[i];
    }
    const ExportOptions& options = writer.job.options;
    if (options.size || options.scale == 1)
      scale = options.size.value_or(usual_millimetres) / std::max(size.maxCoeff(), 1e-300);
    size = (size * scale).cwiseMax(1e-3);
  }

  Vec3 of(const Vec3& point) const { return (axes_ * point - corner_) * scale; }
  Vec3 direction_of(const Vec3& direction) const { return axes_ * direction; }

  /// Adds a command of a path, and counts it against the limits.
  void draw(std::string& path, char command, const Vec3& point) {
    const std::size_t before = path.size();
    const double grain = std::exp2(std::ilogb(size.maxCoeff()) - 24);
    const auto rounded = [&](double x) { return std::round(x / grain) * grain + 0.0; };
    path += fmt::format("{}{:.7g} {:.7g}", command, rounded(point.x()), rounded(point.y()));
    bytes_ += weight * (path.size() - before + (command == 'M' ? 60 : 0));
    writer_.expect_bytes(Count(bytes_));
    if (bytes_ > most_drawing_bytes)
      throw std::runtime_error("an SVG drawing may have at most 200 MB; use a smaller depth");
  }

  Eigen::Vector2d size;
  double scale = 1;
  /// How many parts each one that is drawn stands for.
  std::size_t weight = 1;

 private:
  Writer& writer_;
  Mat3 axes_;
  Vec3 corner_ = Vec3::Zero();
  std::size_t bytes_ = 0;
};

/// A part on the page.
class Drawing {
 public:
  Drawing(const Placement& part, Page& page, Welder& welder)
      : placed_(part), page_(page), welded_(welder(placed_.mesh)) {
    for (const std::uint32_t i : welded_.vertices.firsts)
      points_.push_back(page.of(placed_.position(i)));
  }

  /// The path round what these triangles cover: their edges, less those that two of them share.
  /// With it comes the depth of the furthest corner.
  std::pair<std::string, double> outline(std::span<const Triangle> triangles) const {
    std::multimap<std::uint32_t, std::uint32_t> edges;
    double depth = INFINITY;
    for (const Triangle& triangle : triangles) {
      Triangle t = welded_.vertices.of(placed_.wound(triangle));
      const Vec3 a = points_[t[1]] - points_[t[0]];
      const Vec3 b = points_[t[2]] - points_[t[0]];
      const double facing = -a.cross(b).z();
      if (std::abs(facing) <= 1e-9 * a.norm() * b.norm() || (facing < 0 && welded_.closed))
        continue;
      if (facing < 0) std::swap(t[1], t[2]);
      for (int i = 0; i < 3; ++i) {
        depth = std::min(depth, points_[t[i]].z());
        add_edge(edges, t[i], t[(i + 1) % 3]);
      }
    }
    std::string path;
    while (!edges.empty()) {
      char command = 'M';
      for (auto edge = edges.begin(); edge != edges.end();) {
        const auto [from, to] = *edge;
        page_.draw(path, std::exchange(command, 'L'), points_[from]);
        edges.erase(edge);
        edge = edges.find(to);
      }
      path += 'Z';
    }
    return {std::move(path), depth};
  }

  /// How bright a face is under a lamp above the eye's left shoulder.
  float light_on(const Triangle& triangle) const {
    Vec3 normal = page_.direction_of(placed_.normal(placed_.mesh.area_of(triangle)).cast<double>());
    if (normal.z() < 0) normal = -normal;
    return float(0.5 + 0.55 * std::max(0.0, normal.dot(Vec3(-0.4, -0.7, 0.6))));
  }

 private:
  static void add_edge(std::multimap<std::uint32_t, std::uint32_t>& edges, std::uint32_t from,
                       std::uint32_t to) {
    for (auto [other, end] = edges.equal_range(to); other != end; ++other) {
      if (other->second == from) return void(edges.erase(other));
    }
    edges.emplace(from, to);
  }

  PlacedMesh placed_;
  Page& page_;
  const Welded& welded_;
  std::vector<Vec3> points_;
};

/// As "fill", or "stroke", and its opacity.
std::string paint_attributes(std::string_view kind, Rgba colour) {
  std::string text =
      fmt::format(R"( {}="{}")", kind, colour_name({colour[0], colour[1], colour[2], 255}));
  if (colour[3] < 255) text += fmt::format(R"( {}-opacity="{:.3g}")", kind, colour[3] / 255.0);
  return text;
}

Colour mean_of(Writer& writer, const Mesh::Section& section, const Look& look) {
  const Finish finish = Finish::of(section, look);
  if (finish.material->texture) writer.warn_once("each texture has become its mean colour");
  return finish.mean();
}

/// What one pen draws, in the order of the parts.
struct Layer {
  std::string text;
  /// The stroke that is still open, with its first width.
  std::optional<Stroke> open;

  void close() {
    if (std::exchange(open, std::nullopt)) text += "\"/>\n";
  }

  void add(const Stroke& stroke, Page& page) {
    const double near = 1e-3 * (stroke.to - stroke.from).norm();
    if (!open || (open->to - stroke.from).norm() > near ||
        std::abs(stroke.width - open->width) > 0.2 * open->width) {
      close();
      open = stroke;
      text +=
          fmt::format(R"(<path fill="none" stroke-width="{:.4g}" d=")", stroke.width * page.scale);
      page.draw(text, 'M', page.of(stroke.from));
    }
    page.draw(text, 'L', page.of(stroke.to));
    open->to = stroke.to;
  }
};

using Visit = std::function<void(const Placement&)>;
/// Visits the parts that are to be drawn.
using Parts = std::function<void(const Visit&)>;

constexpr std::size_t sample_weight = 64;

/// Visits one in `sample_weight` of the parts, in runs, so that lines join as they will. A part
/// that is too large to stand for others is left out.
void for_each_sample(const Primitive& root, const Visit& visit) {
  const auto run = std::size_t(root.summary().parts) / (256 * sample_weight) + 16;
  const std::size_t period = run * sample_weight;
  std::size_t index = 0;
  walk({&root}, [&](const Placement& next) {
    const Summary& summary = next.primitive->summary();
    const auto parts = std::size_t(summary.parts);
    const bool meets_a_run = index % period < run || index % period + parts > period;
    if (meets_a_run && next.primitive->mesh() == nullptr) return true;
    if (meets_a_run && summary.triangles < root.summary().triangles / 4096) visit(next);
    index += parts;
    return false;
  });
}

struct Layers {
  Numbering<Rgba> colours;
  std::deque<Layer> layers;
};

Layers draw_layers(Writer& writer, Page& page, const Parts& parts,
                   std::optional<ChainFollower> chain) {
  Welder welder(Welder::Apart::nothing);
  Rods rods;
  Drawn drawn;
  Layers all;
  const auto layer_of = [&](const Colour& colour) -> Layer& {
    const auto [number, is_new] = all.colours.add(to_rgba(colour));
    return is_new ? all.layers.emplace_back() : all.layers[number];
  };
  parts([&](const Placement& part) {
    const Mesh& mesh = *part.primitive->mesh();
    if (const std::optional<Stroke> stroke = chain ? chain->step_to(part) : rods.of(part)) {
      const Colour colour = mean_of(writer, mesh.sections[0], part.look);
      if (drawn.is_new({page.of(stroke->from), page.of(stroke->to), stroke->width},
                       to_rgba(colour)))
        layer_of(colour).add(*stroke, page);
      return;
    }
    if (chain && mesh.solid == Solid::cube) return;  // A path starts here.
    const Drawing figure(part, page, welder);
    for (const Mesh::Section& section : mesh.sections) {
      const std::string path = figure.outline(mesh.triangles_of(section)).first;
      if (path.empty()) continue;
      Layer& layer = layer_of(shows_vertex_colours(mesh, part.look)
                                  ? part.look.mean_of(part.primitive->mean_colour())
                                  : mean_of(writer, section, part.look));
      layer.close();
      layer.text += fmt::format("<path stroke=\"none\" d=\"{}\"/>\n", path);
    }
  });
  return all;
}

void write_layers(Writer& writer, Layers all) {
  auto& [colours, layers] = all;
  for (std::size_t i = 0; i < layers.size(); ++i) {
    const Rgba colour = colours.keys[i];
    layers[i].close();
    writer.file.print(
        R"(<g id="layer{0}" inkscape:groupmode="layer" inkscape:label="{0} {1}"{2}{3}>)"
        "\n",
        i + 1, colour_name(colour), paint_attributes("stroke", colour),
        paint_attributes("fill", colour));
    writer.file.write(layers[i].text);
    writer.file.write("</g>\n");
  }
}

struct Facet {
  double depth;
  Rgba colour;
  std::string path;
};

/// A round shape is one facet. Of any other, each run of triangles in one plane and colour is.
void add_facets(Writer& writer, const Placement& part, const Drawing& figure, Rods& rods,
                std::deque<Facet>& facets) {
  const Mesh& mesh = *part.primitive->mesh();
  const bool whole = (mesh.solid != Solid::none && mesh.solid != Solid::cube) || rods.of(part);
  for (const Mesh::Section& section : mesh.sections) {
    const Colour own = mean_of(writer, section, part.look);
    const auto shade = [&](const Triangle& t) {
      const float light = whole ? 0.9F : figure.light_on(t);
      const Colour lit = own * Colour(light, light, light, 1);
      return shows_vertex_colours(mesh, part.look) ? face_colour(mesh, t, lit, 256) : to_rgba(lit);
    };
    for (std::span<const Triangle> left = mesh.triangles_of(section); !left.empty();) {
      const Rgba colour = shade(left[0]);
      const Vec3 normal = mesh.area_of(left[0]).stableNormalized();
      std::size_t count = whole ? left.size() : 1;
      while (count < left.size() && shade(left[count]) == colour &&
             mesh.area_of(left[count]).stableNormalized().dot(normal) > 0.9999)
        ++count;
      auto [path, depth] = figure.outline(left.first(count));
      if (!path.empty()) facets.push_back({depth, colour, std::move(path)});
      left = left.subspan(count);
    }
  }
}

std::deque<Facet> draw_facets(Writer& writer, Page& page, const Parts& parts) {
  Welder welder(Welder::Apart::nothing);
  Rods rods;
  std::deque<Facet> facets;
  parts([&](const Placement& part) {
    add_facets(writer, part, Drawing(part, page, welder), rods, facets);
  });
  return facets;
}

void write_facets(Writer& writer, const Page& page, std::deque<Facet> facets) {
  std::ranges::stable_sort(facets, {}, &Facet::depth);
  // A hairline in the colour of each facet hides the seams between them.
  writer.file.print("<g stroke-width=\"{:.3g}\">\n", page.size.maxCoeff() / 2000);
  for (const Facet& facet : facets) {
    writer.file.print("<path{}{} d=\"{}\"/>\n", paint_attributes("fill", facet.colour),
                      facet.colour[3] == 255 ? paint_attributes("stroke", facet.colour) : "",
                      facet.path);
  }
  writer.file.write("</g>\n");
}

void write_opening(base::AtomicFile& out, const Eigen::Vector2d& size) {
  out.print(R"(<?xml version="1.0" encoding="UTF-8"?>)"
            "\n"
            R"(<svg xmlns="http://www.w3.org/2000/svg" )"
            R"(xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" )"
            R"(width="{0:.6g}mm" height="{1:.6g}mm" viewBox="0 0 {0:.6g} {1:.6g}" )"
            R"(stroke-linecap="round" stroke-linejoin="round">)"
            "\n",
            size.x(), size.y());
}

}  // namespace

void write_svg(Writer& writer) {
  writer.expect_bytes(20, 0);
  if (writer.root->summary().parts * 20 > most_drawing_bytes)
    throw std::runtime_error(
        "an SVG drawing may have at most 10 million parts; use a smaller depth");
  if (writer.root->empty()) {
    write_opening(writer.file, {1, 1});
  } else {
    const double unit = writer.root->child(0).transform.linear().col(0).norm();
    const Survey survey(writer, unit);
    Page page(writer,
              survey.normal.value_or(towards_eye(writer.root->summary().box, writer.job.view)));
    write_opening(writer.file, page.size);
    // A sample is drawn first, to pass the limits early if the whole would.
    Page trial = page;
    trial.weight = sample_weight;
    const Parts sample = [&](const Visit& visit) { for_each_sample(*writer.root, visit); };
    const Parts all = [&](const Visit& visit) { writer.for_each_part(visit, 1, 2); };
    if (survey.is_lines || survey.normal) {
      const auto chain = survey.is_chain ? std::optional(ChainFollower(unit)) : std::nullopt;
      draw_layers(writer, trial, sample, chain);
      write_layers(writer, draw_layers(writer, page, all, chain));
    } else {
      draw_facets(writer, trial, sample);
      write_facets(writer, page, draw_facets(writer, page, all));
    }
  }
  writer.file.write("</svg>\n");
}

}  // namespace scene
