// The limits of the machine that the benchmarks are measured against. Each prints its seconds.
#include <fmt/core.h>
#include <netinet/in.h>
#include <unistd.h>

#include <charconv>
#include <chrono>
#include <map>
#include <thread>

#include "oni/channel.hpp"

namespace {

/// 64 bytes for each part, through loopback TCP.
void copy(long parts, int /*port*/) {
  const oni::Descriptor server(::socket(AF_INET, SOCK_STREAM, 0));
  const oni::Descriptor client(::socket(AF_INET, SOCK_STREAM, 0));
  sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  auto* any = reinterpret_cast<sockaddr*>(&address);
  socklen_t size = sizeof address;
  if (::bind(server.get(), any, size) != 0 || ::listen(server.get(), 1) != 0 ||
      ::getsockname(server.get(), any, &size) != 0 || ::connect(client.get(), any, size) != 0) {
    throw std::system_error(errno, std::generic_category(), "loopback");
  }
  const oni::Descriptor peer(::accept(server.get(), nullptr, nullptr));
  const std::jthread sender([&] {
    const std::string chunk(std::size_t{64} * 4096, 'x');
    for (long sent = 0; sent < parts; sent += 4096) oni::write_all(client.get(), chunk);
    ::shutdown(client.get(), SHUT_WR);
  });
  std::vector<char> buffer(1 << 18);
  while (::read(peer.get(), buffer.data(), buffer.size()) > 0) {
  }
}

/// It has the same seven digits as a float and as a double.
double number(long part, int i) { return double((part * 12 + i) * 7919 % 9999991) / 1e4; }

void decimals(long parts, int /*port*/) {
  std::array<char, 256> text{};
  long length = 0;
  for (long part = 0; part < parts; ++part) {
    char* end = text.data();
    for (int i = 0; i < 12; ++i) end = std::to_chars(end, end + 20, float(number(part, i))).ptr;
    length += end - text.data();
  }
  fmt::print("{} bytes\n", length);
}

/// No limit, but our side of decimals(): the same numbers, as one `create` for each part.
void creates(long parts, int port) {
  oni::Channel channel({.port = port}, "creates", {});
  oni::Command command = oni::Create{"", "@cube", {oni::Matrix{}}};
  auto& create = std::get<oni::Create>(command);
  create.trafos[0][15] = 1;
  for (long part = 0; part < parts; ++part) {
    create.name = std::to_string(part);
    for (int i = 0; i < 12; ++i) create.trafos[0][i + i / 3] = number(part, i);
    channel.send(command);
  }
  channel.finish();
}

/// The ant RLR, which stays near its start, on an array that wraps round.
void ant(long steps, int /*port*/) {
  constexpr unsigned side = 4096;
  constexpr std::array<unsigned, 3> turns{1, 3, 1};
  constexpr std::array<std::uint8_t, 3> colours{1, 2, 0};
  constexpr std::array<unsigned, 4> moves{1, side, -1U, -side};
  std::vector<std::uint8_t> cells(std::size_t{side} * side);
  unsigned place = 0;
  unsigned heading = 0;
  for (long step = 0; step < steps; ++step) {
    std::uint8_t& cell = cells[place];
    heading = (heading + turns[cell]) % 4;
    cell = colours[cell];
    place = (place + moves[heading]) % (side * side);
  }
  fmt::print("at {}\n", place);
}

}  // namespace

int main(int argc, char** argv) {
  const std::map<std::string, void (*)(long, int)> jobs = {
      {"copy", copy}, {"decimals", decimals}, {"creates", creates}, {"ant", ant}};
  if (argc < 3 || !jobs.contains(argv[1])) {
    fmt::print(stderr, "usage: limits copy|decimals|creates|ant COUNT [PORT]\n");
    return 2;
  }
  const auto start = std::chrono::steady_clock::now();
  jobs.at(argv[1])(std::stol(argv[2]), argc > 3 ? std::stoi(argv[3]) : 0);
  fmt::print("{}\n",
             std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
}
