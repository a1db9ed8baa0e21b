find_package(CLI11 REQUIRED)
anima_library(anima_base FOLDERS . PUBLIC anima_oni PRIVATE CLI11::CLI11)
set_source_files_properties(command_line.cpp PROPERTIES
  COMPILE_DEFINITIONS ANIMA_VERSION="${PROJECT_VERSION}" COMPILE_OPTIONS -Og)
