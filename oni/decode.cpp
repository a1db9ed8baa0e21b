#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "oni/codec.hpp"
#include "oni/fast/decimal.hpp"

namespace oni {
namespace {

/// Short items take many times their text in memory.
constexpr std::size_t max_list_bytes = std::size_t{256} << 20;

bool is_blank(char c) { return c == ' ' || c == '\n' || c == '\t' || c == '\r'; }
bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool is_utf8(std::string_view text) {
  for (std::size_t i = 0; i < text.size();) {
    const auto lead = std::uint8_t(text[i++]);
    if (lead < 0x80) continue;
    const int more = lead >= 0xf0 ? 3 : lead >= 0xe0 ? 2 : 1;
    if (lead < 0xc2 || lead > 0xf4 || i + more > text.size()) return false;
    // Overlong forms, surrogates and what lies beyond U+10FFFF, as in RFC 3629.
    const auto second = std::uint8_t(text[i]);
    if (second < 0xa0 ? lead == 0xe0 : lead == 0xed) return false;
    if (second < 0x90 ? lead == 0xf0 : lead == 0xf4) return false;
    for (int k = 0; k < more; ++k) {
      if ((text[i++] & 0xc0) != 0x80) return false;
    }
  }
  return true;
}

/// Reads values as the types of a command's fields direct, so nesting is bounded by those types.
class Reader {
 public:
  explicit Reader(std::string_view text)
      : begin_(text.data()), at_(begin_), end_(begin_ + text.size()) {}

  Command command() {
    peek();
    const char* start = at_;
    while (at_ != end_ && !is_blank(*at_) && *at_ != '(') ++at_;
    name_ = {start, at_};
    Command result;
    if (!read_named(result, std::make_index_sequence<std::variant_size_v<Command>>())) {
      std::string shown(name_.substr(0, 40));
      std::ranges::replace_if(
          shown, [](char c) { return c < ' ' || c > '~'; }, '?');
      throw BadMessage(fmt::format("unknown command '{}'", shown));
    }
    peek();
    if (at_ != end_) fail("the end of the message");
    return result;
  }

 private:
  template <std::size_t... Index>
  bool read_named(Command& result, std::index_sequence<Index...>) {
    return ((std::variant_alternative_t<Index, Command>::wire_name == name_ &&
             (parameters(result.emplace<Index>()), true)) ||
            ...);
  }

  template <class Typed>
  void parameters(Typed& typed) {
    constexpr std::size_t count = std::tuple_size_v<decltype(typed.fields())>;
    expect('(', "'('");
    [[maybe_unused]] std::size_t index = 0;
    [[maybe_unused]] const auto parameter = [&](auto& field) {
      if (index++ + Typed::optional_fields < count || peek() != ')') read(field);
    };
    std::apply([&](auto&... field) { (parameter(field), ...); }, typed.fields());
    expect(')', "')' after the last parameter");
  }

  [[noreturn]] void fail(std::string_view expected) const {
    throw BadMessage(fmt::format("{}: at byte {}, expected {}", name_, at_ - begin_, expected));
  }

  char peek() {
    if (at_ != end_ && *at_ > ' ') return *at_;
    while (at_ != end_ && is_blank(*at_)) ++at_;
    return at_ == end_ ? '\0' : *at_;
  }

  bool accept(char c) {
    if (peek() != c) return false;
    ++at_;
    return true;
  }

  void expect(char c, std::string_view what) {
    if (!accept(c)) fail(what);
  }

  bool ends_value(const char* place) const {
    return place == end_ || is_blank(*place) || *place == ')' || *place == '(';
  }

  bool accept_nil() {
    if (peek() != 'n' || !std::string_view(at_, end_).starts_with("nil")) return false;
    if (!ends_value(at_ + 3)) return false;
    at_ += 3;
    return true;
  }

