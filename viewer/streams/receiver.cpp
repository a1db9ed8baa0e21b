#include "viewer/streams/receiver.hpp"

#include <fmt/core.h>

#include <map>

#include "grammars/source.hpp"
#include "oni/child.hpp"
#include "oni/silence.hpp"
#include "scene/formats/input.hpp"
#include "viewer/streams/endpoint.hpp"
#include "viewer/streams/fair_mutex.hpp"

namespace viewer {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::size_t max_connections = 400;
/// A step that takes longer than this is shown as it arrives.
constexpr auto longest_hold = std::chrono::milliseconds(400);
constexpr std::size_t most_faults_told = 20;

/// Where a stream comes from.
struct Source {
  /// Made with the first message, so that a mere probe of the port is no stream.
  IncomingStream* incoming = nullptr;
  std::string name;
  bool from_file = false;
  std::unique_ptr<oni::Child> child;
  std::unique_ptr<oni::Link> link;
  std::unique_ptr<oni::Silence> silence;
  std::unique_ptr<scene::SceneInput> input;
  /// Of a generator: what it wrote to standard error, and how far it has ended.
  std::string log;
  std::optional<std::string> exit_failure;
  bool link_ended = false;

  bool stepwise = false;
  bool step_is_fresh = false;
  std::optional<Clock::time_point> mid_step_since;
};

}  // namespace

class Receiver::Worker {
 public:
  Worker(const Settings& asked, std::function<void()> on_change)
      : settings(asked),
        on_change_(std::move(on_change)),
        interrupt_(loop.on_interrupt([this] { update([&] { interrupted = true; }); })) {
    const bool files_only = !settings.files.empty() && !settings.network_asked_for &&
                            (settings.headless || settings.no_listening);
    if (files_only || (settings.no_listening && !settings.network_asked_for)) return;
    open_door();
  }

  void open(const std::vector<std::string>& files) {
    std::vector<std::string> collage;
    for (const std::string& file : files) {
      const std::string extension = grammars::extension_of(file);
      if (extension == ".grammar" || extension == ".algebra") {
        collage.push_back(file);
      } else {
        open_one({file});
      }
    }
    if (!collage.empty()) open_one(collage.size() == 1 ? scene::with_partner(collage[0]) : collage);
  }

  void control(int id, const oni::Command& command) {
    const auto found = sources.find(id);
    if (found == sources.end() || !found->second.link || !found->second.incoming) return;
    IncomingStream& incoming = *found->second.incoming;
    if (!incoming.controllable || incoming.is_over()) return;
    found->second.link->send(command);
    found->second.silence->restart();
    if (oni::is<oni::Pause>(command)) incoming.state = IncomingStream::State::paused;
    if (oni::is<oni::Start>(command)) incoming.state = IncomingStream::State::running;
  }

  void remove(int id) {
    if (sources.contains(id)) end(id, "");
    sources.erase(id);
    std::erase_if(streams, [&](const IncomingStream& incoming) { return incoming.id == id; });
  }

  void release_links() {
    taken_this_frame_ = 0;
    for (auto& [id, source] : sources) {
      if (source.link) source.link->hold(false);
    }
  }

  template <class Change>
  void update(Change change) {
    {
      const std::lock_guard lock(mutex);
      change();
    }
    on_change_();
  }

  const Settings settings;
  oni::Loop loop;
  FairMutex mutex;  // Guards all below.
  std::list<IncomingStream> streams;
  std::map<int, Source> sources;
  std::vector<std::string> messages;
  int files_open = 0;
  int streams_ended = 0;
  bool networked = false;
  bool interrupted = false;
  bool failed = false;

 private:
  void open_door() {
    const auto on_link = [this](std::unique_ptr<oni::Link> link,
                                const std::optional<oni::Hello>& hello) {
      update([&] { admit(std::move(link), hello); });
    };
    const auto on_note = [this](const std::string& text) { update([&] { tell(text); }); };
    const auto on_failed = [this](const std::string& why) {
      update([&] {
        tell("error: " + why);
        failed = true;
        interrupted = settings.headless;
      });
    };
    endpoint_.emplace(loop, settings, Endpoint::Handlers{on_link, on_note, on_failed});
    networked = true;
  }

