#pragma once

#include <optional>

#include "viewer/shelf/overrides.hpp"
#include "viewer/text/text_buffer.hpp"

namespace viewer {

/// Where the text gives the parameter its value, if it does so as a plain number, flag or colour.
std::optional<Span> value_in_text(std::string_view text, const oni::Parameter& parameter);

/// The names of a whole number's values from its least to its most, if a comment beside its
/// definition lists them all, as in "// 0 saloon, 1 van". Else none.
std::vector<std::string> value_names(std::string_view text, const oni::Parameter& parameter);

}  // namespace viewer
