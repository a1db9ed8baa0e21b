// The readers of files, each with what is derived from it. They work in the current folder.
#include <fstream>

#include "arranger/launch/trust.hpp"
#include "arranger/operators/operators.hpp"
#include "arranger/worksheet/edits.hpp"
#include "generators/chaincode/chaincode.hpp"
#include "generators/collage/collage.hpp"
#include "generators/lsystem/lsystem.hpp"
#include "generators/nifs/nifs.hpp"
#include "generators/terrain/landscape.hpp"
#include "generators/turmite/turmite.hpp"
#include "generators/vehicle/model.hpp"
#include "generators/vehicle/vehicle.hpp"
#include "scene/formats/input.hpp"
#include "tests/fuzz/targets.hpp"
#include "viewer/settings.hpp"

namespace fuzz {
namespace {

using kit::Session;

/// Two steps and few parts, so that a run is short whatever the file asks for.
void derive(std::vector<std::string> files, const std::function<void(Session&)>& run) {
  std::error_code exists;
  std::filesystem::create_symlink("/dev/null", "nowhere.oni", exists);
  const kit::Options options{
      .files = std::move(files), .out = "nowhere.oni", .depth = 2, .max_parts = 2000};
  refusable([&] { Session(options, "fuzz").run(run); });
}

/// Reads the input as each kind of file in turn.
Targets::mapped_type generator(const std::vector<std::string>& extensions,
                               const std::function<void(Session&)>& run) {
  return [=](std::string_view input) {
    for (const std::string& extension : extensions) derive({saved(input, extension)}, run);
  };
}

/// The input is a model. After a line "=== a.v" comes its view, and so on for its other files.
void cpfg_model(std::string_view input) {
  const auto part = [&](const std::string& name) {
    const std::size_t at = input.find("=== " + name + '\n');
    const std::string_view rest = at == input.npos ? "" : input.substr(at + name.size() + 5);
    std::ofstream(name, std::ios::binary) << rest.substr(0, rest.find("=== "));
  };
  for (const char* name : {"a.v", "a.func", "a.con", "a.s", "a.mat", "a.map"}) part(name);
  const char* colours = input.find("=== a.map") == input.npos ? "a.mat" : "a.map";
  derive({saved(input.substr(0, input.find("=== ")), ".l"), "a.v", colours},
         [](Session& s) { lsystem::run(s, false); });
}

void turmites(std::string_view input) {
  derive({saved(input, ".tur")}, [](Session& s) { turmite::run(s, {.steps = 20}); });
  derive({}, [&](Session& s) { turmite::run(s, {.rule = std::string(input), .steps = 200}); });
}

void settings(std::string_view input) {
  derive({saved(input, ".terrain")}, [](Session& session) {
    // Millions of sites are allowed, whatever the depth, and would take minutes here.
    const terrain::Landscape land = terrain::read_landscape(session);
    double places = 0;
    for (const auto& rule : land.scatters) places += std::pow(land.size / rule.distance, 2);
    if (places < 2e4) terrain::run(session);
  });
  viewer::read_settings({"-c", saved(input, ".cfg")});
}

void model(std::string_view input) {
  const vehicle::Model part(saved(input, input.starts_with('<') ? ".dae" : ".gltf"));
  const std::vector weights(part.keys.size(), 0.5);
  for (const vehicle::Model::Piece& piece : part.pieces) piece.morphed(weights);
  for (const std::string& name : part.anchor_names()) part.anchor(name, weights);
}

void scene_file(std::string_view input) {
  scene::Stream stream;
  scene::SceneInput(saved(input, ".scene"), [](const std::string&) {
  }).play([&](const oni::Command& command) { stream.apply(command); });
  stream.root();
}

/// Does all that opening and saving do. Nothing is run.
void worksheet(std::string_view input) {
  static const arranger::Catalogue catalogue = arranger::load_operators([](const std::string&) {});
  auto sheet = arranger::Worksheet::load(saved(input, ".arr"));
  [&]() noexcept {
    const arranger::Graph graph(sheet, catalogue);
    for (const arranger::Problem& problem : graph.problems) problem.text();
    if (!graph.has_errors()) risks_of(sheet, graph);
    arrange(sheet, catalogue);
    name_streams(sheet, catalogue);
    const auto again =
        arranger::Worksheet::parse({"saved", sheet.text(), grammars::Source::Typography::keep});
    require(again.text() == sheet.text(), "a worksheet changes when it is saved");
  }();
}

}  // namespace

Targets file_targets() {
  return {{"chaincode", generator({".cc", ".chain"}, [](Session& s) { chaincode::run(s, false); })},
          {"collage", generator({".collage"}, [](Session& s) { collage::run(s, {}); })},
          {"eisenscript", generator({".es"}, [](Session& s) { collage::run(s, {}); })},
          {"lsystem", generator({".lsys", ".l"}, [](Session& s) { lsystem::run(s, false); })},
          {"nifs", generator({".def", ".ifs"}, [](Session& s) { nifs::run(s, ""); })},
          {"vehicle", generator({".mcl"}, [](Session& s) { vehicle::run(s, {}); })},
          {"cpfg", cpfg_model},
          {"turmite", turmites},
          {"settings", settings},
          {"model", model},
          {"scene", scene_file},
          {"worksheet", worksheet}};
}

}  // namespace fuzz
