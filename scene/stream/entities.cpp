#include "scene/stream/entities.hpp"

#include <fmt/core.h>

#include <cassert>
#include <charconv>
#include <unordered_set>

#include "oni/fast/workers.hpp"

namespace scene {

using oni::BadMessage;

namespace {

/// Packs the members that have not left into a new primitive.
void repack(Entity& entity, const BudgetPtr& budget) {
  Entity::Extras& extras = *entity.extras;
  const Batch& all = *extras.packed->batch();
  extras.remaining.clear();
  for (std::uint32_t i = 0; i < all.size; ++i) {
    if (!extras.left[i]) extras.remaining.push_back(i);
  }
  Batch rest{all.primitive, extras.remaining.size(), all.stride};
  rest.allocate();
  float* out = rest.numbers.get();
  for (const std::uint32_t i : extras.remaining) {
    out = std::copy_n(&all.numbers[i * all.stride], all.stride, out);
    if (!all.colours.empty()) rest.colours.push_back(all.colours[i]);
  }
  entity.primitive = make_primitive(budget, "", std::move(rest), Charge::Kind::forced);
  extras.stale = false;
}

auto names_of(const Entities& entities) {
  return [&entities](std::uint32_t number) -> const std::string& { return entities[number].name; };
}

bool is_drawable(const Entity& entity) {
  // A long run of `modify` can leave the range of numbers; such an entity is nowhere.
  return entity.primitive &&
         (entity.world_from_entity.matrix().array().abs() < max_coordinate).all();
}

}  // namespace

std::vector<Site> sites_from_wire(const oni::Names& names, const std::vector<oni::Trafos>& trafos) {
  if (names.size() != trafos.size()) {
    throw BadMessage(fmt::format("{} trafos for {} nonterminals, expected one each", trafos.size(),
                                 names.size()));
  }
  std::vector<Site> sites;
  sites.reserve(names.size());
  for (std::size_t i = 0; i < names.size(); ++i) sites.push_back({names[i], from_wire(trafos[i])});
  return sites;
}

std::string Entity::member_name(std::size_t index) const {
  const auto& remaining = extras->remaining;
  return fmt::format("{}.{}", name, index < remaining.size() ? remaining[index] : index);
}

Entity& Entities::touch(std::uint32_t number) {
  Page& page = *pages_[number / page_size];
  page.group.reset();
  root_.reset();
  return page.entities[number % page_size];
}

void Entities::add_page() {
  constexpr std::size_t in_name_tables = 112;
  // A small table should not take a whole slab.
  std::shared_ptr<Page> page;
  if (pages_.size() * sizeof(Page) < Slabs::slab_bytes) {
    page = std::make_shared<Page>();
  } else {
    const auto memory = slabs_.cut(sizeof(Page));
    page.reset(new (memory.get()) Page, [memory](Page* own) { own->~Page(); });
  }
  page->charge = Charge(budget_, sizeof(Page) + page_size * in_name_tables);
  page->for_group = Charge(budget_, page_size * sizeof(Group::Child));
  pages_.push_back(std::move(page));
}

std::unique_ptr<Entity::Extras> Entities::charged(Entity::Extras extras) const {
  std::size_t bytes = sizeof extras + extras.members.size() * sizeof(Entity::Handle);
  for (const Site& site : extras.sites) bytes += sizeof site + site.nonterminal.size();
  extras.charge = Charge(budget_, bytes);
  return std::make_unique<Entity::Extras>(std::move(extras));
}

std::unique_ptr<Entity::Extras> Entities::extras_for(std::vector<Site> sites) const {
  return sites.empty() ? nullptr : charged({std::move(sites)});
}

std::optional<std::uint32_t> Entities::number_named(std::string_view name) const {
  return numbers_.find(name, names_of(*this));
}

std::uint32_t Entities::number_of(const Entity& entity) const {
  return number_named(entity.name).value();
}

std::uint32_t Entities::insert(const std::string& name) {
  if (free_.empty()) {
    if (size_ % page_size == 0) add_page();
    free_.push_back(size_++);
  }
  const std::uint32_t number = free_.back();
  Entity& entity = touch(number);
  names_.grow(name.size());
  entity.name = name;
  if (packed_member(name) || !numbers_.add(name, number, names_of(*this))) {
    names_.shrink(name.size());
    throw BadMessage(fmt::format("the entity '{}' exists; change it with set", name));
  }
  sorted_names_.add(entity.name);
  free_.pop_back();
  entity.serial = ++serial_;
  assert(numbers_.size() + free_.size() == size_);
  return number;
}

void Entities::erase(std::uint32_t number) {
  Entity& entity = touch(number);
  assert(entity.serial != 0);
  sorted_names_.remove(entity.name);
  batches_ -= entity.is_batch() ? 1 : 0;
  numbers_.remove(entity.name, names_of(*this));
  names_.shrink(entity.name.size());
  entity = {};
  free_.push_back(number);
}

void Entities::create(const std::string& name, PrimitivePtr primitive, const Affine& transform,
                      std::vector<Site> sites) {
  if (!(transform.matrix().array().abs() < max_coordinate).all()) {
    throw BadMessage(fmt::format("the matrix has a number beyond {}", max_coordinate));
  }
  auto extras = extras_for(std::move(sites));
  Entity& entity = touch(insert(name));
  entity.primitive = std::move(primitive);
  entity.world_from_entity = transform;
  entity.extras = std::move(extras);
}

void Entities::create_batch(const std::string& name, Batch batch) {
  const PrimitivePtr packed = make_primitive(budget_, name, std::move(batch));
  auto extras = charged({.packed = packed});
  Entity& entity = touch(insert(name));
  entity.primitive = packed;
  entity.extras = std::move(extras);
  ++batches_;
}

void Entities::create_compound(const std::string& name, const oni::Names& members) {
  Entity::Extras extras{.compound = true};
  for (const std::string& member : members) {
    const std::uint32_t number = resolve(member);
    extras.members.push_back({number, (*this)[number].serial});
  }
  auto made = charged(std::move(extras));
  touch(insert(name)).extras = std::move(made);
}

std::optional<std::pair<std::uint32_t, std::size_t>> Entities::packed_member(
    const std::string& name) const {
  const std::size_t dot = batches_ == 0 ? name.npos : name.rfind('.');
  if (dot == name.npos) return std::nullopt;
  std::size_t index = 0;
  std::from_chars(name.data() + dot + 1, name.data() + name.size(), index);
  const auto owner = number_named(std::string_view(name).substr(0, dot));
  if (!owner || name.substr(dot + 1) != std::to_string(index)) return std::nullopt;
  const Entity& batch = (*this)[*owner];
  if (!batch.is_batch() || index >= batch.extras->packed->size()) return std::nullopt;
  if (!batch.extras->left.empty() && batch.extras->left[index]) return std::nullopt;
  return std::pair(*owner, index);
}

std::uint32_t Entities::resolve(const std::string& name) {
  if (const auto found = number_named(name)) return *found;
  const auto member = packed_member(name);
  if (!member) throw BadMessage(fmt::format("unknown entity '{}'", name));
  const auto [owner_number, index] = *member;
  Entity& owner = touch(owner_number);
  const Batch& batch = *owner.extras->packed->batch();
  owner.extras->left.resize(batch.size);
  owner.extras->left[index] = true;
  std::uint32_t number = 0;
  try {
    number = insert(name);
  } catch (const OverBudget&) {
    owner.extras->left[index] = false;
    throw;
  }
  owner.extras->stale = true;
  Entity& entity = touch(number);
  if (!batch.primitive->name().empty()) entity.primitive = batch.primitive;
  entity.world_from_entity = owner.world_from_entity * batch.placement(index);
  entity.coat = owner.coat;
  if (!entity.coat.material && !batch.colours.empty()) {
    entity.coat = {plain_material(batch.colours[index])};
  }
  owner.extras->members.push_back({number, entity.serial});
  return number;
}

std::vector<std::uint32_t> Entities::with_members(std::uint32_t number) const {
  std::vector<std::uint32_t> all{number};
  if (!(*this)[number].extras) return all;
  std::unordered_set<std::uint32_t> seen{number};
  for (std::size_t i = 0; i < all.size(); ++i) {
    const auto& extras = (*this)[all[i]].extras;
    if (!extras) continue;
    for (const Entity::Handle& member : extras->members) {
      if (is_alive(member) && seen.insert(member.number).second) all.push_back(member.number);
    }
  }
  return all;
}

void Entities::change(const std::string& name, const std::function<void(Entity&)>& change) {
  for (const std::uint32_t number : with_members(resolve(name))) {
    if (!(*this)[number].is_compound()) change(touch(number));
  }
}

void Entities::change_all(const std::function<void(Entity&)>& change) {
  for (std::uint32_t number = 0; number < size_; ++number) {
    if ((*this)[number].serial != 0) change(touch(number));
  }
}

void Entities::destroy(const std::string& name) {
  for (const std::uint32_t number : with_members(resolve(name))) erase(number);
}

/// A prefix such as "m.1" takes some members of the batch "m", and leaves the batch.
void Entities::clear_packed_members(std::string_view prefix) {
  const std::size_t dot = prefix.rfind('.');
  const auto found = dot == prefix.npos ? std::nullopt : number_named(prefix.substr(0, dot));
  if (!found || !(*this)[*found].is_batch()) return;
  Entity::Extras& extras = *touch(*found).extras;
  extras.left.resize(extras.packed->size());
  for (std::size_t i = 0; i < extras.left.size(); ++i) {
    if (std::to_string(i).starts_with(prefix.substr(dot + 1))) extras.left[i] = true;
  }
  extras.stale = true;
}

std::vector<std::uint32_t> Entities::numbers_starting_with(std::string_view prefix) {
  std::vector<std::pair<std::string_view, std::uint32_t>> all;
  for (std::uint32_t number = 0; !sorted_names_.is_kept() && number < size_; ++number) {
    if ((*this)[number].serial != 0) all.emplace_back((*this)[number].name, number);
  }
  std::vector<std::uint32_t> found;
  for (const std::string_view name : sorted_names_.starting_with(prefix, all))
    found.push_back(number_named(name).value());
  return found;
}

void Entities::clear(std::string_view prefix) {
  if (!prefix.empty()) {
    std::vector<std::uint32_t> doomed = numbers_starting_with(prefix);
    // The lowest numbers are given away first.
    std::ranges::sort(doomed, std::greater());
    for (const std::uint32_t number : doomed) erase(number);
    clear_packed_members(prefix);
  }
  if (prefix.empty() || numbers_.size() == 0) *this = Entities(budget_);
}

const Entity* Entities::find(const std::string& name) const {
  const auto found = number_named(name);
  return found ? &(*this)[*found] : nullptr;
}

/// Touches that page alone, so that several can be made at once.
void Entities::make_group(std::size_t page_number) {
  Page& page = *pages_[page_number];
  Group group;
  group.children.reserve(std::ranges::count_if(
      page.entities, [](const Entity& entity) { return entity.primitive != nullptr; }));
  auto number = std::uint32_t(page_number * page_size);
  for (Entity& entity : page.entities) {
    if (entity.extras && entity.extras->stale) repack(entity, budget_);
    if (is_drawable(entity))
      group.children.push_back({entity.primitive, entity.world_from_entity, entity.coat, number});
    ++number;
  }
  page.for_group = {};
  page.group = make_primitive(budget_, "", std::move(group), Charge::Kind::forced);
}

PrimitivePtr Entities::root() {
  if (root_) return root_;
  std::vector<std::size_t> changed;
  for (std::size_t i = 0; i < pages_.size(); ++i) {
    if (!pages_[i]->group) changed.push_back(i);
  }
  constexpr std::size_t pages_a_turn = 16;
  oni::workers::for_each((changed.size() + pages_a_turn - 1) / pages_a_turn, [&](std::size_t turn) {
    const std::size_t end = std::min((turn + 1) * pages_a_turn, changed.size());
    for (std::size_t i = turn * pages_a_turn; i < end; ++i) make_group(changed[i]);
  });
  Group all;
  for (const auto& page : pages_) all.children.push_back({page->group, Affine::Identity()});
  root_ = make_primitive(budget_, "", std::move(all), Charge::Kind::forced);
  return root_;
}

}  // namespace scene
