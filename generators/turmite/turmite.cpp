#include "generators/turmite/turmite.hpp"

#include "base/text.hpp"
#include "generators/turmite/colony.hpp"
#include "generators/turmite/machine.hpp"

namespace turmite {
namespace {

namespace fs = std::filesystem;

class Run {
 public:
  Run(kit::Session& session, const Options& options) : session_(session), options_(options) {
    if (options.rule.empty()) {
      auto colony = std::make_unique<Colony>(session.file({".tur"}), session.random());
      total_ = colony->steps;
      simulation_ = std::move(colony);
    } else {
      if (!session.options.files.empty())
        throw base::UsageError("expected a .tur file or --rule, not both");
      Table table(grammars::Source("--rule", options.rule));
      total_ = table.can_halt ? 10'000'000 : 12'000;
      simulation_ = std::make_unique<Machine>(std::move(table));
    }
    const std::uint64_t usual = std::min<std::uint64_t>(total_, 12'000);
    const bool given = options.steps || session.options.depth;
    total_ = options.steps ? *options.steps
                           : session.settings.depth(int(std::min<std::uint64_t>(total_, 1e9)));
    const auto pace = std::clamp<std::uint64_t>((given ? total_ : usual) / 300, 1, 10'000'000);
    steps_a_tick_ =
        session.settings.integer("speed", int(options.steps_a_tick.value_or(pace)), {1, 2e9});
    simulation_->max_population = session.settings.integer("population", 1000, {1, 1e7});
    session.set_default_rate(20);
  }

  void send() {
    const bool stepwise = session_.is_live() || session_.options.grow || options_.steps_a_tick;
    Display display(*simulation_, [this](const oni::Command& command) { session_.send(command); });
    for (bool more = true; more;) {
      more = advance(stepwise ? steps_a_tick_ : total_);
      display.update();
      count();
      more ? session_.tick() : session_.send(oni::Tick{});
    }
  }

  void write_files() {
    const bool also_sent = session_.options.stats || !session_.options.out.empty();
    session_.settings.check();
    scene::Stream stream;
    Display display(*simulation_, [&](const oni::Command& command) {
      stream.apply(command);
      if (also_sent) session_.send(command);
    });
    const fs::path name = options_.file;
    const bool known =
        std::ranges::count(scene::export_extensions(), grammars::extension_of(name)) > 0;
    for (bool more = true; more;) {
      more = advance(options_.only_last == 1 ? total_ : options_.steps_a_tick.value_or(1));
      display.update();
      const std::string numbered =
          fmt::format("{}{:04}{}", name.stem().string(), done_, name.extension().string());
      scene::export_scene({.root = stream.root(),
                           .path = options_.only_last == 1 ? name : name.parent_path() / numbered,
                           .options = session_.options.exporting,
                           .warn = base::tell,
                           .format = known ? "" : ".scene"});
    }
    count();
  }

 private:
  /// Returns whether there is more to come. It works in slices, so as to heed `pause` and `stop`.
  bool advance(std::uint64_t steps) {
    const std::uint64_t goal = std::min(total_, done_ + steps);
    while (done_ < goal) {
      const std::uint64_t alive = simulation_->figures().size();
      if (alive == 0) return false;
      done_ += simulation_->run(
          std::min(goal - done_, 1 + (options_.rule.empty() ? 100 : 100'000) / alive));
      session_.progress(double(done_) / double(total_));
    }
    return done_ < total_ && !simulation_->figures().empty();
  }

  void count() {
    if (!session_.options.stats) return;
    session_.stats = {{"steps", double(done_)},
                      {"turmites", double(simulation_->figures().size())},
                      {"cells", double(simulation_->cells.painted())}};
  }

  kit::Session& session_;
  const Options& options_;
  std::unique_ptr<Simulation> simulation_;
  std::uint64_t total_ = 0;
  std::uint64_t done_ = 0;
  std::uint64_t steps_a_tick_ = 1;
};

}  // namespace

void run(kit::Session& session, const Options& options) {
  session.refuse_shards("each step reads what the steps before it wrote");
  if (session.options.list) return fmt::print("{}\n", session.file({".tur"}).stem().string());
  Run run(session, options);
  if (!session.options.inputs) options.file.empty() ? run.send() : run.write_files();
}

}  // namespace turmite
