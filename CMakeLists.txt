cmake_minimum_required(VERSION 3.22)
project(AnimaLab VERSION 0.2.0 LANGUAGES CXX)

option(ANIMA_WERROR "Treat warnings as errors" OFF)
option(ANIMA_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(ANIMA_GRAPHICS "Build the viewer and the editor, which need OpenGL and Qt"
       ${PROJECT_IS_TOP_LEVEL})
option(ANIMA_JAVA "Build the Java binding, if a JDK is there" ${PROJECT_IS_TOP_LEVEL})

set(ANIMA_SANITIZE "" CACHE STRING "The sanitizers to build with, as for -fsanitize=")
set(ANIMA_SEPARATE "" CACHE STRING
    "The targets to compile a file at a time, which is quicker while you edit them")
# Whole libraries take the least processor time, but would leave many cores idle.
cmake_host_system_information(RESULT cores QUERY NUMBER_OF_LOGICAL_CORES)
set(unit_files 0)
if(cores GREATER 4)
  set(unit_files 10)
endif()
set(ANIMA_UNIT_FILES ${unit_files} CACHE STRING
    "How many files of a library are compiled as one unit; 0 for all of them")

include(cmake/settings.cmake)
include(cmake/targets.cmake)

# In these, each generator says which files it reads.
file(GLOB ANIMA_READS_FILES CONFIGURE_DEPENDS generators/*/*.reads)

add_subdirectory(compat)
add_subdirectory(oni)
add_subdirectory(base)
add_subdirectory(grammars)
add_subdirectory(scene)
add_subdirectory(generators)
add_subdirectory(arranger)
add_subdirectory(tools)
if(ANIMA_GRAPHICS OR PROJECT_IS_TOP_LEVEL)
  add_subdirectory(render)
  add_subdirectory(viewer)
endif()
if(ANIMA_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/install.cmake)
endif()
