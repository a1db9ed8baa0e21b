#include "generators/kit/generator.hpp"

#include <set>

#include "base/text.hpp"
#include "grammars/source.hpp"
#include "oni/discovery.hpp"

namespace kit {
namespace {

void read_shard(const std::string& text, Options& options) {
  const std::size_t slash = text.find('/');
  const double index = base::to_number(text.substr(0, slash)).value_or(-1);
  const double count = base::to_number(text.substr(slash + 1)).value_or(0);
  if (index < 0 || index >= count || count > 1e4 || index != int(index) || count != int(count)) {
    throw base::UsageError(fmt::format(
        "--shard {}: expected I/N, with I from 0 and below N, and N at most 10000", text));
  }
  options.shard = std::uint64_t(index);
  options.shards = std::uint64_t(count);
}

/// The arguments, less those that say where the scene goes.
std::vector<std::string> scene_arguments(const std::vector<std::string>& arguments) {
  static const std::set<std::string> with_value = {"--draft",    "--out",    "-h",     "-p",
                                                   "--host",     "--port",   "--bind", "--shard",
                                                   "--announce", "--threads"};
  std::vector<std::string> kept;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const std::string& word = arguments[i];
    if (with_value.contains(word)) {
      ++i;
    } else if (word != "--watch" && word != "--listen" && word != "--" && word != "--rate=0") {
      kept.push_back(grammars::to_utf8(word));
    }
  }
  return kept;
}

/// A draft is read as any input is, so it is watched, and travels to other hosts.
void take_drafts(const std::vector<std::string>& drafts, const Options& options) {
  for (const std::filesystem::path draft : drafts) {
    const auto file = std::ranges::find_if(options.files, [&](const std::filesystem::path& one) {
      return one.filename() == draft.filename() ||
             weakly_canonical(one).filename() == draft.filename();
    });
    if (file == options.files.end())
      throw base::UsageError(fmt::format("--draft {}: no FILE has that name", draft.string()));
    grammars::stand_in_for(*file, grammars::read_bytes(grammars::resolve_path({}, draft)));
  }
}

void declare(base::CommandLine& line, Options& options) {
  line.positional("FILE", options.files, "The input");
  line.option("-h,--host", "HOST", "Send to this host (default localhost)",
              [&](const std::string& host) {
                options.host = host;
                options.host_given = true;
              });
  line.number("-p,--port", "PORT", options.port, 0, 65535, "Send to this port (default 30000)");
  line.flag("--listen", options.listen, "Wait on the port for a viewer started with -h");
  line.text("--bind", "ADDRESS", options.bind, "With --listen: the address (default 127.0.0.1)");
  line.option("--announce", "NAME", "Listen on all addresses, and be found as @NAME",
              [&](const std::string& name) {
                try {
                  oni::check_module_name(name);
                } catch (const std::runtime_error& error) {
                  throw base::UsageError(fmt::format("--announce: {}", error.what()));
                }
                options.announce = name;
                options.listen = true;
              });
  line.text("--stream", "NAME", options.stream, "The stream's name (default: the file's)");
  line.text("--out", "FILE", options.out,
            "Write .oni .glb .gltf .obj .ply .stl .pov .wrl .3mf .svg or .scene; - is frames on "
            "standard output");
  line.flag("--stats", options.stats, "Print counts and bounds as JSON; alone, send nothing");
  line.number("--depth", "N", options.depth, 0, max_depth, "Derivation steps");
  line.number("--seed", "N", options.seed, -9e15, 9e15,
              "The seed of all random choices (default 1)");
  line.option("--set", "NAME=VALUE", "Change a constant or attribute of the file",
              [&](const std::string& text) {
                const std::size_t equals = text.find('=');
                if (equals == 0 || equals == text.npos) {
                  throw base::UsageError(fmt::format("--set {}: expected NAME=VALUE", text));
                }
                options.settings[text.substr(0, equals)] = text.substr(equals + 1);
              });
  line.text("--name", "ENTRY", options.entry, "Choose from a file of several systems");
  line.flag("--list", options.list, "List what the file holds");
  line.flag("--inputs", options.inputs, "List the files that this run reads, and send nothing");
  line.flag("--grow", options.grow, "Show every step, a tick each");
  line.number("--rate", "N", options.rate, 0, 1e9, "Ticks a second; 0 is unpaced");
  line.flag("--flat", options.flat, "Place every part on its own, sharing no subtree");
  line.flag("--watch", options.watch, "Stay, and derive again when a file or a parameter changes");
  line.option("--shard", "I/N", "Make only the I-th, from 0, of N pieces of the scene",
              [&](const std::string& text) { read_shard(text, options); });
  line.number("--threads", "N", options.threads, 1, 1024,
              "Derive on so many threads (default: all cores); the scene is the same");
  line.number("--max-parts", "N", options.max_parts, 1, 1e18,
              "Refuse more separate parts than this (default 50000000)");
  options.exporting.declare(line);
}

}  // namespace

void run_into(const oni::Sink& sink, const std::vector<std::string>& arguments,
              const Generator& generator) {
  Options options;
  base::CommandLine line("anima-" + generator.kind, generator.description);
  if (generator.declare) generator.declare(line);
  declare(line, options);
  std::vector<std::string> drafts;
  line.option("--draft", "PATH", "Take the text of the FILE of the same name from there",
              [&](const std::string& path) { drafts.push_back(path); });
  if (!line.parse(arguments)) return;
  if (!options.out.empty() && options.out != "-") scene::check_export_name(options.out);
  if (options.listen && (options.host_given || !options.out.empty())) {
    throw base::UsageError(fmt::format("{} goes with neither -h nor --out",
                                       options.announce.empty() ? "--listen" : "--announce"));
  }
  if (!options.announce.empty() && !line.has("--bind")) options.bind = "0.0.0.0";
  options.watch = options.watch && !options.inputs && !options.list;
  options.command = scene_arguments(arguments);
  options.command.insert(options.command.begin(), "anima-" + generator.kind);
  std::set<std::filesystem::path> listed;
  const grammars::ReadObserver observer(
      [&listed, listing = options.inputs](const std::filesystem::path& path) {
        if (listing && listed.insert(std::filesystem::absolute(path)).second)
          fmt::print("{}\n", std::filesystem::absolute(path).string());
      });
  Session(std::move(options), generator.kind, sink).run([&](Session& session) {
    take_drafts(drafts, session.options);
    generator.run(session);
  });
}

int run_generator(int argc, char** argv, const Generator& generator) {
  return base::run_program(argc, argv, [&](const std::vector<std::string>& arguments) {
    run_into(nullptr, arguments, generator);
    return 0;
  });
}

}  // namespace kit
