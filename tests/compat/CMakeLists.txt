# Programs as their authors wrote them against version 0.1.0. They are never edited: if one fails,
# mend compat/. scripts/check-compat builds this as a project of its own.
cmake_minimum_required(VERSION 3.22)
project(Released C CXX)

if(FETCH_FROM)
  include(FetchContent)
  FetchContent_Declare(AnimaLab SOURCE_DIR ${FETCH_FROM})
  FetchContent_MakeAvailable(AnimaLab)
else()
  find_package(AnimaLab 0.1 REQUIRED)
endif()

find_package(Eigen3 REQUIRED NO_MODULE)

add_custom_target(released)
function(program source)
  get_filename_component(name ${source} NAME_WE)
  add_executable(old_${name} ${source})
  target_link_libraries(old_${name} PRIVATE ${ARGN})
  add_dependencies(released old_${name})
endfunction()

program(helix.c AnimaLab::oni_c m)
program(tower.cpp AnimaLab::kit)
program(uses_oni.cpp AnimaLab::oni)
program(uses_grammars.cpp AnimaLab::grammars)
program(uses_scene.cpp AnimaLab::scene)
program(uses_kit.cpp AnimaLab::kit)

# A library of operators takes the headers, and finds their code in the program that loads it.
function(use_headers target)
  target_include_directories(${target} PRIVATE
                             $<TARGET_PROPERTY:AnimaLab::kit,INTERFACE_INCLUDE_DIRECTORIES>)
  target_compile_features(${target} PRIVATE cxx_std_20)
  target_link_libraries(${target} PRIVATE Eigen3::Eigen)
  add_dependencies(released ${target})
endfunction()

foreach(name thinner uses_arranger)
  add_library(old_${name} MODULE ${name}.cpp)
  use_headers(old_${name})
  set_target_properties(old_${name} PROPERTIES LIBRARY_OUTPUT_DIRECTORY operators)
endforeach()

if(NOT FETCH_FROM)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/names)
  execute_process(COMMAND python3 -B ${PROJECT_SOURCE_DIR}/names.py ${PROJECT_BINARY_DIR}/names
                  COMMAND_ERROR_IS_FATAL ANY)
  file(GLOB checks ${PROJECT_BINARY_DIR}/names/*.cpp)
  add_library(names OBJECT ${checks})
  use_headers(names)
  find_path(ANTLR_INCLUDE antlr4-runtime.h PATH_SUFFIXES antlr4-runtime REQUIRED)
  target_include_directories(names SYSTEM PRIVATE ${ANTLR_INCLUDE})
  target_precompile_headers(names PRIVATE <Eigen/Geometry> <fmt/core.h> <chrono> <deque>
    <filesystem> <functional> <map> <mutex> <optional> <set> <span> <unordered_map> <variant>)
endif()
