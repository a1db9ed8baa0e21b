#include "viewer/ui/window.hpp"

#include <GLFW/glfw3.h>
#include <epoxy/gl.h>
#include <fmt/core.h>

#include "base/utf8.hpp"
#include "render/gl/context.hpp"
#include "viewer/ui/actions.hpp"
#include "viewer/ui/input.hpp"
#include "viewer/ui/key_names.hpp"
#include "viewer/ui/panels/panels.hpp"
#include "viewer/ui/widgets/toolkit.hpp"
#include "viewer/ui/widgets/widgets.hpp"

namespace viewer {
namespace {

constexpr const char* program_title = "AnimaLab viewer";

std::string glfw_error() {
  const char* text = nullptr;
  glfwGetError(&text);
  return text != nullptr ? text : "no reason given";
}

/// GLFW, with one window whose context is current.
class Screen {
 public:
  explicit Screen(render::Size size) {
#ifdef GLFW_PLATFORM_X11
    // Trying Wayland where there is none prints an error.
    if (std::getenv("WAYLAND_DISPLAY") == nullptr) glfwInitHint(GLFW_PLATFORM, GLFW_PLATFORM_X11);
#endif
    if (glfwInit() == 0) {
      throw std::runtime_error(fmt::format(
          "cannot open a window ({}). Without a display, use --headless --screenshot picture.png",
          glfw_error()));
    }
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_SCALE_TO_MONITOR, GLFW_TRUE);
    for (const int unused : {GLFW_DEPTH_BITS, GLFW_STENCIL_BITS}) glfwWindowHint(unused, 0);
    window = glfwCreateWindow(size.width, size.height, program_title, nullptr, nullptr);
    if (window == nullptr) {
      const std::string why = glfw_error();
      glfwTerminate();
      throw std::runtime_error(
          fmt::format("cannot draw in a window ({}). {}", why, render::opengl_advice));
    }
    if (size == Settings().size) fit_to_screen();
    glfwMakeContextCurrent(window);
    glfwSwapInterval(1);
  }
  Screen(const Screen&) = delete;
  Screen& operator=(const Screen&) = delete;
  ~Screen() { glfwTerminate(); }

  GLFWwindow* window = nullptr;

 private:
  void fit_to_screen() const {
    GLFWmonitor* monitor = glfwGetPrimaryMonitor();
    if (monitor == nullptr) return;
    render::Size own;
    render::Size room;
    glfwGetWindowSize(window, &own.width, &own.height);
    glfwGetMonitorWorkarea(monitor, nullptr, nullptr, &room.width, &room.height);
    if (room.width > 0 && room.height > 0 && (own.width > room.width || own.height > room.height))
      glfwSetWindowSize(window, std::min(own.width, room.width), std::min(own.height, room.height));
  }
};

/// The loop, and the way of each event to the one thing that it is meant for.
class Window {
 public:
  explicit Window(const Settings& settings)
      : screen_(settings.size), state_(settings, glfwPostEmptyEvent) {
    GLFWwindow* window = screen_.window;
    glfwSetWindowUserPointer(window, this);
    // Dear ImGui passes these on after looking at them.
    glfwSetCursorPosCallback(window,
                             [](GLFWwindow* w, double x, double y) { of(w).on_pointer(x, y); });
    glfwSetWindowFocusCallback(window, [](GLFWwindow* w, int) { of(w); });
    glfwSetCursorEnterCallback(window, [](GLFWwindow* w, int) { of(w); });
    toolkit_.emplace(window, state_.preferences.text_size);
    // These it sees only if they are meant for it.
    glfwSetKeyCallback(window, [](GLFWwindow* w, int key, int scancode, int action, int modifiers) {
      of(w).on_key(key, scancode, action, modifiers);
    });
    glfwSetCharCallback(window, [](GLFWwindow* w, unsigned code) { of(w).on_character(code); });
    glfwSetMouseButtonCallback(window, [](GLFWwindow* w, int button, int action, int modifiers) {
      of(w).on_button(button, action, modifiers);
    });
    glfwSetScrollCallback(
        window, [](GLFWwindow* w, double right, double up) { of(w).on_scroll(right, up); });
    glfwSetDropCallback(window, [](GLFWwindow* w, int count, const char** paths) {
      of(w).state_.open({paths, paths + count}, true);
    });
    glfwSetWindowRefreshCallback(window, [](GLFWwindow* w) { of(w); });
  }

