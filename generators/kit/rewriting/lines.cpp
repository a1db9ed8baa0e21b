#include "generators/kit/rewriting/lines.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "generators/kit/rewriting/spelling.hpp"

namespace kit::rewriting {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

bool is_letter(char c) { return (c | 32) >= 'a' && (c | 32) <= 'z'; }

std::vector<std::string_view> runs_of_letters(std::string_view text, bool inside_parentheses) {
  std::vector<std::string_view> runs;
  int open = 0;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t start = at;
    while (at < text.size() && is_letter(text[at])) ++at;
    if (at > start && (open <= 0 || inside_parentheses))
      runs.push_back(text.substr(start, at - start));
    if (at > start) continue;
    open += (text[at] == '(' ? 1 : 0) - (text[at] == ')' ? 1 : 0);
    ++at;
  }
  return runs;
}

/// A roll and a ball are `/*` too, so a blank or a word must follow. Returns whether one lacked it.
bool blank_out_blocks(std::string& text) {
  bool unusual = false;
  for (std::size_t at = 0; (at = text.find_first_of("#/", at)) != nowhere; ++at) {
    const std::string_view rest = std::string_view(text).substr(at);
    if (rest.starts_with("# ")) at = text.find('\n', at);
    if (!rest.starts_with("/*") || rest.size() < 5) continue;
    const bool worded = is_letter(rest[2]) && std::islower(std::uint8_t(rest[3])) != 0;
    const bool first = at == 0 || text[at - 1] == '\n';
    if (rest[2] != ' ' && rest[2] != '\n' && !worded && !first) continue;
    const std::size_t end = text.find("*/", at + 2);
    if (end == nowhere) break;
    unusual = unusual || rest[2] != ' ';
    std::replace_if(
        text.begin() + long(at), text.begin() + long(end) + 2, [](char c) { return c != '\n'; },
        ' ');
  }
  return unusual;
}

/// Turns the signs of typeset mathematics into the commands that they stand for.
bool replace_typeset_signs(std::string& line) {
  constexpr std::pair<std::string_view, std::string_view> signs[] = {
      {"∼", "~"}, {"˜", "~"}, {"ˆ", "^"}, {"∣", "|"}, {"∖", "\\"}, {"≠", "!="}};
  std::string plain;
  for (std::string_view rest = line; !rest.empty();) {
    const auto* found =
        std::ranges::find_if(signs, [&](const auto& sign) { return rest.starts_with(sign.first); });
    plain += found != std::end(signs) ? found->second : rest.substr(0, 1);
    rest.remove_prefix(found != std::end(signs) ? found->first.size() : 1);
  }
  return std::exchange(line, plain) != plain;
}

}  // namespace

std::size_t find_outside(std::string_view text, std::string_view signs, std::size_t from) {
  int open = 0;
  for (std::size_t at = from; at < text.size(); ++at) {
    if (open <= 0 && signs.find(text[at]) != nowhere) return at;
    open += (text[at] == '(' ? 1 : 0) - (text[at] == ')' ? 1 : 0);
  }
  return nowhere;
}

std::pair<std::size_t, std::size_t> find_arrow(std::string_view text) {
  for (std::size_t at = 0; (at = find_outside(text, "-=:\xe2", at)) != nowhere; ++at) {
    for (const std::string_view arrow : {"-->", "->", "==>", "=> ", "↦", "⟼", "⟹", "::=", ":="}) {
      if (text.substr(at).starts_with(arrow)) return {at, arrow.size()};
    }
    // In F=>F< the '>' is a symbol.
    if (text.substr(at).starts_with("=>") && text.find('<', at) == nowhere) return {at, 2};
  }
  return {nowhere, 0};
}

Lines::Lines(const grammars::Source& source) {
  std::string text = source.text();
  const bool unusual = blank_out_blocks(text);
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t end = text.find('\n', at);
    all.push_back({text.substr(at, end - at), {source, at}, unusual});
    learn_symbols(base::trim(all.back().text));
    at = end + 1;
  }
  for (Line& line : all) {
    cut_comment(line);
    if (!line.verbatim && replace_typeset_signs(line.text)) line.changed = true;
  }
}

void Lines::learn_symbols(std::string_view line) {
  if (const auto words = base::split(line.substr(0, 200));
      words.size() > 1 && words[0] == "#define") {
    for (const std::string_view run : runs_of_letters(words[1], true)) words_.emplace(run);
  }
  if (line.starts_with('#') || line.starts_with("//")) return;
  const std::size_t end = std::min(find_arrow(line).first, find_outside(line, "="));
  if (end == nowhere) return;
  for (const std::string_view run : runs_of_letters(line.substr(0, end), false)) {
    if (run.size() > 1) words_.emplace(run);
    if (run.size() == 1 && letters_.find(run) == nowhere) letters_ += run;
  }
}

