#include "generators/vehicle/assembly.hpp"

#include <fmt/core.h>

namespace vehicle {
namespace {

constexpr int max_nesting = 200;
constexpr double max_calls = 1e6;

class Assembler {
 public:
  Assembler(const Program& program, std::vector<double> values, kit::Random random)
      : program_(program),
        values_(completed(program, std::move(values), random)),
        place_(random.next()) {
    for (std::size_t i = 0; i < 3 * ancestors; ++i)
      values_[parent_place + i] = values_[size_place + i % 3];
  }

  /// The container in which a rule runs, and what that rule has rendered so far.
  struct Container {
    Affine frame = Affine::Identity();
    int depth = 0;
    std::vector<std::size_t> rendered;
  };

  void run(const Item& item, Container& container, kit::Random random) {
    const std::array outer{values_[index_place], values_[count_place]};
    place_ = kit::Random(random).next();
    const double count = item.count ? std::floor(value_of(*item.count) + 1e-9) : 1;
    calls_ += std::max(count, 1.0);
    if (calls_ > max_calls)
      item.location.fail(fmt::format("one vehicle makes more than {} calls", max_calls));
    for (int index = 0; index < count; ++index) {
      if (item.count)
        std::tie(values_[index_place], values_[count_place]) = std::pair(index, count);
      place_ = random.at(index).next();
      if (!item.condition || value_of(*item.condition) != 0) {
        run_body(item, container, random.at(index));
      } else if (!item.otherwise.empty()) {
        run(item.otherwise[0], container, random.at(index));
      }
    }
    std::tie(values_[index_place], values_[count_place]) = std::pair(outer[0], outer[1]);
  }

  std::vector<Fitting> fittings;
  std::vector<Affine> containers;

 private:
  double value_of(const Expression& expression) const { return expression(values_, place_); }
  Vec3 vector_of(const std::vector<Expression>& three) const {
    return {value_of(three[0]), value_of(three[1]), value_of(three[2])};
  }
  Vec3 parent_size() const { return Vec3(&values_[parent_place]); }

  void run_body(const Item& item, Container& container, kit::Random random) {
    if (item.kind == Item::Kind::render) return render(item, container);
    if (item.kind == Item::Kind::container) return open(item, container, random);
    if (item.kind == Item::Kind::block) {
      for (std::size_t i = 0; i < item.children.size(); ++i)
        run(item.children[i], container, random.at(i));
      return;
    }
    const auto weight = [&](const Expression& one) { return std::max(0.0, value_of(one)); };
    const std::size_t chosen = random.choose(item.weights, weight);
    if (weight(item.weights[chosen]) > 0) run(item.children[chosen], container, random.at(0));
  }

  /// Each adjustment applies to the result of those before it.
  Affine adjustment(const Item& item) const {
    Affine all = Affine::Identity();
    for (const auto& [kind, values] : item.adjustments) {
      const Vec3 v = vector_of(values);
      all = (kind == Item::Adjustment::Kind::move    ? scene::translation(v)
             : kind == Item::Adjustment::Kind::scale ? scene::scaling(v)
                                                     : scene::rotation_xyz(v * scene::degree)) *
            all;
    }
    return all;
  }

  Fitting plain_fitting(const Item& item, const Container& container) const {
    const Resource& resource = program_.resources[item.resource];
    Fitting fitting{resource.model.get(), container.frame, {}, item.texture.get()};
    fitting.weights.reserve(resource.attributes.size());
    for (const std::size_t place : resource.attributes) fitting.weights.push_back(values_[place]);
    return fitting;
  }

  void render(const Item& item, Container& container) {
    Fitting fitting = plain_fitting(item, container);
    for (const auto& [key, value] : item.keys) fitting.weights[key] = value_of(value);
    fitting.transform = fitting.transform * adjustment(item);
    if (item.fit && !fitting.model->pieces.empty()) {
      scene::Box box;
      for (const Model::Piece& piece : fitting.model->pieces) {
        for (const Vec3f& position : piece.morphed(fitting.weights).positions)
          box.extend(position.cast<double>());
      }
      const Vec3 factors =
          (box.sizes().array() > 0).select(parent_size().array() / box.sizes().array(), 1);
      fitting.transform =
          fitting.transform * scene::scaling(factors) * scene::translation(-box.center());
    }
    container.rendered.push_back(fittings.size());
    fittings.push_back(std::move(fitting));
  }

  /// On the model as this rule last rendered it, or else as it would stand in this container.
  Vec3 anchor(const Item& item, const Container& container) const {
    const Model* model = program_.resources[item.resource].model.get();
    const auto last = std::find_if(container.rendered.rbegin(), container.rendered.rend(),
                                   [&](std::size_t i) { return fittings[i].model == model; });
    const Fitting& fitting =
        last != container.rendered.rend() ? fittings[*last] : plain_fitting(item, container);
    return fitting.transform * model->anchor(item.anchor, fitting.weights);
  }

  void open(const Item& item, const Container& parent, kit::Random random) {
    if (parent.depth == max_nesting)
      item.location.fail(fmt::format(
          "endless recursion: containers nest {} deep here, and no condition has ended it",
          max_nesting));
    const Vec3 size = item.size.empty() ? parent_size() : vector_of(item.size);
    Container inner{
        parent.frame * scene::translation(item.alignment.cwiseProduct(parent_size() - size) / 2),
        parent.depth + 1};
    if (!item.anchor.empty()) inner.frame.translation() = anchor(item, parent);
    inner.frame = inner.frame * adjustment(item);
    if (!item.size.empty()) containers.push_back(inner.frame * scene::scaling(size));
    // Swapped in for the rule, and out again after it.
    std::vector<std::pair<std::size_t, double>> keys;
    keys.reserve(item.keys.size());
    for (const auto& [place, value] : item.keys) keys.emplace_back(place, value_of(value));
    for (auto& [place, value] : keys) std::swap(values_[place], value);
    std::array<double, 3 * ancestors> outer{};
    std::copy_n(&values_[parent_place], outer.size(), outer.begin());
    std::copy_n(outer.begin(), outer.size() - 3,
                std::ranges::copy(size, &values_[parent_place]).out);
    run(program_.rules[item.rule], inner, random);
    std::ranges::copy(outer, &values_[parent_place]);
    for (auto key = keys.rbegin(); key != keys.rend(); ++key) values_[key->first] = key->second;
  }

  const Program& program_;
  std::vector<double> values_;
  /// What `random` and `normal` are keyed by in the call that is being run.
  std::uint64_t place_;
  double calls_ = 0;
};

}  // namespace

std::vector<double> completed(const Program& program, std::vector<double> values,
                              kit::Random random) {
  const std::uint64_t key = random.next();
  for (const std::size_t place : program.derived) {
    const Attribute& one = program.attributes[place];
    if (!one.follows || std::isnan(values[place])) values[place] = (*one.formula)(values, key);
  }
  return values;
}

Assembly assemble(const Program& program, std::vector<double> values, kit::Random random) {
  Assembler assembler(program, std::move(values), random);
  Assembler::Container root;
  assembler.run(program.rules[program.start], root, random);
  return {std::move(assembler.fittings), std::move(assembler.containers)};
}

}  // namespace vehicle
