// anima-run: the engine without a window.
#include <fmt/core.h>

#include <set>

#include "arranger/engine/engine.hpp"
#include "arranger/launch/doctor.hpp"
#include "arranger/launch/pair.hpp"
#include "arranger/launch/trust.hpp"
#include "arranger/operators/operators.hpp"
#include "base/command_line.hpp"
#include "base/text.hpp"
#include "oni/discovery.hpp"
#include "oni/tcp.hpp"

namespace {

using namespace arranger;
using base::tell;
using base::UsageError;

void apply_setting(const std::string& text, Worksheet& sheet, const Catalogue& catalogue) {
  const std::size_t dot = text.find('.');
  const std::size_t equals = text.find('=');
  if (equals == text.npos || dot > equals)
    throw UsageError(fmt::format("--set {}: expected NODE.KEY=VALUE", text));
  const std::string name = text.substr(0, dot);
  const std::string key = text.substr(dot + 1, equals - dot - 1);
  Section* section = name == "Arranger" ? &sheet.edit_general() : sheet.node(name);
  std::vector<std::string> known;
  if (section == nullptr) {
    for (const Section& other : sheet.sections) {
      if (other.is_node()) known.push_back(other.name);
    }
    throw UsageError(fmt::format("--set {}: there is no node '{}'{}", text, name,
                                 base::suggestion(name, known)));
  }
  const OperatorType* type = catalogue.find(section->type);
  const std::vector<Key>& keys = type != nullptr ? type->keys : general_keys();
  if (find_key(keys, key) == nullptr && find_key(common_keys(), key) == nullptr) {
    for (const Key& other : keys) known.push_back(other.name);
    throw UsageError(fmt::format("--set {}: {} has no key '{}'{}", text, name, key,
                                 base::suggestion(key, known)));
  }
  section->set(key, text.substr(equals + 1));
}

bool may_run(const Worksheet& sheet, const Catalogue& catalogue, bool trusted) {
  const Graph graph(sheet, catalogue);
  for (const Problem& problem : graph.problems) tell(problem.text());
  if (graph.has_errors()) return false;
  const std::vector<std::string> risks = risks_of(sheet, graph);
  if (trusted || risks.empty()) return true;
  tell("error: this worksheet needs --trust, because\n  " + base::join(risks, "\n  "));
  return false;
}

int list_modules() {
  const std::vector<oni::Module> modules = oni::discover();
  if (modules.empty()) tell("nothing is announced; start a viewer with --announce NAME");
  for (const oni::Module& one : modules) {
    fmt::print("@{:<20} {:<10} {:<22} {}\n", one.name, one.kind,
               oni::address_text(one.address, one.port), one.host);
  }
  return 0;
}

int run(const Worksheet& sheet, const Catalogue& catalogue, const RunOptions& options) {
  oni::Loop loop;
  int status = 0;
  // A failure repeats the program's last lines, which have been shown already.
  std::map<std::string, std::string> last_line;
  // Each of a node's shards names its host.
  std::map<std::string, std::set<std::string>> awaited;
  Engine engine(loop, sheet, catalogue, options,
                {.on_state =
                     [&](const std::string& node, State state, const std::string& detail) {
                       const bool repeats =
                           last_line.contains(node) && detail.ends_with(last_line[node]);
                       if (state == State::failed)
                         tell(fmt::format("{}: error: {}", node,
                                          repeats ? detail.substr(0, detail.find('\n')) : detail));
                       if (state != State::waiting) awaited.erase(node);
                       if (state == State::waiting && awaited[node].insert(detail).second)
                         tell(fmt::format("{}: waiting for {}", node, detail));
                     },
                 .on_log =
                     [&](const std::string& node, const std::string& line) {
                       fmt::print(stderr, "{}: {}\n", node, last_line[node] = line);
                     },
                 .on_finished =
                     [&](bool failed) {
                       status = failed ? 1 : 0;
                       loop.stop();
                     }});
  const oni::Pending interrupt = loop.on_interrupt([&] { engine.stop(); });
  loop.run();
  return status;
}

}  // namespace

int main(int argc, char** argv) {
  return base::run_program(argc, argv, [](const std::vector<std::string>& arguments) {
    std::vector<std::string> files;
    std::vector<std::string> settings;
    RunOptions options;
    bool trusted = false;
    bool listing = false;
    bool doctor = false;
    bool pair = false;
    bool discover = false;
    base::CommandLine line("anima-run", "Runs a worksheet without a window.");
    line.positional("FILE.arr", files, "The worksheet");
    line.option("--set", "NODE.KEY=VALUE", "Change a key for this run",
                [&](const std::string& text) { settings.push_back(text); });
    line.number("--ticks", "N", options.ticks, 0, 9e15, "End after N ticks");
    line.flag("--watch", options.live, "Stay, and follow files and the viewer's parameters");
    line.flag("--trust", trusted, "Let it run other programs, and write anywhere");
    line.flag("--operators", listing, "List the operators and their keys");
    line.flag("--doctor", doctor, "Say what works here, or on the host given in place of a file");
    line.flag("--pair", pair, "Fetch the token of the host given in place of a file, over ssh");
    line.flag("--discover", discover, "List the viewers and generators that are announced");
    if (!line.parse(arguments)) return 0;
    if (discover) return list_modules();
    const Catalogue catalogue = load_operators(tell);
    if (listing) {
      fmt::print("{}", describe(catalogue));
      return 0;
    }
    if (files.size() > 1 || (files.empty() && !doctor))
      throw UsageError(doctor || pair ? "expected one host" : "expected one worksheet");
    Worksheet sheet = doctor || pair ? Worksheet() : Worksheet::load(files[0]);
    for (const std::string& text : settings) apply_setting(text, sheet, catalogue);
    if (pair) {
      pair_with({sheet.general(), general_keys()}, files[0]);
      return 0;
    }
    if (doctor)
      return examine({sheet.general(), general_keys()}, files.empty() ? "" : files[0]) ? 0 : 1;
    return may_run(sheet, catalogue, trusted) ? run(sheet, catalogue, options) : 1;
  });
}
