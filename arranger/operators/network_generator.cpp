#include <fmt/core.h>

#include "arranger/launch/job.hpp"
#include "arranger/operators/operators.hpp"

namespace arranger {
namespace {

/// Runs a program, or several shards of one. Their steps are merged: a shard that has ticked waits
/// for the others, and the round makes one tick.
class NetworkGenerator : public Operator {
 public:
  explicit NetworkGenerator(Context& context)
      : context_(context), shards_(context.values().integer("Shards")) {
    for (std::size_t i = 0; i < shards_.size(); ++i) start(i);
  }

  void work() override {
    // A job in a cluster's queue may be waiting for the very place of one that has ticked.
    const bool in_step = std::ranges::none_of(shards_, &Shard::queued);
    for (Shard& shard : shards_) shard.job->hold((shard.tick && in_step) || !context_.can_send());
  }

  void control(const oni::Command& command) override {
    for (Shard& shard : shards_) shard.job->control(command);
  }

 private:
  struct Shard {
    std::unique_ptr<Job> job;
    Scope scope = nullptr;
    std::optional<oni::Tick> tick;
    bool queued = false;
    bool resting = false;
    bool ended = false;
  };

  void start(std::size_t number) {
    Order order = read_order(context_.values(), context_.general(), number);
    if (order.is_ours() && !context_.is_watched()) order.arguments.emplace_back("--rate=0");
    if (order.is_ours() && context_.is_live()) order.arguments.emplace_back("--watch");
    Shard& shard = shards_[number];
    shard.queued = order.launcher == Order::Launcher::slurm;
    if (shards_.size() > 1) {
      order.arguments.insert(order.arguments.end(),
                             {"--shard", fmt::format("{}/{}", number, shards_.size())});
      shard.scope = context_.scope(fmt::format("#{}", number));
    }
    shard.job = std::make_unique<Job>(context_, context_, std::move(order),
                                      Job::Handlers{[this, &shard](oni::Command&& command) {
                                                      receive(shard, std::move(command));
                                                    },
                                                    [this, &shard](const std::string& failure) {
                                                      if (!failure.empty())
                                                        return context_.fail(failure);
                                                      shard.ended = true;
                                                      shard.queued = false;
                                                      close_round();
                                                    }});
  }

  void receive(Shard& shard, oni::Command&& command) {
    shard.queued = false;
    shard.resting = oni::is<oni::Rest>(command);
    if (const auto* report = std::get_if<oni::Report>(&command);
        report != nullptr && context_.is_live()) {
      context_.wait_for("a correction: " + report->text);
    }
    if (oni::is<oni::Params>(command)) context_.wait_for("");
    if (const auto* tick = std::get_if<oni::Tick>(&command)) shard.tick = *tick;
    if (oni::is<oni::Tick, oni::Rest>(command)) return close_round();
    context_.send({std::move(command), shard.scope});
    if (!context_.can_send()) shard.job->hold(true);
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
    work();
  }

  Context& context_;
  std::vector<Shard> shards_;
};

}  // namespace

void add_network_generator(Catalogue& catalogue) {
  std::vector<Key> keys = order_keys();
  keys.push_back({"Shards", Key::Type::integer, "1", "The processes that share the work", 1, 1000});
  catalogue.add({"NetworkGenerator", Role::generator,
                 "Runs a generator program, here or on another host", keys,
                 make<NetworkGenerator>});
}

}  // namespace arranger
