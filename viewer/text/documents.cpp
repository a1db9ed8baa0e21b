#include "viewer/text/documents.hpp"

#include "base/atomic_file.hpp"
#include "base/text.hpp"
#include "viewer/shelf/languages.hpp"

namespace viewer {

namespace fs = std::filesystem;

namespace {

fs::path full_path(const fs::path& file) {
  std::error_code ignored;
  return fs::weakly_canonical(fs::absolute(file, ignored), ignored);
}

std::pair<std::uint64_t, std::uint64_t> revisions_of(const Document& document) {
  return {document.buffer.revision(), document.disk_revision()};
}

}  // namespace

Documents::~Documents() {
  std::error_code ignored;
  for (const fs::path& draft : drafts_) {
    fs::remove(draft, ignored);
    fs::remove(draft.parent_path(), ignored);
  }
}

fs::path Documents::source_of(const Document& document) const {
  return full_path(document.is_new() ? journal_.draft_for(document.path()) : document.path());
}

std::shared_ptr<Document> Documents::document_for(const fs::path& file) {
  for (const auto& document : all_) {
    if (source_of(*document) == file) return document;
  }
  std::error_code ignored;
  if (!fs::is_regular_file(file, ignored)) return nullptr;
  try {
    return all_.emplace_back(std::make_shared<Document>(file, journal_));
  } catch (const std::runtime_error&) {
    return nullptr;  // Its generator cannot read it either, and says so.
  }
}

void Documents::attach(const IncomingStream& incoming) {
  if (!overrides_.try_emplace(incoming.id).second) return;
  for (std::size_t i = 0; i < incoming.files.size(); ++i) {
    if (auto document = document_for(full_path(incoming.files[i])))
      in_use_.push_back({std::move(document), incoming.id, incoming.files, i});
  }
}

void Documents::send(InUse& use, const IncomingStream& incoming) {
  const Document& document = *use.document;
  const auto before = std::exchange(use.sent, revisions_of(document));
  if (before == use.sent || use.is_being_replaced) return;
  if (before && before->first != use.sent->first) {
    overrides_[use.stream].text_changed();
    messages_.drop_fault();
  }
  const bool has_moved = full_path(use.files[use.index]) != source_of(document);
  if (has_moved || (before && incoming.is_over())) {
    std::vector<std::string> files = use.files;
    if (has_moved) files[use.index] = source_of(document);
    use.is_being_replaced = true;
    return receiver_.reopen(use.stream, files);
  }
  // A generator forgets the text that it was given whenever the file is written.
  if (std::exchange(use.stands_in, document.is_modified()) || use.stands_in) {
    receiver_.control(use.stream,
                      oni::SetParam{"", fmt::format("@{}", use.index), document.buffer.text()});
  }
}

void Documents::update(bool news) {
  for (const auto& document : all_) document->look_at_disk();
  const bool edited = std::ranges::any_of(
      in_use_, [](const InUse& use) { return use.sent != revisions_of(*use.document); });
  if (edited || news) {
    receiver_.with_streams([&](Streams& streams) {
      std::erase_if(in_use_, [&](const InUse& use) { return !find_stream(streams, use.stream); });
      std::erase_if(overrides_, [&](const auto& one) { return !find_stream(streams, one.first); });
      for (const IncomingStream& incoming : streams) attach(incoming);
      for (InUse& use : in_use_) {
        IncomingStream& incoming = *find_stream(streams, use.stream);
        use.problem = incoming.problem;
        use.has_ended = incoming.is_over();
        send(use, incoming);
        const auto own = incoming.stream.params.find("");
        if (own == incoming.stream.params.end()) continue;
        for (const oni::SetParam& change : overrides_[use.stream].reconcile(own->second))
          receiver_.control(use.stream, change);
      }
    });
  }
  try {
    for (const auto& document : all_) document->keep_safe();
  } catch (const std::system_error& error) {
    if (!std::exchange(journal_has_failed_, true))
      messages_.say(
          fmt::format("warning: unsaved text would not outlast a crash: {}", error.what()));
  }
}

std::vector<std::shared_ptr<Document>> Documents::unsaved() const {
  std::vector<std::shared_ptr<Document>> found;
  std::ranges::copy_if(all_, std::back_inserter(found), &Document::is_modified);
  return found;
}

std::vector<fs::path> Documents::recoverable() const {
  std::vector<fs::path> files = journal_.files();
  for (const InUse& use : in_use_) std::erase(files, use.document->path());
  return files;
}

bool Documents::can_begin(const fs::path& file, const Journal& journal) {
  std::error_code ignored;
  const fs::path full = full_path(file);
  if (fs::status(full, ignored).type() != fs::file_type::not_found) return false;
  return journal.find(full) ||
         (language_of(file) != nullptr && fs::is_directory(full.parent_path(), ignored));
}

fs::path Documents::write_draft(const fs::path& file, std::string_view text) {
  fs::path draft = journal_.draft_for(file);
  journal_.make_folder();
  fs::create_directories(draft.parent_path());
  base::AtomicFile written(draft);
  written.write(text);
  written.commit();
  drafts_.insert(draft);
  return draft;
}

std::string Documents::copy_of(const Document& document) {
  // Under a name of its own, since a generator may be watching the document's draft.
  return write_draft(document.path() / document.path().filename(), document.buffer.text());
}

std::string Documents::begin(const fs::path& file) {
  const fs::path full = full_path(file);
  const char* starter = language_of(file) != nullptr ? language_of(file)->starter : "";
  const fs::path draft = write_draft(full, starter);
  // One that has lost its file is taken up again from the journal.
  std::erase_if(all_, [&](const auto& old) { return old->path() == full && !old->is_new(); });
  if (std::ranges::count(all_, full, &Document::path) == 0)
    all_.push_back(std::make_shared<Document>(full, journal_, starter));
  return draft;
}

std::string Documents::without_drafts(std::string message) const {
  for (const fs::path& draft : drafts_) {
    if (const std::size_t at = message.find(draft.string()); at != message.npos)
      message.replace(at, draft.string().size(), draft.filename());
  }
  return message;
}

fs::path Documents::untitled(const std::string& extension) const {
  for (int number = 1;; ++number) {
    fs::path file = full_path("untitled" + (number > 1 ? std::to_string(number) : "") + extension);
    std::error_code ignored;
    if (!fs::exists(file, ignored) && !journal_.find(file) &&
        std::ranges::count(all_, file, &Document::path) == 0)
      return file;
  }
}

void Documents::set_parameter(int stream, const oni::SetParam& change) {
  if (const auto found = overrides_.find(stream); found != overrides_.end())
    found->second.control_moved();
  receiver_.control(stream, change);
}

void Documents::report_saved(const Document& document) {
  std::vector<std::string> keys;
  receiver_.with_streams([&](Streams& streams) {
    for (const InUse& use : in_use_) {
      const IncomingStream* incoming = find_stream(streams, use.stream);
      if (use.document.get() != &document || !incoming || !incoming->stream.params.contains(""))
        continue;
      for (const oni::Parameter& parameter : incoming->stream.params.at("").parameters) {
        if (overrides_text(parameter)) keys.push_back(parameter.key);
      }
    }
  });
  messages_.say(keys.empty()
                    ? "Saved " + document.path().string()
                    : fmt::format("warning: {} is saved without your setting of {}; ✎ writes a "
                                  "control's value into the text",
                                  document.path().filename().string(), base::join(keys, ", ")));
}

std::pair<Document*, Span> Documents::place_of(int stream, const oni::Parameter& parameter) const {
  for (const InUse& use : in_use_) {
    if (use.stream != stream) continue;
    if (const auto span = value_in_text(use.document->buffer.text(), parameter))
      return {use.document.get(), *span};
  }
  return {};
}

}  // namespace viewer
