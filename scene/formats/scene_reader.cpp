#include "scene/formats/scene_reader.hpp"

#include <fmt/core.h>

#include <unordered_set>

#include "base/text.hpp"
#include "grammars/syntax.hpp"
#include "oni/codec.hpp"
#include "oni/names.hpp"

namespace scene {
namespace {

using Words = std::vector<std::string_view>;

/// Calls `visit` with the words of each command. A line that begins with a number continues the
/// command above it, and any line that does not begin with a command's letter is a comment.
void for_each_command(const grammars::Source& source,
                      const std::function<void(const Words&)>& visit) {
  constexpr std::ptrdiff_t longest_command = 32 << 20;
  std::string_view text = source.text();
  Words command;
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(text.size(), line.size() + 1));
    if (line.end() - (command.empty() ? line : command[0]).begin() > longest_command)
      grammars::Location::of(source, line).fail("this line is longer than 32 MiB");
    Words words = base::split(line);
    words.erase(std::ranges::find_if(words, [](auto word) { return word[0] == '#'; }), words.end());
    if (words.empty()) continue;
    if (!command.empty() &&
        std::ranges::all_of(words, [](auto word) { return base::to_number(word).has_value(); })) {
      command.insert(command.end(), words.begin(), words.end());
      continue;
    }
    if (!command.empty()) visit(command);
    const bool known =
        words[0].size() == 1 && std::string_view("vtiampe").find(words[0][0]) != line.npos;
    command = known ? std::move(words) : Words{};
  }
  if (!command.empty()) visit(command);
}

struct MeshLine {
  std::string material;
  std::vector<std::size_t> triangles;
};

class SceneReader {
 public:
  SceneReader(const std::filesystem::path& path, const oni::Sink& sink, const Warn& warn)
      : source_(grammars::Source::load(path, grammars::Source::Typography::replace)),
        folder_(path.parent_path()),
        sink_(sink),
        warn_(warn) {}

  void read() {
    for_each_command(source_, [&](const Words& words) {
      if (words[0] != "m") return;
      counted_ =
          counted_ && words.size() >= 3 && base::to_number(words[2]) == double(words.size() - 3);
    });
    bool any = false;
    for_each_command(source_, [&](const Words& words) {
      any = true;
      try {
        read_command(words);
      } catch (const OverBudget& error) {
        node(words[0]).fail(error.what());
      }
    });
    if (!any)
      warn_(grammars::Location{source_}.warning("no line here is a command of a scene file"));
    if (!first_short_.empty()) {
      warn_(node(first_short_)
                .location.warning(fmt::format("{} t lines have too few texture coordinates, "
                                              "expected 6 or none; the rest are taken as 0",
                                              short_lines_)));
    }
  }

 private:
  void read_command(const Words& words) {
    using Read = void (SceneReader::*)(const Words&);
    static const std::map<char, Read> readers = {
        {'v', &SceneReader::vertex}, {'t', &SceneReader::triangle},
        {'i', &SceneReader::image},  {'a', &SceneReader::material},
        {'m', &SceneReader::mesh},   {'p', &SceneReader::primitive},
        {'e', &SceneReader::entity}};
    (this->*readers.at(words[0][0]))(words);
  }

  /// All commands are held until the file is known to be right.
  void send(const oni::Command& command) {
    memory_.grow(oni::weight(command));
    sink_(command);
  }

  grammars::Node node(std::string_view word) const {
    return {"", grammars::Location::of(source_, word), word};
  }

  double number(std::string_view word) const {
    const auto value = base::to_number(word);
    return value ? *value : node(word).number();
  }

  void expect(const Words& words, std::size_t least, std::size_t most,
              std::string_view form) const {
    if (words.size() - 1 >= least && words.size() - 1 <= most) return;
    node(words[0]).fail(
        fmt::format("this line has {} values, expected '{}'", words.size() - 1, form));
  }

  template <class Item>
  const Item& item(const std::vector<Item>& items, std::string_view word,
                   std::string_view what) const {
    const double index = number(word);
    if (index < 0 || index >= double(items.size()) || index != std::floor(index)) {
      node(word).fail(fmt::format("there is no {} {}; {} are defined so far, numbered from 0", what,
                                  word, items.size()));
    }
    return items[std::size_t(index)];
  }

  /// -1 is none.
  std::string name_at(const oni::Names& names, std::string_view word, std::string_view what) const {
    return number(word) == -1 ? "" : item(names, word, what);
  }

  /// The file refers by index, so its names may repeat, or be ones that the wire reserves.
  static std::string unique(std::string_view word, std::unordered_set<std::string>& taken) {
    std::string name(word);
    if (!oni::is_universal(name) && taken.insert(name).second) return name;
    return unique(fmt::format("_{}~{}", word, taken.size()), taken);
  }

  void vertex(const Words& words) {
    expect(words, 3, 3, "v x y z");
    memory_.grow(sizeof vertices_[0]);
    vertices_.push_back({number(words[1]), number(words[2]), number(words[3])});
  }

