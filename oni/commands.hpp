#pragma once

#include <cstdint>
#include <functional>
#include <tuple>
#include <utility>
#include <variant>

#include "oni/values.hpp"

/// The commands of ONI, version 1; docs/oni.md gives their meaning.
namespace oni {

/// Declares a command's name on the wire and its parameters in order. The last `optional` ones
/// are left out when they are empty. The codec is driven by this alone.
#define ONI_COMMAND(Type, wire, optional, ...)             \
  static constexpr std::string_view wire_name = wire;      \
  static constexpr std::size_t optional_fields = optional; \
  auto fields() { return std::tie(__VA_ARGS__); }          \
  auto fields() const { return std::tie(__VA_ARGS__); }    \
  bool operator==(const Type&) const = default

using Names = std::vector<std::string>;

inline constexpr std::uint32_t protocol_version = 1;
inline constexpr std::uint32_t end_of_stream = 4294967295;

struct NtSet {
  Names names;
  ONI_COMMAND(NtSet, "NTset", 0, names);
};
struct AddPrim {
  std::string name;
  std::vector<std::vector<Point>> polygons;
  Names textures;
  ONI_COMMAND(AddPrim, "addPrim", 0, name, polygons, textures);
};
struct CombPrim {
  std::string name;
  Names primitives;
  std::vector<Trafos> trafos;
  std::vector<Coat> coats;
  ONI_COMMAND(CombPrim, "combPrim", 1, name, primitives, trafos, coats);
};
struct CreateTex {
  std::string name;
  std::uint32_t height = 0;
  std::uint32_t width = 0;
  Data data;
  std::uint32_t type = 4;
  ONI_COMMAND(CreateTex, "createTex", 0, name, height, width, data, type);
};
struct LoadTex {
  std::string name;
  std::string path;
  ONI_COMMAND(LoadTex, "loadTex", 0, name, path);
};
struct Create {
  std::string name;
  std::string primitive;
  Trafos trafos;
  Names nonterminals;
  std::vector<Trafos> site_trafos;
  ONI_COMMAND(Create, "create", 0, name, primitive, trafos, nonterminals, site_trafos);
};
struct Modify {
  std::string name;
  Trafos trafos;
  ONI_COMMAND(Modify, "modify", 0, name, trafos);
};
struct Set {
  std::string name;
  std::optional<std::string> primitive;
  std::optional<Trafos> trafos;
  std::optional<Names> nonterminals;
  std::optional<std::vector<Trafos>> site_trafos;
  ONI_COMMAND(Set, "set", 0, name, primitive, trafos, nonterminals, site_trafos);
};
struct Destroy {
  std::string name;
  std::uint32_t type = 0;
  ONI_COMMAND(Destroy, "destroy", 0, name, type);
};
struct CreateComp {
  std::string name;
  Names entities;
  ONI_COMMAND(CreateComp, "createComp", 0, name, entities);
};
struct Start {
  ONI_COMMAND(Start, "start", 0, );
};
struct Pause {
  ONI_COMMAND(Pause, "pause", 0, );
};
struct Stop {
  ONI_COMMAND(Stop, "stop", 0, );
};
struct Faster {
  ONI_COMMAND(Faster, "faster", 0, );
};
struct Slower {
  ONI_COMMAND(Slower, "slower", 0, );
};
struct Tick {
  std::uint32_t type = 0;
  ONI_COMMAND(Tick, "tick", 0, type);
};
struct Hello {
  std::uint32_t version = protocol_version;
  std::string stream;
  std::optional<std::string> token = "";
  ONI_COMMAND(Hello, "hello", 0, version, stream, token);
};
struct CreateMany {
  std::string name;
  std::string primitive;
  std::string layout;
  Data data;
  std::optional<Data> colours;
  ONI_COMMAND(CreateMany, "createMany", 0, name, primitive, layout, data, colours);
};
struct Paint {
  std::string name;
  std::string texture;
  ONI_COMMAND(Paint, "paint", 0, name, texture);
};
struct Clear {
  std::string prefix;
  ONI_COMMAND(Clear, "clear", 1, prefix);
};
struct AddMesh {
  std::string name;
  Data positions;
  Data indices;
  std::optional<Data> normals;
  std::optional<Data> texture_coordinates;
  std::optional<Data> colours;
  std::string texture;
  ONI_COMMAND(AddMesh, "addMesh", 0, name, positions, indices, normals, texture_coordinates,
              colours, texture);
};
struct CombMany {
  std::string name;
  std::string primitive;
  std::string layout;
  Data data;
  std::optional<Data> colours;
  ONI_COMMAND(CombMany, "combMany", 0, name, primitive, layout, data, colours);
};
struct CreateMat {
  std::string name;
  std::string texture;
  std::array<double, 4> ambient{1, 1, 1, 1};
  std::array<double, 4> diffuse{1, 1, 1, 1};
  std::array<double, 4> specular{0, 0, 0, 1};
  std::array<double, 4> emissive{0, 0, 0, 1};
  double shininess = 0;
  ONI_COMMAND(CreateMat, "createMat", 0, name, texture, ambient, diffuse, specular, emissive,
              shininess);
};
struct Progress {
  double fraction = 0;
  ONI_COMMAND(Progress, "progress", 0, fraction);
};
struct Report {
  std::string text;
  ONI_COMMAND(Report, "report", 0, text);
};
struct View {
  std::optional<std::string> background;
  std::optional<std::array<double, 3>> towards_eye;
  /// More of them, each as "key=value".
  Names wishes{};
  ONI_COMMAND(View, "view", 1, background, towards_eye, wishes);
};

struct Rest {
  ONI_COMMAND(Rest, "rest", 0, );
};
/// Not a command of its own, but a list inside `params`.
struct Parameter {
  std::string key;
  /// "number", "integer", "flag", "choice", "colour" or "action".
  std::string kind;
  std::string value;
  std::string fallback;
  double least = 0;
  double most = 0;
  Names choices;
  ONI_COMMAND(Parameter, "", 1, key, kind, value, fallback, least, most, choices);
};
struct Params {
  std::string owner;
  Names command;
  std::vector<Parameter> parameters;
  ONI_COMMAND(Params, "params", 0, owner, command, parameters);
};
struct SetParam {
  std::string owner;
  std::string key;
  std::string value;
  ONI_COMMAND(SetParam, "setParam", 0, owner, key, value);
};

/// The text of a .beh file. It replaces the one of the same name.
struct Behave {
  std::string name;
  std::string text;
  ONI_COMMAND(Behave, "behave", 0, name, text);
};

#undef ONI_COMMAND

using Command = std::variant<NtSet, AddPrim, CombPrim, CreateTex, LoadTex, Create, Modify, Set,
                             Destroy, CreateComp, Start, Pause, Stop, Faster, Slower, Tick, Hello,
                             CreateMany, Paint, Clear, AddMesh, CombMany, CreateMat, Progress,
                             Report, View, Rest, Params, SetParam, Behave>;

/// Anything that takes commands.
using Sink = std::function<void(const Command&)>;

/// Calls the callback that takes this kind of command. If none does, nothing happens.
template <class AnyCommand, class... Callbacks>
void dispatch(AnyCommand& command, Callbacks... callbacks) {
  struct Overloads : Callbacks... {
    using Callbacks::operator()...;
  } overloads{callbacks...};
  std::visit(
      [&](auto& typed) {
        if constexpr (requires { overloads(typed); }) overloads(typed);
      },
      command);
}

inline std::string_view name_of(const Command& command) {
  return std::visit([](const auto& typed) { return typed.wire_name; }, command);
}

template <class... Kinds>
bool is(const Command& command) {
  return (std::holds_alternative<Kinds>(command) || ...);
}

inline bool is_end(const Command& command) {
  const auto* tick = std::get_if<Tick>(&command);
  return tick != nullptr && tick->type == end_of_stream;
}

/// Control flows from the receiver of a scene to its sender.
inline bool is_control(const Command& command) {
  return is<Start, Pause, Stop, Faster, Slower, SetParam>(command);
}

}  // namespace oni
