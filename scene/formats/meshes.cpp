// The binary formats that hold nothing but triangles in place: PLY and STL.
#include <numeric>

#include "scene/formats/placing.hpp"
#include "scene/formats/welded.hpp"

namespace scene {
namespace {

class PlyWriter {
 public:
  explicit PlyWriter(Writer& writer)
      : writer_(writer),
        out_(writer.file),
        exact_(Precision(writer).needs_double({writer.root.get()})) {}

  void write() {
    out_.write(header());
    writer_.for_each_part([&](const Placement& part) { write_vertices(part); }, 0, 2);
    writer_.for_each_part([&](const Placement& part) { write_faces(part); }, 1, 2);
    out_.overwrite(0, header());
  }

 private:
  /// The counts are known last, so a comment leaves room for them.
  std::string header() const {
    return fmt::format(
        "ply\nformat binary_little_endian 1.0\ncomment AnimaLab{0:{1}}\nelement vertex {2}\n"
        "property {3} x\nproperty {3} y\nproperty {3} z\nproperty uchar red\n"
        "property uchar green\nproperty uchar blue\nproperty uchar alpha\nelement face {4}\n"
        "property list uchar uint vertex_indices\nend_header\n",
        "", 41 - fmt::format("{}{}", vertices_, faces_).size(), vertices_,
        exact_ ? "double" : "float", faces_);
  }

  /// Colours belong to vertices, so a mesh of several materials keeps all of its own.
  const Distinct& vertices_of(const Mesh& mesh) {
    if (mesh.sections.size() == 1) return welder_(mesh).vertices;
    all_.firsts.resize(mesh.positions.size());
    std::iota(all_.firsts.begin(), all_.firsts.end(), 0);
    all_.number_of = all_.firsts;
    return all_;
  }

  void write_vertices(const Placement& part) {
    const PlacedMesh placed(part);
    const Mesh& mesh = placed.mesh;
    const Distinct& vertices = vertices_of(mesh);
    std::vector<Colour> colours(vertices.firsts.size(), Colour::Ones());
    for (const Mesh::Section& section : mesh.sections) {
      const Finish finish = Finish::of(section, part.look);
      if (finish.material->texture)
        writer_.warn_once("PLY holds no textures; each has become its mean colour");
      const Colour colour = finish.mean();
      for (const Triangle& triangle : mesh.triangles_of(section)) {
        for (const std::uint32_t i : vertices.of(triangle)) colours[i] = colour;
      }
    }
    for (std::size_t k = 0; k < colours.size(); ++k) {
      const std::uint32_t i = vertices.firsts[k];
      if (shows_vertex_colours(mesh, part.look)) colours[k] *= to_colour(mesh.colours[i]);
      exact_ ? out_.put(placed.position(i)) : out_.put(Vec3f(placed.position(i).cast<float>()));
      out_.put(to_rgba(colours[k]));
    }
  }

  void write_faces(const Placement& part) {
    const PlacedMesh placed(part);
    const Distinct& vertices = vertices_of(placed.mesh);
    for (const Triangle& triangle : placed.mesh.triangles) {
      if (vertices.collapses(triangle)) continue;
      ++faces_;
      out_.put(std::uint8_t{3});
      for (const std::uint32_t i : vertices.of(placed.wound(triangle)))
        out_.put(std::uint32_t(vertices_ + i));
    }
    vertices_ += vertices.firsts.size();
    if (vertices_ > UINT32_MAX) throw std::runtime_error("PLY holds at most 2^32 vertices");
  }

  Writer& writer_;
  base::AtomicFile& out_;
  const bool exact_;
  Welder welder_{Welder::Apart::colours};
  Distinct all_;
  std::size_t vertices_ = 0;
  std::size_t faces_ = 0;
};

}  // namespace

void write_ply(Writer& writer) {
  writer.expect_bytes(0, 25);
  PlyWriter(writer).write();
}

void write_stl(Writer& writer) {
  writer.expect_bytes(0, 50);
  const Count triangles = writer.root->summary().triangles;
  if (triangles > UINT32_MAX) throw std::runtime_error("STL holds at most 2^32 triangles");
  if (Precision(writer).needs_double({writer.root.get()}))
    writer.warn_once(
        "STL holds single precision, which bends small parts far from the origin; .ply, .obj and "
        ".3mf keep them");
  base::AtomicFile& out = writer.file;
  out.print("{:<80}", "AnimaLab");
  out.put(std::uint32_t(triangles));
  Welder welder(Welder::Apart::nothing);
  std::size_t open = 0;
  bool coloured = false;
  // Parts that meet nearly always come soon after each other.
  std::array<Box, 32> recent;
  std::size_t count = 0;
  bool meet = false;
  writer.for_each_part([&](const Placement& part) {
    const PlacedMesh placed(part);
    open += welder(placed.mesh).closed ? 0 : 1;
    if (!meet) {
      Box box = transformed(part.primitive->summary().box, part.transform);
      box.max() += box.sizes() * 1e-4;
      meet = std::ranges::any_of(recent, [&](const Box& other) { return other.intersects(box); });
      recent[count++ % recent.size()] = box;
    }
    coloured = coloured ||
               !(part.look.mean_of(part.primitive->mean_colour()) - default_material()->diffuse)
                    .isZero(1e-3F);
    for (const Triangle& triangle : placed.mesh.triangles) {
      out.put(placed.normal(placed.mesh.area_of(triangle)));
      for (const std::uint32_t i : placed.wound(triangle))
        out.put(Vec3f(placed.position(i).cast<float>()));
      out.put(std::uint16_t{0});
    }
  });
  if (coloured && !writer.job.options.solid) writer.warn_once("STL holds no colours or textures");
  warn_of_open_parts(writer, open);
  if (meet && open == 0)
    writer.warn_once("parts that touch or overlap make no closed surface; --solid joins them");
}

}  // namespace scene
