#include "scene/motion/pool.hpp"

#include <deque>
#include <set>

namespace scene {
namespace {

class Pool {
  using Is = Condition::Kind;

 public:
  Pool(std::span<const Behaviour> behaviours, const History& history)
      : behaviours_(behaviours), history_(history), members_(behaviours.size()) {
    for (std::size_t i = 0; i < behaviours.size(); ++i) {
      std::vector<std::size_t> places;
      for (const Condition* one :
           {&behaviours[i].starts, &behaviours[i].stops, &behaviours[i].cancels})
        subscribe(*one, i, places);
      if (behaviours[i].drags) history.find({Event::Kind::move}, places);
      std::ranges::sort(places);
      places.erase(std::unique(places.begin(), places.end()), places.end());
      for (const std::size_t place : places) agenda_.emplace_back(place, i);
    }
    std::ranges::sort(agenda_);
  }

  PoolState play(double time) {
    const Event beginning;
    for (std::size_t i = 0; i < members_.size(); ++i) decide({.event = &beginning}, i);
    settle();
    for (std::size_t next = 0; next < agenda_.size();) {
      const std::size_t place = agenda_[next].first;
      const Event& event = history_[place];
      if (event.time > time) break;
      end_runs_until(event.time);
      move_on(event.time);
      for (; next < agenda_.size() && agenda_[next].first == place; ++next)
        decide({.event = &event}, agenda_[next].second);
      settle();
    }
    once_round_ = std::isinf(time);
    end_runs_until(time);
    PoolState state{.loops = loops_};
    for (const Member& member : members_) state.runs.push_back(member.run);
    return state;
  }

 private:
  /// All is played again for every frame, so behaviours set each other off only for so long.
  static constexpr std::size_t most_work = 2'000'000;
  static constexpr std::size_t nobody = SIZE_MAX;

  /// An event from outside, or else the start or the stop of a behaviour.
  struct News {
    const Event* event = nullptr;
    Is kind = Is::event;
    std::size_t behaviour = nobody;
    /// The link that has led to it.
    std::size_t cause = nobody;
  };
  /// A start, and the link that has led to that.
  struct Link {
    std::size_t behaviour;
    std::size_t cause;
  };
  struct Member {
    BehaviourRun run;
    Drag drag_before;
    /// Those whose conditions name its start or its stop.
    std::vector<std::size_t> listeners;
    /// The link of its latest start, and the instant of that.
    std::size_t link = nobody;
    std::size_t instant = nobody;
  };

  void subscribe(const Condition& condition, std::size_t number, std::vector<std::size_t>& places) {
    for (const Condition& child : condition.children) subscribe(child, number, places);
    if (condition.kind == Is::event) history_.find(condition.event, places);
    if (condition.kind != Is::started && condition.kind != Is::stopped) return;
    std::vector<std::size_t>& listeners = members_[condition.behaviour].listeners;
    if (listeners.empty() || listeners.back() != number) listeners.push_back(number);
  }

  bool holds(const Condition& condition, const News& news) {
    work_ += news.event == nullptr ? 1 : 0;
    const auto child_holds = [&](const Condition& child) { return holds(child, news); };
    switch (condition.kind) {
      case Is::any:
        return std::ranges::any_of(condition.children, child_holds);
      case Is::all:
        return std::ranges::all_of(condition.children, child_holds);
      case Is::negation:
        return !child_holds(condition.children[0]);
      case Is::event:
        return news.event != nullptr && condition.event.fits(news.event->kind, news.event->name);
      case Is::running:
        return members_[condition.behaviour].run.running;
      default:
        return news.kind == condition.kind && news.behaviour == condition.behaviour;
    }
  }

  /// All that hear the same news see the same state, so what follows waits until settle().
  void decide(const News& news, std::size_t number) {
    const Behaviour& behaviour = behaviours_[number];
    BehaviourRun& run = members_[number].run;
    // A switch stays on when its behaviour has played to the end.
    const bool on = run.start < INFINITY && run.stop == INFINITY;
    if (news.event != nullptr && news.event->kind == Event::Kind::move) {
      if (run.running) run.drag = run.drag.then(news.event->drag);
    } else if (run.running && holds(behaviour.cancels, news)) {
      decisions_.push_back({Decision::Kind::cancel, number, news.cause});
    } else if (on && holds(behaviour.stops, news)) {
      decisions_.push_back({Decision::Kind::stop, number, news.cause});
    } else if (holds(behaviour.starts, news)) {
      decisions_.push_back({Decision::Kind::start, number, news.cause});
    }
  }

  void settle() {
    while (true) {
      for (const Decision& decision : std::exchange(decisions_, {})) carry_out(decision);
      if (work_ > most_work) news_.clear();
      if (news_.empty()) return;
      for (const std::size_t listener : members_[news_.front().behaviour].listeners)
        decide(news_.front(), listener);
      news_.pop_front();
    }
  }

  struct Decision {
    enum class Kind { start, stop, cancel } kind;
    std::size_t number;
    std::size_t cause;
  };

  void carry_out(const Decision& decision) {
    Member& member = members_[decision.number];
    BehaviourRun& run = member.run;
    const double length = behaviours_[decision.number].root.time.natural;
    if (decision.kind == Decision::Kind::start && !may_start(decision)) return;
    ends_.erase({run.start + length, decision.number});
    const bool ran = std::exchange(run.running, decision.kind == Decision::Kind::start);
    if (decision.kind == Decision::Kind::cancel) {
      run = {.drag = member.drag_before};
    } else if (decision.kind == Decision::Kind::stop) {
      run.stop = now_;
      if (ran) news_.push_back({nullptr, Is::stopped, decision.number, decision.cause});
    } else {
      run = {now_, INFINITY, true, member.drag_before = run.drag};
      member.instant = instant_;
      member.link = links_.size();
      links_.push_back({decision.number, decision.cause});
      if (std::isfinite(length)) ends_.emplace(now_ + length, decision.number);
      news_.push_back({nullptr, Is::started, decision.number, member.link});
    }
  }

  /// Once in an instant, or those that take no time would go round for ever.
  bool may_start(const Decision& decision) {
    if (members_[decision.number].instant == instant_) return false;
    for (std::size_t link = decision.cause; once_round_ && link != nobody;
         link = links_[link].cause) {
      ++work_;
      if (links_[link].behaviour != decision.number) continue;
      loops_ = true;
      return false;
    }
    return true;
  }

  void move_on(double time) {
    now_ = time;
    ++instant_;
  }

  void end_runs_until(double time) {
    while (!ends_.empty() && ends_.begin()->first <= time) {
      const auto [end, number] = *ends_.begin();
      ends_.erase(ends_.begin());
      if (end > now_) move_on(end);
      members_[number].run.running = false;
      news_.push_back({nullptr, Is::stopped, number, members_[number].link});
      settle();
    }
  }

  std::span<const Behaviour> behaviours_;
  const History& history_;
  std::vector<Member> members_;
  /// The places of events in the history, each with a behaviour that names it.
  std::vector<std::pair<std::size_t, std::size_t>> agenda_;
  /// When those that run will have played to their end.
  std::set<std::pair<double, std::size_t>> ends_;
  std::vector<Decision> decisions_;
  std::deque<News> news_;
  std::vector<Link> links_;
  double now_ = 0;
  std::size_t instant_ = 0;
  std::size_t work_ = 0;
  bool once_round_ = false;
  bool loops_ = false;
};

}  // namespace

PoolState play_pool(std::span<const Behaviour> behaviours, const History& history, double time) {
  return Pool(behaviours, history).play(time);
}

}  // namespace scene
