#pragma once

#include <set>

#include "viewer/settings.hpp"
#include "viewer/streams/incoming.hpp"

namespace viewer {

/// All the viewer's streams, and what their commands do to them. It knows no links and no threads.
class StreamTable {
 public:
  explicit StreamTable(const Settings& settings) : settings_(settings) {}

  IncomingStream& add(int id, const std::string& name);
  /// A faulty command is skipped with a warning. Throws scene::OverBudget and std::bad_alloc.
  void receive(IncomingStream& incoming, const oni::Command& command);
  /// Gives the stream its name. If one of that name is over, this takes its place on screen, and
  /// the id of the old one is returned.
  std::optional<int> rename(IncomingStream& incoming, const std::string& name);
  /// The ids of the streams that a worksheet's new run leaves no place for: those of earlier runs
  /// that someone has watched and stopped. One that ran through at once may be of this very run.
  std::vector<int> displaced_by(const IncomingStream& incoming) const;
  void skip(IncomingStream& incoming, const std::string& what);
  /// `problem` is empty for an orderly end.
  void end(IncomingStream& incoming, const std::string& problem);

  /// With `everything`, nothing is held back.
  Snapshot snapshot(bool everything);
  /// Once no stream is running, warns of the names in behaviours that nothing answers to.
  void check_actors();

  /// For standard error and the window.
  void tell(const std::string& text);
  /// For the window alone.
  void note(const std::string& text);

  Streams streams;
  std::vector<std::string> messages;

 private:
  const Settings& settings_;
  scene::BudgetPtr all_streams_ =
      std::make_shared<scene::Budget>(scene::stream_memory_limit() / 2 * 3);
  std::set<std::string> warned_;
};

}  // namespace viewer
