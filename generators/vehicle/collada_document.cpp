#include "generators/vehicle/collada_document.hpp"

#include <fmt/core.h>

#include <charconv>

#include "base/command_line.hpp"
#include "base/text.hpp"
#include "grammars/source.hpp"

namespace vehicle::collada {

namespace {

std::string path_of_uri(std::string_view uri) {
  if (uri.starts_with("file://")) uri.remove_prefix(7);
  std::string path;
  for (std::size_t i = 0; i < uri.size(); ++i) {
    std::uint8_t byte = 0;
    const bool escaped = uri[i] == '%' && i + 2 < uri.size() &&
                         std::from_chars(&uri[i + 1], &uri[i + 2] + 1, byte, 16).ec == std::errc();
    path += escaped ? char(byte) : uri[i];
    i += escaped ? 2 : 0;
  }
  return path;
}

}  // namespace

Document::Document(const std::filesystem::path& path)
    : folder_(path.parent_path()),
      text_(grammars::Source::load(path, grammars::Source::Typography::keep).text()) {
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

std::pair<scene::Rgba, std::shared_ptr<const scene::Image>> Document::appearance(Element material) {
  const Element effect = follow(material.child("instance_effect"), "url");
  const Element diffuse =
      effect.find_node([](Element one) { return one.name() == std::string_view("diffuse"); });
  scene::Colour colour = scene::Colour::Ones();
  if (diffuse.child("color")) std::ranges::copy(numbers(diffuse.child("color"), 4), colour.begin());
  if (!diffuse.child("texture")) return {scene::to_rgba(colour), nullptr};
  // A texture names a sampler, which names a surface, which names an image. Writers skip steps.
  std::string name = diffuse.child("texture").attribute("texture").value();
  for (const char* step : {"source", "init_from", "instance_image"}) {
    const Element parameter =
        effect.find_node([&](Element one) { return one.attribute("sid").value() == name; });
    const Element next =
        parameter.find_node([&](Element one) { return one.name() == std::string_view(step); });
    if (next) name = next.attribute("url").as_string(next.child_value());
  }
  const Element from = find(diffuse, name).child("init_from");
  const std::string path =
      path_of_uri(base::trim((from.child("ref") ? from.child("ref") : from).child_value()));
  if (!pictures_.contains(path)) {
    try {
      pictures_[path] =
          std::make_shared<scene::Image>(scene::load_image(grammars::resolve_path(folder_, path)));
    } catch (const std::runtime_error& error) {
      base::tell(fmt::format("warning: a texture is left out: {}", error.what()));
      pictures_[path] = nullptr;
    }
  }
  return {scene::to_rgba(colour), pictures_[path]};
}

}  // namespace vehicle::collada
