// The calls of a rule, and their arguments.
#include <fmt/core.h>

#include "base/text.hpp"
#include "generators/vehicle/program.hpp"

namespace vehicle {
namespace {

using base::keys_of;
using grammars::Node;
using Adjust = Item::Adjustment::Kind;

const std::map<std::string, Vec3> alignments = {
    {"Left", {-1, 0, 0}}, {"Right", {1, 0, 0}}, {"Bottom", {0, -1, 0}}, {"Top", {0, 1, 0}},
    {"Back", {0, 0, -1}}, {"Front", {0, 0, 1}}, {"Center", {0, 0, 0}},  {"Centre", {0, 0, 0}}};
const std::map<std::string, Adjust> adjustments = {{"move", Adjust::move},
                                                   {"rotate", Adjust::rotate},
                                                   {"scale", Adjust::scale},
                                                   {"mirror", Adjust::scale}};

template <class Map>
const auto& look_up(const Map& map, const Node& name, std::string_view what) {
  if (!map.contains(name.str())) name.fail_unknown(what, keys_of(map));
  return map.at(name.str());
}

class CallReader {
 public:
  CallReader(const Node& function, const Names& names, Item& item)
      : function_(function), names_(names), item_(item) {
    for (const Node& argument : function.all("expr")) {
      const Node& inner = argument.children[0];
      if (inner.kind == "call" && adjustments.contains(inner.at("NAME").str())) {
        read_adjustment(inner);
      } else if (inner.kind == "variable" &&
                 (std::isupper(std::uint8_t(inner.text[0])) != 0 || inner.text == "fit" ||
                  names.models.contains(inner.children[0].str()))) {
        words_.push_back(&inner);
      } else {
        item.size.emplace_back(argument, names.scope);
      }
    }
    function.has("render") ? read_render() : read_container();
  }

 private:
  void read_adjustment(const Node& call) {
    const std::string name = call.at("NAME").str();
    const auto values = call.all("expr");
    Item::Adjustment& adjustment =
        item_.adjustments.emplace_back(Item::Adjustment{adjustments.at(name)});
    if (name == "mirror") {
      const std::string axis = values.size() == 1 ? base::lower(values[0].get().text) : "";
      if (axis != "x" && axis != "y" && axis != "z")
        call.fail("expected mirror(X), mirror(Y) or mirror(Z)");
      for (const char other : {'x', 'y', 'z'})
        adjustment.values.emplace_back(axis[0] == other ? -1 : 1, call.location);
      return;
    }
    if (values.size() != 3 && (name != "scale" || values.size() != 1))
      call.fail(fmt::format("expected {}(x, y, z)", name));
    for (std::size_t i = 0; i < 3; ++i)
      adjustment.values.emplace_back(values[i % values.size()], names_.scope);
  }

  void read_render() {
    item_.kind = Item::Kind::render;
    if (!item_.size.empty())
      item_.size[0].location().fail(
          "render takes no number; expected a model, a texture, fit, or key = value");
    if (words_.empty()) function_.fail("expected the name of a model");
    item_.resource = look_up(names_.models, *words_[0], "model");
    for (const Node* word : std::span(words_).subspan(1)) {
      if (base::lower(word->text) == "fit") {
        item_.fit = true;
      } else {
        item_.texture = look_up(names_.textures, *word, "texture");
      }
    }
    std::map<std::string, std::size_t> keys;
    for (const Model::Key& key : names_.program.resources[item_.resource].model->keys)
      keys.emplace(identifier(key.name), keys.size());
    read_keys(keys);
  }

  void read_keys(const std::map<std::string, std::size_t>& keys) {
    for (const Node& setting : function_.all("setting")) {
      item_.keys.emplace_back(look_up(keys, setting.at("NAME"), "shape key"),
                              Expression(setting.at("expr"), names_.scope));
    }
  }

  void read_container() {
    item_.kind = Item::Kind::container;
    const bool snaps = function_.has("snap_container");
    std::map<std::string, std::size_t> keys;
    for (const Resource& resource : names_.program.resources) {
      for (std::size_t i = 0; function_.has("setting") && i < resource.attributes.size(); ++i)
        keys.emplace(identifier(resource.model->keys[i].name), resource.attributes[i]);
    }
    read_keys(keys);
    if (!item_.size.empty() && item_.size.size() != 3)
      item_.size.back().location().fail("expected a width, a height and a length, or none of them");
    if (words_.size() < (snaps ? 2U : 1U))
      function_.fail(snaps ? "expected an anchor, as Model.anchor, and then a rule"
                           : "expected the name of a rule");
    item_.rule = look_up(names_.rules, *words_.back(), "rule");
    words_.pop_back();
    if (snaps) return read_anchor();
    for (const Node* word : words_) {
      const Vec3& side = look_up(alignments, *word, "alignment");
      if (side.dot(item_.alignment) != 0) word->fail("this axis has an alignment already");
      item_.alignment += side;
    }
  }

  void read_anchor() {
    const Node& word = *words_[0];
    if (words_.size() > 1) words_[1]->fail("snap_container takes one anchor, and no alignment");
    if (word.children.size() != 3) word.fail("expected an anchor, as Model.anchor");
    item_.resource = look_up(names_.models, word.children[0], "model");
    const std::vector<std::string> known =
        names_.program.resources[item_.resource].model->anchor_names();
    auto found = std::ranges::find(known, word.children[2].str());
    if (found == known.end())
      found = std::ranges::find(known, identifier(word.children[2].str()), identifier);
    if (known.empty()) {
      word.children[2].fail(
          "unknown anchor: this model has none. From Blender, export a colour attribute on face "
          "corners to COLLADA, or a point attribute such as _wheel to glTF with Attributes");
    }
    if (found == known.end()) word.children[2].fail_unknown("anchor", known);
    item_.anchor = *found;
  }

  const Node& function_;
  const Names& names_;
  Item& item_;
  /// The arguments that are names.
  std::vector<const Node*> words_;
};

Item read_body(const Node& holder, const Names& names) {
  if (const Node* block = holder.find("block")) return read_items(block->at("items"), names);
  Item item{holder.location};
  if (const Node* function = holder.find("function")) {
    item.location = function->location;
    const CallReader reader(*function, names, item);
    return item;
  }
  item.kind = Item::Kind::choice;
  for (const Node& option : holder.at("choice").all("option")) {
    item.weights.emplace_back(option.at("expr"), names.scope);
    item.children.push_back(read_body(option, names));
  }
  return item;
}

Item read_item(const Node& node, const Names& names) {
  Item item = read_body(node, names);
  if (const Node* condition = node.find("condition"))
    item.condition.emplace(condition->at("expr"), names.scope);
  if (const Node* count = node.find("count")) item.count.emplace(count->at("expr"), names.scope);
  if (const Node* otherwise = node.find("item")) {
    if (!item.condition) node.at("else").fail("this else has no condition before it");
    item.otherwise.push_back(read_item(*otherwise, names));
  }
  return item;
}

}  // namespace

Item read_items(const Node& items, const Names& names) {
  Item block{items.location};
  for (const Node& node : items.all("item")) block.children.push_back(read_item(node, names));
  return block;
}

}  // namespace vehicle
