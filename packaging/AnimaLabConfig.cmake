# Gives AnimaLab::kit for generators, AnimaLab::oni for the protocol, and AnimaLab::oni_c for C.
include(CMakeFindDependencyMacro)
foreach(package Threads PkgConfig fmt Eigen3 nlohmann_json CLI11 PNG)
  find_dependency(${package})
endforeach()
find_dependency(Boost 1.81 CONFIG COMPONENTS filesystem)
pkg_check_modules(STB REQUIRED IMPORTED_TARGET stb)
include(${CMAKE_CURRENT_LIST_DIR}/AnimaLabTargets.cmake)
