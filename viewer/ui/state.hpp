#pragma once

#include "viewer/model/background_job.hpp"
#include "viewer/model/camera_rig.hpp"
#include "viewer/model/insight.hpp"
#include "viewer/model/layout.hpp"
#include "viewer/model/selection.hpp"
#include "viewer/model/timeline.hpp"
#include "viewer/shelf/companions.hpp"
#include "viewer/text/documents.hpp"
#include "viewer/ui/picture.hpp"

namespace viewer {

/// The parts that the window's keys, mouse and panels act on, and the order in which they move.
class State {
 public:
  enum class Dialog { open, add, export_scene, film, save_as, conflict, unsaved };
  enum class Overlay { none, keys, manual };

  /// `wake` must be safe to call from any thread.
  State(const Settings& asked, const std::function<void()>& wake);

  /// Takes in what has arrived and moves the picture along. Returns whether to redraw the window.
  bool update();
  /// Seconds until update() has something to do that no event will announce.
  std::optional<double> next_deadline() const;
  /// Makes the next update() look at the streams again.
  void refresh() { news_ = true; }
  /// Runs something that the user has asked for, and reports what it throws.
  void attempt(const std::function<void()>& work);

  /// Shows the files in place of those opened before, or beside them. A grammar that does not
  /// exist is begun, and a worksheet goes to the arranger.
  void open(std::vector<std::string> files, bool beside = false);
  /// Coordinates as for Camera::ray().
  std::optional<scene::Hit> hit_at(double x, double y) const;

  /// Writes the next numbered file.
  void take_screenshot();
  /// Of the scene at the time that is shown.
  void start_export(const std::filesystem::path& path);
  /// Of the whole timeline, from the camera as it is.
  void start_film(const std::filesystem::path& path);
  void write_final_results();
  /// A panel that an option has opened is not remembered, but one that the user has switched is.
  void remember_panes();

  const Settings settings;
  render::Style style;
  scene::ExportOptions exporting;
  Film film;
  render::Size film_size;
  int screenshot_scale = 1;
  bool screenshot_transparent = false;

  Preferences preferences;
  Panes panes;
  Layout layout;
  /// In pixels: the picture, and the whole window.
  render::Size size;
  render::Size window_size;
  Overlay overlay = Overlay::none;
  /// The dialog to open next.
  std::optional<Dialog> dialog;
  /// The text that commands act on, whether the keyboard is in it, and whether it is searched.
  std::shared_ptr<Document> document;
  bool typing = false;
  bool finding = false;
  bool moving_parts = false;
  bool quit = false;

  Messages messages;
  Snapshot snapshot;
  Timeline timeline;
  CameraRig rig;
  BackgroundJob job;

 private:
  void take_snapshot(bool everything = false);
  void update_documents(bool news);
  void move_camera();

  std::function<void()> wake_;
  Panes last_panes_ = panes;
  std::atomic<bool> news_ = true;
  /// Whether the timeline's last frame differed from the one before.
  bool in_motion_ = false;

 public:
  // Last, since their threads use the members above.
  Picture picture;
  Receiver receiver;
  Selection selection{receiver, timeline.frame};
  Documents documents{receiver, messages, Journal(Journal::usual_folder())};
  Insight insight{receiver, documents, wake_};
  Companions companions{wake_};
};

}  // namespace viewer
