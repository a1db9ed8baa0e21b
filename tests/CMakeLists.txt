find_package(Catch2 REQUIRED)
if(Catch2_VERSION VERSION_LESS 3)
  add_library(catch_main STATIC catch_main.cpp)
  target_link_libraries(catch_main PUBLIC Catch2::Catch2)
  target_compile_options(catch_main PRIVATE -O0)
else()
  add_library(catch_main ALIAS Catch2::Catch2WithMain)
endif()

# anima_unit_tests(FOLDER library...) makes FOLDER_tests from FOLDER/*_test.cpp.
function(anima_unit_tests folder)
  file(GLOB found CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  if(found)
    anima_program(${folder}_tests SOURCES ${found} LINK ${ARGN} catch_main)
    target_compile_definitions(${folder}_tests PRIVATE ANIMA_TOP="${PROJECT_SOURCE_DIR}")
    add_test(NAME unit.${folder} COMMAND ${folder}_tests)
  endif()
endfunction()

set(generators anima_chaincode anima_collage anima_lsystem anima_nifs anima_terrain anima_turmite
               anima_vehicle)
anima_unit_tests(oni anima_scene)
anima_unit_tests(base anima_scene)
anima_unit_tests(grammars anima_scene)
anima_unit_tests(scene anima_scene)
anima_unit_tests(generators ${generators})
anima_unit_tests(arranger anima_arranger)

add_executable(limits bench/limits.cpp)
add_dependencies(limits anima_headers)
target_link_libraries(limits PRIVATE anima_oni)

if(ANIMA_GRAPHICS)
  anima_unit_tests(render anima_render_gl)
  anima_unit_tests(viewer anima_viewer_core)

  # Every build compiles the fuzz targets, and the one with libFuzzer links them.
  anima_library(fuzz_targets SOURCES fuzz/files.cpp fuzz/main.cpp fuzz/streams.cpp fuzz/texts.cpp
    PUBLIC anima_arranger anima_viewer_core anima_render_live ${generators})
  if(ANIMA_SANITIZE MATCHES fuzzer)
    add_executable(fuzz $<TARGET_OBJECTS:fuzz_targets>)
    target_link_libraries(fuzz PRIVATE fuzz_targets -fsanitize=fuzzer)
  endif()

  find_package(Qt6 REQUIRED COMPONENTS Test)
  anima_program(editor_tests SOURCES editor/editor_test.cpp LINK anima_editor Qt6::Test)
  set_target_properties(editor_tests PROPERTIES AUTOMOC ON)
  add_test(NAME editor COMMAND editor_tests)
  set_tests_properties(editor PROPERTIES ENVIRONMENT QT_QPA_PLATFORM=offscreen)

  add_library(sanitized OBJECT sanitized.cpp)
  if(ANIMA_SANITIZE)
    foreach(program anima-viewer anima-arranger editor_tests)
      target_link_libraries(${program} PRIVATE sanitized)
    endforeach()
  endif()
endif()

# Debian's Python is the one that sees Debian's packages.
find_program(ANIMA_PYTHON python3 HINTS /usr/bin REQUIRED)
file(GLOB system_tests CONFIGURE_DEPENDS system/test_*.py)
set(suite_seconds 900)
if(ANIMA_SANITIZE)
  set(suite_seconds 1800)
endif()
foreach(file ${system_tests})
  get_filename_component(name ${file} NAME_WE)
  string(REPLACE test_ system. name ${name})
  add_test(NAME ${name} COMMAND ${ANIMA_PYTHON} -B -m pytest -q -p no:cacheprovider ${file})
  set_tests_properties(${name} PROPERTIES TIMEOUT ${suite_seconds}
                       ENVIRONMENT "ANIMA_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY};ANIMA_SANITIZE=${ANIMA_SANITIZE}")
endforeach()
