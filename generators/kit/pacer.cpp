#include "generators/kit/pacer.hpp"

#include "oni/rate.hpp"

namespace kit {

void Pacer::set_rate(double rate) {
  const std::lock_guard lock(mutex_);
  rate_ = rate;
}

void Pacer::control(const oni::Command& command) {
  const std::lock_guard lock(mutex_);
  oni::dispatch(
      command, [&](const oni::Start&) { paused_ = false; },
      [&](const oni::Pause&) { paused_ = true; }, [&](const oni::Stop&) { stopped_ = true; },
      [&](const oni::SetParam& change) {
        restarted_ = restartable_;
        if (restartable_) changes_.push_back(change);
      });
  rate_ = oni::rate_after(command, rate_);
  interrupted_ = paused_ || stopped_ || restarted_;
  changed_.notify_all();
}

void Pacer::allow_restarts() {
  const std::lock_guard lock(mutex_);
  restartable_ = true;
}

void Pacer::restart() {
  const std::lock_guard lock(mutex_);
  interrupted_ = restarted_ = true;
  changed_.notify_all();
}

void Pacer::wait_for_restart() {
  {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [this] { return restarted_ || stopped_; });
  }
  wait(false);
}

void Pacer::wait(bool for_tick) {
  std::unique_lock lock(mutex_);
  while (!stopped_) {
    const std::chrono::duration<double> period(for_tick && rate_ > 0 ? 1 / rate_ : 0);
    const auto due = last_tick_ + std::chrono::duration_cast<Clock::duration>(period);
    if (paused_) {
      changed_.wait(lock);
    } else if (restarted_) {
      interrupted_ = restarted_ = false;
      throw Restarted(std::exchange(changes_, {}));
    } else if (Clock::now() < due) {
      changed_.wait_until(lock, due);
    } else {
      if (for_tick) last_tick_ = Clock::now();
      return;
    }
  }
  throw Stopped();
}

}  // namespace kit
