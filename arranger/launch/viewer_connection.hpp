#pragma once

#include "arranger/engine/operator.hpp"
#include "oni/child.hpp"
#include "oni/tcp.hpp"

namespace arranger {

/// The way to a viewer: directly, or through an ssh host. It dials again when the link is lost,
/// and starts a local viewer if asked to.
class ViewerConnection {
 public:
  struct Handlers {
    /// link() is new, and has said hello.
    oni::Task on_connected;
    /// link() is null again. `complete` if the viewer has taken the end of the stream.
    std::function<void(bool complete)> on_lost;
    oni::Task on_written;
  };

  /// Reads the keys of an ObjectViewer, and fails the node if no viewer answers in time.
  ViewerConnection(Context& context, Handlers handlers);

  /// Null while there is no viewer.
  oni::Link* link() { return link_.get(); }
  /// Ends the stream on the present link, once.
  void finish();
  bool is_finishing() const { return finished_; }

 private:
  void dial();
  void tunnel();
  void launch();
  void adopt(std::unique_ptr<oni::Link> link);
  void lose(bool clean, const std::string& why);
  void start_waiting();

  Context& context_;
  Handlers handlers_;
  std::string host_;
  int port_;
  std::string last_fault_;
  /// Where the first link led.
  std::string chosen_address_;
  /// Whether the link has outlasted the moment in which it could be refused.
  bool settled_ = false;
  bool finished_ = false;
  std::unique_ptr<oni::Child> launched_;
  std::unique_ptr<oni::Child> ssh_;
  std::unique_ptr<oni::Link> link_;
  oni::Pending attempt_;
  oni::Pending deadline_;
};

}  // namespace arranger
