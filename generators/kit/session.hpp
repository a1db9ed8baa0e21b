#pragma once

#include "base/progress.hpp"
#include "generators/kit/batcher.hpp"
#include "generators/kit/destination.hpp"
#include "generators/kit/random.hpp"
#include "generators/kit/settings.hpp"

namespace base {
class Workers;
}

namespace kit {

/// One run of a generator: what it was asked for, and where its results go. The receiver is
/// called only when there is something to send, so faults in the input are reported first.
class Session {
 public:
  Session(Options given, std::string kind);
  /// The stream goes to the sink, unpaced, and to whatever the options name.
  Session(Options given, std::string kind, oni::Sink sink);

  /// The one input file. Throws base::UsageError unless it has one of the extensions.
  std::filesystem::path file(const std::vector<std::string>& extensions) const;
  /// For a generator that cannot split its work: throws base::UsageError under --shard.
  void refuse_shards(std::string_view reason) const;
  /// Whether the piece of work with this number belongs to our shard.
  bool owns(std::uint64_t piece) const { return piece % options.shards == options.shard; }
  Random random() const { return Random(std::uint64_t(options.seed)); }
  /// As many as --threads allows. They start at the first call.
  base::Workers& workers();

  /// Puts a shape into the scene.
  void place(const Placed& placed) {
    checkpoint();
    batcher_->place(placed);
  }
  /// Calls `derive` for the given depth, or with --grow for each depth up to it. Each call's
  /// placements replace those of the call before, and end with a tick.
  void show_steps(int depth, const std::function<void(int depth)>& derive);
  /// The same, for a scene that has no steps.
  void show(const std::function<void()>& derive);
  /// Ends a step, and waits until the next is due.
  void tick();
  /// Ticks a second, unless --rate says otherwise.
  void set_default_rate(double rate) { default_rate_ = rate; }
  void send(const oni::Command& command);
  /// Asks the viewer for a setting of the first picture.
  void wish(const std::string& key, const std::string& value);

  /// Sleeps while the receiver has paused us, and throws Stopped if it has stopped us.
  void checkpoint() { pacer_.checkpoint(); }
  /// How many separate parts this step will place; the progress shown follows from that.
  void expect_parts(Count parts) { expected_parts_ = parts; }
  void progress(double fraction);
  /// Whether the ticks are watched as they come, and not just written.
  bool is_live();

  /// Runs the generator's body, and ends the stream. With --watch, it runs again after each change.
  void run(const std::function<void(Session&)>& body);

  Options options;
  /// Every name must be asked for before anything is sent.
  Settings settings{options};
  Shapes shapes;
  /// More keys for --stats.
  std::map<std::string, double> stats;

 private:
  Destination& destination();
  void reset();
  void begin();
  void derive_once(const std::function<void(Session&)>& body);
  void watch(const std::function<void(Session&)>& body);

  std::string kind_;
  oni::Sink sink_;
  /// What the receiver has said with "@grow". It keeps the steps, and plays them itself.
  std::optional<bool> steps_wanted_;
  /// Whether this derivation has sent anything, and whether there was one before it.
  bool begun_ = false;
  bool again_ = false;
  double default_rate_ = 2;
  Count expected_parts_ = 0;
  base::ProgressBar bar_{"deriving"};
  Pacer pacer_;
  std::shared_ptr<base::Workers> workers_;
  std::optional<Batcher> batcher_;
  std::optional<Destination> destination_;
};

}  // namespace kit
