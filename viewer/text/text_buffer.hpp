#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

/// The text of grammars as it is edited. Nothing here knows a toolkit. Places are offsets in bytes,
/// and never lie inside a character.
namespace viewer {

struct Span {
  std::size_t begin = 0;
  std::size_t end = 0;

  std::size_t size() const { return end - begin; }
  bool operator==(const Span&) const = default;
};

/// A text in UTF-8 with a caret, a selection, and a history that has no limit.
class TextBuffer {
 public:
  explicit TextBuffer(std::string text = "") : text_(std::move(text)) {}

  const std::string& text() const { return text_; }
  /// Counts up with every change, undoing too.
  std::uint64_t revision() const { return revision_; }
  std::size_t caret() const { return caret_; }
  Span selection() const;
  std::string selected_text() const;

  /// With `extend`, the selection's other end stays where it is.
  void move_to(std::size_t place, bool extend = false);
  void select(Span span);

  /// A typed character, in place of the selection. A word is undone together with what follows it.
  void type(std::string_view character);
  /// Erases the selection, or else from the caret to `place`. A run of these is undone as one.
  void erase_to(std::size_t place);
  /// One step of the history. The caret goes behind the new text.
  void replace(Span span, std::string_view with);
  /// One step of the history, which changes only what differs and leaves the caret in its place.
  void assign(std::string_view text);

  bool can_undo() const { return done_ > 0; }
  bool can_redo() const { return done_ < history_.size(); }
  void undo();
  void redo();

 private:
  struct Edit {
    std::size_t at;
    std::string removed;
    std::string inserted;
  };
  enum class Run { none, typing, erasing };

  void splice(Span span, std::string_view with);

  std::string text_;
  std::size_t caret_ = 0;
  std::size_t anchor_ = 0;
  std::vector<Edit> history_;
  std::size_t done_ = 0;
  /// What may still be added to the last edit.
  Run run_ = Run::none;
  std::uint64_t revision_ = 0;
};

/// The shortest span of `before` whose replacement gives `after`.
Span changed_span(std::string_view before, std::string_view after);

}  // namespace viewer
