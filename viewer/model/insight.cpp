#include "viewer/model/insight.hpp"

#include "base/text.hpp"
#include "grammars/source.hpp"
#include "viewer/text/places.hpp"

namespace viewer {
namespace {

/// From "file:line: text". A file's name may have colons too.
std::optional<Insight::Rule> rule_in(const std::string& text) {
  for (std::size_t colon = text.find(':'); colon != text.npos; colon = text.find(':', colon + 1)) {
    const std::size_t end = text.find_first_not_of("0123456789", colon + 1);
    if (end == colon + 1 || end == text.npos || text[end] != ':') continue;
    const double line = base::to_number(text.substr(colon + 1, end - colon - 1)).value_or(1);
    return Insight::Rule{text.substr(0, colon), std::size_t(std::min(line, 1e15)), 0,
                         std::string(base::trim(text.substr(end + 1)))};
  }
  return std::nullopt;
}

}  // namespace

bool Insight::update(const std::shared_ptr<Document>& document, const Timeline& timeline,
                     Selection& selection, bool news) {
  const auto& in_use = documents_.in_use();
  const auto use = std::ranges::find(in_use, document, &Documents::InUse::document);
  Inquiry::Lines at_step;
  bool is_moved = false;
  if (use != in_use.end()) {
    receiver_.with_stream(use->stream, [&](const IncomingStream& incoming) {
      is_moved = incoming.shown.actors != nullptr;
      if (incoming.steps && timeline.step_count() > 0)
        at_step = {"--grow", "--at-step", std::to_string(timeline.current_step())};
    });
  }
  const auto at_that_step = [&](Inquiry::Lines options) {
    options.insert(options.end(), at_step.begin(), at_step.end());
    return options;
  };

  Inquiry::Lines trace;
  const auto part = selection.part();
  is_picked_ = part && use != in_use.end() && use->stream == selection.picked->stream;
  is_moved_ = is_picked_ && is_moved;
  if (is_picked_ && !is_moved_) {
    const scene::Vec3 at = part->centre();
    trace = at_that_step({"--trace", fmt::format("({},{},{})", at.x(), at.y(), at.z())});
  }
  const Inquiry::Lines none;
  const std::string extension = document ? grammars::extension_of(document->path()) : "";
  const bool is_collection = extension == ".l" || extension == ".ifs";
  const std::array changed = {
      word_.update(document, at_step.empty() ? none : at_that_step({"--word"}), news),
      entries_.update(document, is_collection ? Inquiry::Lines{"--list"} : none, news),
      trace_.update(document, trace, news)};
  return std::ranges::count(changed, true) > 0;
}

std::optional<std::string> Insight::word() const {
  if (!word_.answer()) return std::nullopt;
  std::string word = base::join(*word_.answer(), "");
  if (word.size() > most_word_bytes)
    word.replace(character_before(word, most_word_bytes + 1), word.npos, "…");
  return word;
}

std::span<const std::string> Insight::entries() const {
  if (!entries_.answer() || entries_.answer()->size() < 2) return {};
  return *entries_.answer();
}

std::optional<std::vector<Insight::Rule>> Insight::rules() const {
  if (!trace_.answer() || trace_.is_waiting() || !trace_.failure().empty()) return std::nullopt;
  std::vector<Rule> rules;
  for (const std::string& text : *trace_.answer()) {
    const auto rule = rule_in(text);
    if (!rule) continue;
    const auto known = std::ranges::find_if(rules, [&](const Rule& one) {
      return one.line == rule->line && one.file == rule->file && one.text == rule->text;
    });
    ++(known != rules.end() ? *known : rules.emplace_back(*rule)).times;
  }
  return rules;
}

std::string Insight::why_no_rules() const {
  if (!is_picked_ || trace_.is_waiting() || (trace_.answer() && trace_.failure().empty()))
    return "";
  if (is_moved_) return "behaviours move the parts from where they were made";
  return trace_.failure().empty() ? "this language cannot tell them" : trace_.failure();
}

}  // namespace viewer
