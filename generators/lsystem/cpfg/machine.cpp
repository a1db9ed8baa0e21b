#include "generators/lsystem/cpfg/machine.hpp"

#include <fmt/core.h>

#include <cstdlib>

namespace lsystem::cpfg {
namespace {

template <class Item>
const Item& numbered(const std::vector<Item>* items, double number, std::string_view what,
                     const grammars::Location& call) {
  const std::size_t count = items != nullptr ? items->size() : 0;
  if (!(number >= 1 && number < double(count + 1)))
    call.fail(fmt::format("there is no {} {}; the view file names {}", what, number, count));
  return (*items)[std::size_t(number) - 1];
}

double binomial(double trials, double share, Machine& machine, const grammars::Location& call) {
  machine.rounds_left -= std::max(0.0, trials);
  if (!(trials <= 1e6) || machine.rounds_left < 0) call.fail("these are too many trials");
  double hits = 0;
  for (int i = 0; i < trials; ++i) hits += machine.chance.uniform() < share ? 1 : 0;
  return hits;
}

}  // namespace

Chance::Chance(double seed) {
  const auto bits = std::uint32_t(std::isfinite(seed) ? std::int64_t(std::fmod(seed, 0x1p32)) : 0);
  state_ = {0x330e, std::uint16_t(bits), std::uint16_t(bits >> 16)};
}

double Chance::uniform() { return ::erand48(state_.data()); }

double Chance::normal() {
  const double radius = std::sqrt(-2 * std::log(1 - uniform()));
  return radius * std::cos(360 * scene::degree * uniform());
}

double Chance::beta(double a, double b) {
  if (!(a > 0 && b > 0 && a + b < 1e9)) return 0;
  const double first = gamma(a);
  return first / (first + gamma(b));
}

/// Marsaglia and Tsang, 2000.
double Chance::gamma(double shape) {
  const double boost = shape < 1 ? std::pow(1 - uniform(), 1 / shape) : 1;
  const double d = (shape < 1 ? shape + 1 : shape) - 1.0 / 3;
  while (true) {
    const double x = normal();
    const double v = std::pow(1 + x / std::sqrt(9 * d), 3);
    if (v > 0 && std::log(1 - uniform()) < x * x / 2 + d - d * v + d * std::log(v))
      return d * v * boost;
  }
}

#define BUILTIN(name, count, formula)                                                       \
  {                                                                                         \
    name, {                                                                                 \
      count,                                                                                \
          []([[maybe_unused]] const double* a, [[maybe_unused]] Machine& m,                 \
             [[maybe_unused]] const grammars::Location& call) -> double { return formula; } \
    }                                                                                       \
  }

const std::map<std::string_view, Builtin>& builtins() {
  using scene::degree;
  static const std::map<std::string_view, Builtin> table = {
      BUILTIN("sin", 1, std::sin(a[0] * degree)),
      BUILTIN("cos", 1, std::cos(a[0] * degree)),
      BUILTIN("tan", 1, std::tan(a[0] * degree)),
      BUILTIN("asin", 1, std::asin(a[0]) / degree),
      BUILTIN("acos", 1, std::acos(a[0]) / degree),
      BUILTIN("atan", 1, std::atan(a[0]) / degree),
      BUILTIN("atan2", 2, std::atan2(a[0], a[1]) / degree),
      BUILTIN("exp", 1, std::exp(a[0])),
      BUILTIN("log", 1, std::log(a[0])),
      BUILTIN("sqrt", 1, std::sqrt(a[0])),
      BUILTIN("fabs", 1, std::abs(a[0])),
      BUILTIN("floor", 1, std::floor(a[0])),
      BUILTIN("ceil", 1, std::ceil(a[0])),
      BUILTIN("trunc", 1, std::nearbyint(a[0])),
      BUILTIN("sign", 1, (a[0] > 0) - (a[0] < 0)),
      BUILTIN("srand", 1, (m.chance = Chance(a[0] + m.seed_shift), 1)),
      BUILTIN("ran", 1, a[0] * m.chance.uniform()),
      BUILTIN("nran", 2, a[0] + a[1] * m.chance.normal()),
      BUILTIN("bran", 2, m.chance.beta(a[0], a[1])),
      BUILTIN("biran", 2, binomial(a[0], a[1], m, call)),
      BUILTIN("random", 2, a[0] + (a[1] - a[0]) * m.chance.uniform()),
      BUILTIN("normal", 2, a[0] + a[1] * m.chance.normal()),
      BUILTIN("func", 2, numbered(m.functions, a[0], "function", call)(a[1])),
      BUILTIN("curveX", 2, numbered(m.curves, a[0], "curve", call).at(a[1]).x()),
      BUILTIN("curveY", 2, numbered(m.curves, a[0], "curve", call).at(a[1]).y()),
      BUILTIN("curveZ", 2, numbered(m.curves, a[0], "curve", call).at(a[1]).z()),
      BUILTIN("curveGAL", 1, numbered(m.curves, a[0], "curve", call).length()),
      BUILTIN("GetDerivationLength", -1, m.steps),
      BUILTIN("stop", -1, m.stopped = true),
      // A model writes nothing: standard output may be carrying the scene.
      BUILTIN("printf", -1, 0),
      BUILTIN("fprintf", -1, 0),
      BUILTIN("fopen", -1, 0),
      BUILTIN("fflush", -1, 0),
      BUILTIN("fclose", -1, 0),
      BUILTIN("display", -1, 0),
      BUILTIN("Display", -1, 0),
      BUILTIN("play", -1, 0),
      BUILTIN("fscanf", -1, (call.fail("a model that reads data with fscanf cannot run here"), 0)),
  };
  return table;
}

#undef BUILTIN

}  // namespace lsystem::cpfg
