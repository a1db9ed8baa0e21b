#include "render/framing.hpp"

#include <queue>

#include "base/text.hpp"
#include "render/subject.hpp"
#include "scene/graph/bounds.hpp"

namespace render {
namespace {

/// The numbers of a wish. Nothing if it is absent, or is not that many numbers of a usable size.
template <int Count>
std::optional<Eigen::Matrix<double, Count, 1>> wished_numbers(const oni::View& view,
                                                              const std::string& key) {
  for (const std::string& wish : view.wishes) {
    if (!wish.starts_with(key + "=")) continue;
    const auto numbers = base::to_numbers(std::string_view(wish).substr(key.size() + 1));
    if (!numbers || numbers->size() != Count) continue;
    Eigen::Matrix<double, Count, 1> found(numbers->data());
    if (found.cwiseAbs().maxCoeff() < scene::max_coordinate) return found;
  }
  return std::nullopt;
}

std::optional<Camera> wished_place(const oni::View& view) {
  const auto points = wished_numbers<6>(view, "camera");
  if (!points || (points->head<3>() - points->tail<3>()).norm() < 1e-30) return std::nullopt;
  Camera camera;
  camera.place(points->head<3>(), points->tail<3>());
  return camera;
}

/// Gives the camera the view's upward direction and field of view.
Camera with_wished_lens(Camera camera, const oni::View& view) {
  if (const auto up = wished_numbers<3>(view, "up")) camera.look_from(camera.axes().col(2), *up);
  const auto angle = wished_numbers<1>(view, "fov");
  if (angle && angle->value() >= 0.01 && angle->value() < 180)
    camera.half_height = std::tan(angle->value() / 2 * scene::degree);
  return camera;
}

/// As scene::towards_eye(), but from the side for what would show only its narrow end.
Vec3 best_way_to_eye(const Box& box) {
  Vec3 way = scene::towards_eye(box, {});
  if (box.isEmpty()) return way;
  const Vec3 size = box.sizes();
  if (size.x() < 0.1 * size.tail<2>().minCoeff()) return Vec3::UnitX();
  // Perspective would squeeze one end of a drawing that lies along a line.
  if (size.tail<2>().maxCoeff() < 0.03 * size.x()) return Vec3::UnitZ();
  const bool narrow = size.x() < 0.33 * size.z() && way != Vec3::UnitZ();
  return narrow ? way.reverse().eval() : way;
}

Camera aimed_at(const Subject& subject, const oni::View& view) {
  const Box& box = subject.parts().summary().box;
  const Vec3 way =
      view.towards_eye ? scene::towards_eye(box, view) : subject.open_way(best_way_to_eye(box), 3);
  Camera camera;
  camera.look_from(way);
  return with_wished_lens(camera, view);
}

/// The shares of a surface that would be lost against a light and against a dark background.
struct ToneShares {
  double pale = 0;
  double dark = 0;

  void add(const scene::Colour& colour, double share) {
    const float luma = (colour * scene::Colour(0.299F, 0.587F, 0.114F, 0)).sum();
    // A strong hue sets a light colour off, and a veil needs all the contrast that it can get.
    const float chroma = colour.head<3>().maxCoeff() - colour.head<3>().minCoeff();
    if (luma - 0.15F * chroma > (colour[3] < 0.5F ? 0.4F : 0.72F)) pale += share;
    if (colour.head<3>().maxCoeff() < 0.35F) dark += share;
  }
};

/// Splits whatever has the largest share of the area among a sample of its children. A mean colour
/// alone would not do: that of black and white parts is a harmless grey.
ToneShares tone_shares(const scene::Primitive& root) {
  struct Piece {
    double share;
    const scene::Primitive* primitive;
    scene::Look look;
    bool operator<(const Piece& other) const { return share < other.share; }
  };
  ToneShares tones;
  std::priority_queue<Piece> open;
  open.push({1, &root, {}});
  std::vector<Piece> sample;
  for (std::size_t spent = 0; !open.empty();) {
    const Piece top = open.top();
    open.pop();
    const std::size_t size = top.primitive->size();
    const std::size_t count = spent < 4000 ? std::min<std::size_t>(size, 256) : 0;
    spent += count;
    sample.clear();
    double total = 0;
    for (std::size_t i = 0; i < count; ++i) {
      const double place = std::fmod(double(i) * std::numbers::phi, 1) * double(size);
      const scene::Placement child = top.primitive->child(count == size ? i : std::size_t(place));
      const double area =
          scene::transformed_area(child.primitive->summary().area, child.transform.linear()).sum();
      if (area > 0) sample.push_back({area, child.primitive, top.look.over(child.look)});
      total += area;
    }
    if (sample.empty()) tones.add(top.look.mean_of(top.primitive->mean_colour()), top.share);
    for (const Piece& piece : sample)
      open.push({top.share * piece.share / total, piece.primitive, piece.look});
  }
  return tones;
}

}  // namespace

Camera frame_scene(const scene::Primitive& root, const oni::View& view, double aspect,
                   bool parallel) {
  if (auto wished = wished_place(view)) {
    wished->parallel = parallel;
    return with_wished_lens(*wished, view);
  }
  const Subject subject(root);
  Camera camera = aimed_at(subject, view);
  camera.parallel = parallel;
  camera.frame(subject.parts(), aspect);
  return camera;
}

Camera frame_subject(const scene::Primitive& root, Camera camera, double aspect) {
  camera.frame(Subject(root).parts(), aspect);
  return camera;
}

Box subject_box(const scene::Primitive& root) {
  return scene::tight_box(Subject(root).parts(), 0.01, 1000);
}

Vec3 suitable_sun(const scene::Primitive& root, const oni::View& view, const Vec3& usual) {
  const Subject subject(root);
  const auto wished = wished_place(view);
  const scene::Mat3 seen =
      (wished ? with_wished_lens(*wished, view) : aimed_at(subject, view)).axes();
  Camera ordinary;
  ordinary.look_from(scene::towards_eye(Box(), {}));
  // The views from the front and from higher up need no other sun, nor one that jumps between them.
  const scene::Mat3 turn = seen * ordinary.axes().transpose();
  const bool near = Eigen::AngleAxisd(turn).angle() < 45 * scene::degree;
  return subject.open_way((near ? usual : turn * usual).normalized(), 100);
}

std::optional<scene::Rgba> suitable_background(const scene::Primitive& root,
                                               std::optional<scene::Rgba> shown) {
  constexpr scene::Rgba slate{0x2b, 0x31, 0x3c, 0xff};
  constexpr scene::Rgba grey{0x73, 0x7e, 0x8f, 0xff};
  if (root.empty()) return shown;
  const ToneShares tones = tone_shares(Subject(root).parts());
  if (tones.pale < (shown ? 0.3 : 0.45)) return std::nullopt;
  return tones.dark < (shown == grey ? 0.1 : 0.2) ? slate : grey;
}

}  // namespace render
