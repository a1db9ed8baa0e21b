#include "scene/formats/writer.hpp"

#include <zlib.h>

#include <charconv>

#include "scene/formats/placing.hpp"
#include "scene/graph/bounds.hpp"
#include "scene/graph/stats.hpp"
#include "scene/solid/solid.hpp"

namespace scene {
namespace {

/// The scene at the size and the way up that the options ask for.
PrimitivePtr placed(const ExportJob& job) {
  double scale = job.options.scale;
  const Primitive& measured = job.motion ? *job.motion->rest : *job.root;
  if (job.options.size && !measured.empty()) {
    const double longest = tight_box(measured, 1e-7).sizes().maxCoeff();
    scale = longest > 0 ? *job.options.size / longest : 1;
  }
  return make_primitive("", Group{{{job.root, upright(job) * scaling(Vec3::Constant(scale))}}});
}

}  // namespace

Finish Finish::of(const Mesh::Section& section, const Look& look) {
  static const Material plain;
  const Material& material = look.material_of(*section.material);
  return {material.is_plain() ? &plain : &material, to_rgba(look.diffuse_of(*section.material))};
}

Colour Finish::mean() const {
  return material->texture ? Colour(to_colour(colour) * material->texture->mean)
                           : to_colour(colour);
}

std::weak_ordering Variant::operator<=>(const Variant& other) const {
  const auto key = [](const Variant& v) {
    return std::tuple(v.primitive, v.look.material, std::lround(v.look.keep * 255),
                      to_rgba(v.look.add), std::lround(v.look.opacity * 255));
  };
  return key(*this) <=> key(other);
}

Writer::Writer(const ExportJob& export_job)
    : job(export_job),
      root(placed(job)),
      file(job.path),
      bar_("writing " + job.path.filename().string()) {}

void Writer::expect_bytes(Count bytes) const {
  if (bytes <= job.options.max_megabytes * 1e6) return;
  if (job.options.solid) solid::refuse_size(double(bytes), job.options);
  throw std::runtime_error(fmt::format(
      "{} would take about {:.3g} MB for {} parts, and the limit is {:g} MB; lift it with "
      "--max-size MB, use a smaller depth, or write .oni, which keeps shared shapes",
      job.path.string(), double(bytes / 1e6), count_text(root->summary().parts),
      job.options.max_megabytes));
}

void Writer::expect_bytes(double per_part, double per_triangle) const {
  expect_bytes(root->summary().parts * per_part + root->summary().triangles * per_triangle);
}

void Writer::for_each_part(const std::function<void(const Placement&)>& visit, int pass,
                           int passes) {
  std::uint64_t done = 0;
  scene::for_each_part({root.get()}, [&](const Placement& part) {
    visit(part);
    if (done++ % 1024 == 0) progress((pass + double(done / root->summary().parts)) / passes);
  });
}

Numbering<Variant> Writer::variants(double bytes_per_child) {
  Numbering<Variant> all;
  all.add({root.get()});
  Count bytes = 0;
  for (std::size_t i = 0; i < all.keys.size(); ++i) {
    const Variant parent = all.keys[i];
    const Mesh* mesh = parent.primitive->mesh();
    const bool spelled_out = mesh && mesh->solid == Solid::none;
    bytes += bytes_per_child * double(parent.primitive->size() + 3);
    bytes += spelled_out ? 80 * double(mesh->triangles.size()) : 0;
    expect_bytes(bytes);
    progress(0);
    for (std::size_t k = 0; k < parent.primitive->size(); ++k) {
      const Placement child = parent.primitive->child(k);
      if (!child.primitive->empty()) all.add({child.primitive, parent.look.over(child.look)});
    }
  }
  return all;
}

void Writer::progress(double fraction) {
  if (job.progress) return job.progress(fraction);
  bar_.update(fraction);
}

void Writer::warn_once(const std::string& text) {
  if (warnings_.insert(text).second && job.warn) {
    job.warn(fmt::format("warning: {}: {}", job.path.string(), text));
  }
}

std::string Writer::add_file(const std::string& ending) {
  const std::string stem = job.path.stem().string();
  std::string name = stem;
  const auto unsafe = [](char c) {
    return std::isalnum(std::uint8_t(c)) == 0 && c != '-' && c != '_';
  };
  std::ranges::replace_if(name, unsafe, '_');
  if (name.starts_with('-')) name[0] = '_';
  // Names that differ only in what was replaced must not share their files.
  if (name != stem)
    name += fmt::format("_{:08x}",
                        ::crc32_z(0, reinterpret_cast<const Bytef*>(stem.data()), stem.size()));
  name += ending;
  side_files_.emplace_back(job.path.parent_path() / name);
  return name;
}

const std::string& Writer::texture_file(const Texture& texture, Rgba tint) {
  std::string& name = texture_files_[{&texture, tint}];
  if (name.empty()) {
    name = add_file(fmt::format("_texture{}.png", texture_files_.size()));
    Image image = texture.image;
    for (Rgba& pixel : image.pixels) pixel = to_rgba(to_colour(pixel) * to_colour(tint));
    last_file().write(encode_png(image));
  }
  return name;
}

void Writer::commit() {
  file.flush();
  for (base::AtomicFile& side : side_files_) side.flush();
  for (base::AtomicFile& side : side_files_) side.commit();
  file.commit();
}

std::string identifier(std::string_view name) {
  std::string safe(name.substr(0, 64));
  std::ranges::replace_if(
      safe, [](char c) { return c < 0 || std::isalnum(c) == 0; }, '_');
  return safe.empty() || std::isdigit(safe[0]) != 0 ? "n" + safe : safe;
}

std::string number_list(std::span<const double> numbers, std::string_view separator) {
  std::string text;
  for (const double number : numbers) {
    char digits[24];
    if (!text.empty()) text += separator;
    text.append(digits, std::to_chars(digits, std::end(digits), float(number) + 0.F).ptr);
  }
  return text;
}

}  // namespace scene
