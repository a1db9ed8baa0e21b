#pragma once

#include "viewer/ui/state.hpp"
#include "viewer/ui/widgets/text_view.hpp"

namespace viewer {

/// The texts of the grammars that are shown, with their mistakes and what overrides them.
class SourcePane {
 public:
  void draw(State& state);
  /// A key for the text. Returns whether it means anything there.
  bool press(State& state, const Key& key);
  /// Closes the search, if it is open.
  bool stop_finding(State& state);

 private:
  TextView& view_of(const std::shared_ptr<Document>& document);
  void draw_tabs(State& state);
  void draw_search(State& state);

  std::map<const Document*, TextView> views_;
  /// The one whose tab is in front.
  const Document* in_front_ = nullptr;
  std::string wanted_;
  bool is_searching_ = false;
  /// What the notices below the text took in the last frame.
  float notices_height_ = 0;
};

}  // namespace viewer
