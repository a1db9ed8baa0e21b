#include "viewer/ui/state.hpp"

#include <fmt/core.h>

#include "scene/geometry/decompose.hpp"
#include "viewer/results.hpp"

namespace viewer {

namespace fs = std::filesystem;

namespace {

constexpr auto message_lifetime = std::chrono::seconds(8);

bool have_same_streams(const scene::Primitive& a, const scene::Primitive& b) {
  return std::ranges::equal(a.group()->children, b.group()->children, {},
                            &scene::Group::Child::primitive, &scene::Group::Child::primitive);
}

}  // namespace

State::State(const Settings& asked, const std::function<void()>& wake)
    : settings(asked),
      style(asked.style),
      camera{.parallel = asked.parallel},
      size(asked.size),
      timeline(asked.time),
      show_editor(asked.editor),
      show_source(asked.source),
      show_gallery(asked.gallery),
      screenshot_transparent(asked.style.transparent),
      wake_(wake),
      painter(wake),
      receiver(asked, [this] {
        if (!news_.exchange(true)) wake_();
      }) {
  style.transparent = false;
  take_snapshot();
}

void State::take_snapshot(bool everything) {
  Snapshot fresh = receiver.snapshot(everything);
  const bool same = fresh.view == snapshot.view && have_same_streams(*fresh.root, *snapshot.root);
  snapshot = std::move(fresh);
  if (!same) painter.invalidate();
  advance_time(true);
  if (!follows_scene_ || (directed && timeline.frame.direction.eye) ||
      (same && std::get<render::Size>(painted_) == size))
    return;
  Settings framing = settings;
  framing.parallel = camera.parallel;
  Snapshot seen = snapshot;
  if (direction_) {
    framing.start_position.reset();
    framing.eye_and_target.reset();
    seen.view.towards_eye = {direction_->x(), direction_->y(), direction_->z()};
  }
  camera = first_camera(framing, seen, size.aspect());
  if (!framing.eye_and_target && !framing.start_position) make_room_for_source();
}

void State::make_room_for_source() {
  bool has_text = false;
  receiver.with_streams([&](std::list<IncomingStream>& streams) {
    has_text = std::ranges::any_of(
        streams, [](const IncomingStream& incoming) { return !incoming.files.empty(); });
  });
  if (!show_source || !show_panels || !has_text) return;
  // The panels on the left get some room too.
  constexpr double left = 0.18;
  camera.frame(*snapshot.root, size.aspect() * (1 - source_share - left));
  camera.move(scene::Vec3::UnitX() * (source_share - left) * size.aspect() * camera.half_height);
}

void State::advance_time(bool snapshot_is_new) {
  const Player::Frame before = timeline.frame;
  if (!timeline.advance(snapshot, snapshot_is_new)) return;
  const Player::Frame& now = timeline.frame;
  if (!have_same_streams(*before.drawn, *now.drawn) ||
      before.direction.light != now.direction.light)
    painter.invalidate();
  if (directed) camera = now.camera(camera);
  if (follows_selection) look_at_selection();
}

void State::look_at_selection() {
  if (const auto part = selected_part())
    steer().target = part->first.transform * part->first.primitive->summary().box.center().eval();
}

void State::switch_following() {
  if (!follows_selection && !selection) return say("Click on a part first.");
  follows_selection = !follows_selection;
  if (follows_selection) look_at_selection();
}

render::Shot State::shot(render::Size picture) const {
  render::Shot wanted = render::finished_shot(
      timeline.frame.drawn, camera, timeline.frame.style(style_for(style, snapshot)), picture);
  wanted.detail.every_part = settings.every_part;
  return wanted;
}

bool State::update() {
  // While a cut runs, news waits: the receiver then wakes us once a frame, not once a message.
  bool redraw = false;
  const bool resized = std::get<render::Size>(painted_) != size;
  if ((painter.wants_news() && news_.exchange(false)) || snapshot.holds_back || resized) {
    take_snapshot();
    for (const std::string& text : receiver.take_messages()) say(text);
    quit = quit || receiver.is_finished();
    redraw = true;
  } else if (painter.wants_news()) {
    redraw = timeline.is_moving();
    advance_time(false);
  }
  if (export_.valid() && export_.wait_for(std::chrono::seconds(0)) == std::future_status::ready)
    say(export_.get());
  redraw =
      std::erase_if(messages, [](const auto& m) { return Clock::now() > m.second; }) > 0 || redraw;
  if (std::exchange(painted_, {camera, style, size}) != painted_) painter.invalidate();
  return painter.advance([&] { return shot(size); }) || redraw || export_.valid();
}

std::optional<double> State::next_deadline() const {
  double seconds = painter.next_deadline().value_or(INFINITY);
  if (news_ && painter.wants_news()) seconds = 0;
  if (timeline.is_moving() && painter.wants_news()) seconds = std::min(seconds, 0.02);
  if (snapshot.holds_back || export_.valid()) seconds = std::min(seconds, 0.1);
  for (const auto& message : messages) {
    seconds =
        std::min(seconds, std::chrono::duration<double>(message.second - Clock::now()).count());
  }
  return seconds == INFINITY ? std::nullopt : std::optional(std::max(seconds, 0.0));
}

void State::write_final_results() {
  painter.interrupt();
  take_snapshot(true);
  render::Style last = style;
  last.transparent = screenshot_transparent;
  Player::Frame frame = timeline.frame;
  frame.drawn = frame.root;
  if (!directed) frame.direction = {.light = frame.direction.light};
  write_results(settings, snapshot, frame, camera, last, size);
}

render::Camera& State::steer() {
  follows_scene_ = directed = false;
  return camera;
}

void State::follow_scene() {
  follows_scene_ = directed = true;
  follows_selection = false;
  direction_.reset();
}

void State::frame_all() { look_along(camera.axes().col(2)); }

void State::look_along(const scene::Vec3& towards_eye) {
  follows_scene_ = true;
  direction_ = towards_eye;
  directed = follows_selection = false;
  camera.look_from(towards_eye);
  camera.frame(*snapshot.root, size.aspect());
  make_room_for_source();
}

void State::frame_selection() {
  const auto part = selected_part();
  if (!part) return say("Click on a part first.");
  steer().frame(
      scene::Primitive(
          "", scene::Group{{{part->first.primitive->shared_from_this(), part->first.transform}}}),
      size.aspect());
  camera.distance *= 2;
}

std::optional<scene::Hit> State::hit_at(double x, double y) const {
  return scene::pick(*timeline.frame.root, camera.ray(x, y, size.aspect()), camera.parallel);
}

void State::select(const std::optional<scene::Hit>& hit) {
  selection.reset();
  if (!hit) return;
  // The first three steps lead to a stream, a page of its table, and an entity.
  const auto& stream = timeline.frame.root->group()->children[hit->path[0]];
  const auto& page = stream.primitive->group()->children[hit->path[1]];
  const std::uint32_t number = page.primitive->group()->children[hit->path[2]].label;
  receiver.with_streams([&](std::list<IncomingStream>& streams) {
    const auto incoming = std::ranges::find(streams, int(stream.label), &IncomingStream::id);
    if (incoming == streams.end() || number >= incoming->stream.entities.table_size()) return;
    selection = {incoming->id,
                 incoming->stream.entities[number].name,
                 {hit->path.begin() + 3, hit->path.end()},
                 hit->section};
    place_ = {hit->path.begin(), hit->path.begin() + 3};
  });
}

void State::with_selection(const std::function<void(IncomingStream&, const scene::Entity&)>& use) {
  if (!selection) return;
  receiver.with_streams([&](std::list<IncomingStream>& streams) {
    const auto incoming = std::ranges::find(streams, selection->incoming, &IncomingStream::id);
    const scene::Entity* entity =
        incoming == streams.end() ? nullptr : incoming->stream.entities.find(selection->entity);
    if (entity == nullptr ||
        (entity->primitive && !scene::follow({entity->primitive.get()}, selection->path))) {
      return selection.reset();
    }
    use(*incoming, *entity);
  });
}

std::optional<std::pair<scene::Placement, scene::PrimitivePtr>> State::selected_part() {
  std::optional<std::pair<scene::Placement, scene::PrimitivePtr>> part;
  with_selection([&](IncomingStream&, const scene::Entity& entity) {
    if (!entity.primitive || entity.primitive->empty()) return;
    part = {*scene::follow({entity.primitive.get(), entity.world_from_entity}, selection->path),
            entity.primitive};
    if (!timeline.time || place_.empty()) return;
    // Behaviours may have moved it.
    scene::Route path = place_;
    path.insert(path.end(), selection->path.begin(), selection->path.end());
    const auto posed = scene::follow({timeline.frame.root.get()}, path);
    if (posed && posed->primitive == part->first.primitive) part->first = *posed;
  });
  return part;
}

void State::change_selected_entity(const std::function<void(scene::Entity&)>& change) {
  with_selection([&](IncomingStream& incoming, const scene::Entity& entity) {
    if (entity.is_batch() && !selection->path.empty()) {
      selection->entity = entity.member_name(selection->path[0]);
      selection->path.erase(selection->path.begin());
    }
    try {
      incoming.stream.entities.change(selection->entity, change);
    } catch (const std::runtime_error& error) {
      say(error.what());
    }
    incoming.show();
  });
  news_ = true;
}

void State::move_selection(const scene::Affine& world_change) {
  steer();
  change_selected_entity([&](scene::Entity& entity) {
    if (selection->path.empty()) {
      entity.world_from_entity = world_change * entity.world_from_entity;
    } else {
      const scene::Affine change = scene::invertible(entity.world_from_entity).inverse() *
                                   world_change * entity.world_from_entity;
      entity.primitive = scene::with_part_moved(entity.primitive, selection->path, change);
    }
  });
}

void State::paint_selection(const scene::MaterialPtr& material) {
  change_selected_entity([&](scene::Entity& entity) { entity.coat = {material}; });
}

void State::edit_material(const scene::Material&, const scene::Material&) {
  say("Materials cannot be changed.");
}

void State::take_screenshot() {
  try {
    const fs::path name = settings.screenshot_name;
    scene::check_image_name(name);
    fs::create_directories(settings.screenshot_folder);
    for (int number = 0; number <= 9999; ++number) {
      const fs::path path =
          fs::path(settings.screenshot_folder) /
          fmt::format("{}{:04}{}", name.stem().string(), number, name.extension().string());
      if (fs::exists(path)) continue;
      render::Shot wanted = shot({size.width * screenshot_scale, size.height * screenshot_scale});
      wanted.style.transparent = screenshot_transparent;
      save_picture(wanted, path);
      return say("Saved " + path.lexically_normal().string());
    }
    say("error: all 10000 names for screenshots are taken");
  } catch (const std::exception& error) {
    base::tell(fmt::format("error: {}", error.what()));
    say(fmt::format("error: {}", error.what()));
  }
}

void State::start_export(const fs::path& path) {
  if (export_.valid()) return say("An export is running already.");
  exported_ = 0;
  export_ = std::async(std::launch::async, [this, path, taken = snapshot] {
    std::string outcome = "Exported " + path.string();
    try {
      scene::export_scene({taken.root, taken.view, path, settings.exporting,
                           [&](const std::string& warning) { outcome += '\n' + warning; },
                           [this](double fraction) {
                             if (export_cancelled_)
                               throw std::runtime_error("the export was cancelled");
                             exported_ = fraction;
                           }});
    } catch (const std::exception& error) {
      outcome = fmt::format("error: {}", error.what());
    }
    return outcome;
  });
}

std::optional<double> State::export_progress() const {
  return export_.valid() ? std::optional(exported_.load()) : std::nullopt;
}

void State::say(const std::string& text) {
  if (messages.size() >= 5) messages.erase(messages.begin());
  messages.emplace_back(text, Clock::now() + message_lifetime);
}

}  // namespace viewer
