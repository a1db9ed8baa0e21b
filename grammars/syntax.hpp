#pragma once

#include "grammars/source.hpp"

namespace grammars {

/// A node of a parse tree. It keeps ANTLR's headers out of everything that reads a language.
struct Node {
  /// The name of a rule ("edge"), of a token ("NAME"), or a literal's text in lower case ("{").
  std::string kind;
  Location location;
  /// The text from its first token to its last, as written.
  std::string_view text;
  std::vector<Node> children;

  std::string str() const { return std::string(text); }
  /// The first child of a kind, or null.
  const Node* find(std::string_view child_kind) const;
  bool has(std::string_view child_kind) const { return find(child_kind) != nullptr; }
  /// The first child of a kind that the grammar makes sure of.
  const Node& at(std::string_view child_kind) const;
  std::vector<std::reference_wrapper<const Node>> all(std::string_view child_kind) const;

  /// The text as a finite number. Fails otherwise.
  double number() const;
  /// The text as a whole number within the bounds. Fails otherwise.
  long long integer(long long least, long long most) const;
  /// The text, less the quotes round it.
  std::string unquoted() const;

  [[noreturn]] void fail(std::string_view message) const { location.fail(message); }
  /// Fails with "unknown WHAT 'text'" and the nearest candidate.
  [[noreturn]] void fail_unknown(std::string_view what,
                                 const std::vector<std::string>& candidates) const;
};

/// What follows the sign in a `setting` of Settings.g4, less blanks and a comment after it.
Node value_of(const Node& setting);

/// What a parser reads: a whole source, or a view into its text.
struct Excerpt {
  Excerpt(const Source& whole) : source(whole), text(whole.text()) {}
  Excerpt(Source whole, std::string_view piece) : source(std::move(whole)), text(piece) {}
  Source source;
  std::string_view text;
};

/// With `ignored`, the lexer sees lower case only; the nodes keep the text as written.
enum class Case { matters, ignored };

/// The parsers that the build generates from the .g4 files. Each throws SourceError.
namespace language {
Node Nifs(const Excerpt& input, Case letter_case = Case::ignored);
Node Fractint(const Excerpt& input, Case letter_case = Case::matters);
Node Cpfg(const Excerpt& input, Case letter_case = Case::matters);
Node Formulas(const Excerpt& input, Case letter_case = Case::matters);
Node Rewriting(const Excerpt& input, Case letter_case = Case::ignored);
Node Worksheet(const Excerpt& input, Case letter_case = Case::matters);
Node Behaviour(const Excerpt& input, Case letter_case = Case::ignored);
Node Settings(const Excerpt& input, Case letter_case = Case::matters);
Node Collage(const Excerpt& input, Case letter_case = Case::matters);
Node EisenScript(const Excerpt& input, Case letter_case = Case::ignored);
Node Turmite(const Excerpt& input, Case letter_case = Case::matters);
Node TurmiteTable(const Excerpt& input, Case letter_case = Case::ignored);
Node Vehicle(const Excerpt& input, Case letter_case = Case::matters);
}  // namespace language

}  // namespace grammars
