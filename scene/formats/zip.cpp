#include "scene/formats/zip.hpp"

#include <zlib.h>

namespace scene {
namespace {

constexpr std::uint16_t zip_version = 20;

}  // namespace

Zip::Zip(base::AtomicFile& out) : out_(out), deflater_(std::make_unique<z_stream>()) {
  if (deflateInit2(deflater_.get(), 2, Z_DEFLATED, -MAX_WBITS, 8, Z_DEFAULT_STRATEGY) != Z_OK)
    throw std::bad_alloc();
}

Zip::~Zip() { ::deflateEnd(deflater_.get()); }

/// What the header of an entry and its line in the directory have in common.
void Zip::write_fields(const Entry& entry) {
  constexpr std::uint16_t sizes_follow = 8;
  constexpr std::uint16_t first_of_1980 = 0x21;
  out_.put(std::array<std::uint16_t, 5>{zip_version, sizes_follow, Z_DEFLATED, 0, first_of_1980});
  out_.put(std::array{entry.checksum, entry.packed_size, entry.size});
  out_.put(std::array<std::uint16_t, 2>{std::uint16_t(entry.name.size()), 0});
}

void Zip::open(const std::string& name) {
  if (!entries_.empty()) compress(true);
  entries_.push_back({name, std::uint32_t(out_.size())});
  out_.write("PK\3\4");
  write_fields(entries_.back());
  out_.write(name);
}

void Zip::write(std::string_view bytes) {
  pending_ += bytes;
  if (pending_.size() > 1 << 16) compress(false);
}

void Zip::compress(bool last) {
  Entry& entry = entries_.back();
  deflater_->next_in = reinterpret_cast<Bytef*>(pending_.data());
  deflater_->avail_in = uInt(pending_.size());
  entry.checksum = std::uint32_t(::crc32(entry.checksum, deflater_->next_in, deflater_->avail_in));
  do {
    std::array<char, 1 << 15> packed;
    deflater_->next_out = reinterpret_cast<Bytef*>(packed.data());
    deflater_->avail_out = packed.size();
    ::deflate(deflater_.get(), last ? Z_FINISH : Z_NO_FLUSH);
    out_.write({packed.data(), packed.size() - deflater_->avail_out});
  } while (deflater_->avail_out == 0);
  pending_.clear();
  if (deflater_->total_in >= UINT32_MAX)
    throw std::runtime_error("a ZIP archive holds at most 4 GB");
  if (!last) return;
  entry.size = std::uint32_t(deflater_->total_in);
  entry.packed_size = std::uint32_t(deflater_->total_out);
  ::deflateReset(deflater_.get());
  out_.write("PK\7\10");
  out_.put(std::array{entry.checksum, entry.packed_size, entry.size});
}

void Zip::close() {
  compress(true);
  const auto start = std::uint32_t(out_.size());
  for (const Entry& entry : entries_) {
    out_.write("PK\1\2");
    out_.put(zip_version);
    write_fields(entry);
    out_.put(std::array<std::uint16_t, 5>{});  // No comment, disk or attributes.
    out_.put(entry.offset);
    out_.write(entry.name);
  }
  const auto size = std::uint32_t(out_.size() - start);
  const auto count = std::uint16_t(entries_.size());
  out_.write("PK\5\6");
  out_.put(std::array<std::uint16_t, 4>{0, 0, count, count});
  out_.put(std::array{size, start});
  out_.put(std::uint16_t{0});
}

}  // namespace scene
