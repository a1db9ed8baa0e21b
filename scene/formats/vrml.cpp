// VRML97 and VRML 1.0. A shared node is spelled out where it is first used (DEF), and named
// afterwards (USE).
#include <unordered_set>

#include "base/text.hpp"
#include "scene/formats/placing.hpp"
#include "scene/geometry/decompose.hpp"
#include "scene/graph/bounds.hpp"

namespace scene {
namespace {

std::string axis_angle(const Mat3& rotation, bool exact) {
  const Eigen::AngleAxisd turn(rotation);
  return numbers((Eigen::Vector4d() << turn.axis(), turn.angle()).finished(), " ", exact);
}

struct Lamp {
  Vec3 towards;
  Vec3 colour;
};

/// The sun that the scene wishes for, or else one over the left shoulder; and a weak lamp from the
/// right, which stands for the sky.
std::vector<Lamp> lamps_for(const Writer& writer) {
  const Affine turn = upright(writer.job);
  const Box box = transformed(writer.root->summary().box, turn.inverse());
  const Vec3 back = towards_eye(box, writer.job.view);
  const Vec3 side = Vec3::UnitY().cross(back);
  std::vector<Lamp> lamps{{3 * back - 2 * side + 4 * Vec3::UnitY(), Vec3::Constant(0.9)},
                          {back + side, Vec3::Constant(0.35)}};
  for (const std::string_view wish : writer.job.view.wishes) {
    if (!wish.starts_with("sun=")) continue;
    if (wish == "sun=none") lamps[0].colour.setZero();
    std::vector<double> v = base::to_numbers(wish.substr(4)).value_or(std::vector<double>());
    if (v.size() == 3) v.resize(6, 1);
    if (v.size() == 6 && !Vec3(v.data()).isZero(0))
      lamps[0] = {Vec3(v.data()), Vec3(&v[3]).cwiseMax(0)};
  }
  for (Lamp& lamp : lamps) lamp.towards = turn * lamp.towards.stableNormalized();
  return lamps;
}

struct GlowingPart {
  Vec3 centre;
  Colour colour;
  /// A white matt face shows this at a distance of 1, if the part is taken as a ball.
  double power;
};

float glow_of(const Material* material) {
  return material != nullptr && material->substance ? material->substance->glow : 0;
}

/// The primitives in which a glowing material is used.
std::unordered_set<const Primitive*> with_glow(const Primitive& root) {
  std::unordered_set<const Primitive*> found;
  for (const Primitive* primitive : bottom_up({&root})) {
    bool glows = primitive->batch() && found.contains(primitive->batch()->primitive.get());
    if (const Mesh* mesh = primitive->mesh()) {
      for (const Mesh::Section& section : mesh->sections)
        glows = glows || glow_of(section.material.get()) > 0;
    } else if (const Group* group = primitive->group()) {
      glows = std::ranges::any_of(group->children, [&](const Group::Child& child) {
        return glow_of(child.coat.material.get()) > 0 || found.contains(child.primitive.get());
      });
    }
    if (glows) found.insert(primitive);
  }
  return found;
}

/// The strongest first. Of a vast scene, only the first million places are looked at.
std::vector<GlowingPart> brightest_parts(const Primitive& root, std::size_t most) {
  const std::unordered_set<const Primitive*> glowing = with_glow(root);
  std::vector<GlowingPart> found;
  const auto add = [&](const Placement& part, const Finish& finish) {
    const Box& box = part.primitive->summary().box;
    const double radius = (part.transform.linear().colwise().norm() * box.sizes()).value() / 6;
    const double power = glow_of(finish.material) * radius * radius;
    if (power < 1e-30) return;
    found.insert(std::ranges::upper_bound(found, power, std::greater(), &GlowingPart::power),
                 {part.transform * box.center(), to_colour(finish.colour), power});
    if (found.size() > most) found.pop_back();
  };
  std::vector<std::pair<Placement, std::size_t>> path{{{&root}, 0}};
  for (int steps = 0; !glowing.empty() && !path.empty() && steps < 1'000'000; ++steps) {
    auto& [place, next] = path.back();
    if (const Mesh* mesh = place.primitive->mesh()) {
      for (const Mesh::Section& section : mesh->sections)
        add(place, Finish::of(section, place.look));
    }
    if (next == place.primitive->size()) {
      path.pop_back();
    } else if (const Placement child = place * place.primitive->child(next++);
               glowing.contains(child.primitive) || glow_of(child.look.material) > 0) {
      path.emplace_back(child, 0);
    }
  }
  return found;
}

/// A reflection through the origin. VRML97 allows only positive scales, and readers of VRML 1.0
/// light mirrored shapes from behind. So a mirrored subtree is
/// written as a twin whose meshes are reflected already.
struct Subtree {
  Variant variant;
  bool reflected = false;
  auto operator<=>(const Subtree&) const = default;
};

class VrmlWriter {
 public:
  explicit VrmlWriter(Writer& writer)
      : writer_(writer),
        out_(writer.file),
        precision_(writer),
        cinema4d_(writer.job.options.cinema4d),
        old_(cinema4d_ || writer.job.options.vrml == "1") {}

