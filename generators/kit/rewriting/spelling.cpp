#include "generators/kit/rewriting/spelling.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/text.hpp"
#include "generators/kit/rewriting/lines.hpp"
#include "generators/kit/rewriting/wrapping.hpp"

namespace kit::rewriting {
namespace {

using base::trim;
using Text = std::string_view;

/// Each of our settings, with what others call it. A `remark` adds nothing to the rules, `rules`
/// may stand before one, and what is `unused` has no counterpart here.
constexpr std::pair<Text, Text> other_names[] = {
    {"axiom", "ω Ω w omega start premise initiator initialstring startstring"},
    {"depth",
     "n iterations iteration generations order steps levels level recursions "
     "derivationlength numberofiterations"},
    {"angle", "δ ∂ θ α delta theta alpha turningangle turnangle angleincrement"},
    {"length", "d step stepsize steplength segmentlength linelength distance"},
    {"colours", "colors"},
    {"taper", "thicknessscale"},
    {"stretch", "lengthfactor stepsizescale"},
    {"left", "leftangle"},
    {"right", "rightangle"},
    {"ignore", "contextignore"},
    {"remark", "variables constants alphabet name title"},
    {"rules", "rules rule productions production productionrules replacementrules r"},
    {"unused",
     "thickness linewidth randomseed randomscale anglescale gravity randomizestep "
     "randomizeangle"}};

/// In lower case, without blanks, digits, quotes, or a unit in parentheses.
std::string bare_name(Text head) {
  std::string name = base::lower(head.substr(0, head.find(" (")));
  for (std::size_t at = 0; (at = name.find("″")) != Text::npos;) name.erase(at, Text("″").size());
  std::erase_if(name, [](char c) { return Text(" \t_0123456789").find(c) != Text::npos; });
  return name;
}

Text unquoted(Text text) {
  constexpr Text quote = "″";
  text = trim(text);
  const bool quoted = text.size() >= 2 * quote.size() && text.starts_with(quote) &&
                      text.find(quote, 1) == text.size() - quote.size();
  return quoted ? text.substr(quote.size(), text.size() - 2 * quote.size()) : text;
}

/// The value of "0.25", "1/4" or "25%".
std::optional<double> share_in(Text text) {
  text = trim(text);
  const bool percent = text.ends_with('%');
  const std::size_t slash = text.find('/');
  const auto top = base::to_number(trim(text.substr(0, percent ? text.size() - 1 : slash)));
  const auto bottom = slash == Text::npos ? std::optional(percent ? 100.0 : 1.0)
                                          : base::to_number(trim(text.substr(slash + 1)));
  if (!top || !bottom || !(*top / *bottom > 0 && *top / *bottom < 1)) return std::nullopt;
  return *top / *bottom;
}

/// Takes a share in parentheses off the end of the text.
std::optional<double> take_share(Text& text) {
  const std::size_t open = text.rfind('(');
  if (!text.ends_with(')') || open == Text::npos) return std::nullopt;
  const auto share = share_in(text.substr(open + 1, text.size() - open - 2));
  if (share) text = text.substr(0, open);
  return share;
}

/// Takes what was printed over the arrow off the left side: "F (0.3)", "F -(0.3)" or "F .3".
std::optional<double> take_weight(Text& head) {
  const std::size_t label = head.starts_with('p') ? head.find_first_not_of("0123456789 ", 1) : 0;
  if (label == Text::npos || find_outside(head, ":", label > 1 ? label + 1 : 0) != Text::npos)
    return std::nullopt;
  Text rest = head;
  auto weight = take_share(rest);
  if (const std::size_t start = head.find_last_not_of("0123456789.") + 1; !weight && start > 0) {
    weight = share_in(head.substr(start));
    rest = head.substr(0, start);
  }
  rest = trim(rest);
  if (!weight || rest.empty()) return std::nullopt;
  head = trim(rest.size() > 1 && rest.ends_with('-') ? rest.substr(0, rest.size() - 1) : rest);
  return weight;
}

/// The last '=' that is no part of a comparison.
std::size_t find_equals(Text text) {
  std::size_t found = Text::npos;
  for (std::size_t at = 1; (at = find_outside(text, "=", at)) != Text::npos; ++at) {
    if (Text("=<>!").find(text[at - 1]) == Text::npos && text.substr(at, 2) != "==") found = at;
  }
  return found;
}

class Speller {
 public:
  Speller(const grammars::Source& source, const std::vector<std::string>& keys)
      : source_(source), lines_(source) {
    for (const auto& [ours, theirs] : other_names) {
      for (const Text name : base::split(theirs)) names_.emplace(name, ours);
    }
    for (const std::string& key : keys) names_[key] = key;
    unwrap(lines_.all);
    for (line_ = 0; line_ < lines_.all.size(); ++line_) read_line(lines_.all[line_]);
    settle();
  }

