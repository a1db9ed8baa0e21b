#pragma once

#include "generators/kit/generator.hpp"
#include "tests/folder.hpp"

/// Running a generator within the test's process.
namespace test {

struct Part {
  scene::PrimitivePtr shape;
  scene::Affine transform;
  /// The diffuse colour and the texture of its first section, under all paints.
  scene::Colour colour;
  std::shared_ptr<const scene::Texture> texture;
  bool shows_vertex_colours = false;
};

inline std::vector<Part> parts_of(const scene::Primitive& root) {
  std::vector<Part> parts;
  scene::for_each_part({&root}, [&](const scene::Placement& part) {
    const scene::Mesh& mesh = *part.primitive->mesh();
    const scene::Material& own = *mesh.sections[0].material;
    parts.push_back({part.primitive->shared_from_this(), part.transform, part.look.diffuse_of(own),
                     part.look.material_of(own).texture,
                     !mesh.colours.empty() && !part.look.covers()});
  });
  return parts;
}

struct Run {
  std::vector<oni::Command> commands;
  /// The generator's own keys for --stats.
  std::map<std::string, double> stats;

  scene::Stream stream() const {
    scene::Stream tables;
    for (const oni::Command& command : commands) tables.apply(command);
    return tables;
  }
  scene::PrimitivePtr root() const { return stream().root(); }
  std::vector<Part> parts() const { return parts_of(*root()); }
  template <class Kind>
  std::size_t count() const {
    return std::size_t(std::ranges::count_if(commands, oni::is<Kind>));
  }
};

/// `arguments` are those that every generator takes. Errors are thrown.
inline Run generate(const std::vector<std::string>& arguments,
                    const std::function<void(kit::Session&)>& body) {
  Run run;
  const auto noting = [&](kit::Session& session) {
    body(session);
    run.stats = session.stats;
  };
  kit::run_into([&](const oni::Command& command) { run.commands.push_back(command); }, arguments,
                {"test", "", nullptr, noting});
  return run;
}

}  // namespace test
