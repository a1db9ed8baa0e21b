#pragma once

#include <imgui.h>

#include <span>

#include "viewer/text/colouring.hpp"
#include "viewer/text/document.hpp"
#include "viewer/text/text_editor.hpp"

namespace viewer {

/// Shows a document with line numbers and colours, and lets the mouse place the caret.
class TextView {
 public:
  /// A span that is underlined, with a note after its row.
  struct Mark {
    Span span;
    ImVec4 colour;
    std::string note;
    /// Whether to scroll to it when it appears.
    bool is_sought = false;
  };

  explicit TextView(std::shared_ptr<Document> document)
      : document_(std::move(document)), editor(document_->buffer) {}

  /// In a child window of that size. Returns whether the mouse was pressed in the text.
  bool draw(const ImVec2& size, bool has_caret, std::span<const Mark> marks);

 private:
  /// Where the cells lie on the screen.
  struct Grid {
    ImVec2 origin;
    ImVec2 cell;

    ImVec2 at(double column, double row) const {
      return {float(origin.x + column * cell.x), float(origin.y + row * cell.y)};
    }
  };

  bool follow_mouse(const Grid& grid);
  void scroll_to(const Grid& grid, std::size_t place);
  void keep_in_view(const Grid& grid, std::span<const Mark> marks);
  /// The part of a span that lies in a row, as two corners.
  std::optional<std::pair<ImVec2, ImVec2>> box_of(const Grid& grid, std::size_t row, Span span);
  void draw_letters(const Grid& grid, std::size_t row);
  void draw_selected(const Grid& grid, std::size_t row);
  void draw_marks(const Grid& grid, std::size_t row, std::span<const Mark> marks);

  std::shared_ptr<Document> document_;
  /// One for each byte, as of a revision.
  std::vector<Ink> inks_;
  std::optional<std::uint64_t> inked_;
  /// The caret and the revision that were last brought into view.
  std::pair<std::size_t, std::uint64_t> in_view_;
  std::optional<std::size_t> sought_;
  /// Whether the button that is held has selected a word, and so does not drag.
  bool has_word_ = false;

 public:
  TextEditor editor;
};

}  // namespace viewer
