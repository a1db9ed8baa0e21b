#include "generators/lsystem/cpfg/cpfg.hpp"

#include <ranges>
#include <set>

#include "base/text.hpp"
#include "generators/lsystem/cpfg/model_search.hpp"
#include "generators/lsystem/cpfg/preprocessor.hpp"
#include "generators/lsystem/cpfg/turtle.hpp"

namespace lsystem::cpfg {
namespace {

using Path = std::filesystem::path;

struct Files {
  explicit Files(const std::vector<std::string>& given) {
    for (const std::string& name : given) {
      const std::string kind = grammars::extension_of(name);
      if (kind != ".l" && kind != ".v" && kind != ".map" && kind != ".mat")
        throw base::UsageError(fmt::format("cannot read {}: expected .l, .v, .map or .mat", name));
      Path& slot = kind == ".l" ? model : kind == ".v" ? view : colours;
      if (!slot.empty())
        throw base::UsageError(fmt::format("{} and {} given, expected one", slot.string(), name));
      slot = name;
    }
    if (view.empty()) view = beside({".v"});
    if (colours.empty()) colours = beside({".mat", ".map"});
  }

  /// The one that is named like the model, or else the first.
  Path beside(const std::set<std::string>& kinds) const {
    std::set<Path> found;
    std::error_code ignored;
    for (const auto& entry :
         std::filesystem::directory_iterator(model.parent_path() / ".", ignored)) {
      if (kinds.contains(grammars::extension_of(entry.path())) && entry.is_regular_file(ignored))
        found.insert(model.parent_path() / entry.path().filename());
    }
    for (const Path& path : found | std::views::reverse) {
      if (path.stem() == model.stem()) return path;
    }
    if (found.size() > 1) {
      base::tell(fmt::format("warning: {} is taken for {}; name another after the model",
                             found.begin()->string(), model.string()));
    }
    return found.empty() ? Path() : *found.begin();
  }

