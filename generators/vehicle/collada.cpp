#include <fmt/core.h>

#include "base/text.hpp"
#include "generators/vehicle/collada_document.hpp"
#include "scene/geometry/triangulate.hpp"

namespace vehicle {
namespace {

using collada::Document;
using collada::Element;

Element input_of(Element parent, const char* semantic) {
  return parent.find_child_by_attribute("input", "semantic", semantic);
}

/// The `name` of an element, else what follows the marker in its id.
std::string name_of(Element element, std::string_view marker) {
  const std::string_view id = element.attribute("id").value();
  const std::size_t at = id.find(marker);
  return element.attribute("name").as_string(
      std::string(at == id.npos ? id : id.substr(at + marker.size())).c_str());
}

/// Whether a layer of colours has one of the names that editors give to paint, as "Col.001".
bool is_named_as_paint(Element layer) {
  const std::string_view id = layer.attribute("id").value();
  if (!layer.attribute("name") && id.find("-colors-") == id.npos) return true;
  std::string name = base::lower(name_of(layer, "-colors-"));
  name.erase(name.find_last_not_of("0123456789._ ") + 1);
  return name == "col" || name == "attribute" || name.starts_with("color") ||
         name.starts_with("colour");
}

/// One <triangles>, <polylist> or <polygons>, whose corners each have an index into every input.
class Faces {
 public:
  Faces(Document& document, Element faces, const collada::Appearance& appearance, Model& model)
      : document_(document), faces_(faces), appearance_(appearance), model_(model) {
    for (const Element input : faces.children("input")) {
      const std::size_t offset = input.attribute("offset").as_uint();
      width_ = std::max(width_, offset + 1);
      if (input.attribute("semantic").value() != std::string_view("VERTEX")) {
        add_input(input, offset);
        continue;
      }
      for (const Element inner : document.follow(input, "source").children("input"))
        add_input(inner, offset);
    }
    if (!inputs_.contains("POSITION")) document.fail(faces, "expected an input with positions");
    // Any other layer in black and white only marks an anchor.
    auto paint = std::ranges::find_if(
        layers_, [](const Input& one) { return is_named_as_paint(one.source->element); });
    if (paint == layers_.end())
      paint = std::ranges::find_if(layers_, [](const Input& one) { return !one.source->is_mask; });
    if (paint != layers_.end()) inputs_["COLOR"] = *paint;
  }

  /// Fills the surface, and returns the index of each of its vertices among the positions.
  std::vector<std::size_t> read(Surface& surface) {
    const std::string_view kind = faces_.name();
    if (const Element holed = faces_.child("ph"))
      document_.fail(holed, "polygons with holes are not read; export triangles");
    for (const Element list : faces_.children("p")) {
      std::vector<std::uint32_t> corners;
      const std::vector<double> indices = document_.numbers(list);
      model_.spend(1 + indices.size());
      for (std::size_t at = 0; at + width_ <= indices.size(); at += width_)
        corners.push_back(vertex({&indices[at], &indices[at] + width_}, surface));
      std::vector<double> sizes = kind == "polylist" ? document_.numbers(faces_.child("vcount"))
                                                     : std::vector{double(corners.size())};
      if (kind == "triangles") sizes.assign(corners.size() / 3, 3);
      std::span<const std::uint32_t> rest = corners;
      for (const double size : sizes) {
        if (size < 0 || size > double(rest.size()))
          document_.fail(list, "there are fewer indices than <vcount> asks for");
        add_face(rest.first(std::size_t(size)), kind == "tristrips", surface.mesh);
        rest = rest.subspan(std::size_t(size));
      }
    }
    return origins_;
  }

 private:
  struct Input {
    const Document::Source* source;
    std::size_t offset;
  };

  void add_input(Element input, std::size_t offset) {
    const std::string semantic = input.attribute("semantic").value();
    const Input found{&document_.source(input), offset};
    semantic == "COLOR" ? layers_.push_back(found) : void(inputs_.try_emplace(semantic, found));
    const std::string& wanted = appearance_.coordinate_set;
    if (semantic == "TEXCOORD" && !wanted.empty() && input.attribute("set").value() == wanted)
      inputs_[semantic] = found;
  }

