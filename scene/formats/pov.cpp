// POV-Ray 3.7. The coordinates stay ours; the camera is what makes them right-handed.
#include <numeric>

#include "scene/formats/placing.hpp"
#include "scene/geometry/decompose.hpp"
#include "scene/graph/bounds.hpp"

namespace scene {
namespace {

template <class Values>
std::string vector(const Values& values, bool exact = false) {
  return '<' + numbers(values, ",", exact) + '>';
}

std::string pigment(const Colour& colour) {
  return fmt::format("pigment {{ srgbt {} }}",
                     vector(Colour(colour[0], colour[1], colour[2], 1 - colour[3])));
}

/// Glass passes the light through its pigment, which takes a filter in place of the usual one.
std::string material_text(const Substance& stuff, std::string paint, const Colour& colour) {
  if (stuff.glass > 0) {
    paint = fmt::format("pigment {{ srgbf {} }}",
                        vector(Colour(colour[0], colour[1], colour[2], stuff.glass)));
  }
  const float matt = 0.8F * (1 - stuff.metal) * (1 - stuff.glass);
  const float polish = 1 - stuff.roughness;
  return fmt::format(
      "material {{ texture {{ {} finish {{ ambient {} diffuse {}, {} specular {} roughness {} "
      "metallic {} emission {} reflection {{ {}, {} falloff 5 metallic {} }} conserve_energy }} }} "
      "interior {{ ior {} }} }}",
      paint, matt / 4, matt * (1 - stuff.leaf), matt * stuff.leaf, polish,
      std::max(std::pow(stuff.roughness, 4.F) / 2, 5e-4F), stuff.metal, stuff.glow,
      std::max(stuff.metal, 0.04F * polish), std::max(stuff.metal, polish), stuff.metal,
      stuff.glass > 0 ? 1.5 : 1);
}

std::string texture(Writer& writer, const Finish& finish, bool mapped) {
  const Material& material = *finish.material;
  std::string paint = pigment(finish.mean());
  if (mapped && material.texture) {
    paint = fmt::format("uv_mapping pigment {{ image_map {{ png \"{}\" interpolate 2 }} }}",
                        writer.texture_file(*material.texture, finish.colour));
  }
  if (material.substance) return material_text(*material.substance, paint, finish.mean());
  return fmt::format(
      "texture {{ {} finish {{ ambient 0.2 diffuse 0.8 phong {} phong_size {} "
      "emission rgb {} }} }}",
      paint, material.specular.head<3>().mean(), std::max(1.F, material.shininess),
      vector(to_linear(material.emissive).head<3>()));
}

template <class Items, class Text>
void write_list(base::AtomicFile& out, std::string_view keyword, const Items& items, Text text) {
  if (items.empty()) return;
  out.print("  {} {{ {}", keyword, items.size());
  for (const auto& item : items) out.print(",\n    {}", text(item));
  out.write(" }\n");
}

void write_section(Writer& writer, const Mesh& mesh, const Mesh::Section& section,
                   const Look& look) {
  base::AtomicFile& out = writer.file;
  const Finish finish = Finish::of(section, look);
  const bool mapped = finish.material->texture && !mesh.texture_coordinates.empty();
  const bool coloured = shows_vertex_colours(mesh, look) && !mapped;
  const auto plain = [](const auto& item) { return vector(item); };
  out.write("mesh2 {\n");
  write_list(out, "vertex_vectors", mesh.positions, plain);
  if (!writer.job.options.without_normals) write_list(out, "normal_vectors", mesh.normals, plain);
  if (mapped) write_list(out, "uv_vectors", mesh.texture_coordinates, plain);
  Numbering<Rgba> colours;
  if (coloured) {
    for (const Rgba colour : mesh.colours) colours.add(colour);
    write_list(out, "texture_list", colours.keys, [&](Rgba colour) {
      return fmt::format("texture {{ {} }}", pigment(to_colour(colour) * finish.mean()));
    });
  }
  write_list(out, "face_indices", mesh.triangles_of(section), [&](const Triangle& t) {
    std::string face = fmt::format("<{},{},{}>", t[0], t[1], t[2]);
    for (const std::uint32_t i : t) {
      if (coloured) face += fmt::format(",{}", colours(mesh.colours[i]));
    }
    return face;
  });
  out.print("  {}\n}}\n", texture(writer, finish, mapped));
}

void write_mesh(Writer& writer, const Mesh& mesh, const Look& look) {
  static const std::map<Solid, std::string_view> natives = {
      {Solid::cube, "box { -0.5, 0.5"},
      {Solid::sphere, "sphere { 0, 0.5"},
      {Solid::cylinder, "cylinder { -0.5*y, 0.5*y, 0.5"},
      {Solid::cone, "cone { -0.5*y, 0.5, 0.5*y, 0"}};
  const Finish finish = Finish::of(mesh.sections[0], look);
  if (mesh.solid != Solid::none && !finish.material->texture) {
    return writer.file.print("{} {} }}\n", natives.at(mesh.solid), texture(writer, finish, false));
  }
  if (mesh.sections.size() > 1) writer.file.write("union {\n");
  for (const Mesh::Section& section : mesh.sections) write_section(writer, mesh, section, look);
  if (mesh.sections.size() > 1) writer.file.write("}\n");
}

void write_group(Writer& writer, const Variant& group, Numbering<Variant>& variants,
                 const Precision& precision) {
  std::size_t shown = 0;
  for (std::size_t i = 0; i < group.primitive->size() && shown < 2; ++i) {
    shown += group.primitive->child(i).primitive->empty() ? 0 : 1;
  }
  if (shown > 1) writer.file.write("union {\n");
  for (std::size_t i = 0; i < group.primitive->size(); ++i) {
    const Placement child = group.primitive->child(i);
    if (child.primitive->empty()) continue;
    writer.file.print("  object {{ Shape{} matrix {} }}\n",
                      variants({child.primitive, group.look.over(child.look)}),
                      vector(invertible(child.transform).matrix(), precision.needs_digits(child)));
  }
  if (shown > 1) writer.file.write("}\n");
}

void write_stage(Writer& writer, bool exact) {
  const Box box =
      writer.root->empty() ? Box(-Vec3::Ones(), Vec3::Ones()) : tight_box(*writer.root, 0.01);
  const Affine turn = upright(writer.job);
  const Vec3 back = turn * towards_eye(transformed(box, turn.inverse()), writer.job.view);
  const Vec3 up = turn * Vec3::UnitY();
  const double size = box.diagonal().norm();
  const Vec3 side = up.cross(back);
  const auto at = [&](const Vec3& offset) {
    return vector((box.center() + offset * size).eval(), exact);
  };
  writer.file.print(
      "// AnimaLab\n#version 3.7;\nglobal_settings {{ assumed_gamma 1 }}\n"
      "background {{ srgb {} }}\n"
      "camera {{ location {} sky {} right -x*image_width/image_height angle 45 look_at {} }}\n"
      "light_source {{ {} rgb 1 }}\nlight_source {{ {} rgb 0.35 shadowless }}\n\n",
      vector(to_colour(*parse_colour(writer.job.view.background.value_or("#e6e9ee"))).head<3>()),
      at(back * 1.7), vector(up), at(Vec3::Zero()), at(3 * back - 2 * side + 4 * up),
      at(3 * back + 3 * side));
}

}  // namespace

void write_pov(Writer& writer) {
  Numbering<Variant> variants = writer.variants(110);
  const Precision precision(writer);
  write_stage(writer, precision.needs_digits({writer.root.get()}));
  if (writer.root->empty()) return;
  std::vector<std::size_t> order(variants.keys.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(
      order, {}, [&](std::size_t i) { return variants.keys[i].primitive->summary().height; });
  for (std::size_t done = 0; done < order.size(); ++done) {
    const Variant variant = variants.keys[order[done]];
    writer.file.print("#declare Shape{} = ", order[done]);
    if (const Mesh* mesh = variant.primitive->mesh()) {
      write_mesh(writer, *mesh, variant.look);
    } else {
      write_group(writer, variant, variants, precision);
    }
    writer.progress(double(done) / double(order.size()));
  }
  writer.file.write("object { Shape0 }\n");
}

}  // namespace scene
