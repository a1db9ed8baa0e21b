#include "base/text.hpp"
#include "generators/collage/eisen/script.hpp"

namespace collage::eisen {
namespace {

using grammars::Location;

constexpr std::size_t longest_line = 1 << 20;

class Preprocessor {
 public:
  Preprocessor(const grammars::Source& source, kit::Session& session)
      : source_(source), session_(session), random_(session.random().at(1)) {}

  std::string run() {
    std::string out;
    for (std::string_view rest = source_.text(); !rest.empty(); out += '\n') {
      const std::string_view line = rest.substr(0, rest.find('\n'));
      rest.remove_prefix(std::min(rest.size(), line.size() + 1));
      const std::string start = base::lower(base::trim(line).substr(0, 11));
      if (start == "#javascript") {
        Location::of(source_, line)
            .fail(
                "this is a JavaScript program for Structure Synth, not EisenScript; give the .es "
                "file that it loads");
      }
      if (start.starts_with("#define")) {
        define(line);
      } else if (!line.starts_with('#')) {
        out += expand(line, line);
      }
    }
    return out;
  }

 private:
  void define(std::string_view line) {
    const auto words = base::split(line.substr(0, line.find("//")));
    if (words.size() < 3) Location::of(source_, line).fail("expected #define NAME TEXT");
    const std::string name(words[1]);
    const std::string_view text(words[2].begin(), words.back().end());
    const std::size_t slider = std::min(text.find("(float:"), text.find("(int:"));
    std::string value = slider == text.npos ? expand(text, line) : slider_value(name, text, slider);
    if (const auto number = base::to_number(value); number && slider == text.npos) {
      const bool whole = value.find_first_of(".eE") == value.npos && std::abs(*number) < 1e9;
      const kit::Settings::Range span = std::minmax(0.0, 2 * *number);
      const bool given = session_.options.settings.contains(name);
      const double chosen =
          whole && !given ? session_.settings.integer(name, int(*number), kit::Settings::any, span)
                          : session_.settings.number(name, *number);
      value = fmt::format("{}", chosen);
    } else if (slider == text.npos) {
      value = session_.settings.text(name).value_or(value);
    }
    std::erase_if(definitions_, [&](const auto& entry) { return entry.first == name; });
    if (definitions_.size() == 1000)
      Location::of(source_, line).fail("more than 1000 names are defined");
    definitions_.emplace_back(name, value);
    std::ranges::stable_sort(definitions_, std::greater(),
                             [](const auto& entry) { return entry.first.size(); });
  }

  /// Of "0.5 (float:0-1)".
  std::string slider_value(const std::string& name, std::string_view text, std::size_t at) {
    const std::size_t colon = text.find(':', at);
    const std::string_view range = text.substr(colon + 1, text.find(')', colon) - colon - 1);
    const std::size_t dash = range.find('-', 1);
    const auto fallback = base::to_number(base::trim(text.substr(0, at)));
    const auto least = base::to_number(base::trim(range.substr(0, dash)));
    const auto most = base::to_number(base::trim(range.substr(dash + 1)));
    if (!fallback || !least || !most || dash == range.npos)
      Location::of(source_, text).fail("expected a slider, such as 0.5 (float:0-1) or 3 (int:1-9)");
    const kit::Settings::Range span{*least, *most};
    if (text[at + 1] == 'f')
      return fmt::format("{}", session_.settings.number(name, *fallback, kit::Settings::any, span));
    return std::to_string(
        session_.settings.integer(name, int(std::clamp(*fallback, -1e9, 1e9)), {-1e9, 1e9}, span));
  }

  /// Of two names that both fit, the longer is taken.
  std::string expand(std::string_view text, std::string_view line) {
    std::string out;
    while (!text.empty()) {
      const auto found = std::ranges::find_if(
          definitions_, [&](const auto& entry) { return text.starts_with(entry.first); });
      out += found == definitions_.end() ? text.substr(0, 1) : found->second;
      text.remove_prefix(found == definitions_.end() ? 1 : found->first.size());
      if (out.size() > longest_line)
        Location::of(source_, line).fail("the definitions make this line longer than 1 MiB");
    }
    expanded_ += out.size();
    if (expanded_ > 8 << 20)
      Location::of(source_, line).fail("the text is larger than 8 MiB from here on");
    for (std::size_t at = 0; (at = out.find("random[", at)) != out.npos; ++at) {
      const std::size_t end = out.find(']', at);
      const auto range = base::to_numbers(std::string_view(out).substr(at + 7, end - at - 7));
      if (end != out.npos && range && range->size() == 2)
        out.replace(at, end + 1 - at, fmt::format("{}", random_.uniform((*range)[0], (*range)[1])));
    }
    return out;
  }

  const grammars::Source& source_;
  kit::Session& session_;
  kit::Random random_;
  std::size_t expanded_ = 0;
  std::vector<std::pair<std::string, std::string>> definitions_;
};

}  // namespace

grammars::Source preprocess(const grammars::Source& source, kit::Session& session) {
  return {source.name(), Preprocessor(source, session).run()};
}

}  // namespace collage::eisen
