#pragma once

#include <pugixml.hpp>

#include "generators/vehicle/model.hpp"

namespace vehicle::collada {

using Element = pugi::xml_node;

/// A COLLADA file's elements, by id. Everything throws std::runtime_error, which names the line.
class Document {
 public:
  /// The numbers of a <source>, in rows.
  struct Source {
    Element element;
    std::vector<double> numbers;
    std::size_t stride = 1;
    /// The places in a row that hold values.
    std::vector<std::size_t> columns;

    std::size_t size() const { return numbers.size() / stride; }
    /// A column that the source lacks is 1.
    float at(std::size_t row, std::size_t column) const {
      return column < columns.size() ? float(numbers[row * stride + columns[column]]) : 1;
    }
    Vec3f vector(std::size_t row) const { return {at(row, 0), at(row, 1), at(row, 2)}; }
  };

  explicit Document(const std::filesystem::path& path);

  Element root() const { return xml_.child("COLLADA"); }
  /// The element that an attribute of `from` refers to.
  Element follow(Element from, const char* attribute) const {
    return find(from, from.attribute(attribute).value());
  }
  Element find(Element from, std::string_view id) const;
  const Source& source(Element input);
  /// Exactly `count` of them, if that is given.
  std::vector<double> numbers(Element element, std::size_t count = 0) const;
  /// The diffuse colour and picture of a <material>.
  std::pair<scene::Rgba, std::shared_ptr<const scene::Image>> appearance(Element material);
  [[noreturn]] void fail(Element where, const std::string& why) const;

 private:
  Source read_source(Element element, Element accessor) const;
  std::size_t line_at(std::ptrdiff_t offset) const;

  std::filesystem::path folder_;
  std::string text_;
  pugi::xml_document xml_;
  std::map<std::string, Element, std::less<>> by_id_;
  std::map<Element, Source> sources_;
  std::map<std::string, std::shared_ptr<const scene::Image>> pictures_;
};

}  // namespace vehicle::collada
