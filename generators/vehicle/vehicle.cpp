#include "generators/vehicle/vehicle.hpp"

#include "base/text.hpp"
#include "generators/vehicle/workshop.hpp"

namespace vehicle {
namespace {

using Type = Attribute::Type;

/// Random values take this many steps through their range, so that vehicles share meshes.
constexpr int random_steps = 4;

constexpr std::array<scene::Rgba, 12> paints = {{{190, 38, 42, 255},
                                                 {28, 82, 158, 255},
                                                 {236, 236, 230, 255},
                                                 {168, 174, 180, 255},
                                                 {240, 184, 36, 255},
                                                 {34, 112, 78, 255},
                                                 {226, 106, 32, 255},
                                                 {66, 72, 82, 255},
                                                 {96, 168, 204, 255},
                                                 {116, 34, 58, 255},
                                                 {206, 190, 156, 255},
                                                 {28, 140, 144, 255}}};
constexpr std::array<scene::Rgba, 3> trims = {
    {{44, 46, 50, 255}, {70, 74, 80, 255}, {104, 108, 114, 255}}};

void list(const Program& program, kit::Random random) {
  std::vector<double> defaults;
  defaults.reserve(program.attributes.size());
  for (const Attribute& one : program.attributes)
    defaults.push_back(one.follows ? NAN : one.fallback);
  if (std::ranges::any_of(program.attributes, &Attribute::follows))
    defaults = completed(program, defaults, random);
  for (std::size_t i = 0; i < defaults.size(); ++i) {
    const Attribute& one = program.attributes[i];
    if (one.type > Type::flag) continue;
    const char* kind =
        !one.key.empty() ? "key"
                         : std::array{"attr float", "attr int", "attr bool"}[std::size_t(one.type)];
    const std::string range = one.range && one.type != Type::flag
                                  ? fmt::format(" ({}, {})", one.range->first, one.range->second)
                                  : "";
    fmt::print("{} {}{} = {:.7g}\n", kind, one.key.empty() ? one.name : one.key, range,
               defaults[i]);
  }
  for (const Resource& resource : program.resources) {
    for (const std::string& anchor : resource.model->anchor_names())
      fmt::print("anchor {}.{}\n", resource.name, anchor);
  }
}

/// The values that the user has chosen, and which of them chance may not change.
class Choices {
 public:
  Choices(const Program& program, kit::Session& session)
      : program_(program), given_(session.options.settings) {
    kit::Settings& settings = session.settings;
    // A slider shows the default that follows from all the others, so these are read ahead.
    kit::Settings unannounced(session.options);
    for (const Attribute& one : program.attributes) {
      const std::string& name = names_.emplace_back(given_.contains(one.key) ? one.key : one.name);
      values_.push_back(
          one.follows && !given_.contains(name) ? NAN : ask(unannounced, one, name, one.fallback));
    }
    for (std::size_t i = 0; i < values_.size(); ++i) {
      const Attribute& one = program.attributes[i];
      std::vector<double> others = values_;
      others[i] = NAN;
      ask(settings, one, names_[i],
          one.follows ? completed(program, others, session.random().at(0).at(1))[i] : one.fallback);
    }
    livery_ = {settings.colour("primary", paints[0]), settings.colour("secondary", trims[0])};
    original_ = settings.flag("original_colours", false);
    // A file's own attributes keep their names.
    const auto is_free = [&](const char* name) { return std::ranges::count(names_, name) == 0; };
    if (is_free("age")) extras.age = settings.number("age", 0, {0, 1}, {{0, 1}});
    if (is_free("containers")) extras.containers = settings.flag("containers", false);
    if (is_free("anchors")) extras.anchors = settings.flag("anchors", false);
  }

  std::vector<double> values(std::optional<kit::Random> random) const {
    std::vector<double> result = values_;
    for (std::size_t i = 0; random && i < result.size(); ++i) {
      const Attribute& one = program_.attributes[i];
      if (!one.range || one.type > Type::flag || given_.contains(names_[i])) continue;
      const double span = one.range->second - one.range->first;
      const double steps = one.type == Type::real ? random_steps : span;
      result[i] =
          one.range->first +
          (steps > 0 ? span * double(random->at(i).below(std::uint64_t(steps) + 1)) / steps : 0);
    }
    return result;
  }

  Livery livery(std::optional<kit::Random> random) const {
    if (original_) return {{{255, 255, 255, 255}, {0, 0, 0, 255}}};
    return {
        random && !given_.contains("primary") ? paints[random->below(paints.size())] : livery_[0],
        random && !given_.contains("secondary") ? trims[random->below(trims.size())] : livery_[1]};
  }

  Extras extras;

 private:
  static double ask(kit::Settings& settings, const Attribute& one, const std::string& name,
                    double fallback) {
    const kit::Settings::Range limits =
        one.key.empty() && one.range ? *one.range : kit::Settings::Range{-1e9, 1e9};
    return one.type == Type::real      ? settings.number(name, fallback, limits, one.range)
           : one.type == Type::integer ? settings.integer(name, int(fallback), limits, one.range)
           : one.type == Type::flag    ? double(settings.flag(name, fallback != 0))
                                       : fallback;
  }

  const Program& program_;
  const std::map<std::string, std::string>& given_;
  std::vector<std::string> names_;
  std::vector<double> values_;
  Livery livery_{};
  bool original_ = false;
};

}  // namespace

void run(kit::Session& session, const Options& options) {
  const Program program(session.file({".mcl"}), session.options.seed);
  if (session.options.list) return list(program, session.random().at(0).at(1));
  const Choices choices(program, session);
  const int cars = options.count.value_or(1);
  const int count = session.settings.integer("count", cars, {1, 1e6}, {{1, std::max(cars, 100)}});
  const auto chance_of = [&](int number) {
    return options.randomize || count > 1 ? std::optional(session.random().at(number).at(0))
                                          : std::nullopt;
  };
  Vec3 bay = Vec3::Constant(1e-9);
  for (const auto& [axis, room] : {std::pair(0, 1.5), std::pair(2, 1.2)}) {
    const std::size_t place = size_place + axis;
    // Where the size follows from other attributes, the bays fit the largest vehicle.
    double size = std::fmax(0.0, std::abs(choices.values(std::nullopt)[place]));
    for (int number = 0; program.attributes[place].follows && number < std::min(count, 1000);
         ++number) {
      std::vector<double> values = choices.values(chance_of(number));
      values[place] = NAN;
      size = std::max(size, completed(program, values, session.random().at(number).at(1))[place]);
    }
    bay[axis] = std::max(bay[axis], room * size);
  }
  const int columns =
      std::clamp(int(std::ceil(std::min(std::sqrt(count * bay.z() / bay.x()), 1e9))), 1, count);
  Workshop workshop(session, choices.extras, count);
  session.set_default_rate(10);
  for (int number = 0; number < count; ++number) {
    if (!session.owns(number)) continue;
    const kit::Random random = session.random().at(number);
    const auto chance = chance_of(number);
    const int row = number / columns;
    workshop.send(fmt::format("vehicle{}", number + 1),
                  assemble(program, choices.values(chance), random.at(1)), choices.livery(chance),
                  scene::translation(bay.cwiseProduct(Vec3(number % columns, 0, -row))),
                  random.at(2));
    session.progress(double(number) / count);
    if (session.options.grow && number + 1 < count) session.tick();
  }
  session.send(oni::Tick{});
}

}  // namespace vehicle
