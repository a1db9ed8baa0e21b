#pragma once

#include "viewer/model/inquiry.hpp"
#include "viewer/model/selection.hpp"
#include "viewer/model/timeline.hpp"

namespace viewer {

/// What the generator of the text in front can tell about its derivation, beside the scene.
class Insight {
 public:
  /// A longer word is cut off, and ends in an ellipsis.
  static constexpr std::size_t most_word_bytes = 2000;

  /// A line of a text, from 1, and how often its rule was applied on the way to a part.
  struct Rule {
    /// Without its folder.
    std::string file;
    std::size_t line = 0;
    std::size_t times = 0;
    /// All of the line, or the rule's own piece of it.
    std::string text;
  };

  /// `wake` is called from another thread when update() has something to do.
  Insight(Receiver& receiver, Documents& documents, const std::function<void()>& wake)
      : receiver_(receiver),
        documents_(documents),
        word_(receiver, documents, wake, most_word_bytes),
        entries_(receiver, documents, wake, 1 << 20),
        trace_(receiver, documents, wake, 1 << 20) {}

  /// `news` says that the streams have changed. Returns whether there is anything new to show.
  bool update(const std::shared_ptr<Document>& document, const Timeline& timeline,
              Selection& selection, bool news);

  /// That of the step which is shown, if there are steps and the generator has words or trees.
  std::optional<std::string> word() const;
  /// The names in a file of several systems, or else none.
  std::span<const std::string> entries() const;
  /// Those that made the picked part, in the order of their first use; none if it is of the axiom.
  /// Nothing if that is not known.
  std::optional<std::vector<Rule>> rules() const;
  /// Why those of a picked part cannot be named, or "".
  std::string why_no_rules() const;

 private:
  Receiver& receiver_;
  Documents& documents_;
  Inquiry word_;
  Inquiry entries_;
  Inquiry trace_;
  /// Whether a part of the text's own stream is picked, and whether behaviours act on that stream.
  bool is_picked_ = false;
  bool is_moved_ = false;
};

}  // namespace viewer
