#include "arranger/launch/doctor.hpp"

#include <fmt/core.h>

#include <fstream>

#include "arranger/engine/engine.hpp"
#include "arranger/launch/remote_process.hpp"
#include "arranger/operators/operators.hpp"
#include "base/text.hpp"
#include "oni/child.hpp"

namespace arranger {

namespace {

bool lists_programs(const Values& general, const std::string& host) {
  // A script, since it has to work where nothing of ours is installed.
  const std::string script =
      fmt::format("set -- {} {}\n", base::quote_word(oni::program_folder().string()),
                  host.empty() ? "here" : "there") +
#include "doctor.sh.inc"
      ;
  const auto show = [](const std::string& said) { fmt::print("{}\n", said); };
  if (!host.empty()) return run_script(general, host, script, show).empty();
  oni::Loop loop;
  bool well = false;
  const oni::Child child(loop, {.command = {"/bin/sh", "-c", script},
                                .text_output = true,
                                .on_line = show,
                                .on_exit = [&](const std::string& failure) {
                                  well = failure.empty();
                                  loop.stop();
                                }});
  loop.run();
  return well;
}

/// A consumer that only counts.
class EntityCounter : public Operator {
 public:
  EntityCounter(Context& context, int& count) : context_(context), count_(count) {}

  void work() override {
    while (context_.peek(0) != nullptr) {
      const Message message = context_.take(0);
      if (oni::is_end(message.command)) return context_.finish();
      if (oni::is<oni::Create, oni::CreateMany>(message.command)) ++count_;
    }
  }

 private:
  Context& context_;
  int& count_;
};

struct ScratchFolder {
  ScratchFolder() : path(std::filesystem::temp_directory_path() / "anima-XXXXXX") {
    if (::mkdtemp(path.data()) == nullptr)
      throw std::system_error(errno, std::generic_category(), "cannot make " + path);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }

  std::string path;
};

/// Runs a worksheet with a small grammar on the host. Returns "", or else what went wrong.
std::string try_launch(const Values& general, const std::string& host) {
  const ScratchFolder scratch;
  const std::string grammar = scratch.path + "/probe.lsys";
  std::ofstream(grammar) << "axiom: F\n";
  int entities = 0;
  Catalogue catalogue;
  add_network_generator(catalogue);
  catalogue.add({.name = "Counter", .role = Role::consumer, .make = [&](Context& context) {
                   return std::make_unique<EntityCounter>(context, entities);
                 }});
  Worksheet sheet = Worksheet::parse(
      {"the trial",
       "NetworkGenerator G {}; Counter C {}; Stream s { Source = G; Destination = C; };"});
  sheet.edit_general().settings = general.section().settings;
  sheet.node("G")->set("File", base::quote_word(grammar));
  sheet.node("G")->set(host.empty() ? "Launcher" : "Hostname", host.empty() ? "local" : host);
  oni::Loop loop;
  std::string failure;
  const Engine engine(loop, sheet, catalogue, {},
                      {.on_state =
                           [&](const std::string&, State state, const std::string& detail) {
                             if (state == State::failed) failure = detail;
                           },
                       .on_finished = [&](bool) { loop.stop(); }});
  const oni::Pending patience = loop.after(oni::Seconds(90), [&] {
    failure = "the generator did not end";
    loop.stop();
  });
  loop.run();
  return failure.empty() && entities == 0 ? "the generator sent no scene" : failure;
}

}  // namespace

bool examine(const Values& general, const std::string& host) {
  if (!lists_programs(general, host)) return false;
  const std::string failure = try_launch(general, host);
  fmt::print("A small launch   {}\n", failure.empty() ? "works" : "fails: " + failure);
  return failure.empty();
}

}  // namespace arranger
