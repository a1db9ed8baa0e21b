// Solid letters, from the outlines of a font.
#include <fmt/core.h>
#include <stb_truetype.h>

#include <fstream>
#include <set>

#include "arranger/operators/operators.hpp"
#include "base/utf8.hpp"
#include "scene/geometry/shapes.hpp"

namespace arranger {
namespace {

using Corner = Eigen::Vector2d;
/// A straight piece of an outline, which has the letter on its right.
using Stroke = std::array<Corner, 2>;

/// DejaVu Sans Bold, in units of a capital's height. stb trusts its input, so it reads no other.
class Font {
 public:
  Font() {
    for (const char* folder : {"truetype/dejavu", "dejavu", "dejavu-sans-fonts", "TTF"}) {
      std::ifstream file(fmt::format("/usr/share/fonts/{}/DejaVuSans-Bold.ttf", folder),
                         std::ios::binary);
      if (bytes_.empty()) bytes_.assign(std::istreambuf_iterator<char>(file), {});
    }
    if (bytes_.empty() || stbtt_InitFont(&font_, bytes_.data(), 0) == 0)
      throw std::runtime_error("the font DejaVu Sans Bold is missing; install fonts-dejavu-core");
    int top = 1;
    stbtt_GetCodepointBox(&font_, 'H', nullptr, nullptr, nullptr, &top);
    unit_ = 1.0 / top;
  }

  bool has(int letter) const { return stbtt_FindGlyphIndex(&font_, letter) != 0; }
  double width(int letter) const {
    int advance = 0;
    stbtt_GetCodepointHMetrics(&font_, letter, &advance, nullptr);
    return advance * unit_;
  }
  double kerning(int first, int second) const {
    return stbtt_GetCodepointKernAdvance(&font_, first, second) * unit_;
  }

  /// With the middle of its base line at the origin.
  std::vector<Stroke> outline(int letter) const {
    stbtt_vertex* shape = nullptr;
    const int count = stbtt_GetCodepointShape(&font_, letter, &shape);
    const Corner middle(width(letter) / 2, 0);
    std::vector<Stroke> strokes;
    Corner pen = Corner::Zero();
    for (const stbtt_vertex& step : std::span(shape, count)) {
      const Corner from = pen;
      const Corner to = Corner(step.x, step.y) * unit_ - middle;
      const Corner pull = Corner(step.cx, step.cy) * unit_ - middle;
      for (int i = 1; step.type == STBTT_vcurve && i < 4; ++i) {
        const double f = i / 4.0;
        strokes.push_back({pen, (1 - f) * (1 - f) * from + 2 * f * (1 - f) * pull + f * f * to});
        pen = strokes.back()[1];
      }
      if (step.type != STBTT_vmove && pen != to) strokes.push_back({pen, to});
      pen = to;
    }
    stbtt_FreeShape(&font_, shape);
    return strokes;
  }

