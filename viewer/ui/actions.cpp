#include "viewer/ui/actions.hpp"

#include "viewer/shelf/shipped.hpp"

namespace viewer {
namespace {

using Dialog = State::Dialog;
using Overlay = State::Overlay;

void frame_selection(State& state) {
  const auto part = state.selection.part();
  if (!part) return state.messages.say("Click on a part first.");
  const scene::Group alone{
      {{part->placement.primitive->shared_from_this(), part->placement.transform}}};
  render::Camera& camera = state.rig.steer();
  camera.frame(scene::Primitive("", alone), state.size.aspect());
  camera.distance *= 2;
}

void switch_following(State& state) {
  if (!state.rig.follows_selection && !state.selection.picked)
    return state.messages.say("Click on a part first.");
  state.rig.follows_selection = !state.rig.follows_selection;
}

/// Whether there is a text to act on. If so, it comes into view.
bool reveal_text(State& state) {
  if (!state.document) state.messages.say("No grammar is open.");
  if (state.document) state.panes.any = state.panes.source = true;
  return state.document != nullptr;
}

void edit_elsewhere(State& state) {
  if (!reveal_text(state) || !save_text(state, state.document)) return;
  std::vector<std::string> command = state.settings.text_editor;
  command.push_back(state.document->path());
  launch(state, command);
}

void resize_text(State& state, float factor) {
  state.preferences.text_size = std::round(state.preferences.text_size * factor);
  state.preferences.clamp();
}

void switch_overlay(State& state, Overlay overlay) {
  state.overlay = state.overlay == overlay ? Overlay::none : overlay;
}

#define SWITCH(member) \
  [](State& s) { s.member = !s.member; }, [](const State& s) { return s.member; }
#define WITH_TEXT(statement)         \
  [](State& s) {                     \
    if (reveal_text(s)) (statement); \
  }

const Action all_actions[] = {
    {"File", "Ctrl-O", "Open...", "Show a file in place of what is open",
     [](State& s) { s.dialog = Dialog::open; }},
    {"File", "", "Add...", "Show a file beside what is open",
     [](State& s) { s.dialog = Dialog::add; }},
    {"File", "Ctrl-S", "Save", "Write the text to its file", WITH_TEXT(save_text(s, s.document))},
    {"File", "Ctrl-Shift-S", "Save as...", "Write the text to another file, and go on with that",
     WITH_TEXT(s.dialog = Dialog::save_as)},
    {"File", "Ctrl-E", "Export...", "Write the scene as it is shown, for other programs",
     [](State& s) { s.dialog = Dialog::export_scene; }},
    {"File", "", "Film...", "Write the timeline, or a turn round the scene, as a video",
     [](State& s) { s.dialog = Dialog::film; }},
    {"File", "p", "Screenshot", "Write a numbered picture, without the panels",
     [](State& s) { s.take_screenshot(); }},
    {"File", "Ctrl-Q", "Quit", "Asks first if there is unsaved text",
     [](State& s) { s.quit = true; }},

    {"Edit", "Ctrl-Z", "Undo", "Take back the last word typed",
     WITH_TEXT(s.document->buffer.undo())},
    {"Edit", "Ctrl-Y", "Redo", "Bring back what was undone", WITH_TEXT(s.document->buffer.redo())},
    {"Edit", "Ctrl-F", "Find", "Search the text", WITH_TEXT(s.finding = true)},
    {"Edit", "", "Revert", "Go back to the text of the file; this can be undone",
     WITH_TEXT(s.document->revert())},
    {"Edit", "", "Open in my editor", "Save the text, and open it in your own editor",
     edit_elsewhere},
    {"Edit", "Ctrl-+", "Larger text", "For a projector", [](State& s) { resize_text(s, 1.15F); }},
    {"Edit", "Ctrl--", "Smaller text", "For long rules",
     [](State& s) { resize_text(s, 1 / 1.15F); }},

    {"View", "u", "Source", "The grammar's text, to edit", SWITCH(panes.source)},
    {"View", "y", "Gallery", "The examples", SWITCH(panes.gallery)},
    {"View", "e", "Editor", "Light, materials and entities", SWITCH(panes.editor)},
    {"View", "Tab", "Menu and panels", "Without them, the picture fills the window",
     SWITCH(panes.any)},
    {"View", "x", "Path tracing", "Refine the picture with true light whenever it rests",
     [](State& s) { s.style.tracing.wanted = !s.picture.tracing().is_on(); },
     [](const State& s) { return s.picture.tracing().is_on(); }},
    {"View", "n", "Antialiasing", "Smooth edges", SWITCH(style.antialias)},
    {"View", "t", "Textures", "Without them, parts have plain colours", SWITCH(style.textures)},
    {"View", "l", "Alpha test", "Leave out texels that are nearly clear", SWITCH(style.alpha_test)},
    {"View", "g", "Fog", "The editor sets its colour and range", SWITCH(style.fog)},
    {"View", "c", "Ambient occlusion", "Darken corners and hollows", SWITCH(style.occlusion)},
    {"View", "b", "Shadows", "Let parts cast shadows", SWITCH(style.shadow)},
    {"View", "m", "Move parts with the mouse",
     "A right drag turns a part, a middle drag shifts it, and its handles stretch it",
     SWITCH(moving_parts)},
    {"View", "Space", "Play or pause", "For behaviours and recordings",
     [](State& s) { s.timeline.play_or_pause(); }},
    {"View", ",", "A step back", "On the timeline", [](State& s) { s.timeline.step(-1); }},
    {"View", ".", "A step on", "On the timeline", [](State& s) { s.timeline.step(1); }},

    {"Camera", "Home", "Frame all", "Keep the whole scene in view, from this side",
     [](State& s) { s.rig.look_along(s.rig.camera().axes().col(2)); }},
    {"Camera", "End", "As at the start", "Give the camera back to the scene and its behaviours",
     [](State& s) { s.rig.reset(); }},
    {"Camera", "z", "Frame the selection", "Go close to the picked part", frame_selection},
    {"Camera", "1", "From the front", "Look along -z",
     [](State& s) { s.rig.look_along(scene::Vec3::UnitZ()); }},
    {"Camera", "2", "From the right", "Look along -x",
     [](State& s) { s.rig.look_along(scene::Vec3::UnitX()); }},
    {"Camera", "3", "From above", "Look along -y",
     [](State& s) { s.rig.look_along(scene::Vec3::UnitY()); }},
    {"Camera", "o", "Parallel view", "No perspective", [](State& s) { s.rig.switch_parallel(); },
     [](const State& s) { return s.rig.camera().parallel; }},
    {"Camera", "v", "Fly, steering with the pointer", "Esc stops", SWITCH(rig.flying)},
    {"Camera", "k", "Follow the selection", "Keep the picked part in the middle", switch_following,
     [](const State& s) { return s.rig.follows_selection; }},
    {"Camera", "j", "Let behaviours move the camera", "Moving it yourself turns this off",
     SWITCH(rig.directed)},

    {"Help", "h", "Keys", "All keys and what they do",
     [](State& s) { switch_overlay(s, Overlay::keys); }},
    {"Help", "F1", "Manual", "The page on the language of the text",
     [](State& s) { switch_overlay(s, Overlay::manual); }},
};

#undef SWITCH
#undef WITH_TEXT

}  // namespace

std::span<const Action> actions() { return all_actions; }

bool run_action(const Key& key, State& state) {
  std::string chord = key.chord();
  // Many layouts have the plus sign above the equals sign.
  if (chord == "Ctrl-=") chord = "Ctrl-+";
  if (chord == "Ctrl-Shift-Z") chord = "Ctrl-Y";
  for (const Action& action : actions()) {
    if (chord.empty() || chord != action.key) continue;
    state.attempt([&] { action.run(state); });
    return true;
  }
  return false;
}

bool save_text(State& state, const std::shared_ptr<Document>& document) {
  const bool untitled =
      document->is_new() && document->path().stem().string().starts_with("untitled");
  bool saved = false;
  if (untitled || is_shipped(document->path())) {
    state.dialog = Dialog::save_as;
  } else {
    state.attempt([&] {
      saved = document->save();
      if (!saved) state.dialog = Dialog::conflict;
    });
  }
  if (saved) {
    state.documents.report_saved(*document);
    state.preferences.remember(document->path());
  }
  state.document = document;
  return saved;
}

void launch(State& state, std::vector<std::string> command) {
  state.attempt([&] { state.companions.start(std::move(command)); });
}

}  // namespace viewer
