#include "arranger/worksheet/worksheet.hpp"

#include <algorithm>

#include "base/atomic_file.hpp"
#include "base/text.hpp"
#include "grammars/syntax.hpp"

namespace arranger {

using base::same_ignoring_case;

namespace {

/// Between two tokens there are only blanks and comments.
std::vector<std::string> comments_between(const char* from, const char* to) {
  std::vector<std::string> comments;
  for (const std::string_view line : base::split({from, to}, "\n")) {
    const std::size_t start = line.find_first_of("#/");
    if (start != line.npos) comments.emplace_back(base::trim(line.substr(start)));
  }
  return comments;
}

/// The length of the quotation that begins the text, or 0 if it is not closed.
std::size_t quotation_length(std::string_view text) {
  for (std::size_t i = 1; i < text.size(); ++i) {
    if (text[i] == text[0]) return i + 1;
    if (text[i] == '\\' && text[0] == '"') ++i;
  }
  return 0;
}

std::string escaped(std::string_view value) {
  std::string line(base::trim(value));
  std::ranges::replace_if(
      line, [](char c) { return c == '\n' || c == '\r'; }, ' ');
  std::string result;
  for (std::string_view rest = line; !rest.empty();) {
    std::size_t length = rest[0] == ';' ? 0 : 1;
    if (rest[0] == '"' || rest[0] == '\'') length = quotation_length(rest);
    if (rest[0] == '\\') length = rest.size() > 1 ? 2 : 0;
    if (length == 0) result += '\\';
    length = std::max<std::size_t>(length, 1);
    result += rest.substr(0, length);
    rest.remove_prefix(length);
  }
  return result;
}

}  // namespace

bool Section::is(std::string_view other_type) const { return same_ignoring_case(type, other_type); }

const Setting* Section::find(std::string_view key) const {
  const auto found = std::find_if(settings.rbegin(), settings.rend(), [&](const Setting& one) {
    return same_ignoring_case(one.key, key);
  });
  return found == settings.rend() ? nullptr : &*found;
}

std::string Section::get(std::string_view key) const {
  const Setting* setting = find(key);
  return setting != nullptr ? setting->value : "";
}

void Section::set(std::string_view key, std::string_view value) {
  if (find(key) == nullptr) settings.push_back({std::string(key)});
  Setting& setting = settings[find(key) - settings.data()];
  setting.value = escaped(value);
  setting.location.reset();
}

void Section::erase(std::string_view key) {
  std::erase_if(settings, [&](const Setting& one) { return same_ignoring_case(one.key, key); });
}

Worksheet Worksheet::load(const std::filesystem::path& path) {
  Worksheet sheet = parse(grammars::Source::load(path, grammars::Source::Typography::keep));
  sheet.folder = std::filesystem::absolute(path).parent_path();
  return sheet;
}

Worksheet Worksheet::parse(const grammars::Source& source) {
  Worksheet sheet;
  const grammars::Node file = grammars::language::Worksheet(source);
  const char* read = source.text().data();
  for (const grammars::Node& node : file.all("section")) {
    Section& section =
        sheet.sections.emplace_back(Section{node.children[0].str(),
                                            node.children[1].str(),
                                            {},
                                            comments_between(read, node.text.begin()),
                                            node.location});
    read = node.at("{").text.end();
    for (const grammars::Node& line : node.all("setting")) {
      const std::string_view written = line.at("VALUE").text.substr(1);
      const std::string_view value = base::trim(written);
      section.settings.push_back({line.at("NAME").str(), std::string(value),
                                  comments_between(read, line.text.begin()),
                                  grammars::Location::of(source, value.empty() ? written : value)});
      read = line.text.end();
    }
    for (std::string& last : comments_between(read, node.text.end()))
      section.comments.push_back(std::move(last));
    read = node.text.end();
  }
  sheet.closing_comments = comments_between(read, source.text().data() + source.text().size());
  return sheet;
}

std::string Worksheet::text() const {
  std::string out;
  for (const Section& section : sections) {
    if (!out.empty()) out += '\n';
    for (const std::string& comment : section.comments) out += comment + '\n';
    out += fmt::format("{} {} {{\n", section.type, section.name);
    for (const Setting& setting : section.settings) {
      for (const std::string& comment : setting.comments) out += fmt::format("    {}\n", comment);
      out += fmt::format("    {} = {};\n", setting.key, escaped(setting.value));
    }
    out += "};\n";
  }
  for (const std::string& comment : closing_comments) out += comment + '\n';
  return out;
}

void Worksheet::save(const std::filesystem::path& path) const {
  base::AtomicFile file(path);
  file.write(text());
  file.commit();
}

const Section* Worksheet::node(std::string_view name) const {
  const auto found = std::ranges::find_if(
      sections, [&](const Section& one) { return one.name == name && one.is_node(); });
  return found == sections.end() ? nullptr : &*found;
}

Section* Worksheet::node(std::string_view name) {
  return const_cast<Section*>(std::as_const(*this).node(name));
}

const Section& Worksheet::general() const {
  static const Section empty{"Arranger", "Arranger"};
  const auto found =
      std::ranges::find_if(sections, [](const Section& one) { return one.is("Arranger"); });
  return found == sections.end() ? empty : *found;
}

Section& Worksheet::edit_general() {
  const auto found =
      std::ranges::find_if(sections, [](const Section& one) { return one.is("Arranger"); });
  return found != sections.end() ? *found
                                 : *sections.insert(sections.begin(), {"Arranger", "Arranger"});
}

bool is_node_name(std::string_view name) {
  return !name.empty() && name.find_first_of(" \t\n\r{};=#./\"'\\") == name.npos;
}

}  // namespace arranger
