#include "generators/turmite/tags.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace turmite {

using grammars::Node;

namespace {

struct Spelling {
  std::string_view english;
  std::string_view german;
  /// The blocks in which it may stand, and whether it is a block there.
  std::string_view inside;
  bool is_block = false;
};

constexpr Spelling spellings[] = {{"WORLD", "WELT", "FILE", true},
                                  {"TURMITE", "TURMITE", "FILE", true},
                                  {"TABLE", "TABELLE", "FILE", true},
                                  {"WALL", "WAND", "FILE", true},
                                  {"ENTRY", "TABELLENEINTRAG", "TABLE", true},
                                  {"WORLDSIZE", "WELTGROESSE", "WORLD"},
                                  {"BORDER", "RANDVERHALTEN", "WORLD WALL"},
                                  {"CHANGEMODE", "AENDERUNGSART", "WORLD"},
                                  {"SHAPE", "FORM", "WORLD TURMITE"},
                                  {"GROUNDCOLOUR", "GRUNDFARBE", "WORLD"},
                                  {"STEPS", "SCHRITTE", "WORLD"},
                                  {"ID", "ID", "TURMITE TABLE WALL"},
                                  {"TYPE", "TYP", "TURMITE"},
                                  {"POSITION", "POSITION", "TURMITE WALL"},
                                  {"SIZE", "GROESSE", "TURMITE"},
                                  {"DIRECTION", "RICHTUNG", "TURMITE ENTRY"},
                                  {"TEXTURE", "TEXTUR", "TURMITE WALL"},
                                  {"TABLE", "TABELLE", "TURMITE"},
                                  {"COLOUR", "DARSTELLUNGSFARBE", "TURMITE"},
                                  {"LIFESPANTYPE", "LEBENSLAENGETYP", "TURMITE"},
                                  {"LIFESPAN", "LEBENSLAENGE", "TURMITE"},
                                  {"INTERVAL", "ZEITINTERVALL", "TURMITE"},
                                  {"COUNT", "ANZAHL", "TURMITE"},
                                  {"OFFSPRING", "NEUETURMITE", "TURMITE"},
                                  {"RANDOM", "ZUFALL", "TURMITE"},
                                  {"DISTANCETYPE", "ENTFERNUNGSTYP", "TURMITE"},
                                  {"DISTANCE", "ENTFERNUNG", "TURMITE"},
                                  {"KILLTYPE", "KILLINGTYP", "TURMITE"},
                                  {"KILLRANGE", "KILLINGBEREICH", "TURMITE"},
                                  {"OLDCOLOUR", "ALTEFARBE", "ENTRY"},
                                  {"CHANGETYPE", "VERAENDERUNGSTYP", "ENTRY"},
                                  {"CHANGE", "VERAENDERUNG", "ENTRY"},
                                  {"STRIDE", "SCHRITTWEITE", "ENTRY"},
                                  {"NEXTTABLE", "NAECHSTETABELLEID", "ENTRY"},
                                  {"WALLTYPE", "WANDTYP", "WALL"},
                                  {"OBJECT", "OBJEKT", "WALL"},
                                  {"COLOUR", "FARBE", "WALL"},
                                  {"VISIBLE", "SICHTBAR", "WALL"}};

/// In lower case, without brackets and umlauts.
std::string plain_name(const Node& tag) {
  std::string name = base::lower(
      base::split(tag.text, "</>").empty() ? "" : base::trim(base::split(tag.text, "</>")[0]));
  for (const auto& [from, to] : {std::pair{"ä", "ae"},
                                 {"Ä", "ae"},
                                 {"ö", "oe"},
                                 {"Ö", "oe"},
                                 {"ß", "ss"},
                                 {"color", "colour"}}) {
    if (const std::size_t at = name.find(from); at != name.npos)
      name.replace(at, std::string_view(from).size(), to);
  }
  return name;
}

const Spelling& spelling_of(const Node& tag, const std::string& block) {
  const std::string name = plain_name(tag);
  std::vector<std::string> known;
  for (const Spelling& one : spellings) {
    if (std::ranges::count(base::split(one.inside), block) == 0) continue;
    if (base::same_ignoring_case(name, one.english) || base::same_ignoring_case(name, one.german))
      return one;
    known.insert(known.end(), {fmt::format("<{}>", one.english), fmt::format("<{}>", one.german)});
  }
  tag.fail(fmt::format("{} cannot stand {}{}", tag.text,
                       block == "FILE" ? "outside a block" : "in <" + block + ">",
                       base::suggestion(tag.text, known)));
}

}  // namespace

