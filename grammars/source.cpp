#include "grammars/source.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <fstream>
#include <map>
#include <optional>
#include <set>

#include "base/text.hpp"
#include "base/utf8.hpp"

namespace grammars {
namespace {

thread_local std::function<void(const std::filesystem::path&)> read_observer;

class Normaliser {
 public:
  explicit Normaliser(Source::Typography typography) : typography_(typography) {}

  void put(char32_t c) {
    const bool second_half = c == '\n' && previous_ == '\r';
    previous_ = c;
    if (second_half || c == 0xfeff || c == 0x200b || c == 0xad) return;
    if (c == '\r' || c == 0x85 || c == 0x2028 || c == 0x2029) return append('\n');
    const bool blank = c == 0xa0 || (c >= 0x2000 && c <= 0x200a) || c == 0x202f || c == 0x3000;
    if (blank || c == '\f' || c == '\v') return append(' ');
    if (c < 0x80 || typography_ == Source::Typography::keep) return append(c);
    if (c == U'→' || c == U'⟶' || c == U'⇒') {
      text += "->";
    } else if (c == U'≤' || c == U'≥') {
      text += c == U'≤' ? "<=" : ">=";
    } else {
      constexpr std::u32string_view typeset = U"−–—‐‑“”„‘’′∗∧";
      constexpr std::string_view ascii = "-----\"\"\"'''*^";
      const std::size_t index = typeset.find(c);
      append(index == typeset.npos ? c : char32_t(ascii[index]));
    }
  }

  std::string text;

 private:
  void append(char32_t c) {
    if (c < 0x80) return text.push_back(char(c));
    text += base::encode_utf8(c);
  }

  Source::Typography typography_;
  char32_t previous_ = 0;
};

void read_utf16(std::string_view bytes, bool big_endian, Normaliser& out) {
  const auto unit = [&](std::size_t at) {
    return char32_t(std::uint8_t(bytes[at + (big_endian ? 0 : 1)]) << 8 |
                    std::uint8_t(bytes[at + (big_endian ? 1 : 0)]));
  };
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    char32_t c = unit(at);
    if ((c & 0xfc00) == 0xd800 && at + 3 < bytes.size() && (unit(at + 2) & 0xfc00) == 0xdc00) {
      at += 2;
      c = 0x10000 + ((c & 0x3ff) << 10) + (unit(at) & 0x3ff);
    }
    out.put((c & ~0x7ffU) == 0xd800 ? U'?' : c);
  }
}

std::string normalise(std::string_view bytes, Source::Typography typography) {
  Normaliser out(typography);
  out.text.reserve(bytes.size() + 1);
  const bool wide = bytes.size() >= 2 && (bytes[0] == '\0') != (bytes[1] == '\0');
  if (wide || bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff")) {
    read_utf16(bytes, bytes[0] == '\0' || bytes[0] == '\xfe', out);
  } else {
    for (std::size_t at = 0; at < bytes.size();) out.put(base::next_character(bytes, at));
  }
  const std::size_t last = out.text.find_last_not_of(std::string_view("\x1a\n \0", 4));
  const std::size_t control_z = out.text.find('\x1a', last + 1);
  if (control_z != std::string::npos) out.text.resize(control_z);
  if (!out.text.ends_with('\n')) out.text += '\n';
  if (out.text.find('\0') == std::string::npos) return std::move(out.text);
  // A zero would cut a file name short, and make the text look like UTF-16 once it is saved.
  std::string text;
  for (const char c : out.text) text += c == '\0' ? "\ufffd" : std::string_view(&c, 1);
  return text;
}

/// The text, and when the file had last been written.
thread_local std::map<std::filesystem::path,
                      std::pair<std::string, std::filesystem::file_time_type>>
    stand_ins;

std::filesystem::file_time_type written(const std::filesystem::path& path) {
  std::error_code missing;
  return std::filesystem::last_write_time(path, missing);
}

/// The entry of that name, or else the first that reads the same in a source, in any case.
std::filesystem::path entry_like(const std::filesystem::path& folder,
                                 const std::filesystem::path& name) {
  std::error_code ignored;
  if (std::filesystem::exists(folder / name, ignored)) return folder / name;
  const auto as_read = [](const std::filesystem::path& one) {
    return base::lower(normalise(one.string(), Source::Typography::replace));
  };
  std::set<std::filesystem::path> alike;
  for (const auto& entry : std::filesystem::directory_iterator(folder / ".", ignored)) {
    if (as_read(entry.path().filename()) == as_read(name)) alike.insert(entry.path().filename());
  }
  return folder / (alike.empty() ? name : *alike.begin());
}

}  // namespace

