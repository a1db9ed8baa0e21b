#pragma once

#include "oni/commands.hpp"
#include "oni/token.hpp"

namespace oni {

/// The hello of the side that has dialled, which shows the user's token if there is one.
/// Throws as find_token() does.
inline Hello greeting(std::string stream_name) {
  return {protocol_version, std::move(stream_name), find_token()};
}

}  // namespace oni
