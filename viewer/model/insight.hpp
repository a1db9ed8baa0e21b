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

  /// A line of the text, from 1, and how often its rule was applied on the way to a part.
  struct Rule {
    std::size_t line = 0;
    std::size_t times = 0;
  };

  /// `wake` is called from another thread when update() has something to do.
  Insight(Receiver& receiver, Documents& documents, const std::function<void()>& wake)
      : documents_(documents),
        word_(receiver, documents, wake, most_word_bytes),
        entries_(receiver, documents, wake, 1 << 20),
        trace_(receiver, documents, wake, 1 << 20) {}

  /// `news` says that the streams have changed. Returns whether there is anything new to show.
  bool update(const std::shared_ptr<Document>& document, const Timeline& timeline,
              Selection& selection, bool news);

  /// That of the step which is shown, if there are steps and the generator has words.
  std::optional<std::string> word() const;
  /// The names in a file of several systems, or else none.
  std::span<const std::string> entries() const;
  /// Those that made the picked part, in the order of their first use; none if it is of the axiom.
  /// Nothing if that is not known.
  std::optional<std::vector<Rule>> rules() const;
  /// Why the generator cannot name them, or "".
  const std::string& why_no_rules() const { return trace_.failure(); }

 private:
  Documents& documents_;
  Inquiry word_;
  Inquiry entries_;
  Inquiry trace_;
};

}  // namespace viewer
