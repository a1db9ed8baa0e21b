#include <fmt/core.h>

#include "arranger/engine/spool.hpp"
#include "arranger/launch/viewer_connection.hpp"
#include "arranger/operators/operators.hpp"
#include "arranger/operators/wishes.hpp"
#include "oni/silence.hpp"

namespace arranger {
namespace {

/// Keeps a journal of what it sends, from which a viewer that comes late or anew catches up.
class ObjectViewer : public Operator {
 public:
  explicit ObjectViewer(Context& context)
      : context_(context),
        viewer_(
            context,
            {.on_connected =
                 [this] {
                   journal_.rewind();
                   context_.wake();
                 },
             .on_lost = [this](bool complete) { complete ? context_.finish() : context_.wake(); },
             .on_written =
                 [this] {
                   stall_.reset();
                   silence_.restart();
                   context_.wake();
                 }}) {
    keys_changed();
  }

  void keys_changed() final {
    view_.set_own_wishes(look_wishes(context_.values(), context_.folder()));
    has_new_wishes_ = true;
  }

  void work() override {
    oni::Link* link = viewer_.link();
    if (link == nullptr) {
      stall_.reset();
      // Alone, it lets the generators wait for the viewer.
      while (context_.has_other_consumers() && !record().empty()) journal_.skip();
      return;
    }
    while (!link->full()) {
      std::string frames =
          journal_.has_unread() ? journal_.read_bytes(oni::Link::queue_limit) : record();
      if (frames.empty()) break;
      if (link->queued() == 0) silence_.restart();
      link->send_frames(std::move(frames));
    }
    if (link->full()) return watch_for_stall();
    if (ended_) viewer_.finish();
  }

 private:
  /// The frames of the next few messages, which are also in the journal now.
  std::string record() {
    std::string frames;
    const ViewMerger::Sink append = [&](oni::Command&& command) {
      oni::append_frame(frames, command);
      journal_.note(command);
    };
    if (std::exchange(has_new_wishes_, false)) view_.flush(append);
    while (!ended_ && frames.size() < 64 << 10 && context_.peek(0) != nullptr) {
      Message message = context_.take(0);
      ended_ = oni::is_end(message.command);
      if (ended_) break;
      try {
        view_.pass(std::move(message), append);
      } catch (const oni::BadMessage& error) {
        context_.log(fmt::format("warning: skipped a message: {}", error.what()));
      }
    }
    journal_.append_frames(frames);
    journal_.skip();
    journal_.compact_if_due();
    return frames;
  }

  bool tell_of_stall(int seconds) {
    if (viewer_.link() == nullptr || (viewer_.link()->queued() == 0 && !viewer_.is_finishing()))
      return false;
    context_.log(fmt::format("the viewer has taken nothing for {} s; waiting for it", seconds));
    return true;
  }

  void watch_for_stall() {
    if (stall_ || !context_.has_other_consumers()) return;
    const double seconds = context_.values().number("Timeout");
    stall_ = context_.loop().after(oni::Seconds(seconds), [this, seconds] {
      context_.fail(fmt::format(
          "the viewer took nothing for {} s and held up the others, so it is cut off", seconds));
    });
  }

  Context& context_;
  Journal journal_;
  ViewMerger view_;
  bool has_new_wishes_ = false;
  oni::Pending stall_;
  oni::Silence silence_{context_.loop(), [this](int seconds) { return tell_of_stall(seconds); }};
  bool ended_ = false;
  ViewerConnection viewer_;
};

}  // namespace

void add_object_viewer(Catalogue& catalogue) {
  using Type = Key::Type;
  std::vector<Key> keys = {
      {.name = "Hostname",
       .help = "Its host, or @NAME if it is announced; by default the worksheet's "
               "defaultViewerHostName",
       .announced_kind = "viewer"},
      {"Port", Type::integer, "", "By default the worksheet's defaultViewerPort", 1, 65535},
      {"Via", Type::text, "", "An ssh host to tunnel through; Hostname is then as seen from there"},
      {"Launch", Type::flag, "false", "Starts a viewer here if none listens"},
      {"Timeout", Type::number, "30",
       "Seconds to wait for a viewer, or for one that holds up other consumers", 0.1, 1e8}};
  std::ranges::copy(look_keys(), std::back_inserter(keys));
  catalogue.add({.name = "ObjectViewer",
                 .role = Role::consumer,
                 .summary = "Sends its stream to a viewer",
                 .keys = keys,
                 .make = make<ObjectViewer>,
                 .paced = true});
}

}  // namespace arranger