  Respelled result() const {
    const bool houdini = seen_.contains("premise") || (equals_ && quotes_);
    const bool inkscape = seen_.contains("leftangle") || (equals_ && seen_.contains("order"));
    const Dialect dialect = houdini    ? Dialect::houdini
                            : inkscape ? Dialect::inkscape
                                       : Dialect::book;
    if (!changed_) return {source_, dialect};
    std::string text;
    std::size_t line = 0;
    for (const Statement& statement : statements_) {
      if (statement.line == line && !text.empty()) text += "\u2063";
      text.append(statement.line - std::exchange(line, statement.line), '\n');
      text += statement.head + statement.body;
    }
    return {{source_.name(), text}, dialect};
  }

 private:
  enum class Kind { rule, axiom, bare, other };
  struct Statement {
    Kind kind;
    std::size_t line;
    /// Up to the arrow or the colon, and the rest.
    std::string head;
    std::string body;
  };

  void add(Kind kind, std::string head, Text body) {
    statements_.push_back({kind, line_, std::move(head), std::string(body)});
  }
  void warn(std::size_t line, Text message) const {
    base::tell(lines_.all[line].location.warning(message));
  }

  /// Our name for the setting that the text begins with, or "". Then where its value starts.
  std::pair<Text, std::size_t> find_setting(Text text) const {
    const std::size_t sign = find_outside(text.substr(0, 40), ":=");
    if (sign == Text::npos) return {"", 0};
    const Text head = trim(text.substr(0, sign));
    const auto found = names_.find(bare_name(head));
    if (found == names_.end() || text.substr(sign).starts_with("=>")) return {"", 0};
    const Text value = trim(text.substr(sign + 1));
    // A letter is a symbol, unless what follows cannot be a successor.
    if (found->first == "r")
      return {unquoted(head).size() > 1 && text[sign] == ':' ? "rules" : "", sign + 1};
    if (found->first == "w" && (head != "w" || text[sign] != ':')) return {"", 0};
    if (found->first.size() == 1 && found->first != "w" &&
        (head.size() > 1 || value.empty() || std::isdigit(std::uint8_t(value[0])) == 0))
      return {"", 0};
    const bool is_condition = found->second != "rules" && found->second != "remark" &&
                              find_arrow(value.substr(0, find_outside(value, ",;"))).second > 0;
    return {is_condition ? Text() : Text(found->second), sign + 1};
  }

  bool starts_statement(Text text, bool with_equals) const {
    text = trim(text.substr(0, 120));
    if (!find_setting(text).first.empty()) return true;
    if (text.starts_with('(')) text.remove_prefix(1);
    const std::size_t end =
        std::min(find_arrow(text).first, with_equals ? find_outside(text, "=:") : Text::npos);
    return end != Text::npos && end > 0 && end < find_outside(text, ",;");
  }

  void read_line(const Lines::Line& line) {
    changed_ = changed_ || line.changed;
    Text text = line.text;
    if (trim(text).starts_with('#') || line.verbatim) return add(Kind::other, "", text);
    const auto [arrow, length] = find_arrow(text);
    const bool is_setting = !find_setting(trim(text)).first.empty();
    // Before a rule's arrow, a comma is a symbol.
    const std::size_t first = is_setting || arrow == Text::npos ? 1 : arrow + length;
    std::size_t start = 0;
    for (std::size_t at = first; (at = find_outside(text, ",; ", at)) != Text::npos; ++at) {
      const Text next = text.substr(at + 1, 120);
      const bool after_number = is_setting && (std::isdigit(std::uint8_t(text[at - 1])) != 0 ||
                                               text.substr(0, at).ends_with("°"));
      if (text[at] == ' ' ? !after_number || find_setting(next).first.empty()
                          : !starts_statement(next, arrow == Text::npos))
        continue;
      read_statement(trim(text.substr(start, at - start)));
      start = at + 1;
      changed_ = true;
    }
    text = start > 0 ? trim(text.substr(start)) : text;
    read_statement(start > 0 && text.ends_with(';') ? text.substr(0, text.size() - 1) : text);
  }

