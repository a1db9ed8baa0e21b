#include "scene/formats/three_mf.hpp"

#include "scene/formats/placing.hpp"
#include "scene/formats/welded.hpp"
#include "scene/formats/zip.hpp"
#include "scene/graph/precision.hpp"

namespace scene {
namespace {

constexpr std::string_view xml_head = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
constexpr std::string_view package = "http://schemas.openxmlformats.org/package/2006";

void write_package(Zip& zip) {
  zip.open("[Content_Types].xml");
  zip.write(fmt::format(
      R"({}<Types xmlns="{}/content-types"><Default Extension="rels" )"
      R"(ContentType="application/vnd.openxmlformats-package.relationships+xml"/>)"
      R"(<Default Extension="model" )"
      R"(ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>)",
      xml_head, package));
  zip.open("_rels/.rels");
  zip.write(fmt::format(
      R"({}<Relationships xmlns="{}/relationships"><Relationship Target="/3D/3dmodel.model" )"
      R"(Id="model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>)"
      R"(</Relationships>)",
      xml_head, package));
}

class ModelWriter {
 public:
  ModelWriter(Writer& writer, Zip& zip) : writer_(writer), zip_(zip), precision_(writer) {}

  void write() {
    zip_.write(xml_head);
    zip_.write(R"(<model unit="millimeter" )"
               R"(xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">)"
               "\n<metadata name=\"Application\">AnimaLab</metadata>\n<resources>\n");
    write_colours();
    zip_.write("<object id=\"2\" type=\"model\" pid=\"1\" pindex=\"0\"><mesh>\n<vertices>\n");
    writer_.for_each_part([&](const Placement& part) { write_vertices(part); }, 1, 3);
    zip_.write("</vertices>\n<triangles>\n");
    writer_.for_each_part([&](const Placement& part) { write_triangles(part); }, 2, 3);
    zip_.write(
        "</triangles>\n</mesh></object>\n</resources>\n<build><item "
        "objectid=\"2\"/></build>\n</model>\n");
  }

 private:
  /// Calls `visit` with each triangle and the number of its colour.
  template <class Visit>
  void for_each_face(const Placement& part, Visit visit) {
    const Mesh& mesh = *part.primitive->mesh();
    const bool varies = shows_vertex_colours(mesh, part.look);
    for (const Mesh::Section& section : mesh.sections) {
      const Finish finish = Finish::of(section, part.look);
      if (finish.material->texture) writer_.warn_once("each texture has become its mean colour");
      const std::size_t number = varies ? 0 : colours_(to_rgba(finish.mean()));
      for (const Triangle& triangle : mesh.triangles_of(section))
        visit(triangle, varies ? colours_(face_colour(mesh, triangle, finish.mean(), 32)) : number);
    }
  }

  /// This first pass also finds the corner of the mesh, which round shapes' boxes would miss.
  void write_colours() {
    Box box;
    std::size_t open = 0;
    writer_.for_each_part(
        [&](const Placement& part) {
          for_each_face(part, [](const Triangle&, std::size_t) {});
          const PlacedMesh placed(part);
          const Welded& welded = welder_(placed.mesh);
          for (const std::uint32_t i : welded.vertices.firsts) box.extend(placed.position(i));
          open += welded.closed ? 0 : 1;
        },
        0, 3);
    corner_ = box.min();
    warn_of_open_parts(writer_, open);
    if (const double longest = box.sizes().maxCoeff(); longest < 5 && !writer_.job.options.size)
      writer_.warn_once(
          fmt::format("the model is only {:.3g} mm long; set that with --size MM", longest));
    zip_.write("<basematerials id=\"1\">\n");
    for (const Rgba colour : colours_.keys)
      zip_.write(fmt::format("<base name=\"{0}\" displaycolor=\"{0}\"/>\n", colour_name(colour)));
    zip_.write("</basematerials>\n");
  }

  void write_vertices(const Placement& part) {
    const PlacedMesh placed(part);
    const int digits = fits_single_precision(precision_.remoteness(part, corner_), 1) ? 8 : 15;
    for (const std::uint32_t i : welder_(placed.mesh).vertices.firsts) {
      const Vec3 p = placed.position(i) - corner_;
      zip_.write(fmt::format("<vertex x=\"{1:.{0}g}\" y=\"{2:.{0}g}\" z=\"{3:.{0}g}\"/>\n", digits,
                             p.x(), p.y(), p.z()));
    }
  }

  void write_triangles(const Placement& part) {
    const PlacedMesh placed(part);
    const Distinct& vertices = welder_(placed.mesh).vertices;
    for_each_face(part, [&](const Triangle& triangle, std::size_t colour) {
      if (vertices.collapses(triangle)) return;
      const Triangle t = vertices.of(placed.wound(triangle));
      zip_.write(fmt::format("<triangle v1=\"{}\" v2=\"{}\" v3=\"{}\" pid=\"1\" p1=\"{}\"/>\n",
                             first_ + t[0], first_ + t[1], first_ + t[2], colour));
    });
    first_ += vertices.firsts.size();
  }

  Writer& writer_;
  Zip& zip_;
  const Precision precision_;
  Welder welder_{Welder::Apart::nothing};
  Numbering<Rgba> colours_;
  Vec3 corner_ = Vec3::Zero();
  std::size_t first_ = 0;
};

}  // namespace

void write_3mf(Writer& writer) {
  if (writer.root->empty()) throw std::runtime_error("the scene has no parts, and 3MF needs some");
  // The size before it is packed, since that is what a slicer has to read.
  writer.expect_bytes(0, 100);
  if (writer.root->summary().triangles * 100 > UINT32_MAX)
    throw std::runtime_error("3MF holds at most 4 GB before it is packed; use a smaller depth");
  if (writer.job.options.up == "y") writer.warn_once("3MF is always z up");
  Zip zip(writer.file);
  write_package(zip);
  zip.open("3D/3dmodel.model");
  ModelWriter(writer, zip).write();
  zip.close();
}

}  // namespace scene
