#include "arranger/launch/trust.hpp"

#include <fmt/core.h>

#include "arranger/launch/job_spec.hpp"
#include "arranger/operators/picture_file.hpp"
#include "base/text.hpp"

namespace arranger {

namespace fs = std::filesystem;

namespace {

bool is_inside(const fs::path& path, const fs::path& folder) {
  std::error_code error;
  const fs::path relative =
      fs::weakly_canonical(path, error).lexically_relative(fs::weakly_canonical(folder, error));
  return !relative.empty() && *relative.begin() != "..";
}

/// The options by which a generator writes a file or opens a port.
bool reaches_out(const std::string& written) {
  const std::string argument = base::with_ascii_minus(written);
  const std::string_view name =
      std::string_view(argument).substr(std::min(argument.find_first_not_of('-'), argument.size()));
  const bool short_file = argument.starts_with("-f") && name != "flat";
  return short_file ||
         (argument.starts_with('-') && (name.starts_with("out") || name.starts_with("listen")));
}

}  // namespace

std::vector<std::string> risks_of(const Worksheet& sheet, const Graph& graph) {
  std::vector<std::string> risks;
  const Values general(sheet.general(), general_keys());
  bool ssh = false;
  bool slurm = false;
  for (const Graph::Node& node : graph.nodes) {
    if (!node.runs) continue;
    const Values values(*node.section, node.type->keys);
    for (const Key& key : node.type->keys) {
      if (key.type != Key::Type::output_file) continue;
      const fs::path path = sheet.folder / values.text(key.name);
      if (is_inside(path, sheet.folder) || is_inside(path, fs::current_path())) continue;
      risks.push_back(fmt::format("{} writes {}", values.name(), path.lexically_normal().string()));
    }
    ssh = ssh || (find_key(node.type->keys, "Via") != nullptr && values.has("Via"));
    if (find_key(node.type->keys, "Launcher") == nullptr) continue;
    if (node.section->is("ObjectFile")) {
      if (!PictureFile::writes(values.text("File"))) continue;
      ssh = ssh || !hosts_of(values, general).empty();
      slurm = slurm || values.text("Launcher") == "slurm";
      if (!std::ranges::all_of(values.words("Arguments"), PictureFile::only_shapes_the_picture))
        risks.push_back(fmt::format("{} may use a file or open a port: {}", values.name(),
                                    values.text("Arguments")));
      continue;
    }
    JobSpec spec;
    try {
      spec = read_job_spec(values, general);
    } catch (const std::runtime_error&) {
      continue;  // It will fail for the same reason, and run nothing.
    }
    ssh = ssh || spec.launcher == JobSpec::Launcher::ssh;
    slurm = slurm || spec.launcher == JobSpec::Launcher::slurm;
    if (!spec.is_ours()) {
      risks.push_back(fmt::format("{} runs the program {}", values.name(), spec.program));
    } else if (std::ranges::any_of(spec.arguments, reaches_out)) {
      risks.push_back(fmt::format("{} may write a file or open a port: {}", values.name(),
                                  values.text("Arguments")));
    }
  }
  for (const auto& [key, used] :
       {std::pair{"pathToSSH", ssh}, {"sshOptions", ssh}, {"slurmOptions", slurm}}) {
    if (used && general.has(key))
      risks.push_back(fmt::format("it sets {} = {}", key, general.text(key)));
  }
  return risks;
}

}  // namespace arranger
