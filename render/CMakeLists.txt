if(NOT ANIMA_GRAPHICS)
  return()
endif()

find_package(meshoptimizer REQUIRED)
anima_library(anima_render FOLDERS . live PUBLIC anima_scene PRIVATE meshoptimizer::meshoptimizer)
# The wide vectors of the cut never cross a call that is not inlined.
set_source_files_properties(live/cut.cpp PROPERTIES COMPILE_OPTIONS "-Wno-psabi;-ffp-contract=fast"
                            SKIP_PRECOMPILE_HEADERS ON)

pkg_check_modules(EPOXY REQUIRED IMPORTED_TARGET GLOBAL epoxy)
anima_library(anima_render_gl FOLDERS gl PUBLIC anima_render PRIVATE PkgConfig::EPOXY)
file(GLOB shaders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} gl/shaders/*)
anima_embed(anima_render_gl ${shaders})
