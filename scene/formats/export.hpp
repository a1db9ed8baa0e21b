#pragma once

#include "base/command_line.hpp"
#include "scene/stream/stream.hpp"

namespace scene {

/// Takes a message for the user that does not stop the work.
using Warn = std::function<void(const std::string&)>;

struct ExportOptions {
  double scale = 1;
  bool without_normals = false;
  /// "97" or "1".
  std::string vrml = "97";
  /// VRML 1.0 that names face sets and not separators, as old Cinema 4D needs.
  bool cinema4d = false;
  /// An export that would be larger is refused before it starts.
  double max_megabytes = 2000;
  /// The structure of glTF: "merged", "parts", "instanced", or "" for what opens quickly.
  std::string nodes{};
  /// The axis that points up in the file, "y" or "z"; or "" for the format's own.
  std::string up{};
  /// The length of the scene's longest side, in place of `scale`.
  std::optional<double> size{};
  /// Joins the parts into closed surfaces, for printing.
  bool solid = false;
  /// Of a solid: the least thickness of rods and sheets, and the cells along its longest side.
  std::optional<double> thickness{};
  std::optional<int> resolution{};

  /// Adds the command line options for these.
  void declare(base::CommandLine& command_line);
};

/// The extensions that can be written, with their dots.
std::vector<std::string> export_extensions();
/// Throws base::UsageError unless the extension is one of them.
void check_export_name(const std::filesystem::path& path);

/// Whether the format that the extension names can hold a camera and motion.
bool holds_motion(const std::filesystem::path& path);

struct Direction;

/// What behaviours do to a scene.
struct ExportMotion {
  /// The scene without them.
  PrimitivePtr rest;
  /// When they have ended, or have repeated once; and whether any goes on after that.
  double seconds = 0;
  bool endless = false;
  /// The scene at a time, with the structure of `rest`, as Actors::pose() makes it.
  std::function<PrimitivePtr(double time, Direction& direction)> at;
};

struct ExportCamera {
  Vec3 eye;
  Vec3 look;
  Vec3 up = Vec3::UnitY();
  /// The tangent of half the vertical field of view.
  double half_height = 0.3;
  double aspect = 16.0 / 9;
  bool parallel = false;
};

struct ExportJob {
  PrimitivePtr root;
  oni::View view;
  std::filesystem::path path;
  ExportOptions options;
  Warn warn;
  /// Gets the fraction done, and may throw to cancel. By default there is a bar on the terminal.
  std::function<void(double)> progress;
  /// An extension that stands in for that of the path.
  std::string format;
  /// These two are for glTF. With motion, `root` is the scene at rest or at one of its times.
  std::optional<ExportMotion> motion{};
  std::optional<ExportCamera> camera{};
};

/// Writes the scene in the format that the extension names, without expanding its shared shapes in
/// memory. If it throws, the old files are as they were.
void export_scene(const ExportJob& job);

}  // namespace scene
