// The generators that need no process.
#include <fmt/core.h>

#include "arranger/operators/operators.hpp"
#include "oni/rate.hpp"
#include "scene/formats/input.hpp"
#include "scene/geometry/shapes.hpp"

namespace arranger {
namespace {

using scene::Affine;
using scene::Vec3;
using Type = Key::Type;

/// Sends what next() gives, and waits after each tick as the rate says.
class Paced : public Operator {
 public:
  Paced(Context& context, double rate) : context_(context), rate_(rate) {}

  void work() final {
    while (!timer_ && context_.can_send()) {
      oni::Command command = next();
      if (oni::is_end(command)) return context_.finish();
      if (oni::is<oni::Tick>(command) && rate_ > 0) wait();
      if (!oni::is<oni::Hello>(command) && !oni::is_control(command))
        context_.send({std::move(command)});
    }
  }

  void control(const oni::Command& command) final {
    if (!oni::is<oni::Faster, oni::Slower>(command)) return;
    rate_ = oni::rate_after(command, rate_);
    if (timer_) wait();
  }

 protected:
  virtual oni::Command next() = 0;

 private:
  void wait() {
    timer_ = context_.loop().after(oni::Seconds(1 / rate_), [this] {
      timer_.reset();
      context_.wake();
    });
  }

  Context& context_;
  double rate_;
  oni::Pending timer_;
};

class FileSource : public Paced {
 public:
  explicit FileSource(Context& context)
      : Paced(context, context.is_watched() ? context.values().number("Rate") : 0),
        input_(context.folder() / context.values().text("File"),
               [&context](const std::string& text) { context.log(text); }) {}

 private:
  oni::Command next() override { return input_.next().value(); }

  scene::SceneInput input_;
};

/// Two rounds of pyramids cover both faces of the strip. Then they go, and it all begins again.
class Moebius : public Paced {
 public:
  explicit Moebius(Context& context)
      : Paced(context, context.is_watched() || !context.has_tick_limit()
                           ? context.values().number("Rate")
                           : 0),
        radius_(context.values().number("Radius")),
        due_{scene::to_wire("pyramid", scene::pyramid_mesh(), "")} {}

 private:
  static constexpr int count = 96;

  oni::Command next() override {
    if (due_.empty()) plan_step();
    oni::Command command = std::move(due_.front());
    due_.pop_front();
    return command;
  }

  void plan_step() {
    const int index = step_ % count;
    const std::string name = fmt::format("obj{}", index + 1);
    if (step_ < count) {
      const double angle = 4 * std::numbers::pi * index / count;
      const Vec3 size = radius_ * Vec3(0.4, 0.12, 4 * std::numbers::pi / count);
      const Affine place = scene::rotation(Vec3::UnitY(), angle) *
                           scene::translation({radius_, 0, 0}) *
                           scene::rotation(Vec3::UnitZ(), angle / 2) * scene::scaling(size) *
                           scene::translation({0, 0.5, 0});
      const scene::Colour colour = scene::from_hsv({360.F * index / count, 0.6F, 0.9F, 1});
      due_ = {oni::Create{name, "pyramid", scene::to_wire(place)},
              oni::Paint{name, scene::colour_name(scene::to_rgba(colour))}};
    } else {
      due_ = {oni::Destroy{name}};
    }
    due_.emplace_back(oni::Tick{});
    step_ = (step_ + 1) % (2 * count);
  }

  double radius_;
  std::deque<oni::Command> due_;
  int step_ = 0;
};

class OneObject : public Operator {
 public:
  OneObject(Context& context, std::optional<oni::AddPrim> definition, std::string primitive,
            double scale)
      : context_(context),
        definition_(std::move(definition)),
        create_{"obj1", std::move(primitive),
                scene::to_wire(scene::scaling(Vec3::Constant(scale)))} {}

  void work() override {
    if (!context_.can_send()) return;
    if (definition_) context_.send({*definition_});
    context_.send({create_,
                   nullptr,
                   {oni::Paint{"obj1", scene::colour_name(context_.values().colour("Paint"))}}});
    context_.send({oni::Tick{}});
    context_.finish();
  }