  int run() {
    const Preferences at_start = Preferences::load(Preferences::usual_file());
    while (!is_closing()) {
      arrange();
      const bool moving = input_.update();
      if (state_.update())
        frames_owed_ = std::max(frames_owed_, state_.picture.wants_news() ? 2 : 1);
      if (frames_owed_ > 0 && !state_.picture.is_awaited()) draw();
      std::optional<double> seconds = state_.next_deadline();
      if ((frames_owed_ > 0 || moving) && state_.picture.wants_news()) seconds = moving ? 0.005 : 0;
      if (state_.quit) continue;
      seconds ? glfwWaitEventsTimeout(std::max(*seconds, 1e-4)) : glfwWaitEvents();
    }
    state_.documents.update(false);
    state_.remember_panes();
    if (state_.preferences != at_start)
      state_.attempt([&] { state_.preferences.save(Preferences::usual_file()); });
    const bool scripted = state_.settings.streams.has_value();
    if (scripted && state_.receiver.has_failed()) return 1;
    state_.write_final_results();
    return 0;
  }

 private:
  /// With unsaved text, it asks first. A signal cannot wait, but the journal keeps the text.
  bool is_closing() {
    if (glfwWindowShouldClose(screen_.window) != 0) {
      glfwSetWindowShouldClose(screen_.window, 0);
      state_.quit = true;
    }
    if (state_.quit && !state_.documents.unsaved().empty() && !state_.receiver.is_finished()) {
      state_.quit = false;
      state_.dialog = State::Dialog::unsaved;
      frames_owed_ = 3;
    }
    return state_.quit;
  }

  /// The window that an event is for. Dear ImGui takes a few frames to settle after each.
  static Window& of(GLFWwindow* window) {
    auto& self = *static_cast<Window*>(glfwGetWindowUserPointer(window));
    self.frames_owed_ = 3;
    return self;
  }

  /// Gives the panels and the picture their places.
  void arrange() {
    render::Size points;
    render::Size pixels;
    glfwGetWindowSize(screen_.window, &points.width, &points.height);
    glfwGetFramebufferSize(screen_.window, &pixels.width, &pixels.height);
    if (points.width <= 0 || points.height <= 0 || pixels.width <= 0 || pixels.height <= 0) return;
    density_ = float(pixels.width) / float(points.width);
    Panes panes = state_.panes;
    panes.source = panes.source && state_.document;
    panes.timeline = state_.timeline.exists();
    panes.word = state_.insight.word().has_value();
    const Layout layout = lay_out(float(points.width), float(points.height), toolkit_->em(),
                                  toolkit_->bar(), panes, state_.preferences);
    if (std::exchange(state_.layout, layout) != layout) frames_owed_ = 3;
    state_.window_size = pixels;
    const auto place = in_pixels(layout.picture);
    state_.size = {std::max(place[2], 1), std::max(place[3], 1)};
  }

  /// Left, bottom, width and height, as OpenGL counts.
  std::array<int, 4> in_pixels(const Rect& place) const {
    const auto scaled = [&](float length) { return int(std::lround(length * density_)); };
    return {scaled(place.left), state_.window_size.height - scaled(place.bottom()),
            scaled(place.width), scaled(place.height)};
  }

  bool is_in_text() const {
    return state_.typing && state_.document && !Toolkit::has_popup() && !Toolkit::is_in_field();
  }

  void on_key(int code, int scancode, int action, int modifiers) {
    const Key key = key_from_glfw(code, scancode, modifiers);
    const bool is_theirs = Toolkit::has_popup() || Toolkit::is_in_field();
    if (key.name == "Esc" && action != GLFW_RELEASE) {
      if (action == GLFW_REPEAT) return;
      // A number that is being typed goes back to what it was.
      const bool in_number = Toolkit::is_in_field() && !Toolkit::has_popup();
      if (!in_number || !panels_.source.stop_finding(state_)) {
        in_number ? toolkit_->key(code, scancode, action, modifiers, 0) : panels_.escape(state_);
      }
      is_closing();
      return think(3);
    }
    if (is_theirs || action == GLFW_RELEASE || key.name.empty()) {
      toolkit_->key(code, scancode, action, modifiers, key.name.size() == 1 ? key.name[0] : '\0');
      if (action == GLFW_RELEASE) input_.key(key.name, false);
      if (!is_theirs) return;
      think(key.name == "Enter" ? 3 : 1);
      if (!key.control || key.name.size() != 1 ||
          std::string_view("soeq").find(key.name[0]) == std::string_view::npos ||
          Toolkit::has_popup())
        return;
    }
    if ((modifiers & GLFW_MOD_ALT) != 0 || action == GLFW_RELEASE) return;
    if (is_in_text() && (panels_.source.press(state_, key) || (!key.control && key.name != "F1")))
      return;
    if (action != GLFW_PRESS) return;
    if (!key.control) input_.key(key.name, true);
    if (!key.control && key.name.size() == 1 &&
        Player::waits_for_key(state_.snapshot, std::string(key.name)))
      return;
    // The next key may already be waiting, and meant for a dialog that this one opens.
    if (run_action(key, state_)) think(3);
  }