  std::uint32_t vertex(const std::vector<double>& indices, Surface& surface) {
    const auto [entry, is_new] = known_.try_emplace(indices, known_.size());
    if (!is_new) return entry->second;
    const auto row = [&](const Input& input) {
      const double index = indices[input.offset];
      if (index < 0 || index >= double(input.source->size()))
        document_.fail(faces_,
                       fmt::format("the index {} is not below {}", index, input.source->size()));
      return std::size_t(index);
    };
    scene::Mesh& mesh = surface.mesh;
    scene::Rgba colour = appearance_.colour;
    for (const auto& [semantic, input] : inputs_) {
      const Vec3f value = input.source->vector(row(input));
      if (semantic == "POSITION") mesh.positions.push_back(value);
      if (semantic == "NORMAL") mesh.normals.push_back(value);
      if (semantic == "TEXCOORD") mesh.texture_coordinates.emplace_back(value.head<2>());
      if (semantic == "COLOR") colour = scene::to_rgba({value[0], value[1], value[2], 1});
    }
    colour[3] = appearance_.colour[3];
    mesh.colours.push_back(colour);
    origins_.push_back(row(inputs_.at("POSITION")));
    for (const Input& layer : layers_) {
      if (layer.source->vector(row(layer)).minCoeff() > 0.9F)
        surface.anchors[name_of(layer.source->element, "-colors-")].push_back(entry->second);
    }
    return entry->second;
  }

  void add_face(std::span<const std::uint32_t> corners, bool strip, scene::Mesh& mesh) const {
    if (strip || corners.size() <= 3 || faces_.name() == std::string_view("trifans")) {
      for (std::size_t i = 2; i < corners.size(); ++i) {
        mesh.triangles.push_back({corners[strip ? i - 2 + i % 2 : 0],
                                  corners[strip ? i - 1 - i % 2 : i - 1], corners[i]});
      }
      return;
    }
    if (corners.size() > scene::max_polygon_corners)
      document_.fail(faces_, "a polygon has more than 20000 corners");
    std::vector<Vec3> outline;
    for (const std::uint32_t corner : corners)
      outline.emplace_back(mesh.positions[corner].cast<double>());
    for (const scene::Triangle& t : scene::triangulate(scene::flatten(outline)))
      mesh.triangles.push_back({corners[t[0]], corners[t[1]], corners[t[2]]});
  }

  Document& document_;
  Element faces_;
  const collada::Appearance& appearance_;
  Model& model_;
  std::size_t width_ = 1;
  std::map<std::string, Input> inputs_;
  std::vector<Input> layers_;
  std::map<std::vector<double>, std::uint32_t> known_;
  std::vector<std::size_t> origins_;
};

class Reader {
 public:
  Reader(const std::filesystem::path& path, Model& model)
      : document_(path), materials_(document_, path.parent_path(), model), model_(model) {
    for (const Element library : document_.root().children("library_controllers")) {
      for (const Element controller : library.children("controller")) {
        if (const Element morph = controller.child("morph"))
          morphs_.emplace(document_.follow(morph, "source"), morph);
      }
    }
  }

  void read() {
    const Element asset = document_.root().child("asset");
    const std::string_view up = base::trim(asset.child_value("up_axis"));
    // Some exporters write this one number in the user's locale.
    std::string metres = asset.child("unit").attribute("meter").as_string("1");
    std::ranges::replace(metres, ',', '.');
    const auto unit = base::to_number(base::trim(metres));
    if (!unit || *unit <= 0)
      document_.fail(asset.child("unit"), "expected a positive number of metres");
    Affine world = scene::scaling(Vec3::Constant(*unit));
    if (up == "Z_UP") world = world * scene::rotation(Vec3::UnitX(), -90 * scene::degree);
    if (up == "X_UP") world = world * scene::rotation(Vec3::UnitZ(), 90 * scene::degree);
    const Element chosen = document_.root().child("scene").child("instance_visual_scene");
    const Element scene =
        chosen ? document_.follow(chosen, "url")
               : document_.root().child("library_visual_scenes").child("visual_scene");
    std::vector<std::pair<Element, Affine>> open{{scene, world}};
    for (std::size_t next = 0; next < open.size(); ++next) {
      if (open.size() > 100000)
        document_.fail(scene, "it has more than 100000 nodes, or one that contains itself");
      const Element node = open[next].first;
      const Affine transform = open[next].second * transform_of(node);
      bool empty = next > 0;
      for (const Element child : node.children()) {
        const std::string_view name = child.name();
        if (name == "node" || name == "instance_node")
          open.emplace_back(name == "node" ? child : document_.follow(child, "url"), transform);
        if (name == "instance_geometry" || name == "instance_controller")
          read_instance(child, transform);
        empty = empty && !name.starts_with("instance_");
      }
      if (empty) model_.add_anchor(name_of(node, "#"), transform.translation());
    }
  }

 private:
  Affine matrix_of(Element element) const {
    return Affine(
        Eigen::Matrix<double, 3, 4, Eigen::RowMajor>(document_.numbers(element, 16).data()));
  }

