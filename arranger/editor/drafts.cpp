#include "arranger/editor/drafts.hpp"

#include "arranger/editor/grammar_files.hpp"
#include "arranger/editor/text.hpp"
#include "base/atomic_file.hpp"
#include "base/text.hpp"
#include "viewer/shelf/journal.hpp"

namespace arranger::editor {

namespace fs = std::filesystem;

Drafts::Drafts() {
  pause_.setSingleShot(true);
  pause_.setInterval(200);
  pause_.callOnTimeout([this] { on_typing(); });
  connect(&journal_watcher_, &QFileSystemWatcher::directoryChanged, this,
          [this] { pause_.start(); });
}

void Drafts::follow(const std::vector<fs::path>& files) {
  if (!folder_ || !folder_->isValid()) folder_.emplace();
  if (!folder_->isValid())
    throw std::runtime_error("no folder for unsaved text: " + folder_->errorString().toStdString());
  viewer::Journal(viewer::Journal::usual_folder()).make_folder();
  if (journal_watcher_.directories().isEmpty())
    journal_watcher_.addPath(qt(viewer::Journal::usual_folder()));
  for (const fs::path& file : files) {
    const fs::path own = fs::path(folder_->path().toStdString()) / std::to_string(drafts_.size());
    if (drafts_.try_emplace(file, Draft{own / file.filename()}).second) fs::create_directory(own);
  }
  refresh();
}

void Drafts::refresh() {
  const viewer::Journal journal(viewer::Journal::usual_folder());
  for (auto& [file, draft] : drafts_) {
    const auto entry = journal.find(file);
    draft.is_unsaved = entry.has_value();
    std::string text;
    try {
      text = entry ? entry->text : grammars::read_bytes(file);
    } catch (const std::runtime_error&) {
      continue;  // Its generator cannot read it either, and says so.
    }
    if (draft.text == text) continue;
    base::AtomicFile written(draft.place);
    written.write(text);
    written.commit();
    draft.text = std::move(text);
  }
}

std::vector<fs::path> Drafts::of(const Section& node, const fs::path& folder) const {
  std::vector<fs::path> places;
  if (drafts_.empty() || !node.get("Program").empty()) return places;
  for (const fs::path& file : grammars_of(node, folder)) {
    const auto found = drafts_.find(file);
    if (found != drafts_.end() && found->second.text) places.push_back(found->second.place);
  }
  return places;
}

Section Drafts::applied_to(Section node, const fs::path& folder) const {
  for (const fs::path& place : of(node, folder)) {
    node.set("Arguments",
             fmt::format("--draft {} {}", base::quote_word(place.string()), node.get("Arguments")));
  }
  return node;
}

std::vector<std::string> Drafts::unsaved() const {
  std::vector<std::string> names;
  for (const auto& [file, draft] : drafts_) {
    if (draft.is_unsaved) names.push_back(file.filename());
  }
  return names;
}

}  // namespace arranger::editor
