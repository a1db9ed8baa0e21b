find_package(PNG REQUIRED)
anima_library(anima_scene
  FOLDERS geometry graph stream formats formats/gltf motion solid
  PUBLIC anima_oni anima_grammars Eigen3::Eigen
  PRIVATE PkgConfig::STB PNG::PNG nlohmann_json::nlohmann_json)
target_precompile_headers(anima_scene PRIVATE <Eigen/Core> <Eigen/Geometry> <fmt/core.h> <algorithm>
  <chrono> <deque> <filesystem> <functional> <map> <mutex> <optional> <set> <span> <unordered_map>
  <utility> <variant>)
