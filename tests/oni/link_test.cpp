#include <sys/socket.h>

#include "tests/unit.hpp"

#include "oni/tcp.hpp"

using namespace oni;

namespace {

struct Heard {
  int messages = 0;
  int bad_messages = 0;
  bool broken = false;
};

Heard hear(const std::string& bytes) {
  int ends[2];
  REQUIRE(::socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
  REQUIRE(write_all(Descriptor(ends[1]).get(), bytes));
  Loop loop;
  Heard heard;
  Link link(loop, Descriptor(ends[0]), Descriptor(), "test");
  link.start({[&](Command&&) { ++heard.messages; },
              [&](const std::string&) { ++heard.bad_messages; },
              [&](const Ending& ending) {
                heard.broken = ending.broken;
                loop.stop();
              }});
  loop.run();
  return heard;
}

}  // namespace

TEST_CASE("a bad message, a hang-up and a broken link are told apart") {
  const std::string good("\0\0\0\x08tick (0)", 12);
  const std::string bad("\0\0\0\x08tock (0)", 12);
  const Heard clean = hear(good + bad + good);
  CHECK(std::tuple(clean.messages, clean.bad_messages, clean.broken) == std::tuple(2, 1, false));
  const Heard cut = hear(good + good.substr(0, 7));
  CHECK(std::tuple(cut.messages, cut.bad_messages, cut.broken) == std::tuple(1, 0, true));
}

TEST_CASE("many connections talk both ways, and only those with the token") {
  constexpr std::uint32_t count = 40;
  Loop loop;
  std::vector<std::unique_ptr<Link>> links;
  std::vector<Pending> diallers;
  std::uint32_t sum = 0;
  std::uint32_t over = 0;
  std::uint32_t refused = 0;
  const Listener listener(
      loop, {"127.0.0.1", 0, "secret"},
      [&](std::unique_ptr<Link> link, const std::optional<Hello>&) {
        link->start({[echo = link.get()](Command&& command) {
          echo->send(command);
          echo->finish();
        }});
        links.push_back(std::move(link));
      },
      [&](const std::string&) { ++refused; });
  for (std::uint32_t i = 1; i <= count; ++i) {
    diallers.push_back(connect(
        loop, {.host = "127.0.0.1",
               .port = listener.port(),
               .on_connected = [&, i](std::unique_ptr<Link> link) {
                 link->start(
                     {.on_message = [&](Command&& command) { sum += std::get<Tick>(command).type; },
                      .on_end =
                          [&](const Ending&) {
                            if (++over == count) loop.stop();
                          }});
                 link->send(Hello{protocol_version, "", i % 2 == 1 ? "secret" : "guess"});
                 link->send(Tick{i});
                 links.push_back(std::move(link));
               }}));
  }
  loop.run();
  CHECK(sum == count * count / 4);
  CHECK(refused == count / 2);
}
