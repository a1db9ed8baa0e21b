#pragma once

#include <QFormLayout>
#include <QLabel>
#include <QPlainTextEdit>
#include <QScrollArea>

#include "arranger/editor/document.hpp"
#include "arranger/editor/fields.hpp"
#include "arranger/editor/probe.hpp"
#include "arranger/editor/runner.hpp"

namespace arranger::editor {

/// The keys, problems, parameters and log of one node, or the keys of the worksheet itself.
class Inspector : public QWidget {
 public:
  explicit Inspector(Document& document);

  /// An empty name is the worksheet. The form is made anew only if its rows have changed.
  void show_node(const std::string& name, const RunStatus& status, const Probe::Finding& known);

  /// The name that show_node() last found, or "".
  const std::string& node() const { return name_; }
  /// Hands on what is being typed, as Enter would.
  void finish_typing();
  void abandon_typing();

  std::function<void(const std::string& old_name, const std::string& new_name)> on_rename;
  std::function<void(const oni::SetParam&)> on_set_param;
  std::function<void(const std::string& node)> on_open;

 private:
  void show_values(const Section& section);
  void rebuild(const Section& section, bool is_same_node);
  QWidget* build(const Section& section, const oni::Params* params);
  void add_key(QFormLayout& form, const Key& key);
  /// Those about other hosts, behind a button that unfolds them.
  void add_host_keys(QFormLayout& form, const std::vector<Key>& keys);
  void add_parameters(QFormLayout& form, const oni::Params& params);
  bool rename(const std::string& new_name);
  /// Shows why a typed value is not taken, until another is. Returns whether `why` is empty.
  bool accept_unless(const std::string& why);
  void show_problems(const RunStatus::Node* status, const std::string& fault);

  Document& document_;
  std::string name_;
  /// What the rows of the form were made from.
  std::string signature_;
  std::optional<oni::Params> params_;
  /// By key; those of parameters start with a dot.
  std::map<std::string, Field> fields_;
  std::map<std::string, QLabel*> parameter_labels_;
  std::string refusal_;
  bool shows_hosts_ = false;
  QLabel* pending_ = nullptr;
  QScrollArea scroll_;
  QLabel problems_;
  QPlainTextEdit log_;
};

}  // namespace arranger::editor
