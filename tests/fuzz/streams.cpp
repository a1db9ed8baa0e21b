// The wire decoder, and the scene tables with all that reads them.
#include "grammars/text.hpp"
#include "oni/frames.hpp"
#include "scene/bounds.hpp"
#include "scene/formats/export.hpp"
#include "tests/fuzz/targets.hpp"
#include "viewer/cut/cut.hpp"
#include "viewer/director.hpp"
#include "viewer/pick.hpp"

namespace fuzz {
namespace {

void decode_both_ways(std::string_view text) {
  oni::Command command;
  try {
    command = oni::decode(text);
  } catch (const oni::BadMessage&) {
    return;
  }
  const std::string written = oni::to_text(command);
  require(oni::to_text(oni::decode(written)) == written, "a command changes on its way");
  oni::dispatch(command, [](const oni::CreateTex& c) { c.data.unpack<char>(); });
}

void wire(std::string_view input) {
  for (const std::string_view line : grammars::split(input, "\n")) decode_both_ways(line);
  oni::Deframer frames;
  for (; !input.empty(); input.remove_prefix(std::min<std::size_t>(input.size(), 7))) {
    frames.feed(input.substr(0, 7));
    while (const auto frame = frames.next()) decode_both_ways(*frame);
  }
}

void look_at(const scene::PrimitivePtr& root) {
  viewer::Camera camera;
  camera.frame(*root, 1);
  viewer::Cut cut;
  make_cut({root, camera, {32, 32}, {.budget = 2000}}, cut);
  viewer::pick(*root, camera.ray(0, 0, 1), false);
}

void check_replay(scene::Stream& stream) {
  scene::Stream copy({.defer = true});
  // What was allowed step by step may be beyond a limit as one message.
  refusable([&] {
    stream.replay([&](const oni::Command& command) { copy.apply(command); });
    require(copy.root()->summary().triangles == stream.root()->summary().triangles,
            "a replay gives another scene");
  });
}

/// A command a line, since the fuzzer would rarely get the length of a frame right.
void tables(std::string_view input) {
  viewer::Feed feed{.stream = scene::Stream({.defer = true})};
  for (const std::string_view line : grammars::split(input, "\n"))
    refusable([&] { feed.apply(oni::decode(line)); });
  feed.show();
  check_replay(feed.stream);
  const viewer::Snapshot snapshot{scene::merge({feed.shown.root}), {{feed.shown}}};
  look_at(viewer::Director().at(snapshot, 0.7).drawn);
  const std::vector<std::string> formats = scene::export_extensions();
  scene::export_scene({.root = feed.shown.root,
                       .path = "export",
                       .options = {.max_megabytes = 0.1},
                       .format = formats[input.size() % formats.size()]});
}

void behaviour(std::string_view input) {
  viewer::Feed feed{.name = "stream", .stream = scene::Stream()};
  feed.apply(oni::Create{"box", "@cube"});
  feed.apply(oni::Behave{"script", std::string(input)});
  feed.show();
  const viewer::Snapshot snapshot{scene::merge({feed.shown.root}), {{feed.shown}}};
  viewer::Director director;
  director.notice_ticks(2, 0.5);
  director.notice({scene::Event::Kind::click, "box", 1});
  // A frame is made where nobody could be told of a refusal.
  [&]() noexcept {
    for (const double time : {0.0, 0.6, 2.0, 1e6}) director.at(snapshot, time).camera({});
    require(director.extent(snapshot).first >= 0, "the timeline has no length");
  }();
}

}  // namespace

Targets stream_targets() { return {{"wire", wire}, {"tables", tables}, {"behaviour", behaviour}}; }

}  // namespace fuzz
