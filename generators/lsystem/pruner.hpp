#pragma once

#include "generators/kit/rewriting/draw.hpp"

namespace lsystem {

/// Reads a word twice. First it only notes the turtle's steps, and decides which survive, from the
/// root outwards. Then it lets the turtle draw, and keeps the rest of each cut branch from it.
class Pruner : public kit::rewriting::Interpreter {
 public:
  /// A step is cut if it ends outside `shape`, which may be null, or if it comes within `clearance`
  /// of one that is nearer to the root.
  Pruner(kit::rewriting::Interpreter& turtle, scene::PrimitivePtr shape, double clearance)
      : turtle_(turtle), shape_(std::move(shape)), clearance_(clearance) {}

  /// `drawer` has this pruner as its interpreter.
  void draw(kit::rewriting::Drawer& drawer, int depth, const kit::rewriting::Pen& start,
            const kit::rewriting::Emit& emit, kit::Session& session);

  void act(const kit::rewriting::Module& module, kit::rewriting::Pen& pen, kit::Random random,
           const kit::rewriting::Emit& emit) override;
  bool draws(kit::rewriting::Symbol symbol) const override { return turtle_.draws(symbol); }
  bool allows_sharing() const override { return false; }
  void reset() override;
  void finish(const kit::rewriting::Emit& emit) override { turtle_.finish(emit); }

 private:
  static constexpr std::size_t none = SIZE_MAX;

  struct Step {
    scene::Vec3 from;
    scene::Vec3 to;
    std::size_t parent;
    /// From the root to its end, along the branches.
    double distance;
    /// The place of its module in the word.
    std::size_t module;
    bool on_main_axis;
    bool inside = false;
    bool alive = false;
  };
  class Space;

  void note(const scene::Vec3& from, const scene::Vec3& to);
  void decide(kit::Session& session);

  kit::rewriting::Interpreter& turtle_;
  scene::PrimitivePtr shape_;
  double clearance_;
  bool noting_ = false;
  std::vector<Step> steps_;
  /// The last step of each open branch.
  std::vector<std::size_t> branches_;
  /// For each module, whether its branch is cut there.
  std::vector<bool> cuts_;
  std::size_t modules_ = 0;
  /// 0, or 1 more than the branches that have opened since a cut.
  std::size_t cut_depth_ = 0;
};

}  // namespace lsystem
