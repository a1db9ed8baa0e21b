#include <fmt/core.h>

#include <charconv>
#include <cmath>

#include "oni/codec.hpp"
#include "oni/fast/decimal.hpp"

namespace oni {
namespace {

constexpr std::size_t number_room = 32;

/// The shortest text that is read as the same number.
inline char* write_number(char* out, double number) {
  // Matrices are mostly small integers, which print several times faster as such.
  if (std::abs(number) < 1e9 && number == int(number)) {
    if (number < 0 || number > 9) return std::to_chars(out, out + number_room, int(number)).ptr;
    *out = char('0' + int(number));
    return out + 1;
  }
  if (char* end = decimal::write(out, number)) return end;
  if (!std::isfinite(number)) throw BadMessage("a number is too large to send");
  return std::to_chars(out, out + number_room, number).ptr;
}

class Writer {
 public:
  explicit Writer(std::string& out) : out_(out) {}

  template <class Typed>
  [[gnu::flatten]] void command(const Typed& typed) {
    out_ += Typed::wire_name;
    out_ += ' ';
    parameters(typed);
  }

 private:
  template <class Typed>
  void parameters(const Typed& typed) {
    constexpr std::size_t count = std::tuple_size_v<decltype(typed.fields())>;
    out_ += '(';
    [[maybe_unused]] std::size_t index = 0;
    std::apply(
        [&](const auto&... field) {
          (parameter(field, index++ + Typed::optional_fields >= count), ...);
        },
        typed.fields());
    close();
  }

  template <class T>
  void parameter(const T& value, [[maybe_unused]] bool optional) {
    if constexpr (requires { value.empty(); }) {
      if (optional && value.empty()) return;
    }
    item(value);
  }

  template <class T>
  void item(const T& value) {
    write(value);
    out_ += ' ';
  }

  void close() {
    if (out_.back() == ' ') out_.pop_back();
    out_ += ')';
  }

  void write(double number) {
    char digits[number_room];
    out_.append(digits, write_number(digits, number) - digits);
  }

  template <std::size_t Size>
  void write(const std::array<double, Size>& numbers) {
    char text[Size * (number_room + 1) + 1];
    char* at = text;
    for (const double number : numbers) {
      *at++ = ' ';
      at = write_number(at, number);
    }
    text[0] = '(';
    *at++ = ')';
    out_.append(text, at - text);
  }

  void write(std::uint32_t number) { out_ += std::to_string(number); }

  void write(const std::string& text) {
    out_ += '"';
    std::size_t plain = 0;
    for (std::size_t i = 0; i < text.size(); ++i) {
      if (text[i] != '"' && text[i] != '\\' && text[i] != '\n') continue;
      out_.append(text, plain, i - plain).append({'\\', text[i] == '\n' ? 'n' : text[i]});
      plain = i + 1;
    }
    out_.append(text, plain);
    out_ += '"';
  }

  void write(const Data& data) {
    out_ += '<';
    out_ += data.base64();
    out_ += '>';
  }

  void write(const Point& point) {
    out_ += '(';
    for (const double value : point.position) item(value);
    if (point.texture) {
      for (const double value : *point.texture) item(value);
    }
    close();
  }

  void write(const Parameter& parameter) { parameters(parameter); }

  void write(const Coat& coat) {
    if (coat.amount == 1) return write(coat.texture);
    out_ += '(';
    item(coat.texture);
    item(coat.amount);
    close();
  }

  template <class T>
  void write(const std::optional<T>& value) {
    if (value) return write(*value);
    out_ += "nil";
  }

  template <std::ranges::range List>
  void write(const List& list) {
    out_ += '(';
    for (const auto& value : list) item(value);
    close();
  }

  std::string& out_;
};

template <class T>
std::size_t heap_bytes([[maybe_unused]] const T& value) {
  if constexpr (std::is_same_v<T, std::string>) {
    return value.size();
  } else if constexpr (std::is_same_v<T, Data>) {
    return value.base64().size();
  } else if constexpr (requires { value.has_value(); }) {
    return value ? heap_bytes(*value) : 0;
  } else if constexpr (requires { value.capacity(); }) {
    std::size_t bytes = 0;
    for (const auto& item : value) bytes += sizeof item + heap_bytes(item);
    return bytes;
  } else if constexpr (requires { value.fields(); }) {
    return std::apply([](const auto&... field) { return (0 + ... + heap_bytes(field)); },
                      value.fields());
  } else if constexpr (std::is_same_v<T, Coat>) {
    return value.texture.size();
  } else {
    return 0;
  }
}

}  // namespace

void append_frame(std::string& out, const Command& command) {
  const std::size_t start = out.size();
  try {
    // With room for the small messages that follow, bulk is copied once.
    if (is<CreateMany, CombMany, AddMesh, CreateTex>(command))
      out.reserve(start + weight(command) + 1024);
    out.append(frame_header_size, '\0');
    std::visit([&](const auto& typed) { Writer(out).command(typed); }, command);
    const std::size_t length = out.size() - start - frame_header_size;
    if (length > max_frame_size) {
      throw BadMessage(fmt::format("this {} takes {} bytes, and a frame holds at most {}",
                                   name_of(command), length, max_frame_size));
    }
    for (std::size_t i = 0; i < frame_header_size; ++i) out[start + i] = length >> (24 - 8 * i);
  } catch (const BadMessage&) {
    out.resize(start);
    throw;
  }
}

std::string to_text(const Command& command) {
  std::string frame;
  append_frame(frame, command);
  return frame.substr(frame_header_size);
}

std::size_t weight(const Command& command) {
  return std::visit([](const auto& typed) { return sizeof(Command) + heap_bytes(typed); }, command);
}

}  // namespace oni
