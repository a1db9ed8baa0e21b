#include "scene/formats/export.hpp"

#include <map>

#include "base/text.hpp"
#include "grammars/source.hpp"
#include "scene/formats/placing.hpp"
#include "scene/formats/svg.hpp"
#include "scene/formats/three_mf.hpp"
#include "scene/solid/solid.hpp"

namespace scene {
namespace {

void write_oni(Writer& writer) {
  const oni::Sink sink = [&](const oni::Command& command) { writer.file.write_frame(command); };
  define_as("scene", *writer.root, sink);
  sink(oni::Create{"scene", "scene"});
  send_view(writer.job.view, sink);
  sink(oni::Tick{});
  sink(oni::Tick{oni::end_of_stream});
}

const std::map<std::string, void (*)(Writer&)> formats = {
    {".glb", write_glb},  {".gltf", write_gltf}, {".obj", write_obj}, {".oni", write_oni},
    {".ply", write_ply},  {".pov", write_pov},   {".stl", write_stl}, {".scene", write_scene},
    {".wrl", write_vrml}, {".3mf", write_3mf},   {".svg", write_svg}};

bool is_gltf(const std::string& format) { return format == ".glb" || format == ".gltf"; }

void write_file(const ExportJob& job) {
  Writer writer(job);
  formats.at(format_of(job))(writer);
  writer.commit();
}

void write_solid(ExportJob job) {
  constexpr double joining = 0.8;
  base::ProgressBar bar("making " + job.path.filename().string());
  const auto progress =
      job.progress ? job.progress : [&](double fraction) { bar.update(fraction); };
  const std::string format = format_of(job);
  const double triangle_bytes = format == ".3mf" ? 100 : format == ".stl" ? 50 : 20;
  const solid::Cast cast = solid::cast(*job.root, job.options, triangle_bytes,
                                       [&](double fraction) { progress(joining * fraction); });
  job.root = cast.root;
  job.options.scale = 1;
  job.camera.reset();
  job.progress = [&](double fraction) { progress(joining + (1 - joining) * fraction); };
  write_file(job);
  bar.clear();
  if (job.warn) job.warn(fmt::format("note: {}: {}", job.path.string(), cast.summary));
}

}  // namespace

void ExportOptions::declare(base::CommandLine& command_line) {
  command_line.number("--scale", "F", scale, 1e-9, 1e9, "Export: multiply all lengths by F");
  command_line.number("--size", "MM", size, 1e-9, 1e9,
                      "Export: scale the longest side to this, in place of --scale");
  command_line.choice(
      "--up", {"y", "z"}, up,
      "Export: the axis that points up (default y, or z with --solid; .3mf is always z)");
  command_line.flag("--solid", solid, "Export: join the parts into closed surfaces, for printing");
  command_line.number("--thickness", "MM", thickness, 1e-9, 1e9,
                      "Export: the least thickness of a solid's rods and sheets");
  command_line.number("--resolution", "N", resolution, 16, 10000,
                      "Export: the cells along a solid's longest side, where it needs cells");
  command_line.choice("--nodes", {"merged", "parts", "instanced"}, nodes,
                      "Export: the structure of glTF (default: merged, or parts if they are few)");
  command_line.flag("--no-normals", without_normals, "Export: leave the normals out");
  command_line.choice("--vrml", {"97", "1"}, vrml, "Export: the version of .wrl (default 97)");
  command_line.flag("--cinema4d", cinema4d, "Export: VRML 1.0 that shares only face sets");
  command_line.number("--max-size", "MB", max_megabytes, 0, 1e12,
                      "Export: refuse a larger file (default 2000)");
}

std::vector<std::string> export_extensions() { return base::keys_of(formats); }

void check_export_name(const std::filesystem::path& path) {
  if (formats.contains(grammars::extension_of(path))) return;
  throw base::UsageError(fmt::format("cannot tell the format of {}; expected one of {}",
                                     path.string(), base::join(export_extensions(), " ")));
}

bool holds_motion(const std::filesystem::path& path) {
  return is_gltf(grammars::extension_of(path));
}

void export_scene(const ExportJob& job) {
  if (job.format.empty()) check_export_name(job.path);
  ExportJob fitted = job;
  if (job.options.solid || !is_gltf(format_of(job))) fitted.motion.reset();
  if (job.options.solid) return write_solid(fitted);
  if ((job.options.thickness || job.options.resolution) && job.warn)
    job.warn("warning: --thickness and --resolution do nothing without --solid");
  write_file(fitted);
}

}  // namespace scene
