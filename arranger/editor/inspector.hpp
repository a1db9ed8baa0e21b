#pragma once

#include <QFormLayout>
#include <QLabel>
#include <QPlainTextEdit>
#include <QScrollArea>

#include "arranger/editor/document.hpp"
#include "arranger/editor/fields.hpp"
#include "arranger/editor/runner.hpp"

namespace arranger::editor {

/// The keys, problems, parameters and log of one node, or the keys of the worksheet itself.
class Inspector : public QWidget {
 public:
  explicit Inspector(Document& document);

  /// An empty name is the worksheet. The form is made anew only if its rows have changed.
  void show_node(const std::string& name, const RunStatus& status);

  std::function<void(const std::string& new_name)> on_renamed;
  std::function<void(const oni::SetParam&)> on_set_param;

 private:
  void build(const Section& section, const oni::Params* params);
  void add_key(QFormLayout& form, const Key& key);
  void add_parameters(QFormLayout& form, const oni::Params& params);
  void rename(const std::string& new_name);
  void show_problems(const RunStatus::Node* status);

  Document& document_;
  std::string name_;
  /// What the rows of the form were made from.
  std::string signature_;
  std::optional<oni::Params> params_;
  std::map<std::string, Field> fields_;
  std::map<std::string, Field> parameter_fields_;
  QScrollArea scroll_;
  QLabel problems_;
  QPlainTextEdit log_;
};

}  // namespace arranger::editor
