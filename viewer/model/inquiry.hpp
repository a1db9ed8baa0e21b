#pragma once

#include <future>

#include "oni/loop.hpp"
#include "viewer/text/documents.hpp"

namespace viewer {

/// What a grammar's generator prints when it is given some more options, such as --word. It is run
/// beside the window, on the text as it stands, and again whenever that or a parameter changes.
class Inquiry {
 public:
  using Lines = std::vector<std::string>;

  /// `wake` is called from another thread when update() has something to do. The generator is cut
  /// off once it has printed more than `most_bytes`.
  Inquiry(Receiver& receiver, Documents& documents, std::function<void()> wake,
          std::size_t most_bytes)
      : receiver_(receiver),
        documents_(documents),
        wake_(std::move(wake)),
        most_bytes_(most_bytes) {}
  Inquiry(const Inquiry&) = delete;
  Inquiry& operator=(const Inquiry&) = delete;
  ~Inquiry() { interrupt(); }

  /// Nothing is asked without `options`, or if the generator lacks the first of them. `news` says
  /// that the streams have changed. Returns whether there is anything new to show.
  bool update(const std::shared_ptr<Document>& document, const Lines& options, bool news);
  /// The last one. It outlasts a mistake in the text, as the scene does.
  const std::optional<Lines>& answer() const { return answer_; }
  /// Why the last run gave none, or "".
  const std::string& failure() const { return failure_; }
  /// Whether a newer answer is on its way.
  bool is_waiting() const { return outcome_.valid(); }

 private:
  struct Outcome {
    Lines lines;
    std::string failure;
  };

  /// The one that makes the stream's scene, without the program.
  Lines arguments_for(const Documents::InUse& use);
  Outcome run(const Lines& command);
  void interrupt();

  Receiver& receiver_;
  Documents& documents_;
  std::function<void()> wake_;
  std::size_t most_bytes_;
  std::optional<Lines> answer_;
  std::string failure_;
  std::pair<const Document*, Lines> subject_;
  /// Whether anything has happened since the last run began, and what that run was asked.
  bool is_stale_ = false;
  std::pair<Lines, std::string> asked_;
  /// That of the run under way.
  std::unique_ptr<oni::Loop> loop_;
  std::atomic<bool> is_answered_ = false;
  std::future<Outcome> outcome_;
};

}  // namespace viewer
