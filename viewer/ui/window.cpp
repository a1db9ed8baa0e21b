#include "viewer/ui/window.hpp"

#include <GLFW/glfw3.h>
#include <fmt/core.h>
#include <imgui.h>
#include <imgui_impl_glfw.h>
#include <imgui_impl_opengl3.h>

#include "render/gl/context.hpp"
#include "viewer/ui/input.hpp"
#include "viewer/ui/panels.hpp"

namespace viewer {
namespace {

std::string glfw_error() {
  const char* text = nullptr;
  glfwGetError(&text);
  return text != nullptr ? text : "no reason given";
}

/// GLFW, with one window whose context is current.
class Screen {
 public:
  explicit Screen(render::Size size) {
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
    window = glfwCreateWindow(size.width, size.height, "AnimaLab viewer", nullptr, nullptr);
    if (window == nullptr) {
      const std::string why = glfw_error();
      glfwTerminate();
      throw std::runtime_error(
          fmt::format("cannot draw in a window ({}). {}", why, render::opengl_advice));
    }
    glfwMakeContextCurrent(window);
    glfwSwapInterval(1);
  }
  Screen(const Screen&) = delete;
  Screen& operator=(const Screen&) = delete;
  ~Screen() { glfwTerminate(); }

  GLFWwindow* window = nullptr;
};

/// Dear ImGui, with type at the display's scale.
class Interface {
 public:
  explicit Interface(GLFWwindow* window) {
    ImGui::CreateContext();
    ImGuiIO& io = ImGui::GetIO();
    io.IniFilename = nullptr;
    float scale = 1;
    glfwGetWindowContentScale(window, &scale, nullptr);
    static constexpr ImWchar letters[] = {0x20, 0x17f, 0x370, 0x4ff, 0};
    ImFontConfig font;
    font.SizePixels = 16 * scale;
    if (std::filesystem::exists(ANIMA_FONT)) {
      io.Fonts->AddFontFromFileTTF(ANIMA_FONT, font.SizePixels, nullptr, letters);
    } else {
      io.Fonts->AddFontDefault(&font);
    }
    const auto mono = std::filesystem::path(ANIMA_FONT).replace_filename("DejaVuSansMono.ttf");
    if (std::filesystem::exists(mono))
      io.Fonts->AddFontFromFileTTF(mono.c_str(), 14 * scale, nullptr, letters);
    ImGuiStyle& style = ImGui::GetStyle();
    style.WindowRounding = style.FrameRounding = style.PopupRounding = style.GrabRounding = 4;
    style.WindowBorderSize = 0;
    style.Colors[ImGuiCol_WindowBg] = {0.12F, 0.14F, 0.17F, 0.94F};
    style.Colors[ImGuiCol_MenuBarBg] = {0.12F, 0.14F, 0.17F, 1};
    style.Colors[ImGuiCol_TitleBg] =
        style.Colors[ImGuiCol_TitleBgActive] = {0.18F, 0.24F, 0.33F, 1};
    style.Colors[ImGuiCol_TextDisabled] = {0.68F, 0.72F, 0.77F, 1};
    style.ScaleAllSizes(scale);
    ImGui_ImplGlfw_InitForOpenGL(window, true);
    ImGui_ImplOpenGL3_Init("#version 330 core");
  }
  Interface(const Interface&) = delete;
  Interface& operator=(const Interface&) = delete;
  ~Interface() {
    ImGui_ImplOpenGL3_Shutdown();
    ImGui_ImplGlfw_Shutdown();
    ImGui::DestroyContext();
  }
};

std::string_view key_name(int key, int scancode) {
  static const std::map<int, std::string_view> named = {
      {GLFW_KEY_UP, "Up"},       {GLFW_KEY_DOWN, "Down"},  {GLFW_KEY_LEFT, "Left"},
      {GLFW_KEY_RIGHT, "Right"}, {GLFW_KEY_HOME, "Home"},  {GLFW_KEY_TAB, "Tab"},
      {GLFW_KEY_ESCAPE, "Esc"},  {GLFW_KEY_1, "1"},        {GLFW_KEY_2, "2"},
      {GLFW_KEY_3, "3"},         {GLFW_KEY_SPACE, "Space"}};
  if (named.contains(key)) return named.at(key);
  const char* printed = glfwGetKeyName(key, scancode);
  return printed != nullptr ? printed : "";
}

class Window {
 public:
  explicit Window(const Settings& settings)
      : screen_(settings.size), state_(settings, glfwPostEmptyEvent) {
    GLFWwindow* window = screen_.window;
    glfwSetWindowUserPointer(window, this);
    glfwSetKeyCallback(window, [](GLFWwindow* w, int key, int scancode, int action, int modifiers) {
      Window& self = of(w);
      // Dear ImGui looks at keys once a frame, and would miss a tap that falls between two.
      if (std::exchange(self.key_unseen_, action == GLFW_PRESS) &&
          ImGui::GetIO().WantCaptureKeyboard) {
        self.draw();
        self.key_unseen_ = action == GLFW_PRESS;
      }
      const bool ours = !ImGui::GetIO().WantCaptureKeyboard &&
                        (modifiers & (GLFW_MOD_CONTROL | GLFW_MOD_ALT)) == 0;
      if (action == GLFW_RELEASE || (action == GLFW_PRESS && ours))
        self.input_.key(key_name(key, scancode), action == GLFW_PRESS);
    });
    glfwSetMouseButtonCallback(window, [](GLFWwindow* w, int button, int action, int) {
      of(w).on_button(button, action == GLFW_PRESS);
    });
    glfwSetCursorPosCallback(window,
                             [](GLFWwindow* w, double x, double y) { of(w).on_pointer(x, y); });
    glfwSetScrollCallback(window, [](GLFWwindow* w, double, double steps) {
      if (Window& self = of(w); !self.is_over_panel()) self.input_.scroll(steps);
    });
    glfwSetDropCallback(window, [](GLFWwindow* w, int count, const char** paths) {
      of(w).state_.receiver.open({paths, paths + count});
    });
    glfwSetWindowRefreshCallback(window, [](GLFWwindow* w) { of(w); });
    interface_.emplace(window);  // It passes each event on to the callbacks above.
  }

