#include "arranger/operators/variants.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace arranger {

namespace {

constexpr std::size_t most_running = 4;

/// The --seed among the arguments, which the first variant gets.
std::int64_t first_seed(const std::vector<std::string>& arguments) {
  double seed = 1;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (arguments[i].starts_with("--seed="))
      seed = base::to_number(arguments[i].substr(7)).value_or(1);
    if (i > 0 && arguments[i - 1] == "--seed") seed = base::to_number(arguments[i]).value_or(1);
  }
  return std::int64_t(std::clamp(seed, -8e15, 8e15));
}

std::vector<scene::Site> sites_in(const scene::Entities& entities) {
  std::vector<scene::Site> sites;
  for (std::size_t number = 0; number < entities.table_size(); ++number) {
    const scene::Entity& entity = entities[number];
    if (entity.serial == 0 || !entity.extras) continue;
    for (const scene::Site& site : entity.extras->sites) {
      sites.push_back({site.nonterminal, entity.world_from_entity * site.entity_from_site});
    }
  }
  return sites;
}

}  // namespace

Variants::Variants(Context& context)
    : context_(context), classes_(context.classes()), failed_(classes_.size()) {
  for (std::size_t i = 0; i < classes_.size(); ++i) {
    by_nonterminal_[classes_[i]->values().text("Nonterminal")].push_back(i);
    classes_[i]->rest();
    counts_.push_back(classes_[i]->values().integer("Variants"));
  }
}

std::optional<Variants::Id> Variants::choose(const std::string& nonterminal,
                                             std::uint64_t turn) const {
  const auto found = by_nonterminal_.find(nonterminal);
  if (found == by_nonterminal_.end()) return std::nullopt;
  const std::size_t number = found->second[turn % found->second.size()];
  turn /= found->second.size();
  return Id{number, counts_[number] == 0 ? turn : turn % counts_[number]};
}

const Variants::Result* Variants::get(const Id& id) {
  const auto [entry, is_new] = results_.try_emplace(id);
  if (is_new) waiting_.push_back(id);
  return entry->second ? &*entry->second : nullptr;
}

void Variants::start_jobs() {
  running_.remove_if([](const Running& running) { return running.over; });
  while (!waiting_.empty() && running_.size() < most_running) {
    Running& running = running_.emplace_back(waiting_.front(), budget_);
    waiting_.pop_front();
    try {
      failed_[running.id.first] ? finish(running, "") : start(running);
    } catch (const std::runtime_error& error) {
      finish(running, error.what());
    }
  }
}

void Variants::start(Running& running) {
  const auto [number, variant] = running.id;
  Reporter& reporter = *classes_[number];
  JobSpec spec = read_job_spec(reporter.values(), context_.general(), variant);
  spec.arguments.insert(spec.arguments.end(), {"--seed", std::to_string(first_seed(spec.arguments) +
                                                                        std::int64_t(variant))});
  if (spec.is_ours()) spec.arguments.emplace_back("--rate=0");
  running.job = std::make_unique<Job>(
      context_, reporter, std::move(spec),
      Job::Handlers{[this, &running](oni::Command&& command) { receive(running, command); },
                    [this, &running](const std::string& failure) { finish(running, failure); }});
}

void Variants::receive(Running& running, const oni::Command& command) {
  try {
    if (!running.over) running.stream.apply(command);
  } catch (const scene::OverBudget& error) {
    finish(running, error.what());
  }
}

void Variants::finish(Running& running, const std::string& failure) {
  if (running.over) return;
  const std::size_t number = running.id.first;
  if (!failure.empty() && !failed_[number]) {
    failed_[number] = true;
    classes_[number]->fail(failure);
    context_.send(
        {oni::Report{fmt::format("{}: error: {}", classes_[number]->values().name(), failure)}});
  }
  results_[running.id] =
      failed_[number] ? Result{} : Result{running.stream.root(), sites_in(running.stream.entities)};
  running.over = true;
  if (std::ranges::all_of(
          running_, [&](const Running& other) { return other.over || other.id.first != number; }))
    classes_[number]->rest();
  context_.wake();
}

}  // namespace arranger
