#include "generators/collage/eisen/calls.hpp"

namespace collage::eisen {

void Counts::set(std::size_t counter, int count) {
  if (counter < first_.size()) {
    first_[counter] = count;
    return;
  }
  counter -= first_.size();
  std::vector<int> more = more_ ? *more_ : std::vector<int>();
  more.resize(std::max(more.size(), counter + 1));
  more[counter] = count;
  more_ = std::make_shared<std::vector<int>>(std::move(more));
}

double copies_of(const Action& action) {
  double copies = 1;
  for (const Action::Loop& loop : action.loops) copies *= loop.count;
  return copies;
}

Calls::Calls(const Script& script, const kit::Session& session)
    : script_(script),
      traits_(script.rules.size()),
      seed_(session.random().at(std::uint64_t(script.seed))) {
  for (bool changed = true; std::exchange(changed, false);) {
    for (std::size_t number = traits_.size(); number-- > 0;) {
      const Rule& rule = script.rules[number];
      Traits own{rule.alternatives.size() > 1, rule.kind == Rule::Kind::sphere || rule.is_stroke(),
                 rule.kind == Rule::Kind::mesh};
      const auto call = [&](std::size_t other, double copies) {
        const Traits& inner = traits_[other];
        own = {own.random || inner.random, own.round || inner.round, own.meshes || inner.meshes,
               std::min(calls_worth_sharing, own.calls + copies * (1 + inner.calls))};
      };
      for (const Alternative& alternative : rule.alternatives) {
        if (alternative.successor) call(*alternative.successor, 1);
        for (const Action& action : alternative.actions) {
          for (const Action::Loop& loop : action.loops) own.random = own.random || loop.step.random;
          call(action.rule, copies_of(action));
        }
      }
      changed = std::exchange(traits_[number], own) != own || changed;
    }
  }
}

kit::Key Calls::key(const Call& call) const {
  kit::Key key;
  key.add(call.rule).add(call.generation);
  for (std::size_t counter = 0; counter < script_.counters; ++counter)
    key.add(call.counts[counter]);
  return key;
}

void Calls::add_box(kit::Key& key, const scene::Mat3& world_from_box) const {
  const scene::Mat3 metric = world_from_box.transpose() * world_from_box;
  const double scale = std::max(metric.trace(), 1e-300);
  const scene::Mat3 shape = metric / scale;
  key.add_all(shape.reshaped()).add(has_sizes() ? std::log(scale) : 0);
}

double most_calls(const Script& script) {
  std::vector<double> most(script.rules.size());
  for (std::size_t round = 0; round <= std::min<std::size_t>(most.size(), 100); ++round) {
    const std::vector<double> before = most;
    for (std::size_t number = 0; number < most.size(); ++number) {
      for (const Alternative& alternative : script.rules[number].alternatives) {
        double calls = alternative.successor ? 1 + most[*alternative.successor] : 0;
        for (const Action& action : alternative.actions)
          calls += copies_of(action) * (1 + most[action.rule]);
        most[number] = std::max(most[number], calls);
      }
    }
    if (most == before) return most[0];
  }
  return INFINITY;
}

}  // namespace collage::eisen
