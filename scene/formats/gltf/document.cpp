// glTF 2.0, as one .gltf file with its data inside, or as .glb.
//
// A node of glTF has one parent, so the shape graph cannot be kept: only meshes are shared.
#include "scene/formats/gltf/merger.hpp"
#include "scene/formats/gltf/rig.hpp"
#include "scene/geometry/decompose.hpp"

namespace scene {
namespace gltf {
namespace {

/// By default, a scene of up to so many parts has a node for each.
constexpr double few_parts = 1000;

/// Refuses a .glb file that is sure to have so many bytes, if they are too many.
void check_glb_size(const Writer& writer, Count bytes) {
  if (bytes > UINT32_MAX && format_of(writer.job) == ".glb")
    throw std::runtime_error("GLB holds at most 4 GB; write .gltf");
}

/// Visits every part, and ends each piece, for which `end` is called first.
void for_each_piece(Writer& writer, Nodes& nodes,
                    const std::function<void(const Placement&)>& visit,
                    const std::function<void()>& end) {
  std::uint64_t done = 0;
  for (std::size_t i = 0; i < writer.root->size(); ++i) {
    for_each_part(writer.root->child(i), [&](const Placement& part) {
      visit(part);
      if (done++ % 1024 == 0) writer.progress(double(done / writer.root->summary().parts));
    });
    end();
    nodes.end_piece();
  }
}

void write_parts(Writer& writer, Library& library, Nodes& nodes) {
  writer.expect_bytes(150, 0);
  constexpr double shortest_node = 72;
  check_glb_size(writer, writer.root->summary().parts * shortest_node);
  const Precision precision(writer);
  const auto add = [&](const Placement& part) {
    nodes.place(library.mesh(part), part.transform, precision.needs_digits(part));
  };
  for_each_piece(writer, nodes, add, [] {});
}

/// With EXT_mesh_gpu_instancing, which holds neither a shear nor double precision.
void write_instanced(Writer& writer, Library& library, Nodes& nodes) {
  constexpr std::size_t most_waiting = 200'000;
  constexpr const char* extension = "EXT_mesh_gpu_instancing";
  writer.expect_bytes(40, 0);
  check_glb_size(writer, writer.root->summary().parts * 40);
  const Precision precision(writer);
  std::map<std::size_t, std::array<std::vector<float>, 3>> waiting;
  const auto flush = [&] {
    for (const auto& [mesh, lists] : std::exchange(waiting, {})) {
      nodes.add(fmt::format(
          R"("mesh":{},"extensions":{{"{}":{{"attributes":{{"TRANSLATION":{},"ROTATION":{},"SCALE":{}}}}}}})",
          mesh, extension, library.floats(lists[0], 3, false), library.floats(lists[1], 4, false),
          library.floats(lists[2], 3, false)));
      library.require(extension);
    }
  };
  std::size_t count = 0;
  const auto add = [&](const Placement& part) {
    const ScaleFactors factors = factor_scale(part.transform.linear());
    if (factors.inner || precision.needs_double(part))
      return nodes.place(library.mesh(part), part.transform, precision.needs_digits(part));
    auto& lists = waiting[library.mesh(part)];
    for (const double number : part.transform.translation().eval())
      lists[0].push_back(float(number));
    for (const double number : quaternion(factors.rotation)) lists[1].push_back(float(number));
    for (const double number : factors.scale) lists[2].push_back(float(number));
    if (++count % most_waiting == 0) flush();
  };
  for_each_piece(writer, nodes, add, flush);
}

/// Large repeated shapes become shared meshes, and the rest of each entity one mesh in place.
class MergedScene {
 public:
  MergedScene(Writer& writer, Library& library, Nodes& nodes)
      : writer_(writer),
        library_(library),
        nodes_(nodes),
        precision_(writer),
        sharing_(writer, precision_),
        shapes_(library),
        rest_(library) {}

  void write() {
    std::vector<std::pair<Placement, std::size_t>> path{{{writer_.root.get()}, 0}};
    std::size_t named_at = SIZE_MAX;
    while (!path.empty()) {
      auto& [parent, index] = path.back();
      if (path.size() == 1 && index > 0) {
        flush();
        nodes_.end_piece();
        name_.clear();
      }
      if (index == parent.primitive->size()) {
        path.pop_back();
        continue;
      }
      const Placement next = parent * parent.primitive->child(index++);
      if (next.primitive->empty()) continue;
      // The first name on the way down is that of an entity's primitive.
      if (path.size() <= named_at) {
        named_at = next.primitive->name().empty() ? SIZE_MAX : path.size();
        if (named_at != SIZE_MAX) rename(next.primitive->name());
      }
      if (sharing_.shares(next)) {
        nodes_.place(shared_mesh(next), next.transform, precision_.needs_digits(next),
                     unique(next.primitive->name()));
      } else if (next.primitive->mesh()) {
        merge(next);
      } else {
        path.emplace_back(next, 0);
        continue;
      }
      done_ += next.primitive->summary().parts;
      if (steps_++ % 256 == 0) report();
    }
  }

