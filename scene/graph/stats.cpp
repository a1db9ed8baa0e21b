#include "scene/graph/stats.hpp"

#include <fmt/core.h>

#include "scene/graph/bounds.hpp"

namespace scene {

std::string count_text(Count count) {
  return count < 0x1p64L ? fmt::format("{}", std::uint64_t(count))
                         : fmt::format("{}", double(count));
}

std::string rough_count_of(Count count, std::string_view thing) {
  return fmt::format("{} {}{}", rough_count_text(count), thing, count == 1 ? "" : "s");
}

std::string rough_count_text(Count count) {
  if (count < 1e6) return count_text(count);
  if (count < 1e9) return fmt::format("{:.1f} M", double(count) / 1e6);
  return fmt::format("{:.3g}", double(count));
}

std::string stats_json(const Primitive& root, std::uint64_t ticks,
                       const std::map<std::string, double>& extra) {
  const Box box = root.empty() ? Box(Vec3::Zero()) : tight_box(root);
  const auto corner = [](const Vec3& p) {
    return fmt::format("[{:.12g}, {:.12g}, {:.12g}]", p.x() + 0.0, p.y() + 0.0, p.z() + 0.0);
  };
  std::string json =
      fmt::format(R"({{"parts": {}, "triangles": {}, "bounds": [{}, {}], "ticks": {})",
                  count_text(root.summary().parts), count_text(root.summary().triangles),
                  corner(box.min()), corner(box.max()), ticks);
  for (const auto& [key, value] : extra) json += fmt::format(R"(, "{}": {})", key, value);
  return json + '}';
}

}  // namespace scene
