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

  /// Adds a node at a place on the canvas, or else at a free one in view. `offer` is an operator's
  /// type, a file's absolute path, or the extension of a grammar to begin. Where it can, the node
  /// goes into the stream at that place, or else into the selected one.
  void add(const std::string& offer, std::optional<QPointF> place = std::nullopt);
  /// Adds the node that reads the file. Returns false if there is none.
  bool add_file(const std::filesystem::path& path, QPointF place);

  std::function<void()> on_selection;
  std::function<void(const std::string& text)> on_refusal;
  /// A node was double-clicked.
  std::function<void(const std::string& node)> on_open;
  std::function<void(QPoint on_screen, QPointF on_canvas)> on_menu;
  /// A dropped file that makes no node.
  std::function<void(const std::filesystem::path&)> on_other_file;

 protected:
  void mousePressEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dragMoveEvent(QDragMoveEvent* event) override;
  void dragLeaveEvent(QDragLeaveEvent* event) override;
  void dropEvent(QDropEvent* event) override;
  void drawBackground(QPainter* painter, const QRectF& area) override;
  void drawForeground(QPainter* painter, const QRectF& area) override;

 private:
  NodeItem* node_at(QPoint point) const;
  void insert(const std::string& type, const std::string& stem, QPointF place,
              const std::string& file);
  void keep_in_view();
  /// Sources go down the left side, and the others beside them.
  QPointF free_place(bool is_source) const;
  /// The stream that a node of that type would go into at that place, or null.
  const EdgeItem* stream_under(const std::string& type, QPointF place) const;
  /// The same for the node that is being dragged, if it is alone and has no streams.
  const EdgeItem* stream_under_dragged() const;
  void light(const EdgeItem* target);
  /// Whether a stream to this point makes a class of its source.
  bool makes_class(const NodeItem& from, QPoint point) const;
  /// Why a stream cannot end at this point, or "".
  std::string refusal_at(const NodeItem& from, QPoint point) const;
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
