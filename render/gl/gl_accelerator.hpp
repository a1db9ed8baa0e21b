#pragma once

#include <memory>

namespace render {

class Accelerator;

/// Draws with OpenGL, on a thread and in a context of its own, so that the interface never waits
/// for an upload. OpenGL is started when it is first needed.
std::shared_ptr<Accelerator> make_gl_accelerator();

}  // namespace render
