#pragma once

#include "generators/kit/tracing/trace.hpp"

/// EisenScript, the language of Structure Synth.
namespace collage::eisen {

using scene::Affine;
/// Hue in degrees, saturation, value and alpha.
using Hsv = Eigen::Array4f;

/// All that stands between one pair of braces. Structure Synth joins the colour operations before
/// it applies them, and so do we.
struct Step {
  Affine transform = Affine::Identity();
  /// What is added to the hue, and what the rest is multiplied by; or the colour itself.
  Hsv change{0, 1, 1, 1};
  bool absolute = false;
  bool random = false;
  Hsv blend = Hsv::Zero();
  float strength = 0;
};

struct Action {
  struct Loop {
    int count;
    Step step;
  };
  std::vector<Loop> loops;
  std::size_t rule = 0;
  /// Whether `set seed initial` stands before it.
  bool reseeds = false;
  /// What a trace names: the head of its rule, or else the action itself.
  std::optional<grammars::Location> place;
};

struct Alternative {
  double weight = 1;
  /// With a `maxdepth`: that, and where the state keeps its count.
  std::optional<int> max_depth;
  std::size_t counter = 0;
  std::optional<std::size_t> successor;
  std::vector<Action> actions;
};

struct Rule {
  enum class Kind { custom, part, sphere, mesh, line, dot, grid };
  bool is_stroke() const { return kind >= Kind::line; }

  Kind kind = Kind::custom;
  kit::Placed part;
  std::optional<scene::Substance> substance;
  std::vector<Alternative> alternatives;
};

struct Script {
  /// The first is the start rule.
  std::vector<Rule> rules;
  std::size_t counters = 0;
  /// 0 lifts a limit.
  int max_depth = 1000;
  double max_objects = 100000;
  double min_size = 0;
  double max_size = 0;
  std::int64_t seed = 0;
  bool sync_random = false;
  bool depth_first = false;
  std::function<scene::Colour(kit::Random&)> random_colour;
  oni::View view;
};

/// Takes out the lines that begin with '#', and puts in what they define. Lines keep their numbers.
grammars::Source preprocess(const grammars::Source& source, kit::Session& session);

/// Fails at the place of a fault.
Script read_script(const std::filesystem::path& path, kit::Session& session);

void show(const Script& script, kit::Trace& trace);

}  // namespace collage::eisen
