#include "generators/lsystem/cpfg/preprocessor.hpp"

#include <fmt/core.h>

#include <set>

#include "base/text.hpp"
#include "generators/lsystem/cpfg/code.hpp"

namespace lsystem::cpfg {
namespace {

using grammars::Location;
using grammars::Source;

constexpr int max_includes = 100;
constexpr std::size_t max_macro_nesting = 100;
constexpr std::size_t max_expansion = 8 << 20;

bool in_name(char c) { return std::isalnum(std::uint8_t(c)) != 0 || c == '_'; }

/// Takes a name, a number, a string or one character off the front.
std::string_view take_token(std::string_view& text) {
  std::size_t length = 1;
  if (in_name(text[0])) {
    const bool number = std::isdigit(std::uint8_t(text[0])) != 0;
    while (length < text.size() && (in_name(text[length]) || (number && text[length] == '.')))
      ++length;
  } else if (text[0] == '"') {
    const std::size_t end = text.find_first_of("\"\n", 1);
    if (end != text.npos && text[end] == '"') length = end + 1;
  }
  return std::exchange(text, text.substr(length)).substr(0, length);
}

/// A line less its comments, joined with those that it continues into.
struct JoinedLine {
  std::string text;
  std::size_t offset = 0;
  std::size_t lines = 1;
};

JoinedLine take_line(const Source& source, std::string_view& rest) {
  JoinedLine line{"", Location::of(source, rest).offset};
  while (!rest.empty() && rest[0] != '\n') {
    if (rest.starts_with("/*")) {
      const std::size_t end = rest.find("*/", 2);
      if (end == rest.npos) Location::of(source, rest).fail("this comment is not closed");
      line.lines += std::ranges::count(rest.substr(0, end), '\n');
      line.text += ' ';
      rest.remove_prefix(end + 2);
    } else if (rest.starts_with("//")) {
      rest.remove_prefix(rest.find('\n'));
    } else if (rest.starts_with("\\\n") ||
               (rest.starts_with("\\\\\n") && line.text.starts_with("#define"))) {
      rest.remove_prefix(rest.find('\n') + 1);
      ++line.lines;
    } else {
      line.text += take_token(rest);
    }
  }
  if (!rest.empty()) rest.remove_prefix(1);
  return line;
}

class Preprocessor {
 public:
  Preprocessor(const std::map<std::string, std::string>& macros, const Tuner& tuner)
      : tuner_(tuner) {
    for (const auto& [name, body] : macros) macros_[name] = {std::nullopt, body};
  }

  void read(const std::filesystem::path& path) {
    const Source source = Source::load(path);
    std::vector<Branch> branches;
    std::string out;
    for (std::string_view rest = source.text(); !rest.empty();) {
      JoinedLine line = take_line(source, rest);
      const Location place{source, line.offset};
      const auto [directive, argument] = directive_in(line.text);
      const bool active = branches.empty() || branches.back().active;
      if (directive.starts_with("if") || directive.starts_with("el") || directive == "endif") {
        branch(directive, argument, place, branches);
      } else if (active && directive == "include") {
        pieces.emplace_back(source.name(), out);
        out.assign(std::ranges::count(out, '\n'), '\n');
        include(path, argument, place);
      } else if (active && directive == "define") {
        define(argument, place);
      } else if (active && directive == "undef") {
        macros_.erase(std::string(argument));
      } else if (active) {
        // A macro's arguments may run over several lines.
        while (!rest.empty() && line.lines < 100 &&
               std::ranges::count(line.text, '(') > std::ranges::count(line.text, ')')) {
          const JoinedLine more = take_line(source, rest);
          line.text += ' ' + more.text;
          line.lines += more.lines;
        }
        out += expand(line.text, place);
      }
      out.append(line.lines, '\n');
    }
    if (!branches.empty()) branches.back().place.fail("this #if has no #endif");
    pieces.emplace_back(source.name(), out);
  }

  std::vector<Source> pieces;

 private:
  struct Macro {
    std::optional<std::vector<std::string>> parameters;
    std::string body;
  };
  struct Branch {
    Location place;
    bool active;
    /// Whether no later branch can be taken.
    bool done;
  };

  static std::pair<std::string_view, std::string_view> directive_in(std::string_view line) {
    static const std::set<std::string_view> known = {"define", "undef", "include", "if",   "ifdef",
                                                     "ifndef", "elif",  "else",    "endif"};
    line = base::trim(line);
    if (!line.starts_with('#') || line.size() == 1) return {};
    line = base::trim(line.substr(1));
    const std::string_view name = take_token(line);
    return {known.contains(name) ? name : "", base::trim(line)};
  }

  void branch(std::string_view directive, std::string_view argument, const Location& place,
              std::vector<Branch>& branches) {
    if (directive.starts_with("if"))
      branches.push_back({place, false, !branches.empty() && !branches.back().active});
    if (branches.empty()) place.fail(fmt::format("this #{} has no #if", directive));
    if (directive == "endif") return branches.pop_back();
    Branch& top = branches.back();
    top.active = !top.done &&
                 (directive == "else" ||
                  (directive.ends_with("def") ? macros_.contains(argument) == (directive == "ifdef")
                                              : holds(argument, place)));
    top.done = top.done || top.active;
  }

