#pragma once

#include <list>

#include "arranger/launch/job.hpp"
#include "scene/stream/stream.hpp"

namespace arranger {

/// The results of a substitutor's generator classes. Each is derived once, when first asked for.
class Variants {
 public:
  /// A class, and which of its results.
  using Id = std::pair<std::size_t, std::uint64_t>;
  struct Result {
    /// Null if its class has failed.
    scene::PrimitivePtr root;
    /// The sites that it has itself, in its own frame.
    std::vector<scene::Site> sites;
  };

  /// Wakes `context` whenever a result is ready.
  explicit Variants(Context& context);

  /// Which result fills a site. Successive values of `turn` go round the classes of that
  /// nonterminal, and round their variants. Nothing if it has no class.
  std::optional<Id> choose(const std::string& nonterminal, std::uint64_t turn) const;
  /// Null while it is still being derived.
  const Result* get(const Id& id);
  const std::string& class_name(const Id& id) const { return classes_[id.first]->values().name(); }
  /// Starts the processes that there is room for.
  void start_jobs();

 private:
  struct Running {
    Running(Id wanted, const scene::BudgetPtr& budget)
        : id(std::move(wanted)), stream({}, budget) {}
    Id id;
    std::unique_ptr<Job> job;
    scene::Stream stream;
    bool over = false;
  };
  void start(Running& running);
  void receive(Running& running, const oni::Command& command);
  void finish(Running& running, const std::string& failure);

  Context& context_;
  /// All results end up in one stream.
  scene::BudgetPtr budget_ = std::make_shared<scene::Budget>();
  std::vector<Reporter*> classes_;
  std::vector<bool> failed_;
  std::map<std::string, std::vector<std::size_t>> by_nonterminal_;
  std::vector<std::uint64_t> counts_;
  std::map<Id, std::optional<Result>> results_;
  std::deque<Id> waiting_;
  std::list<Running> running_;
};

}  // namespace arranger
