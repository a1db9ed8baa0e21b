#include "oni/tcp.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <netinet/tcp.h>

#include <boost/asio/connect.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/ip/v6_only.hpp>
#include <map>

#include "oni/discovery.hpp"
#include "oni/token.hpp"

namespace oni {

namespace asio = boost::asio;
using asio::ip::tcp;
using boost::system::error_code;

namespace {

std::string text_of(const tcp::endpoint& endpoint) {
  return address_text(endpoint.address().to_string(), endpoint.port());
}

std::unique_ptr<Link> link_over(Loop& loop, tcp::socket socket) {
  error_code ignored;
  const tcp::endpoint remote = socket.remote_endpoint(ignored);
  const bool is_here = remote.address().is_loopback() ||
                       remote.address() == socket.local_endpoint(ignored).address();
  Descriptor input(socket.release());
  const auto set = [&](int level, int option, int value) {
    ::setsockopt(input.get(), level, option, &value, sizeof value);
  };
  ::fcntl(input.get(), F_SETFD, FD_CLOEXEC);
  set(IPPROTO_TCP, TCP_NODELAY, 1);
  set(SOL_SOCKET, SO_KEEPALIVE, 1);
  set(IPPROTO_TCP, TCP_KEEPIDLE, 3);
  set(IPPROTO_TCP, TCP_KEEPINTVL, 1);
  set(IPPROTO_TCP, TCP_KEEPCNT, 5);
  Descriptor output = Descriptor::copy_of(input.get());
  auto link = std::make_unique<Link>(loop, std::move(input), std::move(output), text_of(remote));
  if (!is_here) link->offer_packing();
  return link;
}

class Dialler : public std::enable_shared_from_this<Dialler> {
 public:
  Dialler(Loop& loop, Dial dial)
      : loop_(loop), dial_(std::move(dial)), resolver_(loop.context()), socket_(loop.context()) {}

  void start() {
    deadline_ = loop_.after(dial_.patience, [this] {
      shared_from_this()->fail(fmt::format("nobody listens on {} ({})",
                                           address_text(dial_.host, dial_.port), last_error_));
    });
    is_announced() ? look_for_module() : resolve(dial_.host, dial_.port);
  }

 private:
  bool is_announced() const { return dial_.host.starts_with('@'); }

  /// The token goes to whoever answers, so the name has to be exact, and one module's alone.
  void look_for_module() {
    retry_ = discover(loop_, [this](std::vector<Module> found, const std::string& failure) {
      const auto self = shared_from_this();
      if (!failure.empty()) return fail(fmt::format("cannot look for {}: {}", dial_.host, failure));
      std::erase_if(found, [this](const Module& one) { return '@' + one.name != dial_.host; });
      if (found.empty()) return try_again("it is not announced; see 'anima discover'");
      if (found.size() == 1) return resolve(found[0].address, found[0].port);
      // A module that has ended stays listed for a second.
      if (!std::exchange(was_ambiguous_, true)) {
        retry_ = loop_.after(Seconds(2), [this] { look_for_module(); });
        return;
      }
      fail(fmt::format("{} is announced by both {} and {}; name one by its address", dial_.host,
                       found[0].address, found[1].address));
    });
  }

  void resolve(const std::string& host, int port) {
    resolver_.async_resolve(
        host, std::to_string(port), tcp::resolver::numeric_service,
        [weak = weak_from_this()](const error_code& error, tcp::resolver::results_type found) {
          const auto self = weak.lock();
          if (!self || !self->deadline_) return;
          if (error) {
            return self->fail(
                fmt::format("cannot find the host '{}' ({})", self->dial_.host, error.message()));
          }
          self->endpoints_ = std::move(found);
          self->attempt();
        });
  }

  void attempt() {
    asio::async_connect(socket_, endpoints_,
                        [weak = weak_from_this()](const error_code& error, const tcp::endpoint&) {
                          const auto self = weak.lock();
                          if (self && self->deadline_) self->attempted(error);
                        });
  }

  void attempted(const error_code& error) {
    // Dialling a free port on this host again and again can connect a socket to itself.
    error_code ignored;
    if (!error && socket_.local_endpoint(ignored) != socket_.remote_endpoint(ignored)) {
      deadline_.reset();
      return dial_.on_connected(link_over(loop_, std::move(socket_)));
    }
    socket_ = tcp::socket(loop_.context());
    try_again(error.message());
  }

  void try_again(const std::string& why) {
    last_error_ = why;
    retry_ = loop_.after(delay_, [this] { is_announced() ? look_for_module() : attempt(); });
    delay_ = std::min(delay_ * 1.3, Seconds(0.5));
    if (const Task waiting = std::exchange(dial_.on_waiting, nullptr)) waiting();
  }

  void fail(const std::string& why) {
    deadline_.reset();
    retry_.reset();
    socket_ = tcp::socket(loop_.context());
    dial_.on_failed(why);
  }

