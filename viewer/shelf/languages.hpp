#pragma once

#include <filesystem>
#include <span>

namespace viewer {

/// A language in which a new grammar can be begun.
struct Language {
  const char* name;
  const char* extension;
  /// A name for its file, and a small whole grammar to begin with.
  const char* stem;
  const char* starter;
};

std::span<const Language> languages();
/// By the file's extension, or null.
const Language* language_of(const std::filesystem::path& file);
/// What the file's language is called, also if it has no starter. Empty if it is no grammar.
std::string language_name(const std::filesystem::path& file);

}  // namespace viewer
