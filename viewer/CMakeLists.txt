# The arranger's editor offers these too.
anima_library(anima_shelf FOLDERS shelf PUBLIC anima_scene)
file(GLOB starters CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} shelf/starters/*)
anima_embed(anima_shelf ${starters})

# All that needs neither OpenGL nor a window.
anima_library(anima_viewer_core FOLDERS streams text model
  SOURCES look.cpp player.cpp settings.cpp
  PUBLIC anima_render anima_shelf)
anima_library(anima_viewer_results SOURCES exporting.cpp film.cpp photographer.cpp results.cpp
  PUBLIC anima_viewer_core anima_render_live anima_render_path)
anima_program(anima-render SOURCES render_main.cpp LINK anima_viewer_results)
if(NOT ANIMA_GRAPHICS)
  return()
endif()

find_package(glfw3 REQUIRED)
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

anima_library(anima_viewer FOLDERS ui ui/overlays ui/panels ui/widgets
  PUBLIC anima_viewer_results anima_render_gl
  PRIVATE PkgConfig::EPOXY anima_imgui)
set_source_files_properties(ui/widgets/toolkit.cpp PROPERTIES
  COMPILE_DEFINITIONS ANIMA_FONT="${ANIMA_FONT}")
anima_program(anima-viewer SOURCES main.cpp LINK anima_viewer)
