#include "arranger/editor/probe.hpp"

#include "arranger/editor/grammar_files.hpp"
#include "arranger/launch/job_spec.hpp"
#include "arranger/launch/trust.hpp"
#include "oni/child.hpp"

namespace arranger::editor {

Probe::Probe(const Document& document, const Drafts* drafts)
    : document_(document), drafts_(drafts) {
  delay_.setSingleShot(true);
  delay_.setInterval(100);
  delay_.callOnTimeout([this] { start(); });
  delivery_.setSingleShot(true);
  delivery_.callOnTimeout([this] { deliver(); });
}

std::optional<Probe::Question> Probe::question_for(const Section& node) const {
  const auto files = grammars_of(node, document_.sheet().folder);
  if (files.empty()) return std::nullopt;
  Worksheet alone{.sections = {{"NetworkGenerator", "G"}, {"ObjectViewer", "V"}},
                  .folder = document_.sheet().folder};
  for (const char* key : {"File", "Arguments", "Program"}) {
    if (const Setting* setting = node.find(key)) alone.sections[0].settings.push_back(*setting);
  }
  add_stream(alone, "G", "V");
  const Graph graph(alone, document_.catalogue);
  if (graph.has_errors() || !graph.nodes[0].runs || !risks_of(alone, graph).empty())
    return std::nullopt;
  try {
    const JobSpec spec = read_job_spec({alone.sections[0], graph.nodes[0].type->keys},
                                       {alone.general(), general_keys()});
    Question question{node.name,
                      {oni::find_program(spec.program), "--watch", "--out", "-"},
                      alone.folder,
                      stamp_of(files)};
    for (const auto* words : {&spec.files, &spec.arguments})
      question.command.insert(question.command.end(), words->begin(), words->end());
    if (drafts_ == nullptr) return question;
    for (const std::filesystem::path& draft : drafts_->of(node, alone.folder)) {
      question.command.insert(question.command.end(), {"--draft", draft});
      question.stamp += stamp_of({draft});
    }
    return question;
  } catch (const std::runtime_error&) {
    return std::nullopt;  // It may be installed on the node's host alone.
  }
}

const Probe::Finding& Probe::look_at(const Section& node) {
  Entry& entry = entries_[node.name];
  const auto question = question_for(node);
  if (!question) return (entry = {}).finding;
  if (std::exchange(entry.question, *question) != *question) entry.is_answered = false;
  if (!entry.is_answered && wanted_ != question) {
    cancel();
    wanted_ = question;
    delay_.start();
  }
  return entry.finding;
}

void Probe::cancel() {
  if (!answer_.valid()) return;
  loop_->post([loop = loop_.get()] { loop->stop(); });
  answer_.get();
  is_ready_ = false;
}

void Probe::start() {
  loop_ = std::make_unique<oni::Loop>();
  answer_ = std::async(std::launch::async, [this, question = *wanted_] {
    Finding finding = ask(question);
    is_ready_ = true;
    QMetaObject::invokeMethod(&delivery_, "start", Qt::QueuedConnection);
    return finding;
  });
}

Probe::Finding Probe::ask(const Question& question) {
  Finding finding;
  std::string said;
  const auto on_line = [&](const std::string& line) {
    if (said.empty() && line.find("error: ") != line.npos) said = line;
  };
  const auto on_exit = [&](const std::string&) {
    if (!finding.params && finding.fault.empty()) finding.fault = said;
    loop_->stop();
  };
  const auto on_message = [&](oni::Command&& command) {
    if (finding.params) return;
    oni::dispatch(
        command, [&](const oni::Params& params) { finding.params = params; },
        [&](const oni::Report& report) { finding.fault = report.text; });
    if (oni::is<oni::Params, oni::Rest>(command)) loop_->stop();
  };
  try {
    oni::Child child(*loop_, {.command = question.command,
                              .folder = question.folder,
                              .on_line = on_line,
                              .on_exit = on_exit});
    const std::unique_ptr<oni::Link> link = child.take_link();
    link->send(oni::Hello{oni::protocol_version, "arranger"});
    link->start({.on_message = on_message,
                 .on_bad_message = [](const std::string&) {},
                 .on_end = [](const oni::Ending&) {}});
    loop_->run();
  } catch (const std::exception& error) {
    finding.fault = error.what();
  }
  return finding;
}

void Probe::deliver() {
  if (!is_ready_.exchange(false)) return;
  Finding found = answer_.get();
  const Question asked = *std::exchange(wanted_, std::nullopt);
  const auto entry = entries_.find(asked.node);
  if (entry == entries_.end() || entry->second.question != asked) return;
  Finding& known = entry->second.finding;
  known.fault = found.fault.substr(0, found.fault.find('\n'));
  // After a fault the sliders stay, since one of them may be the way out.
  if (found.params) {
    found.params->owner = asked.node;
    std::erase_if(found.params->parameters, [](const auto& one) { return one.kind == "action"; });
    known.params = std::move(found.params);
  }
  entry->second.is_answered = true;
  on_change();
}

}  // namespace arranger::editor
