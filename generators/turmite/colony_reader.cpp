// From the tags of a .tur file to a colony.
#include <fmt/core.h>

#include "base/command_line.hpp"
#include "base/text.hpp"
#include "generators/turmite/colony.hpp"
#include "generators/turmite/shape_file.hpp"
#include "generators/turmite/tags.hpp"
#include "scene/graph/bounds.hpp"
#include "scene/stream/stream.hpp"

namespace turmite {

using scene::Affine;

class Colony::Reader {
 public:
  explicit Reader(Colony& colony) : c_(colony) {}

  void read(const Tag& file) {
    read_world(file.at("WORLD"));
    number(file, "TABLE", tables_);
    number(file, "TURMITE", turmites_);
    for (const Tag& block : file.children) {
      if (block.name == "WALL") read_wall(block);
    }
    if (c_.palette[0][3] > 0) lay_ground(file.at("WORLD").at("GROUNDCOLOUR"));
    for (const auto& [id, block] : tables_) read_table(*block);
    for (const auto& [id, block] : turmites_) {
      c_.ancestors_.push_back(read_turmite(*block, id));
      c_.turmites_.push_back({c_.ancestors_.back(), c_.turmites_.size()});
      c_.next_id_ = id + 1;
    }
  }

 private:
  using Blocks = std::map<std::int64_t, const Tag*>;

  static void number(const Tag& file, std::string_view kind, Blocks& blocks) {
    file.at(kind);
    for (const Tag& block : file.children) {
      if (block.name != kind) continue;
      const std::int64_t id =
          block.integer("ID", blocks.empty() ? 0 : blocks.rbegin()->first + 1, 0, 1e9);
      if (!blocks.emplace(id, &block).second)
        block.at("ID").node.fail(fmt::format("the id {} is taken", id));
    }
  }

  static std::size_t index_of(const Tag& reference, const Blocks& blocks) {
    const auto found = blocks.find(reference.integer(0, 1e9));
    if (found != blocks.end()) return std::distance(blocks.begin(), found);
    std::vector<std::string> ids;
    for (const auto& entry : blocks) ids.push_back(std::to_string(entry.first));
    reference.values[0].fail_unknown(base::lower(blocks.begin()->second->name) + " id", ids);
  }

  /// Every colour that cannot be seen is the ground, unless the world names another.
  std::uint8_t colour_index(const Tag& tag) {
    const scene::Rgba colour = tag.colour();
    if (colour[3] == 0 && c_.palette[0][3] == 0) return 0;
    const std::size_t index = std::ranges::find(c_.palette, colour) - c_.palette.begin();
    if (index > 255) tag.node.fail("a world has at most 256 colours of cells");
    if (index == c_.palette.size()) c_.palette.push_back(colour);
    return std::uint8_t(index);
  }

  /// A scene file, and the map that takes it into the box from -0.5 to 0.5.
  static std::pair<scene::PrimitivePtr, Affine> load_scene(const Tag& tag) {
    std::optional<int> depth;
    if (tag.name == "SHAPE" && tag.values.size() == 2) depth = int(tag.values[1].integer(0, 1e6));
    const scene::PrimitivePtr root = load_shape(tag.file(), depth);
    const scene::Box box = scene::tight_box(*root);
    if (box.isEmpty()) throw std::runtime_error("the scene is empty");
    return {root, scene::scaling(box.sizes().cwiseMax(1e-12).cwiseInverse()) *
                      scene::translation(-box.center())};
  }

  /// Runs something that reads the file which the tag names, and reports a failure at the tag.
  template <class Read>
  static auto at_tag(const Tag& tag, Read read) {
    try {
      return read();
    } catch (const grammars::SourceError&) {
      throw;
    } catch (const std::runtime_error& error) {
      tag.values[0].fail(error.what());
    }
  }

  std::string define(const scene::Primitive& root, const Affine& unit_from_scene) {
    std::string name = fmt::format("shape{}", c_.scenery.size());
    scene::define_as(name + "~", root,
                     [&](const oni::Command& command) { c_.scenery.push_back(command); });
    c_.scenery.emplace_back(oni::CombPrim{name, {name + "~"}, {scene::to_wire(unit_from_scene)}});
    return name;
  }

  std::string read_shape(const Tag& tag) {
    tag.expect(1, "and cube, sphere, cylinder, cone or a scene file");
    if (std::string name = '@' + base::lower(tag.values[0].text); scene::built_in(name))
      return name;
    const auto [root, unit_from_scene] = at_tag(tag, [&] { return load_scene(tag); });
    return define(*root, unit_from_scene);
  }

