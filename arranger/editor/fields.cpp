#include "arranger/editor/fields.hpp"

#include <QApplication>
#include <QCheckBox>
#include <QColorDialog>
#include <QComboBox>
#include <QEvent>
#include <QFileDialog>
#include <QHBoxLayout>
#include <QMenu>
#include <QPushButton>
#include <QSlider>
#include <QToolButton>

#include "arranger/editor/text.hpp"
#include "base/text.hpp"
#include "oni/discovery.hpp"

namespace arranger::editor {

namespace {

using Type = Key::Type;

/// Passes the wheel on to the form, which scrolls.
class WheelGuard : public QObject {
 public:
  explicit WheelGuard(QWidget* widget) : QObject(widget) {
    widget->installEventFilter(this);
    widget->setFocusPolicy(Qt::StrongFocus);
  }

  bool eventFilter(QObject* /*watched*/, QEvent* event) override {
    if (event->type() != QEvent::Wheel) return false;
    event->ignore();
    return true;
  }
};

QWidget* side_by_side(QWidget* wide, QWidget* narrow) {
  auto* row = new QWidget;
  auto* layout = new QHBoxLayout(row);
  layout->setContentsMargins(0, 0, 0, 0);
  layout->addWidget(wide, 1);
  layout->addWidget(narrow);
  return row;
}

Field number_field(const Key& key, const Edited& edited) {
  auto* box = new NumberBox(key.least, key.most, edited);
  new WheelGuard(box);
  return {box,
          [box, key](const std::string& value) {
            box->show_text(qt(value.empty() ? key.fallback : plain_text(value)));
          },
          &box->typing()};
}

Field flag_field(const Key& key, const Edited& edited) {
  auto* box = new QCheckBox;
  QObject::connect(box, &QCheckBox::clicked, [edited](bool on) { edited(on ? "true" : "false"); });
  return {box, [box, keys = std::vector{key}](const std::string& value) {
            box->setChecked(Values({"", "", {{keys[0].name, value}}}, keys).flag(keys[0].name));
          }};
}

Field choice_field(const Key& key, const Edited& edited) {
  auto* box = new QComboBox;
  new WheelGuard(box);
  if (key.fallback.empty()) box->addItem("");
  for (const std::string& choice : key.choices) box->addItem(qt(choice));
  QObject::connect(box, &QComboBox::textActivated,
                   [edited](const QString& text) { edited(text.toStdString()); });
  return {box, [box, key](const std::string& value) {
            box->setCurrentIndex(box->findText(qt(value.empty() ? key.fallback : plain_text(value)),
                                               Qt::MatchFixedString));
          }};
}

QColor colour_in(const std::string& value) {
  const auto colour = read_colour(plain_text(value));
  return colour ? QColor((*colour)[0], (*colour)[1], (*colour)[2], (*colour)[3])
                : QColor(Qt::white);
}

/// Empty if the user cancels.
std::string pick(const Key& key, const std::string& value, const std::filesystem::path& folder,
                 QWidget* parent) {
  if (key.type == Type::colour) {
    const QColor c = QColorDialog::getColor(colour_in(value), parent, qt(key.name),
                                            QColorDialog::ShowAlphaChannel);
    return c.isValid() ? scene::colour_name(
                             {uchar(c.red()), uchar(c.green()), uchar(c.blue()), uchar(c.alpha())})
                       : "";
  }
  const QStringList chosen =
      key.type == Type::input_files
          ? QFileDialog::getOpenFileNames(parent, qt(key.help), qt(folder))
          : QStringList(QFileDialog::getSaveFileName(parent, qt(key.help), qt(folder)));
  std::vector<std::string> words;
  for (const QString& path : chosen) {
    if (!path.isEmpty())
      words.push_back(
          base::quote_word(std::filesystem::proximate(path.toStdString(), folder).string()));
  }
  return base::join(words, " ");
}

/// A button whose menu looks for modules each time that it opens.
QToolButton* module_chooser(const Key& key, const Edited& edited) {
  auto* button = new QToolButton;
  auto* menu = new QMenu(button);
  menu->setObjectName(qt(key.name) + " menu");
  button->setText("@");
  button->setToolTip("Choose an announced " + qt(key.announced_kind));
  button->setMenu(menu);
  button->setPopupMode(QToolButton::InstantPopup);
  QObject::connect(menu, &QMenu::aboutToShow, [menu, edited, kind = key.announced_kind] {
    menu->clear();
    std::string why_none = "No " + kind + " is announced";
    QApplication::setOverrideCursor(Qt::WaitCursor);
    try {
      for (const oni::Module& one : oni::discover()) {
        if (one.kind != kind) continue;
        menu->addAction(qt('@' + one.name + " on " + one.address).replace('&', "&&"),
                        [edited, name = '@' + one.name] { edited(base::quote_word(name)); });
      }
    } catch (const std::runtime_error& error) {
      why_none = error.what();
    }
    QApplication::restoreOverrideCursor();
    if (menu->isEmpty()) menu->addAction(qt(why_none))->setEnabled(false);
  });
  return button;
}

Field text_field(const Key& key, const std::filesystem::path& folder, const Edited& edited) {
  auto* line = new QLineEdit;
  line->setObjectName(qt(key.name));
  line->setPlaceholderText(qt(key.fallback.empty() ? key.help : key.fallback));
  auto* typing = new Typing(line, edited);
  const auto show = [line, typing](const std::string& value) {
    if (!typing->is_under_way() && line->text() != qt(value)) line->setText(qt(value));
  };
  if (!key.announced_kind.empty()) {
    const auto chosen = [typing, edited](const std::string& value) {
      typing->abandon();
      return edited(value);
    };
    return {side_by_side(line, module_chooser(key, chosen)), show, typing};
  }
  if (key.type != Type::colour && key.type != Type::input_files && key.type != Type::output_file)
    return {line, show, typing};
  auto* button = new QToolButton;
  button->setText("...");
  QObject::connect(button, &QToolButton::clicked, [=] {
    typing->finish();
    const std::string value = pick(key, line->text().toStdString(), folder, line->window());
    if (!value.empty()) edited(value);
  });
  return {side_by_side(line, button),
          [=](const std::string& value) {
            show(value);
            QPixmap swatch(14, 14);
            swatch.fill(colour_in(value.empty() ? key.fallback : value));
            if (key.type == Type::colour) button->setIcon(swatch);
          },
          typing};
}

Field with_slider(const Field& number, const Key& key, const Edited& edited) {
  const double step = key.type == Type::integer ? 1 : (key.most - key.least) / 200;
  auto* slider = new QSlider(Qt::Horizontal);
  new WheelGuard(slider);
  slider->setObjectName(qt(key.name) + " slider");
  slider->setRange(0, int(std::lround((key.most - key.least) / step)));
  QObject::connect(slider, &QSlider::valueChanged, [=](int place) {
    edited(QString::number(key.least + place * step).toStdString());
  });
  number.widget->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Fixed);
  number.widget->setFixedWidth(80);
  return {side_by_side(slider, number.widget),
          [=](const std::string& value) {
            number.show(value);
            const QSignalBlocker quiet(slider);
            if (!slider->isSliderDown())
              slider->setValue(
                  int(std::lround((base::to_number(value).value_or(0) - key.least) / step)));
          },
          number.typing};
}

}  // namespace