  void read_statement(Text whole) {
    Text text = trim(whole);
    if (const auto [key, value] = find_setting(text); key == "rules") {
      whole = text = trim(text.substr(value));
      changed_ = true;
    } else if (!key.empty()) {
      return read_setting(key, text.substr(0, value), text.substr(value));
    }
    if (text.empty()) return;
    if (text.starts_with('(') && find_outside(text, ")", 1) + 2 >= text.size() &&
        find_arrow(text.substr(1)).second > 0) {
      whole = text = text.substr(1, text.rfind(')') - 1);
      changed_ = true;
    }
    const auto words = base::split(text.substr(0, 60));
    if (words.size() > 2 && base::lower(words[0]) == "rule" && base::to_number(words[1])) {
      whole = text = Text(words[2].begin(), text.end());
      changed_ = true;
    }
    if (const auto [at, length] = find_arrow(whole); length > 0)
      return read_rule(whole.substr(0, at), whole.substr(at, length), whole.substr(at + length));
    if (const std::size_t at = find_equals(text); at != Text::npos)
      return read_equation(trim(text.substr(0, at)), trim(text.substr(at + 1)));
    const std::size_t colon = find_outside(text, ":");
    if (colon != Text::npos && unquoted(text.substr(0, colon)).size() == 1)
      return read_rule(text.substr(0, colon), ":", text.substr(colon + 1));
    if (colon == Text::npos && read_setting_without_sign(words, text)) return;
    add(colon == Text::npos ? Kind::bare : Kind::other, "", whole);
  }

  bool read_setting_without_sign(const std::vector<Text>& words, Text text) {
    for (std::size_t count = std::min<std::size_t>(words.size(), 4); count-- > 1;) {
      const Text head(text.begin(), words[count].begin());
      const auto found = names_.find(bare_name(head));
      if (found == names_.end() || found->first.size() < 3 || found->second == "rules" ||
          head.find_first_of("0123456789") != Text::npos)
        continue;
      if (found->first == "angle") bare_angle_ = statements_.size();
      read_setting(found->second, head, text.substr(head.size()));
      return true;
    }
    return false;
  }

  void read_setting(Text key, Text head, Text written) {
    seen_.insert(bare_name(head.substr(0, head.size() - 1)));
    if (key == "unused") warn(line_, "this setting has no effect here");
    Text value = trim(written);
    if (key == "axiom") {
      const std::size_t remark = value.rfind(" {");
      if (remark != Text::npos && value.ends_with('}') && lines_.is_prose(value.substr(remark)))
        value = value.substr(0, remark);
      value = unquoted(value.ends_with("″,") ? value.substr(0, value.size() - 1) : value);
      if (value.starts_with('(') && find_outside(value, ")", 1) == value.size() - 1)
        value = value.substr(1, value.size() - 2);
    } else if (key != "ignore" && key != "draws" && key != "moves") {
      for (const Text unit : {";", ",", "°", "◦", "º", "degrees", "deg"}) {
        if (!value.ends_with(unit)) continue;
        value = trim(value.substr(0, value.size() - unit.size()));
        if (key == "length" && unit.size() > 1) key = "angle";  // Copied from print, δ is d.
      }
    }
    if (const std::size_t pi = value.find("π"); key == "angle" && pi != Text::npos) {
      changed_ = true;
      const Text factor = trim(value.substr(0, pi));
      return add(
          Kind::other, "angle: ",
          fmt::format("{}{}180{}", factor, factor.empty() || factor.ends_with('*') ? "" : "*",
                      value.substr(pi + Text("π").size())));
    }
    const bool same = value == trim(written) && head.ends_with(':') &&
                      base::same_ignoring_case(trim(head.substr(0, head.size() - 1)), key);
    changed_ = changed_ || !same;
    if (key == "remark" || key == "unused") return;
    add(key == "axiom" ? Kind::axiom : Kind::other,
        same ? std::string(head) : fmt::format("{}: ", key), same ? written : value);
  }

  void read_equation(Text left, Text right) {
    if (right.ends_with(';') || right.ends_with("″,")) right.remove_suffix(1);
    if (base::to_number(right) && (left.size() > 1 || right.find('.') != Text::npos)) {
      warn(line_, fmt::format("this is read as '#define {} {}'", left, right));
      changed_ = true;
      return add(Kind::other, fmt::format("#define {} ", left), right);
    }
    equals_ = true;
    read_rule(left, "=", right);
  }