  int run() {
    while (!is_closing()) {
      render::Size size;
      glfwGetFramebufferSize(screen_.window, &size.width, &size.height);
      if (size.width > 0 && size.height > 0) state_.size = size;
      const bool moving = input_.update();
      if (state_.update())
        frames_owed_ = std::max(frames_owed_, state_.painter.wants_news() ? 2 : 1);
      // While a rough picture is on its way, the panels wait for it and leave it the processor.
      const bool waiting = !state_.painter.wants_news() && !state_.painter.has_new_picture();
      if (frames_owed_ > 0 && !waiting) draw();
      std::optional<double> seconds = state_.next_deadline();
      if ((frames_owed_ > 0 || moving) && state_.painter.wants_news()) seconds = moving ? 0.005 : 0;
      if (is_closing()) break;
      seconds ? glfwWaitEventsTimeout(std::max(*seconds, 1e-4)) : glfwWaitEvents();
    }
    const bool scripted = state_.settings.streams.has_value();
    if (scripted && state_.receiver.has_failed()) return 1;
    state_.write_final_results();
    return 0;
  }

 private:
  /// With unsaved text, the source pane asks first.
  bool is_closing() {
    if (glfwWindowShouldClose(screen_.window) != 0) {
      glfwSetWindowShouldClose(screen_.window, 0);
      state_.quit = true;
    }
    if (state_.quit && state_.has_unsaved_text && !state_.receiver.is_finished()) {
      draw();
      frames_owed_ = 3;
      glfwPostEmptyEvent();
    }
    return state_.quit;
  }

  /// The window that an event is for. Dear ImGui takes a few frames to settle after each.
  static Window& of(GLFWwindow* window) {
    auto& self = *static_cast<Window*>(glfwGetWindowUserPointer(window));
    self.frames_owed_ = 3;
    return self;
  }

  /// The pointer may have moved since the last frame, so Dear ImGui has to look first.
  bool is_over_panel() {
    if (std::exchange(pointer_moved_, false)) draw();
    return ImGui::GetIO().WantCaptureMouse;
  }

  void on_button(int button, bool pressed) {
    if (button > GLFW_MOUSE_BUTTON_MIDDLE || (pressed && is_over_panel())) return;
    input_.button(button == GLFW_MOUSE_BUTTON_LEFT    ? Input::Button::left
                  : button == GLFW_MOUSE_BUTTON_RIGHT ? Input::Button::right
                                                      : Input::Button::middle,
                  pressed);
  }

  void on_pointer(double x, double y) {
    render::Size size;
    glfwGetWindowSize(screen_.window, &size.width, &size.height);
    pointer_moved_ = true;
    input_.pointer(2 * x / size.width - 1, 1 - 2 * y / size.height);
  }

  void draw() {
    frames_owed_ = std::max(0, frames_owed_ - 1);
    pointer_moved_ = key_unseen_ = false;
    ImGui_ImplOpenGL3_NewFrame();
    ImGui_ImplGlfw_NewFrame();
    ImGui::NewFrame();
    panels_.draw(state_);
    ImGui::Render();
    state_.painter.present(state_.size);
    ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData());
    glfwSwapBuffers(screen_.window);
  }

  Screen screen_;
  State state_;
  Input input_{state_};
  Panels panels_;
  std::optional<Interface> interface_;
  int frames_owed_ = 3;
  bool pointer_moved_ = false;
  bool key_unseen_ = false;
};

}  // namespace

int run_window(const Settings& settings) { return Window(settings).run(); }

}  // namespace viewer
