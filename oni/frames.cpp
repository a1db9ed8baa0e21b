#include "oni/frames.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>

namespace oni {

std::size_t first_frame_size(std::string_view bytes) {
  if (bytes.size() < frame_header_size) return frame_header_size;
  std::size_t length = 0;
  for (std::size_t i = 0; i < frame_header_size; ++i) length = length << 8 | std::uint8_t(bytes[i]);
  return frame_header_size + length;
}

std::span<char> Deframer::space() {
  // The buffer grows with the bytes that have come, never with a length that a peer claims.
  constexpr std::size_t least = 4 << 10;
  constexpr std::size_t usual = 512 << 10;
  const bool filled = end_ == buffer_.size();
  if (begin_ > 0) {
    std::memmove(buffer_.data(), buffer_.data() + begin_, pending());
    end_ -= std::exchange(begin_, 0);
  }
  if (end_ == buffer_.size() || (filled && buffer_.size() < usual)) {
    buffer_.resize(std::clamp(buffer_.size() * 2, least, max_frame_size + least));
  } else if (end_ == 0 && buffer_.size() > 8 * usual) {
    buffer_ = std::vector<char>(usual);
  }
  // Reading stops just after a large frame, so that little of the next has to be moved.
  const std::size_t size = first_frame_size({buffer_.data(), end_});
  const bool is_large = size > usual / 8 && size > end_;
  const std::size_t stop = is_large ? std::min(size + least, buffer_.size()) : buffer_.size();
  return std::span(buffer_).subspan(end_, stop - end_);
}

void Deframer::feed(std::string_view bytes) {
  while (!bytes.empty()) {
    const auto room = space();
    if (room.empty()) throw std::logic_error("Deframer: take the frames before feeding more");
    const std::size_t count = bytes.copy(room.data(), room.size());
    commit(count);
    bytes.remove_prefix(count);
  }
}

std::optional<std::string_view> Deframer::next(std::size_t limit) {
  if (pending() < frame_header_size) return std::nullopt;
  const std::size_t length =
      first_frame_size({buffer_.data() + begin_, pending()}) - frame_header_size;
  if (length > limit) {
    throw BadFrame(
        fmt::format("a frame claims {} bytes and the limit is {}; is this ONI?", length, limit));
  }
  if (pending() < frame_header_size + length) return std::nullopt;
  const std::string_view body(buffer_.data() + begin_ + frame_header_size, length);
  begin_ += frame_header_size + length;
  return body;
}

Descriptor& Descriptor::operator=(Descriptor other) noexcept {
  std::swap(number_, other.number_);
  return *this;
}

Descriptor::~Descriptor() {
  if (number_ >= 0) ::close(number_);
}

Descriptor Descriptor::copy_of(int number) {
  Descriptor copy(::fcntl(number, F_DUPFD_CLOEXEC, 3));
  if (!copy) throw std::system_error(errno, std::generic_category(), "cannot copy a descriptor");
  return copy;
}

bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) return false;
    bytes.remove_prefix(std::max<ssize_t>(count, 0));
  }
  return true;
}

FrameFile::FrameFile(const std::filesystem::path& path)
    : name_(path.string()),
      file_(path == "-" ? Descriptor::copy_of(STDIN_FILENO)
                        : Descriptor(::open(path.c_str(), O_RDONLY | O_CLOEXEC))) {
  if (!file_) throw std::system_error(errno, std::generic_category(), "cannot read " + name_);
}

std::optional<std::string_view> FrameFile::next() {
  while (true) {
    if (const auto frame = frames_.next()) return frame;
    const auto room = frames_.space();
    const ssize_t count = ::read(file_.get(), room.data(), room.size());
    if (count == 0) return std::nullopt;
    if (count > 0) {
      frames_.commit(count);
    } else if (errno != EINTR) {
      throw std::system_error(errno, std::generic_category(), "cannot read " + name_);
    }
  }
}

}  // namespace oni
