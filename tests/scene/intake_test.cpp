// The tables that are built for speed, each against a plain one.
#include <cstring>
#include <random>
#include <thread>
#include "tests/unit.hpp"

#include "scene/stream/stream.hpp"
#include "tests/folder.hpp"

namespace intake_test {

using namespace scene;

TEST_CASE("the table of names agrees with std::map") {
  std::vector<std::string> names(3000);
  for (std::size_t i = 0; i < names.size(); ++i) names[i] = std::to_string(i);
  const auto name_of = [&](std::uint32_t number) -> const std::string& { return names[number]; };
  NameTable table;
  std::map<std::string, std::uint32_t> plain;
  std::mt19937 random(4);
  for (int i = 0; i < 100'000; ++i) {
    const std::uint32_t number = random() % std::min(3000, 8 + i / 16);
    const std::string& name = names[number];
    const bool known = plain.contains(name);
    if (table.find(name, name_of) != (known ? std::optional(number) : std::nullopt)) FAIL(name);
    if (known && random() % 2 == 0) {
      table.remove(name, name_of);
      plain.erase(name);
    } else if (table.add(name, number, name_of) != plain.emplace(name, number).second) {
      FAIL(name);
    }
  }
  CHECK(table.size() == plain.size());
}

TEST_CASE("a root that workers make has every entity in its place", "[threads]") {
  constexpr int count = 30'000;
  Stream stream;
  for (int i = 0; i < count; ++i)
    stream.apply(oni::Create{std::to_string(i), "@cube", to_wire(translation(Vec3(i, 0, 0)))});
  stream.apply(oni::Destroy{"20000"});
  const PrimitivePtr root = stream.root();
  std::vector<double> places;
  std::vector<double> labels;
  for (const Group::Child& page : root->group()->children) {
    for (const Group::Child& entity : page.primitive->group()->children) {
      places.push_back(entity.parent_from_child.translation().x());
      labels.push_back(entity.label);
    }
  }
  std::vector<double> expected;
  for (int i = 0; i < count; ++i) {
    if (i != 20'000) expected.push_back(i);
  }
  CHECK((places == expected && labels == expected));
  CHECK(root->summary().parts == count - 1);
  CHECK(root->summary().box.max().x() == count - 0.5);
}

TEST_CASE("pieces of slabs keep their bytes, and their memory is used again", "[threads]") {
  constexpr std::size_t size = 200'001;
  Slabs slabs;
  std::vector<std::shared_ptr<void>> pieces;
  for (int i = 0; i < 100; ++i) std::memset(pieces.emplace_back(slabs.cut(size)).get(), i, size);
  for (int i = 0; i < 100; ++i)
    CHECK(std::count(static_cast<char*>(pieces[i].get()),
                     static_cast<char*>(pieces[i].get()) + size, char(i)) == size);

  // However many were kept before, this leaves room to keep one more.
  auto first = Slabs().cut(size);
  const void* address = first.get();
  std::memset(first.get(), 7, size);
  std::jthread([last_user = std::move(first)] {}).join();
  const auto second = Slabs().cut(size);
  REQUIRE(second.get() == address);
  CHECK(static_cast<char*>(second.get())[size - 1] == 7);
}

TEST_CASE("the path of a texture may begin with a host") {
  const test::Folder folder;
  save_image({1, 1, {Rgba{1, 2, 3, 255}}}, folder.path("brick.png"));
  Stream stream({{folder.path("")}});
  for (const char* path : {"localhost:brick.png", ":brick.png"}) {
    stream.apply(oni::LoadTex{path, path});
    CHECK(stream.definitions.material(path)->texture->image.pixels[0] == Rgba{1, 2, 3, 255});
  }
  CHECK_THROWS_AS(stream.apply(oni::LoadTex{"t", "localhost:../brick.png"}), oni::BadMessage);
}

}  // namespace intake_test
