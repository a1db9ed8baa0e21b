#include "viewer/ui/panels/source_pane.hpp"

#include <fmt/core.h>
#include <imgui_stdlib.h>

#include "base/text.hpp"
#include "viewer/text/places.hpp"
#include "viewer/ui/actions.hpp"
#include "viewer/ui/overlays/dialogs.hpp"
#include "viewer/ui/widgets/toolkit.hpp"
#include "viewer/ui/widgets/widgets.hpp"

namespace viewer {
namespace {

std::vector<TextView::Mark> override_marks(State& state, const Documents::InUse& use) {
  std::vector<TextView::Mark> marks;
  state.receiver.with_stream(use.stream, [&](const IncomingStream& incoming) {
    const auto own = incoming.stream.params.find("");
    if (own == incoming.stream.params.end()) return;
    for (const oni::Parameter& parameter : own->second.parameters) {
      if (!overrides_text(parameter)) continue;
      if (const auto span = value_in_text(use.document->buffer.text(), parameter))
        marks.push_back({*span, caution_colour, "← set to " + parameter.value});
    }
  });
  return marks;
}

bool is_in(const Insight::Rule& rule, const Documents::InUse& use) {
  return rule.file == std::filesystem::path(use.files[use.index]).filename();
}

/// The last comes into view, unless the user is typing elsewhere.
void mark_rules(const State& state, const Documents::InUse& use,
                std::vector<TextView::Mark>& marks) {
  const std::size_t before = marks.size();
  for (const Insight::Rule& rule : state.insight.rules().value_or(std::vector<Insight::Rule>())) {
    if (!is_in(rule, use)) continue;
    const std::string_view text = use.document->buffer.text();
    Span span = numbered_line(text, rule.line);
    if (const auto at = text.substr(span.begin, span.size()).find(rule.text); at != text.npos)
      span = {span.begin + at, span.begin + at + rule.text.size()};
    marks.push_back({span, accent_colour, rule.times > 1 ? fmt::format("×{}", rule.times) : ""});
  }
  if (marks.size() > before) marks.back().is_sought = !state.typing;
}

/// Those that made the picked part.
void draw_rules(const Insight& insight, const Documents::InUse& use) {
  constexpr std::size_t most_named = 8;
  std::string text = "The picked part's rules are not known: " + insight.why_no_rules();
  const auto rules = insight.rules();
  if (rules) {
    std::vector<std::string> lines;
    for (const Insight::Rule& rule : std::span(*rules).first(std::min(rules->size(), most_named))) {
      lines.push_back(fmt::format("line {}{}{}", rule.line,
                                  is_in(rule, use) ? "" : " of " + rule.file,
                                  rule.times > 1 ? fmt::format(" ({} times)", rule.times) : ""));
    }
    if (rules->size() > most_named)
      lines.push_back(fmt::format("and {} more", rules->size() - most_named));
    text = lines.empty() ? "The picked part is there from the start"
                         : "The picked part comes from " + base::join(lines, ", ");
  } else if (insight.why_no_rules().empty()) {
    return;
  }
  plain_text(text, rules ? accent_colour : dim_colour(), true);
  name_control("Rules", "The rules that were applied on the way from the start to this part", text);
}

void draw_notices(State& state, const Documents::InUse& use,
                  const std::optional<Mistake>& mistake) {
  Document& document = *use.document;
  if (!use.problem.empty()) {
    const std::string text = mistake ? fmt::format("Line {}: {}", mistake->line, mistake->message)
                                     : without_excerpt(use.problem).substr(0, 400);
    plain_text(text, alarm_colour, true);
    name_control("Mistake", mistake ? "Click to go there" : "", text);
    if (mistake && ImGui::IsItemClicked()) {
      document.buffer.select(mistake->span);
      state.typing = true;
    }
  }
  if (use.problem.empty()) draw_rules(state.insight, use);
  if (use.has_ended && document.is_modified())
    plain_text("The generator has ended. Save, and it starts again.", caution_colour, true);
  if (document.has_conflict()) {
    plain_text("Another program has saved this file.", caution_colour, true);
    name_control("Conflict");
    draw_conflict_buttons(state, document);
  } else if (document.is_recovered()) {
    plain_text("This text was left unsaved last time.", caution_colour);
    ImGui::SameLine();
    if (small_button("Drop it", "Go back to the text of the file")) document.revert();
  }
}

}  // namespace

TextView& SourcePane::view_of(const std::shared_ptr<Document>& document) {
  return views_.try_emplace(document.get(), document).first->second;
}

bool SourcePane::press(State& state, const Key& key) {
  const auto get = [] {
    const char* text = ImGui::GetClipboardText();
    return std::string(text != nullptr ? text : "");
  };
  const auto set = [](const std::string& text) { ImGui::SetClipboardText(text.c_str()); };
  return view_of(state.document).editor.press(key, {get, set});
}

bool SourcePane::stop_finding(State& state) {
  if (!std::exchange(is_searching_, false)) return false;
  state.typing = true;
  return true;
}

void SourcePane::draw_tabs(State& state) {
  ImGui::BeginDisabled(!state.document->is_modified() && !state.document->is_new());
  if (button("Save", "Write the text to its file, as Ctrl-S does"))
    save_text(state, state.document);
  ImGui::EndDisabled();
  ImGui::SameLine();
  if (!ImGui::BeginTabBar("files")) return;
  const bool was_chosen_elsewhere = in_front_ != state.document.get();
  std::vector<const Document*> seen;
  for (const Documents::InUse& use : state.documents.in_use()) {
    const Document* document = use.document.get();
    if (std::ranges::count(seen, document) > 0) continue;
    seen.push_back(document);
    const std::string name = document->path().filename();
    const std::string label = fmt::format("{}{}###{}", name, document->is_modified() ? " •" : "",
                                          static_cast<const void*>(document));
    const bool is_due = was_chosen_elsewhere && use.document == state.document;
    const bool is_front =
        ImGui::BeginTabItem(label.c_str(), nullptr, is_due ? ImGuiTabItemFlags_SetSelected : 0);
    name_control("Tab " + name, document->path(), document->is_modified() ? "unsaved" : "saved");
    if (!is_front) continue;
    in_front_ = document;
    if (!was_chosen_elsewhere) state.document = use.document;
    ImGui::EndTabItem();
  }
  ImGui::EndTabBar();
}

void SourcePane::draw_search(State& state) {
  TextBuffer& buffer = state.document->buffer;
  const bool asked = std::exchange(state.finding, false);
  is_searching_ = is_searching_ || asked;
  if (!is_searching_) return;
  if (asked) {
    ImGui::SetWindowFocus();  // Dear ImGui 1.90.1 gives the keyboard only within the focused one.
    ImGui::SetKeyboardFocusHere();
  }
  const std::string before = wanted_;
  ImGui::SetNextItemWidth(-8 * ImGui::GetFontSize());
  const bool entered = ImGui::InputTextWithHint(
      "##find", "Find", &wanted_,
      ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll);
  name_control("Search", "Enter finds the next, and Shift-Enter the one before", wanted_);
  if (ImGui::IsItemActive()) state.typing = false;
  // Enter leaves a field, but here one goes on.
  state.finding = entered;
  ImGui::SameLine();
  const bool back = button("Back", "The match before") || (entered && ImGui::GetIO().KeyShift);
  ImGui::SameLine();
  const bool on = (button("Next", "The next match") || entered) && !back;
  if (wanted_.empty() || (!back && !on && wanted_ == before)) return;
  const Span chosen = buffer.selection();
  if (const auto found = find_text(buffer.text(), wanted_, on ? chosen.end : chosen.begin, back)) {
    buffer.select(*found);
  } else if (back || on) {
    state.messages.say(fmt::format("'{}' is not in the text.", wanted_));
  }
}

void SourcePane::draw(State& state) {
  if (state.layout.source.is_empty() || !state.document) {
    // A text that has just been begun is on its way, and will want the keyboard.
    state.typing = state.typing && state.panes.any && state.panes.source;
    is_searching_ = false;
    return;
  }
  begin_panel("Source", state.layout.source,
              ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse);
  if (ImGui::IsMouseClicked(ImGuiMouseButton_Left) && !Toolkit::has_popup() &&
      !ImGui::IsWindowHovered(ImGuiHoveredFlags_ChildWindows))
    state.typing = false;
  draw_tabs(state);
  const auto& in_use = state.documents.in_use();
  const auto use = std::ranges::find(in_use, state.document, &Documents::InUse::document);
  if (use == in_use.end()) return ImGui::End();
  std::vector<TextView::Mark> marks = override_marks(state, *use);
  const auto mistake =
      mistake_in(use->document->buffer.text(), use->files[use->index], use->problem);
  if (mistake) marks.push_back({mistake->span, alarm_colour, mistake->message});
  mark_rules(state, *use, marks);
  const float height =
      std::max(ImGui::GetContentRegionAvail().y - notices_height_, ImGui::GetFontSize());
  ImGui::PushID(use->document.get());
  if (view_of(use->document).draw({0, height}, state.typing, marks)) state.typing = true;
  ImGui::PopID();
  const float top = ImGui::GetCursorPosY();
  draw_search(state);
  draw_notices(state, *use, mistake);
  notices_height_ = ImGui::GetCursorPosY() - top;
  ImGui::End();
}

}  // namespace viewer