 private:
  std::vector<unsigned char> bytes_;
  stbtt_fontinfo font_{};
  double unit_ = 1;
};

/// Cuts the inside into trapezoids, counter-clockwise, at the height of every corner.
std::vector<std::array<Corner, 4>> trapezoids(const std::vector<Stroke>& strokes) {
  struct Crossing {
    double bottom;
    double top;
    int winding;
  };
  std::set<double> heights;
  for (const Stroke& stroke : strokes) heights.insert(stroke[0].y());
  std::vector<std::array<Corner, 4>> pieces;
  double high = -INFINITY;
  for (const double height : heights) {
    const double low = std::exchange(high, height);
    std::vector<Crossing> crossings;
    for (const Stroke& stroke : strokes) {
      const Corner run = stroke[1] - stroke[0];
      const auto [least, most] = std::minmax(stroke[0].y(), stroke[1].y());
      if (least > low || most < high) continue;
      const auto x = [&](double y) {
        return stroke[0].x() + run.x() * (y - stroke[0].y()) / run.y();
      };
      crossings.push_back({x(low), x(high), run.y() > 0 ? 1 : -1});
    }
    std::ranges::sort(crossings, {}, [](const Crossing& one) { return one.bottom + one.top; });
    int winding = 0;
    for (std::size_t i = 0; i + 1 < crossings.size(); ++i) {
      winding += crossings[i].winding;
      if (winding == 0) continue;
      pieces.push_back({Corner(crossings[i].bottom, low), Corner(crossings[i + 1].bottom, low),
                        Corner(crossings[i + 1].top, high), Corner(crossings[i].top, high)});
    }
  }
  return pieces;
}

/// From z = -0.5 to 0.5.
scene::Mesh extruded(const std::vector<Stroke>& strokes) {
  scene::Mesh mesh;
  const auto add_quad = [&](const std::array<Corner, 4>& corners, const std::array<int, 4>& sides) {
    const auto first = std::uint32_t(mesh.positions.size());
    for (std::size_t i = 0; i < 4; ++i)
      mesh.positions.emplace_back(corners[i].x(), corners[i].y(), sides[i] * 0.5);
    for (const std::uint32_t i : {1U, 2U}) {
      const scene::Triangle triangle{first, first + i, first + i + 1};
      if (!mesh.area_of(triangle).isZero(0)) mesh.triangles.push_back(triangle);
    }
  };
  for (const auto& [a, b, c, d] : trapezoids(strokes)) {
    add_quad({a, b, c, d}, {1, 1, 1, 1});
    add_quad({d, c, b, a}, {-1, -1, -1, -1});
  }
  for (const auto& [from, to] : strokes) add_quad({from, to, to, from}, {1, 1, -1, -1});
  return mesh;
}

class TextGenerator : public Operator {
 public:
  explicit TextGenerator(Context& context) : context_(context) {}

  void work() override {
    if (!context_.can_send()) return;
    const Font font;
    const Values& values = context_.values();
    const std::u32string text = base::decode_utf8(values.text("Text"));
    std::vector<double> middles;
    double end = 0;
    for (std::size_t i = 0; i < text.size(); ++i) {
      const int letter = int(text[i]);
      if (!font.has(letter))
        throw std::runtime_error(fmt::format("the font lacks U+{:04X}, letter {}", letter, i + 1));
      end += font.width(letter) + (i > 0 ? font.kerning(int(text[i - 1]), letter) : 0);
      middles.push_back(end - font.width(letter) / 2);
    }
    const double height = values.number("Height");
    const scene::Affine size = scene::scaling({height, height, values.number("Depth")});
    std::set<char32_t> defined;
    for (std::size_t i = 0; i < text.size(); ++i) {
      const std::vector<Stroke> strokes = font.outline(int(text[i]));
      if (strokes.empty()) continue;
      const std::string shape = fmt::format("glyph{}", int(text[i]));
      if (defined.insert(text[i]).second)
        context_.send({scene::to_wire(shape, extruded(strokes), "")});
      const std::string name = fmt::format("letter{}", i + 1);
      const scene::Affine place = size * scene::translation({middles[i] - end / 2, 0, 0});
      context_.send({oni::Create{name, shape, scene::to_wire(place)},
                     nullptr,
                     {oni::Paint{name, scene::colour_name(values.colour("Paint"))}}});
    }
    context_.send({oni::Tick{}});
    context_.finish();
  }

 private:
  Context& context_;
};

}  // namespace

void add_text_generator(Catalogue& catalogue) {
  using Type = Key::Type;
  catalogue.add({"TextGenerator",
                 Role::generator,
                 "Makes a line of solid letters along x, centred on the origin, each an entity",
                 {{.name = "Text", .help = "The line, set in DejaVu Sans Bold", .required = true},
                  {"Height", Type::number, "1", "Of a capital letter", 1e-9, 1e9},
                  {"Depth", Type::number, "0.2", "The thickness along z", 1e-9, 1e9},
                  {"Paint", Type::colour, "#d9a441", "Its colour"}},
                 make<TextGenerator>});
}

}  // namespace arranger
