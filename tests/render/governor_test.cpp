#include "render/live/governor.hpp"

#include "tests/unit.hpp"

namespace governor_test {

using render::Governor;

/// A machine whose clock is arithmetic.
struct Machine {
  /// For one sample at each pixel of 720 rows, and for what does not depend on the samples.
  double sampling = 0;
  double fixed = 0;
  double grain = 0;
  int height = 720;
  /// Multiplies the time while the accelerator draws.
  double acceleration = 1;

  double seconds(const Governor& governor) const {
    const double rows = height / 720.0 / governor.step();
    return (fixed + sampling * rows * rows) * (governor.accelerates() ? acceleration : 1);
  }

  /// Returns how often the step changed.
  int run(Governor& governor, int previews) const {
    int changes = 0;
    for (int i = 0; i < previews; ++i) {
      const double before = governor.step();
      governor.report({seconds(governor), grain, height});
      changes += int(governor.step() != before);
    }
    return changes;
  }
};

double step_on(const Machine& machine) {
  Governor governor;
  machine.run(governor, 200);
  return governor.step();
}

TEST_CASE("A quicker machine gets a sharper picture, at any size of window") {
  const int height = GENERATE(720, 2160);
  double last = 100;
  for (double sampling = 0.8; sampling > 0.0005; sampling /= 2) {
    const double step = step_on({.sampling = sampling, .height = height});
    CHECK(step <= last);
    last = step;
  }
  CHECK(last == 1);
}

TEST_CASE("The step settles, at 15 frames a second or more") {
  const Machine machine{.sampling = GENERATE(0.01, 0.05, 0.1, 0.2, 0.4, 0.7), .fixed = 0.004};
  Governor governor;
  machine.run(governor, 40);
  CHECK(machine.run(governor, 400) == 0);
  CHECK(machine.seconds(governor) < 1.0 / 15);
}

TEST_CASE("One slow preview changes nothing") {
  const Machine machine{.sampling = 0.1};
  Governor governor;
  machine.run(governor, 40);
  const double step = governor.step();
  governor.report({2});
  CHECK(governor.step() == step);
  CHECK(machine.run(governor, 10) == 0);
}

TEST_CASE("A grainy picture stays sharp while 15 frames a second allow") {
  CHECK(step_on({.sampling = 0.06, .fixed = 0.04, .grain = 90}) == 2);
  CHECK(step_on({.sampling = 0.06, .fixed = 0.04, .grain = 10}) > 2);
}

TEST_CASE("Time that samples do not take does not ruin the picture") {
  CHECK(step_on({.sampling = 0.02, .fixed = 0.09}) <= 4);
}

TEST_CASE("The accelerator is kept only where it is the quicker") {
  for (const double acceleration : {0.5, 2.0}) {
    const Machine machine{.sampling = 0.2, .acceleration = acceleration};
    Governor governor(true);
    int accelerated = 0;
    for (int i = 0; i < 1000; ++i) {
      machine.run(governor, 1);
      accelerated += int(governor.accelerates());
    }
    CHECK((acceleration < 1 ? 1000 - accelerated : accelerated) < 50);
  }
}

}  // namespace governor_test
