#pragma once

#include "scene/formats/gltf/nodes.hpp"
#include "scene/formats/gltf/track.hpp"
#include "scene/motion/actors.hpp"

namespace scene::gltf {

/// Turns a job's motion into nodes that move, and its camera into a node. What moves is found by
/// comparing each moment's graph with the graph at rest.
class Rig {
 public:
  /// If anything moves, the writer's root becomes a group of the rigid pieces, each in its own
  /// frame.
  explicit Rig(Writer& writer);

  /// To be called once the pieces have their nodes.
  void write(Nodes& nodes, Library& library);

 private:
  /// A child of a group that moves, or has something in it that does.
  struct Joint {
    const Group::Child* rest = nullptr;
    /// By their index in its group.
    std::map<std::size_t, Joint> inner;
    bool moves = false;
    /// Whether one node can hold the motion together with the linear map at rest.
    bool folds = true;
    Coat coat;
    std::size_t piece = 0;
    /// As the job's root has it, and at each time.
    Stance own;
    std::vector<Stance> samples;
  };

  Group::Child moment(double time, Direction& direction) const;
  void choose_times(double frames);
  void compare(Joint& joint, const Group::Child& posed, bool is_own);
  void sample(Joint& joint, const Group::Child* posed);
  void cut(Joint& joint, std::vector<Coat> coats, Group& pieces);
  Nodes::Numbers write(const Joint& joint, Nodes& nodes, Animation& animation) const;
  void write_camera(Nodes& nodes, Library& library, Animation& animation) const;

  Writer& writer_;
  const std::optional<ExportMotion>& motion_;
  /// The scene at rest, at the file's size and way up.
  Group::Child whole_;
  Joint top_;
  std::size_t moving_ = 0;
  std::vector<float> times_;
  std::vector<Direction> directions_;
};

}  // namespace scene::gltf