  void write() {
    if (cinema4d_) writer_.expect_bytes(600, 100);
    const double total = cinema4d_ ? double(writer_.root->summary().parts)
                                   : double(writer_.variants(130).keys.size());
    out_.write(old_ ? "#VRML V1.0 ascii\nSeparator {\n"
                      "ShapeHints { vertexOrdering COUNTERCLOCKWISE creaseAngle 0 }\n"
                    : "#VRML V2.0 utf8\n");
    write_lights();
    enter({{writer_.root.get()}});
    while (!path_.empty()) {
      auto& [node, index] = path_.back();
      if (index > 0) out_.write(close());
      const Primitive& group = *node.variant.primitive;
      while (index < group.size() && group.child(index).primitive->empty()) ++index;
      if (index == group.size()) {
        out_.write(close());
        path_.pop_back();
      } else {
        enter(place(node, group.child(index++)));
      }
      writer_.progress(double(spelled_out_) / total);
    }
    if (old_) out_.write("}\n");
  }

 private:
  std::string_view close() const { return old_ ? "}\n" : "] }\n"; }

  /// They light all that follows in their group, which is the whole scene.
  void write_lights() {
    if (!old_) out_.write("NavigationInfo { type [ \"EXAMINE\" \"ANY\" ] headlight FALSE }\n");
    for (const Lamp& lamp : lamps_for(writer_)) {
      const double most = lamp.colour.maxCoeff();
      out_.print("DirectionalLight {{ on {} direction {} color {} intensity {}{} }}\n",
                 most > 0 ? "TRUE" : "FALSE", numbers(-lamp.towards),
                 numbers(lamp.colour / (most > 0 ? most : 1)), float(std::min(most, 1.0)),
                 old_ ? "" : " ambientIntensity 1");
    }
    write_point_lights();
  }

  /// A reader need show only eight lights, and two are taken.
  void write_point_lights() {
    constexpr std::size_t most = 6;
    const std::vector<GlowingPart> parts = brightest_parts(*writer_.root, most + 1);
    if (parts.size() > most)
      writer_.warn_once("VRML has six lamps, so the other glowing parts light nothing");
    for (const GlowingPart& part : std::span(parts).first(std::min(parts.size(), most))) {
      out_.print("PointLight {{ on TRUE location {} color {} intensity 1",
                 numbers(part.centre, " ", true), numbers(part.colour.head<3>()));
      if (!old_) {
        out_.print(" attenuation 0 0 {} radius {}", float(1 / part.power),
                   float(writer_.root->summary().box.diagonal().norm()));
      }
      out_.write(" }\n");
    }
  }

  /// Opens the transform of a child, and returns the node to put into it.
  Subtree place(const Subtree& parent, const Placement& child) {
    const Variant variant{child.primitive, parent.variant.look.over(child.look)};
    const bool exact = precision_.needs_digits(child);
    Affine transform = invertible(child.transform);
    if (parent.reflected) transform.matrix() *= -1;
    const bool reflected = transform.linear().determinant() < 0;
    if (reflected) transform.linear() *= -1;
    if (old_) {
      out_.print("Separator {{ MatrixTransform {{ matrix {} }}\n",
                 numbers(Eigen::Affine3d(transform).matrix(), " ", exact));
      return {variant, reflected};
    }
    // R·S·V is (R·V)·(V⁻¹·S·V): a rotation, and a scale with an orientation.
    const ScaleFactors factors = factor_scale(transform.linear());
    const Mat3 inner = factors.inner.value_or(Mat3::Identity());
    out_.print("Transform {{ translation {} rotation {} scale {}{} children [\n",
               numbers(transform.translation(), " ", exact),
               axis_angle(factors.rotation * inner, exact), numbers(factors.scale, " ", exact),
               factors.inner ? " scaleOrientation " + axis_angle(inner.transpose(), exact) : "");
    return {variant, reflected};
  }

  void enter(const Subtree& node) {
    const auto [number, is_new] = nodes_.add(node);
    const std::string name =
        fmt::format("{}_{}", identifier(node.variant.primitive->name()), number);
    if (!is_new && !cinema4d_) return out_.print("USE {}\n", name);
    if (!cinema4d_) out_.print("DEF {} ", name);
    out_.write(old_ ? "Separator {\n" : "Group { children [\n");
    const Mesh* mesh = node.variant.primitive->mesh();
    if (mesh || !cinema4d_) ++spelled_out_;
    if (!mesh) {
      path_.emplace_back(node, 0);
      return;
    }
    for (const Mesh::Section& section : mesh->sections) write_shape(*mesh, section, node);
    out_.write(close());
  }