  void on_character(unsigned code) {
    if (is_in_text()) return state_.document->buffer.type(base::encode_utf8(code));
    if (!Toolkit::is_in_field()) return;
    toolkit_->character(code);
    think();
  }

  /// The pointer may have moved since the last frame, so Dear ImGui has to look first.
  bool is_over_panel() {
    if (pointer_moved_) think();
    return ImGui::GetIO().WantCaptureMouse;
  }

  void on_button(int button, int action, int modifiers) {
    const bool pressed = action == GLFW_PRESS;
    const bool is_theirs = is_over_panel() && pressed;
    toolkit_->button(button, action, modifiers);
    think(pressed ? 1 : 3);
    if (is_theirs || button > GLFW_MOUSE_BUTTON_MIDDLE) return;
    if (pressed) state_.typing = false;
    input_.button(button == GLFW_MOUSE_BUTTON_LEFT    ? Input::Button::left
                  : button == GLFW_MOUSE_BUTTON_RIGHT ? Input::Button::right
                                                      : Input::Button::middle,
                  pressed);
  }

  void on_scroll(double right, double up) {
    is_over_panel() ? toolkit_->scroll(right, up) : input_.scroll(up);
  }

  void on_pointer(double x, double y) {
    const Rect& picture = state_.layout.picture;
    if (picture.is_empty()) return;
    pointer_moved_ = true;
    pointer_ = {float(x), float(y)};
    toolkit_->pointer(x, y);
    input_.pointer(2 * (x - picture.left) / picture.width - 1,
                   1 - 2 * (y - picture.top) / picture.height);
  }

  /// Frames of the panels that are not drawn. Dear ImGui looks at input once a frame, and would
  /// miss what comes and goes between two that are.
  void think(int frames = 1, bool is_shown = false) {
    for (int i = 0; i < frames; ++i) {
      if (!is_shown) arrange();
      pointer_moved_ = false;
      toolkit_->set_text_size(state_.preferences.text_size);
      toolkit_->begin_frame();
      panels_.draw(state_);
      name_area("Pointer", pointer_);
      ImGui::Render();
      state_.attempt([&] { finish_controls(is_shown); });
    }
  }

  void clear(const Rect& place, ImGuiCol colour) const {
    if (place.is_empty()) return;
    const auto [left, bottom, width, height] = in_pixels(place);
    const ImVec4& paint = ImGui::GetStyleColorVec4(colour);
    glEnable(GL_SCISSOR_TEST);
    glScissor(left, bottom, width, height);
    glClearColor(paint.x, paint.y, paint.z, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glDisable(GL_SCISSOR_TEST);
  }

  void show_title() {
    const std::string title =
        (state_.document ? state_.document->path().filename().string() + " - " : "") +
        program_title;
    if (std::exchange(title_, title) != title) glfwSetWindowTitle(screen_.window, title.c_str());
  }

  void draw() {
    show_title();
    frames_owed_ = std::max(0, frames_owed_ - 1);
    think(1, true);
    const Layout& layout = state_.layout;
    const auto place = in_pixels(layout.picture);
    state_.picture.present(place[0], place[1]);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    for (const Rect& panel : {layout.gallery, layout.editor, layout.timeline, layout.streams})
      clear(panel, ImGuiCol_WindowBg);
    for (const Rect& bar : {layout.menu, layout.source, layout.word, layout.status})
      clear(bar, ImGuiCol_MenuBarBg);
    toolkit_->render();
    glfwSwapBuffers(screen_.window);
  }

  Screen screen_;
  State state_;
  Input input_{state_};
  Panels panels_;
  std::optional<Toolkit> toolkit_;
  /// Pixels for each unit of the window's coordinates.
  float density_ = 1;
  std::string title_;
  int frames_owed_ = 3;
  Rect pointer_;
  bool pointer_moved_ = false;
};

}  // namespace

int run_window(const Settings& settings) { return Window(settings).run(); }

}  // namespace viewer
