#pragma once

#include "generators/kit/options.hpp"
#include "generators/kit/pacer.hpp"
#include "oni/channel.hpp"
#include "scene/formats/output.hpp"

namespace kit {

/// Where a generator's stream goes: a receiver, a file, the tables behind --stats, or several.
class Destination {
 public:
  /// Waits for the receiver, if there is to be one. Its control goes to the pacer.
  Destination(const Options& options, const std::string& stream_name, Pacer& pacer);
  /// A sink takes the place of the receiver.
  Destination(const Options& options, const std::string& stream_name, Pacer& pacer, oni::Sink sink);

  void send(const oni::Command& command);
  /// Whether someone is watching, so that ticks should be paced.
  bool is_live() const { return live_; }
  bool has_receiver() const { return channel_.has_value(); }
  /// Ends the stream and prints the statistics, with `extra` keys.
  void finish(const std::map<std::string, double>& extra);
  bool was_told_to_stop() const { return told_to_stop_; }

 private:
  void open_channel(const Options& options, const std::string& stream_name, Pacer& pacer);

  std::atomic<bool> told_to_stop_ = false;
  bool frames_on_output_ = false;
  bool live_ = false;
  oni::Sink sink_;
  std::optional<scene::SceneOutput> file_;
  std::optional<scene::Stream> tables_;
  std::optional<oni::Channel> channel_;
};

}  // namespace kit
