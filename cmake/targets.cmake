# The few kinds of target that the project is made of.

add_custom_target(programs)

# Other projects do not compile against our sources, but against the headers that compat/ makes.
set(ANIMA_OUTSIDE_HEADERS ${PROJECT_BINARY_DIR}/include/animalab)

function(anima_configure target)
  set_target_properties(${target} PROPERTIES ANIMA_OWN ON)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR} INTERFACE
    $<BUILD_INTERFACE:$<$<NOT:$<BOOL:$<TARGET_PROPERTY:ANIMA_OWN>>>:${ANIMA_OUTSIDE_HEADERS}>>
    $<INSTALL_INTERFACE:include/animalab>)
  # No fused multiply-add: a seed gives the same bytes on every processor.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wno-missing-field-initializers
                         -ffp-contract=off -fno-math-errno
                         $<$<BOOL:${ANIMA_WERROR}>:-Werror>
                         "$<$<CXX_COMPILER_ID:GNU>:-fpch-preprocess;-Wno-maybe-uninitialized;-Wno-subobject-linkage>")
  anima_precompile(${target})
  # Most of a file's time goes into templates that its neighbours need too.
  if(NOT target IN_LIST ANIMA_SEPARATE)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON
                          UNITY_BUILD_BATCH_SIZE ${ANIMA_UNIT_FILES})
  endif()
  if(ANIMA_UNIT_FILES EQUAL 0)
    # GCC would collect its garbage from 128 MB on, which takes a sixth of the time and frees little.
    target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=1048576>)
  endif()
endfunction()

# anima_sources(VARIABLE folder...) lists the .cpp files in those folders, but for main.cpp.
function(anima_sources variable)
  list(TRANSFORM ARGN APPEND /*.cpp)
  file(GLOB found CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${ARGN})
  list(FILTER found EXCLUDE REGEX "(^|/)main[.]cpp$")
  set(${variable} ${found} PARENT_SCOPE)
endfunction()

# Eigen takes longer to parse than most of our files, so whatever uses the scene shares one
# precompiled copy of it.
function(anima_precompile target)
  if(NOT target MATCHES "^anima_(oni.*|base|grammars|scene|editor)$|^anima-arranger$|^editor_tests$")
    target_precompile_headers(${target} REUSE_FROM anima_scene)
  endif()
endfunction()

# Other projects know anima_NAME as AnimaLab::NAME.
function(anima_export_name target)
  string(REPLACE anima_ "" short ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${short})
  add_library(AnimaLab::${short} ALIAS ${target})
  if(NOT PROJECT_IS_TOP_LEVEL)
    add_dependencies(${target} anima_headers)
  endif()
endfunction()

# anima_library(NAME FOLDERS folder... [SOURCES file...] [PUBLIC library...] [PRIVATE library...])
function(anima_library name)
  cmake_parse_arguments(ARG "" "" "FOLDERS;SOURCES;PUBLIC;PRIVATE" ${ARGN})
  if(ARG_FOLDERS)
    anima_sources(found ${ARG_FOLDERS})
  endif()
  add_library(${name} STATIC ${found} ${ARG_SOURCES})
  anima_configure(${name})
  target_link_libraries(${name} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
  target_compile_features(${name} PUBLIC cxx_std_20)
  anima_export_name(${name})
endfunction()

# anima_program(NAME SOURCES file... LINK library...)
function(anima_program name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LINK" ${ARGN})
  add_executable(${name} ${ARG_SOURCES})
  anima_configure(${name})
  target_link_libraries(${name} PRIVATE ${ARG_LINK})
  if(name MATCHES "^anima")
    add_dependencies(programs ${name})
  endif()
endfunction()

# anima_embed(TARGET file...) lets the target write `#include "file.inc"` for the file's text.
function(anima_embed target)
  foreach(file ${ARGN})
    get_filename_component(name ${file} NAME)
    set(output ${CMAKE_CURRENT_BINARY_DIR}/embedded/${name}.inc)
    add_custom_command(OUTPUT ${output} DEPENDS ${file} VERBATIM
      COMMAND ${CMAKE_COMMAND} -DINPUT=${CMAKE_CURRENT_SOURCE_DIR}/${file} -DOUTPUT=${output}
              -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
    target_sources(${target} PRIVATE ${output})
  endforeach()
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/embedded)
endfunction()
