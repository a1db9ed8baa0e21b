#include "generators/kit/destination.hpp"

#include <unistd.h>

#include "scene/graph/stats.hpp"

namespace kit {

Destination::Destination(const Options& options, const std::string& stream_name, Pacer& pacer)
    : Destination(options, stream_name, pacer, nullptr) {}

Destination::Destination(const Options& options, const std::string& stream_name, Pacer& pacer,
                         oni::Sink sink)
    : frames_on_output_(options.out == "-"), sink_(std::move(sink)) {
  if (options.stats) tables_.emplace();
  const bool networked = options.host_given || options.port || options.listen;
  if (!options.out.empty() && !frames_on_output_) {
    file_.emplace(options.out, options.exporting, base::tell);
    file_->write(oni::Hello{oni::protocol_version, stream_name});
  } else if (frames_on_output_ || networked || !(options.stats || sink_)) {
    open_channel(options, stream_name, pacer);
  }
}

void Destination::open_channel(const Options& options, const std::string& stream_name,
                               Pacer& pacer) {
  using Kind = oni::Destination::Kind;
  if (frames_on_output_ && ::isatty(STDOUT_FILENO) != 0) {
    throw base::UsageError("--out - writes frames, not text; pipe them to 'anima print -'");
  }
  live_ = !frames_on_output_ || !std::filesystem::is_regular_file("/dev/stdout");
  const Kind kind = frames_on_output_ ? Kind::standard_output
                    : options.listen  ? Kind::listen
                                      : Kind::connect;
  channel_.emplace(oni::Destination{kind, options.listen ? options.bind : options.host,
                                    options.port.value_or(oni::default_port), options.announce},
                   stream_name,
                   oni::Channel::Handlers{.on_control =
                                              [this, &pacer](const oni::Command& command) {
                                                if (oni::is<oni::Stop>(command))
                                                  told_to_stop_ = true;
                                                pacer.control(command);
                                              },
                                          .on_lost = [&pacer] { pacer.control(oni::Stop{}); },
                                          .on_note = base::tell,
                                          .on_listening =
                                              [](const std::string& address) {
                                                fmt::print("listening on {}\n", address);
                                                std::fflush(stdout);
                                              }});
}

void Destination::send(const oni::Command& command) {
  if (tables_) tables_->apply(command);
  if (file_) file_->write(command);
  if (sink_) sink_(command);
  if (channel_) channel_->send(command);
}

void Destination::finish(const std::map<std::string, double>& extra) {
  if (file_) file_->finish();
  if (sink_) sink_(oni::Tick{oni::end_of_stream});
  if (channel_) channel_->finish();
  if (!tables_) return;
  fmt::print(frames_on_output_ ? stderr : stdout, "{}\n",
             scene::stats_json(*tables_->root(), tables_->ticks, extra));
}

}  // namespace kit
