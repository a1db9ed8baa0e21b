#include "generators/vehicle/program.hpp"

#include <fmt/core.h>

#include "base/text.hpp"
#include "oni/child.hpp"

namespace vehicle {

namespace fs = std::filesystem;
using grammars::Node;
using Type = Attribute::Type;

namespace {

/// Where the parts of the kit are installed, or else lie in the tree that was built.
fs::path kit_folder() {
  const fs::path installed = oni::program_folder() / "../share/animalab/examples/vehicle/parts";
  return (fs::exists(installed) ? installed
                                : oni::program_folder() / "../../examples/vehicle/parts")
      .lexically_normal();
}

/// A name that begins with '@' is one of the kit's.
fs::path path_in(const Node& statement) {
  const std::string name = statement.at("STRING").unquoted();
  if (name.starts_with('@')) return grammars::resolve_path(kit_folder(), name.substr(1));
  return grammars::resolve_path(fs::path(statement.location.source.name()).parent_path(), name);
}

/// The path may leave out its extension.
fs::path with_extension(const fs::path& path, std::initializer_list<const char*> extensions) {
  for (const char* extension : extensions) {
    if (fs::path longer = path.string() + extension;
        !fs::is_regular_file(path) && fs::exists(longer))
      return longer;
  }
  return path;
}

bool names_an_attribute(const Node& node) {
  if (node.kind != "variable") return std::ranges::any_of(node.children, names_an_attribute);
  return !std::set<std::string>{"pi", "true", "false"}.contains(base::lower(node.text));
}

/// Whether the default of an `attr` follows from other attributes.
bool follows(const Node& statement) {
  return statement.has("=") && names_an_attribute(statement.all("expr").back());
}

class ProgramReader {
 public:
  ProgramReader(const fs::path& path, Program& program, std::uint64_t seed)
      : program_(program), names_{program} {
    names_.scope.seed = seed;
    const grammars::Source source = grammars::Source::load(path);
    included_.insert(fs::weakly_canonical(path));
    gather(source);
    add_built_ins();
    each("attribute", &ProgramReader::read_attribute);
    each("derived", &ProgramReader::declare_derived);
    each("resource", &ProgramReader::read_resource);
    for (const Attribute& attribute : program.attributes)
      names_.scope.variables.push_back(attribute.name);
    for (const Node& statement : statements_) {
      if (statement.kind == "derived") read_formula(statement.at("NAME"), statement.at("expr"));
      if (statement.kind == "attribute" && follows(statement))
        read_formula(statement.children[2], statement.at("expr"));
    }
    each("definition", &ProgramReader::declare_rule);
    each("definition", &ProgramReader::read_rule);
    each("beginning", &ProgramReader::read_start);
    if (!has_start_)
      grammars::Location{source}.fail("there is no start; expected a line such as 'start Car;'");
    states_.resize(program.rules.size());
    for (std::size_t rule = 0; rule < program.rules.size(); ++rule) check_recursion(rule, 0);
  }

 private:
  void each(std::string_view kind, void (ProgramReader::*read)(const Node&)) {
    for (const Node& statement : statements_) {
      if (statement.kind == kind) (this->*read)(statement);
    }
  }

  void gather(const grammars::Source& source) {
    for (Node& statement : grammars::language::Vehicle(source).children) {
      if (statement.kind != "include") {
        statements_.push_back(std::move(statement));
        continue;
      }
      const fs::path path = with_extension(path_in(statement), {".mcl"});
      if (!fs::is_regular_file(path))
        statement.at("STRING").fail(fmt::format("there is no file {}", path.string()));
      if (included_.insert(fs::weakly_canonical(path)).second) gather(grammars::Source::load(path));
    }
  }

  void add_built_ins() {
    program_.attributes = {{"index", Type::context}, {"count", Type::context, 1}};
    std::string prefix;
    for (std::size_t level = 0; level < ancestors; ++level) {
      prefix += "parent.";
      for (const char* side : {"width", "height", "length"})
        program_.attributes.push_back({prefix + side, Type::context});
    }
    program_.attributes.insert(
        program_.attributes.end(),
        {{"width", Type::real, 2}, {"height", Type::real, 1.5}, {"length", Type::real, 4.5}});
  }

  std::size_t place_of(const std::string& name) const {
    return std::ranges::find(program_.attributes, name, &Attribute::name) -
           program_.attributes.begin();
  }

  /// The three built-in sizes may be declared once more, to give them a range and a default.
  Attribute& declare(const Node& name) {
    const std::size_t place = place_of(name.str());
    if (std::isupper(std::uint8_t(name.text[0])) != 0)
      name.fail("expected a name that starts in lower case");
    if (place < size_place || !declared_.insert(name.str()).second)
      name.fail(fmt::format("'{}' is defined already", name.text));
    return place < program_.attributes.size()
               ? program_.attributes[place]
               : program_.attributes.emplace_back(Attribute{name.str()});
  }

