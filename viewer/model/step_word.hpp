#pragma once

#include <future>

#include "oni/loop.hpp"
#include "viewer/text/documents.hpp"

namespace viewer {

/// The word of one step of a derivation, from a run of the grammar's generator with --word.
class StepWord {
 public:
  /// A longer word is cut off, and ends in an ellipsis.
  static constexpr std::size_t most_bytes = 2000;

  /// `wake` is called from another thread when update() has something to do.
  StepWord(Receiver& receiver, Documents& documents, std::function<void()> wake)
      : receiver_(receiver), documents_(documents), wake_(std::move(wake)) {}
  StepWord(const StepWord&) = delete;
  StepWord& operator=(const StepWord&) = delete;
  ~StepWord();

  /// `news` says that the streams have changed. Returns whether the word has.
  bool update(const std::shared_ptr<Document>& document, std::optional<std::size_t> step,
              bool news);
  /// Nothing if there is no step, or its generator has no words.
  const std::optional<std::string>& word() const { return word_; }

 private:
  /// The arguments that make the stream's scene, if it has steps and no fault.
  std::optional<std::vector<std::string>> command_for(const Documents::InUse& use);
  std::optional<std::string> run(const std::vector<std::string>& command);

  Receiver& receiver_;
  Documents& documents_;
  std::function<void()> wake_;
  std::optional<std::string> word_;
  std::optional<std::size_t> step_;
  /// Whether anything has happened since the last run began, and what that run was asked.
  bool is_stale_ = false;
  std::pair<std::vector<std::string>, std::string> asked_;
  /// That of the run under way.
  std::unique_ptr<oni::Loop> loop_;
  std::atomic<bool> is_answered_ = false;
  std::future<std::optional<std::string>> answer_;
};

}  // namespace viewer
