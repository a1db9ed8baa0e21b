#include <fmt/core.h>

#include <list>

#include "arranger/operators/operators.hpp"
#include "oni/discovery.hpp"
#include "oni/greeting.hpp"
#include "oni/tcp.hpp"

namespace arranger {
namespace {

/// Takes the streams of generators that somebody else has started: those that call its port, or
/// one that listens.
class NetworkSource : public Operator {
 public:
  explicit NetworkSource(Context& context)
      : context_(context),
        expected_(context.values().has("Hostname") ? 1 : context.values().integer("Streams")) {
    context.values().has("Hostname") ? dial() : listen();
  }

  void work() override {
    senders_.remove_if([](const Sender& sender) { return sender.gone; });
    for (Sender& sender : senders_) sender.link->hold(!context_.can_send());
  }

  void control(const oni::Command& command) override {
    for (Sender& sender : senders_) sender.link->send(command);
  }

 private:
  struct Sender {
    std::unique_ptr<oni::Link> link;
    Scope scope;
    bool resting = false;
    bool complete = false;
    bool gone = false;
  };

  void dial() {
    const std::string host = context_.values().text("Hostname");
    const int port = context_.values().integer("Port");
    context_.wait_for("a generator on " + oni::address_text(host, port));
    dialler_ = oni::connect(
        context_.loop(),
        {.host = host,
         .port = port,
         .patience = oni::Seconds(context_.is_live() ? 1e8 : 30),
         .on_connected =
             [this, hello = oni::greeting("arranger")](std::unique_ptr<oni::Link> link) {
               link->send(hello);
               adopt(std::move(link));
             },
         .on_failed = [this](const std::string& why) { context_.fail(why); }});
  }

  void listen() {
    const Values& values = context_.values();
    const std::string address = values.has("Bind")       ? values.text("Bind")
                                : values.has("Announce") ? "0.0.0.0"
                                                         : "127.0.0.1";
    listener_.emplace(
        context_.loop(), oni::Listener::Options{address, values.integer("Port")},
        [this](std::unique_ptr<oni::Link> link, const auto&) { adopt(std::move(link)); },
        [this](const std::string& why) { context_.log(why); });
    context_.wait_for("generators on " + listener_->address());
    if (!values.has("Announce")) return;
    const auto warn = [this, alive = std::weak_ptr(alive_)](const std::string& text) {
      context_.loop().post([this, alive, text] {
        if (!alive.expired()) context_.log(text);
      });
    };
    announcement_ = oni::announce(values.text("Announce"), "arranger", listener_->address(), warn);
  }

  void adopt(std::unique_ptr<oni::Link> link) {
    const Scope scope = context_.scope(fmt::format("#{}", ++arrived_));
    Sender& sender = senders_.emplace_back(Sender{std::move(link), scope});
    sender.link->start(
        {.on_message = [this, &sender](oni::Command&& one) { receive(sender, std::move(one)); },
         .on_bad_message =
             [this](const std::string& what) {
               context_.log("warning: skipped a message: " + what);
             },
         .on_end = [this, &sender](const oni::Ending& ending) { ended(sender, ending); }});
    sender.link->hold(!context_.can_send());
    context_.wait_for("");
  }

  void receive(Sender& sender, oni::Command&& command) {
    if (sender.complete || oni::is<oni::Hello>(command) || oni::is_control(command)) return;
    sender.complete = oni::is_end(command);
    sender.resting = oni::is<oni::Rest>(command);
    if (sender.complete) return sender.link->finish();
    if (sender.resting) return settle();
    context_.send({std::move(command), sender.scope});
    if (!context_.can_send()) sender.link->hold(true);
  }

  void ended(Sender& sender, const oni::Ending& ending) {
    sender.gone = true;
    context_.wake();
    if (!sender.complete) {
      const std::string why =
          fmt::format("the stream of {} is incomplete: {}{}", sender.link->peer(), ending.reason,
                      dialler_ ? "; check the token" : "");
      if (dialler_) return context_.fail(why);
      context_.log("warning: " + why);
    }
    settle();
  }

  /// A live run goes on listening.
  void settle() {
    if (expected_ == 0 || arrived_ < expected_) return;
    if (std::ranges::all_of(senders_, &Sender::gone) && (dialler_ || !context_.is_live()))
      return context_.finish();
    if (std::ranges::all_of(senders_, [](const Sender& one) { return one.gone || one.resting; }))
      context_.send({oni::Rest{}});
  }

  Context& context_;
  int expected_;
  int arrived_ = 0;
  std::list<Sender> senders_;
  std::optional<oni::Listener> listener_;
  oni::Pending dialler_;
  std::shared_ptr<int> alive_ = std::make_shared<int>();
  oni::Pending announcement_;
};

}  // namespace

void add_network_source(Catalogue& catalogue) {
  using Type = Key::Type;
  catalogue.add(
      {"NetworkSource",
       Role::generator,
       "Takes the streams of generators that were started by hand",
       {{"Port", Type::integer, "30001", "The port that they send to; 0 is any", 0, 65535},
        {"Streams", Type::integer, "1", "It ends after that many streams; 0 is never", 0, 1e6},
        {"Bind", Type::text, "",
         "The address to listen on; by default 127.0.0.1, or with Announce 0.0.0.0"},
        {"Announce", Type::text, "", "A name by which generators find it, with -h @NAME"},
        {.name = "Hostname",
         .help = "Instead of listening, calls a generator that has --listen: its host, or @NAME",
         .announced_kind = "generator"}},
       make<NetworkSource>});
}

}  // namespace arranger
