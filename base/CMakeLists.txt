find_package(CLI11 REQUIRED)
anima_library(anima_base FOLDERS . PUBLIC anima_oni PRIVATE CLI11::CLI11)
set_source_files_properties(command_line.cpp PROPERTIES
  COMPILE_DEFINITIONS ANIMA_VERSION="${PROJECT_VERSION}" COMPILE_OPTIONS -Og)

foreach(file ${ANIMA_READS_FILES})
  get_filename_component(name ${file} NAME)
  file(READ ${file} text)
  string(APPEND entries "{\"${name}\", R\"embedded(${text})embedded\"},\n")
endforeach()
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ANIMA_READS_FILES})
file(CONFIGURE OUTPUT embedded/own_reads_files.inc CONTENT "@entries@" @ONLY)
target_include_directories(anima_base PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/embedded)
