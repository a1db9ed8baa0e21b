#pragma once

#include <unordered_map>

#include "generators/kit/session.hpp"
#include "generators/vehicle/assembly.hpp"

namespace vehicle {

/// What white and black become.
using Livery = std::array<scene::Rgba, 2>;

/// What the user may add to any vehicle.
struct Extras {
  /// From 0 for a new one to 1.
  double age = 0;
  bool containers = false;
  bool anchors = false;
};

/// Sends vehicles, each as one entity, and every distinct morphed mesh once.
class Workshop {
 public:
  Workshop(kit::Session& session, const Extras& extras, int count)
      : session_(session), extras_(extras), count_(count) {}

  void send(const std::string& name, const Assembly& assembly, const Livery& livery,
            const Affine& place, kit::Random random);

 private:
  std::string mesh_for(const Model::Piece& piece, std::span<const double> weights,
                       const Livery& livery);
  std::string paint_for(const Model::Piece& piece, const Fitting& fitting, const Livery& livery);
  void add_pieces(const std::string& name, const Assembly& assembly, const Livery& livery,
                  kit::Random random, oni::CombPrim& body);

  kit::Session& session_;
  Extras extras_;
  int count_;
  std::unordered_map<std::string, std::uint32_t> meshes_;
  std::map<const scene::Image*, std::string> textures_;
  bool has_lacquer_ = false;
};

}  // namespace vehicle
