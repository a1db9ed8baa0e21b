#include "render/gl/context.hpp"

#include <epoxy/egl.h>
#include <fmt/core.h>

#include <stdexcept>
#include <vector>

#include "base/text.hpp"

namespace render {
namespace {

/// Every device, which is how a graphics card is reached, and then Mesa's own choice.
std::vector<EGLDisplay> displays() {
  std::vector<EGLDisplay> all;
  if (!epoxy_has_egl()) return all;
  if (epoxy_has_egl_extension(EGL_NO_DISPLAY, "EGL_EXT_platform_device")) {
    EGLDeviceEXT found[16];
    EGLint count = 0;
    eglQueryDevicesEXT(16, found, &count);
    for (int i = 0; i < count; ++i)
      all.push_back(eglGetPlatformDisplayEXT(EGL_PLATFORM_DEVICE_EXT, found[i], nullptr));
  }
  if (epoxy_has_egl_extension(EGL_NO_DISPLAY, "EGL_MESA_platform_surfaceless"))
    all.push_back(eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr));
  return all;
}

}  // namespace

Device Device::current() {
  const auto* name = reinterpret_cast<const char*>(glGetString(GL_RENDERER));
  return {name != nullptr ? name : "unknown"};
}

bool Device::is_software() const {
  const std::string lower = base::lower(name);
  for (const char* word : {"llvmpipe", "softpipe", "swrast", "swiftshader", "software"}) {
    if (lower.find(word) != std::string::npos) return true;
  }
  return false;
}

bool HeadlessContext::open(void* display) {
  if (!eglInitialize(display, nullptr, nullptr)) return false;
  display_ = display;
  const EGLint wanted[] = {EGL_CONTEXT_MAJOR_VERSION,
                           3,
                           EGL_CONTEXT_MINOR_VERSION,
                           3,
                           EGL_CONTEXT_OPENGL_PROFILE_MASK,
                           EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
                           EGL_NONE};
  EGLContext context = eglBindAPI(EGL_OPENGL_API)
                           ? eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, wanted)
                           : EGL_NO_CONTEXT;
  if (context != EGL_NO_CONTEXT && eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context))
    return true;
  close();
  return false;
}

void HeadlessContext::close() {
  eglMakeCurrent(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
  eglTerminate(display_);
}

HeadlessContext::HeadlessContext() {
  const std::vector<EGLDisplay> all = displays();
  EGLDisplay software = nullptr;
  for (EGLDisplay display : all) {
    if (!open(display)) continue;
    if (!Device::current().is_software()) return;
    if (display == all.back()) return;
    software = display;
    close();
  }
  if (software == nullptr || !open(software))
    throw std::runtime_error(fmt::format("cannot start OpenGL. {}", opengl_advice));
}

}  // namespace render