  void admit(std::unique_ptr<oni::Link> link, const std::optional<oni::Hello>& hello) {
    if (sources.size() >= max_connections) {
      link->reset_on_close();
      return tell(fmt::format("refused {}: there are {} connections already", link->peer(),
                              max_connections));
    }
    const int id = ++last_id_;
    sources[id].name = link->peer();
    sources[id].link = std::move(link);
    start_link(id);
    if (!settings.host.empty()) feed_of(id);
    if (hello) receive(id, *hello);
  }

  void open_one(const std::vector<std::string>& files) {
    const int id = ++last_id_;
    Source& source = sources[id];
    source.name = grammars::to_utf8(std::filesystem::path(files[0]).filename().string());
    source.from_file = true;
    ++files_open;
    const bool stored = scene::generator_for(files[0]).empty();
    const bool grows = std::ranges::count(settings.generator_options, "--grow") > 0;
    feed_of(id).records |= (stored || grows) && (!settings.headless || settings.time);
    if (stored) {
      return loop.post([this, id, file = files[0]] { read_file(id, file); });
    }
    try {
      start_generator(id, files);
    } catch (const std::exception& error) {
      end(id, error.what());
      sources.erase(id);
    }
  }

  void start_generator(int id, const std::vector<std::string>& files) {
    if (settings.watches()) feed_of(id).files = files;
    Source& source = sources[id];
    source.child = std::make_unique<oni::Child>(
        loop, oni::Child::Options{.command = generator_command(settings, files),
                                  .on_line =
                                      [this, id](const std::string& line) {
                                        std::fputs((line + '\n').c_str(), stderr);
                                        update([&] {
                                          sources[id].log =
                                              (sources[id].log + line + '\n').substr(0, 2000);
                                        });
                                      },
                                  .on_exit =
                                      [this, id](const std::string& failure) {
                                        update([&] {
                                          sources[id].exit_failure = failure;
                                          link_ended(id, std::nullopt);
                                        });
                                      }});
    source.link = source.child->take_link();
    source.link->send(oni::Hello{oni::protocol_version, "viewer"});
    start_link(id);
  }

  /// Reads a slice at a time, so that connections are served in between.
  void read_file(int id, const std::string& file) {
    if (!sources.contains(id)) return;
    Source& source = sources[id];
    try {
      if (!source.input) {
        source.input = std::make_unique<scene::SceneInput>(
            file, [this](const std::string& text) { update([&] { tell(text); }); });
      }
      for (int i = 0; i < 64 && sources.contains(id); ++i) {
        const auto command = source.input->next();
        if (!command) return update([&] { sources.erase(id); });
        const std::lock_guard lock(mutex);
        if (!oni::is<oni::Hello>(*command)) receive(id, *command);
      }
      on_change_();
      loop.post([this, id, file] { read_file(id, file); });
    } catch (const std::exception& error) {
      update([&] {
        end(id, error.what());
        sources.erase(id);
      });
    }
  }

  void start_link(int id) {
    sources[id].silence = std::make_unique<oni::Silence>(
        loop, [this, id](int seconds) { return tell_of_silence(id, seconds); });
    sources[id].link->start(
        {.on_message =
             [this, id](oni::Command&& command) {
               const std::lock_guard lock(mutex);
               receive(id, command);
             },
         .on_bad_message =
             [this, id](const std::string& what) { update([&] { skip(feed_of(id), what); }); },
         .on_end = [this,
                    id](const oni::Ending& ending) { update([&] { link_ended(id, ending); }); },
         .on_caught_up =
             [this, id] {
               sources.at(id).silence->restart();
               on_change_();
             }});
  }

  bool tell_of_silence(int id, int seconds) {
    const std::lock_guard lock(mutex);
    const IncomingStream* incoming = sources.at(id).incoming;
    if (incoming == nullptr || !incoming->controllable ||
        incoming->state != IncomingStream::State::running)
      return false;
    tell(fmt::format("{} has sent nothing for {} s", incoming->name, seconds));
    on_change_();
    return true;
  }

