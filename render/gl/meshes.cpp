#include "render/gl/meshes.hpp"

#include <bit>

#include "scene/geometry/shapes.hpp"

namespace render {
namespace {

constexpr GLuint first_instance_attribute = 4;

const void* at_offset(std::size_t bytes) {
  return reinterpret_cast<const void*>(bytes);  // NOLINT(performance-no-int-to-ptr): OpenGL's way
}

/// Every n-th texel. OpenGL 3.3 promises only 1024 a side, and draws a larger texture black.
std::optional<scene::Image> shrunk_to_fit(const scene::Image& image) {
  GLint most = 0;
  glGetIntegerv(GL_MAX_TEXTURE_SIZE, &most);
  const int step = (std::max(image.width, image.height) + most - 1) / most;
  if (step == 1) return std::nullopt;
  scene::Image small{(image.width + step - 1) / step, (image.height + step - 1) / step};
  for (int y = 0; y < image.height; y += step) {
    for (int x = 0; x < image.width; x += step)
      small.pixels.push_back(image.pixels[std::size_t(y) * image.width + x]);
  }
  return small;
}

/// A vertex for each texel that shows something. The alpha of its colour is its gloss.
scene::Mesh points_of(const Impostor& impostor) {
  const Layer& layer = impostor.layer;
  scene::Mesh points;
  for (int y = 0; y < layer.size.height; ++y) {
    for (int x = 0; x < layer.size.width; ++x) {
      if (*layer.depths.at(x, y) == Layer::far_away) continue;
      const auto normal = [&](int i) {
        return float((*layer.normals.at(x, y) >> 10 * i & 1023) - 512);
      };
      points.positions.emplace_back(float(x) - impostor.middle[0], float(y) - impostor.middle[1],
                                    *layer.depths.at(x, y));
      points.normals.emplace_back(normal(0), normal(1), normal(2));
      points.colours.push_back(std::bit_cast<scene::Rgba>(*layer.colours.at(x, y)));
    }
  }
  points.sections = {{0, points.positions.size(), nullptr}};
  return points;
}

}  // namespace

void Meshes::upload(const scene::Mesh& mesh, Uploaded& into) {
  into.object = gl::make_vertex_array();
  const auto attribute = [&](GLuint place, const auto& items, int size, GLenum type) {
    if (items.empty()) return;
    into.buffers.push_back(gl::make_buffer(GL_ARRAY_BUFFER, std::as_bytes(std::span(items))));
    glEnableVertexAttribArray(place);
    glVertexAttribPointer(place, size, type, GL_TRUE, 0, nullptr);
  };
  attribute(0, mesh.positions, 3, GL_FLOAT);
  attribute(1, mesh.normals, 3, GL_FLOAT);
  attribute(2, mesh.texture_coordinates, 2, GL_FLOAT);
  attribute(3, mesh.colours, 4, GL_UNSIGNED_BYTE);
  into.buffers.push_back(
      gl::make_buffer(GL_ELEMENT_ARRAY_BUFFER, std::as_bytes(std::span(mesh.triangles))));
  for (GLuint i = 0; i < 6; ++i) {
    glEnableVertexAttribArray(first_instance_attribute + i);
    glVertexAttribDivisor(first_instance_attribute + i, 1);
  }
  for (const auto& section : mesh.sections)
    into.sections.emplace_back(section.first, section.count);
}

void Meshes::load(std::span<const Instance> instances) {
  std::vector<Instance::Attributes> attributes;
  attributes.reserve(instances.size());
  for (const Instance& instance : instances) attributes.push_back(instance.attributes);
  instances_ = gl::make_buffer(GL_ARRAY_BUFFER, std::as_bytes(std::span(attributes)));
}

void Meshes::draw(const Instance::Kind& kind, std::size_t first, std::size_t count) {
  const void* address = kind.points ? static_cast<const void*>(kind.points) : kind.primitive;
  Uploaded& mesh = uploaded_[{address, kind.level}];
  if (mesh.original.expired() && kind.points) {
    mesh = {kind.points->life};
    upload(points_of(*kind.points), mesh);
  } else if (mesh.original.expired()) {
    mesh = {kind.primitive->weak_from_this()};
    const scene::Mesh& source = *kind.primitive->mesh();
    if (source.solid == scene::Solid::none) {
      upload(source, mesh);
    } else {
      upload(scene::solid_mesh(source.solid, 8 << kind.level), mesh);
    }
  }
  glBindVertexArray(mesh.object);
  // What a mesh without normals, texture coordinates or colours gets instead.
  glVertexAttrib3f(1, 0, 0, 0);
  glVertexAttrib2f(2, 0.5F, 0.5F);
  glVertexAttrib4f(3, 1, 1, 1, 1);
  glBindBuffer(GL_ARRAY_BUFFER, instances_);
  constexpr std::size_t stride = sizeof(Instance::Attributes);
  for (GLuint i = 0; i < 6; ++i) {
    glVertexAttribPointer(first_instance_attribute + i, i < 4 ? 3 : 4, GL_FLOAT, GL_FALSE, stride,
                          at_offset(first * stride + sizeof(float) * (i < 4 ? 3 * i : 4 * i - 4)));
  }
  const auto [first_triangle, triangles] = mesh.sections[kind.section];
  if (kind.points) return glDrawArraysInstanced(GL_POINTS, 0, GLsizei(triangles), GLsizei(count));
  glDrawElementsInstanced(GL_TRIANGLES, GLsizei(triangles * 3), GL_UNSIGNED_INT,
                          at_offset(first_triangle * sizeof(scene::Triangle)), GLsizei(count));
}

GLuint Meshes::texture(const std::shared_ptr<const scene::Texture>& source) {
  Uploaded& entry = uploaded_[{source.get(), 0}];
  if (!entry.original.expired()) return entry.object;
  const auto shrunk = shrunk_to_fit(source->image);
  const scene::Image& image = shrunk ? *shrunk : source->image;
  // A tiny image is a pattern of squares, and would be smeared by interpolation.
  const GLenum filter = std::max(image.width, image.height) <= 16 ? GL_NEAREST : GL_LINEAR;
  entry = {source,
           gl::make_texture(GL_RGBA8, {image.width, image.height}, filter, image.pixels.data())};
  glGenerateMipmap(GL_TEXTURE_2D);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_REPEAT);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_REPEAT);
  return entry.object;
}

void Meshes::forget_unused() {
  std::erase_if(uploaded_, [](const auto& entry) { return entry.second.original.expired(); });
}

}  // namespace render
