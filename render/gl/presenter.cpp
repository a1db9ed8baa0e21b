#include "render/gl/presenter.hpp"

#include "render/gl/gl.hpp"

namespace render {

Presenter::Presenter() : picture_(std::make_unique<gl::Target>()) {}

Presenter::~Presenter() = default;

void Presenter::upload(const scene::Image& image) {
  picture_->prepare({image.width, image.height}, {GL_RGBA8}, false);
  glBindTexture(GL_TEXTURE_2D, picture_->colours[0]);
  glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, image.width, image.height, GL_RGBA, GL_UNSIGNED_BYTE,
                  image.pixels.data());
}

void Presenter::present(Size size, int left, int bottom) const {
  const Size own = picture_->size;
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  if (own.width == 0) {
    glClearColor(0.9F, 0.91F, 0.93F, 1);
    return glClear(GL_COLOR_BUFFER_BIT);
  }
  glBindFramebuffer(GL_READ_FRAMEBUFFER, picture_->framebuffer);
  glBlitFramebuffer(0, 0, own.width, own.height, left, bottom + size.height, left + size.width,
                    bottom, GL_COLOR_BUFFER_BIT, own == size ? GL_NEAREST : GL_LINEAR);
}

}  // namespace render
