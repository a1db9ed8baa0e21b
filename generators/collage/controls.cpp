#include "generators/collage/controls.hpp"

namespace collage {
namespace {

constexpr const char* single_steps_key = "single-steps";

void go_to_step(kit::Options& options, std::optional<int> depth, int single_steps = 0) {
  options.depth = depth;
  options.settings.erase(single_steps_key);
  if (single_steps > 0) options.settings[single_steps_key] = std::to_string(single_steps);
}

}  // namespace

Controls::Controls(kit::Settings& settings, const Options& options, const TreeGrammar& grammar,
                   const Algebra& algebra, int default_depth)
    : mode(options.index ? "enumerate" : options.mode), stepwise(options.stepwise) {
  // A constant of the file has the first right to its name.
  const auto is_free = [&](const char* name) { return !algebra.scope().constants.contains(name); };
  if (is_free("mode")) {
    mode = settings.choice("mode", mode.empty() ? "default" : mode,
                           {"default", "full", "random", "enumerate"});
    if (mode == "default") mode.clear();
  }
  if (is_free("stepwise")) stepwise = settings.flag("stepwise", stepwise);
  // These keep their values while another mode has no use for them.
  settings.text("index");
  settings.text(single_steps_key);

  if (mode == "enumerate") {
    index = settings.integer("index", options.index.value_or(0), {0, 2e9}, {{0, 100}});
    default_depth = grammar.is_paired ? std::min(*index, kit::max_depth) : 0;
  }
  if (!index || stepwise) {
    depth = settings.depth(default_depth);
    const bool singly = stepwise && !grammar.is_parallel;
    if (singly) single_steps = settings.integer(single_steps_key, 0, {0, 1e6}, {{0, 50}});
    offer_steps(settings, singly);
  }
  if (index) {
    offer_enumeration(settings);
  } else {
    settings.action("advance", [paired = grammar.is_paired, next = depth + 1](kit::Options& o) {
      if (paired) return go_to_step(o, next);
      ++o.seed;
    });
    settings.action("reset", [](kit::Options& o) { go_to_step(o, 0); });
  }
}

void Controls::offer_steps(kit::Settings& settings, bool singly) const {
  if (singly) {
    settings.action("single step", [*this](kit::Options& o) {
      *step_is_whole ? go_to_step(o, depth + 1, 1) : go_to_step(o, depth, single_steps + 1);
    });
  }
  settings.action("refine",
                  [*this](kit::Options& o) { go_to_step(o, depth + (*step_is_whole ? 2 : 1)); });
  settings.action("back", [*this](kit::Options& o) {
    go_to_step(o, single_steps > 0 ? depth : std::max(depth - 1, 0), single_steps - 1);
  });
}

void Controls::offer_enumeration(kit::Settings& settings) const {
  const auto turn_to = [](int next) {
    return [next](kit::Options& o) {
      o.settings["index"] = std::to_string(next);
      go_to_step(o, std::nullopt);
    };
  };
  settings.action("advance", turn_to(*index + 1));
  if (!stepwise) settings.action("back", turn_to(std::max(*index - 1, 0)));
  settings.action("reset", turn_to(0));
  settings.action("new derivation", [](kit::Options& o) { ++o.seed; });
}

}  // namespace collage
