#include "scene/stream/stream.hpp"

#include <fmt/core.h>

#include "oni/codec.hpp"
#include "scene/motion/behaviour.hpp"
#include "scene/stream/material_change.hpp"

namespace scene {
namespace {

std::string subject_of(const oni::Command& command) {
  std::string subject(oni::name_of(command));
  oni::dispatch(command, [&](const auto& typed) -> decltype(void(typed.name)) {
    subject += fmt::format(" '{:.200}'", typed.name);
  });
  return subject;
}

void check_name(const oni::Command& command) {
  oni::dispatch(command, [](const auto& typed) -> decltype(void(typed.name)) {
    if (typed.name.size() > max_name_size)
      throw oni::BadMessage(fmt::format("a name has at most {} bytes", max_name_size));
  });
}

Stream::Script compile(const oni::Behave& command) {
  try {
    return {command.text,
            std::make_shared<Behaviours>(grammars::Source(command.name, command.text))};
  } catch (const grammars::SourceError& error) {
    throw oni::BadMessage(error.what());
  }
}

}  // namespace

void Stream::apply(const oni::Command& command) {
  try {
    check_name(command);
    oni::dispatch(
        command,
        [&](const auto& definition) -> decltype(definitions.add(definition)) {
          definitions.add(definition);
        },
        [&](const oni::Create& c) {
          entities.create(c.name,
                          c.primitive.empty() ? nullptr : definitions.primitive(c.primitive),
                          from_wire(c.trafos), sites_from_wire(c.nonterminals, c.site_trafos));
        },
        [&](const oni::CreateMany& c) {
          entities.create_batch(c.name,
                                definitions.batch(c.primitive, c.layout, c.data, c.colours));
        },
        [&](const oni::CreateComp& c) { entities.create_compound(c.name, c.entities); },
        [&](const oni::Modify& c) {
          const Affine change = from_wire(c.trafos);
          entities.change(c.name,
                          [&](Entity& e) { e.world_from_entity = change * e.world_from_entity; });
        },
        [&](const oni::Paint& c) {
          const Coat coat = definitions.coat(c.texture);
          entities.change(c.name, [&](Entity& entity) { entity.coat = coat; });
        },
        [&](const oni::Set& c) { set(c); }, [&](const oni::Params& c) { announce(c); },
        [&](const oni::Behave& c) { behave(c); },
        [&](const oni::Destroy& c) { entities.destroy(c.name); },
        [&](const oni::Clear& c) {
          entities.clear(c.prefix);
          definitions.clear(c.prefix);
          if (c.prefix.empty()) view = {};
        },
        [&](const oni::View& c) { merge_view(view, c); },
        [&](const oni::Tick& c) {
          ended = ended || c.type == oni::end_of_stream;
          if (c.type != oni::end_of_stream) ++ticks;
        },
        [&](const oni::Hello& c) {
          if (c.version != oni::protocol_version) {
            throw oni::BadMessage(
                fmt::format("version {} is read as version {}", c.version, oni::protocol_version));
          }
        });
  } catch (const oni::BadMessage& error) {
    throw oni::BadMessage(fmt::format("{}: {}", subject_of(command), error.what()));
  }
}

void Stream::announce(const oni::Params& command) {
  params_charges_[command.owner] = Charge(budget, oni::weight(command) + command.owner.size());
  params[command.owner] = command;
}

void Stream::behave(const oni::Behave& command) {
  constexpr std::size_t compiled_a_byte = 32;
  Charge charge(budget, 1024 + command.name.size() + command.text.size() * compiled_a_byte);
  behaviours[command.name] = compile(command);
  script_charges_[command.name] = std::move(charge);
}

void Stream::set(const oni::Set& command) {
  const Entity* old = entities.find(command.name);
  if (old != nullptr && (old->is_batch() || old->is_compound())) {
    throw oni::BadMessage("this is a compound; set its members, or use modify");
  }
  const bool drawn = command.primitive && !command.primitive->empty();
  const PrimitivePtr primitive = drawn ? definitions.primitive(*command.primitive) : nullptr;
  const Affine transform = from_wire(command.trafos.value_or(oni::Trafos{}));
  oni::Names names;
  std::vector<oni::Trafos> trafos;
  if (old != nullptr && old->extras) {
    for (const Site& site : old->extras->sites) {
      names.push_back(site.nonterminal);
      trafos.push_back(to_wire(site.entity_from_site));
    }
  }
  if (command.nonterminals) names = *command.nonterminals;
  if (names.empty()) trafos.clear();
  auto extras = entities.extras_for(sites_from_wire(names, command.site_trafos.value_or(trafos)));
  entities.change(command.name, [&](Entity& entity) {
    if (command.primitive) entity.primitive = primitive;
    if (command.trafos) entity.world_from_entity = transform;
    entity.extras = std::move(extras);
  });
}

MaterialPtr Stream::replace_material(const Material& old, Material changed,
                                     std::span<PrimitivePtr> others) {
  changed.name = old.name;
  MaterialPtr fresh = definitions.charged(std::move(changed));
  MaterialChange change(old, fresh, budget);
  definitions.update(change);
  entities.change_all([&](Entity& entity) {
    change.update(entity.primitive);
    change.update(entity.coat.material);
    if (entity.extras) change.update(entity.extras->packed);
  });
  for (PrimitivePtr& other : others) change.update(other);
  return fresh;
}

void merge_view(oni::View& into, const oni::View& message) {
  constexpr std::size_t most_wishes = 256;
  if (message.background && !parse_colour(*message.background))
    throw oni::BadMessage("expected \"#rrggbb\" as the background");
  oni::Names wishes = into.wishes;
  for (const std::string& wish : message.wishes) {
    const std::size_t equals = wish.find('=');
    if (equals == 0 || equals == wish.npos || wish.size() > max_name_size) {
      throw oni::BadMessage(fmt::format("the wish '{:.200}' is not KEY=VALUE in at most {} bytes",
                                        wish, max_name_size));
    }
    const std::string_view key = std::string_view(wish).substr(0, equals + 1);
    std::erase_if(wishes, [&](const std::string& other) { return other.starts_with(key); });
    wishes.push_back(wish);
    if (wishes.size() > most_wishes)
      throw oni::BadMessage(fmt::format("a stream has at most {} wishes", most_wishes));
  }
  const bool plain = message.wishes.empty();
  if (plain || message.background) into.background = message.background;
  if (plain || message.towards_eye) into.towards_eye = message.towards_eye;
  into.wishes = std::move(wishes);
}

void send_view(const oni::View& view, const oni::Sink& sink) {
  if (view.wishes.empty() || view.background || view.towards_eye)
    sink(oni::View{view.background, view.towards_eye});
  if (!view.wishes.empty()) sink(oni::View{.wishes = view.wishes});
}

PrimitivePtr merge(const std::vector<PrimitivePtr>& roots) {
  Group group;
  for (const PrimitivePtr& root : roots) group.children.push_back({root, Affine::Identity()});
  return make_primitive("", std::move(group));
}

}  // namespace scene