  std::string read_paint(const Tag& block, const std::string& fallback) {
    if (const Tag* texture = block.find("TEXTURE")) {
      std::string name = fmt::format("texture{}", c_.scenery.size());
      c_.scenery.emplace_back(scene::to_wire(
          name, at_tag(*texture, [&] { return scene::load_image(texture->file()); })));
      return name;
    }
    return block.find("COLOUR") != nullptr ? scene::colour_name(block.at("COLOUR").colour())
                                           : fallback;
  }

  void read_world(const Tag& block) {
    c_.world_ = {{.size = block.at("WORLDSIZE").point(1)},
                 Border(block.integer("BORDER", 1, 1, 4))};
    c_.palette = {block.find("GROUNDCOLOUR") != nullptr ? block.at("GROUNDCOLOUR").colour()
                                                        : scene::Rgba{}};
    c_.steps = block.integer("STEPS", std::int64_t(c_.steps), 0, 9e15);
    if (const Tag* shape = block.find("SHAPE")) {
      c_.world_.region.round =
          shape->values.size() == 1 && base::lower(shape->values[0].text) == "sphere";
      if (!c_.world_.region.round) carve(*shape, c_.world_.region);
    }
  }

  /// Only the blocks that were entered are shown, so a ground that can be seen enters them all.
  void lay_ground(const Tag& colour) {
    constexpr double most_cells = 1 << 22;
    const Point& size = c_.world_.region.size;
    if (size.cast<double>().prod() > most_cells) {
      return base::tell(colour.node.location.warning(fmt::format(
          "the ground is not drawn, since the world has more than {} cells", most_cells)));
    }
    c_.shows_ground_ = true;
    const Point& step = c_.cells.block_size();
    for (std::int64_t z = 0; z < size.z(); z += step.z()) {
      for (std::int64_t y = 0; y < size.y(); y += step.y()) {
        for (std::int64_t x = 0; x < size.x(); x += step.x()) c_.cells.enter({x, y, z}, nullptr);
      }
    }
  }

  static std::pair<scene::PrimitivePtr, Affine> carve(const Tag& tag, Region& region) {
    return at_tag(tag, [&] {
      auto loaded = load_scene(tag);
      region.carve(*loaded.first, loaded.second);
      return loaded;
    });
  }

  void read_wall(const Tag& block) {
    const std::int64_t type = block.integer("WALLTYPE", 1, 1, 3);
    const Tag& object = block.at("OBJECT");
    Barrier wall{{.round = type == 3}, Border(block.integer("BORDER", 2, 1, 4))};
    Region& region = wall.region;
    if (type == 2 && object.values.size() == 1) {
      region.size = at_tag(object, [&] { return load_scene(object); })
                        .second.linear()
                        .diagonal()
                        .cwiseInverse()
                        .array()
                        .round()
                        .max(1)
                        .min(1e6)
                        .cast<std::int64_t>();
    } else {
      region.size = type == 3 ? Point::Constant(2 * object.integer(1, 1e6))
                              : object.point(1, type == 2 ? 1 : 0);
    }
    // The position is the left, upper, front cell.
    region.low =
        block.at("POSITION").point(-1e6) - Point(0, region.size.y() - 1, region.size.z() - 1);
    std::string primitive = type == 3 ? "@sphere" : "@cube";
    if (type == 2) {
      const auto [root, unit_from_scene] = carve(object, region);
      primitive = define(*root, unit_from_scene);
    }
    Region clipped{region.low.cwiseMax(0)};
    clipped.size = (region.low + region.size).cwiseMin(c_.world_.region.size) - clipped.low;
    const bool outside = clipped.size.minCoeff() <= 0;
    if (clipped.size != region.size) {
      base::tell(block.at("POSITION")
                     .node.location.warning(
                         outside ? "this wall lies outside the world, and is left out"
                                 : "this wall reaches out of the world, and is clipped"));
    }
    if (outside) return;
    if (block.integer("VISIBLE", 1, 1, 2) == 1) {
      const std::string name = fmt::format("wall{}", c_.walls_.size());
      const std::string paint = read_paint(block, type == 2 ? "" : "#9aa0a8");
      c_.scenery.emplace_back(oni::Create{
          name, primitive, scene::to_wire((type == 1 ? clipped : region).world_from_unit())});
      c_.scenery.emplace_back(oni::Paint{name, paint});
    }
    c_.walls_.push_back(std::move(wall));
  }

