#include "arranger/launch/job_spec.hpp"

#include <fmt/core.h>

#include "base/text.hpp"
#include "scene/formats/input.hpp"

namespace arranger {

using Type = Key::Type;

bool JobSpec::is_ours() const {
  return std::ranges::any_of(scene::generator_extensions(),
                             [&](const std::string& extension) {
                               return scene::generator_for("file" + extension) == program;
                             }) ||
         program == "nifsgen";
}

std::vector<Key> job_keys() {
  return {{"File", Type::input_files, "", "The program's input files"},
          {"Arguments", Type::words, "", "Its other arguments, such as --depth 4"},
          {"Program", Type::text, "", "By default the generator that reads the file"},
          {"Hostname", Type::words, "", "Where it runs; several hosts share the processes"},
          {"UserName", Type::text, "", "The user there"},
          {.name = "Launcher",
           .type = Type::choice,
           .help = "By default ssh if a host is named",
           .choices = {"local", "ssh", "slurm"}},
          {.name = "Transport",
           .type = Type::choice,
           .help = "By default stdio, inside the launcher's connection; with slurm, tcp",
           .choices = {"stdio", "tcp"}}};
}

std::vector<std::string> hosts_of(const Values& node, const Values& general) {
  return node.has("Hostname") ? node.words("Hostname")
                              : base::split_words(general.text("defaultHostName"));
}

JobSpec read_job_spec(const Values& node, const Values& general, std::size_t number) {
  JobSpec spec{node.text("Program"), node.words("File"), node.words("Arguments")};
  for (std::string& file : spec.files) {
    if (file.starts_with('-')) file.insert(0, "./");
  }
  if (spec.program.empty() && !spec.files.empty())
    spec.program = scene::generator_for(spec.files[0]);
  if (spec.program.empty()) {
    throw std::runtime_error(
        spec.files.empty()
            ? "it has neither a File nor a Program"
            : fmt::format(
                  "no generator reads {}; name a Program, or put a name with blanks in quotes",
                  spec.files[0]));
  }
  const auto hosts = hosts_of(node, general);
  if (!hosts.empty()) spec.host = hosts[number % hosts.size()];
  if (spec.host.starts_with('@'))
    throw std::runtime_error(
        spec.host +
        " is no host to log in to; a NetworkSource takes a generator that is announced");
  spec.user = node.has("UserName") ? node.text("UserName") : general.text("defaultUserName");
  const std::string launcher = node.text("Launcher");
  if (launcher == "ssh" || (launcher.empty() && !hosts.empty()))
    spec.launcher = JobSpec::Launcher::ssh;
  if (launcher == "slurm") spec.launcher = JobSpec::Launcher::slurm;
  if (launcher == "ssh" && hosts.empty())
    throw std::runtime_error("Launcher = ssh needs a Hostname");
  spec.tcp = node.has("Transport") ? node.text("Transport") == "tcp" : launcher == "slurm";
  return spec;
}

}  // namespace arranger
