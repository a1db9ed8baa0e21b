#include "arranger/editor/recovery.hpp"

#include <QDir>
#include <QJsonDocument>
#include <QJsonObject>
#include <QStandardPaths>
#include <QUuid>

#include "arranger/editor/text.hpp"
#include "base/atomic_file.hpp"

namespace arranger::editor {

namespace {

QDir folder() {
  const QString path =
      QStandardPaths::writableLocation(QStandardPaths::GenericDataLocation) + "/animalab/unsaved";
  QDir().mkpath(path);
  return path;
}

}  // namespace

Recovery::Recovery()
    : file_(folder().filePath(QUuid::createUuid().toString(QUuid::Id128) + ".json")),
      lock_(file_ + ".lock") {
  lock_.tryLock();
}

Recovery::~Recovery() { QFile::remove(file_); }

void Recovery::keep(const Document& document) {
  if (!document.is_modified()) {
    QFile::remove(file_);
    return;
  }
  const QJsonObject record{{"path", qt(document.path())},
                           {"folder", qt(document.sheet().folder)},
                           {"text", qt(document.sheet().text())}};
  base::AtomicFile file(file_.toStdString());
  file.write(QJsonDocument(record).toJson().toStdString());
  file.commit();
}

void Recovery::restore(Document& document, const std::function<bool(const QString&)>& wanted) {
  for (const QFileInfo& left : folder().entryInfoList({"*.json"}, QDir::Files, QDir::Time)) {
    QLockFile lock(left.filePath() + ".lock");
    lock.setStaleLockTime(0);
    if (!lock.tryLock()) continue;
    const std::string name = left.filePath().toStdString();
    const QJsonObject record =
        QJsonDocument::fromJson(QByteArray::fromStdString(grammars::read_bytes(name))).object();
    const bool taken = record.contains("text") && wanted(record["path"].toString());
    if (taken) {
      Worksheet sheet = Worksheet::parse(
          {name, record["text"].toString().toStdString(), grammars::Source::Typography::keep});
      sheet.folder = record["folder"].toString().toStdString();
      document.reset(std::move(sheet), record["path"].toString().toStdString());
      document.history.resetClean();
      keep(document);
    }
    QFile::remove(left.filePath());
    if (taken) return;
  }
}

}  // namespace arranger::editor
