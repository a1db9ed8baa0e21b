#pragma once

#include <unordered_map>

#include "generators/kit/session.hpp"
#include "generators/vehicle/assembly.hpp"

namespace vehicle {

/// What white and black become.
using Livery = std::array<scene::Rgba, 2>;

/// Sends vehicles, each as one entity, and every distinct morphed mesh once.
class Workshop {
 public:
  explicit Workshop(kit::Session& session) : session_(session) {}

  void send(const std::string& name, const std::vector<Fitting>& fittings, const Livery& livery,
            const Affine& place);

 private:
  std::string mesh_for(const Model::Piece& piece, std::span<const double> weights,
                       const Livery& livery);
  std::string paint_for(const Model::Piece& piece, const Fitting& fitting, const Livery& livery);

  kit::Session& session_;
  std::unordered_map<std::string, std::uint32_t> meshes_;
  std::map<const scene::Image*, std::string> textures_;
  bool has_lacquer_ = false;
};

}  // namespace vehicle
