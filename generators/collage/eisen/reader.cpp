#include "base/text.hpp"
#include "generators/collage/eisen/camera.hpp"
#include "generators/collage/eisen/colour_names.hpp"
#include "generators/collage/eisen/raytracer.hpp"
#include "generators/collage/eisen/step.hpp"
#include "scene/geometry/shapes.hpp"

namespace collage::eisen {
namespace {

using base::lower;
using grammars::Node;
using scene::Colour;
using scene::Vec3;

Node piece_of(const Node& word, std::string_view text) {
  return {word.kind, grammars::Location::of(word.location.source, text), text};
}

class Reader {
 public:
  Reader(std::filesystem::path folder, kit::Session& session)
      : folder_(std::move(folder)), session_(session) {
    script_.rules.push_back({.alternatives = {{}}});
    script_.random_colour = [](kit::Random& r) {
      return scene::from_hsv({float(r.below(360)), 1, 1, 1});
    };
  }

  Script read(const Node& file) {
    for (const Node& rule : file.all("definition")) {
      const Node& name = rule.at("WORD");
      if (primitive(name))
        name.fail(
            fmt::format("'{}' is a primitive; expected another name for the rule", name.text));
      if (numbers_.try_emplace(lower(name.text), script_.rules.size()).second)
        script_.rules.emplace_back();
    }
    for (const Node& rule : file.all("definition")) read_rule(rule);
    std::vector<Action> start = read_actions(file);
    if (start.empty())
      base::tell(file.location.warning(
          "nothing is drawn, since no rule or primitive is called outside a rule"));
    script_.rules[0].alternatives[0].actions = std::move(start);
    apply_options();
    camera_.wish_in(script_.view);
    std::ranges::copy(raytracer_.wishes, std::back_inserter(script_.view.wishes));
    for (const auto& [name, number] : numbers_) {
      const std::size_t colons = name.find("::");
      script_.rules[number].substance =
          raytracer_.substance_of(colons == name.npos ? "" : name.substr(colons + 2));
    }
    return std::move(script_);
  }

 private:
  void apply_options() {
    kit::Settings& settings = session_.settings;
    // Depth first, Structure Synth gives every rule its default depth before it reads the file's.
    script_.max_depth =
        settings.depth(script_.depth_first ? Script().max_depth : script_.max_depth);
    // The limits can be set, and are no sliders unless they are.
    const auto limit = [&](const char* name, double fallback, double most) {
      return settings.text(name) ? settings.number(name, fallback, {0, most}) : fallback;
    };
    script_.max_depth = int(limit("maxdepth", script_.max_depth, kit::max_depth));
    script_.max_objects = limit("maxobjects", script_.max_objects, 1e300);
    script_.min_size = limit("minsize", script_.min_size, 1e300);
    script_.max_size = limit("maxsize", script_.max_size, 1e300);
    for (std::size_t number = 1; number < script_.rules.size(); ++number) {
      for (Alternative& alternative : script_.rules[number].alternatives) {
        if (script_.depth_first && script_.max_depth > 0 && !alternative.max_depth)
          alternative.max_depth = script_.max_depth;
        if (alternative.max_depth) alternative.counter = script_.counters++;
      }
    }
  }

  void read_rule(const Node& node) {
    Alternative alternative;
    for (const Node* word = &node.children[2]; word->kind != "{"; word += 2) {
      const std::string key = lower(word->text);
      if (key == ">") {
        alternative.successor = rule_for(word[1]);
      } else if (key == "w" || key == "weight") {
        alternative.weight = read_number(word[1]);
        if (alternative.weight < 0) word[1].fail("expected a weight of 0 or more");
      } else if (key == "md" || key == "maxdepth") {
        alternative.max_depth = int(word[1].integer(0, 1e9));
      } else {
        word->fail_unknown("modifier", {"weight", "w", "maxdepth", "md"});
      }
    }
    alternative.actions = read_actions(node);
    script_.rules[numbers_.at(lower(node.at("WORD").text))].alternatives.push_back(
        std::move(alternative));
  }

  std::vector<Action> read_actions(const Node& body) {
    std::vector<Action> actions;
    bool reseeds = false;
    for (const Node& node : body.children) {
      if (node.kind == "setting" && lower(node.children[2].text) == "initial") {
        reseeds = true;
      } else if (node.kind == "setting") {
        read_setting(node.children[1], node.children[2]);
      } else if (node.kind == "action") {
        Action action{.rule = rule_for(node.at("WORD")),
                      .reseeds = reseeds,
                      .place = body.kind == "definition" ? body.location : node.location};
        double copies = 1;
        for (const Node& loop : node.all("loop")) {
          // Structure Synth runs a loop once even if its count is lower.
          const int count = loop.children[0].kind == "NUMBER"
                                ? std::max<int>(1, loop.children[0].integer(-1e7, 1e7))
                                : 1;
          copies *= count;
          if (copies > 1e7)
            loop.fail("these loops make more than 10000000 calls; nest them in rules");
          action.loops.push_back({count, read_step(loop)});
        }
        actions.push_back(std::move(action));
      }
    }
    return actions;
  }