void stand_in_for(const std::filesystem::path& path, std::string text) {
  stand_ins[path] = {std::move(text), written(path)};
}

std::string read_bytes(const std::filesystem::path& path) {
  const auto refuse = [&](std::string_view why) {
    return std::runtime_error(fmt::format("cannot read {}: {}", path.string(), why));
  };
  std::ifstream file(path, std::ios::binary);
  if (!file) throw refuse(std::strerror(errno));
  if (std::filesystem::is_directory(path)) throw refuse("it is a folder");
  if (read_observer) read_observer(path);
  if (const auto typed = stand_ins.find(path);
      typed != stand_ins.end() && typed->second.second == written(path))
    return typed->second.first;
  std::error_code no_size;
  const std::size_t size = std::filesystem::file_size(path, no_size);
  const std::string too_large = fmt::format("it is larger than {} MiB", max_source_size >> 20);
  if (!no_size && size > max_source_size) throw refuse(too_large);
  std::string bytes;
  bytes.reserve(no_size ? 0 : size);
  char chunk[1 << 16];
  while (file.read(chunk, sizeof chunk) || file.gcount() > 0) {
    if (bytes.size() >= max_source_size) throw refuse(too_large);
    bytes.append(chunk, file.gcount());
  }
  if (file.bad()) throw refuse(std::strerror(errno));
  return bytes;
}

ReadObserver::ReadObserver(std::function<void(const std::filesystem::path&)> observer) {
  read_observer = std::move(observer);
}

ReadObserver::~ReadObserver() { read_observer = nullptr; }

std::filesystem::path resolve_path(const std::filesystem::path& folder, const std::string& name) {
  const char* root = std::getenv("ANIMA_INPUT_ROOT");
  std::filesystem::path whole =
      root != nullptr && name.starts_with('/') ? std::filesystem::path(root + name) : folder / name;
  std::error_code ignored;
  if (std::filesystem::exists(whole, ignored)) return whole;
  std::filesystem::path found = whole.root_path();
  for (const std::filesystem::path& step : whole.relative_path()) found = entry_like(found, step);
  return std::filesystem::exists(found, ignored) ? found : whole;
}

std::string extension_of(const std::filesystem::path& path) {
  return base::lower(path.extension().string());
}

std::string to_utf8(std::string_view bytes) {
  std::string text = normalise(bytes, Source::Typography::keep);
  text.pop_back();
  return text;
}

Source::Source(std::string name, std::string_view bytes, Typography typography)
    : content_(std::make_shared<Content>(Content{std::move(name), normalise(bytes, typography)})) {}

Source Source::load(const std::filesystem::path& path, Typography typography) {
  return {path.string(), read_bytes(path), typography};
}

Location Location::of(const Source& source, std::string_view piece) {
  return {source, std::size_t(piece.data() - source.text().data())};
}

std::size_t Location::line() const {
  const std::string& text = source.text();
  return 1 + std::count(text.begin(), text.begin() + std::min(offset, text.size() - 1), '\n');
}

std::string Location::describe(std::string_view severity, std::string_view message) const {
  const std::string_view text = source.text();
  const std::size_t at = std::min(offset, text.size() - 1);
  const std::size_t start = at == 0 ? 0 : text.rfind('\n', at - 1) + 1;
  const auto column = 1 + std::ranges::count_if(text.substr(start, at - start),
                                                [](char c) { return !base::continues_utf8(c); });
  // Of a very long line, only the part round the caret is shown.
  constexpr std::size_t reach = 100;
  std::size_t from = at - start > reach ? at - reach : start;
  std::size_t to = std::min(text.find('\n', at), at + reach);
  while (base::continues_utf8(text[from])) ++from;
  while (base::continues_utf8(text[to])) ++to;
  std::string shown(text.substr(from, to - from));
  std::ranges::replace_if(
      shown, [](char c) { return std::uint8_t(c) < ' ' && c != '\t'; }, '?');
  std::string indent;
  for (const char c : text.substr(from, at - from)) {
    if (!base::continues_utf8(c)) indent += c == '\t' ? '\t' : ' ';
  }
  return fmt::format("{}:{}:{}: {}: {}\n{}\n{}^", source.name(), line(), column, severity, message,
                     shown, indent);
}

void Location::fail(std::string_view message) const {
  throw SourceError(describe("error", message));
}

}  // namespace grammars