 private:
  Context& context_;
  std::optional<oni::AddPrim> definition_;
  oni::Create create_;
};

/// The unit vectors of the points, with all changes of sign and all cyclic shifts.
std::vector<Vec3> symmetric(std::initializer_list<Vec3> points) {
  std::vector<Vec3> all;
  for (const Vec3& point : points) {
    for (int i = 0; i < 24; ++i) {
      Vec3 one;
      for (int k = 0; k < 3; ++k)
        one[(k + i / 8) % 3] = point.normalized()[k] * ((i >> k & 1) != 0 ? -1 : 1);
      if (std::ranges::count(all, one) == 0) all.push_back(one);
    }
  }
  return all;
}

/// A Platonic solid has a face towards each corner of its dual.
oni::AddPrim platonic(const std::string& shape) {
  constexpr double phi = std::numbers::phi;
  std::vector<Vec3> corners = symmetric({{1, 1, 1}});
  std::vector<Vec3> normals = symmetric({{1, 0, 0}});
  if (shape == "tetrahedron") {
    normals = corners;
    std::erase_if(corners, [](const Vec3& p) { return p.prod() < 0; });
    std::erase_if(normals, [](const Vec3& p) { return p.prod() > 0; });
  } else if (shape == "dodecahedron" || shape == "icosahedron") {
    corners = symmetric({{1, 1, 1}, {0, 1 / phi, phi}});
    normals = symmetric({{0, phi, 1}});
  }
  if (shape == "octahedron" || shape == "icosahedron") std::swap(corners, normals);
  oni::AddPrim solid{shape, {}, {""}};
  for (const Vec3& normal : normals) {
    const auto height = [&](const Vec3& p) { return p.dot(normal); };
    const double top = height(std::ranges::max(corners, {}, height));
    std::vector<Vec3> face = corners;
    std::erase_if(face, [&](const Vec3& p) { return height(p) < top - 1e-9; });
    const Vec3 u = normal.unitOrthogonal();
    std::ranges::sort(face, {},
                      [&](const Vec3& p) { return std::atan2(p.dot(normal.cross(u)), p.dot(u)); });
    auto& polygon = solid.polygons.emplace_back();
    for (const Vec3& p : face) polygon.push_back({{p.x(), p.y(), p.z()}});
  }
  return solid;
}

}  // namespace

void add_built_in_generators(Catalogue& catalogue) {
  const Key paint{"Paint", Type::colour, "#d9a441", "Its colour"};
  const Key radius{"Radius", Type::number, "1", "From the centre to the outermost points",
                   1e-9,     1e9};
  catalogue.add({"FileSource",
                 Role::generator,
                 "Plays a recording or a scene file",
                 {{.name = "File",
                   .type = Type::input_files,
                   .help = "A .oni or .scene file",
                   .required = true},
                  {"Rate", Type::number, "0", "Ticks a second for a viewer; 0 is unpaced", 0, 1e9}},
                 make<FileSource>});
  catalogue.add({"MoebiusGenerator",
                 Role::generator,
                 "Builds a Möbius strip of 96 pyramids, takes it down again, and never ends",
                 {{"Radius", Type::number, "25", "Of the strip's middle line", 1e-9, 1e9},
                  {"Rate", Type::number, "20", "Pyramids a second; 0 is unpaced", 0, 1e9}},
                 make<Moebius>});
  catalogue.add(
      {"SphereGenerator", Role::generator, "Makes one sphere", {radius, paint}, [](Context& c) {
         return std::make_unique<OneObject>(c, std::nullopt, "@sphere",
                                            2 * c.values().number("Radius"));
       }});
  const Key shape{.name = "Shape",
                  .type = Type::choice,
                  .fallback = "icosahedron",
                  .help = "The solid",
                  .choices = {"tetrahedron", "cube", "octahedron", "dodecahedron", "icosahedron"}};
  catalogue.add({"PolyhedronGenerator",
                 Role::generator,
                 "Makes one Platonic solid",
                 {shape, radius, paint},
                 [](Context& c) {
                   const std::string name = c.values().text("Shape");
                   return std::make_unique<OneObject>(c, platonic(name), name,
                                                      c.values().number("Radius"));
                 }});
  catalogue.add(
      {"ColorGenerator",
       Role::generator,
       "Makes one unit cube, as a sample of a colour",
       {paint},
       [](Context& c) { return std::make_unique<OneObject>(c, std::nullopt, "@cube", 1); }});
}

}  // namespace arranger