Field make_field(const Key& key, const std::filesystem::path& folder, const Edited& edited) {
  const bool numeric =
      (key.type == Type::number || key.type == Type::integer) && !key.fallback.empty();
  Field field = numeric                    ? number_field(key, edited)
                : key.type == Type::flag   ? flag_field(key, edited)
                : key.type == Type::choice ? choice_field(key, edited)
                                           : text_field(key, folder, edited);
  if (field.widget->layout() == nullptr) field.widget->setObjectName(qt(key.name));
  field.widget->setToolTip(as_html(key.help));
  return field;
}

Key key_of(const oni::Parameter& parameter) {
  static const std::map<std::string, Type> types = {{"number", Type::number},
                                                    {"integer", Type::integer},
                                                    {"flag", Type::flag},
                                                    {"choice", Type::choice},
                                                    {"colour", Type::colour}};
  Key key{parameter.key, types.contains(parameter.kind) ? types.at(parameter.kind) : Type::text,
          parameter.fallback, "By default " + parameter.fallback};
  key.choices = parameter.choices;
  return key;
}

Field make_field(const oni::Parameter& parameter, const Edited& edited) {
  if (parameter.kind == "action") {
    auto* button = new QPushButton(qt(parameter.key));
    QObject::connect(button, &QPushButton::clicked, [edited] { edited(""); });
    return {button, [](const std::string&) {}};
  }
  Key key = key_of(parameter);
  const Field field = make_field(key, {}, edited);
  key.least = parameter.least;
  key.most = parameter.most;
  const bool slides = (key.type == Type::number || key.type == Type::integer) &&
                      key.least < key.most && key.most - key.least < 1e9;
  return slides ? with_slider(field, key, edited) : field;
}

}  // namespace arranger::editor
