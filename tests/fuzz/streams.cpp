// The wire decoder, and the scene tables with all that reads them.
#include "base/text.hpp"
#include "oni/fast/steps.hpp"
#include "oni/frames.hpp"
#include "render/live/live_renderer.hpp"
#include "scene/formats/export.hpp"
#include "scene/graph/bounds.hpp"
#include "scene/graph/pick.hpp"
#include "tests/fuzz/targets.hpp"
#include "viewer/player.hpp"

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
  for (const std::string_view line : base::split(input, "\n")) decode_both_ways(line);
  oni::Deframer frames;
  for (; !input.empty(); input.remove_prefix(std::min<std::size_t>(input.size(), 7))) {
    frames.feed(input.substr(0, 7));
    while (const auto frame = frames.next()) decode_both_ways(*frame);
  }
}

/// The input as members to be packed, then as damage to those, and as packed members itself.
void packed(std::string_view input) {
  const auto data_of = [](std::string_view bytes) {
    return oni::Data::pack(std::vector<char>(bytes.begin(), bytes.end()));
  };
  const oni::steps::Members members{data_of(input.substr(0, input.size() / 48 * 48))};
  if (const auto steps = oni::steps::pack(members)) {
    require(oni::steps::unpack(*steps) == members, "packing changes a batch");
    std::vector<char> bytes = steps->unpack<char>();
    for (std::size_t i = 0; i + 1 < std::min<std::size_t>(input.size(), 8); i += 2)
      bytes[std::uint8_t(input[i]) * bytes.size() / 256] = input[i + 1];
    refusable([&] { oni::steps::unpack(oni::Data::pack(bytes)); });
  }
  refusable([&] { oni::steps::unpack(data_of(input)); });
}

void look_at(const scene::PrimitivePtr& root) {
  render::Camera camera;
  camera.frame(*root, 1);
  static const auto renderer = render::make_live_renderer({.threads = 1, .patience = 1e-3});
  render::Picture picture;
  renderer->preview({root, camera, {}, {48, 48}}, picture);
  scene::pick(*root, camera.ray(0, 0, 1), false);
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
  viewer::IncomingStream incoming{.stream = scene::Stream({.defer = true})};
  for (const std::string_view line : base::split(input, "\n"))
    refusable([&] { incoming.apply(oni::decode(line)); });
  incoming.show();
  check_replay(incoming.stream);
  const viewer::Snapshot snapshot{scene::merge({incoming.shown.root}), {{incoming.shown}}};
  look_at(viewer::Player().at(snapshot, 0.7).drawn);
  const std::vector<std::string> formats = scene::export_extensions();
  scene::export_scene({.root = incoming.shown.root,
                       .path = "export",
                       .options = {.max_megabytes = 0.1},
                       .format = formats[input.size() % formats.size()]});
}

void behaviour(std::string_view input) {
  viewer::IncomingStream incoming{.name = "stream", .stream = scene::Stream()};
  incoming.apply(oni::Create{"box", "@cube"});
  incoming.apply(oni::Behave{"script", std::string(input)});
  incoming.show();
  const viewer::Snapshot snapshot{scene::merge({incoming.shown.root}), {{incoming.shown}}};
  viewer::Player player;
  player.notice_ticks(2, 0.5);
  player.notice({scene::Event::Kind::click, "box", 1});
  // A frame is made where nobody could be told of a refusal.
  [&]() noexcept {
    for (const double time : {0.0, 0.6, 2.0, 1e6}) player.at(snapshot, time).camera({});
    require(player.extent(snapshot).first >= 0, "the timeline has no length");
  }();
}

}  // namespace

Targets stream_targets() {
  return {{"wire", wire}, {"packed", packed}, {"tables", tables}, {"behaviour", behaviour}};
}

}  // namespace fuzz
