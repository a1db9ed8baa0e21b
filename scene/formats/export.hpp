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

  /// Adds the command line options for these.
  void declare(base::CommandLine& command_line);
};

/// The extensions that can be written, with their dots.
std::vector<std::string> export_extensions();
/// Throws base::UsageError unless the extension is one of them.
void check_export_name(const std::filesystem::path& path);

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
};

/// Writes the scene in the format that the extension names, without expanding its shared shapes in
/// memory. If it throws, the old files are as they were.
void export_scene(const ExportJob& job);

}  // namespace scene
