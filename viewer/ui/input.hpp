#pragma once

#include <map>

#include "viewer/ui/state.hpp"

namespace viewer {

/// A command with a key. The keyboard, the menu and the help screen are all made from one list.
struct Action {
  /// A lower-case character, or a name such as "Home".
  const char* key;
  const char* label;
  void (*run)(State&);
  /// For a switch: whether it is on.
  bool (*is_on)(const State&) = nullptr;
};

std::span<const Action> actions();

/// Turns keys and the mouse into moves of the camera and of parts.
class Input {
 public:
  enum class Button { left, middle, right };

  explicit Input(State& state) : state_(state) {}

  void key(std::string_view name, bool pressed);
  void button(Button which, bool pressed);
  /// Coordinates as for Camera::ray().
  void pointer(double x, double y);
  void scroll(double steps);
  /// Keeps the camera moving while a key is held. Returns whether one is.
  bool update();

 private:
  void drag(double dx, double dy);
  void drag_part(double dx, double dy);

  State& state_;
  /// For each key held, the time up to which it has had its effect.
  std::map<std::string, Clock::time_point, std::less<>> held_;
  std::optional<Button> button_;
  Eigen::Vector2d pointer_ = Eigen::Vector2d::Zero();
  Eigen::Vector2d pressed_at_ = Eigen::Vector2d::Zero();
  bool dragged_ = false;
  Clock::time_point updated_;
};

}  // namespace viewer
