#pragma once

#include "scene/graph/pick.hpp"
#include "viewer/streams/receiver.hpp"
#include "viewer/ui/painter.hpp"
#include "viewer/ui/timeline.hpp"

namespace viewer {

/// One part of one entity.
struct Selection {
  int incoming = 0;
  std::string entity;
  /// From the entity's primitive downwards. In a batch, it begins with the member.
  scene::Route path;
  std::size_t section = 0;
};

/// All that the window's keys, mouse and panels act on.
class State {
 public:
  /// `wake` must be safe to call from any thread.
  State(const Settings& asked, const std::function<void()>& wake);
  ~State() { export_cancelled_ = true; }

  /// Takes in what has arrived and moves the picture along. Returns whether to redraw the window.
  bool update();
  /// Seconds until update() has something to do that no event will announce.
  std::optional<double> next_deadline() const;
  void write_final_results();
  /// Makes the next update() look at the streams again.
  void refresh() { news_ = true; }

  /// The camera, for a change by the user. From then on it no longer follows the scene.
  render::Camera& steer();
  /// Frames whatever comes next, as at the start.
  void follow_scene();
  void frame_all();
  void frame_selection();
  /// Keeps the selected part in the middle of the picture, or stops doing so.
  void switch_following();
  void look_along(const scene::Vec3& towards_eye);
  /// Coordinates as for Camera::ray().
  std::optional<scene::Hit> hit_at(double x, double y) const;

  void select(const std::optional<scene::Hit>& hit);
  /// Runs `use` on the selected entity, if it still exists, with the streams locked.
  void with_selection(const std::function<void(IncomingStream&, const scene::Entity&)>& use);
  /// The selected part in the world, and the primitive that keeps it alive.
  std::optional<std::pair<scene::Placement, scene::PrimitivePtr>> selected_part();
  void move_selection(const scene::Affine& world_change);
  /// Null takes the entity's own material away.
  void paint_selection(const scene::MaterialPtr& material);
  void edit_material(const scene::Material& material, const scene::Material& changed);

  /// Writes the next numbered file.
  void take_screenshot();
  void start_export(const std::filesystem::path& path);
  /// The fraction done, while an export runs.
  std::optional<double> export_progress() const;
  void say(const std::string& text);

  /// The part of the width that the source pane takes.
  static constexpr float source_share = 0.36F;

  const Settings settings;
  render::Style style;
  render::Camera camera;
  render::Size size;
  Snapshot snapshot;
  Timeline timeline;
  std::optional<Selection> selection;
  std::vector<std::pair<std::string, Clock::time_point>> messages;
  bool show_help = false;
  bool show_editor = false;
  bool show_panels = true;
  bool show_source = false;
  bool show_gallery = false;
  bool has_unsaved_text = false;
  bool moving_parts = false;
  /// Cockpit flight: the camera goes ahead, and turns towards the pointer.
  bool flying = false;
  /// Whether behaviours may move the camera. Steering ends that.
  bool directed = true;
  bool follows_selection = false;
  bool quit = false;
  int screenshot_scale = 1;
  bool screenshot_transparent = false;

 private:
  render::Shot shot(render::Size picture) const;
  void take_snapshot(bool everything = false);
  void advance_time(bool snapshot_is_new);
  void look_at_selection();
  void make_room_for_source();
  void change_selected_entity(const std::function<void(scene::Entity&)>& change);

  std::function<void()> wake_;
  std::atomic<bool> news_ = true;
  bool follows_scene_ = true;
  std::optional<scene::Vec3> direction_;
  /// Where the selected entity was picked in the frame.
  scene::Route place_;
  std::tuple<render::Camera, render::Style, render::Size> painted_;
  std::atomic<double> exported_ = 0;
  std::atomic<bool> export_cancelled_ = false;
  std::future<std::string> export_;

 public:
  // Last, since their threads use the members above.
  Painter painter;
  Receiver receiver;
};

}  // namespace viewer
