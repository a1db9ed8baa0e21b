#include "scene/solid/voxels.hpp"

#include <fmt/core.h>

#include "oni/child.hpp"
#include "scene/solid/exchange.hpp"

namespace scene::solid {

Voxels::Voxels() : program_(oni::find_program("anima-voxels")), file_(open_scratch_file()) {
  if (!file_) {
    throw std::system_error(errno, std::generic_category(),
                            "cannot use a temporary file (see TMPDIR)");
  }
}

void Voxels::add(const Surface& shape, float offset) {
  constexpr std::size_t batch_triangles = 50'000;
  Surface& batch = waiting_[offset];
  const auto first = std::uint32_t(batch.points.size());
  batch.points.insert(batch.points.end(), shape.points.begin(), shape.points.end());
  batch.colours.insert(batch.colours.end(), shape.colours.begin(), shape.colours.end());
  for (const Triangle& t : shape.triangles)
    batch.triangles.push_back({first + t[0], first + t[1], first + t[2]});
  if (batch.triangles.size() >= batch_triangles) flush(offset, batch);
}

void Voxels::flush(float offset, Surface& batch) {
  if (batch.triangles.empty()) return;
  write_list(file_.get(), std::vector{offset});
  write_list(file_.get(), batch.points);
  write_list(file_.get(), batch.triangles);
  write_list(file_.get(), batch.colours);
  batch = {};
  ++batches_;
}

Surface Voxels::join(const Progress& progress) {
  for (auto& [offset, batch] : waiting_) flush(offset, batch);
  oni::Loop loop;
  std::size_t done = 0;
  std::string said;
  std::string failure;
  std::exception_ptr cancelled;
  const auto on_line = [&](const std::string& line) {
    if (line != "done") said = line;
    try {
      progress(double(done += line == "done" ? 1 : 0) / double(batches_ + 1));
    } catch (...) {
      cancelled = std::current_exception();
      loop.stop();
    }
  };
  // The file has no name, so that nothing is left however the two processes end.
  const std::string path = fmt::format("/proc/{}/fd/{}", ::getpid(), ::fileno(file_.get()));
  const oni::Child child(loop, {.command = {program_, path},
                                .text_output = true,
                                .on_line = on_line,
                                .on_exit = [&](const std::string& why) {
                                  failure = why;
                                  loop.stop();
                                }});
  loop.run();
  if (cancelled) std::rethrow_exception(cancelled);
  if (!failure.empty()) {
    throw std::runtime_error(fmt::format("anima-voxels {}; {}", failure,
                                         said.empty() ? "try a lower --resolution" : said));
  }
  start_again(file_.get());
  Surface surface{.points = read_list<Vec3f>(file_.get())};
  const auto faces = read_list<std::array<std::uint32_t, 4>>(file_.get());
  const auto colours = read_list<Rgba>(file_.get());
  surface.triangles.reserve(2 * faces.size());
  for (std::size_t i = 0; i < faces.size(); ++i) surface.add_face(faces[i], colours.at(i));
  return surface;
}

}  // namespace scene::solid
