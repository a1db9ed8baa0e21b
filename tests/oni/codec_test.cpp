#include <random>
#include "tests/unit.hpp"

#include "oni/frames.hpp"

using namespace oni;

namespace {

/// Fills any field of any command.
class Filler {
 public:
  std::vector<Command> all_commands() {
    return make(std::make_index_sequence<std::variant_size_v<Command>>());
  }

 private:
  template <std::size_t... Index>
  std::vector<Command> make(std::index_sequence<Index...>) {
    return {filled<std::variant_alternative_t<Index, Command>>()...};
  }

  template <class T>
  T filled() {
    T value{};
    if constexpr (requires { value.fields(); }) {
      std::apply(
          [this](auto&... field) { ((field = filled<std::decay_t<decltype(field)>>()), ...); },
          value.fields());
    } else if constexpr (std::is_same_v<T, std::string>) {
      for (auto left = random_() % 6; left > 0; --left)
        value += std::array{"a", "\"", "\\", "\n", " ", "ü", "(", "nil", "<"}[random_() % 9];
    } else if constexpr (std::is_same_v<T, double>) {
      value = random_() % 2 == 0 ? double(random_() % 20) - 9
                                 : std::ldexp(double(random_()) - 9e18, int(random_() % 400) - 260);
    } else if constexpr (std::is_integral_v<T>) {
      value = T(random_());
    } else if constexpr (std::is_same_v<T, Data>) {
      value = Data::pack(filled<std::vector<std::uint8_t>>());
    } else if constexpr (std::is_same_v<T, Point>) {
      value = {filled<decltype(value.position)>(), filled<decltype(value.texture)>()};
    } else if constexpr (std::is_same_v<T, Coat>) {
      value = {filled<std::string>(), random_() % 2 == 0 ? 1 : filled<double>()};
    } else if constexpr (requires { value.has_value(); }) {
      if (random_() % 3 != 0) value = filled<typename T::value_type>();
    } else {
      if constexpr (requires { value.resize(0); }) value.resize(random_() % 4);
      for (auto& item : value) item = filled<typename T::value_type>();
    }
    return value;
  }

  std::mt19937_64 random_{7};
};

std::string frames_of(const std::vector<Command>& commands) {
  std::string bytes;
  for (const Command& command : commands) append_frame(bytes, command);
  return bytes;
}

/// RFC 4648, a bit at a time.
std::string plain_base64(const std::vector<std::uint8_t>& bytes) {
  std::string text;
  for (std::size_t bit = 0; bit < 8 * bytes.size(); bit += 6) {
    int digit = 0;
    for (std::size_t i = bit; i < bit + 6; ++i)
      digit = 2 * digit + (i < 8 * bytes.size() ? bytes[i / 8] >> (7 - i % 8) & 1 : 0);
    text += "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"[digit];
  }
  return text + std::string((4 - text.size() % 4) % 4, '=');
}

}  // namespace

TEST_CASE("every command survives the round trip") {
  Filler filler;
  for (int round = 0; round < 300; ++round) {
    for (const Command& command : filler.all_commands()) {
      CAPTURE(to_text(command));
      REQUIRE(decode(to_text(command)) == command);
    }
  }
}

TEST_CASE("frames can arrive a byte at a time") {
  const std::vector<Command> sent = Filler().all_commands();
  std::vector<Command> received;
  Deframer frames;
  for (const char byte : frames_of(sent)) {
    frames.feed({&byte, 1});
    while (const auto frame = frames.next()) received.push_back(decode(*frame));
  }
  CHECK(received == sent);
  CHECK(frames.pending() == 0);
}

TEST_CASE("every truncation is noticed") {
  for (const Command& command : Filler().all_commands()) {
    const std::string frame = frames_of({command});
    for (std::size_t length = 0; length < frame.size(); ++length) {
      Deframer frames;
      frames.feed(frame.substr(0, length));
      REQUIRE((!frames.next() && frames.pending() == length));
      if (length >= frame_header_size)
        REQUIRE_THROWS_AS(decode(frame.substr(4, length - 4)), BadMessage);
    }
  }
}

TEST_CASE("the bytes of version 1") {
  CHECK(frames_of({Tick{end_of_stream}}) == std::string("\0\0\0\x11tick (4294967295)", 21));
  CHECK(to_text(Set{"a\"\n", "p"}) == R"(set ("a\"\n" "p" nil nil nil))");
  CHECK(decode("tick( 16#ff )") == Command(Tick{255}));
  CHECK(decode("progress (-2e-3)") == Command(Progress{-0.002}));
  CHECK(Data::from_base64("AACAPw==").unpack<float>() == std::vector{1.F});
}

TEST_CASE("wrong values are refused") {
  for (const char* text :
       {"progress (inf)", "progress (nan)", "progress (1e999)", "tick (-1)", "tick (37#1)",
        "tick (1 2)", "tick (1) x", "report (\"\xff\")", "nothing ()"}) {
    CAPTURE(text);
    CHECK_THROWS_AS(decode(text), BadMessage);
  }
  Deframer frames;
  frames.feed({"\x08\0\0\x01", 4});
  CHECK_THROWS_AS(frames.next(), BadFrame);
}

TEST_CASE("the vector code for base64 agrees with the definition") {
  std::mt19937 random(3);
  std::vector<std::uint8_t> bytes;
  for (int size = 1; size < 300; ++size) {
    bytes.push_back(std::uint8_t(random()));
    std::string text = plain_base64(bytes);
    REQUIRE(Data::pack(bytes).base64() == text);
    REQUIRE(Data::from_base64(text).unpack<std::uint8_t>() == bytes);
    text[random() % (text.size() - 2)] = "-_ \x80\n!"[random() % 6];
    REQUIRE_THROWS_AS(Data::from_base64(text).unpack<std::uint8_t>(), BadMessage);
  }
}