  IncomingStream& feed_of(int id) {
    Source& source = sources.at(id);
    if (source.incoming == nullptr) {
      auto budget = std::make_shared<scene::Budget>();
      budget->common = all_streams_;
      source.incoming = &streams.emplace_back(
          IncomingStream{.id = id,
                         .name = source.name,
                         .script = settings.behaviours,
                         .stream = scene::Stream({settings.texture_folders}, std::move(budget)),
                         .records = settings.film.is_wanted()});
    }
    return *source.incoming;
  }

  void receive(int id, const oni::Command& command) {
    Source& source = sources.at(id);
    IncomingStream& incoming = feed_of(id);
    try {
      if (const auto* hello = std::get_if<oni::Hello>(&command)) greet(source, *hello);
      incoming.apply(command);
      if (oni::is<oni::Report>(command) && !source.child)
        base::tell(fmt::format("{}: {}", incoming.name, incoming.problem));
    } catch (const oni::BadMessage& error) {
      skip(incoming, error.what());
    } catch (const scene::OverBudget& error) {
      return cut_off(id, error.what());
    } catch (const std::bad_alloc&) {
      return cut_off(id, "there is no memory left for it");
    }
    if (oni::is<oni::Tick, oni::Rest>(command)) {
      // The next step may begin before the screen asks, so this one is kept for it.
      if (!settings.headless && !std::exchange(source.step_is_fresh, true)) incoming.show();
      source.stepwise = true;
      source.mid_step_since.reset();
    } else if (!source.mid_step_since) {
      source.mid_step_since = Clock::now();
    }
    if (oni::is_end(command) && !source.child) end(id, "");
    const bool rationed = settings.max_receive > 0 && !settings.headless && source.link;
    if (rationed && ++taken_this_frame_ >= settings.max_receive) {
      source.link->hold(true);
      on_change_();
    }
  }

  /// What the stream has made stays, and its sender sees the link break.
  void cut_off(int id, const std::string& why) {
    if (oni::Link* link = sources.at(id).link.get()) link->reset_on_close();
    end(id, why);
    sources.erase(id);
    on_change_();
  }

  void greet(Source& source, const oni::Hello& hello) {
    IncomingStream& incoming = *source.incoming;
    incoming.controllable = true;
    if (hello.stream.empty() || source.from_file) return;
    incoming.name = hello.stream.substr(0, 200);
    const auto old = std::ranges::find_if(streams, [&](const IncomingStream& other) {
      return &other != &incoming && other.is_over() && other.name == incoming.name;
    });
    if (old == streams.end()) return;
    incoming.shown = old->shown;
    incoming.glides = old->glides + 1;
    incoming.visible = old->visible;
    source.stepwise = true;
    remove(old->id);
  }

  void skip(IncomingStream& incoming, const std::string& what) {
    incoming.problem = what;
    if (++incoming.skipped > most_faults_told) return;
    tell(fmt::format("warning: {}: skipped a message: {}{}", incoming.name, what.substr(0, 400),
                     incoming.skipped == most_faults_told ? " (more will only be counted)" : ""));
  }

  /// A generator's stream is over when both its link and its process are.
  void link_ended(int id, const std::optional<oni::Ending>& ending) {
    Source& source = sources.at(id);
    source.link_ended = source.link_ended || ending;
    if (source.child) {
      if (!source.link_ended || !source.exit_failure) return;
      if (!source.log.empty() && feed_of(id).problem.empty()) messages.push_back(source.log);
      end(id, source.exit_failure->empty() ? "" : "its generator " + *source.exit_failure);
    } else if (ending->broken) {
      end(id, ending->reason);
    } else if (source.incoming != nullptr) {
      end(id, source.incoming->controllable ? "it hung up before the end of its stream" : "");
    }
    sources.erase(id);
  }

