#include "generators/kit/rewriting/wrapping.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "generators/kit/rewriting/spelling.hpp"

namespace kit::rewriting {
namespace {

using base::trim;
using Text = std::string_view;

std::string replaced(Text text, Text old, Text fresh) {
  std::string result;
  for (std::size_t at = 0; (at = text.find(old)) != Text::npos; text.remove_prefix(at + old.size()))
    result.append(text.substr(0, at)).append(fresh);
  return result.append(text);
}

/// Less a label with an index: "p₂:" or "p_2:".
Text without_label(Text text) {
  const std::size_t end = text.find_first_not_of("_0123456789₀₁₂₃₄₅₆₇₈₉ ", 1);
  const bool labelled = (text.starts_with("p_") || text.starts_with("p\xe2")) &&
                        end != Text::npos && text[end] == ':' && find_arrow(text).second > 0;
  return labelled ? trim(text.substr(end + 1)) : text;
}

/// Less a bullet or a number. A sign that is a symbol is followed by no statement of its own.
Text without_marker(Text text) {
  const Text marker = text.substr(0, text.find(' '));
  const Text sign = marker.substr(std::min(marker.find_first_not_of("0123456789"), marker.size()));
  const bool numbered = marker.size() > 1 && (sign == "." || sign == ")");
  if (!numbered && marker != "-" && marker != "*" && marker != "•") return text;
  const Text rest = trim(text.substr(marker.size()));
  const Text head = rest.substr(0, std::min(find_arrow(rest).first, find_outside(rest, ":=")));
  if (head.empty() || head == rest || head.find_first_of("<>") != Text::npos) return text;
  const bool is_rule = find_arrow(rest).second > 0 || rest[head.size()] == '=';
  const bool is_setting = head.size() > 2 && std::islower(std::uint8_t(head[1])) != 0;
  return is_rule || is_setting ? rest : text;
}

/// What follows the brace in `rules = {` or `P = {`, if the text begins so.
std::optional<Text> after_opening(Text text) {
  const std::size_t sign = find_outside(text.substr(0, 20), ":=");
  if (sign == Text::npos || !trim(text.substr(sign + 1)).starts_with('{')) return std::nullopt;
  const std::string name = replaced(base::lower(trim(text.substr(0, sign))), "″", "");
  const Text rest = trim(text.substr(text.find('{', sign) + 1));
  const bool is_set = name == "p" && (rest.empty() || find_arrow(rest).second > 0);
  return is_set || name == "rules" || name == "productions" ? std::optional(rest) : std::nullopt;
}

/// As in "V = {F, X}".
bool is_alphabet(Text text) {
  const std::string bare = replaced(text, " ", "");
  return (bare.starts_with("V={") || bare.starts_with("Σ={")) && bare.ends_with('}') &&
         bare.find(',') != bare.npos && bare.find('(') == bare.npos;
}

}  // namespace

void unwrap(std::vector<Lines::Line>& lines) {
  long open = 0;
  bool first = true;
  for (Lines::Line& line : lines) {
    const Text whole = trim(line.text);
    if (whole.empty() || line.verbatim || whole.starts_with('#')) continue;
    Text text = is_alphabet(whole) ? Text() : without_label(without_marker(whole));
    if (std::exchange(first, false) && text == "{") {
      open = 1;
      text = {};
    } else if (const auto rest = after_opening(text)) {
      ++open;
      text = *rest;
    }
    const bool inside = open > 0;
    if (inside && (text.ends_with(',') || text.ends_with("};"))) text.remove_suffix(1);
    if (inside && text.ends_with('}') &&
        std::ranges::count(text, '}') > std::ranges::count(text, '{')) {
      --open;
      text.remove_suffix(1);
    }
    // Python's other quote is a command of the turtle's, except round a key.
    std::string plain =
        inside && text.starts_with('\'') ? replaced(text, "'", "″") : std::string(text);
    if (plain == whole) continue;
    line.text = std::move(plain);
    line.changed = true;
  }
}

}  // namespace kit::rewriting
