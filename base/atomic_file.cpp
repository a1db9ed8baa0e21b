#include "base/atomic_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>

#include "oni/token.hpp"

namespace base {

namespace fs = std::filesystem;

namespace {

constexpr std::size_t buffer_size = 256 << 10;

std::string scratch_name(const fs::path& path) {
  return path.parent_path() / (".anima-" + oni::new_token().substr(0, 12));
}

}  // namespace

AtomicFile::AtomicFile(const fs::path& path) : path_(path) {
  std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size is then an error that we can report.
  struct stat old {};
  const bool exists = ::stat(path.c_str(), &old) == 0;
  in_place_ = exists && !S_ISREG(old.st_mode);
  if (in_place_) {
    file_ = oni::Descriptor(::open(path.c_str(), O_WRONLY | O_CLOEXEC));
    if (!file_) fail();
    return;
  }
  if (fs::is_symlink(path)) path_ = fs::weakly_canonical(path);
  const fs::path folder = path_.has_parent_path() ? path_.parent_path() : ".";
  file_ = oni::Descriptor(::open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666));
  if (!file_) {
    scratch_ = scratch_name(path_);
    file_ =
        oni::Descriptor(::open(scratch_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666));
  }
  if (!file_) fail();
  if (exists) ::fchmod(file_.get(), old.st_mode & 0777);
}

AtomicFile::~AtomicFile() {
  if (!scratch_.empty()) ::unlink(scratch_.c_str());
}

void AtomicFile::fail() const {
  throw std::system_error(errno, std::generic_category(), "cannot write " + path_.string());
}

void AtomicFile::write(std::string_view bytes) {
  buffer_ += bytes;
  if (buffer_.size() >= buffer_size) flush();
}

void AtomicFile::write_frame(const oni::Command& command) {
  oni::append_frame(buffer_, command);
  if (buffer_.size() >= buffer_size) flush();
}

void AtomicFile::overwrite(std::size_t offset, std::string_view bytes) {
  flush();
  if (::pwrite(file_.get(), bytes.data(), bytes.size(), off_t(offset)) != std::ssize(bytes)) fail();
}

void AtomicFile::flush() {
  if (!oni::write_all(file_.get(), buffer_)) fail();
  flushed_ += buffer_.size();
  buffer_.clear();
}

void AtomicFile::commit() {
  flush();
  if (in_place_) return;
  if (::fdatasync(file_.get()) != 0) fail();
  if (scratch_.empty()) {
    scratch_ = scratch_name(path_);
    const std::string self = fmt::format("/proc/self/fd/{}", file_.get());
    if (::linkat(AT_FDCWD, self.c_str(), AT_FDCWD, scratch_.c_str(), AT_SYMLINK_FOLLOW) != 0)
      fail();
  }
  if (::rename(scratch_.c_str(), path_.c_str()) != 0) fail();
  scratch_.clear();
}

}  // namespace base
