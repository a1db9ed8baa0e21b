#include "arranger/engine/spool.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cassert>

#include "scene/stream/stream.hpp"

namespace arranger {

namespace {

constexpr std::size_t buffer_size = 128 << 10;

[[noreturn]] void fail() {
  const int cause = errno;
  throw std::system_error(
      cause, std::generic_category(),
      "cannot keep the stream in " + std::filesystem::temp_directory_path().string());
}

}  // namespace

void Spool::append(const Message& message) {
  std::string frames;
  if (scopes_[scope_written_] != message.scope) {
    scope_written_ = std::ranges::find(scopes_, message.scope) - scopes_.begin();
    if (scope_written_ == scopes_.size()) scopes_.push_back(message.scope);
    oni::append_frame(frames, oni::Hello{std::uint32_t(scope_written_)});
  }
  oni::append_frame(frames, message.command);
  for (const oni::Command& rider : message.riders) oni::append_frame(frames, rider);
  append_frames(frames);
}

void Spool::append_frames(std::string_view frames) {
  if (buffer_.size() + frames.size() < buffer_size) {
    buffer_ += frames;
    return;
  }
  write(buffer_);
  buffer_.clear();
  write(frames);
}

void Spool::write(std::string_view bytes) {
  if (!file_) {
    std::string name = std::filesystem::temp_directory_path() / "anima-XXXXXX";
    file_ = oni::Descriptor(::mkostemp(name.data(), O_CLOEXEC));
    if (!file_) fail();
    ::unlink(name.c_str());
  }
  if (!oni::write_all(file_.get(), bytes)) fail();
  written_ += bytes.size();
}

void Spool::rewind() {
  read_ = scope_read_ = 0;
  frames_ = {};
}

void Spool::skip() {
  read_ = size();
  scope_read_ = scope_written_;
  if (frames_.pending() != 0) frames_ = {};
}

std::string Spool::look_ahead(std::size_t most) const {
  assert(read_ <= size());
  std::string bytes;
  if (read_ >= written_) {
    bytes = buffer_.substr(read_ - written_, most);
  } else {
    bytes.resize(std::min(most, written_ - read_));
    if (::pread(file_.get(), bytes.data(), bytes.size(), off_t(read_)) != std::ssize(bytes)) fail();
  }
  return bytes;
}

std::string Spool::read_bytes(std::size_t most) {
  std::string bytes = look_ahead(std::max(most, oni::frame_header_size));
  std::size_t end = 0;
  std::size_t next = oni::first_frame_size(bytes);
  while (next <= bytes.size()) {
    end = next;
    next += oni::first_frame_size(std::string_view(bytes).substr(end));
  }
  if (end == 0) {
    bytes = look_ahead(next);
  } else {
    bytes.resize(end);
  }
  read_ += bytes.size();
  return bytes;
}

std::optional<Message> Spool::next() {
  while (has_unread()) {
    const auto frame = frames_.next();
    if (!frame) {
      const std::string bytes = look_ahead(buffer_size);
      read_ += bytes.size();
      frames_.feed(bytes);
      continue;
    }
    Message message{oni::decode(*frame), scopes_[scope_read_]};
    const auto* mark = std::get_if<oni::Hello>(&message.command);
    if (mark == nullptr) return message;
    assert(mark->version < scopes_.size());
    scope_read_ = mark->version;
  }
  return std::nullopt;
}

void Journal::note(const oni::Command& command) {
  constexpr std::size_t small_message = 200;
  if (oni::is<oni::Destroy, oni::Set, oni::Clear>(command)) outdated_ = size();
  if (oni::is<oni::Modify, oni::Paint, oni::Tick>(command)) outdated_ += small_message;
}

void Journal::compact_if_due() {
  if (outdated_ < size() / 4 || size() < due_at_ || has_unread()) return;
  std::vector<std::pair<Scope, scene::Stream>> streams;
  rewind();
  while (const auto message = next()) {
    auto found =
        std::ranges::find(streams, message->scope, [](const auto& entry) { return entry.first; });
    if (found == streams.end())
      found = streams.emplace(found, message->scope, scene::TextureAccess{.defer = true});
    try {
      found->second.apply(message->command);
    } catch (const oni::BadMessage&) {  // NOLINT(bugprone-empty-catch): its receiver reported it.
    } catch (const scene::OverBudget&) {
      due_at_ = 2 * size();  // The history has to do, since part of the outcome would not.
      return skip();
    }
  }
  Journal compacted;
  for (const auto& entry : streams) {
    entry.second.replay([&](const oni::Command& command) {
      compacted.append({command, entry.first});
    });
  }
  compacted.due_at_ += 2 * compacted.size();
  compacted.skip();
  *this = std::move(compacted);
}

}  // namespace arranger
