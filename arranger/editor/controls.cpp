// The list of the window's controls, by which a script finds them.
#include <QApplication>
#include <QDropEvent>
#include <QToolButton>
#include <QWindow>

#include "arranger/editor/text.hpp"
#include "arranger/editor/window.hpp"
#include "base/atomic_file.hpp"

namespace arranger::editor {

namespace {

/// Where the pointer is by the events so far, which tells a script that these have been handled.
class PointerWatch : public QObject {
 public:
  explicit PointerWatch(QObject* parent) : QObject(parent) { qApp->installEventFilter(this); }

  bool eventFilter(QObject* watched, QEvent* event) override {
    if (const auto* moved = dynamic_cast<QSinglePointEvent*>(event))
      place = moved->globalPosition().toPoint();
    const auto* dragged = dynamic_cast<QDropEvent*>(event);
    if (const auto* window = dragged != nullptr ? qobject_cast<QWindow*>(watched) : nullptr)
      place = window->mapToGlobal(dragged->position().toPoint());
    return false;
  }

  QPoint place;
};

QString control_line(const QString& name, const QWidget& within, const QRect& place,
                     const QString& value = "") {
  const QRect seen = within.isWindow() ? place : place & within.visibleRegion().boundingRect();
  if (seen.isEmpty()) return "";
  const QPoint corner = within.mapTo(within.window(), seen.topLeft());
  QStringList fields{name};
  for (const int side :
       {corner.x(), corner.y(), corner.x() + seen.width(), corner.y() + seen.height()})
    fields << QString::number(side);
  fields << QString(value).replace('\t', ' ').replace('\n', "\\n");
  return fields.join('\t') + '\n';
}

QString widget_lines(const QWidget& window) {
  QString lines;
  for (const QWidget* widget : window.findChildren<QWidget*>()) {
    const auto* button = qobject_cast<const QToolButton*>(widget);
    const QString name = button != nullptr && button->defaultAction() != nullptr
                             ? button->defaultAction()->objectName()
                             : widget->objectName();
    if (!name.isEmpty() && !name.startsWith("qt_") && widget->isVisible())
      lines += control_line(name, *widget, widget->rect(), widget->property("text").toString());
  }
  auto* palette = window.findChild<QTreeWidget*>();
  for (QTreeWidgetItemIterator item(palette); *item != nullptr; ++item) {
    lines += control_line("Offer " + (*item)->text(0), *palette->viewport(),
                          palette->visualItemRect(*item));
  }
  return lines;
}

QString canvas_lines(const Canvas& canvas) {
  QString lines;
  const auto add = [&](const std::string& name, QPointF place, const QString& value = "") {
    lines += control_line(qt(name), *canvas.viewport(),
                          {canvas.mapFromScene(place) - QPoint(2, 2), QSize(4, 4)}, value);
  };
  for (const QGraphicsItem* item : canvas.items()) {
    if (const auto* node = dynamic_cast<const NodeItem*>(item)) {
      add("Node " + node->name, node->pos() + node_body.center(), node->note());
      if (node->has_outlet()) add("Outlet " + node->name, node->outlet());
    } else if (const auto* edge = dynamic_cast<const EdgeItem*>(item)) {
      add("Wire " + edge->from.name + ' ' + edge->to.name, edge->path().pointAtPercent(0.5));
    }
  }
  return lines;
}

}  // namespace

void Window::list_controls_in(const std::filesystem::path& file) {
  auto* pointer = new PointerWatch(this);
  auto* timer = new QTimer(this);
  timer->callOnTimeout([this, file, pointer, written = QString()]() mutable {
    const QString lines =
        widget_lines(*this) + canvas_lines(canvas) +
        control_line("Pointer", *this, {mapFromGlobal(pointer->place), QSize(1, 1)});
    if (std::exchange(written, lines) == lines) return;
    attempt([&] {
      base::AtomicFile listing(file);
      listing.write(lines.toStdString());
      listing.commit();
    });
  });
  timer->start(50);
}

}  // namespace arranger::editor
