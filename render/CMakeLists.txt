anima_library(anima_render FOLDERS . PUBLIC anima_scene PRIVATE PkgConfig::STB)

find_package(meshoptimizer REQUIRED)
anima_library(anima_render_live FOLDERS live
  PUBLIC anima_render
  PRIVATE meshoptimizer::meshoptimizer)
# Its wide vectors never cross a call between two instruction sets.
target_compile_options(anima_render_live PRIVATE -Wno-psabi -ffp-contract=fast)

find_package(embree REQUIRED)
anima_library(anima_render_path FOLDERS path PUBLIC anima_render PRIVATE embree)
target_compile_options(anima_render_path PRIVATE -Wno-psabi)

if(NOT ANIMA_GRAPHICS)
  return()
endif()
pkg_check_modules(EPOXY REQUIRED IMPORTED_TARGET GLOBAL epoxy)
anima_library(anima_render_gl FOLDERS gl PUBLIC anima_render_live PRIVATE PkgConfig::EPOXY)
anima_embed(anima_render_gl gl/shaders/surface.vert gl/shaders/surface.frag)
