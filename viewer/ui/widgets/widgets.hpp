#pragma once

#include <imgui.h>

#include <string>

#include "viewer/model/layout.hpp"

/// Dear ImGui's controls, each with a name that a script can find it by, and a tip.
namespace viewer {

inline const ImVec4 alarm_colour{1, 0.55F, 0.5F, 1};
inline const ImVec4 caution_colour{1, 0.78F, 0.35F, 1};
inline const ImVec4 accent_colour{0.55F, 0.78F, 1, 1};

/// Names the item that was drawn last. `value` is what it shows, for scripts.
void name_control(const std::string& name, const std::string& tip = "",
                  const std::string& value = "");
void name_area(const std::string& name, const Rect& area, const std::string& value = "");
/// That of the control under the pointer.
const std::string& current_tip();
/// Ends a frame. If ANIMA_CONTROLS names a file, a frame that is `shown` lists its controls there.
void finish_controls(bool shown);

bool button(const std::string& label, const std::string& tip);
bool small_button(const std::string& label, const std::string& tip);
bool checkbox(const std::string& label, bool& on, const std::string& tip);
/// A list that drops down, so many ems wide. Returns whether the user has chosen from it.
bool choice(const std::string& label, const std::vector<std::string>& choices, std::string& chosen,
            const std::string& tip, float ems = 8);
/// A field for a number, which is kept within its bounds. Returns whether it has changed.
bool number_field(const std::string& label, double& number, double least, double most,
                  const std::string& tip);
/// A slider whose handle runs below its number. The caller names it. Returns whether it has
/// changed.
bool slider(const char* label, double& number, double least, double most, const char* format,
            ImGuiSliderFlags flags = 0);
/// The same, named, and kept within its bounds.
bool slider(const char* label, float& number, float least, float most, const char* format,
            const std::string& tip, ImGuiSliderFlags flags = 0);
/// For text that is not ours: "##" in it hides nothing.
void plain_text(std::string_view text, const ImVec4& colour, bool wraps = false);
const ImVec4& text_colour();
const ImVec4& dim_colour();

/// A window that stays in its place. Call ImGui::End() after it.
void begin_panel(const char* name, const Rect& place, ImGuiWindowFlags more = 0);
/// A bare window of that size, for one control. Call ImGui::End() after it.
void begin_bare(const char* name, const Rect& place);
/// A modal dialog in the middle, so many ems wide. If it is open, call ImGui::EndPopup() after it.
bool begin_dialog(const char* title, float ems);
/// A line with the title, and a button that closes. Returns whether that was pressed.
bool panel_title(const std::string& title);

}  // namespace viewer
