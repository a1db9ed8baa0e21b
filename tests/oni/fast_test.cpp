// The fast paths of the codec and the link, each against the plain one.
#include <sys/socket.h>

#include <cfenv>
#include <charconv>
#include <random>
#include <thread>
#include "tests/unit.hpp"

#include "oni/fast/decimal.hpp"
#include "oni/fast/packing.hpp"
#include "oni/fast/steps.hpp"
#include "oni/fast/workers.hpp"
#include "oni/link.hpp"

namespace fast_test {

using namespace oni;
using Matrix34 = std::array<double, 12>;

std::string shortest(double number) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), number).ptr};
}

TEST_CASE("short decimals are written and read as by the standard library") {
  std::mt19937_64 random(5);
  int written = 0;
  int read = 0;
  for (int i = 0; i < 200'000; ++i) {
    const auto digits = random() % std::uint64_t(std::pow(10, 1 + random() % 17));
    double number = double(digits) / std::pow(10, random() % 12) * (i % 2 == 0 ? 1 : -1);
    if (i % 5 == 0) number = std::nextafter(number, 1);
    const std::string text = shortest(number);
    std::array<char, 17> own{};
    if (char* end = decimal::write(own.data(), number)) {
      ++written;
      if (std::string(own.data(), end) != text) FAIL(text);
    }
    const std::string followed =
        text + std::string(" ) () ())").substr(random() % 2, random() % 12);
    const std::vector<char> exact(followed.begin(), followed.end());
    double back = 0;
    if (const char* end = decimal::read(exact.data(), exact.data() + exact.size(), back)) {
      ++read;
      if (end != exact.data() + text.size() || shortest(back) != text) FAIL(text);
    }
  }
  CHECK(written > 40'000);
  CHECK(read > 20'000);
}

TEST_CASE("a list takes every way to write a number, and names the byte of a wrong one") {
  const auto view = [](const std::string& numbers) {
    return *std::get<View>(decode("view (nil (" + numbers + ") (\"padding=1\"))")).towards_eye;
  };
  CHECK(view("007.50 -0.125 3") == std::array{7.5, -0.125, 3.0});
  CHECK(view("1.5e2\n+4  16#ff") == std::array{150.0, 4.0, 255.0});
  CHECK(view("1. .5 12345678.123456789") == std::array{1.0, 0.5, 12345678.123456789});
  CHECK_THROWS_WITH(view("1.5 2.5.1 3"), Catch::Contains("at byte 15"));
  for (const char* wrong : {"1 - 3", "1 2x 3", "1 --2 3", "1 2", "1 2\xb0 3"})
    CHECK_THROWS_AS(view(wrong), BadMessage);
}

Matrix34 product(const Matrix34& a, const Matrix34& b) {
  Matrix34 result{0, 0, 0, 0, 0, 0, 0, 0, 0, a[9], a[10], a[11]};
  for (int i = 0; i < 36; ++i) result[i / 3] += a[i % 3 * 3 + i / 3 % 3] * b[i / 9 * 3 + i % 3];
  return result;
}

/// A walk that chooses among so many steps, each with a turn about two axes and a scaling.
steps::Members walk(std::size_t size, std::size_t choices, double scale = 1) {
  std::mt19937 random(size);
  Matrix34 at{scale, 0, 0, 0, scale, 0, 0, 0, scale};
  std::vector<float> numbers;
  std::vector<std::uint32_t> colours;
  for (std::size_t i = 0; i < size; ++i) {
    const auto choice = double(random() % choices);
    const double c = std::cos(choice + 1);
    const double s = std::sin(choice + 1);
    const double k = 1 + s / 1000;
    at = product(product(at, {c, s, 0, -s, c, 0, 0, 0, 1}),
                 {k, 0, 0, 0, k * s, k * c, 0, -k * c, k * s, 0, 1, 0});
    numbers.insert(numbers.end(), at.begin(), at.end());
    colours.push_back(0xff000000 + random() % choices);
  }
  return {Data::pack(numbers), Data::pack(colours)};
}

/// Returns the bytes of text that it takes.
std::size_t check_round_trip(const steps::Members& members) {
  const Data packed = steps::pack(members).value();
  CHECK((steps::pack(members, steps::Path::plain) == packed));
  CHECK((steps::unpack(packed) == members));
  CHECK((steps::unpack(packed, steps::Path::plain) == members));
  return packed.base64().size();
}

TEST_CASE("packed members keep every bit, and repeated steps take few bytes") {
  CHECK(check_round_trip(walk(4096, 20)) < 16 * 4096);
  CHECK(check_round_trip(walk(4096, 1 << 30)) < 52 * 4096);
  for (const double scale : {1e-42, 1e-33, 1e-13, 1e18, 1e37})
    check_round_trip(walk(300, 5, scale));
  check_round_trip({walk(100, 3).matrices});
  check_round_trip({Data(), Data()});

  std::mt19937 random(9);
  // 0, -0, 1, just below 1, the least and the greatest float, infinity, and no number.
  const std::array<std::uint32_t, 8> special{0, 1U << 31,   0x3f800000, 0x3f7fffff,
                                             1, 0x7f7fffff, 0xff800000, 0x7fc00001};
  for (const unsigned share : {0, 2, 4}) {
    std::vector<std::uint32_t> bits(12 * 3000);
    for (auto& one : bits) one = random() % 4 < share ? special[random() % 8] : random();
    check_round_trip({Data::pack(bits), Data::pack(std::span(bits).first(3000))});
  }
}

TEST_CASE("the way that a program rounds does not change what it packs") {
  const steps::Members members = walk(500, 5);
  std::fesetround(FE_UPWARD);
  const Data packed = steps::pack(members).value();
  const int rounding = std::fegetround();
  std::fesetround(FE_TONEAREST);
  CHECK(rounding == FE_UPWARD);
  CHECK((steps::unpack(packed) == members));
}

TEST_CASE("damaged packed members are refused") {
  const steps::Members members = walk(40, 3);
  const auto bytes = steps::pack(members)->unpack<std::uint8_t>();
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    REQUIRE_THROWS_AS(steps::unpack(Data::pack(std::span(bytes).first(i))), BadMessage);
    auto changed = bytes;
    changed[i] ^= 1 << i % 8;
    try {
      const bool is_harmless = steps::unpack(Data::pack(changed)) == members;
      REQUIRE(is_harmless);
    } catch (const BadMessage& error) {
      REQUIRE_THAT(error.what(), Catch::Contains("damaged"));
    }
  }
}

CreateMany batch_of(const steps::Members& members) {
  return {"m", "@cube", "affine", members.matrices, members.colours};
}

TEST_CASE("what packing would not shorten, or is faulty, goes as it is") {
  std::mt19937 random(2);
  std::vector<std::uint32_t> noise(1200);
  for (auto& one : noise) one = random();
  const steps::Members good = walk(100, 3);
  std::string frames;
  append_frame(frames, batch_of({Data::pack(noise)}));
  append_frame(frames, batch_of({good.matrices, walk(99, 3).colours}));
  append_frame(frames, batch_of({Data::from_base64(std::string(6400, '!'))}));
  append_frame(frames, CreateMany{"m", "@cube", "shift", good.matrices});
  std::string packed = frames;
  packing::pack(packed);
  CHECK((packed == frames));
}

std::pair<Descriptor, Descriptor> socket_pair() {
  int ends[2];
  REQUIRE(::socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
  return {Descriptor(ends[0]), Descriptor(ends[1])};
}

Link link_over(Loop& loop, const Descriptor& socket) {
  return {loop, Descriptor::copy_of(socket.get()), Descriptor::copy_of(socket.get()), "test"};
}

TEST_CASE("links pack after an offer, and their handlers see no difference") {
  const bool offers = GENERATE(false, true);
  const auto [near, far] = socket_pair();
  const steps::Members members = walk(4096, 20);
  const std::vector<Command> sent{Hello{}, batch_of(members), Tick{},
                                  CombMany{"p", "@cone", "affine", members.matrices}};
  Loop loop;
  Link sender = link_over(loop, near);
  Link receiver = link_over(loop, far);
  std::vector<Command> heard;
  std::vector<Command> heard_back;
  std::size_t bytes = 0;
  sender.start({[&](Command&& command) {
    heard_back.push_back(command);
    if (!is<Start>(command)) return;
    for (std::size_t i = 1; i < sent.size(); ++i) sender.send(sent[i]);
    bytes = sender.queued();
    sender.finish();
  }});
  receiver.start({.on_message =
                      [&](Command&& command) {
                        if (is<Hello>(command)) loop.post([&] { receiver.send(Start{}); });
                        heard.push_back(std::move(command));
                      },
                  .on_end = [&](const Ending&) { loop.stop(); }});
  if (offers) sender.offer_packing();
  sender.send(sent[0]);
  loop.run();
  CHECK((heard == sent));
  CHECK((heard_back == std::vector<Command>{Start{}}));
  CHECK((offers ? bytes < 2 * 4096 * 16 : bytes > 2 * 4096 * 64));
}

/// What a link's handlers are told of these bytes, which it is made to hold back now and then.
std::vector<std::string> heard_of(const std::string& bytes, bool on_threads) {
  const auto sockets = socket_pair();
  const std::jthread writer([&] {
    write_all(sockets.first.get(), bytes);
    ::shutdown(sockets.first.get(), SHUT_WR);
  });
  Loop loop;
  Link link = link_over(loop, sockets.second);
  std::vector<std::string> heard;
  if (on_threads) link.decode_on_threads();
  link.start({[&](Command&& command) {
                heard.push_back(to_text(command));
                if (heard.size() % 1500 != 0) return;
                link.hold(true);
                loop.post([&] { link.hold(false); });
              },
              [&](const std::string& what) { heard.push_back(what); },
              [&](const Ending& ending) {
                heard.push_back(ending.reason);
                loop.stop();
              }});
  loop.run();
  return heard;
}

std::string creates(int count) {
  std::string frames;
  for (int i = 0; i < count; ++i)
    append_frame(frames, Create{std::to_string(i), "@cube", {Matrix{i / 7.0, i / 8.0}}});
  return frames;
}

TEST_CASE("decoding on threads keeps the order of messages, faults and the end", "[threads]") {
  std::string bytes;
  append_frame(bytes, Hello{});
  packing::add_offer(bytes);
  std::string batches;
  append_frame(batches, batch_of(walk(4096, 20)));
  std::string packed = batches;
  packing::pack(packed);
  bytes += creates(4000) + batches + std::string("\0\0\0\x08tock (0)", 12) + packed + creates(4000);
  const std::string end =
      GENERATE(std::string(), std::string("\0\0\0\x08ti", 6), std::string("GET / HTTP/1.1"));
  const std::vector<std::string> plain = heard_of(bytes + end, false);
  REQUIRE(plain.size() == 8005);
  CHECK((plain[4003] == plain[4001]));
  CHECK((heard_of(bytes + end, true) == plain));
}

TEST_CASE("a link and its loop can go while workers decode for it", "[threads]") {
  const std::string bytes = creates(2000);
  for (int round = 0; round < 10; ++round) {
    const auto [near, far] = socket_pair();
    REQUIRE(::send(near.get(), bytes.data(), bytes.size(), MSG_DONTWAIT) > 0);
    Loop loop;
    auto link = std::make_unique<Link>(loop, Descriptor::copy_of(far.get()), Descriptor(), "test");
    int heard = 0;
    link->decode_on_threads();
    link->start({[&](Command&&) {
      ++heard;
      loop.stop();
      link.reset();
    }});
    loop.run();
    CHECK(heard == 1);
  }
}

TEST_CASE("a shared loop does each index once, and passes a failure on", "[threads]") {
  std::vector<int> visits(1000);
  const auto work = [&](std::size_t index) {
    ++visits[index];
    if (index == 700) throw std::runtime_error("at 700");
  };
  CHECK_THROWS_WITH(workers::for_each(visits.size(), work), "at 700");
  CHECK(visits == std::vector(1000, 1));
}

}  // namespace fast_test