  void read_attribute(const Node& statement) {
    static const std::map<std::string, Type> types = {
        {"float", Type::real}, {"int", Type::integer}, {"bool", Type::flag}};
    const Node& type = statement.children[1];
    if (!types.contains(type.str())) type.fail_unknown("type", base::keys_of(types));
    Attribute& attribute = declare(statement.children[2]);
    attribute.type = types.at(type.str());
    attribute.follows = follows(statement);
    if (attribute.follows && (attribute.type != Type::real || statement.has("(")))
      statement.fail("only a float without a range can take its default from other attributes");
    if (attribute.follows) return;
    const auto values = statement.all("expr");
    const auto value = [&](const Node& node) {
      const double number = evaluate(node, names_.scope);
      if (attribute.type != Type::real && (number != std::floor(number) || std::abs(number) > 1e9))
        node.fail("expected a whole number, up to 1e9");
      return number;
    };
    if (attribute.type == Type::flag) attribute.range = {0, 1};
    if (statement.has("(")) {
      attribute.range = {value(values[0]), value(values[1])};
      if (attribute.range->first > attribute.range->second)
        values[1].get().fail("expected the least value first, then the greatest");
      attribute.fallback =
          std::clamp(attribute.fallback, attribute.range->first, attribute.range->second);
    }
    if (values.size() == (statement.has("(") ? 2 : 0)) return;
    attribute.fallback = value(values.back());
    if (attribute.range && (attribute.fallback < attribute.range->first ||
                            attribute.fallback > attribute.range->second)) {
      values.back().get().fail(fmt::format("expected a default from {} to {}",
                                           attribute.range->first, attribute.range->second));
    }
  }

  void declare_derived(const Node& statement) {
    declare(statement.at("NAME")).type = Type::derived;
  }

  void read_formula(const Node& name, const Node& formula) {
    grammars::Scope known = names_.scope;
    for (std::size_t place = 0; place < known.variables.size(); ++place) {
      const Attribute& other = program_.attributes[place];
      if (other.type == Type::context ||
          ((other.type == Type::derived || other.follows) && !other.formula))
        known.variables[place].clear();
    }
    program_.derived.push_back(place_of(name.str()));
    program_.attributes[program_.derived.back()].formula.emplace(formula, known);
  }

  void read_resource(const Node& statement) {
    const Node& name = statement.at("NAME");
    if (names_.models.contains(name.str()) || names_.textures.contains(name.str()))
      name.fail(fmt::format("'{}' is defined already", name.text));
    Resource resource{name.str()};
    try {
      if (statement.has("texture")) {
        names_.textures[name.str()] = std::make_shared<scene::Image>(
            scene::load_image(with_extension(path_in(statement), {".png", ".jpg", ".jpeg"})));
        return;
      }
      const fs::path path =
          with_extension(path_in(statement), {".dae", ".glb", ".gltf", ".DAE", ".GLB", ".GLTF"});
      if (!fs::exists(path))
        throw std::runtime_error(
            fmt::format("there is no file {}, with or without .dae, .glb or .gltf", path.string()));
      auto& model = loaded_[fs::weakly_canonical(path)];
      resource.model = model ? model : model = std::make_shared<Model>(path);
    } catch (const std::runtime_error& error) {
      statement.at("STRING").fail(error.what());
    }
    for (const Model::Key& key : resource.model->keys) {
      const std::size_t place = place_of(key.name) < program_.attributes.size()
                                    ? place_of(key.name)
                                    : place_of(identifier(key.name));
      if (place == program_.attributes.size())
        program_.attributes.push_back(
            {identifier(key.name), Type::real, key.weight, {{0, 1}}, key.name});
      resource.attributes.push_back(place);
    }
    names_.models[name.str()] = program_.resources.size();
    program_.resources.push_back(std::move(resource));
  }

  void declare_rule(const Node& statement) {
    const Node& name = statement.at("NAME");
    if (std::islower(std::uint8_t(name.text[0])) != 0)
      name.fail("expected a name that starts in upper case");
    if (!names_.rules.try_emplace(name.str(), names_.rules.size()).second)
      name.fail(fmt::format("a second rule '{}'; for alternatives, use choose(...)", name.text));
  }

  void read_rule(const Node& statement) {
    program_.rules.push_back(read_items(statement.at("items"), names_));
  }

  void read_start(const Node& statement) {
    const Node& name = statement.at("NAME");
    if (std::exchange(has_start_, true)) statement.fail("a second start; expected one");
    if (!names_.rules.contains(name.str())) name.fail_unknown("rule", base::keys_of(names_.rules));
    program_.start = names_.rules.at(name.str());
  }

  /// Follows the calls that no condition, count or choice can prevent.
  void check_recursion(std::size_t rule, int depth) {
    if (states_[rule] != Visit::not_yet || depth > 200) return;
    states_[rule] = Visit::open;
    for (std::vector<const Item*> open{&program_.rules[rule]}; !open.empty();) {
      const Item& item = *open.back();
      open.pop_back();
      const auto always = [](const std::optional<Expression>& value, double least) {
        return !value || (value->is_constant() && (*value)() >= least);
      };
      if (!always(item.condition, 1) || !always(item.count, 1) || item.kind == Item::Kind::choice)
        continue;
      for (const Item& child : item.children) open.push_back(&child);
      if (item.kind != Item::Kind::container) continue;
      if (states_[item.rule] == Visit::open)
        item.location.fail(
            "endless recursion: this call leads back to itself; expected a condition that ends it");
      check_recursion(item.rule, depth + 1);
    }
    states_[rule] = Visit::done;
  }

  enum class Visit { not_yet, open, done };
  Program& program_;
  Names names_;
  std::vector<Node> statements_;
  std::set<fs::path> included_;
  std::set<std::string> declared_;
  std::map<fs::path, std::shared_ptr<const Model>> loaded_;
  std::vector<Visit> states_;
  bool has_start_ = false;
};

}  // namespace

std::string identifier(const std::string& name) {
  std::string result = base::lower(name);
  std::ranges::replace_if(
      result, [](unsigned char c) { return c < 128 && std::isalnum(c) == 0; }, '_');
  return result;
}

Program::Program(const fs::path& path, std::uint64_t seed) {
  const ProgramReader reader(path, *this, seed);
}

}  // namespace vehicle
