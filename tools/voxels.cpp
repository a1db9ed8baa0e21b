// The only user of OpenVDB. It is a program of its own, so that no other has to wait for these
// headers to compile, or for the library to load.
#include <openvdb/tools/Composite.h>
#include <openvdb/tools/MeshToVolume.h>
#include <openvdb/tools/VolumeToMesh.h>

#include "base/command_line.hpp"
#include "scene/formats/scratch_file.hpp"
#include "scene/solid/exchange.hpp"

namespace {

using openvdb::Coord;
using openvdb::FloatGrid;
using openvdb::Int32Grid;
using openvdb::Vec3I;
using openvdb::Vec3s;
using scene::solid::read_list;
using scene::solid::write_list;

/// The distance to the union of all batches, and the colour of what is nearest.
class Volume {
 public:
  /// Adds what the triangles enclose, and all that lies within `offset` of them.
  void add(float offset, const std::vector<Vec3s>& points, const std::vector<Vec3I>& triangles,
           const std::vector<std::int32_t>& colours) {
    namespace tools = openvdb::tools;
    openvdb::util::NullInterrupter never;
    Int32Grid nearest;
    const FloatGrid::Ptr grid = tools::meshToVolume<FloatGrid>(
        never, tools::QuadAndTriangleDataAdapter<Vec3s, Vec3I>(points, triangles),
        distances_.transform(), offset + band, band, tools::DISABLE_RENORMALIZATION, &nearest);
    const auto triangle_at = nearest.getConstUnsafeAccessor();
    const auto before = distances_.getConstUnsafeAccessor();
    auto painted = colours_.getUnsafeAccessor();
    for (auto leaf = grid->tree().beginLeaf(); leaf; ++leaf) {
      for (auto cell = leaf->beginValueOn(); cell; ++cell) {
        // At zero, the corners of neighbouring faces would fall on one point.
        const float exact = *cell - offset;
        const float distance = std::copysign(std::max(std::abs(exact), 0.03F), exact);
        cell.setValue(distance);
        if (distance >= 0 || distance >= before.getValue(cell.getCoord())) continue;
        const auto triangle = std::size_t(triangle_at.getValue(cell.getCoord()));
        if (triangle < colours.size()) painted.setValue(cell.getCoord(), colours[triangle]);
      }
    }
    tools::csgUnion(distances_.tree(), grid->tree());
  }

  void write_surface(std::FILE* file) const {
    std::vector<Vec3s> points;
    std::vector<openvdb::Vec4I> faces;
    openvdb::tools::volumeToMesh(distances_, points, faces);
    std::vector<std::int32_t> colours;
    colours.reserve(faces.size());
    const auto painted = colours_.getConstUnsafeAccessor();
    for (const openvdb::Vec4I& face : faces) {
      // A face crosses an edge of the grid, which its corners' cells share. One end is inside.
      Coord low = Coord::min();
      Coord high = Coord::max();
      for (int i = 0; i < 4; ++i) {
        low.maxComponent(Coord::floor(points[face[i]]));
        high.minComponent(Coord::floor(points[face[i]]).offsetBy(1));
      }
      colours.push_back(painted.getValue(painted.isValueOn(low) ? low : high));
    }
    write_list(file, points);
    write_list(file, faces);
    write_list(file, colours);
  }

 private:
  static constexpr float band = 2;

  FloatGrid distances_{band};
  Int32Grid colours_{-1};
};

int answer(const std::vector<std::string>& arguments) {
  base::CommandLine line("anima-voxels", "Joins triangles into a solid. --solid starts it.");
  std::vector<std::string> files;
  line.positional("FILE", files, "The triangles, which the solid replaces");
  if (!line.parse(arguments)) return 0;
  if (files.size() != 1) throw base::UsageError("expected one file");
  const scene::ScratchFile file(std::fopen(files[0].c_str(), "r+b"));
  if (!file) throw std::system_error(errno, std::generic_category(), "cannot open " + files[0]);
  Volume volume;
  for (std::vector<float> offset; !(offset = read_list<float>(file.get())).empty();) {
    const auto points = read_list<Vec3s>(file.get());
    const auto triangles = read_list<Vec3I>(file.get());
    volume.add(offset[0], points, triangles, read_list<std::int32_t>(file.get()));
    std::puts("done");
    std::fflush(stdout);
  }
  scene::solid::start_again(file.get());
  volume.write_surface(file.get());
  return 0;
}

}  // namespace

int main(int argc, char** argv) { return base::run_program(argc, argv, answer); }
