#pragma once

#include <QDoubleSpinBox>
#include <QLineEdit>
#include <functional>
#include <string>

namespace arranger::editor {

/// Returns whether the value is taken. One that is not stays in its field, to be mended.
using Edited = std::function<bool(const std::string& value)>;

/// Guards what is being typed into a line against the values that are shown in the meantime.
/// It is a child of the line.
class Typing : public QObject {
 public:
  Typing(QLineEdit* line, Edited edited);

  /// Whether the line has text of the user's that has not been taken.
  bool is_under_way() const { return under_way_; }
  void finish();
  void abandon() { under_way_ = false; }
  /// Goes on where the user was in a line that is about to be removed.
  void take_over(Typing& old);

 private:
  QLineEdit* line_;
  Edited edited_;
  bool under_way_ = false;
};

/// Holds any text, as the file does, so that no key is dropped and no mistake is silently undone.
class NumberBox : public QDoubleSpinBox {
 public:
  NumberBox(double least, double most, const Edited& edited);

  Typing& typing() { return *typing_; }
  void show_text(const QString& text);

  QString textFromValue(double /*value*/) const override { return text_; }
  double valueFromText(const QString& text) const override;
  QValidator::State validate(QString& /*text*/, int& /*cursor*/) const override {
    return QValidator::Acceptable;
  }
  void stepBy(int steps) override;

 private:
  QString text_;
  Typing* typing_;
};

}  // namespace arranger::editor
