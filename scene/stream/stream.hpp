#pragma once

#include <map>

#include "scene/stream/definitions.hpp"
#include "scene/stream/entities.hpp"

namespace scene {

class Behaviours;

/// In bytes, of an entity, a primitive or a texture.
inline constexpr std::size_t max_name_size = 4096;

/// What the commands of one stream add up to.
class Stream {
 public:
  explicit Stream(TextureAccess access = {}, BudgetPtr memory = std::make_shared<Budget>())
      : budget(std::move(memory)), definitions(std::move(access), budget), entities(budget) {}

  /// Throws oni::BadMessage, which names the command, or OverBudget, and then changes nothing.
  void apply(const oni::Command& command);

  /// The scene as it is now. It stays valid, and unchanged, whatever is applied later.
  PrimitivePtr root() { return entities.root(); }

  /// Sends commands that rebuild this stream under the same names, without any tick.
  void replay(const oni::Sink& sink) const;

  /// Puts `changed` wherever `old` is used, now and later, and returns it. Earlier snapshots stay
  /// as they are, and `others` are replaced by changed copies. Throws OverBudget.
  MaterialPtr replace_material(const Material& old, Material changed,
                               std::span<PrimitivePtr> others = {});

  BudgetPtr budget;
  Definitions definitions;
  Entities entities;
  oni::View view;
  /// The parameters that its generators have announced, by owner.
  std::map<std::string, oni::Params> params;
  struct Script {
    std::string text;
    std::shared_ptr<const Behaviours> compiled;
  };
  std::map<std::string, Script> behaviours;
  /// Ticks so far, the end of the stream aside.
  std::uint64_t ticks = 0;
  bool ended = false;

 private:
  void set(const oni::Set& command);
  void announce(const oni::Params& command);
  void behave(const oni::Behave& command);

  /// For the parameters of each owner, and for each script.
  std::map<std::string, Charge> params_charges_;
  std::map<std::string, Charge> script_charges_;
};

/// Takes a `view` message in. A plain one sets the background and the direction. One with wishes
/// sets those that it gives, and replaces the wishes of the same keys. Throws oni::BadMessage.
void merge_view(oni::View& into, const oni::View& message);
/// Sends the wishes in a second message, since older receivers skip a `view` that has any.
void send_view(const oni::View& view, const oni::Sink& sink);

/// Several scenes as one.
PrimitivePtr merge(const std::vector<PrimitivePtr>& roots);

/// Sends the definitions that give the graph under `root` the name `name`. All that they define
/// begins with that name.
void define_as(const std::string& name, const Primitive& root, const oni::Sink& sink);

}  // namespace scene
