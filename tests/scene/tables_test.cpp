#include "tests/unit.hpp"

#include <random>

#include "scene/graph/hierarchy.hpp"
#include "scene/stream/stream.hpp"

namespace tables_test {

using namespace scene;

std::vector<std::string> colours_of(const PrimitivePtr& root) {
  std::vector<std::string> found;
  for_each_part({root.get()}, [&](const Placement& part) {
    found.push_back(
        colour_name(to_rgba(part.look.diffuse_of(*part.primitive->mesh()->sections[0].material))));
  });
  return found;
}

oni::CreateMany batch_of(const std::string& primitive, std::size_t size) {
  return {"m", primitive, "shift", oni::Data::pack(std::vector<float>(3 * size))};
}

TEST_CASE("a replaced material reaches the scene, and no earlier snapshot") {
  using List = std::vector<std::string>;
  Stream stream;
  stream.apply(oni::CombPrim{"p", {"@cube", "@cube"}, {{}, {}}, {{"#ff0000"}, {""}}});
  stream.apply(batch_of("p", 1));
  stream.apply(oni::Create{"a", "@cone"});
  stream.apply(oni::Paint{"a", "#ff0000"});
  const PrimitivePtr before = stream.root();
  const Colour mean = before->mean_colour();
  const std::string usual = colour_name(to_rgba(default_material()->diffuse));
  std::array others{before};

  stream.replace_material(*stream.definitions.material("#ff0000"), {.diffuse = {0, 0, 1, 1}},
                          others);
  CHECK(colours_of(stream.root()) == List{"#0000ff", usual, "#0000ff"});
  CHECK(colours_of(others[0]) == colours_of(stream.root()));
  CHECK(stream.root()->mean_colour()[2] > mean[2] + 0.3);

  stream.replace_material(*stream.definitions.material(""), {.diffuse = {0, 1, 0, 1}});
  stream.apply(oni::Create{"later", "@sphere"});
  CHECK(colours_of(stream.root()) == List{"#0000ff", "#00ff00", "#0000ff", "#00ff00"});
  Stream copy;
  stream.replay([&](const oni::Command& command) { copy.apply(command); });
  CHECK(colours_of(copy.root()) == colours_of(stream.root()));

  CHECK(colours_of(before) == List{"#ff0000", usual, "#ff0000"});
  CHECK((before->mean_colour() == mean).all());
}

TEST_CASE("clear forgets exactly the names with its prefix, whenever they were made") {
  Stream stream;
  std::set<std::string> names;
  std::mt19937 random(1);
  for (int round = 0; round < 2000; ++round) {
    const std::string name = std::to_string(random() % 300);
    if (random() % 8 == 0) {
      stream.apply(oni::Clear{name});
      std::erase_if(names, [&](const std::string& one) { return one.starts_with(name); });
    } else if (names.insert(name).second) {
      stream.apply(oni::CreateMat{name});
      stream.apply(oni::CombPrim{name, {"@cube"}, {{}}});
      stream.apply(oni::Create{name, name});
    }
  }
  CHECK(stream.root()->summary().parts == names.size());
  CHECK(stream.definitions.primitives().size() == names.size());
  CHECK(stream.definitions.materials().size() == names.size());
  for (const std::string& name : names) CHECK(stream.entities.find(name) != nullptr);
}

TEST_CASE("clear reaches the members of a batch") {
  Stream stream;
  stream.apply(batch_of("@cube", 25));
  stream.apply(oni::Paint{"m.12", "#ffffff"});
  stream.apply(oni::Clear{"m.1"});
  CHECK(stream.root()->summary().parts == 25 - 11);
}

TEST_CASE("wishes are merged by key, and replayed after a plain view") {
  Stream stream;
  stream.apply(oni::View{.wishes = {"sun=1", "sunset=2"}});
  stream.apply(oni::View{"#000000"});
  stream.apply(oni::View{.wishes = {"sun=3"}});
  CHECK_THROWS_AS(stream.apply(oni::View{.wishes = {"a=1", "sun"}}), oni::BadMessage);
  std::vector<oni::Command> sent;
  stream.replay([&](const oni::Command& command) { sent.push_back(command); });
  CHECK(sent == std::vector<oni::Command>{oni::View{"#000000"},
                                          oni::View{.wishes = {"sunset=2", "sun=3"}}});
}

/// Checks that the cluster's box holds all below it, and notes the children that it finds.
void descend(const Primitive& primitive, std::size_t index, Box above, std::vector<int>& seen) {
  const Hierarchy& tree = primitive.hierarchy();
  const Hierarchy::Cluster& cluster = tree.clusters.at(index);
  const Vec3 half = cluster.half.cast<double>() * 1.0001;
  above.clamp(Box(cluster.centre.cast<double>() - half, cluster.centre.cast<double>() + half));
  for (std::size_t i = cluster.first; i < cluster.first + cluster.count; ++i) {
    if (!cluster.leaf) {
      descend(primitive, i, above, seen);
    } else if (const Placement child = primitive.child(tree.order.at(i));
               above.contains(transformed(child.primitive->summary().box, child.transform))) {
      ++seen.at(tree.order[i]);
    }
  }
}

TEST_CASE("a hierarchy holds each child once, in the memory that is charged for it") {
  const std::size_t size = GENERATE(1000, 1800, 4096, 5500, 7000, 10000, 14000, 20000);
  const std::size_t stride = GENERATE(3, 12);
  const int dimensions = GENERATE(0, 1, 2, 3);
  Batch batch{built_in("@cube"), size, stride};
  batch.allocate();
  std::mt19937 random(size);
  for (std::size_t i = 0; i < size * stride; ++i) {
    const bool shifts = i % stride >= stride - 3;
    batch.numbers[i] = !shifts                   ? float(random() % 5) - 2
                       : int(i % 3) < dimensions ? float(random() % 10000) / 16
                                                 : 0;
  }
  const PrimitivePtr primitive = make_primitive("", batch);
  std::vector<int> seen(size);
  descend(*primitive, 0, Box(Vec3::Constant(-1e9), Vec3::Constant(1e9)), seen);
  CHECK(std::ranges::count(seen, 1) == std::ssize(seen));
  const Hierarchy& tree = primitive->hierarchy();
  CHECK(tree.clusters.capacity() * sizeof(Hierarchy::Cluster) + tree.order.capacity() * 4 <=
        Hierarchy::bytes_for(size));
}

}  // namespace tables_test
