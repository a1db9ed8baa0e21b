#include "render/gl/context.hpp"

#include <epoxy/egl.h>
#include <fmt/core.h>

#include <stdexcept>
#include <vector>

namespace render {
namespace {

/// Mesa's platform without surfaces, then every device, which is how other drivers offer it.
std::vector<EGLDisplay> candidates(bool devices) {
  std::vector<EGLDisplay> displays;
  if (!devices && epoxy_has_egl_extension(EGL_NO_DISPLAY, "EGL_MESA_platform_surfaceless")) {
    displays.push_back(eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr));
  }
  if (devices && epoxy_has_egl_extension(EGL_NO_DISPLAY, "EGL_EXT_platform_device")) {
    EGLDeviceEXT found[8];
    EGLint count = 0;
    eglQueryDevicesEXT(8, found, &count);
    for (int i = 0; i < count; ++i) {
      displays.push_back(eglGetPlatformDisplayEXT(EGL_PLATFORM_DEVICE_EXT, found[i], nullptr));
    }
  }
  return displays;
}

bool make_current(EGLDisplay display) {
  if (!eglInitialize(display, nullptr, nullptr) || !eglBindAPI(EGL_OPENGL_API)) return false;
  const EGLint wanted[] = {EGL_CONTEXT_MAJOR_VERSION,
                           3,
                           EGL_CONTEXT_MINOR_VERSION,
                           3,
                           EGL_CONTEXT_OPENGL_PROFILE_MASK,
                           EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
                           EGL_NONE};
  EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, wanted);
  return context != EGL_NO_CONTEXT &&
         eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context);
}

}  // namespace

HeadlessContext::HeadlessContext() {
  for (const bool devices : {false, true}) {
    if (!epoxy_has_egl()) break;
    for (EGLDisplay display : candidates(devices)) {
      display_ = display;
      if (make_current(display)) return;
    }
  }
  throw std::runtime_error(fmt::format("cannot draw a picture here. {}", opengl_advice));
}

HeadlessContext::~HeadlessContext() {
  eglMakeCurrent(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
  eglTerminate(display_);
}

}  // namespace render
