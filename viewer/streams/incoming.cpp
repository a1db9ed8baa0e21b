#include "viewer/streams/incoming.hpp"

#include "base/command_line.hpp"

namespace viewer {

void IncomingStream::apply(const oni::Command& command) {
  stream.apply(command);
  if (state == State::running || state == State::resting)
    state = oni::is<oni::Rest>(command) ? State::resting : State::running;
  oni::dispatch(
      command, [&](const oni::Progress& c) { progress = c.fraction; },
      [&](const oni::Report& c) { problem = c.text.substr(0, 2000); },
      [&](const oni::Params&) { problem.clear(); },
      [&](const oni::Destroy& c) { glides += c.type == 1 ? 1 : 0; },
      [&](const oni::Clear&) {
        ++glides;
        if (files.empty()) return;
        recorded.clear();
        steps.reset();
      },
      [&](const oni::Rest&) { come_to_rest(); },
      [&](const oni::Tick& c) {
        progress.reset();
        if (!records || c.type == oni::end_of_stream || recorded.size() == max_steps) return;
        if (stream.budget->used > stream.budget->limit / 2) return;
        show();
        recorded.push_back(shown);
      });
}

void IncomingStream::show() {
  Scripts scripts;
  for (const auto& entry : stream.behaviours) scripts.push_back(entry.second.compiled);
  if (script) scripts.push_back(script);
  if (shown.root == stream.root() && shown.scripts == scripts) return;
  shown = {stream.root(), scripts, nullptr, glides};
  if (scripts.empty() || refused == std::pair(scripts, glides)) return;
  scene::Targets targets;
  for (const auto& one : scripts) {
    for (const auto& [pattern, cost] : one->targets()) targets[pattern] += cost;
  }
  try {
    shown.actors = std::make_shared<scene::Actors>(stream.entities, name, targets);
  } catch (const scene::Actors::TooLarge& error) {
    refused = {scripts, glides};
    problem = std::string("the behaviours are left out: ") + error.what();
    base::tell("warning: " + name + ": " + problem);
  }
}

void IncomingStream::come_to_rest() {
  if (recorded.size() < 2) return;
  show();
  std::vector<StreamMoment> all = recorded;
  if (all.back().root != shown.root) all.push_back(shown);
  steps = std::make_shared<std::vector<StreamMoment>>(std::move(all));
}

}  // namespace viewer
