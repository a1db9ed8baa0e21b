#include "viewer/ui/widgets/text_view.hpp"

#include "grammars/source.hpp"
#include "viewer/text/places.hpp"
#include "viewer/ui/widgets/toolkit.hpp"
#include "viewer/ui/widgets/widgets.hpp"

namespace viewer {
namespace {

ImU32 colour_of_ink(Ink ink) {
  // In the order of Ink.
  constexpr ImU32 colours[] = {IM_COL32(235, 237, 240, 255), IM_COL32(135, 150, 160, 255),
                               IM_COL32(130, 190, 255, 255), IM_COL32(160, 220, 150, 255),
                               IM_COL32(235, 185, 140, 255), IM_COL32(215, 170, 240, 255)};
  return colours[int(ink)];
}

}  // namespace

bool TextView::follow_mouse(const Grid& grid) {
  if (ImGui::IsItemHovered()) ImGui::SetMouseCursor(ImGuiMouseCursor_TextInput);
  if (!ImGui::IsItemActive()) return false;
  TextBuffer& buffer = document_->buffer;
  const Rows& rows = editor.rows();
  const ImGuiIO& io = ImGui::GetIO();
  const double row = std::max(0.0F, (io.MousePos.y - grid.origin.y) / grid.cell.y);
  const std::size_t place = row >= double(rows.size())
                                ? buffer.text().size()
                                : rows.place_at(buffer.text(), std::size_t(row),
                                                (io.MousePos.x - grid.origin.x) / grid.cell.x);
  if (ImGui::IsItemActivated()) {
    has_word_ = ImGui::IsMouseDoubleClicked(ImGuiMouseButton_Left);
    has_word_ ? buffer.select(word_at(buffer.text(), place)) : buffer.move_to(place, io.KeyShift);
  } else if (!has_word_ && ImGui::IsMouseDragging(ImGuiMouseButton_Left, 2)) {
    buffer.move_to(place, true);
  }
  return true;
}

void TextView::keep_in_view(const Grid& grid, std::span<const Mark> marks) {
  const TextBuffer& buffer = document_->buffer;
  if (std::exchange(in_view_, {buffer.caret(), buffer.revision()}) != in_view_)
    scroll_to(grid, buffer.caret());
  const auto sought = std::ranges::find_if(marks, &Mark::is_sought);
  const auto before = std::exchange(sought_, std::nullopt);
  if (sought != marks.end()) sought_ = sought->span.begin;
  if (sought_ && sought_ != before) scroll_to(grid, *sought_);
}

void TextView::scroll_to(const Grid& grid, std::size_t place) {
  const float top = float(editor.rows().row_of(place)) * grid.cell.y;
  const float least = top + 2 * grid.cell.y - ImGui::GetWindowHeight();
  ImGui::SetScrollY(std::max(0.0F, std::min(std::max(ImGui::GetScrollY(), least), top)));
}

std::optional<std::pair<ImVec2, ImVec2>> TextView::box_of(const Grid& grid, std::size_t row,
                                                          Span span) {
  const Rows& rows = editor.rows();
  const std::string& text = document_->buffer.text();
  const std::size_t first = rows.row_of(span.begin);
  const std::size_t last = rows.row_of(span.size() > 0 ? span.end - 1 : span.end);
  if (row < first || row > last) return std::nullopt;
  const int left = row == first ? rows.column_of(text, span.begin) : rows[row].indent;
  // The end of a wrapped row is the start of the next, so the last character is asked for.
  const std::size_t end = std::min(span.end, rows[row].span.end);
  const int right =
      end > rows[row].span.begin ? rows.column_of(text, character_before(text, end)) + 1 : 0;
  return std::pair(grid.at(left, double(row)), grid.at(std::max(right, left + 1), double(row + 1)));
}

void TextView::draw_letters(const Grid& grid, std::size_t row) {
  const Rows::Row& line = editor.rows()[row];
  const std::string& text = document_->buffer.text();
  ImDrawList& canvas = *ImGui::GetWindowDrawList();
  const float drop = (grid.cell.y - ImGui::GetFontSize()) / 2;
  if (line.line > 0) {
    const std::string number = std::to_string(line.line);
    const ImVec2 at = grid.at(-1.0 - double(number.size()), double(row));
    canvas.AddText({at.x, at.y + drop}, IM_COL32(110, 122, 135, 255), number.c_str());
  }
  int column = line.indent;
  for (std::size_t at = line.span.begin; at < line.span.end; at = character_after(text, at)) {
    const ImVec2 corner = grid.at(column, double(row));
    canvas.AddText({std::round(corner.x), corner.y + drop}, colour_of_ink(inks_[at]), &text[at],
                   &text[character_after(text, at)]);
    column = Rows::column_after(text[at], column);
  }
}

void TextView::draw_selected(const Grid& grid, std::size_t row) {
  const TextBuffer& buffer = document_->buffer;
  const auto box = box_of(grid, row, buffer.selection());
  if (!box || buffer.selection().size() == 0) return;
  const auto& [from, to] = *box;
  ImGui::GetWindowDrawList()->AddRectFilled(from, to, IM_COL32(50, 85, 135, 255));
  name_area("Selection", {from.x, from.y, to.x - from.x, to.y - from.y},
            buffer.text().substr(buffer.selection().begin,
                                 std::min<std::size_t>(buffer.selection().size(), 200)));
}

void TextView::draw_marks(const Grid& grid, std::size_t row, std::span<const Mark> marks) {
  const Rows& rows = editor.rows();
  ImDrawList& canvas = *ImGui::GetWindowDrawList();
  const auto whole = box_of(grid, row, rows[row].span);
  ImVec2 note{whole->second.x + 2 * grid.cell.x,
              whole->first.y + (grid.cell.y - ImGui::GetFontSize()) / 2};
  for (const Mark& mark : marks) {
    const auto box = box_of(grid, row, mark.span);
    if (!box) continue;
    const ImU32 colour = ImGui::GetColorU32(mark.colour);
    const auto& [from, to] = *box;
    canvas.AddRectFilled(from, to, (colour & ~IM_COL32_A_MASK) | IM_COL32(0, 0, 0, 60));
    canvas.AddRectFilled({from.x, to.y - grid.cell.y / 8}, to, colour);
    name_area("Mark", {from.x, from.y, to.x - from.x, to.y - from.y},
              document_->buffer.text().substr(mark.span.begin, mark.span.size()));
    canvas.AddText(note, colour, mark.note.c_str());
    note.x += ImGui::CalcTextSize(mark.note.c_str()).x + 2 * grid.cell.x;
  }
}

bool TextView::draw(const ImVec2& size, bool has_caret, std::span<const Mark> marks) {
  TextBuffer& buffer = document_->buffer;
  ImGui::PushFont(Toolkit::monospace());
  ImGui::BeginChild("text", size, false, ImGuiWindowFlags_AlwaysVerticalScrollbar);
  const ImVec2 corner = ImGui::GetCursorScreenPos();
  const ImVec2 room = ImGui::GetContentRegionAvail();
  const ImVec2 cell{ImGui::GetFont()->GetCharAdvance('m'), std::round(ImGui::GetFontSize() * 1.2F)};
  const auto lines = std::ranges::count(buffer.text(), '\n') + 1;
  const int gutter = std::max(2, int(std::to_string(lines).size())) + 1;
  const Grid grid{{corner.x + float(gutter) * cell.x, corner.y}, cell};
  editor.resize(int(room.x / cell.x) - gutter - 1, int(room.y / cell.y) - 1);
  if (std::exchange(inked_, buffer.revision()) != buffer.revision())
    inks_ = inks_of(grammars::extension_of(document_->path()), buffer.text());

  const Rows& rows = editor.rows();
  ImGui::InvisibleButton(
      "cells", {std::max(room.x, 1.0F), std::max(room.y, float(rows.size() + 1) * cell.y)});
  const bool pressed = follow_mouse(grid);
  keep_in_view(grid, marks);

  ImDrawList& canvas = *ImGui::GetWindowDrawList();
  const auto brackets = has_caret ? bracket_pair(buffer.text(), buffer.caret()) : std::nullopt;
  const auto first = std::size_t(ImGui::GetScrollY() / cell.y);
  const std::size_t end =
      std::min(rows.size(), first + 2 + std::size_t(ImGui::GetWindowHeight() / cell.y));
  for (std::size_t row = first; row < end; ++row) {
    draw_selected(grid, row);
    for (int i = 0; brackets && i < 2; ++i) {
      const std::size_t at = i == 0 ? brackets->first : brackets->second;
      if (const auto box = box_of(grid, row, {at, at + 1}))
        canvas.AddRectFilled(box->first, box->second, IM_COL32(85, 95, 110, 255));
    }
    draw_marks(grid, row, marks);
    draw_letters(grid, row);
  }
  if (has_caret) {
    const ImVec2 top =
        grid.at(rows.column_of(buffer.text(), buffer.caret()), double(rows.row_of(buffer.caret())));
    canvas.AddRectFilled({std::round(top.x) - 1, top.y}, {std::round(top.x) + 1, top.y + cell.y},
                         IM_COL32_WHITE);
  }
  ImGui::EndChild();
  ImGui::PopFont();
  name_control("Text", has_caret ? "Esc leaves the text" : "The scene follows as you type",
               buffer.text());
  return pressed;
}

}  // namespace viewer
