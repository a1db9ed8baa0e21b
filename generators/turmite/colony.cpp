#include "generators/turmite/colony.hpp"

namespace turmite {

std::uint64_t Colony::run(std::uint64_t most) {
  std::uint64_t done = 0;
  for (; done < most && !turmites_.empty(); ++done) {
    for (Turmite& turmite : turmites_) {
      if (turmite.alive) step(turmite);
    }
    std::erase_if(turmites_, [](const Turmite& turmite) { return !turmite.alive; });
    std::ranges::move(newborn_, std::back_inserter(turmites_));
    newborn_.clear();
  }
  return done;
}

void Colony::step(Turmite& turmite) {
  const std::vector<Entry>& table = tables_[turmite.table];
  const auto found = std::ranges::find(table, cells.get(turmite.figure.position), &Entry::colour);
  const Entry& entry = found == table.end() ? table[0] : *found;
  ++turmite.age;
  turmite.heading = turmite.heading.turned(entry.turn);
  turmite.table = entry.next;
  if (entry.change) change(turmite, entry);
  if (entry.change != Change::jump_to && entry.change != Change::jump_by) {
    const std::int64_t stride = turmite.heading.forward.cwiseAbs().dot(entry.stride);
    const Point step = stride < 0 ? -turmite.heading.forward : turmite.heading.forward;
    for (std::int64_t left = std::abs(stride); left > 0 && turmite.alive && advance(turmite, step);)
      --left;
  }
  if (turmite.alive && turmite.caste == Caste::killer) hunt(turmite);
  if (turmite.alive && turmite.caste == Caste::queen) breed(turmite);
  if (is_spent(turmite)) turmite.alive = false;
}

void Colony::change(Turmite& turmite, const Entry& entry) {
  Figure& figure = turmite.figure;
  switch (*entry.change) {
    case Change::cell:
      if (turmite.caste == Caste::worker) cells.set(figure.position, std::uint8_t(entry.number));
      break;
    case Change::colour:
      figure.paint = entry.name;
      break;
    case Change::shape:
      figure.primitive = entry.name;
      break;
    case Change::size:
      figure.size = entry.size;
      break;
    case Change::caste:
      turmite.caste = Caste(entry.number);
      break;
    case Change::death:
      turmite.alive = false;
      break;
    case Change::jump_to:
      return jump(turmite, entry.point);
    case Change::jump_by:
      return jump(turmite, figure.position + entry.point);
  }
}

const Barrier* Colony::barrier_at(const Point& point) const {
  if (!world_.region.contains(point)) return &world_;
  const auto wall =
      std::ranges::find_if(walls_, [&](const Barrier& one) { return one.region.contains(point); });
  return wall == walls_.end() ? nullptr : &*wall;
}

Point Colony::wrapped(const Point& point) const {
  return point.binaryExpr(world_.region.size, [](std::int64_t place, std::int64_t size) {
    return (place % size + size) % size;
  });
}

/// One cell onwards, or whatever the barrier there makes of that. Returns whether it moved.
bool Colony::advance(Turmite& turmite, const Point& step) {
  Point target = turmite.figure.position + step;
  for (std::size_t passed = 0; const Barrier* barrier = barrier_at(target); ++passed) {
    if (barrier->border == Border::reflect)
      turmite.heading = turmite.heading.turned(Heading::Turn::back);
    if (barrier->border == Border::kill) turmite.alive = false;
    if (barrier->border != Border::other_side || passed > 2 * walls_.size() + 64) return false;
    if (barrier != &world_) {
      while (barrier->region.contains(target) && world_.region.contains(target)) target += step;
    } else if (world_.region.mask.empty() && !world_.region.round) {
      target = wrapped(target);
    } else {
      for (target -= step; world_.region.contains(target - step);) target -= step;
    }
  }
  turmite.figure.position = target;
  ++turmite.moves;
  return true;
}

/// A jump into a wall or out of the world fails, but for one round a world that wraps.
void Colony::jump(Turmite& turmite, const Point& target) {
  const Point place = world_.border == Border::other_side ? wrapped(target) : target;
  const Barrier* barrier = barrier_at(place);
  if (barrier == nullptr) {
    turmite.figure.position = place;
    ++turmite.moves;
  } else if (barrier->border == Border::kill) {
    turmite.alive = false;
  } else if (barrier->border == Border::reflect) {
    turmite.heading = turmite.heading.turned(Heading::Turn::back);
  }
}

void Colony::hunt(Turmite& killer) {
  for (Turmite& other : turmites_) {
    if (other.caste != killer.prey || !other.alive || &other == &killer) continue;
    const Point offset = other.figure.position - killer.figure.position;
    if ((offset + killer.reach[0]).minCoeff() < 0 || (offset - killer.reach[1]).maxCoeff() > 0)
      continue;
    if (killer.lifespan == Lifespan::kills && is_spent(killer)) return;
    other.alive = false;
    ++killer.kills;
  }
}

void Colony::breed(Turmite& queen) {
  const auto is_mate = [&](const Turmite& other) {
    return other.alive && other.caste == Caste::drone &&
           other.figure.position == queen.figure.position;
  };
  if (queen.interval == 0 || (queen.interval < 0 ? std::ranges::none_of(turmites_, is_mate)
                                                 : std::int64_t(queen.age) % queen.interval != 0))
    return;
  kit::Random random = random_.at(queen.figure.id).at(std::uint64_t(queen.age));
  const auto below = [&](std::int64_t count) { return std::int64_t(random.below(count)); };
  const auto choose_place = [&]() -> Point {
    Point place = queen.figure.position + queen.distance;
    for (int axis = 0; axis < 3; ++axis) {
      if (queen.spread == Spread::anywhere) place[axis] = below(world_.region.size[axis]);
      if (queen.spread == Spread::around) place[axis] -= below(2 * queen.distance[axis] + 1);
    }
    return world_.border == Border::other_side ? wrapped(place) : place;
  };
  for (std::int64_t left = queen.litter[0] + below(queen.litter[1] - queen.litter[0] + 1); left > 0;
       --left) {
    if ((queen.lifespan == Lifespan::births && is_spent(queen)) ||
        !has_room(turmites_.size() + newborn_.size()))
      return;
    const std::size_t ancestor =
        queen.offspring ? *queen.offspring : turmites_[random.below(turmites_.size())].ancestor;
    Point place = choose_place();
    for (int tries = 0; tries < 100 && barrier_at(place) != nullptr; ++tries)
      place = choose_place();
    if (barrier_at(place) != nullptr) continue;
    Figure& figure = newborn_.emplace_back(Turmite{ancestors_[ancestor], ancestor}).figure;
    figure.id = next_id_++;
    figure.position = place;
    ++queen.births;
  }
}

bool Colony::is_spent(const Turmite& turmite) const {
  switch (turmite.lifespan) {
    case Lifespan::steps:
      return turmite.age >= turmite.life;
    case Lifespan::time:
      return turmite.age / steps_a_second >= turmite.life;
    case Lifespan::moves:
      return turmite.moves >= turmite.life;
    case Lifespan::colour:
      return cells.get(turmite.figure.position) == turmite.life;
    case Lifespan::kills:
      return turmite.kills >= turmite.life;
    case Lifespan::births:
      return turmite.births >= turmite.life;
    default:
      return false;
  }
}

std::vector<Figure> Colony::figures() const {
  std::vector<Figure> all(turmites_.size());
  std::ranges::transform(turmites_, all.begin(), &Turmite::figure);
  return all;
}

}  // namespace turmite
