#include "viewer/text/document.hpp"

#include <sys/stat.h>

#include "base/atomic_file.hpp"
#include "grammars/source.hpp"

namespace viewer {
namespace {

std::string as_shown(const std::string& bytes) {
  return grammars::Source("", bytes, grammars::Source::Typography::keep).text();
}

std::size_t hash_of(const std::string& text) { return std::hash<std::string>()(text); }

std::string with_returns(const std::string& text) {
  std::string bytes;
  for (const char c : text) bytes += c == '\n' ? "\r\n" : std::string_view(&c, 1);
  return bytes;
}

}  // namespace

Document::Document(std::filesystem::path path, Journal journal,
                   const std::optional<std::string>& starter)
    : path_(std::move(path)), journal_(std::move(journal)), seen_(stamp()) {
  is_new_ = starter && seen_ == Stamp{};
  disk_bytes_ = is_new_ ? *starter : grammars::read_bytes(path_);
  disk_text_ = as_shown(disk_bytes_);
  buffer = TextBuffer(disk_text_);
  base_ = hash_of(disk_text_);
  if (const auto entry = journal_.find(path_)) {
    buffer.assign(as_shown(entry->text) == disk_text_ ? disk_text_ : entry->text);
    kept_ = buffer.revision();
    recovered_ = true;
    conflict_ = !is_new_ && std::exchange(base_, entry->base) != entry->base;
  }
}

Document::Stamp Document::stamp() const {
  struct stat status {};
  if (::stat(path_.c_str(), &status) != 0) return {};
  return {status.st_mtim.tv_sec, status.st_mtim.tv_nsec, status.st_size,
          std::int64_t(status.st_ino)};
}

void Document::read_disk() {
  std::string bytes;
  try {
    bytes = grammars::read_bytes(path_);
  } catch (const std::runtime_error&) {
    // Some editors take the file away for a moment as they save it.
    is_missing_ = !is_new_;
    return;
  }
  is_missing_ = is_new_ = false;
  if (bytes == disk_bytes_) return;
  const bool has_changes = buffer.text() != disk_text_;
  disk_bytes_ = std::move(bytes);
  disk_text_ = as_shown(disk_bytes_);
  if (has_changes) {
    conflict_ = hash_of(disk_text_) != base_;
  } else {
    revert();
  }
}

void Document::look_at_disk() {
  if (std::exchange(seen_, stamp()) == seen_) return;
  ++disk_revision_;
  read_disk();
}

void Document::keep_safe() {
  if (!is_modified()) {
    if (!std::exchange(kept_, std::nullopt)) return;
    conflict_ = recovered_ = false;
    base_ = hash_of(disk_text_);
    journal_.forget(path_);
  } else if (std::exchange(kept_, buffer.revision()) != buffer.revision()) {
    journal_.keep({path_, base_, buffer.text()});
  }
}

bool Document::save() {
  look_at_disk();
  // A coarse clock may give two saves one stamp.
  read_disk();
  if (has_conflict()) return false;
  if (is_modified() || is_new_) save_as(path_);
  return true;
}

void Document::save_as(const std::filesystem::path& path) {
  const bool has_returns = disk_bytes_.find("\r\n") != std::string::npos;
  std::string bytes = has_returns ? with_returns(buffer.text()) : buffer.text();
  base::AtomicFile file(path);
  file.write(bytes);
  file.commit();
  journal_.forget(path_);
  journal_.forget(path);
  path_ = path;
  disk_bytes_ = std::move(bytes);
  disk_text_ = buffer.text();
  base_ = hash_of(disk_text_);
  seen_ = stamp();
  ++disk_revision_;
  kept_.reset();
  is_new_ = is_missing_ = conflict_ = recovered_ = false;
}

void Document::revert() {
  buffer.assign(disk_text_);
  base_ = hash_of(disk_text_);
  is_missing_ = conflict_ = recovered_ = false;
  if (std::exchange(kept_, std::nullopt)) journal_.forget(path_);
}

}  // namespace viewer
