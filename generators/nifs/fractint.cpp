#include "generators/nifs/fractint.hpp"

#include <queue>

#include "base/text.hpp"
#include "generators/kit/collection.hpp"
#include "generators/kit/tracing/tree_search.hpp"
#include "generators/nifs/network.hpp"

namespace nifs {
namespace {

using kit::Affine;
using kit::Colour;
using kit::Paint;
using kit::Vec3;
using scene::Mat3;

struct Map {
  Affine transform = Affine::Identity();
  double probability = 0;
  Colour colour;
  std::optional<grammars::Location> place;
};

struct Ifs {
  std::vector<Map> maps;
  bool flat = true;
  /// Round the attractor, and a point on it.
  scene::Box box;
  Vec3 point = Vec3::Zero();
};

/// Commas may part numbers, but not as in "0,5 0", where blanks do that.
void check_commas(const grammars::Node& line) {
  const auto words = base::split(line.text);
  for (const std::string_view word : words) {
    const bool decimal = base::split(word, ",").size() == 2 && !word.ends_with(',') &&
                         line.text.find('.') == line.text.npos;
    if (decimal && words.size() > 1)
      grammars::Location::of(line.location.source, word).fail("write a decimal point, not a comma");
  }
}

Ifs read(const kit::Entry& entry) {
  Ifs ifs{.flat = entry.remark.find("3d") == std::string::npos};
  std::vector<double> v;
  std::vector<const grammars::Node*> words;
  for (const grammars::Node& line : entry.node.all("line")) {
    check_commas(line);
    for (const grammars::Node& word : line.children)
      v.push_back(words.emplace_back(&word)->number());
  }
  const std::size_t row = ifs.flat ? 7 : 13;
  if (v.empty() || v.size() % row != 0) {
    entry.node.fail(fmt::format("'{}' has {} numbers, expected {} for each map{}", entry.name,
                                v.size(), row,
                                entry.node.text.find(',') == std::string_view::npos
                                    ? ""
                                    : "; a decimal takes a point, not a comma"));
  }
  const std::array<Colour, 4> palette = {Colour(0.2F, 0.6F, 0.35F, 1), Colour(0.15F, 0.5F, 0.7F, 1),
                                         Colour(0.75F, 0.3F, 0.45F, 1),
                                         Colour(0.9F, 0.65F, 0.2F, 1)};
  for (std::size_t at = 0; at < v.size(); at += row) {
    const double* n = &v[at];
    Map map{.probability = std::abs(n[row - 1]),
            .colour = scene::gradient(palette, double(at) / double(std::max(row, v.size() - row))),
            .place = words[at]->location};
    if (ifs.flat) {
      // Thickness shrinks with the area, so that a similarity of the plane is one of space.
      map.transform.matrix() << n[0], n[1], 0, n[4], n[2], n[3], 0, n[5], 0, 0,
          std::sqrt(std::abs(n[0] * n[3] - n[1] * n[2])), 0;
    } else {
      map.transform.matrix() << Mat3(n).transpose(), Vec3(n + 9);
    }
    ifs.maps.push_back(map);
  }
  return ifs;
}

/// By the chaos game. Runs of one map reach the fixed points, which are often the extremes.
void find_attractor(Ifs& ifs, const kit::Entry& entry) {
  kit::Random random;
  for (int i = 0; i < 50'000; ++i) {
    const Map& map =
        ifs.maps[random.choose(ifs.maps, [](const Map& m) { return m.probability + 0.01; })];
    const bool contracts = scene::largest_stretch(map.transform.linear()) < 1;
    for (int repeat = i % 500 == 0 && contracts ? 200 : 1; repeat > 0; --repeat) {
      ifs.point = map.transform * ifs.point;
      if (i > 1000) ifs.box.extend(ifs.point);
    }
    if (!(ifs.point.norm() < 1e9))
      entry.node.fail("these maps do not contract, so there is no attractor");
  }
  const double size =
      ifs.box.isEmpty() || ifs.box.sizes().isZero(1e-9) ? 1 : ifs.box.diagonal().norm();
  const Vec3 padding = (Vec3::Constant(size / 20) - ifs.box.sizes()).cwiseMax(0) / 2;
  ifs.box = {ifs.box.min() - padding, ifs.box.max() + padding};
}

bool is_shrinking_similarity(const Map& map) {
  const Mat3 metric = map.transform.linear().transpose() * map.transform.linear();
  return metric(0, 0) > 1e-6 && metric(0, 0) < 0.98 && (metric / metric(0, 0)).isIdentity(1e-3);
}

/// Similarities: a piece is known by its size alone, so the result is a shape graph.
struct SimilarRules {
  /// The size of a piece, as a multiple of the size to stop at.
  using State = double;
  const Ifs& ifs;