  void read_table(const Tag& block) {
    block.at("ENTRY");
    std::vector<Entry> entries;
    for (const Tag& tag : block.children) {
      if (tag.name != "ENTRY") continue;
      Entry& entry = entries.emplace_back(Entry{colour_index(tag.at("OLDCOLOUR"))});
      entry.turn = Heading::Turn(tag.integer("DIRECTION", 5, 1, 6) - 1);
      if (const Tag* stride = tag.find("STRIDE")) entry.stride = stride->point(-1e6);
      entry.next = tag.find("NEXTTABLE") != nullptr ? index_of(tag.at("NEXTTABLE"), tables_)
                                                    : c_.tables_.size();
      if (tag.find("CHANGETYPE") != nullptr || tag.find("CHANGE") != nullptr)
        entry.change = Change(tag.integer("CHANGETYPE", 1, 1, 8));
      if (entry.change && entry.change != Change::death) read_change(tag.at("CHANGE"), entry);
    }
    c_.tables_.push_back(std::move(entries));
  }

  void read_change(const Tag& value, Entry& entry) {
    if (entry.change == Change::cell) entry.number = colour_index(value);
    if (entry.change == Change::colour) entry.name = scene::colour_name(value.colour());
    if (entry.change == Change::shape) entry.name = read_shape(value);
    if (entry.change == Change::size) entry.size = value.lengths();
    if (entry.change == Change::caste) entry.number = int(value.integer(1, 4));
    if (entry.change >= Change::jump_to) entry.point = value.point(-1e6);
  }

  Traits read_turmite(const Tag& block, std::int64_t id) {
    Traits traits{Caste(block.integer("TYPE", 2, 1, 4))};
    const Tag& position = block.at("POSITION");
    traits.figure = {std::uint64_t(id), c_.wrapped(position.point(-1e6)), scene::Vec3::Ones()};
    if (traits.figure.position != position.point(-1e6))
      base::tell(position.node.location.warning(
          "this turmite is outside the world, and is wrapped into it"));
    if (!c_.world_.region.contains(traits.figure.position))
      position.node.fail("this place is outside the world's shape");
    if (const Tag* size = block.find("SIZE")) traits.figure.size = size->lengths();
    if (const Tag* shape = block.find("SHAPE")) traits.figure.primitive = read_shape(*shape);
    traits.figure.paint = read_paint(block, traits.figure.paint);
    // The six directions are turns of a viewer who looks along -z, but the front is +z.
    const Heading away{-Point::UnitZ(), Point::UnitY()};
    const std::int64_t direction = block.integer("DIRECTION", 5, 1, 6);
    traits.heading = away.turned(Heading::Turn(direction >= 5 ? 10 - direction : direction - 1));
    if (const Tag* table = block.find("TABLE")) traits.table = index_of(*table, tables_);
    read_lifespan(block, traits);
    read_queen(block, traits);
    traits.prey = Caste(block.integer("KILLTYPE", 2, 1, 4));
    if (const Tag* range = block.find("KILLRANGE")) {
      range->expect(6, "left down front right up back");
      const auto reach = [&](int i) { return range->values[i].integer(0, 1e6); };
      traits.reach = {Point(reach(0), reach(1), reach(5)), Point(reach(3), reach(4), reach(2))};
    }
    return traits;
  }

  void read_lifespan(const Tag& block, Traits& traits) {
    traits.lifespan = Lifespan(block.integer("LIFESPANTYPE", 7, 1, 7));
    if (traits.lifespan == Lifespan::infinite) return;
    const Tag& life = block.at("LIFESPAN");
    if (traits.lifespan == Lifespan::time) life.expect(1, "and the seconds");
    traits.life = traits.lifespan == Lifespan::colour ? colour_index(life)
                  : traits.lifespan == Lifespan::time ? life.values[0].number()
                                                      : double(life.integer(0, 9e15));
  }

  void read_queen(const Tag& block, Traits& traits) {
    traits.interval = block.integer("INTERVAL", 0, -1, 9e15);
    if (const Tag* count = block.find("COUNT")) {
      count->expect(2, "from to");
      traits.litter[0] = count->values[0].integer(0, 1e6);
      traits.litter[1] = count->values[1].integer(traits.litter[0], 1e6);
    }
    if (block.integer("RANDOM", block.find("OFFSPRING") != nullptr ? 2 : 1, 1, 2) == 2)
      traits.offspring = index_of(block.at("OFFSPRING"), turmites_);
    traits.spread = Spread(block.integer("DISTANCETYPE", 2, 1, 3));
    if (const Tag* distance = block.find("DISTANCE"))
      traits.distance = distance->point(traits.spread == Spread::around ? 0 : -1e6);
  }

  Colony& c_;
  Blocks tables_;
  Blocks turmites_;
};

Colony::Colony(const std::filesystem::path& path, kit::Random random)
    : Simulation(false), random_(random) {
  Reader(*this).read(read_tags(grammars::Source::load(path)));
}

}  // namespace turmite