const Tag* Tag::find(std::string_view child) const {
  const auto found = std::ranges::find(children, child, &Tag::name);
  return found == children.end() ? nullptr : &*found;
}

const Tag& Tag::at(std::string_view child) const {
  if (const Tag* found = find(child)) return *found;
  const std::string_view german = std::ranges::find(spellings, child, &Spelling::english)->german;
  node.fail(fmt::format("expected <{}>{} in this {}", child,
                        german == child ? "" : fmt::format(" or <{}>", german),
                        name == "FILE" ? "file" : "block"));
}

void Tag::expect(std::size_t count, std::string_view form) const {
  if (values.size() != count)
    (values.size() > count ? values[count] : node)
        .fail(fmt::format("expected {} {}", node.text, form));
}

std::int64_t Tag::integer(std::int64_t least, std::int64_t most) const {
  expect(1, "and one whole number");
  return values[0].integer(least, most);
}

std::int64_t Tag::integer(std::string_view child, std::int64_t fallback, std::int64_t least,
                          std::int64_t most) const {
  return find(child) != nullptr ? at(child).integer(least, most) : fallback;
}

Point Tag::point(std::int64_t least, std::size_t first) const {
  expect(first + 3, first == 0 ? "x y z" : "FILE x y z");
  return {values[first].integer(least, 1e6), values[first + 1].integer(least, 1e6),
          values[first + 2].integer(least, 1e6)};
}

scene::Vec3 Tag::lengths() const {
  expect(3, "width height depth");
  scene::Vec3 size(values[0].number(), values[1].number(), values[2].number());
  if (size.minCoeff() <= 0 || size.maxCoeff() > 1e6)
    values[0].fail("expected sizes above 0, and at most 1000000");
  return size;
}

scene::Rgba Tag::colour() const {
  if (values.size() != 3) expect(4, "r g b a");
  const double alpha = values.size() == 4 ? values[3].number() : 1;
  if (alpha < 0 || alpha > 1) values[3].fail("expected an alpha from 0 to 1");
  const auto channel = [&](int i) { return std::uint8_t(values[i].integer(0, 255)); };
  return {channel(0), channel(1), channel(2), std::uint8_t(std::lround(alpha * 255))};
}

std::filesystem::path Tag::file() const {
  if (values.empty()) expect(1, "FILE");
  return grammars::resolve_path(std::filesystem::path(node.location.source.name()).parent_path(),
                                values[0].unquoted());
}

Tag read_tags(const grammars::Source& source) {
  const Node file = grammars::language::Turmite(source);
  std::vector<Tag> open{{"FILE", {"", {source}}}};
  for (const Node& line : file.children) {
    if (line.kind == "title" && open.size() == 1 &&
        (base::lower(line.text) == "ende" || base::lower(line.text) == "end"))
      break;
    if (line.kind == "CLOSE") {
      if (open.size() == 1) line.fail("no block is open here");
      if (spelling_of(line, open.end()[-2].name).english != open.back().name)
        line.fail(fmt::format("expected the end of {}", open.back().node.text));
      open.end()[-2].children.push_back(std::move(open.back()));
      open.pop_back();
    } else if (line.kind == "property") {
      const Spelling& spelling = spelling_of(line.children[0], open.back().name);
      Tag tag{std::string(spelling.english),
              line.children[0],
              {line.children.begin() + 1, line.children.end()}};
      if ((!spelling.is_block || tag.name == "WORLD") && open.back().find(tag.name) != nullptr)
        line.fail(fmt::format("a second {}; expected one", tag.node.text));
      (spelling.is_block ? open : open.back().children).push_back(std::move(tag));
    }
  }
  if (open.size() > 1) open.back().node.fail("this block is not closed");
  return std::move(open[0]);
}

}  // namespace turmite
