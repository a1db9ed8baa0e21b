#pragma once

#include <filesystem>

#include "scene/graph/primitive.hpp"

namespace turmite {

/// The scene in a stored file, or the one that another generator makes of its own file, at `depth`
/// if that is given. Throws std::runtime_error.
scene::PrimitivePtr load_shape(const std::filesystem::path& path, std::optional<int> depth);

}  // namespace turmite
