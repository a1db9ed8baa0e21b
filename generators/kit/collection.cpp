#include "generators/kit/collection.hpp"

#include "base/text.hpp"

namespace kit {

std::optional<Entry> choose_entry(const grammars::Source& source, const Options& options,
                                  const std::function<bool(const Entry&)>& is_entry) {
  std::vector<Entry> entries;
  std::vector<std::string> names;
  grammars::Node file = grammars::language::Fractint(source);
  std::vector<std::string_view> heading;
  bool line_ended = false;
  for (grammars::Node& node : file.children) {
    if (node.kind == "WORD") {
      if (std::exchange(line_ended, false)) heading.clear();
      heading.push_back(node.text);
    }
    line_ended = line_ended || node.kind == "NL";
    if (node.kind != "block" || heading.empty()) continue;
    const std::string_view text(heading.front().begin(), heading.back().end());
    heading.clear();
    const std::size_t end = std::min(text.find_first_of(" \t(", 1), text.size());
    Entry entry{std::string(text.substr(0, end)), base::lower(base::trim(text.substr(end))),
                std::move(node)};
    if (base::same_ignoring_case(entry.name, "comment") || !is_entry(entry)) continue;
    names.push_back(entry.name);
    entries.push_back(std::move(entry));
  }
  if (entries.empty()) grammars::Location{source}.fail("no entry here; expected 'name {' ... '}'");
  if (options.list) {
    fmt::print("{}\n", base::join(names, "\n"));
    return std::nullopt;
  }
  auto chosen = options.entry.empty() ? entries.begin()
                                      : std::ranges::find(entries, options.entry, &Entry::name);
  if (chosen == entries.end()) {
    chosen = std::ranges::find_if(entries, [&](const Entry& entry) {
      return base::same_ignoring_case(entry.name, options.entry);
    });
  }
  if (chosen == entries.end()) {
    throw std::runtime_error(fmt::format("{} has no entry '{}'{}", source.name(), options.entry,
                                         base::suggestion(options.entry, names)));
  }
  if (!chosen->node.has("}")) chosen->node.fail("this entry is not closed; expected '}'");
  return std::move(*chosen);
}

}  // namespace kit