  /// An eye, a point of interest and an up direction. The eye looks along its -z.
  Affine look_at(Element element) const {
    const std::vector<double> v = document_.numbers(element, 9);
    const Vec3 back = (Vec3(v.data()) - Vec3(&v[3])).normalized();
    const Vec3 right = Vec3(&v[6]).cross(back).normalized();
    Affine frame;
    frame.matrix() << right, back.cross(right), back, Vec3(v.data());
    return frame;
  }

  Affine transform_of(Element node) const {
    Affine transform = Affine::Identity();
    for (const Element step : node.children()) {
      const std::string_view name = step.name();
      if (name == "matrix") transform = transform * matrix_of(step);
      if (name == "translate") transform.translate(Vec3(document_.numbers(step, 3).data()));
      if (name == "scale") transform.scale(Vec3(document_.numbers(step, 3).data()));
      if (name == "lookat") transform = transform * look_at(step);
      if (name == "skew") document_.fail(step, "this is not read; export transforms as matrices");
      if (name != "rotate") continue;
      const std::vector<double> v = document_.numbers(step, 4);
      if (v[3] != 0)
        transform = transform * scene::rotation(Vec3(v.data()).normalized(), v[3] * scene::degree);
    }
    return transform;
  }

  /// Blender instances the base mesh and not its morph, and a skin is shown in its bind pose.
  void read_instance(Element instance, Affine transform) {
    Element target = document_.follow(instance, "url");
    Element morph;
    for (int depth = 0; target.name() == std::string_view("controller"); ++depth) {
      if (depth > 8) document_.fail(target, "its source leads back to itself");
      const Element control =
          target.child("morph") ? morph = target.child("morph") : target.child("skin");
      if (const Element pose = control.child("bind_shape_matrix"))
        transform = transform * matrix_of(pose);
      target = document_.follow(control, "source");
    }
    if (!morph && morphs_.contains(target)) morph = morphs_.at(target);
    if (!target.child("mesh")) model_.warn(name_of(target, "#") + " is left out: it is no mesh");
    for (const Element faces : target.child("mesh").children()) {
      static const std::set<std::string_view> kinds = {"triangles", "polylist", "polygons",
                                                       "tristrips", "trifans"};
      if (!kinds.contains(faces.name())) continue;
      const Element bound =
          instance.child("bind_material")
              .child("technique_common")
              .find_child_by_attribute("symbol", faces.attribute("material").value());
      Surface surface;
      const auto appearance = bound ? materials_.appearance(bound) : collada::Appearance();
      const std::vector<std::size_t> origins =
          Faces(document_, faces, appearance, model_).read(surface);
      if (!surface.mesh.texture_coordinates.empty()) surface.texture = appearance.texture;
      if (morph) read_targets(morph, positions_of(target), origins, surface);
      model_.add(std::move(surface), transform);
    }
  }

  const Document::Source& positions_of(Element geometry) {
    const Element input = input_of(geometry.child("mesh").child("vertices"), "POSITION");
    if (!input) document_.fail(geometry, "expected a mesh with positions");
    return document_.source(input);
  }

  /// NORMALIZED is (1 - Σw)·base + Σw·target, and RELATIVE is base + Σw·target.
  void read_targets(Element morph, const Document::Source& base,
                    const std::vector<std::size_t>& origins, Surface& surface) {
    const Element list =
        document_.follow(input_of(morph.child("targets"), "MORPH_TARGET"), "source");
    const auto ids = base::split(
        (list.child("IDREF_array") ? list.child("IDREF_array") : list.child("Name_array"))
            .child_value(),
        " \t\n");
    const Document::Source& weights =
        document_.source(input_of(morph.child("targets"), "MORPH_WEIGHT"));
    const float share = morph.attribute("method").value() == std::string_view("RELATIVE") ? 0 : 1;
    for (std::size_t i = 0; i < ids.size(); ++i) {
      const Element geometry = document_.find(list, ids[i]);
      const Document::Source& positions = positions_of(geometry);
      if (positions.size() != base.size())
        document_.fail(
            geometry,
            fmt::format("a morph target must have the {} vertices of its base, and this has {}",
                        base.size(), positions.size()));
      model_.spend(1 + origins.size());
      Surface::Target target{name_of(geometry, "_morph_"),
                             i < weights.numbers.size() ? weights.numbers[i] : 0};
      for (const std::size_t origin : origins)
        target.offsets.emplace_back(positions.vector(origin) - share * base.vector(origin));
      surface.targets.push_back(std::move(target));
    }
  }

  Document document_;
  collada::Materials materials_;
  Model& model_;
  std::map<Element, Element> morphs_;
};

}  // namespace

void read_collada(const std::filesystem::path& path, Model& model) { Reader(path, model).read(); }

}  // namespace vehicle
