#pragma once

#include "generators/kit/session.hpp"

/// Deriving on several threads, with the parts in the order that one thread would give.
namespace kit {

/// A derivation that takes this many steps in a row without a part is refused.
inline constexpr std::size_t max_idle_steps = 10'000'000;

/// A stretch of a derivation that can be made without those before it.
class Piece {
 public:
  using Emit = std::function<void(const Placed&)>;
  using List = std::vector<std::unique_ptr<Piece>>;

  /// A stint should end after about so many parts, which then still lie in the processor's cache.
  static constexpr std::size_t parts_a_stint = 2048;

  struct Stint {
    enum class End { finished, paused, must_lead };
    End end = End::finished;
    /// The steps that it took, if it made no part and these count towards `max_idle_steps`.
    std::size_t idle_steps = 0;
  };

  virtual ~Piece() = default;
  /// Works for a short while. The `leading` piece is the first of all, on the generator's own
  /// thread, and may do anything. Any other changes nothing outside itself, and reads neither
  /// the session nor its shapes; where it would have to, it ends with `must_lead`.
  virtual Stint advance(const Emit& emit, bool leading) = 0;
  /// Gives up the later part of its work, as pieces in their order, or else none.
  virtual List cut() = 0;
};

/// Finishes the piece, on as many of the session's threads as its cuts can feed. `emit` is called
/// on this thread. What a piece throws is thrown once all parts before that are emitted.
void run_pieces(std::unique_ptr<Piece> whole, Session& session, const Piece::Emit& emit);

}  // namespace kit
