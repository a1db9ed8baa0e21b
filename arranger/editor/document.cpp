#include "arranger/editor/document.hpp"

namespace arranger::editor {

class Document::Step : public QUndoCommand {
 public:
  Step(Document& document, const QString& label, Worksheet after, std::string subject)
      : QUndoCommand(label),
        document_(document),
        before_(document.sheet_),
        after_(std::move(after)),
        subject_(std::move(subject)) {}

  void undo() override { show(before_); }
  void redo() override { show(after_); }
  int id() const override { return subject_.empty() ? -1 : 1; }
  bool mergeWith(const QUndoCommand* command) override {
    const auto& next = dynamic_cast<const Step&>(*command);
    if (next.subject_ == subject_) after_ = next.after_;
    return next.subject_ == subject_;
  }

 private:
  /// The document may have been saved into another folder since.
  void show(Worksheet sheet) {
    move_to_folder(sheet, document_.sheet_.folder, document_.catalogue);
    document_.become(std::move(sheet));
  }

  Document& document_;
  Worksheet before_;
  Worksheet after_;
  std::string subject_;
};

Document::Document(const Catalogue& known) : catalogue(known) { reset({}); }

void Document::become(Worksheet sheet) {
  sheet_ = std::move(sheet);
  graph_.emplace(sheet_, catalogue);
  if (on_change) on_change();
}

void Document::reset(Worksheet sheet, std::filesystem::path path) {
  if (std::ranges::none_of(sheet.sections, [](const Section& one) { return one.find("xPos"); }))
    arrange(sheet, catalogue);
  sheet.edit_general();
  path_ = std::move(path);
  history.clear();
  become(std::move(sheet));
}

void Document::save(const std::filesystem::path& path) {
  Worksheet moved = sheet_;
  move_to_folder(moved, std::filesystem::absolute(path).parent_path(), catalogue);
  moved.save(path);
  path_ = std::filesystem::absolute(path);
  history.setClean();
  become(std::move(moved));
}

void Document::edit(const QString& label, const std::function<void(Worksheet&)>& change,
                    const std::string& subject) {
  Worksheet after = sheet_;
  change(after);
  if (after.text() == sheet_.text()) return;
  name_streams(after, catalogue);
  history.push(new Step(*this, label, std::move(after), subject));
}

}  // namespace arranger::editor
