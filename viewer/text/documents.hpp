#pragma once

#include <set>

#include "viewer/model/messages.hpp"
#include "viewer/streams/receiver.hpp"
#include "viewer/text/document.hpp"
#include "viewer/text/values.hpp"

namespace viewer {

/// The texts of all grammars that have been shown. It sees to it that each generator derives from
/// the text as it stands, whichever way that has changed. Unsaved text outlives its stream.
class Documents {
 public:
  /// A document that a generator reads.
  struct InUse {
    std::shared_ptr<Document> document;
    int stream = 0;
    /// The generator's files, and which of them this is.
    std::vector<std::string> files;
    std::size_t index = 0;
    /// What the generator has to say against them.
    std::string problem;
    bool has_ended = false;

    /// The revisions of buffer and file that the generator knows of.
    std::optional<std::pair<std::uint64_t, std::uint64_t>> sent;
    /// Whether the generator was last given a text in place of the file.
    bool stands_in = false;
    bool is_being_replaced = false;
  };

  Documents(Receiver& receiver, Messages& messages, Journal journal)
      : receiver_(receiver), messages_(messages), journal_(std::move(journal)) {}
  Documents(const Documents&) = delete;
  Documents& operator=(const Documents&) = delete;
  ~Documents();

  /// Call it after any edit, and with `news` whenever the streams have changed.
  void update(bool news);
  const std::vector<InUse>& in_use() const { return in_use_; }
  std::vector<std::shared_ptr<Document>> unsaved() const;
  /// Those whose unsaved text is in the journal, and is not shown.
  std::vector<std::filesystem::path> recoverable() const;

  /// Whether the file does not exist, and could be begun.
  static bool can_begin(const std::filesystem::path& file, const Journal& journal);
  bool can_begin(const std::filesystem::path& file) const { return can_begin(file, journal_); }
  /// Begins it, without writing it, and returns the file to open for it. Throws std::system_error.
  std::string begin(const std::filesystem::path& file);
  /// Writes the text as it stands to a scratch file, and returns that. Throws std::system_error.
  std::string copy_of(const Document& document);
  /// The message, with the names of files in place of the paths of their scratch copies.
  std::string without_drafts(std::string message) const;
  /// A name in the current folder that nothing has.
  std::filesystem::path untitled(const std::string& extension) const;

  /// Sends a change that the user has made with a control.
  void set_parameter(int stream, const oni::SetParam& change);
  /// Also names the controls whose values the file lacks.
  void report_saved(const Document& document);
  /// The document that holds the parameter's value, and the place. Null if there is none.
  std::pair<Document*, Span> place_of(int stream, const oni::Parameter& parameter) const;

 private:
  std::shared_ptr<Document> document_for(const std::filesystem::path& file);
  /// The file that its generator should read.
  std::filesystem::path source_of(const Document& document) const;
  std::filesystem::path write_draft(const std::filesystem::path& file, std::string_view text);
  void attach(const IncomingStream& incoming);
  void send(InUse& use, const IncomingStream& incoming);

  Receiver& receiver_;
  Messages& messages_;
  Journal journal_;
  std::vector<std::shared_ptr<Document>> all_;
  std::vector<InUse> in_use_;
  /// For each stream that has been attached.
  std::map<int, Overrides> overrides_;
  std::set<std::filesystem::path> drafts_;
  bool journal_has_failed_ = false;
};

}  // namespace viewer
