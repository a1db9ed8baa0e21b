#include "viewer/ui/key_names.hpp"

#include <GLFW/glfw3.h>

#include <map>

#include "base/text.hpp"

namespace viewer {
namespace {

std::string name_of_key(int key, int scancode) {
  // The digits go by place, since some layouts need Shift for them.
  static const std::map<int, const char*> named = {{GLFW_KEY_UP, "Up"},
                                                   {GLFW_KEY_DOWN, "Down"},
                                                   {GLFW_KEY_LEFT, "Left"},
                                                   {GLFW_KEY_RIGHT, "Right"},
                                                   {GLFW_KEY_HOME, "Home"},
                                                   {GLFW_KEY_END, "End"},
                                                   {GLFW_KEY_PAGE_UP, "PageUp"},
                                                   {GLFW_KEY_PAGE_DOWN, "PageDown"},
                                                   {GLFW_KEY_TAB, "Tab"},
                                                   {GLFW_KEY_ESCAPE, "Esc"},
                                                   {GLFW_KEY_ENTER, "Enter"},
                                                   {GLFW_KEY_KP_ENTER, "Enter"},
                                                   {GLFW_KEY_DELETE, "Delete"},
                                                   {GLFW_KEY_BACKSPACE, "Backspace"},
                                                   {GLFW_KEY_SPACE, "Space"},
                                                   {GLFW_KEY_F1, "F1"},
                                                   {GLFW_KEY_KP_ADD, "+"},
                                                   {GLFW_KEY_KP_SUBTRACT, "-"},
                                                   {GLFW_KEY_1, "1"},
                                                   {GLFW_KEY_2, "2"},
                                                   {GLFW_KEY_3, "3"}};
  if (const auto found = named.find(key); found != named.end()) return found->second;
  const char* printed = glfwGetKeyName(key, scancode);
  std::string name = base::lower(printed != nullptr ? printed : "");
  // Layouts of other scripts, such as Cyrillic, have their shortcuts where the Latin letters lie.
  const bool other_script = name.size() > 1 && std::uint8_t(name[0]) >= 0xce;
  if (other_script && key >= GLFW_KEY_A && key <= GLFW_KEY_Z)
    return std::string(1, char('a' + key - GLFW_KEY_A));
  return name;
}

}  // namespace

Key key_from_glfw(int key, int scancode, int modifiers) {
  return {name_of_key(key, scancode), (modifiers & GLFW_MOD_CONTROL) != 0,
          (modifiers & GLFW_MOD_SHIFT) != 0};
}

}  // namespace viewer
