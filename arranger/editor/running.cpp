// The window's run: starting it, and keeping it as the worksheet and its files are.
#include <QMessageBox>

#include "arranger/editor/grammar_files.hpp"
#include "arranger/editor/text.hpp"
#include "arranger/editor/window.hpp"
#include "arranger/launch/job_spec.hpp"
#include "arranger/launch/trust.hpp"
#include "base/text.hpp"
#include "scene/stream/parameters.hpp"

namespace arranger::editor {

namespace {

/// What a section means for a run: not its place, colour or comments, nor the keys in `left_out`.
std::multiset<std::string> run_settings(const Section& section,
                                        const std::vector<Key>& left_out = {}) {
  std::multiset<std::string> lines{section.type};
  for (const Setting& setting : section.settings) {
    if (find_key(common_keys(), setting.key) == nullptr &&
        find_key(left_out, setting.key) == nullptr && !setting.value.empty())
      lines.insert(setting.key + '=' + setting.value);
  }
  return lines;
}

/// Whether a running node of that type can go from the one to the other.
bool can_change(const OperatorType& type, const Section& from, const Section& to) {
  if (type.role != Role::consumer) return from.is(to.type);
  std::vector<Key> live = type.keys;
  std::erase_if(live, [](const Key& key) { return !key.live; });
  return run_settings(from, live) == run_settings(to, live);
}

/// The ends of the streams that take part in a run, in order.
std::vector<std::string> wiring_of(const Graph& graph) {
  std::vector<std::string> ends;
  for (const Graph::Edge& edge : graph.edges) {
    const Graph::Node& from = graph.nodes[edge.from];
    const Graph::Node& to = graph.nodes[edge.to];
    if (from.runs && to.runs) ends.insert(ends.end(), {from.section->name, to.section->name});
  }
  return ends;
}

}  // namespace

bool Window::is_trusted() {
  std::vector<std::string> risks = risks_of(document.sheet(), document.graph());
  std::erase_if(risks, [this](const std::string& risk) { return accepted_risks_.contains(risk); });
  if (risks.empty()) return true;
  const auto answer = QMessageBox::warning(
      this, "Trust this worksheet?",
      as_html("Run it only if you trust where it came from:\n\n" + base::join(risks, "\n")),
      QMessageBox::Yes | QMessageBox::No, QMessageBox::No);
  if (answer == QMessageBox::Yes) accepted_risks_.insert(risks.begin(), risks.end());
  return answer == QMessageBox::Yes;
}

void Window::run(bool one_step) {
  inspector_.finish_typing();
  if (runner_.is_running()) update_run();
  if (!runner_.is_running() || runner_.is_stopping() || is_outdated_) {
    const auto& problems = document.graph().problems;
    if (const auto error = std::ranges::find_if(problems, &Problem::is_error);
        error != problems.end()) {
      canvas.select({error->node});
      return canvas.on_refusal("Cannot run: " + error->message);
    }
    if (!is_trusted()) return;
    if (runner_.is_running()) {
      runner_.stop();
      next_run_ = one_step;
      return refresh();
    }
    running_ = document.sheet();
    is_outdated_ = false;
    Worksheet drafted = running_;
    for (Section& node : drafted.sections) {
      stamps_[node.name] = stamp_for(node);
      node = drafts_.applied_to(node, running_.folder);
    }
    runner_.start(drafted, document.catalogue, one_step);
  }
  was_paused_ = false;
  runner_.post(
      [one_step](Engine& engine) { one_step ? engine.step() : engine.control(oni::Start{}); });
  refresh();
}

void Window::pause() {
  was_paused_ = true;
  runner_.post([](Engine& engine) { engine.control(oni::Pause{}); });
  refresh();
}

void Window::stop() {
  next_run_.reset();
  runner_.stop();
  refresh();
}

/// Hands changed nodes to the engine. Anything else needs a new run.
void Window::update_run() {
  Worksheet sheet = document.sheet();
  move_to_folder(sheet, running_.folder, document.catalogue);
  if (!runner_.is_running()) {
    // What the last run had to say of a node is no longer true once that is changed.
    std::erase_if(runner_.status.nodes, [&](const auto& entry) {
      const Section* old = running_.node(entry.first);
      const Section* now = sheet.node(entry.first);
      return old == nullptr || now == nullptr || run_settings(*old) != run_settings(*now);
    });
    return refresh();
  }
  const Graph graph(sheet, document.catalogue);
  if (runner_.is_stopping()) return;
  is_outdated_ = wiring_of(graph) != wiring_of(Graph(running_, document.catalogue)) ||
                 run_settings(sheet.general()) != run_settings(running_.general());
  for (const Graph::Node& node : graph.nodes) {
    const Section& section = *node.section;
    const Section* old = running_.node(section.name);
    if (graph.has_errors() || !node.runs || old == nullptr ||
        run_settings(*old) == run_settings(section))
      continue;
    const bool is_over = runner_.status.nodes[section.name].state == State::done;
    // While the user is asked, another run may begin.
    if (is_over || !can_change(*node.type, *old, section) || !is_trusted() ||
        !running_.node(section.name)) {
      is_outdated_ = true;
      continue;
    }
    *running_.node(section.name) = section;
    hand_over(section);
  }
  refresh();
}

void Window::watch_grammars() {
  QStringList wanted;
  for (const Section& node : document.sheet().sections) {
    for (const std::filesystem::path& file : grammars_of(node, document.sheet().folder)) {
      // Saving by renaming ends the watch on a file, and shows in its folder.
      std::error_code ignored;
      if (std::filesystem::exists(file, ignored)) wanted << qt(file) << qt(file.parent_path());
    }
  }
  const QStringList watched = watcher_.files() + watcher_.directories();
  wanted.removeDuplicates();
  wanted.removeIf([&](const QString& path) { return watched.contains(path); });
  if (!wanted.isEmpty()) watcher_.addPaths(wanted);
}

/// A generator here follows its own files and drafts. But one on another host has only copies, and
/// the processes of a class have ended.
std::string Window::stamp_for(const Section& node) const {
  const auto drafts = drafts_.of(node, running_.folder);
  const bool is_elsewhere =
      node.get("Launcher") != "local" &&
      (!node.get("Hostname").empty() || !running_.general().get("defaultHostName").empty());
  if (!node.is("GeneratorClass") && !is_elsewhere) return std::to_string(drafts.size());
  return stamp_of(grammars_of(node, running_.folder)) + stamp_of(drafts);
}

void Window::hand_over(const Section& node) {
  stamps_[node.name] = stamp_for(node);
  runner_.post([drafted = drafts_.applied_to(node, running_.folder)](Engine& engine) {
    engine.reconfigure(drafted);
  });
}

void Window::follow_grammars() {
  watch_grammars();
  for (auto& entry : overrides_) entry.second.text_changed();
  try {
    drafts_.refresh();
  } catch (const std::system_error& error) {
    canvas.on_refusal(std::string("The run cannot follow the text: ") + error.what());
  }
  for (const Section& node : running_.sections) {
    if (node.is_node() && stamps_[node.name] != stamp_for(node)) hand_over(node);
  }
  refresh();
}

RunStatus::Node* Window::announcing(const std::string& node) {
  const auto found = runner_.status.nodes.find(node);
  const bool has_params = found != runner_.status.nodes.end() && found->second.params;
  if (!has_params || !runner_.is_running() || found->second.state == State::failed) return nullptr;
  const Section* now = document.sheet().node(node);
  return now != nullptr && !now->is("GeneratorClass") ? &found->second : nullptr;
}

void Window::set_parameter(const oni::SetParam& change) {
  if (announcing(change.owner) != nullptr)
    runner_.post([change](Engine& engine) { engine.control(change); });
  keep_parameter(change);
}

void Window::yield_to_texts() {
  std::vector<oni::SetParam> changes;
  for (const Section& node : document.sheet().sections) {
    const RunStatus::Node* live = announcing(node.name);
    if (auto params = live != nullptr ? live->params : probe_.finding_for(node.name).params)
      std::ranges::copy(overrides_[node.name].reconcile(*params), std::back_inserter(changes));
  }
  for (const oni::SetParam& change : changes) set_parameter(change);
}

/// A running generator has the new value already, so the engine's copy of its node follows in
/// silence. Any other node is simply changed.
void Window::keep_parameter(const oni::SetParam& change) {
  overrides_[change.owner].control_moved();
  RunStatus::Node* status = announcing(change.owner);
  std::optional<oni::Params>& params =
      status != nullptr ? status->params : probe_.finding_for(change.owner).params;
  const Section* written = document.sheet().node(change.owner);
  if (written == nullptr || !params) return;
  // A quote that is left open is reported on the node.
  if (!find_key(job_keys(), "Arguments")->fault_in(written->get("Arguments")).empty()) return;
  const std::string arguments = scene::with_change(written->get("Arguments"), *params, change);
  if (Section* node = status != nullptr ? running_.node(change.owner) : nullptr)
    node->set("Arguments", scene::with_change(node->get("Arguments"), *params, change));
  for (oni::Parameter& one : params->parameters) {
    if (one.key != change.key || one.kind == "action" || one.value == change.value) continue;
    one.value = change.value;
    if (status != nullptr) status->params_pending = true;
  }
  document.edit(
      "Change " + qt(change.key),
      [&](Worksheet& sheet) {
        Section& node = *sheet.node(change.owner);
        arguments.empty() ? node.erase("Arguments") : node.set("Arguments", arguments);
      },
      change.owner + '/' + change.key);
}

/// Only generators are paused, and the others merely get nothing. So they decide.
QString Window::describe_run() {
  RunStatus& status = runner_.status;
  std::set<State> all;
  std::set<State> generators;
  for (const auto& [name, node] : status.nodes) {
    const Section* section = running_.node(name);
    const OperatorType* type = section ? document.catalogue.find(section->type) : nullptr;
    all.insert(node.state);
    if (type != nullptr && type->role == Role::generator) generators.insert(node.state);
  }
  // A viewer can let them go on, too.
  if (status.paused && generators.contains(State::running)) was_paused_ = false;
  status.paused = runner_.is_running() && !generators.contains(State::running) &&
                  (was_paused_ || generators.contains(State::paused));
  if (!runner_.is_running()) return "Stopped";
  if (runner_.is_stopping()) return "Stopping";
  if (status.paused) return "Paused";
  if (all.empty() || generators.contains(State::running)) return "Running";
  if (all.contains(State::waiting)) return "Waiting";
  return all.contains(State::running) ? "Running" : "At rest";
}

}  // namespace arranger::editor
