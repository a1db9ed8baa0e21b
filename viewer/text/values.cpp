#include "viewer/text/values.hpp"

#include "base/text.hpp"
#include "viewer/text/places.hpp"

namespace viewer {
namespace {

/// The value after a name that ends at `at`, if it stands alone and is no part of a formula.
std::optional<Span> literal_after(std::string_view text, std::size_t at) {
  const std::size_t begin = text.find_first_not_of(" \t:=>", at);
  if (begin == text.npos || begin == at) return std::nullopt;
  const std::size_t end = std::min(text.find_first_of(" \t\n,;})", begin), text.size());
  const std::string_view rest =
      text.substr(std::min(text.find_first_not_of(" \t", end), text.size()));
  const bool comment = rest.starts_with("//") || rest.starts_with("/*");
  const bool formula = !rest.empty() && std::string_view("+-*/^").find(rest[0]) != rest.npos;
  return formula && !comment ? std::nullopt : std::optional(Span{begin, end});
}

/// Whether a definition can begin here, and not a use or a comment.
bool begins_definition(std::string_view text, std::size_t at) {
  const std::size_t start = line_at(text, at).begin;
  const std::string_view before = base::trim(text.substr(start, at - start));
  if (before.empty() || before == "#define" || before == "set" || before == "<") return true;
  const bool comment = before.starts_with(';') || before.find_first_of("#%") != before.npos ||
                       before.find("//") != before.npos;
  return !comment && std::string_view("{,;").find(before.back()) != before.npos;
}

}  // namespace

std::optional<Span> value_in_text(std::string_view text, const oni::Parameter& parameter) {
  std::vector<std::string> names{parameter.key};
  if (parameter.key == "depth") names.insert(names.end(), {"maxdepth", "iterations", "steps"});
  const auto number = base::to_number(parameter.fallback);
  for (const std::string& seen : {std::string(text), base::lower(text)}) {
    for (const std::string& name : names) {
      for (std::size_t at = seen.find(name); at != seen.npos; at = seen.find(name, at + 1)) {
        const auto span = literal_after(seen, at + name.size());
        if (!span || !begins_definition(seen, at)) continue;
        const std::string_view value = text.substr(span->begin, span->size());
        if (number ? base::to_number(value) == number
                   : base::same_ignoring_case(value, parameter.fallback))
          return span;
      }
    }
  }
  return std::nullopt;
}

std::vector<std::string> value_names(std::string_view text, const oni::Parameter& parameter) {
  if (parameter.kind != "integer" || parameter.key.empty()) return {};
  for (std::size_t at = text.find(parameter.key); at != text.npos;
       at = text.find(parameter.key, at + 1)) {
    if (word_at(text, at).size() != parameter.key.size()) continue;
    const std::string_view rest = text.substr(at, line_at(text, at).end - at);
    const std::size_t comment = std::min(rest.find("//"), rest.find_first_of("#%"));
    if (comment == rest.npos) continue;
    std::vector<std::string> names;
    for (std::string_view item : base::split(rest.substr(comment), ",")) {
      item.remove_prefix(std::min(item.find_first_not_of("/#% \t"), item.size()));
      const std::size_t blank = item.find(' ');
      if (blank == item.npos ||
          base::to_number(item.substr(0, blank)) != parameter.least + double(names.size()))
        break;
      names.emplace_back(base::trim(item.substr(blank)));
    }
    if (names.size() > 1 && double(names.size()) == parameter.most - parameter.least + 1)
      return names;
  }
  return {};
}

}  // namespace viewer
