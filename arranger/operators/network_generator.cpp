#include <fmt/core.h>

#include <set>

#include "arranger/launch/job.hpp"
#include "arranger/operators/operators.hpp"
#include "base/text.hpp"
#include "scene/stream/parameters.hpp"

namespace arranger {
namespace {

/// Runs a program, or several shards of one. Their steps are merged: a shard that has ticked waits
/// for the others, and the round makes one tick.
class NetworkGenerator : public Operator {
 public:
  explicit NetworkGenerator(Context& context)
      : context_(context),
        shards_(context.values().integer("Shards")),
        hosts_(hosts_of(context.values(), context.general())),
        arguments_(context.values().section().get("Arguments")),
        flattens_(context.is_taken_by_part()) {}

  void work() override {
    for (std::size_t i = 0; i < shards_.size(); ++i) {
      if (std::exchange(shards_[i].due, false)) start(i);
    }
    pace();
  }

  void control(const oni::Command& command) override {
    const auto* change = std::get_if<oni::SetParam>(&command);
    if (change != nullptr) arguments_ = scene::with_change(arguments_, params_, *change);
    if (change != nullptr && places_are_scarce_) return derive_anew_soon(*change);
    for (Shard& shard : shards_) {
      if (shard.job) shard.job->control(command);
    }
  }

 private:
  struct Shard {
    std::unique_ptr<Job> job;
    Scope scope = nullptr;
    std::string host;
    /// The tick that it waits at.
    std::optional<oni::Tick> tick;
    /// The ticks of its present derivation, and those that a job in place of a lost one repeats.
    std::uint64_t ticks = 0;
    std::uint64_t repeated_ticks = 0;
    /// A job is to be started for it.
    bool due = true;
    /// Whether this job has sent anything, and whether any has.
    bool heard = false;
    bool has_scene = false;
    bool queued = false;
    bool resting = false;
    /// It has been told to give up its place. Its scene stays.
    bool dismissed = false;
    bool ended = false;
  };

  void start(std::size_t number) {
    JobSpec spec = read_job_spec(context_.values(), context_.general(), number);
    spec.arguments = base::split_words(arguments_);
    if (lost_hosts_.contains(spec.host)) spec.host = next_living_host();
    if (spec.is_ours() && !context_.is_watched()) spec.arguments.emplace_back("--rate=0");
    if (spec.is_ours() && context_.is_live()) spec.arguments.emplace_back("--watch");
    flattens_ = flattens_ && spec.is_ours() && std::ranges::count(spec.arguments, "--flat") == 0;
    if (flattens_)
      spec.arguments.insert(spec.arguments.begin(), {"--flat", "--max-parts", "1000000"});
    Shard& shard = shards_[number];
    shard.host = spec.host;
    shard.heard = shard.resting = shard.dismissed = shard.ended = false;
    shard.queued = spec.launcher == JobSpec::Launcher::slurm;
    places_are_scarce_ = places_are_scarce_ || shard.queued;
    if (shards_.size() > 1) {
      spec.arguments.insert(spec.arguments.end(),
                            {"--shard", fmt::format("{}/{}", number, shards_.size())});
      shard.scope = context_.scope(fmt::format("#{}", number));
    }
    const Job::Handlers handlers{
        .on_message = [this, &shard](oni::Command&& one) { receive(shard, std::move(one)); },
        .on_end = [this, &shard](const std::string& failure) { ended(shard, failure); },
        .on_queued =
            [this, &shard] {
              places_are_scarce_ = shard.queued = true;
              context_.wake();
            }};
    shard.job.reset();
    shard.job = std::make_unique<Job>(context_, context_, std::move(spec), handlers);
    for (const oni::SetParam& action : actions_) shard.job->control(action);
  }

  /// A shard in a queue may be waiting for the very place of one that has ticked or rests.
  void pace() {
    const bool in_step = std::ranges::none_of(shards_, &Shard::queued);
    for (Shard& shard : shards_) {
      if (!shard.job) continue;
      shard.job->hold((shard.tick && in_step) || !context_.can_send());
      if (places_are_scarce_ && shard.resting && !std::exchange(shard.dismissed, true))
        shard.job->control(oni::Stop{});
    }
  }

  /// A slider sends many changes, and each would cost a wait in the queue.
  void derive_anew_soon(const oni::SetParam& change) {
    if (!restart_) actions_.clear();
    const auto known = std::ranges::find(params_.parameters, change.key, &oni::Parameter::key);
    if (known != params_.parameters.end() && known->kind == "action") actions_.push_back(change);
    restart_ = context_.loop().after(oni::Seconds(0.3), [this] {
      restart_.reset();
      for (Shard& shard : shards_) shard = {.scope = shard.scope, .has_scene = shard.has_scene};
      context_.wake();
    });
  }

