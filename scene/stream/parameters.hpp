#pragma once

#include "oni/commands.hpp"

/// What the viewer and the editor do with the parameters that a generator announces.
namespace scene {

/// A button below the parameters.
struct ParameterButton {
  const char* label;
  std::vector<oni::SetParam> (*changes)(const oni::Params& params);
};
/// Again, New seed, Randomize and Reset.
const std::vector<ParameterButton>& parameter_buttons();

/// A shell command that makes the same scene.
std::string command_line_of(const oni::Params& params);
/// A generator's arguments, as quoted words, with the option that stands for the change.
std::string with_change(const std::string& arguments, const oni::Params& params,
                        const oni::SetParam& change);

}  // namespace scene