bool Lines::is_prose(std::string_view text) const {
  return std::ranges::any_of(runs_of_letters(text, false), [&](std::string_view run) {
    if (run.size() < 2 || words_.contains(run)) return false;
    int strange = 0;
    for (const char c : run) {
      if (letters_.find(c) == nowhere) strange += c >= 'a' ? 3 : 1;
    }
    return strange >= 3;
  });
}

bool Lines::is_width(std::string_view line, std::size_t hash) const {
  const std::string_view before = line.substr(0, hash);
  const std::string_view rest = line.substr(hash + 1, 400);
  if (!rest.starts_with('(')) {
    const bool in_branch = std::ranges::count(before, '[') > std::ranges::count(before, ']');
    const bool in_word = !before.empty() && before.back() != ' ' && before.back() != '\t' &&
                         !rest.empty() && (letters_ + "[]+-").find(rest[0]) != nowhere;
    return (in_word || (in_branch && rest.find(']') != nowhere)) &&
           !is_prose(rest.substr(0, rest.find('#')));
  }
  const std::size_t close = find_outside(rest, ")", 1);
  if (close == nowhere) return false;
  if (base::trim(before).empty()) {
    const std::string_view after = base::trim(rest.substr(close + 1));
    return after.starts_with(':') || find_arrow(after).first == 0;
  }
  const auto known = runs_of_letters(before, true);
  return !is_prose(rest.substr(close + 1, rest.find('#', close) - close - 1)) &&
         std::ranges::all_of(runs_of_letters(rest.substr(0, close), true), [&](auto name) {
           return *name.end() == '(' || name == "e" || words_.contains(name) ||
                  std::ranges::count(known, name) > 0;
         });
}

void Lines::cut_comment(Line& line) const {
  const std::string text = line.text;
  const std::string start = base::lower(base::trim(text).substr(0, 7));
  if (start == "#define" || start == "#ignore" || start.starts_with("colo")) return;
  // A file's name in quotes may hold any sign.
  line.verbatim = std::ranges::count(std::array{"bark", "blade", "prune"},
                                     start.substr(0, start.find(':'))) > 0 &&
                  find_arrow(text).second == 0;
  if (line.verbatim) return;
  const auto warn = [&](std::size_t at, std::string_view message) {
    base::tell(
        grammars::Location{line.location.source, line.location.offset + at}.warning(message));
  };
  line.text.clear();
  std::size_t done = 0;
  std::size_t end = text.size();
  // What is looked at round each sign is bounded, so that a long line takes linear time.
  for (std::size_t at = 0; (at = find_outside(text, "#/\";%", at)) != nowhere; ++at) {
    const std::size_t from = at - std::min<std::size_t>(at, 400);
    const std::string_view near = std::string_view(text).substr(from, 800);
    const std::string_view rest = near.substr(at - from);
    if (rest[0] == ';' || rest[0] == '%') {
      const bool in_rule = find_arrow(near.substr(0, at - from)).first != nowhere;
      const bool apart = (at == 0 || text[at - 1] == ' ' || text[at - 1] == '\t') &&
                         rest.size() > 1 && rest[1] == ' ';
      const bool goes_on =
          find_arrow(rest).first != nowhere || rest.find_first_of(":=[]") != nowhere;
      const bool cuts = rest[0] == '%' && (in_rule || start.starts_with("axiom"));
      if (!apart || goes_on || cuts || !is_prose(rest.substr(0, rest.find('#')))) continue;
      line.changed = true;
    } else if (rest[0] == '/') {
      const bool first = base::trim(near.substr(0, at - from)).empty();
      if (!rest.starts_with("//") || (!first && text[at - 1] != ' ' && text[at - 1] != '\t'))
        continue;
      const bool plain = first && (at == 0 || rest.starts_with("// "));
      if (!plain && !is_prose(rest.substr(0, rest.find('#')))) continue;
      if (!first && find_arrow(near.substr(0, at - from)).first != nowhere)
        warn(at, "this is read as a comment; for two rolls, leave out the blank before it");
      line.changed = true;
    } else if (rest[0] == '"' || is_width(near, at - from)) {
      line.text += text.substr(done, at - done);
      line.text += base::encode_utf8(rest[0] == '"' ? quote_symbol : hash_symbol);
      line.changed = true;
      done = at + 1;
      continue;
    }
    end = at;
    break;
  }
  line.text += text.substr(done, end - done);
}

}  // namespace kit::rewriting
