// The viewer's line-oriented .scene format; docs/export.md describes it.
#include "scene/formats/placing.hpp"

namespace scene {
namespace {

class SceneWriter {
 public:
  explicit SceneWriter(Writer& writer) : writer_(writer), out_(writer.file), precision_(writer) {}

  void write(const Placement& part) {
    // An entity can replace its materials by one, so a mesh is written again only to be tinted.
    const Mesh& mesh = *part.primitive->mesh();
    const bool painted =
        part.look.material != nullptr || (part.look.keep != 1 && mesh.sections.size() == 1);
    const std::size_t number = primitive({part.primitive, painted ? Look{} : part.look});
    const long paint = painted ? material(Finish::of(mesh.sections[0], part.look)) : -1;
    out_.print("e entity{} {}_{} {} {} 0 0 0 1\n", entities_++, identifier(part.primitive->name()),
               number, paint,
               numbers(part.transform.matrix().transpose().reshaped(), " ",
                       precision_.needs_digits(part)));
  }

 private:
  long material(const Finish& finish) {
    const auto [number, is_new] = materials_.add(finish);
    if (!is_new) return long(number);
    const Material& source = *finish.material;
    long image = -1;
    if (source.texture) {
      const auto [index, first_use] = textures_.add(source.texture.get());
      if (first_use) out_.print("i texture{} {}\n", index, writer_.texture_file(*source.texture));
      image = long(index);
    }
    const Colour diffuse = to_colour(finish.colour);
    out_.print("a {}_{}{} {} {} {} {} {} {}\n",
               identifier(source.name.substr(0, source.name.rfind('{'))), number,
               source.substance ? source.substance->suffix() : "", image,
               numbers(source.ambient.value_or(diffuse)), numbers(diffuse),
               numbers(source.specular), numbers(source.emissive), source.shininess);
    return long(number);
  }

  std::size_t primitive(const Variant& variant) {
    const auto [number, is_new] = primitives_.add(variant);
    if (!is_new) return number;
    const Mesh& mesh = *variant.primitive->mesh();
    for (const Vec3f& position : mesh.positions) out_.print("v {}\n", numbers(position));
    for (const Triangle& t : mesh.triangles) {
      out_.print("t {} {} {}", vertices_ + t[0], vertices_ + t[1], vertices_ + t[2]);
      for (const std::uint32_t i : t) {
        if (!mesh.texture_coordinates.empty())
          out_.print(" {}", numbers(mesh.texture_coordinates[i]));
      }
      out_.write("\n");
    }
    std::string meshes;
    for (const Mesh::Section& section : mesh.sections) {
      Finish finish = Finish::of(section, variant.look);
      if (!mesh.colours.empty()) {
        writer_.warn_once("scene files hold no vertex colours; each mesh has its mean colour");
        finish.colour = to_rgba(variant.look.mean_of(variant.primitive->mean_colour()));
      }
      out_.print("m {} {}", material(finish), section.count);
      for (std::size_t i = 0; i < section.count; ++i)
        out_.print(" {}", triangles_ + section.first + i);
      out_.write("\n");
      meshes += fmt::format(" {}", meshes_++);
    }
    out_.print("p {}_{}{}\n", identifier(variant.primitive->name()), number, meshes);
    vertices_ += mesh.positions.size();
    triangles_ += mesh.triangles.size();
    return number;
  }

  Writer& writer_;
  base::AtomicFile& out_;
  const Precision precision_;
  Numbering<Variant> primitives_;
  Numbering<Finish> materials_;
  Numbering<const Texture*> textures_;
  std::size_t vertices_ = 0;
  std::size_t triangles_ = 0;
  std::size_t meshes_ = 0;
  std::size_t entities_ = 0;
};

}  // namespace

void write_scene(Writer& writer) {
  writer.expect_bytes(120, 0);
  writer.file.write("# AnimaLab scene\n");
  if (writer.job.view != oni::View{})
    writer.warn_once(
        "scene files hold no background, camera or other wish for the view; .oni does");
  SceneWriter scene(writer);
  writer.for_each_part([&](const Placement& part) { scene.write(part); });
}

}  // namespace scene
