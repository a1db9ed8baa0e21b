#include "arranger/operators/operators.hpp"
#include "arranger/operators/wishes.hpp"
#include "scene/geometry/decompose.hpp"
#include "scene/graph/image.hpp"

#include <set>

namespace arranger {
namespace {

using scene::Affine;
using scene::Vec3;
using Type = Key::Type;

/// Applies T to everything. A later change M of an entity becomes T·M·T⁻¹.
class Transformer : public Modifier {
 public:
  Transformer(Context& context, const Affine& transform)
      : Modifier(context), forward_(scene::invertible(transform)), back_(forward_.inverse()) {}

 private:
  void modify(Message message) override {
    if (!forward_.matrix().isIdentity(0)) withdraw_camera(message.command);
    if (const auto* batch = std::get_if<oni::CreateMany>(&message.command)) {
      message.riders.emplace_back(oni::Modify{batch->name, scene::to_wire(forward_)});
    } else {
      transform(message.command);
      for (oni::Command& rider : message.riders) transform(rider);
    }
    context().send(std::move(message));
  }

  void transform(oni::Command& command) const {
    const auto place = [&](oni::Trafos& trafos) {
      trafos = scene::to_wire(forward_ * scene::from_wire(trafos));
    };
    oni::dispatch(
        command, [&](oni::Create& c) { place(c.trafos); },
        [&](oni::Set& c) {
          if (c.trafos) place(*c.trafos);
        },
        [&](oni::Modify& c) {
          c.trafos = scene::to_wire(forward_ * scene::from_wire(c.trafos) * back_);
        });
  }

  Affine forward_;
  Affine back_;
};

/// Gives every entity one material.
class Painter : public Modifier {
 public:
  Painter(Context& context, std::string colour) : Modifier(context), name_(std::move(colour)) {}
  Painter(Context& context, const scene::Image& image)
      : Modifier(context),
        name_('~' + context.values().name()),
        texture_(scene::to_wire(name_, image)) {}

 private:
  void modify(Message message) override {
    const auto paint = [&](const std::string& entity) {
      if (texture_ && defined_in_.insert(message.scope).second)
        context().send({*texture_, message.scope});
      return oni::Paint{entity, name_};
    };
    std::erase_if(message.riders, oni::is<oni::Paint>);
    oni::dispatch(
        message.command, [&](oni::Create& c) { message.riders.emplace_back(paint(c.name)); },
        [&](oni::CreateMany& c) { message.riders.emplace_back(paint(c.name)); },
        [&](oni::Paint& c) { c = paint(c.name); },
        [&](oni::Clear&) { defined_in_.erase(message.scope); });
    context().send(std::move(message));
  }

  std::string name_;
  std::optional<oni::CreateTex> texture_;
  std::set<Scope> defined_in_;
};

/// The engine sends to every outlet, and keeps the copies' names apart.
class Multiplier : public Modifier {
 public:
  using Modifier::Modifier;

 private:
  void modify(Message message) override { context().send(std::move(message)); }
};

OperatorType by_vector(const char* name, const char* summary, const char* fallback,
                       const std::string& help, Affine (*transform)(const Vec3&)) {
  std::vector<Key> keys;
  for (const std::string axis : {"x", "y", "z"})
    keys.push_back({axis + "Vector", Type::number, fallback, help + axis, -1e9, 1e9});
  return {name, Role::modifier, summary, keys, [transform](Context& c) {
            const Values& v = c.values();
            return std::make_unique<Transformer>(
                c, transform({v.number("xVector"), v.number("yVector"), v.number("zVector")}));
          }};
}

}  // namespace

void add_modifiers(Catalogue& catalogue) {
  catalogue.add(
      by_vector("LazyScaler", "Scales about the origin", "1", "The factor along ", scene::scaling));
  catalogue.add(by_vector("Translator", "Shifts", "0", "The distance along ", scene::translation));
  catalogue.add(
      by_vector("Rotator", "Turns about x, then y, then z", "0", "Degrees about ",
                [](const Vec3& angles) { return scene::rotation_xyz(angles * scene::degree); }));
  catalogue.add(
      {"MatrixModifier",
       Role::modifier,
       "Applies any affine map",
       {{"Matrix", Type::matrix, "(1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1)",
         "16 numbers, column by column"}},
       [](Context& c) { return std::make_unique<Transformer>(c, c.values().matrix("Matrix")); }});
  catalogue.add(
      {"ColorModifier",
       Role::modifier,
       "Paints everything in one colour",
       {{"Paint", Type::colour, "#d9534f", "As #rrggbb, #rrggbbaa, or (r, g, b) from 0 to 255"}},
       [](Context& c) {
         return std::make_unique<Painter>(c, scene::colour_name(c.values().colour("Paint")));
       }});
  catalogue.add({"TextureModifier",
                 Role::modifier,
                 "Covers everything with one picture",
                 {{.name = "File",
                   .type = Type::input_files,
                   .help = "A PNG, JPEG, BMP or TGA file",
                   .required = true}},
                 [](Context& c) {
                   return std::make_unique<Painter>(
                       c, scene::load_image(c.folder() / c.values().text("File")));
                 }});
  catalogue.add({"Multiplier",
                 Role::multiplier,
                 "Sends a copy of its stream to every outlet",
                 {},
                 make<Multiplier>});
}

}  // namespace arranger