  Path model;
  Path view;
  Path colours;
};

void print(const Word& word) {
  for (std::size_t i = 0; i < word.size(); ++i) {
    std::string text(1, char(word[i].symbol));
    for (const float value : word[i].parameters())
      text += fmt::format("{}{:g}", text.size() == 1 ? '(' : ',', value);
    fmt::print("{}{}", text, word[i].count > 0 ? ")" : "");
  }
  fmt::print("\n");
}

[[noreturn]] void refuse_strokes(double most) {
  throw std::runtime_error(fmt::format(
      "the model draws over {:.0f} lines; use a smaller depth, or lift the limit with --max-parts",
      most));
}

void note_stats(const Word& word, const Turtle& turtle, kit::Session& session) {
  session.stats["modules"] = double(word.size());
  session.stats["strokes"] = turtle.strokes();
  for (int axis = 0; axis < 3; ++axis) {
    session.stats[fmt::format("turtle_{}min", "xyz"[axis])] = turtle.bounds().min()[axis];
    session.stats[fmt::format("turtle_{}max", "xyz"[axis])] = turtle.bounds().max()[axis];
  }
}

/// `colours` are those of some parts. cpfg's own light may set them off where ours would not.
oni::View wishes_of(const View& view, const Palette& palette,
                    const std::vector<scene::Colour>& colours) {
  const scene::Vec3 back = view.eye - view.target;
  oni::View wishes;
  if (const auto background = palette.background) {
    const auto hidden = std::ranges::count_if(colours, [&](const scene::Colour& colour) {
      return (0.85F * colour - scene::to_colour(*background)).head<3>().abs().mean() < 0.12F;
    });
    if (2 * hidden <= std::ssize(colours)) wishes.background = scene::colour_name(*background);
  }
  if (!back.isZero(0)) wishes.towards_eye = {back.x(), back.y(), back.z()};
  return wishes;
}

}  // namespace

bool is_model(const std::vector<std::string>& files) {
  const auto found = std::ranges::find_if(files, [](const std::string& name) {
    return grammars::extension_of(name) == ".l" || grammars::extension_of(name) == ".lpy";
  });
  if (found == files.end()) return false;
  const auto source = grammars::Source::load(*found);
  const auto refuse = [&](std::string_view line, std::string_view program) {
    grammars::Location::of(source, line)
        .fail(fmt::format("this is a model for {}, which cannot run here; cpfg's can", program));
  };
  if (grammars::extension_of(*found) == ".lpy") refuse(source.text(), "L-Py");
  std::string_view python;
  std::string_view declaration;
  for (const std::string_view line : base::split(source.text(), "\n")) {
    std::string text = base::lower(line);
    if (text.starts_with("module ") && text.find(';') != text.npos) declaration = line;
    std::erase_if(text, [](char c) { return c == ' ' || c == '\t'; });
    if (text.starts_with("lsystem:")) return true;
    if (text.starts_with("#include<lpfg")) refuse(line, "LPFG");
    if (text == "production:" || text == "endlsystem") python = line;
  }
  if (!declaration.empty()) refuse(declaration, "LPFG");
  if (!python.empty()) refuse(python, "L-Py");
  return false;
}

void run(kit::Session& session, bool spell_out, const kit::Question& question) {
  const Files files(session.options.files);
  if (session.options.list) return fmt::print("{}\n", files.model.stem().string());
  const View view = files.view.empty() ? View() : View(files.view);
  const Palette palette =
      files.colours.empty() ? Palette() : Palette(files.colours, view.transparent);
  const Model model(
      preprocess(files.model, view.macros, [&](const std::string& name, double value) {
        return name == "depth" || name == "seed" ? value : session.settings.number(name, value);
      }));
  const int depth = session.settings.depth(model.systems[0].steps);
  if (session.options.inputs) return;

  std::set<std::string> warned;
  const auto warn = [&](const std::string& text) {
    if (warned.size() < 20 && warned.insert(text).second)
      base::tell(fmt::format("warning: {}: {}", files.model.string(), text));
  };
  const auto shift = double(session.options.seed - 1);
  const Machine machine{.chance = Chance(shift),
                        .seed_shift = shift,
                        .rounds_left = std::clamp(2 * session.options.max_parts, 1e5, 1e10),
                        .steps = double(depth),
                        .functions = &view.functions,
                        .curves = &view.curves};
  const auto new_turtle = [&]() -> Reader {
    return [turtle = Turtle(view, nullptr, nullptr, warn)](const Word::Module& module,
                                                           std::span<float> answer) mutable {
      turtle.read(module, answer);
    };
  };
  Derivation derivation(model, machine, new_turtle, session);
  derivation.draws_past_cuts = view.draws_past_cuts;
  if (kit::Trace trace(session, question); trace.is_wanted())
    return trace_model(trace, derivation, depth, view, palette);
  if (!session.options.grow || spell_out) derivation.advance_to(depth, depth);
  if (spell_out) return print(derivation.word());

  std::vector<scene::Colour> colours;
  Painter painter(view, palette, session.shapes, [&](const kit::Placed& part) {
    if (part.paint.keep == 0 && colours.size() < 1000) colours.push_back(part.paint.add);
    session.place(part);
  });
  const double most_strokes = view.in_pixels ? double(session.options.max_parts) : INFINITY;
  session.set_default_rate(std::max(2.0, depth / 10.0));
  session.show_steps(depth, [&](int step) {
    derivation.advance_to(step, depth);
    const auto read = [&](Turtle& turtle, bool is_last) {
      derivation.interpret(
          [&](const Word::Module& module, std::span<float> answer) {
            turtle.read(module, answer);
            // Lines in pixels become parts only in the second reading.
            if (turtle.strokes() > most_strokes) refuse_strokes(most_strokes);
          },
          is_last);
      turtle.finish();
    };
    Turtle turtle(view, &painter, view.in_pixels ? nullptr : &painter, warn);
    read(turtle, !view.in_pixels);
    // The size of a pixel is known only now. Reading again takes less than keeping every line.
    if (view.in_pixels && turtle.strokes() > 0) {
      Turtle again(view, nullptr, &painter, warn);
      read(again, true);
    }
    if (step == 0 || step == depth) session.send(wishes_of(view, palette, colours));
    colours.clear();
    note_stats(derivation.word(), turtle, session);
  });
}

}  // namespace lsystem::cpfg
