#pragma once

#include <map>

#include "scene/definitions.hpp"
#include "scene/entities.hpp"

namespace scene {

class Behaviours;

/// What the commands of one stream add up to.
class Stream {
 public:
  explicit Stream(TextureAccess access = {}) : definitions(std::move(access)) {}

  /// Throws oni::BadMessage, which names the command, and then changes nothing.
  void apply(const oni::Command& command);

  /// The scene as it is now. It stays valid, and unchanged, whatever is applied later.
  PrimitivePtr root() { return entities.root(); }

  /// Sends commands that rebuild this stream under the same names, without any tick.
  void replay(const oni::Sink& sink) const;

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
};

/// Several scenes as one.
PrimitivePtr merge(const std::vector<PrimitivePtr>& roots);

/// Sends the definitions that give the graph under `root` the name `name`. All that they define
/// begins with that name.
void define_as(const std::string& name, const Primitive& root, const oni::Sink& sink);

}  // namespace scene