  void end(int id, const std::string& problem) {
    IncomingStream& incoming = feed_of(id);
    if (incoming.is_over()) return;
    Source& source = sources.at(id);
    incoming.state = problem.empty() ? IncomingStream::State::ended : IncomingStream::State::broken;
    incoming.progress.reset();
    incoming.come_to_rest();
    if (source.link) source.link->finish();
    if (source.from_file) --files_open;
    if (!source.from_file || !settings.network_asked_for) ++streams_ended;
    if (problem.empty()) return;
    incoming.problem = problem;
    failed = failed || source.from_file;
    tell(problem.ends_with('^') ? problem : fmt::format("error: {}: {}", incoming.name, problem));
  }

  void tell(const std::string& text) {
    base::tell(text);
    if (messages.size() < 100) messages.push_back(text);
  }

  std::function<void()> on_change_;
  oni::Pending interrupt_;
  std::optional<Endpoint> endpoint_;
  scene::BudgetPtr all_streams_ =
      std::make_shared<scene::Budget>(scene::stream_memory_limit() / 2 * 3);
  int last_id_ = 0;
  int taken_this_frame_ = 0;
};

Receiver::Receiver(const Settings& settings, std::function<void()> on_change)
    : worker_(std::make_unique<Worker>(settings, std::move(on_change))) {
  worker_->open(settings.files);
  thread_ = std::thread([this] { worker_->loop.run(); });
}

Receiver::~Receiver() {
  worker_->loop.stop();
  thread_.join();
}

void Receiver::open(const std::vector<std::string>& files) {
  worker_->loop.post([w = worker_.get(), files] { w->update([&] { w->open(files); }); });
}

void Receiver::control(int id, const oni::Command& command) {
  worker_->loop.post(
      [w = worker_.get(), id, command] { w->update([&] { w->control(id, command); }); });
}

void Receiver::remove(int id) {
  worker_->loop.post([w = worker_.get(), id] { w->update([&] { w->remove(id); }); });
}

Snapshot Receiver::snapshot(bool everything) {
  const std::lock_guard lock(worker_->mutex);
  Snapshot snapshot;
  scene::Group group;
  for (IncomingStream& incoming : worker_->streams) {
    bool held = false;
    if (const auto found = worker_->sources.find(incoming.id); found != worker_->sources.end()) {
      Source& source = found->second;
      source.step_is_fresh = false;
      held = source.stepwise && source.mid_step_since &&
             Clock::now() - *source.mid_step_since < longest_hold;
    }
    held = held && !everything && incoming.shown.root && !incoming.is_over();
    if (!held) incoming.show();
    snapshot.holds_back = snapshot.holds_back || held;
    if (!incoming.visible) continue;
    snapshot.tracks.push_back({incoming.shown, incoming.steps});
    group.children.push_back(
        {incoming.shown.root, scene::Affine::Identity(), {}, std::uint32_t(incoming.id)});
    snapshot.ticks += incoming.stream.ticks;
    if (snapshot.view == oni::View{}) snapshot.view = incoming.stream.view;
  }
  snapshot.root = scene::make_primitive("", std::move(group));
  if (worker_->settings.max_receive > 0) {
    worker_->loop.post([w = worker_.get()] { w->release_links(); });
  }
  return snapshot;
}

void Receiver::with_streams(const std::function<void(std::list<IncomingStream>&)>& use) {
  const std::lock_guard lock(worker_->mutex);
  use(worker_->streams);
}

std::vector<std::string> Receiver::take_messages() {
  const std::lock_guard lock(worker_->mutex);
  return std::exchange(worker_->messages, {});
}

bool Receiver::is_finished() {
  const std::lock_guard lock(worker_->mutex);
  const Settings& settings = worker_->settings;
  if (worker_->interrupted) return true;
  if (worker_->files_open > 0) return false;
  if (settings.headless && !worker_->networked) return true;
  if (settings.streams) return worker_->streams_ended >= *settings.streams;
  return settings.headless && !settings.host.empty() && worker_->streams_ended > 0;
}

bool Receiver::has_failed() {
  const std::lock_guard lock(worker_->mutex);
  return worker_->failed;
}

}  // namespace viewer
