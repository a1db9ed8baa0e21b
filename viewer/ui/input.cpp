#include "viewer/ui/input.hpp"

namespace viewer {
namespace {

#define SWITCH(member) \
  [](State& s) { s.member = !s.member; }, [](const State& s) { return s.member; }

const Action all_actions[] = {
    {"Home", "Frame all", [](State& s) { s.frame_all(); }},
    {"z", "Frame the selection", [](State& s) { s.frame_selection(); }},
    {"1", "From the front", [](State& s) { s.look_along(scene::Vec3::UnitZ()); }},
    {"2", "From the right", [](State& s) { s.look_along(scene::Vec3::UnitX()); }},
    {"3", "From above", [](State& s) { s.look_along(scene::Vec3::UnitY()); }},
    {"o", "Parallel view", SWITCH(camera.parallel)},
    {"n", "Antialiasing", SWITCH(style.antialias)},
    {"t", "Textures", SWITCH(style.textures)},
    {"l", "Alpha test", SWITCH(style.alpha_test)},
    {"g", "Fog", SWITCH(style.fog)},
    {"c", "Ambient occlusion", SWITCH(style.occlusion)},
    {"b", "Ground shadow", SWITCH(style.shadow)},
    {"m", "Move parts with the mouse", SWITCH(moving_parts)},
    {"v", "Fly, steering with the pointer", SWITCH(flying)},
    {"k", "Follow the selection", [](State& s) { s.switch_following(); },
     [](const State& s) { return s.follows_selection; }},
    {"j", "Let behaviours move the camera", SWITCH(directed)},
    {"Space", "Play or pause", [](State& s) { s.timeline.play_or_pause(); }},
    {",", "A frame back", [](State& s) { s.timeline.step(-1); }},
    {".", "A frame on", [](State& s) { s.timeline.step(1); }},
    {"u", "Source", SWITCH(show_source)},
    {"y", "Gallery", SWITCH(show_gallery)},
    {"e", "Editor", SWITCH(show_editor)},
    {"Tab", "Menu and panels", SWITCH(show_panels)},
    {"h", "Help", SWITCH(show_help)},
    {"p", "Screenshot", [](State& s) { s.take_screenshot(); }},
    {"Esc", "Quit", [](State& s) { s.quit = true; }},
};

#undef SWITCH

/// What a key does in one second: a step along the camera's axes, and a turn right and up.
struct Motion {
  scene::Vec3 step = scene::Vec3::Zero();
  double right = 0;
  double up = 0;
};

const std::map<std::string, Motion, std::less<>> motions = {
    {"w", {{0, 0, -0.6}}},    {"s", {{0, 0, 0.6}}},   {"a", {{-0.4, 0, 0}}},
    {"d", {{0.4, 0, 0}}},     {"r", {{0, 0.4, 0}}},   {"f", {{0, -0.4, 0}}},
    {"Up", {.up = 0.6}},      {"Down", {.up = -0.6}}, {"Right", {.right = 0.6}},
    {"Left", {.right = -0.6}}};

void apply(const Motion& motion, double seconds, render::Camera& camera) {
  camera.move(motion.step * seconds);
  camera.turn(motion.right * seconds, motion.up * seconds);
}

}  // namespace

std::span<const Action> actions() { return all_actions; }

void Input::key(std::string_view name, bool pressed) {
  if (pressed) state_.timeline.notice(scene::Event::Kind::key, std::string(name));
  if (const auto motion = motions.find(name); motion != motions.end()) {
    held_.erase(motion->first);
    if (!pressed) return;
    // A tap always makes one step, however short it is.
    apply(motion->second, 0.12, state_.steer());
    held_[motion->first] = Clock::now() + std::chrono::milliseconds(120);
  }
  for (const Action& action : actions()) {
    if (pressed && action.key == name) action.run(state_);
  }
}

bool Input::update() {
  for (auto& [name, since] : held_) {
    const double seconds = std::chrono::duration<double>(Clock::now() - since).count();
    if (seconds <= 0) continue;
    apply(motions.at(name), std::min(seconds, 0.2), state_.steer());
    since = Clock::now();
  }
  const auto now = Clock::now();
  const double flown = std::chrono::duration<double>(now - std::exchange(updated_, now)).count();
  if (state_.flying)
    apply({{0, 0, -0.25}, pointer_.x(), pointer_.y()}, std::min(flown, 0.2), state_.steer());
  return state_.flying || !held_.empty();
}

void Input::button(Button which, bool pressed) {
  if (pressed) {
    button_ = which;
    pressed_at_ = pointer_;
    dragged_ = false;
    if (state_.moving_parts && which != Button::left)
      state_.select(state_.hit_at(pointer_.x(), pointer_.y()));
  } else if (std::exchange(button_, std::nullopt) == Button::left && !dragged_) {
    state_.select(state_.hit_at(pointer_.x(), pointer_.y()));
    if (state_.selection)
      state_.timeline.notice(scene::Event::Kind::click, state_.selection->entity);
  }
}

void Input::pointer(double x, double y) {
  const Eigen::Vector2d from = dragged_ ? pointer_ : pressed_at_;
  pointer_ = {x, y};
  const double pixels = (pointer_ - pressed_at_).norm() * state_.size.height / 2;
  if (!button_ || (!dragged_ && pixels < 3)) return;
  dragged_ = true;
  const double dx = (x - from.x()) * state_.size.aspect();
  const double dy = y - from.y();
  if (state_.moving_parts && state_.selection && button_ != Button::left) return drag_part(dx, dy);
  drag(dx, dy);
}

void Input::drag(double dx, double dy) {
  if (button_ == Button::left) return state_.steer().orbit(-dx * 2, -dy * 2);
  state_.steer().move(scene::Vec3(-dx, -dy, 0) * state_.camera.half_height);
}

void Input::drag_part(double dx, double dy) {
  const auto part = state_.selected_part();
  if (!part) return;
  const render::Camera& camera = state_.camera;
  const scene::Vec3 centre =
      part->first.transform * part->first.primitive->summary().box.center().eval();
  if (button_ == Button::middle) {
    const double depth = camera.parallel ? 1 : (camera.view_from_world() * centre).z();
    const scene::Vec3 step = camera.axes() * scene::Vec3(dx, dy, 0) * state_.camera.half_height *
                             depth * camera.distance;
    return state_.move_selection(scene::translation(step));
  }
  state_.move_selection(scene::translation(centre) * scene::rotation(camera.axes().col(1), dx * 3) *
                        scene::rotation(camera.axes().col(0), -dy * 3) *
                        scene::translation(-centre));
}

void Input::scroll(double steps) {
  // Zooming towards the surface under the pointer never passes through it, however deep it goes.
  const auto hit = state_.hit_at(pointer_.x(), pointer_.y());
  render::Camera& camera = state_.steer();
  const scene::Ray ray = camera.ray(pointer_.x(), pointer_.y(), state_.size.aspect());
  if (hit) camera.focus(hit->point);
  camera.zoom(hit ? hit->point : scene::Vec3(ray.origin + ray.direction * camera.distance),
              std::pow(0.85, steps));
}

}  // namespace viewer
