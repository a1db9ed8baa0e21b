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
    /// Whether, as colours, the rows are all grey and mostly black or white.
    bool is_mask = false;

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
  [[noreturn]] void fail(Element where, const std::string& why) const;

 private:
  Source read_source(Element element, Element accessor) const;
  std::size_t line_at(std::ptrdiff_t offset) const;

  std::string text_;
  pugi::xml_document xml_;
  std::map<std::string, Element, std::less<>> by_id_;
  std::map<Element, Source> sources_;
};

/// What a <material> does to a surface.
struct Appearance {
  scene::Rgba colour{255, 255, 255, 255};
  std::shared_ptr<const scene::Image> texture;
  /// The set of texture coordinates that the picture is bound to.
  std::string coordinate_set;
};

class Materials {
 public:
  /// Pictures are looked for from `folder`.
  Materials(const Document& document, std::filesystem::path folder, Model& model);

  /// Of an <instance_material>.
  Appearance appearance(Element instance);

 private:
  /// The <color> or <float> in a property, or in the parameter that it refers to; else `usual`.
  std::vector<double> value_of(Element property, Element effect, std::vector<double> usual) const;
  double opacity_of(Element shading, Element effect) const;
  std::shared_ptr<const scene::Image> picture_of(Element texture, Element effect);

  const Document& document_;
  std::filesystem::path folder_;
  Model& model_;
  /// COLLADA does not say how colours are encoded. Most writers use sRGB, and Blender linear light.
  bool is_linear_;
  std::map<std::string, std::shared_ptr<const scene::Image>> pictures_;
};

}  // namespace vehicle::collada
