#include "viewer/model/inquiry.hpp"

#include "base/text.hpp"
#include "oni/child.hpp"
#include "scene/formats/input.hpp"
#include "scene/stream/parameters.hpp"
#include "viewer/streams/generator_options.hpp"

namespace viewer {

void Inquiry::interrupt() {
  if (!outcome_.valid()) return;
  loop_->post([loop = loop_.get()] { loop->stop(); });
  outcome_.get();
  is_answered_ = false;
  asked_ = {};
}

Inquiry::Lines Inquiry::arguments_for(const Documents::InUse& use) {
  Lines arguments = use.files;
  receiver_.with_stream(use.stream, [&](const IncomingStream& incoming) {
    const auto own = incoming.stream.params.find("");
    if (own == incoming.stream.params.end() || own->second.command.empty()) return;
    arguments = base::split_words(scene::command_line_of(own->second));
    arguments.erase(arguments.begin());
  });
  std::erase(arguments, "--grow");
  return arguments;
}

Inquiry::Outcome Inquiry::run(const Lines& command) {
  Outcome outcome;
  std::size_t bytes = 0;
  std::string error;
  bool in_warning = false;
  // Warnings come down the same pipe. One that names a place goes on until its caret.
  const auto on_line = [&](const std::string& line) {
    if (const std::size_t at = line.find(": error: "); at != line.npos && error.empty()) {
      error = line.substr(at + 9);
    } else if (line.find(": warning: ") != line.npos || line.find(": note: ") != line.npos) {
      in_warning = !line.starts_with("anima-");
    } else if (in_warning) {
      in_warning = base::trim(line) != "^";
    } else {
      outcome.lines.push_back(line);
      bytes += line.size();
      if (bytes > most_bytes_) loop_->stop();
    }
  };
  const auto on_exit = [&](const std::string& failure) {
    if (!failure.empty()) outcome.failure = error.empty() ? "its generator " + failure : error;
    loop_->stop();
  };
  try {
    const oni::Child child(
        *loop_, {.command = command, .text_output = true, .on_line = on_line, .on_exit = on_exit});
    loop_->run();
  } catch (const std::exception& why) {
    outcome.failure = why.what();
  }
  is_answered_ = true;
  wake_();
  return outcome;
}

bool Inquiry::update(const std::shared_ptr<Document>& document, const Lines& options, bool news) {
  const auto before = std::exchange(subject_, {document.get(), options});
  if (before != subject_) interrupt();
  if (before.first != subject_.first) answer_.reset();
  is_stale_ = before != subject_ || news || is_stale_;
  const bool is_answered = is_answered_.exchange(false);
  if (is_answered) {
    Outcome outcome = outcome_.get();
    failure_ = outcome.failure;
    if (failure_.empty()) answer_ = std::move(outcome.lines);
  }
  if (outcome_.valid() || !std::exchange(is_stale_, false)) return is_answered;

  const auto& in_use = documents_.in_use();
  const auto use = std::ranges::find(in_use, document, &Documents::InUse::document);
  const std::string generator =
      !options.empty() && use != in_use.end() ? scene::generator_for(use->files[0]) : "";
  if (generator.empty() ||
      std::ranges::count(options_of(generator), options[0], &OfferedOption::name) == 0) {
    asked_ = {};
    const bool had_failed = !std::exchange(failure_, "").empty();
    return std::exchange(answer_, std::nullopt).has_value() || had_failed;
  }
  Lines command = arguments_for(*use);
  command.insert(command.begin(), oni::find_program(generator));
  command.insert(command.end(), options.begin(), options.end());
  if (std::exchange(asked_, {command, document->buffer.text()}) == asked_) return is_answered;
  if (document->is_modified())
    command.insert(command.end(), {"--draft", documents_.copy_of(*document)});
  loop_ = std::make_unique<oni::Loop>();
  outcome_ = std::async(std::launch::async, [this, command] { return run(command); });
  return is_answered;
}

}  // namespace viewer
