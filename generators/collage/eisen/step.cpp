#include "generators/collage/eisen/step.hpp"

#include "base/text.hpp"
#include "generators/collage/eisen/colour_names.hpp"

namespace collage::eisen {

using grammars::Node;
using scene::Vec3;

namespace {

/// As Qt gives it to Structure Synth: whole degrees, and -1 for a grey.
Hsv coarse_hsv(const scene::Colour& colour) {
  const Hsv hsv = scene::to_hsv(colour);
  const float saturation = std::floor(std::round(hsv[1] * 65535) / 256) / 255;
  return {hsv[1] == 0 ? -1 : std::floor(hsv[0] + 0.005F), saturation, hsv[2], hsv[3]};
}

class StepReader {
 public:
  explicit StepReader(const Node& loop) : next_(&loop.at("{") + 1) {
    while (next_->kind != "}") operation();
  }

  Step step;

 private:
  double number() {
    if (next_->kind != "NUMBER")
      next_->fail(fmt::format("expected a number after '{}'{}", name_->text,
                              next_->text.find(',') == std::string_view::npos
                                  ? ""
                                  : "; a decimal takes a point, not a comma"));
    return read_number(*next_++);
  }

  template <int Count>
  Eigen::Matrix<double, Count, 1> numbers() {
    Eigen::Matrix<double, Count, 1> values;
    for (double& value : values) value = number();
    return values;
  }

  Hsv colour() {
    if (next_->kind != "WORD")
      next_->fail(fmt::format("expected a colour after '{}'", name_->text));
    return coarse_hsv(scene::to_colour(read_colour(*next_++)));
  }

  void about_centre(const Affine& transform) {
    step.transform = step.transform * scene::translation(Vec3::Constant(0.5)) * transform *
                     scene::translation(Vec3::Constant(-0.5));
  }

  void set_colour() {
    const bool random = base::lower(next_->text) == "random";
    const Hsv given = random ? Hsv(0, 1, 1, 1) : colour();
    if (random) ++next_;
    if (step.absolute) step.change = {0, 1, 1, 1};
    step.change[0] += given[0];
    step.change.tail<3>() *= given.tail<3>();
    step.absolute = true;
    step.random = random;
  }

  void operation() {
    name_ = next_++;
    const std::string name = base::lower(name_->text);
    const long axis = name.back() - 'x';
    if (name == "x" || name == "y" || name == "z") {
      step.transform = step.transform * scene::translation(number() * Vec3::Unit(axis));
    } else if (name == "rx" || name == "ry" || name == "rz") {
      about_centre(scene::rotation(Vec3::Unit(axis), number() * scene::degree));
    } else if (name == "fx" || name == "fy" || name == "fz") {
      about_centre(scene::scaling(Vec3::Ones() - 2 * Vec3::Unit(axis)));
    } else if (name == "s") {
      const bool three = next_->kind == "NUMBER" && next_[1].kind == "NUMBER";
      about_centre(scene::scaling(three ? numbers<3>() : Vec3::Constant(number())));
    } else if (name == "matrix") {
      about_centre(Affine(scene::Mat3(numbers<9>().reshaped(3, 3).transpose())));
    } else if (name == "reflect") {
      const Vec3 normal = numbers<3>().normalized();
      step.transform =
          step.transform *
          Affine(scene::Mat3(scene::Mat3::Identity() - 2 * normal * normal.transpose()));
    } else {
      colour_operation(name);
    }
  }

  void colour_operation(const std::string& name) {
    static const std::map<std::string, int> factors = {
        {"sat", 1}, {"b", 2}, {"brightness", 2}, {"a", 3}, {"alpha", 3}};
    if (name == "h" || name == "hue") {
      step.change[0] += float(number());
    } else if (factors.contains(name)) {
      step.change[factors.at(name)] *= float(number());
    } else if (name == "c" || name == "color") {
      set_colour();
    } else if (name == "blend") {
      step.blend = colour();
      step.strength = float(number());
    } else {
      name_->fail_unknown(
          "operation", {"x", "y", "z", "rx", "ry", "rz", "fx", "fy", "fz", "s", "matrix", "reflect",
                        "hue", "sat", "brightness", "alpha", "color", "blend"});
    }
  }

  const Node* next_;
  const Node* name_ = nullptr;
};

}  // namespace

double read_number(const Node& node) {
  const std::size_t slash = node.text.find('/');
  if (slash == node.text.npos) return node.number();
  const double value = base::to_number(node.text.substr(0, slash)).value_or(NAN) /
                       base::to_number(node.text.substr(slash + 1)).value_or(NAN);
  if (!std::isfinite(value)) node.fail("expected a finite number");
  return value;
}

Step read_step(const Node& loop) { return StepReader(loop).step; }

Hsv mix(const Step& step, const Hsv& colour, const Script& script, kit::Random& random) {
  Hsv result = step.random     ? coarse_hsv(script.random_colour(random))
               : step.absolute ? step.change
                               : changed(colour, step.change);
  if (step.strength == 0 || step.strength == -1) return result;
  result.head<3>() = (result + step.strength * step.blend).head<3>() / (1 + step.strength);
  return wrapped(result);
}

}  // namespace collage::eisen
