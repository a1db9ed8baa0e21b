#pragma once

#include <imgui.h>

#include <array>

struct GLFWwindow;

namespace viewer {

/// Dear ImGui on a window, with type at the display's scale. All that differs between its versions
/// is here. The window passes on the keys and buttons that are meant for it.
class Toolkit {
 public:
  Toolkit(GLFWwindow* window, float text_size);
  Toolkit(const Toolkit&) = delete;
  Toolkit& operator=(const Toolkit&) = delete;
  ~Toolkit();

  /// The height of the type, and of the menu bar.
  float em() const { return 16 * scale_; }
  float bar() const;
  /// Between frames: makes the type of grammars so many pixels high, at a scale of 1.
  void set_text_size(float size);

  void begin_frame();
  /// Draws the frame that was ended last.
  void render();

  void pointer(double x, double y) { pointer_ = {float(x), float(y)}; }
  void button(int button, int action, int modifiers);
  void scroll(double right, double up);
  /// `letter` is what the layout prints on the key, or 0.
  void key(int key, int scancode, int action, int modifiers, char letter);
  void character(unsigned code);

  static ImFont* monospace();
  /// Whether a menu, a list or a dialog is open.
  static bool has_popup();
  static void close_popup();
  /// Whether one of its own fields is being typed into.
  static bool is_in_field();
  static bool enter_pressed();

 private:
  GLFWwindow* window_;
  float scale_ = 1;
  float text_size_ = 0;
  ImVec2 pointer_{-FLT_MAX, -FLT_MAX};
  std::array<bool, 3> buttons_{};
};

}  // namespace viewer
