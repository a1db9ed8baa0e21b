#include "arranger/editor/inspector.hpp"

#include <QApplication>
#include <QClipboard>
#include <QPushButton>
#include <QScrollBar>
#include <QToolButton>

#include "arranger/editor/grammar_files.hpp"
#include "arranger/editor/text.hpp"
#include "base/text.hpp"
#include "scene/stream/parameters.hpp"

namespace arranger::editor {

namespace {

QLabel* paragraph(const QString& html) {
  auto* label = new QLabel(html);
  label->setWordWrap(true);
  return label;
}

/// Whether the key says only where the node's work is done, and by what.
bool is_about_hosts(const Key& key, const OperatorType& type) {
  static const std::set<std::string> names = {"Program",   "Hostname", "UserName", "Launcher",
                                              "Transport", "Shards",   "Port",     "Via",
                                              "Launch",    "Timeout"};
  return names.contains(key.name) &&
         (find_key(type.keys, "Launcher") != nullptr || find_key(type.keys, "Via") != nullptr);
}

std::vector<Key> host_keys(const Section& section, const Catalogue& catalogue) {
  if (!section.is_node()) return general_keys();
  std::vector<Key> keys;
  if (const OperatorType* type = catalogue.find(section.type)) {
    std::ranges::copy_if(type->keys, std::back_inserter(keys),
                         [&](const Key& key) { return is_about_hosts(key, *type); });
  }
  return keys;
}

void show_on(QLabel& label, const std::string& problems, bool are_errors) {
  const QString style = QString(are_errors ? "color: #8e1b1b; background: #fdeceb"
                                           : "color: #6b4a00; background: #fff4dc") +
                        "; padding: 6px; border-radius: 4px";
  if (label.styleSheet() != style) label.setStyleSheet(style);
  label.setText(qt(problems));
  label.setVisible(!problems.empty());
}

}  // namespace

Inspector::Inspector(Document& document) : document_(document) {
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins(4, 4, 4, 4);
  layout->addWidget(&scroll_, 3);
  layout->addWidget(&problems_);
  layout->addWidget(&log_, 1);
  scroll_.setWidgetResizable(true);
  scroll_.setFrameStyle(QFrame::NoFrame);
  problems_.setObjectName("problems");
  problems_.setWordWrap(true);
  problems_.setTextFormat(Qt::PlainText);
  problems_.setTextInteractionFlags(Qt::TextSelectableByMouse);
  log_.setReadOnly(true);
  log_.setPlaceholderText("What this node says while it runs");
  setMinimumWidth(320);
}

void Inspector::show_node(const std::string& name, const RunStatus& status,
                          const Probe::Finding& known) {
  const Section* node = document_.sheet().node(name);
  const Section& section = node != nullptr ? *node : document_.sheet().general();
  const auto found = status.nodes.find(name);
  const RunStatus::Node* running = found == status.nodes.end() ? nullptr : &found->second;
  params_ = known.params;
  std::string signature =
      kind_of(section) + ' ' + section.name + ' ' + document_.sheet().folder.string();
  for (const oni::Parameter& one : params_.value_or(oni::Params{}).parameters) {
    signature += ' ' + one.key + one.kind + base::join(one.choices, ",") +
                 std::to_string(one.least) + std::to_string(one.most);
  }
  const std::string old_name = std::exchange(name_, node != nullptr ? name : "");
  if (name_ != old_name) {
    refusal_.clear();
    // Every new viewer has Launch, which is no reason to talk of hosts.
    shows_hosts_ = std::ranges::any_of(
        host_keys(section, document_.catalogue),
        [&](const Key& key) { return section.find(key.name) != nullptr && key.name != "Launch"; });
  }
  if (std::exchange(signature_, signature) != signature) {
    rebuild(section, name_ == old_name);
  } else {
    show_values(section);
  }
  if (pending_ != nullptr) pending_->setVisible(running != nullptr && running->params_pending);
  show_problems(running, known.fault);
}

void Inspector::show_values(const Section& section) {
  for (const auto& [key, field] : fields_) {
    if (!key.starts_with('.')) field.show(key == "Name" ? name_ : section.get(key));
  }
  for (const oni::Parameter& one : params_.value_or(oni::Params{}).parameters) {
    fields_.at('.' + one.key).show(one.value);
    const bool overrides = one.value != one.fallback && one.key != "seed";
    QLabel& label = *parameter_labels_.at(one.key);
    label.setForegroundRole(overrides ? QPalette::Link : QPalette::WindowText);
    label.setToolTip(overrides ? as_html("This overrides the grammar, which says " + one.fallback)
                               : "");
  }
}

/// A generator may announce its parameters at any moment, also between two keystrokes.
void Inspector::rebuild(const Section& section, bool is_same_node) {
  const std::map<std::string, Field> old_fields = std::exchange(fields_, {});
  const QWidget* focused = window()->focusWidget();
  const bool keeps_focus = is_same_node && scroll_.isAncestorOf(focused);
  const int scrolled = scroll_.verticalScrollBar()->value();
  QWidget* form = build(section, params_ ? &*params_ : nullptr);
  show_values(section);
  for (const auto& [key, old] : old_fields) {
    if (old.typing == nullptr) continue;
    const auto heir = is_same_node ? fields_.find(key) : fields_.end();
    const bool goes_on = heir != fields_.end() && heir->second.typing != nullptr;
    goes_on ? heir->second.typing->take_over(*old.typing) : old.typing->abandon();
  }
  // The old form may be in the middle of a signal.
  if (QWidget* old = scroll_.takeWidget()) old->deleteLater();
  scroll_.setWidget(form);
  if (is_same_node) scroll_.verticalScrollBar()->setValue(scrolled);
  if (!keeps_focus || focused->objectName().isEmpty()) return;
  if (auto* heir = form->findChild<QWidget*>(focused->objectName())) heir->setFocus();
}

void Inspector::finish_typing() {
  // Taking a value may replace the form.
  for (const auto& entry : std::map(fields_)) {
    if (entry.second.typing != nullptr) entry.second.typing->finish();
  }
}

void Inspector::abandon_typing() {
  for (const auto& entry : fields_) {
    if (entry.second.typing != nullptr) entry.second.typing->abandon();
  }
}

void Inspector::show_problems(const RunStatus::Node* status, const std::string& fault) {
  std::vector<std::string> lines;
  std::size_t warnings = 0;
  if (!refusal_.empty()) lines.push_back(refusal_);
  for (const Problem& problem : document_.graph().problems) {
    const bool ours = name_.empty() ? !document_.graph().nodes.empty() : problem.node == name_;
    if (!ours || lines.size() == 6) continue;
    lines.push_back(problem.message);
    warnings += problem.is_error ? 0 : 1;
  }
  if (status != nullptr && status->is_problem()) {
    lines.push_back((status->state == State::failed ? "" : "It waits for ") + status->detail);
  } else if (!fault.empty()) {
    lines.push_back(fault);
  }
  show_on(problems_, base::join(lines, "\n"), lines.size() > warnings);
  const QString log =
      status != nullptr ? qt(base::join({status->log.begin(), status->log.end()}, "\n")) : "";
  log_.setVisible(!log.isEmpty());
  if (log == log_.toPlainText()) return;
  log_.setPlainText(log);
  log_.moveCursor(QTextCursor::End);
}

QWidget* Inspector::build(const Section& section, const oni::Params* params) {
  pending_ = nullptr;
  parameter_labels_.clear();
  auto* page = new QWidget;
  auto* form = new QFormLayout(page);
  const OperatorType* type = document_.catalogue.find(section.type);
  const std::vector<Key> folded = host_keys(section, document_.catalogue);
  const QString title = "<b>" + as_html(name_.empty() ? "Worksheet" : kind_of(section)) + "</b>";
  if (grammars_of(section, document_.sheet().folder).empty()) {
    const std::string summary = type != nullptr ? type->summary
                                : name_.empty() ? "Select a node to see its sliders and keys"
                                                : "Unknown, and kept as it is";
    form->addRow(paragraph(title + "<br>" + as_html(summary)));
  } else {
    auto* open = new QPushButton("Edit the grammar");
    open->setObjectName(open->text());
    open->setToolTip("Opens its text, as a double click on the node does");
    connect(open, &QPushButton::clicked, this, [this] { on_open(std::string(name_)); });
    auto* row = new QHBoxLayout;
    row->addWidget(paragraph(title), 1);
    row->addWidget(open);
    form->addRow(row);
  }
  if (params != nullptr) add_parameters(*form, *params);
  if (!name_.empty()) {
    fields_["Name"] = make_field(
        Key{.name = "Name", .help = "The node's name"}, {},
        [this, old = name_](const std::string& value) { return old != name_ || rename(value); });
    form->addRow("Name", fields_["Name"].widget);
    for (const Key& key : type != nullptr ? type->keys : std::vector<Key>()) {
      if (find_key(folded, key.name) == nullptr) add_key(*form, key);
    }
    add_key(*form, *find_key(common_keys(), "Color"));
  }
  if (!folded.empty()) add_host_keys(*form, folded);
  return page;
}

void Inspector::add_host_keys(QFormLayout& form, const std::vector<Key>& keys) {
  auto* fold = new QToolButton;
  fold->setText("Hosts and ssh");
  fold->setObjectName(fold->text());
  fold->setToolTip("Where the work is done, if not on this computer");
  fold->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  fold->setAutoRaise(true);
  auto* content = new QWidget;
  auto* rows = new QFormLayout(content);
  rows->setContentsMargins(0, 0, 0, 0);
  for (const Key& key : keys) add_key(*rows, key);
  form.addRow(fold);
  form.addRow(content);
  const auto unfold = [this, fold, content](bool shown) {
    shows_hosts_ = shown;
    fold->setArrowType(shown ? Qt::DownArrow : Qt::RightArrow);
    content->setVisible(shown);
  };
  connect(fold, &QToolButton::clicked, this, [this, unfold] { unfold(!shows_hosts_); });
  unfold(shows_hosts_);
}

void Inspector::add_key(QFormLayout& form, const Key& key) {
  const auto edited = [this, name = name_, key = key.name](const std::string& value) {
    document_.edit(
        "Change " + qt(key),
        [&](Worksheet& sheet) {
          Section* section = name.empty() ? &sheet.edit_general() : sheet.node(name);
          if (section != nullptr) value.empty() ? section->erase(key) : section->set(key, value);
        },
        name + '.' + key);
    return true;
  };
  fields_[key.name] = make_field(key, document_.sheet().folder, edited);
  form.addRow(qt(key.name), fields_[key.name].widget);
}

void Inspector::add_parameters(QFormLayout& form, const oni::Params& params) {
  for (const oni::Parameter& parameter : params.parameters) {
    const auto edited = [this, owner = params.owner,
                         key = key_of(parameter)](const std::string& text) {
      const std::string value(base::trim(text));
      const std::string fault = key.fault_in(value);
      if (!accept_unless(fault.empty() ? "" : key.name + ": " + fault)) return false;
      on_set_param({owner, key.name, value.empty() ? key.fallback : value});
      return true;
    };
    const Field& field = fields_['.' + parameter.key] = make_field(parameter, edited);
    QLabel*& label = parameter_labels_[parameter.key];
    label = new QLabel(parameter.kind == "action" ? "" : as_html(parameter.key));
    form.addRow(label, field.widget);
  }
  static const QHash<QString, QString> tips = {
      {"Again", "Derive again with the same seed"},
      {"New seed", "Derive with the next seed"},
      {"Randomize", "Choose all but the depth at random"},
      {"Reset", "Go back to the grammar's values"},
      {"Copy command", "Copy the shell command that makes this scene"}};
  auto* grid = new QGridLayout;
  const auto add_button = [&](const char* label, const std::function<void()>& act) {
    auto* button = new QPushButton(label);
    button->setToolTip(tips.value(label));
    button->setObjectName(label);
    connect(button, &QPushButton::clicked, this, act);
    grid->addWidget(button, grid->count() / 3, grid->count() % 3);
  };
  for (const scene::ParameterButton& button : scene::parameter_buttons())
    add_button(button.label,
               [this, button] { std::ranges::for_each(button.changes(*params_), on_set_param); });
  add_button("Copy command",
             [this] { QApplication::clipboard()->setText(qt(scene::command_line_of(*params_))); });
  form.addRow(grid);
  form.addRow(pending_ = paragraph("<i>The generator has not taken the last change yet.</i>"));
  pending_->setObjectName("pending");
}

bool Inspector::accept_unless(const std::string& why) {
  refusal_ = why;
  show_on(problems_, why, true);
  return why.empty();
}

bool Inspector::rename(const std::string& new_name) {
  const std::string old_name = name_;
  if (new_name == old_name) return accept_unless("");
  if (!accept_unless(!is_node_name(new_name) ? "A name is one word, without . # / ; or quotes."
                     : document_.sheet().node(new_name) != nullptr ? "Another node has that name."
                                                                   : ""))
    return false;
  on_rename(old_name, new_name);
  return true;
}

}  // namespace arranger::editor
