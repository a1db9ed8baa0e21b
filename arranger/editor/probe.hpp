#pragma once

#include <QObject>
#include <QTimer>
#include <atomic>
#include <future>

#include "arranger/editor/document.hpp"
#include "arranger/editor/drafts.hpp"
#include "oni/commands.hpp"
#include "oni/loop.hpp"

namespace arranger::editor {

/// Learns a node's parameters without a run, by starting its generator on this host until it has
/// announced them. It starts nothing that would need the user's trust.
class Probe : public QObject {
 public:
  struct Finding {
    std::optional<oni::Params> params;
    /// What the generator has against its files or arguments.
    std::string fault;
  };

  /// With `drafts`, it asks about the text as it is being typed.
  explicit Probe(const Document& document, const Drafts* drafts = nullptr);
  ~Probe() override { cancel(); }

  /// What was found last. If the node or its files have changed since, on_change follows.
  const Finding& look_at(const Section& node);
  /// To keep what is known from elsewhere until the generator has been asked.
  Finding& finding_for(const std::string& node) { return entries_[node].finding; }
  bool is_asking() const { return wanted_.has_value(); }
  void forget_all() { entries_.clear(); }

  std::function<void()> on_change;

 private:
  struct Question {
    std::string node;
    std::vector<std::string> command;
    std::filesystem::path folder;
    std::string stamp;

    bool operator==(const Question&) const = default;
  };
  struct Entry {
    Question question;
    Finding finding;
    bool is_answered = false;
  };

  std::optional<Question> question_for(const Section& node) const;
  void start();
  void cancel();
  /// On a thread of its own.
  Finding ask(const Question& question);
  void deliver();

  const Document& document_;
  const Drafts* drafts_;
  std::map<std::string, Entry> entries_;
  /// The one that is due or under way.
  std::optional<Question> wanted_;
  /// Lets a slider come to rest.
  QTimer delay_;
  QTimer delivery_;
  std::unique_ptr<oni::Loop> loop_;
  std::atomic<bool> is_ready_ = false;
  std::future<Finding> answer_;
};

}  // namespace arranger::editor