  static bool is_shareable(State) { return true; }
  static kit::Key key(State size) { return kit::Key().add(size); }
  /// Sizes on a ladder with rungs half a per cent apart are fine enough, and far fewer.
  static State rung(double size) { return std::exp(std::round(std::log(size) * 200) / 200); }
  void expand(State size, kit::Random, kit::Expansion<State>& out) const {
    if (size <= 1)
      return out.parts.push_back(
          kit::cuboid(ifs.box.min(), ifs.box.max(), Paint::solid(ifs.maps[0].colour)));
    for (const Map& map : ifs.maps) {
      out.calls.push_back({rung(size * map.transform.linear().col(0).norm()), map.transform,
                           Paint::tint(map.colour, 0.6F)});
    }
  }
  const grammars::Location* rule_of(bool is_part, std::size_t index) const {
    return is_part ? nullptr : &*ifs.maps[index].place;
  }
};

/// Any maps: always splits the largest piece, and marks each with a dot, since it may be singular.
void place_dots(const Ifs& ifs, double size, kit::Trace& trace) {
  constexpr std::size_t most_dots = 400'000;
  struct Piece {
    double size;
    int level;
    kit::Placed placed;
    kit::Trace::Origin origin = 0;
    bool operator<(const Piece& other) const { return size < other.size; }
  };
  const double whole = ifs.box.diagonal().norm();
  std::priority_queue<Piece> pieces;
  pieces.push({whole, 0, {}});
  while (pieces.top().size > size * whole && pieces.size() < most_dots) {
    const Piece piece = pieces.top();
    pieces.pop();
    for (const Map& map : ifs.maps) {
      const kit::Placed inner =
          piece.placed * kit::Placed{kit::cube, map.transform, Paint::tint(map.colour, 0.6F)};
      const double own = (inner.transform.linear() * ifs.box.sizes().asDiagonal()).norm();
      pieces.push({piece.level < 300 ? own : 0, piece.level + 1, inner,
                   trace.is_wanted() ? trace.after(piece.origin, map.place) : 0});
    }
  }
  const Affine dot =
      scene::scaling(Vec3::Constant(std::max(pieces.top().size, size * whole) * 0.7));
  for (; !pieces.empty(); pieces.pop()) {
    if (!trace.session.owns(pieces.size())) continue;
    const kit::Placed& piece = pieces.top().placed;
    const kit::Placed part{kit::cube, scene::translation(piece.transform * ifs.point) * dot,
                           piece.paint.over(Paint::solid(ifs.maps[0].colour))};
    trace.is_wanted() ? trace.look_at(part, pieces.top().origin) : trace.session.place(part);
  }
}

}  // namespace

void show_fractint(const grammars::Source& source, kit::Session& session,
                   const kit::Question& question) {
  const auto entry =
      kit::choose_entry(source, session.options, [](const kit::Entry&) { return true; });
  if (!entry) return;
  Ifs ifs = read(*entry);
  find_attractor(ifs, *entry);
  const double size =
      session.settings.number("size", ifs.flat ? 0.002 : 0.006, {1e-9, 1}, {{0.001, 0.02}});
  if (session.options.depth) {
    const kit::Placed box =
        kit::cuboid(ifs.box.min(), ifs.box.max(), Paint::solid(ifs.maps[0].colour));
    Networks network{{{.parts = {{box, box.transform.linear()}}}}, {{0, *session.options.depth}}};
    for (const Map& map : ifs.maps)
      network.nodes[0].incoming.push_back(
          {0, map.transform, Paint::tint(map.colour, 0.6F), 0, map.place});
    return show(network, session, question);
  }
  SimilarRules rules{ifs};
  kit::Trace trace(session, question);
  kit::TracingDeriver deriver(trace, rules);
  const int halvings = int(std::ceil(-std::log2(size)));
  trace.show_steps(halvings, [&](int step) {
    const double wanted = std::max(size, std::exp2(-step));
    if (!std::ranges::all_of(ifs.maps, is_shrinking_similarity))
      return place_dots(ifs, wanted, trace);
    deriver.place(1 / wanted);
  });
}

}  // namespace nifs
