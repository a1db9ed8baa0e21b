#include "viewer/streams/incoming.hpp"

#include "base/messages.hpp"
#include "base/text.hpp"

namespace viewer {
namespace {

/// The names in the table as it is now. Pages that `before` has too share their lists with it.
EntityNames names_in(const scene::Entities& entities, const scene::Primitive& root,
                     const StreamMoment* before) {
  EntityNames all;
  for (const scene::Group::Child& page : root.group()->children) {
    const bool known = before != nullptr && all.size() < before->names->size();
    const auto earlier = known ? (*before->names)[all.size()] : nullptr;
    if (known && before->root->group()->children[all.size()].primitive == page.primitive) {
      all.push_back(earlier);
      continue;
    }
    std::vector<std::string> names;
    for (const scene::Group::Child& entity : page.primitive->group()->children)
      names.push_back(entities[entity.label].name);
    all.push_back(known && *earlier == names
                      ? earlier
                      : std::make_shared<const std::vector<std::string>>(std::move(names)));
  }
  return all;
}

}  // namespace

IncomingStream* find_stream(Streams& streams, int id) {
  const auto found = std::ranges::find(streams, id, &IncomingStream::id);
  return found == streams.end() ? nullptr : &*found;
}

std::string IncomingStream::short_name() const {
  if (!is_of_worksheet()) return name;
  std::vector<std::string> generators;
  for (const std::string_view branch : base::split(name, "&")) {
    const auto nodes = base::split(branch, "().#");
    if (!nodes.empty() && std::ranges::count(generators, nodes[0]) == 0)
      generators.emplace_back(nodes[0]);
  }
  return generators.empty() ? name : base::join(generators, " + ");
}

std::uint64_t IncomingStream::step_after(std::uint64_t ticks) const {
  const std::uint64_t plain = std::max<std::uint64_t>(ticks, 1) - 1;
  const auto own = stream.params.find("");
  if (own == stream.params.end() || own->second.command.empty() ||
      own->second.command[0] != "anima-turmite")
    return plain;
  const auto number = [&](const char* key) {
    const auto found = std::ranges::find(own->second.parameters, key, &oni::Parameter::key);
    return found == own->second.parameters.end() ? std::nullopt : base::to_number(found->value);
  };
  const double steps =
      std::min(double(ticks) * number("speed").value_or(1), number("depth").value_or(1e18));
  return std::uint64_t(std::clamp(steps, 0.0, 1e18));
}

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
        derived_ticks = 0;
        if (files.empty()) return;
        recorded.clear();
        if (!regrows) steps.reset();
      },
      [&](const oni::Rest&) {
        has_rested = true;
        come_to_rest();
      },
      [&](const oni::Tick& c) {
        progress.reset();
        ++derived_ticks;
        if (!records || c.type == oni::end_of_stream || recorded.size() == max_steps) return;
        if (stream.budget->used <= stream.budget->limit / 2) record();
      });
}

void IncomingStream::record() {
  show();
  StreamMoment step = shown;
  step.names = std::make_shared<EntityNames>(
      names_in(stream.entities, *shown.root, recorded.empty() ? nullptr : &recorded.back()));
  recorded.push_back(std::move(step));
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
  if (recorded.size() < 2) return steps.reset();
  show();
  const bool goes_further = recorded.back().root != shown.root;
  if (goes_further) record();
  steps = std::make_shared<std::vector<StreamMoment>>(recorded);
  if (goes_further) recorded.pop_back();
}

scene::MaterialPtr IncomingStream::replace_material(const scene::Material& old,
                                                    const scene::Material& changed) {
  if (!recorded.empty() && recorded.back().root == stream.root()) recorded.back().root.reset();
  std::vector<scene::PrimitivePtr> roots;
  for (const StreamMoment& step : recorded) {
    if (step.root) roots.push_back(step.root);
  }
  scene::MaterialPtr made = stream.replace_material(old, changed, roots);
  for (std::size_t i = 0; i < roots.size(); ++i) recorded[i].root = roots[i];
  show();
  if (roots.size() < recorded.size()) {
    recorded.pop_back();
    record();
  }
  if (steps && state != State::running) come_to_rest();
  return made;
}

}  // namespace viewer
