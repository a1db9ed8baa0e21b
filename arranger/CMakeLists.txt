anima_library(anima_arranger
  FOLDERS worksheet engine launch operators
  PUBLIC anima_scene
  PRIVATE ${CMAKE_DL_LIBS} PkgConfig::STB)
anima_embed(anima_arranger launch/doctor.sh launch/pair.sh launch/remote.sh)
# The digest changes with every public header, so only one small file is compiled with it.
add_dependencies(anima_arranger anima_headers)
set_source_files_properties(operators/plugins.cpp PROPERTIES
                            INCLUDE_DIRECTORIES ${PROJECT_BINARY_DIR}/digest)

# Libraries of operators call back into the program that loads them.
anima_program(anima-run SOURCES run.cpp LINK anima_arranger)
set_target_properties(anima-run PROPERTIES ENABLE_EXPORTS ON)

# Built as its users would build it.
add_library(thinner MODULE ${PROJECT_SOURCE_DIR}/examples/operator/thinner.cpp)
add_dependencies(thinner anima_headers)
target_include_directories(thinner PRIVATE ${ANIMA_OUTSIDE_HEADERS})
target_link_libraries(thinner PRIVATE Eigen3::Eigen fmt::fmt)
set_target_properties(thinner PROPERTIES PREFIX ""
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/operators)

if(ANIMA_GRAPHICS)
  find_package(Qt6 REQUIRED COMPONENTS Widgets)
  anima_library(anima_editor
    FOLDERS editor
    PUBLIC anima_arranger Qt6::Widgets
    PRIVATE anima_shelf)
  target_compile_definitions(anima_editor PUBLIC QT_NO_KEYWORDS)
  target_precompile_headers(anima_editor PRIVATE <QMainWindow> <QGraphicsView> <QFormLayout>
                            <Eigen/Geometry> <filesystem> <functional> <thread>)
  anima_embed(anima_editor ../examples/worksheets/ring.arr)
  anima_program(anima-arranger SOURCES editor/main.cpp LINK anima_editor)
  set_target_properties(anima-arranger PROPERTIES ENABLE_EXPORTS ON)
endif()
