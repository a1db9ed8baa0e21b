#include "arranger/editor/typing.hpp"

#include <utility>

#include "base/text.hpp"

namespace arranger::editor {

Typing::Typing(QLineEdit* line, Edited edited)
    : QObject(line), line_(line), edited_(std::move(edited)) {
  connect(line, &QLineEdit::textEdited, this, [this] { under_way_ = true; });
  connect(line, &QLineEdit::editingFinished, this, [this] { finish(); });
}

void Typing::finish() {
  if (std::exchange(under_way_, false)) under_way_ = !edited_(line_->text().toStdString());
}

void Typing::take_over(Typing& old) {
  const QLineEdit& from = *old.line_;
  if (std::exchange(old.under_way_, false)) {
    line_->selectAll();
    line_->insert(from.text());
    under_way_ = true;
  }
  line_->setCursorPosition(from.cursorPosition());
  if (from.hasSelectedText()) line_->setSelection(from.selectionStart(), from.selectionLength());
}

NumberBox::NumberBox(double least, double most, const Edited& edited)
    : typing_(new Typing(lineEdit(), edited)) {
  setDecimals(12);
  setRange(least, most);
  setKeyboardTracking(false);
  setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  connect(lineEdit(), &QLineEdit::textChanged, this, [this](const QString& text) { text_ = text; });
  connect(this, &QAbstractSpinBox::editingFinished, typing_, [this] { typing_->finish(); });
}

void NumberBox::show_text(const QString& text) {
  if (typing_->is_under_way()) return;
  text_ = text;
  setValue(valueFromText(text));
}

double NumberBox::valueFromText(const QString& text) const {
  return base::to_number(base::trim(text.toStdString())).value_or(value());
}

void NumberBox::stepBy(int steps) {
  const double next = std::clamp(valueFromText(text_) + steps, minimum(), maximum());
  lineEdit()->selectAll();
  lineEdit()->insert(QString::number(next, 'g', 12));
  typing_->finish();
}

}  // namespace arranger::editor
