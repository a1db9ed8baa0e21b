#pragma once

#include "oni/commands.hpp"

/// What the viewer and the editor do with the parameters that a generator announces.
namespace scene {

/// A new seed, and a random value for every other parameter but the depth.
std::vector<oni::SetParam> random_changes(const oni::Params& params);
/// Takes every parameter back to what its file says.
std::vector<oni::SetParam> resetting_changes(const oni::Params& params);

/// A shell command that makes the same scene.
std::string command_line_of(const oni::Params& params);
/// A generator's arguments, as quoted words, with the option that stands for the change.
std::string with_change(const std::string& arguments, const oni::Params& params,
                        const oni::SetParam& change);

}  // namespace scene
