#include "viewer/shelf/overrides.hpp"

#include <utility>

namespace viewer {

bool overrides_text(const oni::Parameter& parameter) {
  return parameter.value != parameter.fallback && parameter.key != "seed" &&
         parameter.kind != "action";
}

std::vector<oni::SetParam> Overrides::reconcile(oni::Params& params) {
  std::vector<oni::SetParam> changes;
  for (oni::Parameter& parameter : params.parameters) {
    std::string& known = fallbacks_.try_emplace(parameter.key, parameter.fallback).first->second;
    const bool edited = std::exchange(known, parameter.fallback) != parameter.fallback;
    if (!edited || !text_is_newer_ || !overrides_text(parameter)) continue;
    parameter.value = parameter.fallback;
    changes.push_back({params.owner, parameter.key, parameter.fallback});
  }
  return changes;
}

}  // namespace viewer
