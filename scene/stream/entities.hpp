#pragma once

#include <unordered_map>

#include "scene/graph/slabs.hpp"
#include "scene/stream/budget.hpp"
#include "scene/stream/name_table.hpp"
#include "scene/stream/prefix_index.hpp"

namespace scene {

/// A place for a nonterminal, in its entity's frame.
struct Site {
  std::string nonterminal;
  Affine entity_from_site;
};

/// Pairs the two lists of a `create`. Throws oni::BadMessage.
std::vector<Site> sites_from_wire(const oni::Names& names, const std::vector<oni::Trafos>& trafos);

struct Entity {
  /// Another entity, unless that has been destroyed and its number given away.
  struct Handle {
    std::uint32_t number;
    std::uint64_t serial;
  };
  /// What only some entities have.
  struct Extras {
    std::vector<Site> sites;
    bool compound = false;
    /// Of a compound; of a batch, the members that have become entities of their own.
    std::vector<Handle> members;
    /// Of a batch: all that it was made with, and which members have left the packed array.
    PrimitivePtr packed;
    std::vector<bool> left;
    /// The index of each member of `primitive`, once some have left.
    std::vector<std::uint32_t> remaining;
    bool stale = false;
    Charge charge;
  };

  std::string name;
  /// Null draws nothing.
  PrimitivePtr primitive;
  Affine world_from_entity = Affine::Identity();
  Coat coat;
  std::unique_ptr<Extras> extras;
  /// Counts up with every entity made; 0 marks a free place in the table.
  std::uint64_t serial = 0;

  bool is_batch() const { return extras && extras->packed; }
  bool is_compound() const { return extras && extras->compound; }
  /// For a batch: the name of a member of `primitive`.
  std::string member_name(std::size_t index) const;
};

/// One stream's entities. A batch is one entry, and a member gets its own only when a command
/// names it. Everything here throws oni::BadMessage or OverBudget, and then changes nothing.
class Entities {
 public:
  explicit Entities(BudgetPtr budget = std::make_shared<Budget>())
      : budget_(std::move(budget)), names_(budget_) {}

  /// For Entity::extras. Null if there are no sites.
  std::unique_ptr<Entity::Extras> extras_for(std::vector<Site> sites) const;
  void create(const std::string& name, PrimitivePtr primitive, const Affine& transform,
              std::vector<Site> sites);
  void create_batch(const std::string& name, Batch batch);
  void create_compound(const std::string& name, const oni::Names& members);
  /// Calls `change` once on the entity, or on everything in the compound.
  void change(const std::string& name, const std::function<void(Entity&)>& change);
  /// Calls `change` once on every entity in the table.
  void change_all(const std::function<void(Entity&)>& change);
  void destroy(const std::string& name);
  /// Destroys those whose names begin with `prefix`.
  void clear(std::string_view prefix);

  /// Null if there is none. Finds no member that is still packed.
  const Entity* find(const std::string& name) const;
  /// Entities are numbered below this. Some numbers may be free.
  std::size_t table_size() const { return size_; }
  const Entity& operator[](std::size_t number) const {
    return pages_[number / page_size]->entities[number % page_size];
  }
  std::uint32_t number_of(const Entity& entity) const;
  bool is_alive(const Entity::Handle& handle) const {
    return (*this)[handle.number].serial == handle.serial;
  }

  /// All entities as one primitive: a group of pages, each a group of entities labelled with their
  /// numbers. Only the pages that changed since the last call are made anew.
  PrimitivePtr root();

 private:
  static constexpr std::size_t page_size = 256;
  struct Page {
    std::array<Entity, page_size> entities;
    PrimitivePtr group;
    Charge charge;
    /// Until the group is first made.
    Charge for_group;
  };

  void add_page();
  void make_group(std::size_t page_number);
  std::optional<std::uint32_t> number_named(std::string_view name) const;
  std::vector<std::uint32_t> numbers_starting_with(std::string_view prefix);
  std::unique_ptr<Entity::Extras> charged(Entity::Extras extras) const;
  Entity& touch(std::uint32_t number);
  std::uint32_t insert(const std::string& name);
  void erase(std::uint32_t number);
  std::optional<std::pair<std::uint32_t, std::size_t>> packed_member(const std::string& name) const;
  std::uint32_t resolve(const std::string& name);
  void clear_packed_members(std::string_view prefix);
  std::vector<std::uint32_t> with_members(std::uint32_t number) const;

  BudgetPtr budget_;
  Charge names_;
  Slabs slabs_;
  std::vector<std::shared_ptr<Page>> pages_;
  std::size_t size_ = 0;
  std::vector<std::uint32_t> free_;
  NameTable numbers_;
  /// It views the names in the pages, which never move.
  PrefixIndex<std::string_view> sorted_names_;
  std::size_t batches_ = 0;
  std::uint64_t serial_ = 0;
  PrimitivePtr root_;
};

}  // namespace scene
