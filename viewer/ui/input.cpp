#include "viewer/ui/input.hpp"

namespace viewer {
namespace {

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

void move_selection(State& state, const scene::Affine& world_change) {
  state.rig.hold();
  state.attempt([&] { state.selection.move(world_change); });
  state.refresh();
}

void Input::key(std::string_view name, bool pressed) {
  if (pressed) state_.timeline.notice(scene::Event::Kind::key, std::string(name));
  if (const auto motion = motions.find(name); motion != motions.end()) {
    held_.erase(motion->first);
    if (!pressed) return;
    // A tap always makes one step, however short it is.
    apply(motion->second, 0.12, state_.rig.steer());
    held_[motion->first] = Time::clock::now() + std::chrono::milliseconds(120);
  }
}

bool Input::update() {
  for (auto& [name, since] : held_) {
    const double seconds = std::chrono::duration<double>(Time::clock::now() - since).count();
    if (seconds <= 0) continue;
    apply(motions.at(name), std::min(seconds, 0.2), state_.rig.steer());
    since = Time::clock::now();
  }
  const auto now = Time::clock::now();
  const double flown = std::chrono::duration<double>(now - std::exchange(updated_, now)).count();
  if (state_.rig.flying)
    apply({{0, 0, -0.25}, pointer_.x(), pointer_.y()}, std::min(flown, 0.2), state_.rig.steer());
  return state_.rig.flying || !held_.empty();
}

void Input::report(Button which, bool pressed) {
  using Kind = scene::Event::Kind;
  if (which == Button::right && pressed) state_.timeline.notice(Kind::right_press, "");
  if (which != Button::left) return;
  grabbed_.reset();
  if (!pressed && button_ == Button::left) state_.timeline.notice(Kind::release, "");
  if (!pressed) return;
  const auto hit = state_.hit_at(pointer_.x(), pointer_.y());
  Selection under_pointer = state_.selection;
  under_pointer.pick(hit);
  if (under_pointer.picked) state_.timeline.notice(Kind::press, under_pointer.picked->entity);
  if (state_.timeline.is_dragging(state_.snapshot))
    grabbed_ = hit ? hit->point : state_.rig.camera().target;
}

void Input::drag_actors(double dx, double dy) {
  state_.rig.hold();
  const render::Camera camera = state_.timeline.frame.camera(state_.rig.camera());
  const double depth =
      camera.parallel ? camera.distance : (camera.eye() - *grabbed_).dot(camera.axes().col(2));
  const scene::Affine turn = scene::rotation(camera.axes().col(1), dx * 3) *
                             scene::rotation(camera.axes().col(0), -dy * 3);
  state_.timeline.notice(
      scene::Event::Kind::move, "",
      {turn.linear(), camera.axes() * scene::Vec3(dx, dy, 0) * camera.half_height * depth,
       std::exp(dy)});
}

void Input::button(Button which, bool pressed) {
  report(which, pressed);
  if (grabbed_ && which != Button::left) return;
  if (pressed) {
    button_ = which;
    pressed_at_ = pointer_;
    dragged_ = false;
    if (state_.moving_parts && which != Button::left)
      state_.selection.pick(state_.hit_at(pointer_.x(), pointer_.y()));
  } else if (std::exchange(button_, std::nullopt) == Button::left && !dragged_) {
    state_.selection.pick(state_.hit_at(pointer_.x(), pointer_.y()));
    if (state_.selection.picked)
      state_.timeline.notice(scene::Event::Kind::click, state_.selection.picked->entity);
    else
      state_.timeline.notice(scene::Event::Kind::background, "");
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
  if (grabbed_) return drag_actors(dx, dy);
  if (state_.moving_parts && state_.selection.picked && button_ != Button::left)
    return drag_part(dx, dy);
  drag(dx, dy);
}

void Input::drag(double dx, double dy) {
  if (button_ == Button::left) return state_.rig.steer().orbit(-dx * 2, -dy * 2);
  state_.rig.steer().move(scene::Vec3(-dx, -dy, 0) * state_.rig.camera().half_height);
}

void Input::drag_part(double dx, double dy) {
  const auto part = state_.selection.part();
  if (!part) return;
  const render::Camera& camera = state_.rig.camera();
  const scene::Vec3 centre = part->centre();
  if (button_ == Button::middle) {
    const double depth = camera.parallel ? 1 : (camera.view_from_world() * centre).z();
    const scene::Vec3 step = camera.axes() * scene::Vec3(dx, dy, 0) *
                             state_.rig.camera().half_height * depth * camera.distance;
    return move_selection(state_, scene::translation(step));
  }
  move_selection(state_,
                 scene::translation(centre) * scene::rotation(camera.axes().col(1), dx * 3) *
                     scene::rotation(camera.axes().col(0), -dy * 3) * scene::translation(-centre));
}

void Input::scroll(double steps) {
  // Zooming towards the surface under the pointer never passes through it, however deep it goes.
  const auto hit = state_.hit_at(pointer_.x(), pointer_.y());
  render::Camera& camera = state_.rig.steer();
  const scene::Ray ray = camera.ray(pointer_.x(), pointer_.y(), state_.size.aspect());
  if (hit) camera.focus(hit->point);
  camera.zoom(hit ? hit->point : scene::Vec3(ray.origin + ray.direction * camera.distance),
              std::pow(0.85, steps));
}

}  // namespace viewer
