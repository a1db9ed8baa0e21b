#pragma once

#include <QGraphicsPathItem>

#include "arranger/editor/runner.hpp"
#include "arranger/worksheet/graph.hpp"

namespace arranger::editor {

/// Positions in files are for the handbook's small icons, so the canvas doubles them.
inline constexpr double canvas_scale = 2;
inline constexpr QRectF node_body(0, 0, 172, 62);

QColor colour_of(Role role);
/// A stream's curve.
QPainterPath curve(QPointF from, QPointF to);

class EdgeItem;

class NodeItem : public QGraphicsItem {
 public:
  NodeItem(const Graph::Node& node, std::size_t index, const std::vector<Problem>& problems);

  QRectF boundingRect() const override;
  QPainterPath shape() const override;
  void paint(QPainter* painter, const QStyleOptionGraphicsItem* option, QWidget* widget) override;

  /// The ports, on the canvas.
  QPointF inlet() const;
  QPointF class_inlet() const;
  QPointF outlet() const;
  bool has_outlet() const { return role_ != Role::consumer; }
  /// `paused` says that the run is, whatever the node itself would do.
  void show_status(const RunStatus::Node* status, bool paused);
  /// The line below it.
  const QString& note() const { return note_; }

  const std::string name;
  /// Its index in the graph.
  const std::size_t number;
  std::vector<EdgeItem*> edges;

 private:
  QVariant itemChange(GraphicsItemChange change, const QVariant& value) override;
  void paint_ports(QPainter& painter) const;

  Role role_ = Role::modifier;
  QColor colour_;
  QString type_;
  QString summary_;
  /// The worst problem with it, or else how it fares in the run.
  std::string problem_;
  bool has_error_ = false;
  QString note_;
  QColor note_colour_;
};

class EdgeItem : public QGraphicsPathItem {
 public:
  EdgeItem(const Graph::Edge& edge, NodeItem& source, NodeItem& target, bool is_of_class);

  QRectF boundingRect() const override;
  QPainterPath shape() const override;
  void paint(QPainter* painter, const QStyleOptionGraphicsItem* option, QWidget* widget) override;
  void follow();
  void show_rate(std::optional<double> bytes_a_second);

  /// Of its section, and of the stream in a run.
  const std::string name;
  const std::string stream;
  const NodeItem& from;
  const NodeItem& to;
  const bool of_class;
  /// Whether a node that is being dragged would go into it.
  bool is_target = false;

 private:
  bool flowing_ = false;
  QString rate_;
};

}  // namespace arranger::editor