  void read(std::span<double> numbers) {
    const char* at = at_;
    for (double& number : numbers) {
      if (at != end_ && *at == ' ') ++at;
      if (end_ - at > 1 && is_digit(at[0]) && (at[1] == ' ' || at[1] == ')')) {
        number = *at++ - '0';
      } else if (const char* after = decimal::read(at, end_, number)) {
        at = after;
      } else {
        at_ = at;
        read(number);
        at = at_;
      }
    }
    at_ = at;
  }

  void read(double& number) {
    if (peek() == '+') ++at_;
    auto result = std::from_chars(at_, end_, number);
    if (result.ec == std::errc() && result.ptr != end_ && *result.ptr == '#') {
      const double base = std::abs(number);
      if (!(base >= 2 && base <= 36) || base != int(base)) fail("a base from 2 to 36");
      std::int64_t magnitude = 0;
      result = std::from_chars(result.ptr + 1, end_, magnitude, int(base));
      number = number < 0 ? -double(magnitude) : double(magnitude);
    }
    if (result.ec != std::errc() || !ends_value(result.ptr) || !std::isfinite(number)) {
      fail("a finite number");
    }
    at_ = result.ptr;
  }

  void read(std::uint32_t& integer) {
    peek();
    const char* start = at_;
    double number = 0;
    read(number);
    if (number < 0 || number > end_of_stream || number != std::floor(number)) {
      at_ = start;
      fail("an integer from 0 to 4294967295");
    }
    integer = std::uint32_t(number);
  }

  void read(std::string& text) {
    expect('"', "a string");
    text.clear();
    while (true) {
      const char* start = at_;
      while (at_ != end_ && *at_ != '"' && *at_ != '\\') ++at_;
      text.append(start, at_ - start);
      if (at_ == end_) fail("the closing '\"'");
      if (*at_++ == '"') break;
      if (at_ == end_ || (*at_ != 'n' && *at_ != '"' && *at_ != '\\')) {
        fail("n, '\"' or '\\' after a backslash");
      }
      text += *at_ == 'n' ? '\n' : *at_;
      ++at_;
    }
    if (!is_utf8(text)) fail("a string in UTF-8");
  }

  void read(Data& data) {
    expect('<', "data, as <base64>");
    const std::size_t length = std::string_view(at_, end_).find('>');
    if (length == std::string_view::npos) fail("a closing '>'");
    if (length % 4 != 0) fail("base64 in groups of 4 characters");
    data = Data::from_base64({at_, length});
    at_ += length + 1;
  }

  void read(Point& point) {
    expect('(', "a point");
    read(std::span<double>(point.position));
    if (peek() != ')') read(std::span<double>(point.texture.emplace(std::array<double, 2>{})));
    expect(')', "')' after 3 or 5 numbers");
  }

  void read(Parameter& parameter) { parameters(parameter); }

  void read(Coat& coat) {
    if (!accept('(')) return read(coat.texture);
    read(coat.texture);
    read(coat.amount);
    expect(')', "')' after a colour and its amount");
  }

  template <std::size_t Size>
  void read(std::array<double, Size>& numbers) {
    if (!accept('(')) fail(fmt::format("a list of {} numbers", Size));
    read(std::span<double>(numbers));
    if (!accept(')')) fail(fmt::format("')' after {} numbers", Size));
  }

  template <class T>
  void read(std::optional<T>& value) {
    value.reset();
    if (!accept_nil()) read(value.emplace());
  }

  template <class T>
  void read(std::vector<T>& list) {
    if (accept_nil()) return;
    expect('(', "a list");
    while (!accept(')')) {
      list_bytes_ += sizeof(T);
      if (list_bytes_ > max_list_bytes) fail("fewer items: a message unpacks to at most 256 MiB");
      read(list.emplace_back());
    }
  }

  const char* begin_;
  const char* at_;
  const char* end_;
  std::string_view name_;
  std::size_t list_bytes_ = 0;
};

}  // namespace

Command decode(std::string_view text) { return Reader(text).command(); }

}  // namespace oni
