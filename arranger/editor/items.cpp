#include "arranger/editor/items.hpp"

#include <QLocale>
#include <QPainter>

#include "arranger/editor/grammar_files.hpp"
#include "arranger/editor/text.hpp"
#include "arranger/worksheet/edits.hpp"

namespace arranger::editor {

namespace {

constexpr double title_height = 24;
const QColor accent(0x2f, 0x7d, 0xe1);
const QColor ink(0x22, 0x28, 0x30);
const QColor faint(0x66, 0x70, 0x7c);
const QColor alarm(0xc6, 0x28, 0x28);
const QColor caution(0xa8, 0x62, 0x00);

void write(QPainter& painter, const QRectF& box, const QString& text, int pixels,
           const QColor& colour, bool bold = false) {
  QFont font = painter.font();
  font.setPixelSize(pixels);
  font.setBold(bold);
  painter.setFont(font);
  painter.setPen(colour);
  painter.drawText(box, Qt::AlignVCenter,
                   QFontMetrics(font).elidedText(text, Qt::ElideRight, int(box.width())));
}

/// The values that the node has been given, as a hint of what it does.
QString summary_of(const Graph::Node& node) {
  QStringList values;
  for (const Key& key : node.type->keys) {
    const std::string value = plain_text(node.section->get(key.name));
    if (value.empty()) continue;
    const bool is_path = key.type == Key::Type::input_files || key.type == Key::Type::output_file;
    const bool speaks = key.type != Key::Type::number && key.type != Key::Type::integer &&
                        key.type != Key::Type::flag;
    const QString label = speaks ? "" : qt(key.name).remove("Vector") + ' ';
    values << label + (is_path ? qt(value).section('/', -1) : qt(value));
  }
  return values.join(", ");
}

}  // namespace

QColor colour_of(Role role) {
  if (role == Role::generator) return {0x9f, 0xdc, 0xa8};
  if (role == Role::generator_class) return {0xe9, 0xd9, 0x8c};
  return role == Role::consumer ? QColor(0xf4, 0xb0, 0xa8) : QColor(0xad, 0xc4, 0xf5);
}

QPainterPath curve(QPointF from, QPointF to) {
  const QPointF pull(std::max(40.0, std::abs(to.x() - from.x()) / 2), 0);
  QPainterPath path(from);
  path.cubicTo(from + pull, to - pull, to);
  return path;
}

NodeItem::NodeItem(const Graph::Node& node, std::size_t index, const std::vector<Problem>& problems)
    : name(node.section->name),
      number(index),
      colour_(Qt::lightGray),
      type_(qt(kind_of(*node.section))) {
  if (node.type != nullptr) {
    role_ = node.type->role;
    colour_ = colour_of(role_);
    summary_ = summary_of(node);
  }
  if (const auto own = read_colour(plain_text(node.section->get("Color"))))
    colour_ = {(*own)[0], (*own)[1], (*own)[2]};
  for (const Problem& problem : problems) {
    if (problem.node != name || has_error_) continue;
    problem_ = problem.message;
    has_error_ = problem.is_error;
  }
  const auto [x, y] = position_of(*node.section);
  setPos(QPointF(x, y) * canvas_scale);
  setFlags(ItemIsMovable | ItemIsSelectable | ItemSendsGeometryChanges);
  setZValue(1);
  show_status(nullptr, false);
}

QRectF NodeItem::boundingRect() const { return node_body.adjusted(-10, -4, 50, 22); }

QPainterPath NodeItem::shape() const {
  QPainterPath path;
  path.addRect(node_body.adjusted(-10, 0, 10, 0));
  return path;
}

QPointF NodeItem::inlet() const { return pos() + QPointF(0, node_body.height() / 2); }
QPointF NodeItem::class_inlet() const { return pos() + QPointF(0, node_body.height() - 11); }
QPointF NodeItem::outlet() const { return inlet() + QPointF(node_body.width(), 0); }

void NodeItem::show_status(const RunStatus::Node* status, bool paused) {
  static const std::array<const char*, 6> words = {"waiting for ", "running", "paused",
                                                   "at rest",      "done",    "failed: "};
  std::string note = problem_.starts_with(name + ' ') ? problem_.substr(name.size() + 1) : problem_;
  note_colour_ = has_error_ ? alarm : caution;
  if (status != nullptr && !has_error_) {
    const State state = paused && status->state == State::running ? State::paused : status->state;
    note = words[std::size_t(state)] + status->detail;
    note_colour_ = status->is_problem()      ? alarm
                   : state == State::running ? QColor(0x1b, 0x7f, 0x3b)
                   : state == State::waiting ? caution
                                             : faint;
  }
  note_ = qt(note).section('\n', 0, 0);
  setToolTip(note.empty() ? "" : as_html(note));
  update();
}

void NodeItem::paint(QPainter* painter, const QStyleOptionGraphicsItem*, QWidget*) {
  QPainterPath outline;
  outline.addRoundedRect(node_body, 7, 7);
  painter->fillPath(outline.translated(0, 2), QColor(0, 0, 0, 28));
  painter->fillPath(outline, Qt::white);
  painter->save();
  painter->setClipRect(QRectF(0, 0, node_body.width(), title_height));
  painter->fillPath(outline, colour_);
  painter->restore();
  const bool failed = note_colour_ == alarm && !note_.isEmpty();
  painter->strokePath(outline, isSelected() ? QPen(accent, 2.5)
                               : failed     ? QPen(alarm, 2)
                                            : QPen(colour_.darker(140), 1));
  const double width = node_body.width() - 22;
  write(*painter, {11, 0, width, title_height}, qt(name), 13,
        qGray(colour_.rgb()) < 120 ? Qt::white : ink, true);
  write(*painter, {11, title_height + 2, width, 17}, type_, 11, faint);
  write(*painter, {11, title_height + 18, width, 17}, summary_, 11, ink);
  write(*painter, {2, node_body.height() + 3, node_body.width() + 46, 17}, note_, 11, note_colour_);
  paint_ports(*painter);
}

void NodeItem::paint_ports(QPainter& painter) const {
  painter.setPen(QPen(faint, 1.5));
  painter.setBrush(Qt::white);
  if (role_ != Role::generator && role_ != Role::generator_class)
    painter.drawEllipse(inlet() - pos(), 5.5, 5.5);
  painter.setBrush(role_ == Role::generator_class ? colour_of(role_) : faint);
  if (has_outlet()) painter.drawEllipse(outlet() - pos(), 5.5, 5.5);
  painter.setBrush(colour_of(Role::generator_class));
  if (role_ == Role::substitutor) painter.drawEllipse(class_inlet() - pos(), 5.5, 5.5);
}

QVariant NodeItem::itemChange(GraphicsItemChange change, const QVariant& value) {
  if (change == ItemPositionHasChanged) {
    for (EdgeItem* edge : edges) edge->follow();
  }
  return value;
}

EdgeItem::EdgeItem(const Graph::Edge& edge, NodeItem& source, NodeItem& target, bool is_of_class)
    : name(edge.section->name), stream(edge.name), from(source), to(target), of_class(is_of_class) {
  source.edges.push_back(this);
  target.edges.push_back(this);
  setFlag(ItemIsSelectable);
  setToolTip(as_html(stream));
  follow();
}

void EdgeItem::follow() { setPath(curve(from.outlet(), of_class ? to.class_inlet() : to.inlet())); }

QRectF EdgeItem::boundingRect() const { return path().boundingRect().adjusted(-40, -24, 40, 8); }

QPainterPath EdgeItem::shape() const {
  return QPainterPathStroker(QPen(ink, 12)).createStroke(path());
}

void EdgeItem::show_rate(std::optional<double> bytes_a_second) {
  flowing_ = bytes_a_second > 0;
  rate_ = flowing_
              ? QLocale::c()
                        .formattedDataSize(qint64(*bytes_a_second), 0, QLocale::DataSizeSIFormat)
                        .replace("bytes", "B") +
                    "/s"
              : "";
  update();
}

void EdgeItem::paint(QPainter* painter, const QStyleOptionGraphicsItem*, QWidget*) {
  const bool is_lit = isSelected() || is_target;
  const QColor colour = is_lit     ? accent
                        : flowing_ ? QColor(0x2e, 0x9e, 0x55)
                                   : QColor(0x8a, 0x94, 0xa0);
  painter->strokePath(path(),
                      QPen(colour, is_lit ? 3.5 : 2.2, of_class ? Qt::DashLine : Qt::SolidLine));
  write(*painter, QRectF(path().pointAtPercent(0.5) + QPointF(-24, -20), QSizeF(64, 16)), rate_, 10,
        ink);
}

}  // namespace arranger::editor