  /// A scene that is too large to be sent part by part keeps its shared shapes. Returns whether
  /// that was the fault.
  bool gives_up_flattening(const std::string& fault) {
    if (!flattens_ || fault.find("--max-parts") == std::string::npos) return false;
    flattens_ = false;
    context_.log(
        "warning: too many parts to take turns one by one; they are sent as shared shapes");
    // The job that speaks must outlive this call.
    for (Shard& shard : shards_) {
      shard = {.job = std::move(shard.job), .scope = shard.scope, .has_scene = shard.has_scene};
    }
    context_.wake();
    return true;
  }

  void receive(Shard& shard, oni::Command&& command) {
    if (shard.due) return;
    if (!std::exchange(shard.heard, true) && std::exchange(shard.has_scene, true))
      context_.send({oni::Clear{}, shard.scope});
    shard.queued = false;
    shard.resting = oni::is<oni::Rest>(command);
    if (const auto* report = std::get_if<oni::Report>(&command);
        report != nullptr && context_.is_live()) {
      if (gives_up_flattening(report->text)) return;
      context_.wait_for("a correction: " + report->text);
    }
    if (const auto* params = std::get_if<oni::Params>(&command)) {
      params_ = *params;
      shard.ticks = shard.tick ? 1 : 0;
      context_.wait_for("");
    }
    if (shard.resting) shard.repeated_ticks = 0;
    if (const auto* tick = std::get_if<oni::Tick>(&command)) {
      if (++shard.ticks <= shard.repeated_ticks) return;
      shard.tick = *tick;
    }
    if (oni::is<oni::Tick, oni::Rest>(command)) return close_round();
    context_.send({std::move(command), shard.scope});
    if (!context_.can_send()) shard.job->hold(true);
  }

  void ended(Shard& shard, const std::string& failure) {
    if (shard.dismissed || shard.due || gives_up_flattening(failure)) return;
    if (!failure.empty()) {
      if (!shard.job->has_lost_its_host() || !move_away(shard, failure)) context_.fail(failure);
      return;
    }
    shard.ended = true;
    shard.queued = false;
    close_round();
  }

  /// The same shard with the same seed is the same scene on any host. Returns false if none is
  /// left.
  bool move_away(Shard& lost, const std::string& failure) {
    const bool is_news = lost_hosts_.insert(lost.host).second;
    if (std::ranges::all_of(hosts_, [&](const auto& host) { return lost_hosts_.contains(host); }))
      return false;
    if (is_news)
      context_.log(fmt::format("warning: {}; the other hosts take over",
                               failure.substr(0, failure.find('\n'))));
    for (Shard& shard : shards_) {
      if (&shard != &lost && (shard.host != lost.host || shard.heard || shard.ended)) continue;
      shard.repeated_ticks = std::max(shard.repeated_ticks, shard.ticks - (shard.tick ? 1 : 0));
      shard.ticks = 0;
      shard.tick.reset();
      shard.resting = false;
      shard.due = true;
    }
    context_.wake();
    return true;
  }

  /// Each in turn. The node has failed before the last is lost.
  std::string next_living_host() {
    for (std::size_t i = 1; i < hosts_.size() && lost_hosts_.contains(hosts_[host_turn_]); ++i)
      host_turn_ = (host_turn_ + 1) % hosts_.size();
    return hosts_[std::exchange(host_turn_, (host_turn_ + 1) % hosts_.size())];
  }

  void close_round() {
    const auto is_quiet = [](const Shard& shard) { return shard.resting || shard.ended; };
    if (std::ranges::all_of(shards_,
                            [&](const Shard& shard) { return shard.tick || is_quiet(shard); })) {
      std::optional<oni::Tick> tick;
      for (Shard& shard : shards_) {
        if (shard.tick) tick = std::exchange(shard.tick, std::nullopt);
      }
      if (tick) context_.send({*tick});
    }
    if (std::ranges::all_of(shards_, &Shard::ended)) return context_.finish();
    if (std::ranges::all_of(shards_, is_quiet)) context_.send({oni::Rest{}});
    pace();
  }

  Context& context_;
  std::vector<Shard> shards_;
  std::vector<std::string> hosts_;
  std::set<std::string> lost_hosts_;
  std::size_t host_turn_ = 0;
  /// With the parameters that have been changed since the start, for jobs that start later.
  std::string arguments_;
  /// Whether we add --flat, for a combiner that takes one entity at a time.
  bool flattens_;
  oni::Params params_;
  std::vector<oni::SetParam> actions_;
  /// In a cluster, or over a shared connection that is full: a shard that rests then ends.
  bool places_are_scarce_ = false;
  oni::Pending restart_;
};

}  // namespace

void add_network_generator(Catalogue& catalogue) {
  std::vector<Key> keys = job_keys();
  keys.push_back({"Shards", Key::Type::integer, "1", "The processes that share the work", 1, 1000});
  catalogue.add({"NetworkGenerator", Role::generator,
                 "Runs a generator program, here or on another host", keys,
                 make<NetworkGenerator>});
}

}  // namespace arranger
