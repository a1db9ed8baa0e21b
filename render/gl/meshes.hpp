#pragma once

#include <map>

#include "render/gl/gl.hpp"
#include "render/live/accelerator.hpp"

namespace render {

/// The meshes and textures that OpenGL holds. Each is uploaded on first use, and goes when the
/// scene has dropped its original.
class Meshes {
 public:
  /// Puts the instances into the buffer that draw() takes them from.
  void load(std::span<const Instance> instances);
  /// Draws `count` of the loaded instances, all of one kind.
  void draw(const Instance::Kind& kind, std::size_t first, std::size_t count);
  GLuint texture(const std::shared_ptr<const scene::Texture>& source);
  void forget_unused();

 private:
  struct Uploaded {
    std::weak_ptr<const void> original;
    /// A vertex array or a texture.
    gl::Object object;
    std::vector<gl::Object> buffers;
    /// The first triangle and the number of triangles of each section, or those of the points.
    std::vector<std::pair<std::size_t, std::size_t>> sections;
  };
  static void upload(const scene::Mesh& mesh, Uploaded& into);

  std::map<std::pair<const void*, int>, Uploaded> uploaded_;
  gl::Object instances_;
};

}  // namespace render
