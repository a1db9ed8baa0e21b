#include "viewer/streams/stream_table.hpp"

#include <fmt/core.h>

namespace viewer {
namespace {

/// A step that takes longer than this is shown as it arrives.
constexpr auto longest_hold = std::chrono::milliseconds(400);
constexpr std::size_t most_faults_told = 20;

/// Whether the step that is arriving is better not shown yet.
bool is_held(const IncomingStream& incoming) {
  return incoming.stepwise && incoming.mid_step_since && incoming.shown.root &&
         !incoming.is_over() &&
         std::chrono::steady_clock::now() - *incoming.mid_step_since < longest_hold;
}

/// Adds the wishes that no earlier stream has had a say in.
void add_wishes(oni::View& view, const oni::View& more) {
  if (!view.background) view.background = more.background;
  if (!view.towards_eye) view.towards_eye = more.towards_eye;
  for (const std::string& wish : more.wishes) {
    const std::string_view key = std::string_view(wish).substr(0, wish.find('=') + 1);
    if (std::ranges::none_of(view.wishes, [&](const auto& old) { return old.starts_with(key); }))
      view.wishes.push_back(wish);
  }
}

/// Takes the names that have an actor at this moment out of `missing`.
void forget_matched(std::map<std::string, std::string>& missing, const StreamMoment& moment) {
  if (missing.empty() || !moment.actors) return;
  const auto unmatched = moment.actors->warnings(scene::Entities(), "");
  for (const auto& script : moment.scripts) {
    for (const auto& target : script->targets()) {
      if (!unmatched.contains(target.first)) missing.erase(target.first);
    }
  }
}

}  // namespace

IncomingStream& StreamTable::add(int id, const std::string& name) {
  auto budget = std::make_shared<scene::Budget>();
  budget->common = all_streams_;
  return streams.emplace_back(
      IncomingStream{.id = id,
                     .name = name,
                     .script = settings_.behaviours,
                     .stream = scene::Stream({settings_.texture_folders}, std::move(budget)),
                     .records = settings_.film.is_wanted()});
}

void StreamTable::receive(IncomingStream& incoming, const oni::Command& command) {
  try {
    incoming.apply(command);
  } catch (const oni::BadMessage& error) {
    skip(incoming, error.what());
  }
  if (oni::is<oni::Tick, oni::Rest>(command)) {
    // The next step may begin before the screen asks, so this one is kept for it.
    if (!settings_.headless && !std::exchange(incoming.step_is_fresh, true)) incoming.show();
    incoming.stepwise = true;
    incoming.mid_step_since.reset();
  } else if (!incoming.mid_step_since) {
    incoming.mid_step_since = std::chrono::steady_clock::now();
  }
}

std::optional<int> StreamTable::rename(IncomingStream& incoming, const std::string& name) {
  incoming.name = name.substr(0, 200);
  const auto old = std::ranges::find_if(streams, [&](const IncomingStream& other) {
    return &other != &incoming && other.is_over() && other.name == incoming.name;
  });
  if (old == streams.end()) return std::nullopt;
  incoming.shown = old->shown;
  incoming.glides = old->glides + 1;
  incoming.visible = old->visible;
  incoming.stepwise = true;
  return old->id;
}

std::vector<int> StreamTable::displaced_by(const IncomingStream& incoming) const {
  std::vector<int> ids;
  if (!settings_.watches() || !incoming.is_of_worksheet()) return ids;
  for (const IncomingStream& old : streams) {
    if (old.is_over() && old.is_of_worksheet() && (old.has_rested || old.stream.ticks > 1))
      ids.push_back(old.id);
  }
  return ids;
}

void StreamTable::skip(IncomingStream& incoming, const std::string& what) {
  incoming.problem = what;
  if (++incoming.skipped > most_faults_told) return;
  tell(fmt::format("warning: {}: skipped a message: {}{}", incoming.name, what.substr(0, 400),
                   incoming.skipped == most_faults_told ? " (more will only be counted)" : ""));
}

void StreamTable::end(IncomingStream& incoming, const std::string& problem) {
  incoming.state = problem.empty() ? IncomingStream::State::ended : IncomingStream::State::broken;
  incoming.progress.reset();
  incoming.come_to_rest();
  if (problem.empty()) return;
  incoming.problem = problem;
  tell(problem.ends_with('^') ? problem : fmt::format("error: {}: {}", incoming.name, problem));
}

Snapshot StreamTable::snapshot(bool everything) {
  Snapshot snapshot;
  scene::Group group;
  for (IncomingStream& incoming : streams) {
    incoming.step_is_fresh = false;
    const bool held = !everything && is_held(incoming);
    if (!held) incoming.show();
    snapshot.holds_back = snapshot.holds_back || held;
    if (!incoming.visible) continue;
    const bool regrowing =
        incoming.regrows && incoming.steps && incoming.state == IncomingStream::State::running;
    const StreamMoment& now = regrowing ? incoming.steps->back() : incoming.shown;
    snapshot.tracks.push_back({now, incoming.steps});
    group.children.push_back({now.root, scene::Affine::Identity(), {}, std::uint32_t(incoming.id)});
    snapshot.ticks += incoming.stream.ticks;
    add_wishes(snapshot.view, incoming.stream.view);
  }
  snapshot.root = scene::make_primitive("", std::move(group));
  return snapshot;
}

void StreamTable::check_actors() {
  const auto is_settled = [](const IncomingStream& incoming) {
    return incoming.is_over() || incoming.state == IncomingStream::State::resting;
  };
  if (!std::ranges::all_of(streams, is_settled)) return;
  std::map<std::string, std::string> missing;
  for (IncomingStream& incoming : streams) {
    if (incoming.script || !incoming.stream.behaviours.empty()) incoming.show();
    // A faulty stream lacks more than actors.
    if (!incoming.shown.actors || !incoming.problem.empty()) continue;
    for (const auto& [name, line] :
         incoming.shown.actors->warnings(incoming.stream.entities, incoming.name))
      missing.try_emplace(name, fmt::format("warning: {}: {}", incoming.name, line));
  }
  for (const IncomingStream& incoming : streams) {
    forget_matched(missing, incoming.shown);
    for (const StreamMoment& step : incoming.recorded) forget_matched(missing, step);
  }
  for (const auto& [name, line] : missing) {
    if (warned_.size() < most_faults_told && warned_.insert(name).second) tell(line);
  }
}

void StreamTable::tell(const std::string& text) {
  base::tell(text);
  note(text);
}

void StreamTable::note(const std::string& text) {
  if (messages.size() < 100) messages.push_back(text);
}

}  // namespace viewer