  void write_shape(const Mesh& mesh, const Mesh::Section& section, const Subtree& node) {
    const Finish finish = Finish::of(section, node.variant.look);
    const Material& material = *finish.material;
    const bool mapped = material.texture && !mesh.texture_coordinates.empty();
    const Colour colour = !mapped ? finish.mean()
                          : old_  ? to_colour(finish.colour)
                                  : Colour::Ones();
    const bool coloured = shows_vertex_colours(mesh, node.variant.look);
    const Colour ambient = material.ambient.value_or(colour * 0.2F);
    out_.write(old_ ? "Separator { Material { diffuseColor "
                    : "Shape { appearance Appearance { material Material { diffuseColor ");
    if (old_ && coloured) {
      write_colours(mesh, colour);
    } else {
      out_.write(numbers(colour.head<3>()));
    }
    out_.print(" specularColor {} emissiveColor {} shininess {} transparency {} ",
               numbers(material.specular.head<3>()), numbers(material.emissive.head<3>()),
               std::min(1.F, material.shininess / 128), 1 - colour[3]);
    if (old_) {
      out_.print("ambientColor {} }}\n", numbers(ambient.head<3>()));
      if (coloured) out_.write("MaterialBinding { value PER_VERTEX_INDEXED }\n");
    } else {
      out_.print("ambientIntensity {} }}\n", (ambient / colour.max(1e-3F)).min(1).head<3>().mean());
    }
    if (mapped) {
      // In VRML97 a texture replaces the colour and the transparency, and in 1.0 it multiplies
      // them.
      out_.print("{} \"{}\" }}\n", old_ ? "Texture2 { filename" : "texture ImageTexture { url",
                 old_ ? writer_.texture_file(*material.texture)
                      : writer_.texture_file(*material.texture, finish.colour));
    }
    if (!old_) out_.write("} geometry ");
    // A cube, sphere or cylinder is its own reflection, unless a texture tells its sides apart.
    const bool native = mesh.solid != Solid::none && !mapped && !cinema4d_ &&
                        !(node.reflected && mesh.solid == Solid::cone);
    if (native) {
      write_native(mesh.solid);
    } else {
      write_faces(mesh, section, node, mapped, coloured ? std::optional(colour) : std::nullopt);
    }
    out_.write("}\n");
  }

  void write_native(Solid solid) {
    static const std::map<Solid, std::string_view> natives = {
        {Solid::cube, "Box { size 1 1 1 }"},
        {Solid::sphere, "Sphere { radius 0.5 }"},
        {Solid::cylinder, "Cylinder { radius 0.5 height 1 }"},
        {Solid::cone, "Cone { bottomRadius 0.5 height 1 }"}};
    const bool old_cube = old_ && solid == Solid::cube;
    out_.print("{}\n", old_cube ? "Cube { width 1 height 1 depth 1 }" : natives.at(solid));
  }

  void write_colours(const Mesh& mesh, const Colour& factor) {
    out_.write("[");
    for (const Rgba c : mesh.colours)
      out_.print("{},\n", numbers((to_colour(c) * factor).head<3>()));
    out_.write("]");
  }

  template <class Items>
  void write_array(std::string_view opening, const Items& items, float sign) {
    out_.print("{} [\n", opening);
    for (const auto& item : items) out_.print("{},\n", numbers(item * sign));
    out_.write("] }\n");
  }

  void write_faces(const Mesh& mesh, const Mesh::Section& section, const Subtree& node, bool mapped,
                   const std::optional<Colour>& colour_factor) {
    const float sign = node.reflected ? -1 : 1;
    if (!old_) out_.write("IndexedFaceSet { solid FALSE\n");
    write_array(old_ ? "Coordinate3 { point" : "coord Coordinate { point", mesh.positions, sign);
    if (!mesh.normals.empty() && !writer_.job.options.without_normals) {
      write_array(old_ ? "NormalBinding { value PER_VERTEX_INDEXED } Normal { vector"
                       : "normal Normal { vector",
                  mesh.normals, sign);
    }
    if (mapped) {
      write_array(old_ ? "TextureCoordinate2 { point" : "texCoord TextureCoordinate { point",
                  mesh.texture_coordinates, 1);
    }
    if (colour_factor && !old_) {
      out_.write("color Color { color ");
      write_colours(mesh, *colour_factor);
      out_.write(" }\n");
    }
    if (cinema4d_) {
      const auto [number, is_new] = face_sets_.add({&section, node.reflected});
      if (!is_new) return out_.print("USE faces_{}\n", number);
      out_.print("DEF faces_{} ", number);
    }
    if (old_) out_.write("IndexedFaceSet { ");
    out_.write("coordIndex [\n");
    for (const Triangle& t : mesh.triangles_of(section)) {
      out_.print("{}, {}, {}, -1,\n", t[0], t[node.reflected ? 2 : 1], t[node.reflected ? 1 : 2]);
    }
    out_.write("] }\n");
  }

  Writer& writer_;
  base::AtomicFile& out_;
  const Precision precision_;
  const bool cinema4d_;
  const bool old_;
  Numbering<Subtree> nodes_;
  Numbering<std::pair<const Mesh::Section*, bool>> face_sets_;
  /// The open groups, each with the index of its next child.
  std::vector<std::pair<Subtree, std::size_t>> path_;
  std::size_t spelled_out_ = 0;
};

}  // namespace

void write_vrml(Writer& writer) { VrmlWriter(writer).write(); }

}  // namespace scene
