#include "arranger/editor/canvas.hpp"

#include <QApplication>
#include <QListWidget>
#include <QMimeData>
#include <QMouseEvent>
#include <QScrollBar>

#include "arranger/editor/text.hpp"
#include "base/text.hpp"
#include "scene/formats/input.hpp"

namespace arranger::editor {

Canvas::Canvas(Document& document) : document_(document) {
  setScene(&scene_);
  scene_.setItemIndexMethod(QGraphicsScene::NoIndex);
  setRenderHint(QPainter::Antialiasing);
  setDragMode(RubberBandDrag);
  setViewportUpdateMode(FullViewportUpdate);
  setContextMenuPolicy(Qt::PreventContextMenu);
  setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  setFrameStyle(NoFrame);
  setAcceptDrops(true);
  setSceneRect(-1e5, -1e5, 2e5, 2e5);
  connect(&scene_, &QGraphicsScene::selectionChanged, this, [this] { on_selection(); });
}

Canvas::~Canvas() { scene_.blockSignals(true); }

void Canvas::rebuild() {
  const std::set<std::string> selected = selection();
  scene_.blockSignals(true);
  scene_.clear();
  nodes_.clear();
  edges_.clear();
  wire_from_ = nullptr;
  const Graph& graph = document_.graph();
  for (std::size_t i = 0; i < graph.nodes.size(); ++i) {
    scene_.addItem(nodes_[graph.nodes[i].section->name] =
                       new NodeItem(graph.nodes[i], i, graph.problems));
  }
  for (const Graph::Edge& edge : graph.edges) {
    const Graph::Node& from = graph.nodes[edge.from];
    const bool of_class = from.type != nullptr && from.type->role == Role::generator_class;
    scene_.addItem(edges_.emplace_back(new EdgeItem(
        edge, *nodes_[from.section->name], *nodes_[graph.nodes[edge.to].section->name], of_class)));
  }
  select(selected);
}

void Canvas::show_status(const RunStatus& status) {
  for (const auto& [name, item] : nodes_) {
    const auto found = status.nodes.find(name);
    item->show_status(found == status.nodes.end() ? nullptr : &found->second);
  }
  for (EdgeItem* edge : edges_) {
    const auto found = status.rates.find(edge->stream);
    edge->show_rate(found == status.rates.end() ? std::nullopt : std::optional(found->second));
  }
}

void Canvas::fit() {
  const QRectF all = scene_.itemsBoundingRect().adjusted(-30, -30, 0, 30);
  const double factor =
      std::min({1.0, viewport()->width() / all.width(), viewport()->height() / all.height()});
  setTransform(QTransform::fromScale(factor, factor));
  centerOn(all.center());
}

void Canvas::zoom(double factor) {
  factor = std::clamp(transform().m11() * factor, 0.05, 4.0) / transform().m11();
  scale(factor, factor);
}

std::set<std::string> Canvas::selection() const {
  std::set<std::string> names;
  for (const auto& [name, item] : nodes_) {
    if (item->isSelected()) names.insert(name);
  }
  for (const EdgeItem* edge : edges_) {
    if (edge->isSelected()) names.insert(edge->name);
  }
  return names;
}

void Canvas::select(const std::set<std::string>& names) {
  scene_.blockSignals(true);
  for (const auto& [name, item] : nodes_) item->setSelected(names.contains(name));
  for (EdgeItem* edge : edges_) edge->setSelected(names.contains(edge->name));
  scene_.blockSignals(false);
  viewport()->update();
  on_selection();
}

const NodeItem* Canvas::item_of(const std::string& name) const {
  return nodes_.contains(name) ? nodes_.at(name) : nullptr;
}

NodeItem* Canvas::node_at(QPoint point) const { return dynamic_cast<NodeItem*>(itemAt(point)); }

void Canvas::insert(const std::string& type, const std::string& stem, QPointF place,
                    const std::string& file) {
  std::string name;
  document_.edit("Add " + qt(type), [&](Worksheet& sheet) {
    Section& node = add_node(sheet, type, stem);
    set_position(node, place.x() / canvas_scale, place.y() / canvas_scale);
    if (!file.empty()) node.set("File", base::quote_word(file));
    if (type == "ObjectViewer") node.set("Launch", "true");
    name = node.name;
  });
  select({name});
}

void Canvas::add(const std::string& type, std::optional<QPointF> place) {
  const QRectF view = mapToScene(viewport()->rect()).boundingRect().adjusted(30, 30, 0, 0);
  const int columns = std::max(1, int(view.width() / 220));
  for (int i = 0; !place; ++i) {
    const QPointF corner = view.topLeft() + QPoint(i % columns * 220, i / columns * 100);
    if (scene_.items(QRectF(corner, QSizeF(180, 70))).isEmpty()) place = corner;
  }
  insert(type, type + '1', *place, "");
}

bool Canvas::add_file(const std::filesystem::path& path, QPointF place) {
  const bool stored = scene::is_stored_scene(path);
  if (!stored && scene::generator_for(path).empty()) return false;
  insert(stored ? "FileSource" : "NetworkGenerator", path.stem(), place,
         std::filesystem::proximate(path, document_.sheet().folder));
  return true;
}

void Canvas::mousePressEvent(QMouseEvent* event) {
  pressed_at_ = pointer_ = event->pos();
  NodeItem* node = node_at(pointer_);
  const bool on_outlet = node != nullptr && node->has_outlet() &&
                         QLineF(node->outlet(), mapToScene(pointer_)).length() < 14;
  if (event->button() == Qt::RightButton || (event->button() == Qt::LeftButton && on_outlet)) {
    wire_from_ = node;
    wire_refusal_.clear();
  } else if (event->button() == Qt::LeftButton) {
    QGraphicsView::mousePressEvent(event);
  }
}

void Canvas::mouseMoveEvent(QMouseEvent* event) {
  const QPoint step = event->pos() - std::exchange(pointer_, event->pos());
  if (wire_from_ != nullptr) {
    const NodeItem* target = node_at(pointer_);
    wire_refusal_ = target != nullptr && target != wire_from_
                        ? document_.graph().refusal(wire_from_->number, target->number)
                        : "";
    viewport()->update();
  } else if (event->buttons().testAnyFlags(Qt::MiddleButton | Qt::RightButton)) {
    horizontalScrollBar()->setValue(horizontalScrollBar()->value() - step.x());
    verticalScrollBar()->setValue(verticalScrollBar()->value() - step.y());
  } else {
    QGraphicsView::mouseMoveEvent(event);
  }
}

void Canvas::mouseReleaseEvent(QMouseEvent* event) {
  const bool clicked =
      (event->pos() - pressed_at_).manhattanLength() < QApplication::startDragDistance();
  if (clicked && event->button() == Qt::RightButton) {
    const NodeItem* node = std::exchange(wire_from_, nullptr);
    if (node != nullptr && !node->isSelected()) select({node->name});
    return on_menu(event->globalPosition().toPoint(), mapToScene(event->pos()));
  }
  if (wire_from_ != nullptr) return finish_wire(event->pos());
  QGraphicsView::mouseReleaseEvent(event);
  if (event->button() == Qt::LeftButton) commit_moves();
}

void Canvas::finish_wire(QPoint point) {
  const NodeItem* from = std::exchange(wire_from_, nullptr);
  const NodeItem* to = node_at(point);
  viewport()->update();
  if (to == nullptr || to == from) return;
  if (const std::string why = document_.graph().refusal(from->number, to->number); !why.empty())
    return on_refusal(why);
  document_.edit("Connect", [&](Worksheet& sheet) { add_stream(sheet, from->name, to->name); });
}

void Canvas::commit_moves() {
  document_.edit("Move", [this](Worksheet& sheet) {
    for (const auto& [name, item] : nodes_) {
      const QPointF place = item->pos() / canvas_scale;
      if (position_of(*sheet.node(name)) != std::array{place.x(), place.y()})
        set_position(*sheet.node(name), place.x(), place.y());
    }
  });
}

void Canvas::wheelEvent(QWheelEvent* event) {
  setTransformationAnchor(AnchorUnderMouse);
  zoom(std::pow(1.0015, event->angleDelta().y()));
  setTransformationAnchor(AnchorViewCenter);
}

void Canvas::dragEnterEvent(QDragEnterEvent* event) { dragMoveEvent(event); }

void Canvas::dragMoveEvent(QDragMoveEvent* event) {
  event->setAccepted(event->mimeData()->hasUrls() ||
                     qobject_cast<QListWidget*>(event->source()) != nullptr);
}

void Canvas::dropEvent(QDropEvent* event) {
  QPointF place = mapToScene(event->position().toPoint());
  if (const auto* list = qobject_cast<QListWidget*>(event->source()))
    return add(list->currentItem()->text().toStdString(), place);
  for (const QUrl& url : event->mimeData()->urls()) {
    const std::filesystem::path path = url.toLocalFile().toStdString();
    if (!add_file(path, place)) on_other_file(path);
    place.ry() += 100;
  }
}

void Canvas::drawBackground(QPainter* painter, const QRectF& area) {
  constexpr double spacing = 24;
  painter->fillRect(area, QColor(0xf1, 0xf3, 0xf6));
  if (transform().m11() < 0.5) return;
  painter->setPen(QPen(QColor(0xcd, 0xd3, 0xdb), 1.6));
  for (int column = int(area.left() / spacing); column * spacing < area.right(); ++column) {
    for (int row = int(area.top() / spacing); row * spacing < area.bottom(); ++row)
      painter->drawPoint(QPointF(column, row) * spacing);
  }
}

void Canvas::drawForeground(QPainter* painter, const QRectF& area) {
  if (nodes_.empty()) {
    painter->setPen(Qt::darkGray);
    painter->drawText(area, Qt::AlignCenter,
                      "Drop a grammar file here, or drag an operator from the left.\nFile > Load "
                      "built-in demo shows a whole graph.");
  }
  if (wire_from_ == nullptr) return;
  const QPointF end = mapToScene(pointer_);
  const QColor colour = wire_refusal_.empty() ? QColor(0x2f, 0x7d, 0xe1) : QColor(0xc6, 0x28, 0x28);
  painter->strokePath(curve(wire_from_->outlet(), end), QPen(colour, 2.2, Qt::DashLine));
  if (wire_refusal_.empty()) return;
  const QRectF box = painter->boundingRect(QRectF(end + QPointF(-130, 30), QSizeF(260, 200)),
                                           Qt::TextWordWrap, qt(wire_refusal_));
  painter->fillRect(box.adjusted(-6, -4, 6, 4), colour);
  painter->setPen(Qt::white);
  painter->drawText(box, Qt::TextWordWrap, qt(wire_refusal_));
}

}  // namespace arranger::editor
