#include "viewer/ui/widgets/toolkit.hpp"

#include <GLFW/glfw3.h>
#include <imgui_impl_glfw.h>
#include <imgui_impl_opengl3.h>
#include <imgui_internal.h>

#include <algorithm>
#include <filesystem>
#include <utility>

// From 1.87 on, Dear ImGui queues its input, and names keys by the user's layout.
#define ANIMA_IMGUI_QUEUES_INPUT (IMGUI_VERSION_NUM >= 18700)

namespace viewer {
namespace {

void add_font(const std::filesystem::path& file, float size) {
  static constexpr ImWchar letters[] = {0x20,   0x17f,  0x370,  0x4ff,  0x2010, 0x2026,
                                        0x2190, 0x2193, 0x21ba, 0x21ba, 0x2212, 0x2212,
                                        0x2264, 0x2265, 0x270e, 0x270e, 0};
  ImFontConfig font;
  font.SizePixels = size;
  ImFontAtlas& fonts = *ImGui::GetIO().Fonts;
  std::error_code missing;
  if (std::filesystem::exists(file, missing)) {
    fonts.AddFontFromFileTTF(file.c_str(), size, nullptr, letters);
  } else {
    fonts.AddFontDefault(&font);
  }
}

void choose_colours(ImGuiStyle& style) {
  style.WindowRounding = style.FrameRounding = style.PopupRounding = style.GrabRounding = 4;
  style.WindowBorderSize = 0;
  style.Colors[ImGuiCol_WindowBg] = {0.12F, 0.14F, 0.17F, 1};
  style.Colors[ImGuiCol_Border] = {0.40F, 0.48F, 0.60F, 1};
  style.Colors[ImGuiCol_MenuBarBg] = {0.09F, 0.10F, 0.13F, 1};
  style.Colors[ImGuiCol_PopupBg] = {0.14F, 0.16F, 0.20F, 1};
  style.Colors[ImGuiCol_TitleBg] = style.Colors[ImGuiCol_TitleBgActive] = {0.18F, 0.24F, 0.33F, 1};
  style.Colors[ImGuiCol_TextDisabled] = {0.68F, 0.72F, 0.77F, 1};
  style.Colors[ImGuiCol_ModalWindowDimBg] = {0, 0, 0, 0.35F};
  // These handles would lie behind the number, so slider() draws its own.
  style.Colors[ImGuiCol_SliderGrab] = style.Colors[ImGuiCol_SliderGrabActive] = {0, 0, 0, 0};
  style.Colors[ImGuiCol_FrameBg] = {0.17F, 0.22F, 0.30F, 1};
  style.Colors[ImGuiCol_FrameBgHovered] = {0.19F, 0.26F, 0.36F, 1};
  style.Colors[ImGuiCol_FrameBgActive] = {0.19F, 0.26F, 0.36F, 1};
}

}  // namespace

Toolkit::Toolkit(GLFWwindow* window, float text_size) : window_(window) {
  ImGui::CreateContext();
  ImGui::GetIO().IniFilename = nullptr;
#if ANIMA_IMGUI_QUEUES_INPUT
  // The window gives each key and button a frame of its own.
  ImGui::GetIO().ConfigInputTrickleEventQueue = false;
#endif
  glfwGetWindowContentScale(window, &scale_, nullptr);
  choose_colours(ImGui::GetStyle());
  ImGui::GetStyle().ScaleAllSizes(scale_);
  ImGui_ImplGlfw_InitForOpenGL(window, true);
  ImGui_ImplOpenGL3_Init("#version 330 core");
  set_text_size(text_size);
}

Toolkit::~Toolkit() {
  ImGui_ImplOpenGL3_Shutdown();
  ImGui_ImplGlfw_Shutdown();
  ImGui::DestroyContext();
}

float Toolkit::bar() const { return em() + 2 * ImGui::GetStyle().FramePadding.y; }

void Toolkit::set_text_size(float size) {
  const float before = std::exchange(text_size_, size);
  if (before == size) return;
  ImGui::GetIO().Fonts->Clear();
  add_font(ANIMA_FONT, em());
  add_font(std::filesystem::path(ANIMA_FONT).replace_filename("DejaVuSansMono.ttf"), size * scale_);
  if (before == 0) return static_cast<void>(ImGui_ImplOpenGL3_CreateDeviceObjects());
  ImGui_ImplOpenGL3_DestroyFontsTexture();
  ImGui_ImplOpenGL3_CreateFontsTexture();
}

void Toolkit::begin_frame() {
  ImGui_ImplOpenGL3_NewFrame();
  ImGui_ImplGlfw_NewFrame();
#if !ANIMA_IMGUI_QUEUES_INPUT
  // The back end asks how the mouse is now, which may be long after the event.
  std::ranges::copy(buttons_, ImGui::GetIO().MouseDown);
  if (ImGui::IsMousePosValid() && ImGui::IsMousePosValid(&pointer_))
    ImGui::GetIO().MousePos = pointer_;
#endif
  ImGui::NewFrame();
}

void Toolkit::render() { ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData()); }

void Toolkit::button(int button, int action, int modifiers) {
  if (button < std::ssize(buttons_)) buttons_[button] = action == GLFW_PRESS;
  ImGui_ImplGlfw_MouseButtonCallback(window_, button, action, modifiers);
}

void Toolkit::scroll(double right, double up) { ImGui_ImplGlfw_ScrollCallback(window_, right, up); }

void Toolkit::key(int key, int scancode, int action, int modifiers, [[maybe_unused]] char letter) {
#if !ANIMA_IMGUI_QUEUES_INPUT
  if (letter != 0)
    key = letter >= 'a' && letter <= 'z' ? GLFW_KEY_A + (letter - 'a') : GLFW_KEY_UNKNOWN;
#endif
  ImGui_ImplGlfw_KeyCallback(window_, key, scancode, action, modifiers);
}

void Toolkit::character(unsigned code) { ImGui_ImplGlfw_CharCallback(window_, code); }

ImFont* Toolkit::monospace() { return ImGui::GetIO().Fonts->Fonts.back(); }

bool Toolkit::has_popup() { return ImGui::GetCurrentContext()->OpenPopupStack.Size > 0; }

void Toolkit::close_popup() {
  ImGui::ClearActiveID();
  ImGui::ClosePopupToLevel(ImGui::GetCurrentContext()->OpenPopupStack.Size - 1, true);
}

bool Toolkit::is_in_field() {
  const ImGuiContext& context = *ImGui::GetCurrentContext();
  return context.ActiveId != 0 && context.ActiveId == context.InputTextState.ID;
}

bool Toolkit::enter_pressed() {
#if ANIMA_IMGUI_QUEUES_INPUT
  return ImGui::IsKeyPressed(ImGuiKey_Enter, false);
#else
  return ImGui::IsKeyPressed(GLFW_KEY_ENTER, false);
#endif
}

}  // namespace viewer