  bool holds(std::string_view condition, const Location& place) {
    std::string text;
    for (bool asked = false; !condition.empty();) {
      const std::string_view token = take_token(condition);
      if (token == "defined" || (asked && in_name(token[0]))) {
        if (asked) text += macros_.contains(token) ? '1' : '0';
        asked = !asked;
      } else {
        text += token;
      }
    }
    const Source line(place.source.name(),
                      std::string(place.line() - 1, '\n') + expand(text, place));
    return constant_value(line) != 0;
  }

  void include(const std::filesystem::path& from, std::string_view argument,
               const Location& place) {
    if (argument.size() < 3) place.fail("expected a file's name in quotes");
    if (++includes_ > max_includes) place.fail("more than 100 files are included");
    const std::string name(argument.substr(1, argument.size() - 2));
    const auto path = grammars::resolve_path(from.parent_path(), name);
    if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored))
      place.fail(fmt::format("there is no file '{}'", name));
    read(path);
  }

  void define(std::string_view text, const Location& place) {
    if (text.empty() || !in_name(text[0])) place.fail("expected '#define NAME VALUE'");
    const std::string name(take_token(text));
    Macro macro;
    if (text.starts_with('(')) {
      const std::size_t end = text.find(')');
      if (end == text.npos) place.fail("expected ')' after the macro's parameters");
      const auto names = base::split(text.substr(1, end - 1), " \t,");
      macro.parameters.emplace(names.begin(), names.end());
      text.remove_prefix(end + 1);
    }
    macro.body = base::trim(text);
    const auto number = macro.parameters ? std::nullopt : base::to_number(macro.body);
    if (number && tuner_ && tuned_.insert(name).second) {
      if (const double value = tuner_(name, *number); value != *number)
        macro.body = fmt::format("{}", value);
    }
    macros_[name] = std::move(macro);
  }

  /// Takes "(a, b)" off the front.
  static std::vector<std::string> take_arguments(std::string_view& text, const Location& place) {
    std::vector<std::string> arguments(1);
    text = text.substr(text.find('(') + 1);
    for (int open = 1; !text.empty();) {
      const std::string_view token = take_token(text);
      open += (token == "(" ? 1 : 0) - (token == ")" ? 1 : 0);
      if (open == 0) return arguments;
      if (open == 1 && token == ",") {
        arguments.emplace_back();
      } else {
        arguments.back() += token;
      }
    }
    place.fail("a macro's arguments are not closed; expected ')'");
  }

  std::string substitute(const Macro& macro, std::string_view name, std::string_view& text,
                         const Location& place) {
    if (!macro.parameters) return macro.body;
    const std::vector<std::string>& parameters = *macro.parameters;
    std::vector<std::string> arguments = take_arguments(text, place);
    if (arguments.size() != std::max<std::size_t>(1, parameters.size())) {
      place.fail(fmt::format("{} has {} arguments here, expected {}", name, arguments.size(),
                             parameters.size()));
    }
    open_.emplace_back();
    for (std::string& argument : arguments) argument = expand(base::trim(argument), place);
    open_.pop_back();
    std::string out;
    for (std::string_view body = macro.body; !body.empty();) {
      const std::string_view token = take_token(body);
      const auto found = std::ranges::find(parameters, token);
      const std::string_view piece =
          found == parameters.end() ? token : arguments[found - parameters.begin()];
      spend(piece.size(), place);
      out += piece;
    }
    return out;
  }

  std::string expand(std::string_view text, const Location& place) {
    if (open_.size() > max_macro_nesting) place.fail("macros nest more than 100 deep here");
    spend(text.size() + 1, place);
    std::string out;
    while (!text.empty()) {
      const std::string_view token = take_token(text);
      const auto found = macros_.find(token);
      if (found == macros_.end() || std::ranges::count(open_, token) > 0 ||
          (found->second.parameters && !base::trim(text).starts_with('('))) {
        out += token;
        continue;
      }
      const std::string body = substitute(found->second, token, text, place);
      open_.push_back(token);
      out += expand(body, place);
      open_.pop_back();
    }
    return out;
  }

  void spend(std::size_t bytes, const Location& place) {
    spent_ += bytes;
    if (spent_ > max_expansion)
      place.fail("with its macros expanded, the text is larger than 8 MiB");
  }

  const Tuner& tuner_;
  std::map<std::string, Macro, std::less<>> macros_;
  std::set<std::string> tuned_;
  /// The macros that are being expanded.
  std::vector<std::string_view> open_;
  int includes_ = 0;
  std::size_t spent_ = 0;
};

}  // namespace

std::vector<Source> preprocess(const std::filesystem::path& path,
                               const std::map<std::string, std::string>& macros,
                               const Tuner& tuner) {
  Preprocessor preprocessor(macros, tuner);
  preprocessor.read(path);
  return std::move(preprocessor.pieces);
}

}  // namespace lsystem::cpfg
