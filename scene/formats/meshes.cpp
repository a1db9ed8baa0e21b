// The formats that hold nothing but triangles in place: OBJ, PLY and STL.
#include "scene/formats/writer.hpp"

namespace scene {
namespace {

/// A part's mesh, seen from the world.
class PlacedMesh {
 public:
  explicit PlacedMesh(const Placement& part)
      : mesh(*part.primitive->mesh()),
        world_from_part_(part.transform),
        mirrored_(part.transform.linear().determinant() < 0),
        normal_map_(cofactors(part.transform.linear()) * (mirrored_ ? -1 : 1)) {}

  Vec3f position(std::size_t i) const {
    return (world_from_part_ * mesh.positions[i].cast<double>().eval()).cast<float>();
  }
  Vec3f normal(const Vec3& own) const {
    return (normal_map_ * own).stableNormalized().cast<float>();
  }
  /// A mirror would turn the faces inside out.
  Triangle wound(const Triangle& t) const { return mirrored_ ? Triangle{t[0], t[2], t[1]} : t; }

  const Mesh& mesh;

 private:
  Affine world_from_part_;
  bool mirrored_;
  Mat3 normal_map_;
};

void write_materials(Writer& writer, base::AtomicFile& out, const std::vector<Finish>& finishes) {
  for (std::size_t i = 0; i < finishes.size(); ++i) {
    const Material& material = *finishes[i].material;
    const Colour colour = to_colour(finishes[i].colour);
    out.print("newmtl m{}\nKa {}\nKd {}\nKs {}\nKe {}\nNs {}\nd {}\n", i,
              numbers(material.ambient.value_or(colour).head<3>()), numbers(colour.head<3>()),
              numbers(material.specular.head<3>()), numbers(material.emissive.head<3>()),
              material.shininess, colour[3]);
    if (material.texture) out.print("map_Kd {}\n", writer.texture_file(*material.texture));
  }
}

/// How many of each kind of line an OBJ file has so far, plus 1.
struct ObjCounts {
  std::size_t positions = 1;
  std::size_t coordinates = 1;
  std::size_t normals = 1;
};

}  // namespace

void write_obj(Writer& writer) {
  writer.expect_bytes(20, 130);
  base::AtomicFile& out = writer.file;
  out.print("# AnimaLab\nmtllib {}\n", writer.add_file(".mtl"));
  base::AtomicFile& library = writer.last_file();
  Numbering<Finish> finishes;
  std::size_t current = SIZE_MAX;
  ObjCounts next;
  writer.for_each_part([&](const Placement& part) {
    const PlacedMesh placed(part);
    const Mesh& mesh = placed.mesh;
    const bool normals = !mesh.normals.empty() && !writer.job.options.without_normals;
    const bool textured = !mesh.texture_coordinates.empty() &&
                          std::ranges::any_of(mesh.sections, [&](const Mesh::Section& section) {
                            return part.look.material_of(*section.material).texture != nullptr;
                          });
    for (std::size_t i = 0; i < mesh.positions.size(); ++i) {
      const bool coloured = shows_vertex_colours(mesh, part.look);
      out.print("v {}{}\n", numbers(placed.position(i)),
                coloured ? " " + numbers(to_colour(mesh.colours[i]).head<3>()) : "");
      if (textured) out.print("vt {}\n", numbers(mesh.texture_coordinates[i]));
      if (normals) out.print("vn {}\n", numbers(placed.normal(mesh.normals[i].cast<double>())));
    }
    for (const Mesh::Section& section : mesh.sections) {
      const std::size_t finish = finishes(Finish::of(section, part.look));
      if (std::exchange(current, finish) != finish) out.print("usemtl m{}\n", finish);
      for (const Triangle& triangle : mesh.triangles_of(section)) {
        std::string line = "f";
        for (const std::uint32_t i : placed.wound(triangle)) {
          line += ' ' + std::to_string(next.positions + i);
          if (textured || normals) line += '/';
          if (textured) line += std::to_string(next.coordinates + i);
          if (normals) line += '/' + std::to_string(next.normals + i);
        }
        out.write(line + '\n');
      }
    }
    const std::size_t count = mesh.positions.size();
    next = {next.positions + count, next.coordinates + (textured ? count : 0),
            next.normals + (normals ? count : 0)};
  });
  write_materials(writer, library, finishes.keys);
}

void write_ply(Writer& writer) {
  writer.expect_bytes(0, 45);
  base::AtomicFile& out = writer.file;
  // The number of vertices is known last, so the header leaves room for it.
  const auto header = [&](std::size_t vertices) {
    const std::string count = std::to_string(vertices);
    return fmt::format(
        "ply\nformat binary_little_endian 1.0\ncomment AnimaLab{:{}}\nelement vertex {}\n"
        "property float x\nproperty float y\nproperty float z\nproperty uchar red\n"
        "property uchar green\nproperty uchar blue\nproperty uchar alpha\nelement face {}\n"
        "property list uchar uint vertex_indices\nend_header\n",
        "", 21 - count.size(), count, std::uint64_t(writer.root->summary().triangles));
  };
  out.write(header(0));
  writer.for_each_part(
      [&](const Placement& part) {
        const PlacedMesh placed(part);
        const Mesh& mesh = placed.mesh;
        std::vector<Colour> colours(mesh.positions.size(), Colour::Ones());
        for (const Mesh::Section& section : mesh.sections) {
          const Finish finish = Finish::of(section, part.look);
          if (finish.material->texture)
            writer.warn_once("PLY holds no textures; each has become its mean colour");
          for (const Triangle& triangle : mesh.triangles_of(section)) {
            for (const std::uint32_t i : triangle) colours[i] = finish.mean();
          }
        }
        for (std::size_t i = 0; i < colours.size(); ++i) {
          if (shows_vertex_colours(mesh, part.look)) colours[i] *= to_colour(mesh.colours[i]);
          out.put(placed.position(i));
          out.put(to_rgba(colours[i]));
        }
      },
      0, 2);
  std::size_t vertices = 0;
  writer.for_each_part(
      [&](const Placement& part) {
        const PlacedMesh placed(part);
        for (const Triangle& triangle : placed.mesh.triangles) {
          out.put(std::uint8_t{3});
          for (const std::uint32_t i : placed.wound(triangle)) out.put(std::uint32_t(vertices + i));
        }
        vertices += placed.mesh.positions.size();
        if (vertices > UINT32_MAX) throw std::runtime_error("PLY holds at most 2^32 vertices");
      },
      1, 2);
  out.overwrite(0, header(vertices));
}

void write_stl(Writer& writer) {
  writer.expect_bytes(0, 50);
  const Count triangles = writer.root->summary().triangles;
  if (triangles > UINT32_MAX) throw std::runtime_error("STL holds at most 2^32 triangles");
  base::AtomicFile& out = writer.file;
  out.print("{:<80}", "AnimaLab");
  out.put(std::uint32_t(triangles));
  bool coloured = false;
  writer.for_each_part([&](const Placement& part) {
    const PlacedMesh placed(part);
    coloured = coloured ||
               !(part.look.mean_of(part.primitive->mean_colour()) - default_material()->diffuse)
                    .isZero(1e-3F);
    for (const Triangle& triangle : placed.mesh.triangles) {
      out.put(placed.normal(placed.mesh.area_of(triangle)));
      for (const std::uint32_t i : placed.wound(triangle)) out.put(placed.position(i));
      out.put(std::uint16_t{0});
    }
  });
  if (coloured) writer.warn_once("STL holds no colours or textures");
}

}  // namespace scene
