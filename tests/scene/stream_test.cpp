#include "scene/stream/stream.hpp"

#include "tests/unit.hpp"

#include "oni/codec.hpp"
#include "scene/graph/bounds.hpp"

using namespace scene;

namespace {

oni::Trafos shift(double x) { return to_wire(translation({x, 0, 0})); }

std::vector<double> places(Stream& stream) {
  std::vector<double> found;
  for_each_part({stream.root().get()},
                [&](const Placement& part) { found.push_back(part.transform.translation().x()); });
  std::ranges::sort(found);
  return found;
}

const oni::CreateMany three{"m", "@cube", "shift",
                            oni::Data::pack(std::vector<float>{1, 0, 0, 2, 0, 0, 3, 0, 0})};

}  // namespace

TEST_CASE("trafos multiply in the order written, and modify from the left") {
  Stream stream;
  const oni::Matrix twice = to_wire(scaling({2, 2, 2}))[0];
  stream.apply(oni::Create{"a", "@cube", {twice, shift(1)[0]}});
  CHECK(places(stream) == std::vector{2.0});
  stream.apply(oni::Modify{"a", shift(1)});
  CHECK(places(stream) == std::vector{3.0});
  stream.apply(oni::Set{"a", "@sphere"});
  CHECK(places(stream) == std::vector{3.0});
}

TEST_CASE("members of a batch can be named, and a replay gives the same scene") {
  Stream stream;
  for (const oni::Command& command : std::vector<oni::Command>{
           three, oni::Modify{"m.1", shift(10)}, oni::Destroy{"m.0"}, oni::Modify{"m", shift(100)},
           oni::Create{"a", "@cube"}, oni::CreateComp{"c", {"a", "m.2"}},
           oni::Modify{"c", shift(1000)}}) {
    stream.apply(command);
  }
  CHECK(places(stream) == std::vector{112.0, 1000.0, 1103.0});
  Stream copy;
  stream.replay(
      [&](const oni::Command& command) { copy.apply(oni::decode(oni::to_text(command))); });
  for (Stream* one : {&stream, &copy}) {
    one->apply(oni::Destroy{"c"});
    CHECK(places(*one) == std::vector{112.0});
    one->apply(oni::Clear{});
    CHECK(places(*one).empty());
  }
}

TEST_CASE("a wrong command changes nothing") {
  Stream stream;
  stream.apply(three);
  for (const oni::Command& wrong : std::vector<oni::Command>{
           oni::Create{"a", "none"}, oni::Modify{"m.3", shift(1)}, oni::Paint{"m", "none"},
           oni::CombPrim{"p", {"p"}, {{}}}, oni::CreateTex{"t", 2, 2, three.data, 4},
           oni::LoadTex{"t", "../picture.png"}}) {
    CHECK_THROWS_AS(stream.apply(wrong), oni::BadMessage);
  }
  CHECK(places(stream) == std::vector{1.0, 2.0, 3.0});
}

TEST_CASE("counts and bounds come from the graph") {
  Stream stream;
  stream.apply(oni::CombPrim{"p", {"@cube"}, {{}}});
  for (int level = 0; level < 40; ++level)
    stream.apply(oni::CombPrim{"p", {"p", "p"}, {{}, shift(std::ldexp(1, level))}});
  stream.apply(oni::Create{"a", "p"});
  CHECK(stream.root()->summary().parts == std::ldexp(1, 40));
  CHECK(tight_box(*stream.root()).max().x() == Approx(std::ldexp(1, 40)));
}

TEST_CASE("bounds stay tight under many turns") {
  Stream stream;
  stream.apply(oni::CombPrim{"p", {"@sphere"}, {{}}});
  for (int level = 0; level < 30; ++level)
    stream.apply(oni::CombPrim{"p", {"p"}, {to_wire(rotation_xyz({0.5, 0.6, 0.7}))}});
  stream.apply(oni::Create{"a", "p"});
  CHECK(tight_box(*stream.root()).sizes().isApprox(Vec3::Ones(), 1e-4));
}
