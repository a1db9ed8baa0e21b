#include "viewer/model/insight.hpp"

#include "base/text.hpp"
#include "grammars/source.hpp"
#include "viewer/text/places.hpp"

namespace viewer {

bool Insight::update(const std::shared_ptr<Document>& document, const Timeline& timeline,
                     Selection& selection, bool news) {
  const bool has_steps = timeline.step_count() > 0;
  const std::string step = std::to_string(timeline.current_step());
  const Inquiry::Lines none;
  const std::string extension = document ? grammars::extension_of(document->path()) : "";
  const bool is_collection = extension == ".l" || extension == ".ifs";

  Inquiry::Lines trace;
  const auto part = selection.part();
  const auto is_picked = [&](const Documents::InUse& use) {
    return use.document == document && use.stream == selection.picked->stream;
  };
  // Behaviours carry a part away from where it was made.
  if (part && (has_steps || !timeline.exists()) &&
      std::ranges::any_of(documents_.in_use(), is_picked)) {
    const scene::Vec3 centre = part->centre();
    trace = {"--trace", fmt::format("({},{},{})", centre.x(), centre.y(), centre.z())};
    if (has_steps) trace.insert(trace.end(), {"--grow", "--depth", step});
  }
  const std::array changed = {
      word_.update(document, has_steps ? Inquiry::Lines{"--word", "--depth", step} : none, news),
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
    const auto line = std::size_t(base::to_number(text.substr(0, text.find(':'))).value_or(0));
    if (line == 0) continue;
    const auto known = std::ranges::find(rules, line, &Rule::line);
    ++(known != rules.end() ? *known : rules.emplace_back(Rule{line})).times;
  }
  return rules;
}

}  // namespace viewer
