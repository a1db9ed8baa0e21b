#include "scene/graph/image.hpp"

#include <fmt/core.h>
#include <png.h>
#include <stb_image.h>
#include <stb_image_write.h>

#include "base/atomic_file.hpp"
#include "base/command_line.hpp"
#include "grammars/source.hpp"

namespace scene {
namespace {

std::string encode_jpeg(const Image& image) {
  std::string bytes;
  const auto append = [](void* target, void* data, int size) {
    static_cast<std::string*>(target)->append(static_cast<const char*>(data), size);
  };
  stbi_write_jpg_to_func(append, &bytes, image.width, image.height, 4, image.pixels.data(), 93);
  return bytes;
}

}  // namespace

Image decode_image(std::string_view bytes, const std::string& name) {
  const auto* data = reinterpret_cast<const stbi_uc*>(bytes.data());
  Image image;
  int channels = 0;
  const auto unreadable = [&] {
    return std::runtime_error(
        fmt::format("cannot read the image {}: {}", name, stbi_failure_reason()));
  };
  if (!stbi_info_from_memory(data, int(bytes.size()), &image.width, &image.height, &channels)) {
    throw unreadable();
  }
  if (std::max(image.width, image.height) > max_image_side) {
    throw std::runtime_error(fmt::format("the image {} is {}x{}, and a side can be at most {}",
                                         name, image.width, image.height, max_image_side));
  }
  const std::unique_ptr<stbi_uc, void (*)(void*)> pixels(
      stbi_load_from_memory(data, int(bytes.size()), &image.width, &image.height, &channels, 4),
      stbi_image_free);
  if (!pixels) throw unreadable();
  image.pixels.resize(std::size_t(image.width) * image.height);
  std::memcpy(image.pixels.data(), pixels.get(), image.pixels.size() * sizeof(Rgba));
  return image;
}

Image load_image(const std::filesystem::path& path) {
  return decode_image(grammars::read_bytes(path), path.string());
}

std::string encode_png(const Image& image) {
  png_image png{.version = PNG_IMAGE_VERSION,
                .width = png_uint_32(image.width),
                .height = png_uint_32(image.height),
                .format = PNG_FORMAT_RGBA,
                .flags = PNG_IMAGE_FLAG_FAST};
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(png);
  std::string bytes(size, '\0');
  if (!png_image_write_to_memory(&png, bytes.data(), &size, 0, image.pixels.data(), 0, nullptr)) {
    throw std::runtime_error(fmt::format("cannot make a PNG: {}", png.message));
  }
  bytes.resize(size);
  return bytes;
}

void check_image_name(const std::filesystem::path& path) {
  const std::string extension = grammars::extension_of(path);
  if (extension != ".png" && extension != ".jpg" && extension != ".jpeg") {
    throw base::UsageError(
        fmt::format("cannot write a picture to {}: expected .png or .jpg", path.string()));
  }
}

void save_image(const Image& image, const std::filesystem::path& path) {
  check_image_name(path);
  base::AtomicFile file(path);
  file.write(grammars::extension_of(path) == ".png" ? encode_png(image) : encode_jpeg(image));
  file.commit();
}

oni::CreateTex to_wire(const std::string& name, const Image& image) {
  return {name, std::uint32_t(image.height), std::uint32_t(image.width),
          oni::Data::pack(image.pixels), 4};
}

}  // namespace scene