  void read_rule(Text left, Text arrow, Text right) {
    Text head = unquoted(left);
    const Text body = unquoted(right.ends_with("″,") ? right.substr(0, right.size() - 1) : right);
    quotes_ = quotes_ || body.find("″") != Text::npos;
    const auto weight = take_weight(head);
    // A label keeps "stem : x > 0" from being taken for a setting.
    const Text name = trim(head.substr(0, head.find(':')));
    const bool label =
        name.size() > 2 && name.size() < head.size() &&
        std::ranges::all_of(name, [](char c) { return std::isalpha(std::uint8_t(c)); });
    if (arrow.ends_with("->") && !label && head == trim(left) && body == trim(right))
      return add(Kind::rule, fmt::format("{}{}", left, arrow), right);
    changed_ = true;
    add(Kind::rule,
        fmt::format("{}{} -> {}", label ? "p0: " : "", head,
                    weight ? fmt::format("({}) ", *weight) : ""),
        body);
  }

  /// What a line means beside the others.
  void settle() {
    if (bare_angle_ && equals_ && !seen_.contains("premise")) {
      Statement& angle = statements_[*bare_angle_];
      if (const double parts = base::to_number(angle.body).value_or(0);
          parts >= 3 && parts <= 24 && parts == std::floor(parts)) {
        angle.body = "360 / " + angle.body;
        warn(angle.line, fmt::format("this is read as in Fractint: {} degrees", angle.body));
      }
    }
    join_bare_lines();
    find_last_weights();
  }

  /// A title above all else, or a sentence. A shorter line is more likely a mistyped setting.
  bool is_caption(Text text, bool first) const {
    const auto words = base::split(text);
    const auto prose = std::ranges::count_if(words, [&](Text one) { return lines_.is_prose(one); });
    return prose >= 3 || (first && prose > 0 && !base::to_number(words.back()) &&
                          text.find_first_of("[]+") == Text::npos);
  }

  /// The book prints an axiom without a label, and breaks long successors.
  void join_bare_lines() {
    bool has_axiom = std::ranges::count(statements_, Kind::axiom, &Statement::kind) > 0;
    std::vector<Statement> kept;
    for (Statement& one : statements_) {
      const bool follows = !kept.empty() && kept.back().kind <= Kind::axiom;
      if (one.kind == Kind::bare && is_caption(one.body, kept.empty())) {
        warn(one.line, "this line is read as a remark; a '#' before it says so");
        changed_ = true;
        continue;
      }
      if (one.kind == Kind::bare && !lines_.is_prose(one.body) && (follows || !has_axiom)) {
        changed_ = true;
        if (follows) {
          if (std::isalnum(std::uint8_t(one.body[0])) != 0)
            warn(one.line, "this line has no arrow, and is read as going on with the one above");
          kept.back().body += ' ' + one.body;
          continue;
        }
        has_axiom = true;
        one = {Kind::axiom, one.line, "axiom: ", one.body};
      }
      kept.push_back(std::move(one));
    }
    statements_ = std::move(kept);
  }

  /// "F -> FF (0.3)" has a parameter, unless such numbers add up to 1 for the symbol.
  void find_last_weights() {
    std::map<std::string, std::pair<double, std::vector<Statement*>>> by_head;
    for (Statement& one : statements_) {
      Text body = trim(one.body);
      const auto share = one.kind == Kind::rule ? take_share(body) : std::nullopt;
      if (!share || !body.ends_with(' ')) continue;
      auto& [sum, rules] = by_head[std::string(trim(one.head))];
      sum += *share;
      rules.push_back(&one);
    }
    for (const auto& [head, found] : by_head) {
      if (std::abs(found.first - 1) > 0.02 || found.second.size() < 2) continue;
      warn(found.second[0]->line, "the last numbers of these rules are read as their weights");
      changed_ = true;
      for (Statement* rule : found.second) {
        Text body = trim(rule->body);
        const double share = take_share(body).value_or(1);
        rule->body = fmt::format("{}: {}", body, share);
      }
    }
  }

  grammars::Source source_;
  Lines lines_;
  std::map<std::string, std::string, std::less<>> names_;
  std::vector<Statement> statements_;
  std::size_t line_ = 0;
  bool changed_ = false;
  /// The clues to the dialect: the settings as they were named, and how the rules are written.
  std::set<std::string> seen_;
  bool equals_ = false;
  bool quotes_ = false;
  std::optional<std::size_t> bare_angle_;
};

}  // namespace

Respelled respell(const grammars::Source& source, const std::vector<std::string>& keys) {
  return Speller(source, keys).result();
}

}  // namespace kit::rewriting
