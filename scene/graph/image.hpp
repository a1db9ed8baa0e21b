#pragma once

#include <filesystem>
#include <vector>

#include "oni/commands.hpp"
#include "scene/geometry/colour.hpp"

namespace scene {

inline constexpr int max_image_side = 8192;

/// Top row first.
struct Image {
  int width = 0;
  int height = 0;
  std::vector<Rgba> pixels;
};

/// PNG, JPEG, BMP, TGA, GIF or PNM. `name` is for the message. Throws std::runtime_error.
Image decode_image(std::string_view bytes, const std::string& name);
Image load_image(const std::filesystem::path& path);

std::string encode_png(const Image& image);
/// Throws base::UsageError unless the name ends in .png, .jpg or .jpeg.
void check_image_name(const std::filesystem::path& path);
void save_image(const Image& image, const std::filesystem::path& path);

oni::CreateTex to_wire(const std::string& name, const Image& image);

}  // namespace scene