  Loop& loop_;
  Dial dial_;
  tcp::resolver resolver_;
  tcp::resolver::results_type endpoints_;
  tcp::socket socket_;
  std::string last_error_ = "no answer";
  Seconds delay_{0.02};
  bool was_ambiguous_ = false;
  Pending deadline_;
  Pending retry_;
};

}  // namespace

std::string address_text(const std::string& host, int port) {
  if (host.starts_with('@')) return host;
  const bool ipv6 = host.find(':') != std::string::npos;
  return ipv6 ? fmt::format("[{}]:{}", host, port) : fmt::format("{}:{}", host, port);
}

bool is_loopback(const std::string& host) {
  error_code error;
  const auto address = asio::ip::make_address(host, error);
  return host == "localhost" || (!error && address.is_loopback());
}

class Listener::State : public std::enable_shared_from_this<State> {
 public:
  State(Loop& loop, Options options, Accept accept, Refuse refuse)
      : acceptor(loop.context()),
        loop_(loop),
        token_(std::move(options.token)),
        accept_(std::move(accept)),
        refuse_(std::move(refuse)) {
    try {
      const tcp::endpoint endpoint = *tcp::resolver(loop.context())
                                          .resolve(options.address, std::to_string(options.port),
                                                   tcp::resolver::numeric_service)
                                          .begin();
      if (token_.empty() && !endpoint.address().is_loopback()) token_ = ensure_token();
      acceptor.open(endpoint.protocol());
      ::fcntl(acceptor.native_handle(), F_SETFD, FD_CLOEXEC);
      acceptor.set_option(tcp::acceptor::reuse_address(true));
      if (endpoint.address().is_v6()) acceptor.set_option(asio::ip::v6_only(false));
      acceptor.bind(endpoint);
      acceptor.listen();
    } catch (const boost::system::system_error& error) {
      const bool taken = error.code() == asio::error::address_in_use;
      throw std::runtime_error(fmt::format(
          "cannot listen on {}: {}", address_text(options.address, options.port),
          taken ? fmt::format("port {} is in use; choose another with -p, or a free one with -p 0",
                              options.port)
                : error.code().message()));
    }
  }

  void accept() {
    acceptor.async_accept([weak = weak_from_this()](const error_code& error, tcp::socket socket) {
      const auto self = weak.lock();
      if (!self) return;
      if (error) {
        // Out of descriptors, most likely: trying again at once would spin.
        self->retry_ = self->loop_.after(Seconds(0.2), [raw = self.get()] { raw->accept(); });
        return;
      }
      self->accept();
      self->greet(link_over(self->loop_, std::move(socket)));
    });
  }

  tcp::acceptor acceptor;

 private:
  struct Stranger {
    std::unique_ptr<Link> link;
    Pending deadline;
  };
  static constexpr std::size_t max_strangers = 64;
  static constexpr std::size_t max_hello_size = 16 << 10;

  void greet(std::unique_ptr<Link> link) {
    if (token_.empty()) return accept_(std::move(link), std::nullopt);
    if (strangers_.size() == max_strangers) refuse(strangers_.begin()->first, "it said nothing");
    const std::uint64_t id = next_id_++;
    link->start({.on_message = [this, id](Command&& command) { admit(id, command); },
                 .on_bad_message = [this, id](const std::string& what) { refuse(id, what); },
                 .on_end = [this, id](const Ending& ending) { refuse(id, ending.reason); }},
                max_hello_size);
    strangers_[id] = {std::move(link),
                      loop_.after(Seconds(5), [this, id] { refuse(id, "it said nothing"); })};
  }

  void admit(std::uint64_t id, const Command& command) {
    const auto* hello = std::get_if<Hello>(&command);
    if (hello == nullptr) return refuse(id, "it did not begin with a hello that holds the token");
    if (!same_token(hello->token.value_or(""), token_)) return refuse(id, "its token is wrong");
    const auto self = shared_from_this();
    accept_(std::move(strangers_.extract(id).mapped().link), *hello);
  }

  void refuse(std::uint64_t id, const std::string& why) {
    const auto stranger = strangers_.extract(id);
    stranger.mapped().link->reset_on_close();
    refuse_(fmt::format("refused {}: {}", stranger.mapped().link->peer(), why));
  }

  Loop& loop_;
  std::string token_;
  Accept accept_;
  Refuse refuse_;
  std::map<std::uint64_t, Stranger> strangers_;
  std::uint64_t next_id_ = 0;
  Pending retry_;
};

Listener::Listener(Loop& loop, Options options, Accept accept, Refuse refuse)
    : state_(
          std::make_shared<State>(loop, std::move(options), std::move(accept), std::move(refuse))) {
  state_->accept();
}

Listener::~Listener() = default;

int Listener::port() const { return state_->acceptor.local_endpoint().port(); }

std::string Listener::address() const { return text_of(state_->acceptor.local_endpoint()); }

Pending connect(Loop& loop, Dial dial) {
  auto dialler = std::make_shared<Dialler>(loop, std::move(dial));
  dialler->start();
  return dialler;
}

}  // namespace oni
