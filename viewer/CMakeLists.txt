find_package(glfw3 REQUIRED)
pkg_check_modules(EPOXY REQUIRED IMPORTED_TARGET epoxy)
pkg_check_modules(IMGUI REQUIRED IMPORTED_TARGET imgui)
# Debian ships the sources of Dear ImGui's back ends among its examples.
find_path(IMGUI_BACKENDS imgui_impl_glfw.cpp REQUIRED
          PATHS /usr/share/doc/libimgui-dev/examples/backends /usr/share/imgui/backends)
find_path(IMGUI_BACKEND_HEADERS imgui_impl_glfw.h PATH_SUFFIXES imgui/backends REQUIRED)
find_file(ANIMA_FONT DejaVuSans.ttf PATHS /usr/share/fonts PATH_SUFFIXES truetype/dejavu dejavu TTF)

add_library(anima_imgui STATIC ${IMGUI_BACKENDS}/imgui_impl_glfw.cpp
                               ${IMGUI_BACKENDS}/imgui_impl_opengl3.cpp)
target_include_directories(anima_imgui SYSTEM PUBLIC ${IMGUI_BACKEND_HEADERS})
target_compile_definitions(anima_imgui PUBLIC GLFW_INCLUDE_NONE)
# OpenGL comes from libepoxy here too. The back end's own loader writes past the end of its table.
target_compile_definitions(anima_imgui PRIVATE IMGUI_IMPL_OPENGL_LOADER_CUSTOM)
target_compile_options(anima_imgui PRIVATE -include epoxy/gl.h)
target_link_libraries(anima_imgui PUBLIC PkgConfig::IMGUI glfw PRIVATE PkgConfig::EPOXY)

# All that needs neither OpenGL nor a window.
anima_library(anima_viewer_core
  SOURCES camera.cpp director.cpp door.cpp feed.cpp intake.cpp pick.cpp settings.cpp cut/cut.cpp
  PUBLIC anima_scene)
anima_library(anima_viewer
  SOURCES film.cpp results.cpp
          render/context.cpp render/gl.cpp render/meshes.cpp render/renderer.cpp
          ui/editor.cpp ui/file_dialog.cpp ui/gallery.cpp ui/input.cpp ui/panels.cpp ui/painter.cpp
          ui/parameters.cpp ui/selection.cpp ui/source_pane.cpp ui/state.cpp ui/timeline.cpp
          ui/window.cpp
  PUBLIC anima_viewer_core
  PRIVATE PkgConfig::EPOXY anima_imgui)
anima_embed(anima_viewer
  render/shaders/lighting.glsl render/shaders/screen.vert render/shaders/part.vert
  render/shaders/part.frag render/shaders/splat.frag render/shaders/occlusion.frag
  render/shaders/shadow.frag render/shaders/compose.frag render/shaders/lens.glsl)
set_source_files_properties(ui/window.cpp PROPERTIES COMPILE_DEFINITIONS ANIMA_FONT="${ANIMA_FONT}")
# The wide vectors of the cut never cross a call that is not inlined.
set_source_files_properties(cut/cut.cpp PROPERTIES COMPILE_OPTIONS "-Wno-psabi;-ffp-contract=fast"
                            SKIP_PRECOMPILE_HEADERS ON)
anima_program(anima-viewer SOURCES main.cpp LINK anima_viewer)
