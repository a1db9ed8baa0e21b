#pragma once

#include "generators/kit/rewriting/fit.hpp"
#include "generators/kit/rewriting/reader.hpp"
#include "generators/lsystem/faces.hpp"
#include "generators/lsystem/limbs.hpp"
#include "generators/lsystem/stems.hpp"

namespace lsystem {

/// The turtle of The Algorithmic Beauty of Plants. It heads along its +y, and its +z is up.
class Turtle : public kit::rewriting::Interpreter {
 public:
  /// The settings of a .lsys file that it reads.
  static std::vector<std::string> keys();

  /// A plant that is `growing` has rods for limbs, since the viewer lengthens and moves those.
  Turtle(const kit::rewriting::GrammarFile& file, kit::Shapes& shapes, bool growing);

  static kit::rewriting::Pen start(double width, const kit::rewriting::Fit& fit);
  /// Whether the rules set widths by number, as in `!(3)`.
  bool states_widths() const { return states_widths_; }
  const Stems& stems() const { return stems_; }

  void act(const kit::rewriting::Module& module, kit::rewriting::Pen& pen, kit::Random random,
           const kit::rewriting::Emit& emit) override;
  bool draws(kit::rewriting::Symbol symbol) const override;
  bool allows_sharing() const override { return jitter_ == 0 && !has_tropism_ && !unique_; }
  bool is_busy() const override { return faces_.is_open(); }
  void reset() override { faces_.forget_open(); }
  void finish(const kit::rewriting::Emit& emit) override;
  bool is_stateless() const override { return stateless_; }

 private:
  /// Of a symbol that has no other meaning.
  enum class Stride : std::uint8_t { none, moves, draws };

  Stride find_stride(kit::rewriting::Symbol symbol) const;
  Stride stride_of(kit::rewriting::Symbol symbol) const {
    return symbol < strides_.size() ? strides_[symbol] : find_stride(symbol);
  }
  void read_dialect(const kit::rewriting::GrammarFile& file);
  void read_colours(const kit::rewriting::GrammarFile& file);
  void read_curves(const kit::rewriting::GrammarFile& file, bool growing);
  void choose_drawn(const kit::rewriting::GrammarFile& file);
  /// Returns whether the module has a meaning of its own in Houdini.
  bool act_as_houdini(const kit::rewriting::Module& module, kit::rewriting::Pen& pen,
                      kit::Random random, const kit::rewriting::Emit& emit);
  double jittered(double value, kit::Random& random) const;
  void move(const kit::rewriting::Module& module, kit::rewriting::Pen& pen, kit::Random random,
            const kit::rewriting::Emit& emit);
  kit::Placed leaf(const kit::rewriting::Module& module, const kit::rewriting::Pen& pen);
  /// Null if steps are rods.
  Limbs* limbs_for(const kit::rewriting::Pen& pen);
  scene::Affine sized(const kit::rewriting::Pen& pen, double size) const;
  /// `least` is the first index of the palette that will do.
  const scene::Colour& colour_of(const kit::rewriting::Pen& pen, double least = 0) const;

  kit::Shapes& shapes_;
  std::vector<std::string> names_;
  double angle_;
  double left_;
  double right_;
  double length_;
  double taper_;
  double narrowing_;
  double jitter_;
  double stretch_ = 1;
  scene::Vec3 tropism_ = scene::Vec3::Zero();
  bool has_tropism_ = false;
  std::vector<scene::Colour> colours_;
  std::vector<scene::Colour> ball_colours_;
  std::u32string drawn_;
  std::u32string moved_;
  std::array<Stride, 128> strides_{};
  bool houdini_;
  /// Whether it makes no shapes as it goes, and keeps nothing from one module to the next.
  bool stateless_ = true;
  /// Whether a symbol draws by chance, by where the turtle points, or by what came before it.
  bool unique_ = false;
  bool brackets_taper_ = true;
  bool states_widths_ = false;
  Stems stems_;
  Faces faces_;
  kit::ShapeId leaf_;
  std::optional<Limbs> limbs_;
  /// Of curved leaves: the usual curl and breadth, the texture, and the meshes by the first two.
  std::optional<std::pair<double, double>> blade_;
  kit::Paint blade_paint_;
  std::optional<scene::Substance> leaf_substance_;
  std::map<std::pair<double, double>, kit::ShapeId> blades_;
};

}  // namespace lsystem
