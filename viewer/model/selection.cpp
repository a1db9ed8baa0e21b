#include "viewer/model/selection.hpp"

#include "scene/geometry/decompose.hpp"

namespace viewer {

void Selection::pick(const std::optional<scene::Hit>& hit) {
  picked.reset();
  if (!hit) return;
  // The first three steps lead to a stream, a page of its table, and an entity.
  const scene::Route& route = hit->path;
  const scene::Group::Child& stream = frame_.root->group()->children[route[0]];
  std::optional<std::string> name;
  if (const auto& names = frame_.past_names[route[0]]) {
    name = names->at(route[1])->at(route[2]);
  } else {
    const scene::Group::Child& page = stream.primitive->group()->children[route[1]];
    const std::uint32_t number = page.primitive->group()->children[route[2]].label;
    receiver_.with_stream(int(stream.label), [&](const IncomingStream& incoming) {
      const scene::Entities& entities = incoming.stream.entities;
      if (number < entities.table_size() && entities[number].serial != 0)
        name = entities[number].name;
    });
  }
  if (!name) return;
  picked = {int(stream.label),
            *name,
            {route.begin() + 3, route.end()},
            hit->section,
            std::array{route[1], route[2]}};
}

std::optional<std::size_t> Selection::track() const {
  if (!picked) return std::nullopt;
  const auto& streams = frame_.root->group()->children;
  const auto found =
      std::ranges::find(streams, std::uint32_t(picked->stream), &scene::Group::Child::label);
  return found == streams.end() ? std::nullopt
                                : std::optional(std::size_t(found - streams.begin()));
}

bool Selection::is_in_the_past() const { return track() && frame_.past_names[*track()]; }

std::optional<scene::Placement> Selection::in_frame() const {
  if (!track() || !picked->place) return std::nullopt;
  scene::Route route{*track(), (*picked->place)[0], (*picked->place)[1]};
  route.insert(route.end(), picked->route.begin(), picked->route.end());
  return scene::follow({frame_.root.get()}, route);
}

void Selection::with_entity(const std::function<void(IncomingStream&, const scene::Entity&)>& use) {
  if (!picked || is_in_the_past()) return;
  bool exists = false;
  receiver_.with_stream(picked->stream, [&](IncomingStream& incoming) {
    const scene::Entity* entity = incoming.stream.entities.find(picked->entity);
    exists = entity != nullptr &&
             (!entity->primitive || scene::follow({entity->primitive.get()}, picked->route));
    if (exists) use(incoming, *entity);
  });
  if (!exists) picked.reset();
}

std::optional<Selection::Part> Selection::part() {
  const auto shown = in_frame();
  if (is_in_the_past()) {
    if (!shown) return std::nullopt;
    const auto [page, index] = *picked->place;
    if (frame_.past_names[*track()]->at(page)->at(index) != picked->entity) return std::nullopt;
    return Part{*shown, frame_.root};
  }
  std::optional<Part> found;
  with_entity([&](const IncomingStream& incoming, const scene::Entity& entity) {
    if (!entity.primitive || entity.primitive->empty()) return;
    found = {*scene::follow({entity.primitive.get(), entity.world_from_entity}, picked->route),
             entity.primitive};
    // Behaviours may have moved it.
    if (incoming.shown.actors && shown && shown->primitive == found->placement.primitive)
      found = {*shown, frame_.root};
  });
  return found;
}

void Selection::change_entity(const std::function<void(scene::Entity&)>& change) {
  if (is_in_the_past())
    throw std::runtime_error("an earlier step cannot be changed; go to the end of the timeline");
  with_entity([&](IncomingStream& incoming, const scene::Entity& entity) {
    if (entity.is_batch() && !picked->route.empty()) {
      picked->entity = entity.member_name(picked->route[0]);
      picked->route.erase(picked->route.begin());
      picked->place.reset();
    }
    incoming.stream.entities.change(picked->entity, change);
    incoming.show();
  });
}

void Selection::move(const scene::Affine& world_change) {
  change_entity([&](scene::Entity& entity) {
    if (picked->route.empty()) {
      entity.world_from_entity = world_change * entity.world_from_entity;
    } else {
      const scene::Affine change = scene::invertible(entity.world_from_entity).inverse() *
                                   world_change * entity.world_from_entity;
      entity.primitive = scene::with_part_moved(entity.primitive, picked->route, change);
    }
  });
}

void Selection::paint(const scene::MaterialPtr& material) {
  change_entity([&](scene::Entity& entity) { entity.coat = {material}; });
}

}  // namespace viewer
