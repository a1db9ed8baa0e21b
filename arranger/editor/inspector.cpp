#include "arranger/editor/inspector.hpp"

#include <QApplication>
#include <QClipboard>
#include <QPushButton>
#include <QScrollBar>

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
  problems_.setStyleSheet("color: #8e1b1b; background: #fdeceb; padding: 6px; border-radius: 4px");
  log_.setReadOnly(true);
  log_.setPlaceholderText("What this node says while it runs");
  setMinimumWidth(320);
}

void Inspector::show_node(const std::string& name, const RunStatus& status) {
  const Section* node = document_.sheet().node(name);
  const Section& section = node != nullptr ? *node : document_.sheet().general();
  const auto found = status.nodes.find(name);
  const RunStatus::Node* running = found == status.nodes.end() ? nullptr : &found->second;
  params_ = running != nullptr ? running->params : std::nullopt;
  std::string signature =
      section.type + ' ' + section.name + ' ' + document_.sheet().folder.string();
  for (const oni::Parameter& one : params_.value_or(oni::Params{}).parameters) {
    signature += ' ' + one.key + one.kind + base::join(one.choices, ",") +
                 std::to_string(one.least) + std::to_string(one.most);
  }
  const std::string old_name = std::exchange(name_, node != nullptr ? name : "");
  if (name_ != old_name) refusal_.clear();
  if (std::exchange(signature_, signature) != signature) {
    rebuild(section, name_ == old_name);
  } else {
    show_values(section);
  }
  if (pending_ != nullptr) pending_->setVisible(running != nullptr && running->params_pending);
  show_problems(running);
}

void Inspector::show_values(const Section& section) {
  for (const auto& [key, field] : fields_) {
    if (!key.starts_with('.')) field.show(key == "Name" ? name_ : section.get(key));
  }
  for (const oni::Parameter& one : params_.value_or(oni::Params{}).parameters)
    fields_.at('.' + one.key).show(one.value);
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

void Inspector::show_problems(const RunStatus::Node* status) {
  std::vector<std::string> lines;
  if (!refusal_.empty()) lines.push_back(refusal_);
  for (const Problem& problem : document_.graph().problems) {
    const bool ours = name_.empty() ? !document_.graph().nodes.empty() : problem.node == name_;
    if (ours && lines.size() < 6) lines.push_back(problem.message);
  }
  if (status != nullptr && status->state == State::failed) lines.push_back(status->detail);
  problems_.setText(qt(base::join(lines, "\n")));
  problems_.setVisible(!lines.empty());
  const QString log =
      status != nullptr ? qt(base::join({status->log.begin(), status->log.end()}, "\n")) : "";
  log_.setVisible(!log.isEmpty());
  if (log == log_.toPlainText()) return;
  log_.setPlainText(log);
  log_.moveCursor(QTextCursor::End);
}

QWidget* Inspector::build(const Section& section, const oni::Params* params) {
  pending_ = nullptr;
  auto* page = new QWidget;
  auto* form = new QFormLayout(page);
  const OperatorType* type = document_.catalogue.find(section.type);
  const std::string summary = type != nullptr ? type->summary
                              : name_.empty() ? "Defaults for the whole worksheet"
                                              : "Unknown, and kept as it is";
  form->addRow(paragraph("<b>" + as_html(section.type) + "</b><br>" + as_html(summary)));
  if (name_.empty()) {
    for (const Key& key : general_keys()) add_key(*form, key);
  } else {
    fields_["Name"] = make_field(
        Key{.name = "Name", .help = "The node's name"}, {},
        [this, old = name_](const std::string& value) { return old != name_ || rename(value); });
    form->addRow("Name", fields_["Name"].widget);
    for (const Key& key : type != nullptr ? type->keys : std::vector<Key>()) add_key(*form, key);
    add_key(*form, *find_key(common_keys(), "Color"));
  }
  if (params != nullptr) add_parameters(*form, *params);
  return page;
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
  form.addRow(paragraph("<br><b>Parameters</b>"));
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
    form.addRow(parameter.kind == "action" ? "" : as_html(parameter.key), field.widget);
  }
  auto* grid = new QGridLayout;
  const auto add_button = [&](const char* label, const std::function<void()>& act) {
    auto* button = new QPushButton(label);
    button->setObjectName(label);
    connect(button, &QPushButton::clicked, this, act);
    grid->addWidget(button, grid->count() / 2, grid->count() % 2);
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
  problems_.setText(qt(why));
  problems_.setVisible(!why.empty());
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
