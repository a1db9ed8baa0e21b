#include "scene/graph/image.hpp"

#include <fmt/core.h>
#include <png.h>
#include <stb_image.h>
#include <stb_image_write.h>
#include <zlib.h>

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
  struct Writer {
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, fail, nullptr);
    png_infop info = png_create_info_struct(png);
    ~Writer() { png_destroy_write_struct(&png, &info); }

    [[noreturn]] static void fail(png_structp, const char* why) {
      throw std::runtime_error(fmt::format("cannot make a PNG: {}", why));
    }
    static void write(png_structp png, png_bytep data, std::size_t size) {
      static_cast<std::string*>(png_get_io_ptr(png))->append(reinterpret_cast<char*>(data), size);
    }
  };
  const Writer writer;
  if (writer.info == nullptr) throw std::bad_alloc();
  std::string bytes;
  png_set_write_fn(writer.png, &bytes, Writer::write, [](png_structp) {});
  png_set_IHDR(writer.png, writer.info, image.width, image.height, 8, PNG_COLOR_TYPE_RGBA,
               PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  png_set_sRGB(writer.png, writer.info, PNG_sRGB_INTENT_PERCEPTUAL);
  // On our pictures, this is twice as fast as the fastest search for repeats, and a tenth smaller.
  png_set_filter(writer.png, PNG_FILTER_TYPE_BASE, PNG_FILTER_SUB);
  png_set_compression_strategy(writer.png, Z_RLE);
  png_write_info(writer.png, writer.info);
  for (std::size_t row = 0; row < std::size_t(image.height); ++row)
    png_write_row(writer.png, image.pixels[row * image.width].data());
  png_write_end(writer.png, nullptr);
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
