#include "arranger/editor/canvas.hpp"

#include <QApplication>
#include <QMimeData>
#include <QMouseEvent>
#include <QScrollBar>

#include "arranger/editor/grammar_files.hpp"
#include "arranger/editor/palette.hpp"
#include "arranger/editor/text.hpp"
#include "base/text.hpp"
#include "scene/formats/input.hpp"

namespace arranger::editor {

namespace {

/// From one node of a chain to the next, in the file's units.
constexpr double node_pitch = 110;

/// Leads the stream between two nodes through a third, and moves what follows out of its way.
void splice(Worksheet& sheet, const std::string& name, const std::string& from,
            const std::string& to) {
  const auto old = std::ranges::find_if(sheet.sections, [&](const Section& one) {
    return one.is("Stream") && plain_text(one.get("Source")) == from &&
           plain_text(one.get("Destination")) == to;
  });
  // Side by side in the file, so that both ends keep the order of their streams.
  old->set("Source", name);
  sheet.sections.insert(old, {"Stream", '.' + from, {{"Source", from}, {"Destination", name}}});
  const double left = position_of(*sheet.node(from))[0];
  const double right = position_of(*sheet.node(to))[0];
  if (right <= left) return;
  const auto [dropped_x, dropped_y] = position_of(*sheet.node(name));
  const double own = std::max(dropped_x, left + node_pitch);
  const double push = own + node_pitch - right;
  for (Section& node : sheet.sections) {
    const auto [x, y] = position_of(node);
    if (node.is_node() && push > 0 && x >= right) set_position(node, x + push, y);
  }
  set_position(*sheet.node(name), own, dropped_y);
}

std::string offer_in(const QMimeData& data) { return data.data(offer_mime_type).toStdString(); }

}  // namespace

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
    item->show_status(found == status.nodes.end() ? nullptr : &found->second, status.paused);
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

void Canvas::keep_in_view() {
  const QRectF view = mapToScene(viewport()->rect()).boundingRect();
  if (!view.contains(scene_.itemsBoundingRect())) fit();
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
  const EdgeItem* stream = stream_under(type, place);
  document_.edit("Add " + qt(type), [&](Worksheet& sheet) {
    Section& node = add_node(sheet, type, stem);
    set_position(node, place.x() / canvas_scale, place.y() / canvas_scale);
    if (!file.empty()) node.set("File", base::quote_word(file));
    if (type == "ObjectViewer") node.set("Launch", "true");
    name = node.name;
    if (stream != nullptr) splice(sheet, name, stream->from.name, stream->to.name);
  });
  select({name});
  if (stream != nullptr || !viewport()->rect().contains(mapFromScene(place + node_body.center())))
    keep_in_view();
}

QPointF Canvas::free_place(bool is_source) const {
  QRectF view = mapToScene(viewport()->rect()).boundingRect().adjusted(30, 30, 0, 0);
  // In line with the nodes that are in view.
  QRectF taken;
  for (const auto& entry : nodes_) {
    if (view.contains(entry.second->pos() + node_body.center()))
      taken |= node_body.translated(entry.second->pos());
  }
  if (!taken.isEmpty()) view.setTopLeft(taken.topLeft());
  const int columns = is_source ? 1 : std::max(1, int(view.width() / 220) - 1);
  for (int i = 0;; ++i) {
    const int column = is_source ? 0 : 1 + i % columns;
    const QPointF corner = view.topLeft() + QPoint(column * 220, i / columns * 100);
    if (scene_.items(QRectF(corner, QSizeF(180, 70))).isEmpty()) return corner;
  }
}

const EdgeItem* Canvas::stream_under(const std::string& type, QPointF place) const {
  const OperatorType* known = document_.catalogue.find(type);
  if (known == nullptr || known->inlets() == 0 || known->outlets() == 0) return nullptr;
  const QRectF body = node_body.translated(place);
  const EdgeItem* nearest = nullptr;
  double least = INFINITY;
  for (const EdgeItem* edge : edges_) {
    if (edge->of_class || !edge->shape().intersects(body)) continue;
    for (int i = 0; i <= 50; ++i) {
      const double distance = QLineF(edge->path().pointAtPercent(i / 50.0), body.center()).length();
      if (distance < least) std::tie(least, nearest) = std::pair(distance, edge);
    }
  }
  return nearest;
}

const EdgeItem* Canvas::stream_under_dragged() const {
  const auto selected = scene_.selectedItems();
  const auto* node = selected.size() == 1 ? dynamic_cast<NodeItem*>(selected[0]) : nullptr;
  if (node == nullptr || !node->edges.empty()) return nullptr;
  const Section& section = *document_.graph().nodes[node->number].section;
  const auto [x, y] = position_of(section);
  const bool has_moved = node->pos() != QPointF(x, y) * canvas_scale;
  return has_moved ? stream_under(section.type, node->pos()) : nullptr;
}

void Canvas::light(const EdgeItem* target) {
  for (EdgeItem* edge : edges_) edge->is_target = edge == target;
  viewport()->update();
}

void Canvas::add(const std::string& offer, std::optional<QPointF> place) {
  for (const EdgeItem* edge : edges_) {
    const QPointF middle = edge->path().pointAtPercent(0.5) - node_body.center();
    if (!place && selection() == std::set{edge->name} && stream_under(offer, middle))
      place = middle;
  }
  const OperatorType* type = document_.catalogue.find(offer);
  if (!place) place = free_place(type == nullptr || type->inlets() == 0);
  if (!offer.starts_with('.') && !offer.starts_with('/'))
    return insert(offer, offer + '1', *place, "");
  try {
    add_file(offer[0] == '.' ? begin_grammar(offer, document_.sheet().folder).string() : offer,
             *place);
  } catch (const std::runtime_error& error) {
    on_refusal(error.what());
  }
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

void Canvas::mouseDoubleClickEvent(QMouseEvent* event) {
  const NodeItem* node = node_at(event->pos());
  if (node == nullptr || event->button() != Qt::LeftButton) return mousePressEvent(event);
  pressed_at_ = event->pos();
  on_open(std::string(node->name));
}

void Canvas::mouseMoveEvent(QMouseEvent* event) {
  const QPoint step = event->pos() - std::exchange(pointer_, event->pos());
  if (wire_from_ != nullptr) {
    wire_refusal_ = refusal_at(*wire_from_, pointer_);
    viewport()->update();
  } else if (event->buttons().testAnyFlags(Qt::MiddleButton | Qt::RightButton)) {
    horizontalScrollBar()->setValue(horizontalScrollBar()->value() - step.x());
    verticalScrollBar()->setValue(verticalScrollBar()->value() - step.y());
  } else {
    QGraphicsView::mouseMoveEvent(event);
    if (event->buttons().testFlag(Qt::LeftButton)) light(stream_under_dragged());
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

bool Canvas::makes_class(const NodeItem& from, QPoint point) const {
  const NodeItem* to = node_at(point);
  const Graph::Node& source = document_.graph().nodes[from.number];
  const Graph::Node& target = document_.graph().nodes[to->number];
  if (!source.section->is("NetworkGenerator") || !source.outlets.empty() ||
      target.type == nullptr || target.type->role != Role::substitutor)
    return false;
  return !target.inlets.empty() || QLineF(to->class_inlet(), mapToScene(point)).length() < 10;
}

std::string Canvas::refusal_at(const NodeItem& from, QPoint point) const {
  const NodeItem* to = node_at(point);
  if (to == nullptr || to == &from || makes_class(from, point)) return "";
  return document_.graph().refusal(from.number, to->number);
}

void Canvas::finish_wire(QPoint point) {
  const NodeItem* from = std::exchange(wire_from_, nullptr);
  const NodeItem* to = node_at(point);
  viewport()->update();
  if (to == nullptr || to == from) return;
  if (const std::string why = refusal_at(*from, point); !why.empty()) return on_refusal(why);
  const bool is_class = makes_class(*from, point);
  const std::string source = from->name;
  document_.edit("Connect", [&](Worksheet& sheet) {
    add_stream(sheet, source, to->name);
    if (!is_class) return;
    Section& node = *sheet.node(source);
    node.type = "GeneratorClass";
    node.erase("Shards");
    if (node.find("Nonterminal") == nullptr) node.set("Nonterminal", source);
  });
  if (is_class) select({source});
}

void Canvas::commit_moves() {
  const EdgeItem* stream = stream_under_dragged();
  document_.edit(stream != nullptr ? "Insert" : "Move", [&](Worksheet& sheet) {
    for (const auto& [name, item] : nodes_) {
      const QPointF place = item->pos() / canvas_scale;
      if (position_of(*sheet.node(name)) != std::array{place.x(), place.y()})
        set_position(*sheet.node(name), place.x(), place.y());
    }
    if (stream != nullptr) splice(sheet, *selection().begin(), stream->from.name, stream->to.name);
  });
  if (stream != nullptr) keep_in_view();
}

void Canvas::wheelEvent(QWheelEvent* event) {
  setTransformationAnchor(AnchorUnderMouse);
  zoom(std::pow(1.0015, event->angleDelta().y()));
  setTransformationAnchor(AnchorViewCenter);
}

void Canvas::dragEnterEvent(QDragEnterEvent* event) { dragMoveEvent(event); }

void Canvas::dragMoveEvent(QDragMoveEvent* event) {
  const std::string offer = offer_in(*event->mimeData());
  event->setAccepted(event->mimeData()->hasUrls() || !offer.empty());
  light(stream_under(offer, mapToScene(event->position().toPoint()) - node_body.center()));
}

void Canvas::dragLeaveEvent(QDragLeaveEvent*) { light(nullptr); }

void Canvas::dropEvent(QDropEvent* event) {
  QPointF place = mapToScene(event->position().toPoint());
  if (const std::string offer = offer_in(*event->mimeData()); !offer.empty())
    return add(offer, place - node_body.center());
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
    painter->drawText(
        area, Qt::AlignCenter,
        "Drag a grammar here from the left, and then an ObjectViewer.\n"
        "Join them, and press Run.\n\nFile > Load built-in demo shows a whole graph.");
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
