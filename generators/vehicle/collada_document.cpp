#include "generators/vehicle/collada_document.hpp"

#include <fmt/core.h>

#include "base/text.hpp"
#include "grammars/source.hpp"

namespace vehicle::collada {

namespace {

bool is_mask(const Document::Source& source) {
  std::size_t pure = 0;
  for (std::size_t row = 0; row < source.size(); ++row) {
    const Vec3f colour = source.vector(row);
    if (colour.maxCoeff() - colour.minCoeff() > 0.02F) return false;
    pure += colour.x() < 0.1F || colour.x() > 0.9F ? 1 : 0;
  }
  return 2 * pure >= source.size();
}

}  // namespace

Document::Document(const std::filesystem::path& path)
    : text_(grammars::Source::load(path, grammars::Source::Typography::keep).text()) {
  const pugi::xml_parse_result result =
      xml_.load_buffer(text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!result)
    throw std::runtime_error(
        fmt::format("line {}: this is not XML: {}", line_at(result.offset), result.description()));
  if (!root()) throw std::runtime_error("expected a <COLLADA> element");
  xml_.find_node([this](Element element) {
    if (element.attribute("id")) by_id_.emplace(element.attribute("id").value(), element);
    return false;
  });
}

std::size_t Document::line_at(std::ptrdiff_t offset) const {
  return 1 + std::ranges::count(
                 std::string_view(text_).substr(0, std::max<std::ptrdiff_t>(offset, 0)), '\n');
}

void Document::fail(Element where, const std::string& why) const {
  throw std::runtime_error(
      fmt::format("line {}: <{}>: {}", line_at(where.offset_debug()), where.name(), why));
}

Element Document::find(Element from, std::string_view id) const {
  const auto found = by_id_.find(id.starts_with('#') ? id.substr(1) : id);
  if (found == by_id_.end()) fail(from, fmt::format("nothing in this file has the id '{}'", id));
  return found->second;
}

std::vector<double> Document::numbers(Element element, std::size_t count) const {
  if (std::string_view(element.child_value()).find(',') != std::string_view::npos)
    fail(element, "expected numbers with a decimal point, not a comma");
  auto values = base::to_numbers(element.child_value());
  if (!values || (count != 0 && values->size() != count))
    fail(element,
         count == 0 ? "expected finite numbers" : fmt::format("expected {} numbers", count));
  return std::move(*values);
}

Document::Source Document::read_source(Element element, Element accessor) const {
  const Element own = element.child("float_array");
  std::vector<double> all =
      numbers(own || !accessor.attribute("source") ? own : follow(accessor, "source"));
  all.erase(all.begin(), all.begin() + long(std::min<std::size_t>(
                                           accessor.attribute("offset").as_uint(), all.size())));
  Source source{element, std::move(all), std::max(1U, accessor.attribute("stride").as_uint(1))};
  // A <param> without a name marks a value to pass over. Some writers name none at all.
  std::size_t column = 0;
  for (const Element parameter : accessor.children("param")) {
    if (parameter.attribute("name") && column < source.stride) source.columns.push_back(column);
    ++column;
  }
  if (source.columns.empty()) {
    source.columns = {0, 1, 2};
    source.columns.resize(std::min<std::size_t>(3, source.stride));
  }
  source.is_mask = is_mask(source);
  return source;
}

const Document::Source& Document::source(Element input) {
  const Element element = follow(input, "source");
  if (!sources_.contains(element)) {
    const Element accessor = element.child("technique_common").child("accessor");
    sources_[element] = read_source(element, accessor);
  }
  return sources_[element];
}

}  // namespace vehicle::collada
