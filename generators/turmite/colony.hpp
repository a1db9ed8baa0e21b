#pragma once

#include <map>

#include "generators/kit/random.hpp"
#include "generators/turmite/region.hpp"
#include "generators/turmite/simulation.hpp"

namespace turmite {

// The enumerations count from 1, as in the files.
enum class Caste { queen = 1, worker, killer, drone };
enum class Border { other_side = 1, block, reflect, kill };
enum class Lifespan { steps = 1, time, moves, colour, kills, births, infinite };
enum class Change { cell = 1, colour, shape, size, caste, death, jump_to, jump_by };
enum class Spread { anywhere = 1, around, at };

/// What a turmite is born with.
struct Traits {
  Caste caste = Caste::worker;
  Figure figure;
  Heading heading;
  std::size_t table = 0;
  Lifespan lifespan = Lifespan::infinite;
  /// For a colour, its index.
  double life = 0;

  /// Of a queen. An interval of -1 waits for a drone, and without `offspring` chance picks one.
  std::int64_t interval = 0;
  std::array<std::int64_t, 2> litter{1, 1};
  std::optional<std::size_t> offspring;
  Spread spread = Spread::around;
  Point distance = Point::Ones();

  /// Of a killer: whom it kills, and how far it reaches towards the negative and positive axes.
  Caste prey = Caste::worker;
  std::array<Point, 2> reach{Point::Zero(), Point::Zero()};
};

struct Entry {
  std::uint8_t colour = 0;
  std::optional<Change> change;
  /// The change's value: a colour index or a caste; a place; a size; a primitive or a paint.
  int number = 0;
  Point point = Point::Zero();
  scene::Vec3 size = scene::Vec3::Ones();
  std::string name;
  Heading::Turn turn = Heading::Turn::none;
  Point stride = Point::Ones();
  std::size_t next = 0;
};

struct Barrier {
  Region region;
  Border border = Border::other_side;
};

/// The world of a .tur file.
class Colony : public Simulation {
 public:
  /// The simulated time of a step.
  static constexpr double steps_a_second = 100;

  /// Fails at the place of a fault.
  Colony(const std::filesystem::path& path, kit::Random random);

  std::uint64_t run(std::uint64_t most) override;
  std::vector<Figure> figures() const override;
  bool shows_ground_at(const Point& point) const override {
    return shows_ground_ && barrier_at(point) == nullptr;
  }

  /// The default for -a.
  std::uint64_t steps = 10000;

 private:
  class Reader;
  struct Turmite : Traits {
    /// The turmite of the file that it takes after.
    std::size_t ancestor = 0;
    double age = 0;
    double moves = 0;
    double kills = 0;
    double births = 0;
    bool alive = true;
  };

  void step(Turmite& turmite);
  void change(Turmite& turmite, const Entry& entry);
  bool advance(Turmite& turmite, const Point& step);
  void jump(Turmite& turmite, const Point& target);
  void hunt(Turmite& killer);
  void breed(Turmite& queen);
  bool is_spent(const Turmite& turmite) const;
  const Barrier* barrier_at(const Point& point) const;
  Point wrapped(const Point& point) const;

  kit::Random random_;
  Barrier world_;
  std::vector<Barrier> walls_;
  std::vector<std::vector<Entry>> tables_;
  std::vector<Traits> ancestors_;
  std::vector<Turmite> turmites_;
  std::vector<Turmite> newborn_;
  std::uint64_t next_id_ = 0;
  bool shows_ground_ = false;
};

}  // namespace turmite
