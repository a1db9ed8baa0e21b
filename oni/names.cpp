#include "oni/names.hpp"

namespace oni {

bool is_universal(std::string_view name) {
  return name.empty() || name[0] == '#' || name == "@cube" || name == "@sphere" ||
         name == "@cylinder" || name == "@cone";
}

void add_prefix(Command& command, const std::string& prefix) {
  const auto entity = [&](std::string& name) { name.insert(0, prefix); };
  const auto definition = [&](std::string& name) {
    if (!is_universal(name)) entity(name);
  };
  std::visit(
      [&]<class Typed>(Typed& typed) {
        if constexpr (requires { typed.name; }) entity(typed.name);
        if constexpr (requires { typed.prefix; }) entity(typed.prefix);
        if constexpr (requires { typed.texture; }) definition(typed.texture);
        if constexpr (std::is_same_v<Typed, Set>) {
          if (typed.primitive) definition(*typed.primitive);
        } else if constexpr (requires { typed.primitive; }) {
          definition(typed.primitive);
        } else if constexpr (std::is_same_v<Typed, AddPrim>) {
          for (std::string& name : typed.textures) definition(name);
        } else if constexpr (std::is_same_v<Typed, CombPrim>) {
          for (std::string& name : typed.primitives) definition(name);
          for (Coat& coat : typed.coats) definition(coat.texture);
        } else if constexpr (std::is_same_v<Typed, CreateComp>) {
          for (std::string& name : typed.entities) entity(name);
        }
      },
      command);
}

}  // namespace oni
