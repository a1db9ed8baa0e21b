#include "base/text.hpp"
#include "generators/vehicle/gltf_document.hpp"

namespace vehicle {
namespace gltf {
namespace {

class SceneReader {
 public:
  SceneReader(const std::filesystem::path& path, Model& model)
      : model_(model), document_(path, model), materials_(document_, model) {}

  void read() {
    std::vector<std::pair<int, Affine>> open;
    for (const int root : item(file_.scenes, std::max(file_.defaultScene, 0), "scene").nodes)
      open.emplace_back(root, Affine::Identity());
    for (std::size_t next = 0; next < open.size(); ++next) {
      if (next >= file_.nodes.size()) fail("its nodes form no tree");
      const tinygltf::Node& node = item(file_.nodes, open[next].first, "node");
      const Affine transform = open[next].second * transform_of(node);
      for (const int child : node.children) open.emplace_back(child, transform);
      if (node.mesh < 0) {
        if (!node.name.empty() && node.camera < 0)
          model_.add_anchor(node.name, transform.translation());
        continue;
      }
      const tinygltf::Mesh& mesh = item(file_.meshes, node.mesh, "mesh");
      for (const tinygltf::Primitive& primitive : mesh.primitives) {
        if (primitive.attributes.contains("POSITION"))
          model_.add(
              read_surface(primitive, mesh, node.weights.empty() ? mesh.weights : node.weights),
              // The skeleton alone places a skinned mesh, and its bind pose is where it was made.
              node.skin < 0 ? transform : Affine::Identity());
      }
    }
  }

 private:
  static Affine transform_of(const tinygltf::Node& node) {
    if (node.matrix.size() == 16)
      return Affine(Eigen::Matrix4d(node.matrix.data()).topRows<3>().eval());
    Affine transform = Affine::Identity();
    if (node.translation.size() == 3) transform.translate(Vec3(node.translation.data()));
    if (node.rotation.size() == 4)
      transform.rotate(Eigen::Quaterniond(node.rotation.data()).normalized());
    if (node.scale.size() == 3) transform.scale(Vec3(node.scale.data()));
    return transform;
  }

  Surface read_surface(const tinygltf::Primitive& primitive, const tinygltf::Mesh& mesh,
                       const std::vector<double>& weights) {
    Surface surface{{document_.read_vectors(primitive.attributes.at("POSITION"))}};
    const std::size_t count = surface.mesh.positions.size();
    read_triangles(primitive, surface.mesh);
    for (const auto& [name, accessor] : primitive.attributes) {
      if (name == "NORMAL") surface.mesh.normals = document_.read_vectors(accessor, count);
      if (!name.starts_with('_')) continue;
      const Rows marks = document_.read_accessor(accessor, 1, count);
      std::vector<std::uint32_t> marked;
      for (long i = 0; i < marks.rows(); ++i) {
        if (marks.row(i).minCoeff() > 0.5) marked.push_back(i);
      }
      if (marked.empty()) continue;
      // Blender 3 puts a second underscore before a name that has one.
      const std::string anchor = base::lower(name.substr(1));
      surface.anchors[anchor] = marked;
      if (anchor.starts_with('_')) surface.anchors[anchor.substr(1)] = marked;
    }
    for (std::size_t i = 0; i < primitive.targets.size(); ++i) {
      model_.spend(count);
      const auto& target = primitive.targets[i];
      const tinygltf::Value names =
          mesh.extras.Has("targetNames") ? mesh.extras.Get("targetNames") : tinygltf::Value();
      surface.targets.push_back(
          {i < names.ArrayLen() ? names.Get(int(i)).Get<std::string>() : fmt::format("key{}", i),
           i < weights.size() ? weights[i] : 0,
           target.contains("POSITION") ? document_.read_vectors(target.at("POSITION"), count)
                                       : std::vector<Vec3f>(count, Vec3f::Zero())});
    }
    materials_.apply(primitive, surface);
    return surface;
  }

  /// Points and lines have no surface, though they may carry anchors.
  void read_triangles(const tinygltf::Primitive& primitive, scene::Mesh& mesh) const {
    const std::size_t count = mesh.positions.size();
    const Rows indices = primitive.indices < 0
                             ? Rows(Eigen::VectorXd::LinSpaced(long(count), 0, double(count) - 1))
                             : document_.read_accessor(primitive.indices, 1);
    const auto at = [&](long i) { return checked(std::round(indices(i, 0)), count); };
    for (long i = 2; i < indices.rows(); ++i) {
      if (primitive.mode == TINYGLTF_MODE_TRIANGLES && i % 3 == 2)
        mesh.triangles.push_back({at(i - 2), at(i - 1), at(i)});
      if (primitive.mode == TINYGLTF_MODE_TRIANGLE_STRIP)
        mesh.triangles.push_back({at(i - 2 + i % 2), at(i - 1 - i % 2), at(i)});
      if (primitive.mode == TINYGLTF_MODE_TRIANGLE_FAN)
        mesh.triangles.push_back({at(0), at(i - 1), at(i)});
    }
  }

  Model& model_;
  Document document_;
  const tinygltf::Model& file_ = document_.file();
  Materials materials_;
};

}  // namespace
}  // namespace gltf

void read_gltf(const std::filesystem::path& path, Model& model) {
  gltf::SceneReader(path, model).read();
}

}  // namespace vehicle
