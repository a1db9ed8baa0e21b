#include "render/gl/gl.hpp"

#include <fmt/core.h>

namespace render::gl {
namespace {

/// The layout and type of pixels in memory, for a texture's format.
std::pair<GLenum, GLenum> transfer_of(GLenum format) {
  if (format == GL_DEPTH_COMPONENT32F) return {GL_DEPTH_COMPONENT, GL_FLOAT};
  if (format == GL_R32F) return {GL_RED, GL_FLOAT};
  return {GL_RGBA, GL_UNSIGNED_BYTE};
}

}  // namespace

Object make_buffer(GLenum target, std::span<const std::byte> bytes) {
  GLuint name = 0;
  glGenBuffers(1, &name);
  glBindBuffer(target, name);
  glBufferData(target, std::ssize(bytes), bytes.data(), GL_STATIC_DRAW);
  return {name, [](GLuint old) { glDeleteBuffers(1, &old); }};
}

Object make_vertex_array() {
  GLuint name = 0;
  glGenVertexArrays(1, &name);
  glBindVertexArray(name);
  return {name, [](GLuint old) { glDeleteVertexArrays(1, &old); }};
}

Object make_texture(GLenum format, Size size, GLenum filter, const void* pixels) {
  GLuint name = 0;
  glGenTextures(1, &name);
  glBindTexture(GL_TEXTURE_2D, name);
  const auto [layout, type] = transfer_of(format);
  glTexImage2D(GL_TEXTURE_2D, 0, GLint(format), size.width, size.height, 0, layout, type, pixels);
  for (const GLenum key : {GL_TEXTURE_MIN_FILTER, GL_TEXTURE_MAG_FILTER}) {
    glTexParameteri(GL_TEXTURE_2D, key, GLint(filter));
  }
  for (const GLenum key : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T}) {
    glTexParameteri(GL_TEXTURE_2D, key, GL_CLAMP_TO_EDGE);
  }
  return {name, [](GLuint old) { glDeleteTextures(1, &old); }};
}

void Target::prepare(Size wanted, std::initializer_list<GLenum> formats, bool with_depth) {
  if (size == wanted) return;
  size = {};
  GLuint name = 0;
  glGenFramebuffers(1, &name);
  framebuffer = {name, [](GLuint old) { glDeleteFramebuffers(1, &old); }};
  glBindFramebuffer(GL_FRAMEBUFFER, name);
  colours.clear();
  std::vector<GLenum> places;
  for (const GLenum format : formats) {
    places.push_back(GL_COLOR_ATTACHMENT0 + colours.size());
    colours.push_back(make_texture(format, wanted, GL_NEAREST));
    glFramebufferTexture(GL_FRAMEBUFFER, places.back(), colours.back(), 0);
  }
  glDrawBuffers(GLsizei(places.size()), places.data());
  if (with_depth) {
    depth = make_texture(GL_DEPTH_COMPONENT32F, wanted, GL_NEAREST);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, depth, 0);
  }
  if (glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE) {
    throw std::runtime_error(
        fmt::format("this OpenGL cannot make a picture of {}x{}; ask for a smaller one",
                    wanted.width, wanted.height));
  }
  size = wanted;
}

void Target::bind() const {
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  glViewport(0, 0, size.width, size.height);
}

Program::Program(const std::string& vertex_source, const std::string& fragment_source)
    : program_(glCreateProgram(), [](GLuint old) { glDeleteProgram(old); }) {
  std::string log;
  char text[2048] = "";
  for (const auto& [stage, source] : {std::pair(GL_VERTEX_SHADER, vertex_source.c_str()),
                                      std::pair(GL_FRAGMENT_SHADER, fragment_source.c_str())}) {
    const Object shader(glCreateShader(stage), [](GLuint old) { glDeleteShader(old); });
    glShaderSource(shader, 1, &source, nullptr);
    glCompileShader(shader);
    glGetShaderInfoLog(shader, sizeof text, nullptr, text);
    log += text;
    glAttachShader(program_, shader);
  }
  glLinkProgram(program_);
  GLint linked = 0;
  glGetProgramiv(program_, GL_LINK_STATUS, &linked);
  glGetProgramInfoLog(program_, sizeof text, nullptr, text);
  if (linked == 0) throw std::runtime_error("this OpenGL refuses a shader: " + log + text);
}

void Program::set(const char* name, std::initializer_list<float> values) const {
  const GLint place = glGetUniformLocation(program_, name);
  switch (values.size()) {
    case 1:
      return glUniform1fv(place, 1, values.begin());
    case 2:
      return glUniform2fv(place, 1, values.begin());
    default:
      return glUniform4fv(place, 1, values.begin());
  }
}

void Program::set_texture(const char* name, int unit, GLuint texture) const {
  glActiveTexture(GL_TEXTURE0 + unit);
  glBindTexture(GL_TEXTURE_2D, texture);
  glUniform1i(glGetUniformLocation(program_, name), unit);
}

}  // namespace render::gl
