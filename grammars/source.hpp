#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "base/messages.hpp"
#include "base/utf8.hpp"

/// The one front end through which every text file is read.
namespace grammars {

inline constexpr std::size_t max_source_size = std::size_t{512} << 20;

/// All the bytes of a file. Throws std::runtime_error.
std::string read_bytes(const std::filesystem::path& path);

/// From now on read_bytes() gives this text for the file, on this thread, until the file is saved.
void stand_in_for(const std::filesystem::path& path, std::string text);

/// Tells `observer` of every file that read_bytes() opens on this thread, while it lives. That is
/// how a generator learns which files must travel with it to another host.
class ReadObserver {
 public:
  explicit ReadObserver(std::function<void(const std::filesystem::path&)> observer);
  ReadObserver(const ReadObserver&) = delete;
  ReadObserver& operator=(const ReadObserver&) = delete;
  ~ReadObserver();
};

/// The file that `name` means in a file of `folder`. On a host to which the inputs were copied,
/// ANIMA_INPUT_ROOT names the copy's root, and absolute names lead there. Failing that
/// name, it is one that differs only in case, or in typeset dashes and quotes.
std::filesystem::path resolve_path(const std::filesystem::path& folder, const std::string& name);

/// The extension in lower case, with its dot.
std::string extension_of(const std::filesystem::path& path);

/// A name in UTF-8, whatever bytes the file system or the command line gave for it.
std::string to_utf8(std::string_view bytes);

/// A text in UTF-8 with "\n" line ends, whatever it was saved as. Copies share the text.
class Source {
 public:
  /// Whether arrows, minus signs and quotes from typeset documents become their ASCII forms.
  enum class Typography { replace, keep };

  /// Takes UTF-8, UTF-16 or Windows-1252, any line ends, no-break spaces and a final Ctrl-Z.
  Source(std::string name, std::string_view bytes, Typography typography = Typography::replace);
  static Source load(const std::filesystem::path& path,
                     Typography typography = Typography::replace);

  const std::string& name() const { return content_->name; }
  const std::string& text() const { return content_->text; }

 private:
  struct Content {
    std::string name;
    std::string text;
  };
  std::shared_ptr<const Content> content_;
};

/// A fault in a file. what() is "file:line:column: error: …", then the line with a caret.
struct SourceError : base::LocatedError {
  using LocatedError::LocatedError;
};

/// A place in a source.
struct Location {
  Source source;
  std::size_t offset = 0;

  /// The place where `piece`, a view into the source's text, begins.
  static Location of(const Source& source, std::string_view piece);
  /// From 1.
  std::size_t line() const;
  /// "file:line:column: severity: message", the line, and a caret.
  std::string describe(std::string_view severity, std::string_view message) const;
  std::string warning(std::string_view message) const { return describe("warning", message); }
  [[noreturn]] void fail(std::string_view message) const;
};

}  // namespace grammars
