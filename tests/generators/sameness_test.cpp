// However a scene is made and carried, it has the same parts, colours, textures and sites.
#include "tests/unit.hpp"

#include "generators/chaincode/chaincode.hpp"
#include "generators/collage/collage.hpp"
#include "generators/lsystem/lsystem.hpp"
#include "generators/nifs/nifs.hpp"
#include "generators/terrain/landscape.hpp"
#include "generators/turmite/turmite.hpp"
#include "generators/vehicle/vehicle.hpp"
#include "scene/formats/input.hpp"
#include "tests/generators/random_grammar.hpp"
#include "tests/generators/run.hpp"

namespace sameness_test {

/// A part or a site as numbers, each in units of the error that it may have.
using Row = Eigen::Array<double, 24, 1>;
using Rows = std::vector<Row>;

Row row_of(const scene::Affine& transform) {
  Row row = Row::Zero();
  row.head<12>() = transform.matrix().reshaped().array() / 2e-3;
  return row;
}

Row row_of(const test::Part& part) {
  Row row = row_of(part.transform);
  // Colours are rounded to bytes at every level of a shared graph.
  row.segment<4>(12) = part.colour.cast<double>() * 255 / 3;
  const scene::Mesh& mesh = *part.shape->mesh();
  row[16] = 2.0 * double(mesh.triangles.size());
  for (const scene::Vec3f& p : mesh.positions)
    row.segment<3>(17) += p.cast<double>().array().square() * 1e3 / double(mesh.positions.size());
  for (std::size_t i = 0; part.shows_vertex_colours && i < mesh.colours.size(); ++i)
    row[20] += 2 + mesh.colours[i][0] + 3 * mesh.colours[i][1] + 9 * mesh.colours[i][2];
  if (part.texture) row.tail<3>() = 2 + part.texture->mean.head<3>().cast<double>() * 255;
  return row;
}

Rows rows_of(scene::Stream& stream, bool with_sites = true) {
  Rows rows;
  for (const test::Part& part : test::parts_of(*stream.root())) rows.push_back(row_of(part));
  for (std::size_t i = 0; with_sites && i < stream.entities.table_size(); ++i) {
    const scene::Entity& entity = stream.entities[i];
    if (!entity.extras) continue;
    for (const scene::Site& site : entity.extras->sites)
      rows.push_back(row_of(entity.world_from_entity * site.entity_from_site));
  }
  return rows;
}

Rows rows_of(const test::Run& run) {
  scene::Stream stream = run.stream();
  return rows_of(stream);
}

Rows rows_of_file(const std::string& path, bool with_sites = true) {
  scene::Stream stream;
  scene::SceneInput(path, [](const std::string& warning) {
    FAIL(warning);
  }).play([&](const oni::Command& command) { stream.apply(command); });
  return rows_of(stream, with_sites);
}

const std::string no_difference;

/// That if the rows pair off, else what differs.
std::string difference(const Rows& first, const Rows& second) {
  if (first.size() != second.size())
    return fmt::format("{} parts and sites against {}", first.size(), second.size());
  const auto key = [](const Row& row) { return row[9] + 0.7 * row[10] + 0.3 * row[11]; };
  std::multimap<double, const Row*> unpaired;
  for (const Row& row : second) unpaired.emplace(key(row), &row);
  for (const Row& row : first) {
    auto best = unpaired.end();
    double least = INFINITY;
    for (auto at = unpaired.lower_bound(key(row) - 2);
         at != unpaired.end() && at->first < key(row) + 2; ++at) {
      const double error = (row - *at->second).abs().maxCoeff();
      if (error < least) std::tie(least, best) = std::pair(error, at);
    }
    if (least > 1) {
      std::ostringstream text;
      text << "no partner for " << row.transpose();
      if (best != unpaired.end()) text << "\nthe nearest is " << best->second->transpose();
      return text.str();
    }
    unpaired.erase(best);
  }
  return "";
}

struct Language {
  /// The extension, and the piece of test::RandomText that makes a file.
  std::string name;
  std::function<void(kit::Session&)> run;
  bool shards;
  std::vector<std::string> options{};
};

const std::vector<Language>& languages() {
  const auto lsystem = [](kit::Session& session) { lsystem::run(session, false); };
  const auto chain = [](kit::Session& session) { chaincode::run(session, false); };
  const auto nifs = [](kit::Session& session) { nifs::run(session, ""); };
  const auto collage = [](kit::Session& session) { collage::run(session, {}); };
  const auto cars = [](kit::Session& session) { vehicle::run(session, {.count = 4}); };
  const auto ant = [](kit::Session& session) {
    std::string rule;
    std::ifstream(std::exchange(session.options.files, {}).at(0)) >> rule;
    turmite::run(session, {.rule = rule, .steps = 300});
  };
  static const std::vector<Language> all = {{"lsys", lsystem, false},
                                            {"l", lsystem, false, {"--depth", "3"}},
                                            {"chain", chain, false},
                                            {"cc", chain, false},
                                            {"def", nifs, true},
                                            {"ifs", nifs, true, {"--set", "size=0.06"}},
                                            {"collage", collage, true},
                                            {"es", collage, true},
                                            {"terrain", terrain::run, true},
                                            {"mcl", cars, true},
                                            {"ant", ant, false}};
  return all;
}

TEST_CASE("shared, flat, grown, sharded and recorded are the same scene") {
  const char* more = std::getenv("ANIMA_GRAMMARS");
  const Language& language = languages()[GENERATE(range(std::size_t{0}, languages().size()))];
  const int seed = GENERATE_COPY(range(1, 1 + (more != nullptr ? std::stoi(more) : 12)));
  const test::Folder folder;
  folder.write("a.ppm", "P6 1 1 255\nabc");
  folder.write("b.ppm", "P6 2 1 255\nzAAxAA");
  const std::string text = test::RandomText(seed).expand('`' + language.name + '`');
  const std::string file = folder.write("g." + language.name, text);
  INFO("--seed " << seed << " of this ." << language.name << " file:\n" << text);
  const auto run = [&](std::vector<std::string> arguments) {
    arguments.insert(arguments.end(), {file, "--seed", std::to_string(seed)});
    arguments.insert(arguments.end(), language.options.begin(), language.options.end());
    return test::generate(arguments, language.run);
  };

  const test::Run shared = run({"--out", folder.path("shared.oni")});
  const Rows whole = rows_of(shared);
  const test::Run flat = run({"--flat", "--out", folder.path("flat.oni")});
  CHECK(difference(whole, rows_of(flat)) == no_difference);
  CHECK(difference(whole, rows_of(run({"--grow"}))) == no_difference);
  CHECK(difference(whole, rows_of_file(folder.path("shared.oni"))) == no_difference);
  CHECK(difference(whole, rows_of_file(folder.path("flat.oni"))) == no_difference);
  for (const test::Run* one : {&shared, &flat}) {
    scene::Stream stream = one->stream();
    scene::Stream replayed;
    stream.replay([&](const oni::Command& command) { replayed.apply(command); });
    CHECK(difference(whole, rows_of(replayed)) == no_difference);
    scene::export_scene({.root = stream.root(), .path = folder.path("exported.oni")});
    CHECK(difference(rows_of(stream, false), rows_of_file(folder.path("exported.oni"))) ==
          no_difference);
  }
  if (!language.shards) return;
  Rows pieces;
  for (const char* shard : {"0/3", "1/3", "2/3"})
    std::ranges::copy(rows_of(run({"--shard", shard})), std::back_inserter(pieces));
  CHECK(difference(whole, pieces) == no_difference);
}

TEST_CASE("the comparison of scenes sees shape, colour, texture and place") {
  const test::Part cube{scene::built_in("@cube"), scene::Affine::Identity(), {1, 1, 1, 1}};
  std::vector<test::Part> others(4, cube);
  others[0].shape = scene::built_in("@cone");
  others[1].colour[2] = 0.98F;
  others[2].texture = std::make_shared<scene::Texture>(scene::Image{1, 1, {{0, 0, 0, 255}}});
  others[3].transform.translation().z() = 0.003;
  CHECK(difference({row_of(cube)}, {row_of(cube)}).empty());
  for (const test::Part& other : others)
    CHECK(!difference({row_of(cube)}, {row_of(other)}).empty());
}

}  // namespace sameness_test
