#include "viewer/ui/state.hpp"

#include <fmt/core.h>

#include "grammars/source.hpp"
#include "viewer/exporting.hpp"
#include "viewer/results.hpp"
#include "viewer/ui/actions.hpp"

namespace viewer {

namespace fs = std::filesystem;

namespace {

bool have_same_streams(const scene::Primitive& a, const scene::Primitive& b) {
  return std::ranges::equal(a.group()->children, b.group()->children, {},
                            &scene::Group::Child::primitive, &scene::Group::Child::primitive);
}

double seconds_on_clock(Messages::Time time = std::chrono::steady_clock::now()) {
  return std::chrono::duration<double>(time.time_since_epoch()).count();
}

/// With the text shown, naming a file that does not exist begins it.
bool is_to_begin(const Settings& settings, const std::string& file) {
  return settings.source && settings.watches() &&
         Documents::can_begin(file, Journal(Journal::usual_folder()));
}

Settings without_new_files(Settings settings) {
  std::erase_if(settings.files, [&](const auto& file) { return is_to_begin(settings, file); });
  return settings;
}

}  // namespace

State::State(const Settings& asked, const std::function<void()>& wake)
    : settings(without_new_files(asked)),
      style(asked.style),
      exporting(asked.exporting),
      film(asked.film),
      film_size(asked.size),
      screenshot_transparent(asked.style.transparent),
      preferences(Preferences::load(Preferences::usual_file())),
      panes{.source = asked.source || preferences.source,
            .gallery = asked.gallery || preferences.gallery,
            .editor = asked.editor || preferences.editor},
      size(asked.size),
      window_size(asked.size),
      timeline(asked.time),
      rig(settings, first_camera),
      wake_(wake),
      picture(settings, wake),
      receiver(settings, [this] {
        if (!news_.exchange(true)) wake_();
      }) {
  style.transparent = false;
  for (const std::string& file : asked.files) {
    if (std::ranges::count(settings.files, file) == 0) {
      open({file}, true);
    } else if (asked.source) {
      preferences.remember(file);
    }
  }
  take_snapshot();
  update_documents(true);
  if (asked.source && asked.files.empty() && !documents.recoverable().empty())
    messages.say("There is unsaved text from an earlier run. See File, Unsaved.");
}

void State::attempt(const std::function<void()>& work) {
  try {
    work();
  } catch (const std::exception& error) {
    const bool no_memory = dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
    const std::string text = fmt::format("error: {}", no_memory ? "out of memory" : error.what());
    base::tell(text);
    messages.say(text);
  }
}

void State::open(std::vector<std::string> files, bool beside) {
  const auto is_worksheet = [](const std::string& file) {
    return grammars::extension_of(file) == ".arr";
  };
  for (const std::string& file : files) {
    if (is_worksheet(file)) launch(*this, {"anima-arranger", fs::absolute(file)});
  }
  std::erase_if(files, is_worksheet);
  if (files.empty()) return;
  attempt([&] {
    for (std::string& file : files) {
      if (!documents.can_begin(file)) {
        preferences.remember(file);
        continue;
      }
      messages.say(fs::path(file).filename().string() + " is new. Ctrl-S writes it.");
      file = documents.begin(file);
      panes.any = panes.source = typing = true;
      panes.gallery = false;
    }
    if (beside) return receiver.open(files);
    receiver.open_instead(files);
    rig.reset();
    timeline = Timeline(std::nullopt);
    refresh();
  });
}

void State::take_snapshot(bool everything) {
  Snapshot fresh = receiver.snapshot(everything);
  if (fresh.view != snapshot.view || !have_same_streams(*fresh.root, *snapshot.root))
    rig.scene_changed();
  snapshot = std::move(fresh);
  timeline.advance(snapshot, true, seconds_on_clock());
}

void State::update_documents(bool news) {
  documents.update(news);
  const auto& in_use = documents.in_use();
  if (std::ranges::count(in_use, document, &Documents::InUse::document) > 0) return;
  document =
      in_use.empty()
          ? nullptr
          : std::ranges::find(in_use, in_use.back().stream, &Documents::InUse::stream)->document;
  // Otherwise the scene would differ from the file, with nothing to say why.
  if (document && document->is_modified()) panes.source = true;
}

void State::move_camera() {
  const bool is_early = !timeline.playing && timeline.current_step() + 1 < timeline.step_count();
  rig.attend_to(is_early ? timeline.frame.root : nullptr);
  rig.update(snapshot, timeline.frame, size.aspect());
  if (const auto part = rig.follows_selection ? selection.part() : std::nullopt)
    rig.steer().target = part->centre();
}

void State::remember_panes() {
  const Panes before = std::exchange(last_panes_, panes);
  if (panes.source != before.source) preferences.source = panes.source;
  if (panes.gallery != before.gallery) preferences.gallery = panes.gallery;
  if (panes.editor != before.editor) preferences.editor = panes.editor;
}

bool State::update() {
  remember_panes();
  // While the picture cannot take news, it waits: the receiver then wakes us once a frame, and
  // not once a message.
  const bool news = (picture.wants_news() && news_.exchange(false)) || snapshot.holds_back;
  bool redraw = news;
  const scene::PrimitivePtr before = timeline.frame.drawn;
  const auto eye = timeline.frame.direction.eye;
  if (news) {
    attempt([&] { take_snapshot(); });
    for (const std::string& text : receiver.take_messages())
      messages.say(documents.without_drafts(text));
    quit = quit || receiver.is_finished();
  } else if (picture.wants_news()) {
    redraw = timeline.advance(snapshot, false, seconds_on_clock());
  }
  if (redraw)
    in_motion_ =
        !have_same_streams(*before, *timeline.frame.drawn) || eye != timeline.frame.direction.eye;
  update_documents(news);
  attempt([&] {
    redraw = insight.update(panes.any ? document : nullptr, timeline, selection, news) || redraw;
  });
  for (const auto& told : {job.take_outcome(), companions.take_failures()}) {
    for (const std::string& text : told) messages.say(text);
    redraw = redraw || !told.empty();
  }
  redraw = messages.expire(std::chrono::steady_clock::now()) || redraw;
  attempt([&] {
    move_camera();
    redraw = picture.update({snapshot, timeline.frame, rig.camera(), style, size}) || redraw;
  });
  return redraw || job.progress();
}

std::optional<double> State::next_deadline() const {
  double seconds = picture.next_deadline().value_or(INFINITY);
  if (picture.wants_news() && news_) seconds = 0;
  // Behaviours that are only waiting need not be asked as often as those that move something.
  if (picture.wants_news() && timeline.is_due()) seconds = std::min(seconds, in_motion_ ? 0 : 0.02);
  if (snapshot.holds_back || job.progress()) seconds = std::min(seconds, 0.1);
  if (const auto expiry = messages.next_expiry())
    seconds = std::min(seconds, seconds_on_clock(*expiry) - seconds_on_clock());
  return seconds == INFINITY ? std::nullopt : std::optional(std::max(seconds, 0.0));
}

std::optional<scene::Hit> State::hit_at(double x, double y) const {
  const render::Camera& camera = rig.camera();
  return scene::pick(*timeline.frame.root, camera.ray(x, y, size.aspect()), camera.parallel);
}

void State::take_screenshot() {
  attempt([&] {
    const fs::path name = settings.screenshot_name;
    scene::check_image_name(name);
    fs::create_directories(settings.screenshot_folder);
    for (int number = 0; number <= 9999; ++number) {
      const fs::path path =
          fs::path(settings.screenshot_folder) /
          fmt::format("{}{:04}{}", name.stem().string(), number, name.extension().string());
      if (fs::exists(path)) continue;
      render::Style wanted = style;
      wanted.transparent = screenshot_transparent;
      const Picture::Sight sight{
          snapshot,
          timeline.frame,
          rig.for_aspect(snapshot, timeline.frame, window_size.aspect()),
          wanted,
          {window_size.width * screenshot_scale, window_size.height * screenshot_scale}};
      if (picture.tracing().is_on()) {
        return job.start(path,
                         [path, shot = picture.shot_of(sight)](const auto& progress, const auto&) {
                           scene::save_image(Photographer(Settings()).take(shot, progress), path);
                         });
      }
      picture.save(sight, path);
      return messages.say("Saved " + path.lexically_normal().string());
    }
    throw std::runtime_error("all 10000 names for screenshots are taken");
  });
}

void State::start_export(const fs::path& path) {
  oni::View view = snapshot.view;
  const scene::Vec3 towards_eye = rig.camera().axes().col(2);
  view.towards_eye = {towards_eye.x(), towards_eye.y(), towards_eye.z()};
  scene::ExportJob wanted{timeline.frame.root, view, path, exporting};
  if (!exporting.solid) {
    // The dialog keeps them for the next solid.
    wanted.options.thickness.reset();
    wanted.options.resolution.reset();
  }
  add_motion(wanted, snapshot, timeline.frame);
  add_camera(wanted, rig.camera(), window_size.aspect());
  attempt([&] {
    job.start(path, [wanted](const auto& progress, const auto& warn) mutable {
      wanted.progress = progress;
      wanted.warn = warn;
      scene::export_scene(wanted);
    });
  });
}

void State::start_film(const fs::path& path) {
  attempt([&] {
    check_video_name(path);
    Settings wanted{.size = film_size, .film = film};
    wanted.film.video = path;
    wanted.film.frames.clear();
    rig.attend_to(nullptr);
    const render::Camera camera = rig.for_aspect(snapshot, timeline.frame, film_size.aspect());
    job.start(path, [wanted, camera, taken = snapshot, frame = timeline.frame, own = style](
                        const auto& progress, const auto&) mutable {
      wanted.film.progress = progress;
      write_results(wanted, taken, frame, camera, own, wanted.size);
    });
  });
}

void State::write_final_results() {
  picture.interrupt();
  take_snapshot(true);
  move_camera();
  render::Style last = style;
  last.transparent = screenshot_transparent;
  Player::Frame frame = timeline.frame;
  frame.drawn = frame.root;
  const render::Camera camera = rig.for_aspect(snapshot, frame, window_size.aspect());
  frame.direction = {.light = frame.direction.light};
  write_results(settings, snapshot, frame, camera, last, window_size);
}

}  // namespace viewer