  void triangle(const Words& words) {
    expect(words, 3, 9, "t a b c [sa ta sb tb sc tc]");
    if (words.size() > 4 && words.size() < 10 && short_lines_++ == 0) first_short_ = words[0];
    const auto coordinate = [&](std::size_t i) { return i < words.size() ? number(words[i]) : 0; };
    memory_.grow(sizeof triangles_[0]);
    auto& corners = triangles_.emplace_back();
    for (std::size_t i = 0; i < 3; ++i) {
      corners[i].position = item(vertices_, words[1 + i], "vertex");
      if (words.size() > 4) corners[i].texture = {coordinate(4 + 2 * i), coordinate(5 + 2 * i)};
    }
  }

  void image(const Words& words) {
    expect(words, 2, SIZE_MAX, "i name file");
    std::string file(words[2].begin(), words.back().end());
    std::ranges::replace(file, '\\', '/');
    std::optional<Image> picture;
    try {
      picture = load_image(grammars::resolve_path(folder_, file));
    } catch (const std::runtime_error& error) {
      warn_(node(words[2]).location.warning(fmt::format("{}; going on without it", error.what())));
    }
    images_.push_back(picture ? unique(words[1], texture_names_) : "");
    if (picture) send(to_wire(images_.back(), *picture));
  }

  void material(const Words& words) {
    expect(words, 19, 19,
           "a name texture, 4 each of ambient, diffuse, specular and emissive, shininess");
    const auto colour = [&](std::size_t at) {
      return std::array{number(words[at]), number(words[at + 1]), number(words[at + 2]),
                        number(words[at + 3])};
    };
    materials_.push_back(unique(words[1], texture_names_));
    send(oni::CreateMat{materials_.back(), name_at(images_, words[2], "texture"), colour(3),
                        colour(7), colour(11), colour(15), number(words[19])});
  }

  void mesh(const Words& words) {
    expect(words, 2, SIZE_MAX, "m material [count] triangle...");
    memory_.grow(sizeof(MeshLine) + words.size() * sizeof(std::size_t));
    MeshLine made{name_at(materials_, words[1], "material")};
    for (const auto word : std::span(words).subspan(counted_ ? 3 : 2))
      made.triangles.push_back(&item(triangles_, word, "triangle") - triangles_.data());
    meshes_.push_back(std::move(made));
  }

  void primitive(const Words& words) {
    expect(words, 1, SIZE_MAX, "p name mesh...");
    oni::AddPrim made{unique(words[1], primitive_names_)};
    Charge making(budget_);
    for (const auto word : std::span(words).subspan(2)) {
      const MeshLine& part = item(meshes_, word, "mesh");
      making.grow(part.triangles.size() * (sizeof triangles_[0] + 64 + part.material.size()));
      for (const std::size_t i : part.triangles)
        made.polygons.emplace_back(triangles_[i].begin(), triangles_[i].end());
      made.textures.resize(made.polygons.size(), part.material);
    }
    making = {};
    primitives_[words[1]] = made.name;
    send(std::move(made));
  }

  void entity(const Words& words) {
    expect(words, 19, 19, "e name primitive material, and 16 numbers row by row");
    const auto known = primitives_.find(words[2]);
    if (known == primitives_.end())
      node(words[2]).fail_unknown("primitive", base::keys_of(primitives_));
    oni::Matrix matrix;
    for (std::size_t i = 0; i < 16; ++i) matrix[i % 4 * 4 + i / 4] = number(words[4 + i]);
    if (matrix[3] != 0 || matrix[7] != 0 || matrix[11] != 0 || matrix[15] == 0) {
      node(words[16]).fail("expected 0 0 0 1 here: the matrix is written row by row");
    }
    const std::string name = unique(words[1], entity_names_);
    const std::string paint = name_at(materials_, words[3], "material");
    send(oni::Create{name, known->second, {matrix}});
    if (!paint.empty()) send(oni::Paint{name, paint});
  }

  grammars::Source source_;
  std::filesystem::path folder_;
  const oni::Sink& sink_;
  const Warn& warn_;
  BudgetPtr budget_ = std::make_shared<Budget>();
  Charge memory_{budget_};
  /// Whether every m line gives the number of its triangles.
  bool counted_ = true;
  std::size_t short_lines_ = 0;
  std::string_view first_short_;
  std::vector<std::array<double, 3>> vertices_;
  std::vector<std::array<oni::Point, 3>> triangles_;
  std::vector<MeshLine> meshes_;
  oni::Names images_;
  oni::Names materials_;
  std::unordered_map<std::string_view, std::string> primitives_;
  std::unordered_set<std::string> texture_names_;
  std::unordered_set<std::string> primitive_names_;
  std::unordered_set<std::string> entity_names_;
};

}  // namespace

void read_scene_file(const std::filesystem::path& path, const oni::Sink& sink, const Warn& warn) {
  SceneReader(path, sink, warn).read();
}

}  // namespace scene
