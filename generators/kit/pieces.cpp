#include "generators/kit/pieces.hpp"

#include <list>

#include "base/workers.hpp"

namespace kit {
namespace {

using End = Piece::Stint::End;

/// The pieces in their order. The generator's thread takes them off the front, and leads those
/// that nobody has begun. All threads work ahead on the next few, and keep their parts.
class PieceQueue {
 public:
  PieceQueue(Session& session, const Piece::Emit& emit) : session_(session), emit_(emit) {}

  void run(std::unique_ptr<Piece> whole) {
    // A small scene starts no thread.
    Piece::List later;
    for (int stints = 0; later.empty(); ++stints) {
      if (lead(*whole) == End::finished) return;
      if (stints > 0 && session_.workers().count() > 1) later = whole->cut();
    }
    slots_.push_back({std::move(whole)});
    for (auto& piece : later) slots_.push_back({std::move(piece)});
    const auto threads = std::size_t(session_.workers().count());
    window_ = 16 * threads;
    most_held_ = 200'000 + 32'000 * threads;
    session_.workers().for_each(int(threads),
                                [this](int, int worker) { worker == 0 ? drain() : help(); });
  }

 private:
  struct Slot {
    enum class State { open, must_lead, taken, done };

    std::unique_ptr<Piece> piece;
    State state = State::open;
    std::vector<Placed> parts;
    std::size_t idle_steps = 0;
    std::exception_ptr fault;
  };
  using State = Slot::State;
  using Place = std::list<Slot>::iterator;
  using Lock = std::unique_lock<std::mutex>;

  void count_idle(std::size_t steps) {
    idle_steps_ = steps == 0 ? 0 : idle_steps_ + steps;
    if (idle_steps_ > max_idle_steps)
      throw std::runtime_error("10 million steps in a row have made no part; use a smaller depth");
  }

  End lead(Piece& piece) {
    session_.checkpoint();
    const Piece::Stint stint = piece.advance(emit_, true);
    count_idle(stint.idle_steps);
    return stint.end;
  }

  void drain() {
    try {
      Lock lock(mutex_);
      while (!slots_.empty() && !over_) {
        const auto first = slots_.begin();
        if (first->state == State::done) {
          hand_out(lock);
        } else if (first->state != State::taken) {
          work_on(first, lock, [&] { return lead(*first->piece); });
          slots_.pop_front();
        } else if (!work_ahead(lock)) {
          changed_.wait(lock);
        }
      }
    } catch (...) {
      end();
      throw;
    }
    end();
  }

  void help() {
    try {
      for (Lock lock(mutex_); !over_;) {
        if (!work_ahead(lock)) changed_.wait(lock);
      }
    } catch (...) {
      end();
      throw;
    }
  }

  void end() {
    const std::lock_guard lock(mutex_);
    over_ = true;
    changed_.notify_all();
  }

  void hand_out(Lock& lock) {
    Slot slot = std::move(slots_.front());
    slots_.pop_front();
    changed_.notify_one();
    lock.unlock();
    session_.checkpoint();
    for (const Placed& part : slot.parts) emit_(part);
    if (slot.fault) std::rethrow_exception(slot.fault);
    if (!slot.parts.empty() || slot.idle_steps > 0) count_idle(slot.idle_steps);
    slot.parts.clear();
    lock.lock();
    held_ -= slot.parts.capacity();
    if (slot.parts.capacity() > 0) spare_.push_back(std::move(slot.parts));
  }

  /// Returns whether there was anything to do. What lies far ahead would only fill the memory.
  bool work_ahead(Lock& lock) {
    auto slot = slots_.begin();
    for (std::size_t passed = 0; slot != slots_.end() && slot->state != State::open; ++slot) {
      if (++passed == window_) return false;
    }
    if (slot == slots_.end() || held_ > most_held_) return false;
    if (!spare_.empty()) {
      slot->parts = std::move(spare_.back());
      spare_.pop_back();
    }
    work_on(slot, lock, [&] {
      try {
        const Piece::Stint stint = slot->piece->advance(
            [&parts = slot->parts](const Placed& part) { parts.push_back(part); }, false);
        slot->idle_steps = stint.idle_steps;
        return stint.end;
      } catch (...) {
        slot->fault = std::current_exception();
        return End::finished;
      }
    });
    return true;
  }

  /// Runs a stint, and puts what is left of the piece behind the slot.
  template <class Work>
  void work_on(Place slot, Lock& lock, const Work& stint) {
    slot->state = State::taken;
    lock.unlock();
    const End end = stint();
    std::list<Slot> rest;
    if (end != End::finished) {
      Piece::List later = slot->piece->cut();
      rest.push_back({std::move(slot->piece), end == End::paused ? State::open : State::must_lead});
      for (auto& piece : later) rest.push_back({std::move(piece)});
    }
    slot->piece.reset();
    lock.lock();
    held_ += slot->parts.capacity();
    slot->state = State::done;
    slots_.splice(std::next(slot), rest);
    changed_.notify_all();
  }

  Session& session_;
  const Piece::Emit& emit_;
  std::size_t idle_steps_ = 0;
  /// The slots from the front that may be worked on, and the parts that may wait.
  std::size_t window_ = 0;
  std::size_t most_held_ = 0;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::list<Slot> slots_;
  std::vector<std::vector<Placed>> spare_;
  std::size_t held_ = 0;
  bool over_ = false;
};

}  // namespace

void run_pieces(std::unique_ptr<Piece> whole, Session& session, const Piece::Emit& emit) {
  PieceQueue(session, emit).run(std::move(whole));
}

}  // namespace kit
