// Wavefront OBJ, with its materials in a .mtl file.
#include "scene/formats/placing.hpp"
#include "scene/formats/welded.hpp"

namespace scene {
namespace {

/// Blender takes the colours of materials as linear, and a texture in place of the colour.
void write_materials(Writer& writer, base::AtomicFile& out, const std::vector<Finish>& finishes) {
  const auto linear = [](const Colour& colour) { return numbers(to_linear(colour).head<3>()); };
  for (std::size_t i = 0; i < finishes.size(); ++i) {
    const Material& material = *finishes[i].material;
    const Rgba bytes = finishes[i].colour;
    const Colour colour = material.texture ? Colour::Ones() : to_colour(bytes);
    out.print("newmtl m{}\nKa {}\nKd {}\nKs {}\nKe {}\nNs {}\nd {}\nillum 2\n", i,
              linear(material.ambient.value_or(colour)), linear(colour), linear(material.specular),
              linear(material.emissive), material.shininess, to_colour(bytes)[3]);
    if (material.texture)
      out.print("map_Kd {}\n",
                writer.texture_file(*material.texture, {bytes[0], bytes[1], bytes[2], 255}));
  }
}

class ObjWriter {
 public:
  explicit ObjWriter(Writer& writer) : writer_(writer), out_(writer.file), precision_(writer) {
    // Readers drop all vertex colours of a file in which some vertices have none.
    for (const Primitive* primitive : bottom_up({writer.root.get()}))
      coloured_ = coloured_ || (primitive->mesh() && !primitive->mesh()->colours.empty());
  }

  void write(const Placement& part) {
    const PlacedMesh placed(part);
    const Mesh& mesh = placed.mesh;
    const Welded& welded = welder_(mesh);
    const bool normals = !mesh.normals.empty() && !writer_.job.options.without_normals;
    const bool textured = !mesh.texture_coordinates.empty() &&
                          std::ranges::any_of(mesh.sections, [&](const Mesh::Section& section) {
                            return part.look.material_of(*section.material).texture != nullptr;
                          });
    write_vertices(part, placed, welded.vertices);
    for (std::size_t i = 0; textured && i < mesh.positions.size(); ++i)
      out_.print("vt {}\n", numbers(mesh.texture_coordinates[i]));
    for (std::size_t i = 0; normals && i < welded.normals.firsts.size(); ++i)
      out_.print("vn {}\n",
                 numbers(placed.normal(mesh.normals[welded.normals.firsts[i]].cast<double>())));
    for (const auto& [finish, index] : faces_of(mesh, part.look)) {
      if (welded.vertices.collapses(mesh.triangles[index])) continue;
      if (std::exchange(current_, finish) != finish) out_.print("usemtl m{}\n", finish);
      std::string line = "f";
      for (const std::uint32_t i : placed.wound(mesh.triangles[index])) {
        line += ' ' + std::to_string(positions_ + welded.vertices.number_of[i]);
        if (textured || normals) line += '/';
        if (textured) line += std::to_string(coordinates_ + i);
        if (normals) line += '/' + std::to_string(normals_ + welded.normals.number_of[i]);
      }
      out_.write(line + '\n');
    }
    positions_ += welded.vertices.firsts.size();
    coordinates_ += textured ? mesh.positions.size() : 0;
    normals_ += normals ? welded.normals.firsts.size() : 0;
  }

  Numbering<Finish> finishes;

 private:
  void write_vertices(const Placement& part, const PlacedMesh& placed, const Distinct& vertices) {
    const Mesh& mesh = placed.mesh;
    const bool exact = precision_.needs_digits(part);
    const bool own = shows_vertex_colours(mesh, part.look);
    const Colour factor = own ? Finish::of(mesh.sections[0], part.look).mean()
                              : part.look.mean_of(part.primitive->mean_colour());
    for (const std::uint32_t i : vertices.firsts) {
      out_.print("v {}", numbers(placed.position(i), " ", exact));
      const Colour colour = own ? factor * to_colour(mesh.colours[i]) : factor;
      if (coloured_) out_.print(" {:.3g} {:.3g} {:.3g}", colour[0], colour[1], colour[2]);
      out_.write("\n");
    }
  }

  /// The number of each triangle's finish, and its own, by finish. Blender renders materials and
  /// not vertex colours, so these become materials too.
  std::vector<std::pair<std::uint32_t, std::uint32_t>> faces_of(const Mesh& mesh,
                                                                const Look& look) {
    std::vector<std::pair<std::uint32_t, std::uint32_t>> faces;
    faces.reserve(mesh.triangles.size());
    for (const Mesh::Section& section : mesh.sections) {
      Finish finish = Finish::of(section, look);
      if (finish.material->texture && mesh.texture_coordinates.empty())
        finish = {default_material().get(), to_rgba(finish.mean())};
      const bool varies = shows_vertex_colours(mesh, look) && !finish.material->texture;
      const std::size_t number = varies ? 0 : finishes(finish);
      for (std::size_t i = section.first; i < section.first + section.count; ++i) {
        const int levels = finishes.keys.size() < 1000 ? 32 : 12;
        faces.emplace_back(varies ? finishes({finish.material, face_colour(mesh, mesh.triangles[i],
                                                                           finish.mean(), levels)})
                                  : number,
                           i);
      }
    }
    std::ranges::sort(faces);
    return faces;
  }

  Writer& writer_;
  base::AtomicFile& out_;
  const Precision precision_;
  Welder welder_{Welder::Apart::colours};
  bool coloured_ = false;
  std::size_t current_ = SIZE_MAX;
  /// The number that the next line of each kind will have.
  std::size_t positions_ = 1;
  std::size_t coordinates_ = 1;
  std::size_t normals_ = 1;
};

}  // namespace

void write_obj(Writer& writer) {
  writer.expect_bytes(20, 90);
  writer.file.print("# AnimaLab\nmtllib {}\n", writer.add_file(".mtl"));
  base::AtomicFile& library = writer.last_file();
  ObjWriter obj(writer);
  writer.for_each_part([&](const Placement& part) { obj.write(part); });
  write_materials(writer, library, obj.finishes.keys);
}

}  // namespace scene
