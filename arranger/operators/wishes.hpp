#pragma once

#include <map>

#include "arranger/engine/operator.hpp"

/// What streams and worksheets ask of the viewer, in `view` messages.
namespace arranger {

/// A generator's camera is a place in its own world, and may show nothing of a stream that has
/// been moved or joined with others. Without it, the viewer frames the whole scene.
void withdraw_camera(oni::Command& command);

/// The keys by which a node wishes for a look.
std::vector<Key> look_keys();
/// Their values, each as "key=value".
oni::Names look_wishes(const Values& values, const std::filesystem::path& folder);

/// Makes one view of those of all the generators that reach a consumer, however their messages
/// interleave. Where they disagree the consumer wins, and then the name that sorts first.
class ViewMerger {
 public:
  using Sink = std::function<void(oni::Command&&)>;

  void set_own_wishes(const oni::Names& wishes);
  /// As unfold(), but a `view` is replaced by the merged one. Throws oni::BadMessage.
  void pass(Message message, const Sink& sink);
  /// Sends the merged view, if it has changed.
  void flush(const Sink& sink);

 private:
  oni::View merged() const;

  oni::Names own_;
  std::map<std::string, oni::View> by_scope_;
  oni::View sent_;
  bool outdated_ = false;
};

}  // namespace arranger
