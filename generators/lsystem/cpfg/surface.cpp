#include "generators/lsystem/cpfg/surface.hpp"

#include "base/text.hpp"
#include "generators/kit/sheets.hpp"
#include "generators/lsystem/cpfg/curves.hpp"

namespace lsystem::cpfg {

using scene::Vec3;

Surface::Surface(const grammars::Source& source, double scale) {
  std::map<std::string_view, std::vector<double>> facts;
  std::vector<double> numbers;
  for (const std::string_view line : base::split(source.text(), "\n")) {
    const auto words = base::split(line, " \t:");
    const std::vector<double> row = row_of_numbers(line);
    // The bounds come before the first patch, and are not needed.
    if (facts.contains("TOP")) numbers.insert(numbers.end(), row.begin(), row.end());
    if (words.empty() || !row.empty() || line.find(':') == line.npos) continue;
    std::vector<double>& values = facts[words[0]];
    for (const std::string_view word : words) {
      if (const auto number = base::to_number(word)) values.push_back(*number);
    }
  }
  const grammars::Location file{source};
  const auto vector = [&](const char* name) {
    if (facts[name].size() != 3) file.fail(std::string("expected a line '") + name + " X: Y: Z:'");
    return Vec3(facts[name].data());
  };
  const Vec3 contact = vector("CONTACT");
  const Vec3 heading = vector("HEADING").normalized();
  const Vec3 up = vector("UP").normalized();
  const Vec3 left = heading.cross(up).normalized();
  if (left.isZero()) file.fail("HEADING and UP must be different directions");
  if (facts["SIZE"].size() != 1 || facts["SIZE"][0] == 0) file.fail("expected a line 'SIZE: 1'");
  if (numbers.empty() || numbers.size() % 48 != 0 || numbers.size() > 48'000)
    file.fail("expected up to 1000 patches, each with 4 rows of 4 points");
  scene::Mat3 turtle_from_file;
  turtle_from_file << left.transpose(), heading.transpose(), up.transpose();
  turtle_from_file *= scale / facts["SIZE"][0];
  if (!facts["TOP"].empty()) colour = facts["TOP"][0];
  end = turtle_from_file * (vector("END") - contact);
  for (std::size_t i = 0; i < numbers.size(); i += 3)
    controls.emplace_back(turtle_from_file * (Vec3(&numbers[i]) - contact));
}

scene::Mesh Surface::mesh() const {
  const auto weights = [](double t) {
    const double s = 1 - t;
    return std::array{s * s * s, 3 * s * s * t, 3 * s * t * t, t * t * t};
  };
  scene::Mesh made;
  for (std::size_t patch = 0; patch < controls.size(); patch += 16) {
    kit::add_sheet(made, 8, 8, [&](double u, double v) {
      const auto across = weights(u);
      const auto down = weights(1 - v);
      Vec3 sum = Vec3::Zero();
      for (std::size_t i = 0; i < 16; ++i) sum += controls[patch + i] * across[i % 4] * down[i / 4];
      return sum;
    });
  }
  return made;
}

}  // namespace lsystem::cpfg
