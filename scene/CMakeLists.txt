find_package(PNG REQUIRED)
anima_library(anima_scene
  SOURCES bounds.cpp budget.cpp colour.cpp decompose.cpp definitions.cpp entities.cpp hierarchy.cpp
          image.cpp material.cpp math.cpp parameters.cpp primitive.cpp replay.cpp shapes.cpp
          stats.cpp stream.cpp triangulate.cpp
          formats/atomic_file.cpp formats/export.cpp formats/gltf.cpp formats/input.cpp
          formats/meshes.cpp formats/output.cpp formats/pov.cpp formats/progress.cpp
          formats/scene_reader.cpp formats/scene_writer.cpp formats/vrml.cpp formats/writer.cpp
          motion/behaviour.cpp motion/behaviour_reader.cpp motion/cast.cpp motion/path.cpp
          motion/pattern.cpp motion/transition.cpp
  PUBLIC anima_oni anima_grammars Eigen3::Eigen
  PRIVATE PkgConfig::STB PNG::PNG nlohmann_json::nlohmann_json)
target_precompile_headers(anima_scene PRIVATE <Eigen/Core> <Eigen/Geometry> <fmt/core.h> <algorithm>
  <chrono> <deque> <filesystem> <functional> <map> <mutex> <optional> <set> <span> <unordered_map>
  <utility> <variant>)
