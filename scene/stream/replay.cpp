// From the tables back to commands.
#include <fmt/core.h>

#include <map>

#include "scene/geometry/shapes.hpp"
#include "scene/stream/stream.hpp"

namespace scene {
namespace {

std::array<double, 4> numbers_of(const Colour& colour) {
  return {colour[0], colour[1], colour[2], colour[3]};
}

/// Sends each primitive and material once. What has no current name gets a made-up one.
class Definer {
 public:
  Definer(std::string prefix, const Definitions* table, const oni::Sink& sink)
      : prefix_(std::move(prefix)), table_(table), sink_(sink) {}

  void define(const std::vector<const Primitive*>& roots) {
    for (const Primitive* primitive : bottom_up(roots)) {
      const bool known = built_in(primitive->name()).get() == primitive;
      const bool named =
          known || (table_ && holds(table_->primitives(), *primitive, primitive->name()));
      const std::string& name = names_[primitive] = named ? primitive->name() : fresh_name();
      if (!known) send(name, *primitive);
    }
  }

  std::string name_of(const PrimitivePtr& primitive) const {
    return primitive ? names_.at(primitive.get()) : "";
  }

  std::string name_of(const MaterialPtr& material) {
    if (!material) return "";
    if (const auto known = names_.find(material.get()); known != names_.end()) return known->second;
    const bool named = table_ && holds(table_->materials(), *material, material->name);
    if (!named && material->is_plain() && material->texture_path.empty()) {
      return colour_name(to_rgba(material->diffuse));
    }
    const std::string name = names_[material.get()] = named ? material->name : fresh_name();
    const bool textured = material->texture || !material->texture_path.empty();
    if (material->texture) {
      sink_(to_wire(name, material->texture->image));
    } else if (textured) {
      sink_(oni::LoadTex{name, material->texture_path});
    }
    std::string base = textured ? name : "";
    if (material->substance && material->substance != Substance::in_name(name)) {
      const std::string carrier = fresh_name() + material->substance->suffix();
      sink_(oni::CreateMat{carrier, std::exchange(base, carrier)});
    }
    sink_(oni::CreateMat{name, base, numbers_of(material->ambient.value_or(material->diffuse)),
                         numbers_of(material->diffuse), numbers_of(material->specular),
                         numbers_of(material->emissive), material->shininess});
    return name;
  }

  template <class Message>
  Message packed(const std::string& name, const Batch& batch) const {
    Message message{name, name_of(batch.primitive), batch.stride == 3 ? "shift" : "affine",
                    oni::Data::pack(std::span(batch.numbers.get(), batch.size * batch.stride))};
    if (!batch.colours.empty()) message.colours = oni::Data::pack(batch.colours);
    return message;
  }

 private:
  template <class Table, class Item>
  static bool holds(const Table& table, const Item& item, const std::string& name) {
    const auto found = table.find(name);
    return found != table.end() && found->second.get() == &item;
  }

  std::string fresh_name() {
    while (true) {
      std::string name = fmt::format("{}~{}", prefix_, count_++);
      if (!table_ || !(table_->primitives().contains(name) || table_->materials().contains(name))) {
        return name;
      }
    }
  }

  void send(const std::string& name, const Primitive& primitive) {
    if (const Batch* batch = primitive.batch()) return sink_(packed<oni::CombMany>(name, *batch));
    if (const Mesh* mesh = primitive.mesh()) return send(name, *mesh);
    oni::CombPrim message{name};
    for (const Group::Child& child : primitive.group()->children) {
      message.primitives.push_back(name_of(child.primitive));
      message.trafos.push_back(to_wire(child.parent_from_child));
      message.coats.push_back({name_of(child.coat.material), child.coat.amount});
    }
    if (std::ranges::count(message.coats, oni::Coat{}) == std::ssize(message.coats)) {
      message.coats.clear();
    }
    sink_(message);
  }

  void send(const std::string& name, const Mesh& mesh) {
    if (mesh.sections.size() == 1) {
      return sink_(to_wire(name, mesh, name_of(mesh.sections[0].material)));
    }
    if (mesh.texture_coordinates.empty()) return send_sections(name, mesh);
    oni::AddPrim message{name};
    for (const Mesh::Section& section : mesh.sections) {
      for (const Triangle& triangle : mesh.triangles_of(section)) {
        auto& corners = message.polygons.emplace_back();
        for (const std::uint32_t i : triangle) {
          const Vec3f& p = mesh.positions[i];
          const Eigen::Vector2f& st = mesh.texture_coordinates[i];
          corners.push_back({{p.x(), p.y(), p.z()}, {{st.x(), st.y()}}});
        }
        message.textures.push_back(name_of(section.material));
      }
    }
    sink_(message);
  }

