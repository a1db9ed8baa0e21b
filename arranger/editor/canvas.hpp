#pragma once

#include <QGraphicsView>

#include "arranger/editor/document.hpp"
#include "arranger/editor/items.hpp"

namespace arranger::editor {

/// The graph, to look at and to edit with the mouse.
class Canvas : public QGraphicsView {
 public:
  explicit Canvas(Document& document);
  ~Canvas() override;

  /// Shows the document as it is now, and keeps the selection.
  void rebuild();
  void show_status(const RunStatus& status);
  void fit();
  void zoom(double factor);

  /// The names of the selected nodes and streams.
  std::set<std::string> selection() const;
  void select(const std::set<std::string>& names);
  /// Null if there is none.
  const NodeItem* item_of(const std::string& name) const;

  /// Adds a node at a place on the canvas, or else at a free one in view.
  void add(const std::string& type, std::optional<QPointF> place = std::nullopt);
  /// Adds the node that reads the file. Returns false if there is none.
  bool add_file(const std::filesystem::path& path, QPointF place);

  std::function<void()> on_selection;
  std::function<void(const std::string& text)> on_refusal;
  std::function<void(QPoint on_screen, QPointF on_canvas)> on_menu;
  /// A dropped file that makes no node.
  std::function<void(const std::filesystem::path&)> on_other_file;

 protected:
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dragMoveEvent(QDragMoveEvent* event) override;
  void dropEvent(QDropEvent* event) override;
  void drawBackground(QPainter* painter, const QRectF& area) override;
  void drawForeground(QPainter* painter, const QRectF& area) override;

 private:
  NodeItem* node_at(QPoint point) const;
  void insert(const std::string& type, const std::string& stem, QPointF place,
              const std::string& file);
  void finish_wire(QPoint point);
  void commit_moves();

  Document& document_;
  QGraphicsScene scene_;
  std::map<std::string, NodeItem*> nodes_;
  std::vector<EdgeItem*> edges_;
  /// While a stream is being drawn: its source, and why it may not end under the pointer.
  NodeItem* wire_from_ = nullptr;
  std::string wire_refusal_;
  QPoint pressed_at_;
  QPoint pointer_;
};

}  // namespace arranger::editor