 private:
  static constexpr std::size_t most_triangles = 500'000;

  void report() { writer_.progress(double(done_ / writer_.root->summary().parts)); }

  /// Blender searches slowly for a free name when many nodes have the same.
  std::string unique(const std::string& given) {
    const std::string name = display_name(given);
    const std::size_t before = uses_[name]++;
    return before == 0 ? name : fmt::format("{}_{}", name, before);
  }

  std::size_t shared_mesh(const Placement& shape) {
    if (shape.primitive->mesh()) return library_.mesh(shape);
    const auto [entry, is_new] = meshes_.try_emplace({shape.primitive, shape.look});
    if (!is_new) return entry->second;
    for_each_part({shape.primitive, Affine::Identity(), shape.look}, [&](const Placement& part) {
      shapes_.add(part);
      if (steps_++ % 256 == 0) report();
    });
    return entry->second = shapes_.finish(shape.primitive->name());
  }

  /// Entities stay apart until there have been many.
  void rename(const std::string& name) {
    if (double(merged_) < few_parts) flush();
    if (rest_.size() == 0) name_ = name;
  }

  void merge(Placement part) {
    if (rest_.size() > most_triangles || precision_.needs_double(part, origin_)) flush();
    if (rest_.size() == 0)
      origin_ = precision_.needs_double(part) ? part.transform.translation().eval() : Vec3::Zero();
    part.transform.translation() -= origin_;
    rest_.add(part);
  }

  void flush() {
    if (rest_.size() == 0) return;
    ++merged_;
    nodes_.place(rest_.finish(name_), translation(origin_), true, unique(name_));
  }

  Writer& writer_;
  Library& library_;
  Nodes& nodes_;
  const Precision precision_;
  const Sharing sharing_;
  Merger shapes_;
  std::map<Variant, std::size_t> meshes_;
  /// What is not shared, with its name and its origin.
  Merger rest_;
  std::string name_;
  Vec3 origin_ = Vec3::Zero();
  std::size_t merged_ = 0;
  std::map<std::string, std::size_t> uses_;
  Count done_ = 0;
  std::size_t steps_ = 0;
};

/// All of the text but its closing brace, so that "buffers" can follow.
void write_document(Writer& writer, Library& library) {
  const std::string& structure = writer.job.options.nodes;
  Rig rig(writer);
  writer.file.write("{");
  Nodes nodes(writer.file);
  if (structure == "instanced") {
    write_instanced(writer, library, nodes);
  } else if (structure == "parts" ||
             (structure.empty() && writer.root->summary().parts <= few_parts)) {
    write_parts(writer, library, nodes);
  } else {
    MergedScene(writer, library, nodes).write();
  }
  rig.write(nodes, library);
  nodes.finish();
  library.write(writer.file);
}

}  // namespace
}  // namespace gltf

void write_gltf(Writer& writer) {
  base::AtomicFile& out = writer.file;
  gltf::Library library(!writer.job.options.without_normals);
  gltf::write_document(writer, library);
  if (library.buffer_size() > 0) {
    out.print(R"(,"buffers":[{{"byteLength":{},"uri":"data:application/octet-stream;base64,)",
              library.buffer_size());
    library.read_buffer(
        [&](std::string_view bytes) { out.write(oni::Data::pack(bytes).base64()); });
    out.write("\"}]");
  }
  out.write("}");
}

void write_glb(Writer& writer) {
  base::AtomicFile& out = writer.file;
  std::array<std::uint32_t, 5> header{0x46546c67, 2, 0, 0, 0x4e4f534a};  // "glTF" and "JSON"
  out.put(header);
  gltf::Library library(!writer.job.options.without_normals);
  gltf::write_document(writer, library);
  const std::size_t bytes = library.buffer_size();
  if (bytes > 0) out.print(R"(,"buffers":[{{"byteLength":{}}}])", bytes);
  out.write("}");
  while (out.size() % 4 != 0) out.write(" ");
  gltf::check_glb_size(writer, Count(out.size() + 8 + bytes));
  header[3] = out.size() - sizeof header;
  if (bytes > 0) {
    out.put(std::array<std::uint32_t, 2>{std::uint32_t(bytes), 0x004e4942});  // "BIN"
    library.read_buffer([&](std::string_view piece) { out.write(piece); });
  }
  header[2] = out.size();
  out.overwrite(0, {reinterpret_cast<const char*>(header.data()), sizeof header});
}

}  // namespace scene