  std::size_t rule_for(const Node& word) {
    const std::string name = lower(word.text);
    if (!numbers_.contains(name)) {
      auto rule = primitive(word);
      std::vector<std::string> known = base::keys_of(numbers_);
      known.insert(known.end(), {"box", "sphere", "grid", "line", "dot", "mesh", "cylinder"});
      if (!rule) word.fail_unknown("rule", known);
      numbers_[name] = script_.rules.size();
      script_.rules.push_back(std::move(*rule));
    }
    return numbers_.at(name);
  }

  std::optional<Rule> primitive(const Node& word) {
    const std::string name = lower(word.text.substr(0, word.text.find("::")));
    const auto centred = [](kit::ShapeId shape) {
      return Rule{Rule::Kind::part, {shape, scene::translation(Vec3::Constant(0.5))}};
    };
    if (name == "box") return centred(kit::cube);
    if (name == "cylinder") return centred(kit::cylinder);
    if (name == "template") return centred(kit::nothing);
    if (name == "sphere") return Rule{Rule::Kind::sphere};
    if (name == "mesh") return Rule{Rule::Kind::mesh};
    if (name == "line") return Rule{Rule::Kind::line};
    if (name == "dot") return Rule{Rule::Kind::dot};
    if (name == "grid") return Rule{Rule::Kind::grid};
    if (!name.starts_with("triangle[")) return std::nullopt;
    std::string list = name.substr(9, name.size() - 10);
    std::ranges::replace(list, ';', ',');
    const auto v = base::to_numbers(list).value_or(std::vector<double>());
    if (v.size() != 9) word.fail("expected three points, as in triangle[0,0,0;1,0,0;0,1,0]");
    scene::Mesh mesh;
    scene::add_polygon(mesh, {{{v[0], v[1], v[2]}}, {{v[3], v[4], v[5]}}, {{v[6], v[7], v[8]}}});
    return Rule{Rule::Kind::part, {session_.shapes.mesh(mesh)}};
  }

  void read_setting(const Node& name, const Node& value) {
    const std::string key = lower(name.text);
    if (key == "maxdepth" || key == "md") {
      script_.max_depth = int(value.integer(0, 2e9));
    } else if (key == "maxobjects") {
      script_.max_objects = read_number(value);
    } else if (key == "minsize" || key == "maxsize") {
      (key == "minsize" ? script_.min_size : script_.max_size) = read_number(value);
    } else if (key == "seed") {
      script_.seed = value.integer(-1e15, 1e15);
    } else if (key == "syncrandom") {
      script_.sync_random = lower(value.text) == "true";
    } else if (key == "recursion") {
      script_.depth_first = lower(value.text) == "depth";
    } else if (key == "background") {
      script_.view.background = scene::colour_name(read_colour(value));
    } else if (key == "colorpool") {
      read_pool(value);
    } else if (!camera_.read(key, value) && !raytracer_.read(key, value) && key != "rng" &&
               key != "template" && key != "opengl") {
      name.fail_unknown("setting",
                        {"maxdepth", "maxobjects", "minsize", "maxsize", "seed", "syncrandom",
                         "recursion", "background", "colorpool", "rotation", "translation", "pivot",
                         "scale", "perspective-angle"});
    }
  }

  void read_pool(const Node& value) {
    const std::string pool = lower(value.text);
    std::vector<scene::Rgba> colours;
    if (pool.starts_with("list:")) {
      for (const auto word : base::split(value.text.substr(5), ","))
        colours.push_back(read_colour(piece_of(value, word)));
    } else if (pool.starts_with("image:")) {
      try {
        colours = scene::load_image(grammars::resolve_path(folder_, value.str().substr(6))).pixels;
      } catch (const std::runtime_error& error) {
        value.fail(error.what());
      }
    } else if (pool == "greyscale" || pool == "grayscale") {
      for (int i = 0; i < 256; ++i)
        colours.push_back({std::uint8_t(i), std::uint8_t(i), std::uint8_t(i), 255});
    } else if (pool == "randomrgb") {
      script_.random_colour = [](kit::Random& r) {
        return Colour{float(r.uniform()), float(r.uniform()), float(r.uniform()), 1};
      };
    } else if (pool != "randomhue") {
      value.fail_unknown("colour pool", {"randomhue", "randomrgb", "greyscale", "image:FILE",
                                         "list:COLOUR,COLOUR"});
    }
    if (!colours.empty())
      script_.random_colour = [colours](kit::Random& r) {
        return scene::to_colour(colours[r.below(colours.size())]);
      };
  }

  std::filesystem::path folder_;
  kit::Session& session_;
  Script script_;
  CameraSettings camera_;
  RaytracerSettings raytracer_;
  std::map<std::string, std::size_t> numbers_;
};

}  // namespace

Script read_script(const std::filesystem::path& path, kit::Session& session) {
  return Reader(path.parent_path(), session)
      .read(grammars::language::EisenScript(preprocess(grammars::Source::load(path), session)));
}

}  // namespace collage::eisen
