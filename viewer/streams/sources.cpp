#include "viewer/streams/sources.hpp"

#include <fmt/core.h>

#include "grammars/source.hpp"

namespace viewer {
namespace {

constexpr std::size_t max_connections = 400;

}  // namespace

Sources::Sources(const Settings& settings, oni::Loop& loop, StreamTable& table, FairMutex& mutex,
                 std::function<void()> on_change)
    : settings_(settings),
      loop_(loop),
      table_(table),
      mutex_(mutex),
      on_change_(std::move(on_change)),
      interrupt_(loop.on_interrupt([this] { update([&] { interrupted_ = true; }); })) {
  const bool stays_private =
      settings.no_listening || (settings.headless && !settings.files.empty());
  if (settings.network_asked_for || !stays_private) open_endpoint();
}

void Sources::update(const std::function<void()>& change) {
  {
    const std::lock_guard lock(mutex_);
    change();
  }
  on_change_();
}

void Sources::open(const std::vector<std::string>& files) {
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

void Sources::reopen(int id, const std::vector<std::string>& files) {
  const IncomingStream* old = find_stream(table_.streams, id);
  if (old == nullptr) return;
  const int fresh = open_one(files, old->entry);
  if (sources_.contains(fresh) && sources_[fresh].link) {
    oni::Link& link = *sources_[fresh].link;
    IncomingStream& incoming = stream_of(fresh);
    if (const auto own = old->stream.params.find(""); own != old->stream.params.end()) {
      for (const oni::Parameter& parameter : own->second.parameters) {
        if (parameter.value != parameter.fallback)
          link.send(oni::SetParam{"", parameter.key, parameter.value});
      }
    }
    if (old->regrows) control(fresh, oni::SetParam{"", grow_key, "true"});
    // The old scene stays until the new one has a step to show.
    incoming.shown = old->shown;
    incoming.stepwise = true;
    incoming.mid_step_since = std::chrono::steady_clock::now();
  }
  remove(id);
}

void Sources::control(int id, const oni::Command& command) {
  const auto found = sources_.find(id);
  if (found == sources_.end() || !found->second.link || !found->second.incoming) return;
  Source& source = found->second;
  IncomingStream& incoming = *source.incoming;
  // A generator of ours listens from its start, though its hello may be long in coming.
  if ((!incoming.controllable && !source.child) || incoming.is_over()) return;
  const auto* change = std::get_if<oni::SetParam>(&command);
  if (change != nullptr && change->key == grow_key) {
    incoming.records = incoming.regrows = change->value == "true";
  } else if (change != nullptr && source.child && incoming.records && !incoming.regrows) {
    // --grow shows the first derivation only, but the timeline should outlast a change.
    control(id, oni::SetParam{"", grow_key, "true"});
  }
  source.link->send(command);
  source.silence->restart();
  if (oni::is<oni::Pause>(command)) incoming.state = IncomingStream::State::paused;
  if (oni::is<oni::Start>(command)) incoming.state = IncomingStream::State::running;
}

void Sources::remove(int id) {
  if (sources_.contains(id)) end(id, "");
  sources_.erase(id);
  std::erase_if(table_.streams, [&](const IncomingStream& incoming) { return incoming.id == id; });
}

void Sources::release_links() {
  taken_this_frame_ = 0;
  for (auto& [id, source] : sources_) {
    if (source.link) source.link->hold(false);
  }
}

void Sources::fail(const std::string& why) {
  failed_ = true;
  interrupted_ = interrupted_ || settings_.headless;
  table_.tell("error: " + why);
}

bool Sources::is_finished() const {
  if (interrupted_) return true;
  if (files_open_ > 0) return false;
  if (settings_.headless && !endpoint_) return true;
  if (settings_.streams) return streams_ended_ >= *settings_.streams;
  return settings_.headless && !settings_.host.empty() && streams_ended_ > 0;
}

void Sources::open_endpoint() {
  const auto on_link = [this](std::unique_ptr<oni::Link> link,
                              const std::optional<oni::Hello>& hello) {
    update([&] { admit(std::move(link), hello); });
  };
  const auto on_note = [this](const std::string& text) { update([&] { table_.tell(text); }); };
  const auto on_failed = [this](const std::string& why) { update([&] { fail(why); }); };
  endpoint_.emplace(loop_, settings_, Endpoint::Handlers{on_link, on_note, on_failed});
}

void Sources::admit(std::unique_ptr<oni::Link> link, const std::optional<oni::Hello>& hello) {
  if (sources_.size() >= max_connections) {
    link->reset_on_close();
    return table_.tell(
        fmt::format("refused {}: there are {} connections already", link->peer(), max_connections));
  }
  const int id = ++last_id_;
  sources_[id].name = link->peer();
  sources_[id].link = std::move(link);
  start_link(id);
  if (!settings_.host.empty()) stream_of(id);
  if (hello) receive(id, *hello);
}

int Sources::open_one(const std::vector<std::string>& files, const std::string& entry) {
  const int id = ++last_id_;
  sources_[id].name = grammars::to_utf8(std::filesystem::path(files[0]).filename().string());
  IncomingStream& incoming = stream_of(id);
  incoming.from_file = true;
  incoming.entry = entry;
  ++files_open_;
  const bool stored = scene::generator_for(files[0]).empty();
  incoming.records |= (stored || settings_.grows()) && (!settings_.headless || settings_.time);
  if (stored) {
    loop_.post([this, id, file = files[0]] { read_file(id, file); });
    return id;
  }
  try {
    start_generator(id, files);
  } catch (const std::exception& error) {
    end(id, error.what());
    sources_.erase(id);
  }
  return id;
}

void Sources::start_generator(int id, const std::vector<std::string>& files) {
  if (settings_.watches()) stream_of(id).files = files;
  const auto on_line = [this, id](const std::string& line) { update([&] { log_line(id, line); }); };
  const auto on_exit = [this, id](const std::string& failure) {
    update([&] {
      sources_.at(id).exit_failure = failure;
      link_ended(id, std::nullopt);
    });
  };
  std::vector<std::string> command = generator_command(settings_, files);
  // Of two options of one name, the last holds.
  if (const std::string& entry = stream_of(id).entry; !entry.empty())
    command.insert(std::ranges::find(command, "--"), "--name=" + entry);
  Source& source = sources_.at(id);
  source.child = std::make_unique<oni::Child>(
      loop_, oni::Child::Options{.command = command, .on_line = on_line, .on_exit = on_exit});
  source.link = source.child->take_link();
  source.link->send(oni::Hello{oni::protocol_version, "viewer"});
  start_link(id);
}

void Sources::log_line(int id, const std::string& line) {
  std::fputs((line + '\n').c_str(), stderr);
  std::string& log = sources_.at(id).log;
  log = (log + line + '\n').substr(0, 2000);
  // Its errors also come as reports, or when it ends.
  if (line.find(": warning: ") != line.npos || line.find(": note: ") != line.npos)
    table_.note(line);
}

/// Reads a slice at a time, so that connections are served in between.
void Sources::read_file(int id, const std::string& file) {
  if (!sources_.contains(id)) return;
  Source& source = sources_[id];
  try {
    if (!source.input) {
      source.input = std::make_unique<scene::SceneInput>(
          file, [this](const std::string& text) { update([&] { table_.tell(text); }); });
    }
    for (int i = 0; i < 64 && sources_.contains(id); ++i) {
      const auto command = source.input->next();
      if (!command) return update([&] { sources_.erase(id); });
      const std::lock_guard lock(mutex_);
      if (!oni::is<oni::Hello>(*command)) receive(id, *command);
    }
    on_change_();
    loop_.post([this, id, file] { read_file(id, file); });
  } catch (const std::exception& error) {
    update([&] {
      if (sources_.contains(id)) end(id, error.what());
      sources_.erase(id);
    });
  }
}

void Sources::start_link(int id) {
  Source& source = sources_.at(id);
  source.silence = std::make_unique<oni::Silence>(
      loop_, [this, id](int seconds) { return tell_of_silence(id, seconds); });
  const auto on_message = [this, id](oni::Command&& command) {
    const std::lock_guard lock(mutex_);
    receive(id, command);
  };
  const auto on_bad_message = [this, id](const std::string& what) {
    update([&] { table_.skip(stream_of(id), what); });
  };
  const auto on_end = [this, id](const oni::Ending& ending) {
    update([&] { link_ended(id, ending); });
  };
  const auto on_caught_up = [this, id] {
    sources_.at(id).silence->restart();
    on_change_();
  };
  source.link->decode_on_threads();
  source.link->start({.on_message = on_message,
                      .on_bad_message = on_bad_message,
                      .on_end = on_end,
                      .on_caught_up = on_caught_up});
}

bool Sources::tell_of_silence(int id, int seconds) {
  const std::lock_guard lock(mutex_);
  const IncomingStream* incoming = sources_.at(id).incoming;
  if (incoming == nullptr || !incoming->controllable ||
      incoming->state != IncomingStream::State::running)
    return false;
  table_.tell(fmt::format("{} has sent nothing for {} s", incoming->name, seconds));
  on_change_();
  return true;
}

IncomingStream& Sources::stream_of(int id) {
  Source& source = sources_.at(id);
  if (source.incoming == nullptr) source.incoming = &table_.add(id, source.name);
  return *source.incoming;
}

void Sources::receive(int id, const oni::Command& command) {
  Source& source = sources_.at(id);
  IncomingStream& incoming = stream_of(id);
  try {
    if (const auto* hello = std::get_if<oni::Hello>(&command)) {
      incoming.controllable = true;
      const bool is_named = !hello->stream.empty() && !incoming.from_file;
      if (const auto old = is_named ? table_.rename(incoming, hello->stream) : std::nullopt)
        remove(*old);
      for (const int old : table_.displaced_by(incoming)) remove(old);
    }
    table_.receive(incoming, command);
    if (oni::is<oni::Rest>(command)) check_actors();
    if (oni::is_end(command) && !source.child) end(id, "");
  } catch (const std::bad_alloc&) {
    return cut_off(id, "there is no memory left for it");
  } catch (const std::exception& error) {
    return cut_off(id, error.what());
  }
  if (oni::is<oni::Report>(command) && !source.child)
    base::tell(fmt::format("{}: {}", incoming.name, incoming.problem));
  const bool rationed = settings_.max_receive > 0 && !settings_.headless && source.link;
  if (rationed && ++taken_this_frame_ >= settings_.max_receive) {
    source.link->hold(true);
    on_change_();
  }
}

/// What the stream has made stays, and its sender sees the link break.
void Sources::cut_off(int id, const std::string& why) {
  if (oni::Link* link = sources_.at(id).link.get()) link->reset_on_close();
  end(id, why);
  sources_.erase(id);
  on_change_();
}

/// A generator's stream is over when both its link and its process are.
void Sources::link_ended(int id, const std::optional<oni::Ending>& ending) {
  Source& source = sources_.at(id);
  source.link_ended = source.link_ended || ending;
  if (source.child) {
    if (!source.link_ended || !source.exit_failure) return;
    const bool failed = !source.exit_failure->empty();
    const bool explains = failed && !source.log.empty() && stream_of(id).problem.empty();
    end(id, failed ? "its generator " + *source.exit_failure : "");
    if (explains) table_.note(stream_of(id).problem = source.log);
  } else if (ending->broken) {
    end(id, ending->reason);
  } else if (source.incoming != nullptr) {
    end(id, source.incoming->controllable ? "it hung up before the end of its stream" : "");
  }
  sources_.erase(id);
}

void Sources::end(int id, const std::string& problem) {
  IncomingStream& incoming = stream_of(id);
  if (incoming.is_over()) return;
  if (incoming.from_file) --files_open_;
  if (!incoming.from_file || !settings_.network_asked_for) ++streams_ended_;
  failed_ = failed_ || (incoming.from_file && !problem.empty());
  if (oni::Link* link = sources_.at(id).link.get()) link->finish();
  table_.end(incoming, problem);
  check_actors();
}

void Sources::check_actors() {
  // The actors may be in a stream that is still to come.
  if (!settings_.streams || is_finished()) table_.check_actors();
}

}  // namespace viewer
