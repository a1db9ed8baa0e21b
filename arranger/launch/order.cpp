#include "arranger/launch/order.hpp"

#include <fmt/core.h>

#include "base/text.hpp"
#include "scene/formats/input.hpp"

namespace arranger {

using Type = Key::Type;

bool Order::is_ours() const {
  return std::ranges::any_of(scene::generator_extensions(),
                             [&](const std::string& extension) {
                               return scene::generator_for("file" + extension) == program;
                             }) ||
         program == "nifsgen";
}

std::vector<Key> order_keys() {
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

Order read_order(const Values& node, const Values& general, std::size_t number) {
  Order order{node.text("Program"), node.words("File"), node.words("Arguments")};
  for (std::string& file : order.files) {
    if (file.starts_with('-')) file.insert(0, "./");
  }
  if (order.program.empty() && !order.files.empty())
    order.program = scene::generator_for(order.files[0]);
  if (order.program.empty()) {
    throw std::runtime_error(
        order.files.empty()
            ? "it has neither a File nor a Program"
            : fmt::format(
                  "no generator reads {}; name a Program, or put a name with blanks in quotes",
                  order.files[0]));
  }
  const auto hosts = node.has("Hostname") ? node.words("Hostname")
                                          : base::split_words(general.text("defaultHostName"));
  if (!hosts.empty()) order.host = hosts[number % hosts.size()];
  order.user = node.has("UserName") ? node.text("UserName") : general.text("defaultUserName");
  const std::string launcher = node.text("Launcher");
  if (launcher == "ssh" || (launcher.empty() && !hosts.empty()))
    order.launcher = Order::Launcher::ssh;
  if (launcher == "slurm") order.launcher = Order::Launcher::slurm;
  if (launcher == "ssh" && hosts.empty())
    throw std::runtime_error("Launcher = ssh needs a Hostname");
  order.tcp = node.has("Transport") ? node.text("Transport") == "tcp" : launcher == "slurm";
  return order;
}

}  // namespace arranger
