#include "viewer/model/step_word.hpp"

#include "base/text.hpp"
#include "oni/child.hpp"
#include "scene/formats/input.hpp"
#include "scene/stream/parameters.hpp"
#include "viewer/streams/generator_options.hpp"
#include "viewer/text/places.hpp"

namespace viewer {

StepWord::~StepWord() {
  if (loop_) loop_->post([loop = loop_.get()] { loop->stop(); });
}

std::optional<std::vector<std::string>> StepWord::command_for(const Documents::InUse& use) {
  std::optional<std::vector<std::string>> command;
  receiver_.with_stream(use.stream, [&](const IncomingStream& incoming) {
    const auto own = incoming.stream.params.find("");
    if (incoming.steps && incoming.problem.empty() && own != incoming.stream.params.end())
      command = base::split_words(scene::command_line_of(own->second));
  });
  return command;
}

std::optional<std::string> StepWord::run(const std::vector<std::string>& command) {
  std::string word;
  bool failed = false;
  bool in_warning = false;
  // Warnings come down the same pipe. One that names a place goes on until its caret.
  const auto on_line = [&](const std::string& line) {
    if (line.find(": warning: ") != line.npos || line.find(": note: ") != line.npos) {
      in_warning = !line.starts_with("anima-");
    } else if (in_warning) {
      in_warning = base::trim(line) != "^";
    } else if ((word += line).size() > most_bytes) {
      loop_->stop();
    }
  };
  const auto on_exit = [&](const std::string& failure) {
    failed = !failure.empty();
    loop_->stop();
  };
  try {
    const oni::Child child(
        *loop_, {.command = command, .text_output = true, .on_line = on_line, .on_exit = on_exit});
    loop_->run();
  } catch (const std::exception&) {
    failed = true;
  }
  if (word.size() > most_bytes)
    word.replace(character_before(word, most_bytes + 1), word.npos, "…");
  is_answered_ = true;
  wake_();
  return failed ? std::nullopt : std::optional(word);
}

bool StepWord::update(const std::shared_ptr<Document>& document, std::optional<std::size_t> step,
                      bool news) {
  is_stale_ = std::exchange(step_, step) != step || news || is_stale_;
  const bool is_answered = is_answered_.exchange(false);
  // After a mistake in the text, the last word stays, as the last scene does.
  if (auto found = is_answered ? answer_.get() : std::nullopt) word_ = std::move(found);
  if (answer_.valid() || !std::exchange(is_stale_, false)) return is_answered;

  const auto& in_use = documents_.in_use();
  const auto use = std::ranges::find(in_use, document, &Documents::InUse::document);
  const std::string generator =
      step && use != in_use.end() ? scene::generator_for(use->files[0]) : "";
  if (generator.empty() ||
      std::ranges::count(options_of(generator), "--word", &OfferedOption::name) == 0) {
    asked_ = {};
    return std::exchange(word_, std::nullopt).has_value();
  }
  auto command = command_for(*use);
  if (!command || command->empty()) return is_answered;
  command->front() = oni::find_program(generator);
  std::erase(*command, "--grow");
  command->insert(command->end(), {"--word", "--depth", std::to_string(*step)});
  if (std::exchange(asked_, {*command, document->buffer.text()}) == asked_) return is_answered;
  if (document->is_modified())
    std::ranges::replace(*command, use->files[use->index], documents_.copy_of(*document));
  loop_ = std::make_unique<oni::Loop>();
  answer_ = std::async(std::launch::async, [this, words = *command] { return run(words); });
  return is_answered;
}

}  // namespace viewer
