#pragma once

#include <epoxy/gl.h>

#include <span>
#include <string>
#include <utility>

#include "render/camera.hpp"

/// OpenGL objects that are deleted with their owners.
namespace render::gl {

class Object {
 public:
  using Deleter = void (*)(GLuint);
  Object() = default;
  Object(GLuint name, Deleter deleter) : name_(name), deleter_(deleter) {}
  Object(Object&& other) noexcept
      : name_(std::exchange(other.name_, 0)), deleter_(other.deleter_) {}
  Object& operator=(Object other) noexcept {
    std::swap(name_, other.name_);
    std::swap(deleter_, other.deleter_);
    return *this;
  }
  ~Object() {
    if (name_ != 0) deleter_(name_);
  }
  operator GLuint() const { return name_; }

 private:
  GLuint name_ = 0;
  Deleter deleter_ = nullptr;
};

/// These three leave the new object bound.
Object make_buffer(GLenum target, std::span<const std::byte> bytes);
Object make_vertex_array();
Object make_texture(GLenum format, Size size, GLenum filter, const void* pixels = nullptr);

/// Something to draw into.
struct Target {
  /// Keeps what it has if the size is the same. Throws std::runtime_error.
  void prepare(Size wanted, std::initializer_list<GLenum> formats, bool with_depth);
  void bind() const;

  Size size;
  Object framebuffer;
  std::vector<Object> colours;
  Object depth;
};

class Program {
 public:
  /// Throws std::runtime_error with the compiler's message.
  Program(const std::string& vertex_source, const std::string& fragment_source);

  void use() const { glUseProgram(program_); }
  /// For the program in use: a float or a vector.
  void set(const char* name, std::initializer_list<float> values) const;
  void set_texture(const char* name, int unit, GLuint texture) const;

 private:
  Object program_;
};

}  // namespace render::gl