  /// A mesh that did not come as polygons may be far too large to go as text.
  void send_sections(const std::string& name, const Mesh& mesh) {
    oni::CombPrim whole{name};
    for (const Mesh::Section& section : mesh.sections) {
      Mesh own;
      std::unordered_map<std::uint32_t, std::uint32_t> numbers;
      for (const Triangle& triangle : mesh.triangles_of(section)) {
        for (std::uint32_t& corner : own.triangles.emplace_back(triangle)) {
          const auto [entry, is_new] = numbers.try_emplace(corner, std::uint32_t(numbers.size()));
          if (is_new) own.positions.push_back(mesh.positions[corner]);
          corner = entry->second;
        }
      }
      sink_(to_wire(whole.primitives.emplace_back(fresh_name()), own, name_of(section.material)));
      whole.trafos.emplace_back();
    }
    sink_(whole);
  }

  std::string prefix_;
  const Definitions* table_;
  const oni::Sink& sink_;
  std::unordered_map<const void*, std::string> names_;
  std::size_t count_ = 0;
};

/// The members that are entities of their own, and still alive.
std::vector<const Entity*> members_of(const Entity& entity, const Entities& entities) {
  std::vector<const Entity*> members;
  for (const Entity::Handle& member : entity.extras->members) {
    if (entities.is_alive(member)) members.push_back(&entities[member.number]);
  }
  return members;
}

void replay_batch(const Entity& entity, const Entities& entities, Definer& definer,
                  const oni::Sink& sink) {
  sink(definer.packed<oni::CreateMany>(entity.name, *entity.extras->packed->batch()));
  const oni::Trafos moved = to_wire(entity.world_from_entity);
  if (!moved.empty()) sink(oni::Modify{entity.name, moved});
  if (entity.coat.material) sink(oni::Paint{entity.name, definer.name_of(entity.coat.material)});
  std::map<std::string_view, const Entity*> loose;
  for (const Entity* member : members_of(entity, entities)) loose[member->name] = member;
  for (std::size_t i = 0; i < entity.extras->left.size(); ++i) {
    if (!entity.extras->left[i]) continue;
    const std::string name = fmt::format("{}.{}", entity.name, i);
    if (!loose.contains(name)) sink(oni::Destroy{name});
  }
}

}  // namespace

void Stream::replay(const oni::Sink& sink) const {
  Definer definer("", &definitions, sink);
  const std::map materials(definitions.materials().begin(), definitions.materials().end());
  for (const auto& entry : materials) definer.name_of(entry.second);

  std::vector<const Entity*> ordered;
  for (std::size_t number = 0; number < entities.table_size(); ++number) {
    if (entities[number].serial != 0) ordered.push_back(&entities[number]);
  }
  std::ranges::sort(ordered, {}, &Entity::serial);
  std::vector<const Primitive*> used;
  const std::map primitives(definitions.primitives().begin(), definitions.primitives().end());
  used.reserve(primitives.size());
  for (const auto& entry : primitives) used.push_back(entry.second.get());
  std::unordered_map<const Entity*, bool> in_batch;
  for (const Entity* entity : ordered) {
    if (entity->is_batch()) {
      used.push_back(entity->extras->packed->batch()->primitive.get());
      for (const Entity* member : members_of(*entity, entities)) in_batch[member] = true;
    } else if (entity->primitive) {
      used.push_back(entity->primitive.get());
    }
  }
  definer.define(used);

  if (view != oni::View{}) send_view(view, sink);
  for (const auto& entry : params) sink(entry.second);
  for (const auto& entry : behaviours) sink(oni::Behave{entry.first, entry.second.text});
  for (const Entity* entity : ordered) {
    if (entity->is_batch()) {
      replay_batch(*entity, entities, definer, sink);
    } else if (entity->is_compound()) {
      oni::CreateComp message{entity->name};
      for (const Entity* member : members_of(*entity, entities)) {
        message.entities.push_back(member->name);
      }
      sink(message);
    } else {
      oni::Create c{entity->name, definer.name_of(entity->primitive),
                    to_wire(entity->world_from_entity)};
      for (const Site& site : entity->extras ? entity->extras->sites : std::vector<Site>{}) {
        c.nonterminals.push_back(site.nonterminal);
        c.site_trafos.push_back(to_wire(site.entity_from_site));
      }
      const bool member = in_batch.contains(entity);
      if (member) {
        sink(oni::Set{c.name, c.primitive, c.trafos, c.nonterminals, c.site_trafos});
      } else {
        sink(c);
      }
      if (member || entity->coat.material) {
        sink(oni::Paint{entity->name, definer.name_of(entity->coat.material)});
      }
    }
  }
}

void define_as(const std::string& name, const Primitive& root, const oni::Sink& sink) {
  Definer definer(name, nullptr, sink);
  definer.define({&root});
  const PrimitivePtr unowned(PrimitivePtr(), &root);
  sink(oni::CombPrim{name, {definer.name_of(unowned)}, {oni::Trafos{}}});
}

}  // namespace scene
