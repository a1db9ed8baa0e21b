#pragma once

#include <map>

#include "viewer/ui/state.hpp"

namespace viewer {

/// Turns keys and the mouse into moves of the camera and of parts.
class Input {
 public:
  enum class Button { left, middle, right };

  explicit Input(State& state) : state_(state) {}

  /// Those that move the camera, and any for behaviours to notice.
  void key(std::string_view name, bool pressed);
  void button(Button which, bool pressed);
  /// Coordinates as for Camera::ray().
  void pointer(double x, double y);
  void scroll(double steps);
  /// Keeps the camera moving while a key is held. Returns whether one is.
  bool update();

 private:
  using Time = std::chrono::steady_clock::time_point;

  /// Tells the behaviours of a button.
  void report(Button which, bool pressed);
  void drag_actors(double dx, double dy);
  void drag(double dx, double dy);
  void drag_part(double dx, double dy);

  State& state_;
  /// For each key held, the time up to which it has had its effect.
  std::map<std::string, Time, std::less<>> held_;
  std::optional<Button> button_;
  Eigen::Vector2d pointer_ = Eigen::Vector2d::Zero();
  Eigen::Vector2d pressed_at_ = Eigen::Vector2d::Zero();
  bool dragged_ = false;
  /// While a behaviour has the left button: the point that was pressed.
  std::optional<scene::Vec3> grabbed_;
  Time updated_;
};

/// Moves the picked part. The camera no longer frames the scene, which would move it back.
void move_selection(State& state, const scene::Affine& world_change);

}  // namespace viewer
