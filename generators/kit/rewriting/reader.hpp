#pragma once

#include "generators/kit/rewriting/spelling.hpp"
#include "generators/kit/rewriting/system.hpp"
#include "generators/kit/session.hpp"

namespace kit::rewriting {

/// A .chain or .lsys file. Every method fails with a place in the file.
class GrammarFile {
 public:
  /// `keys` are the settings that the generator knows, beside depth and tables.
  GrammarFile(const std::filesystem::path& path, std::vector<std::string> keys, Session& session);

  /// --depth, else the file's, else the fallback.
  int depth(int fallback) const;
  /// A setting's number, which --set may change.
  double number(const std::string& key, double fallback, double least, double most) const;
  /// A setting as it is written, or "".
  std::string_view text(const std::string& key) const {
    return settings_.contains(key) ? settings_.at(key) : "";
  }
  /// A setting's `count` numbers, between commas.
  std::optional<std::vector<double>> numbers(const std::string& key, std::size_t count) const;
  /// A setting's colours, each as "#rrggbb" with or without quotes or the '#'.
  std::vector<Colour> colours(const std::string& key) const;
  /// Whether the file or --set gives the setting.
  bool gives(const std::string& key) const {
    return settings_.contains(key) || session_.options.settings.contains(key);
  }
  /// The file that a setting names, beside this one.
  std::optional<std::filesystem::path> path(const std::string& key) const;
  /// The symbols that a setting lists.
  std::u32string symbols(const std::string& key) const;

  System system;
  Dialect dialect = Dialect::book;
  /// Every module of the axiom and the successors, with its place, for the generator to check.
  std::vector<std::pair<Module, grammars::Node>> uses;

 private:
  void read_definition(const grammars::Node& line);
  void read_setting(const grammars::Node& setting);
  void read_name(const grammars::Node& production);
  void read_production(const grammars::Node& node, Table& table);
  void find_weights(std::vector<Production>& productions) const;
  void read_runs(const std::map<long long, std::size_t>& numbers);
  /// A symbol as it is written: all its letters, and its parameters or null.
  struct Written {
    Symbol symbol;
    grammars::Node whole;
    const grammars::Node* arguments;
  };
  std::pair<Symbol, std::size_t> first_symbol(std::string_view text) const;
  std::vector<Written> symbols_in(const std::vector<const grammars::Node*>& modules) const;
  std::vector<Pattern> read_patterns(const std::vector<const grammars::Node*>& modules,
                                     grammars::Scope& scope) const;
  std::vector<Pattern> read_context(const grammars::Node* node, grammars::Scope& scope) const;
  std::vector<ModuleFormula> read_word(const grammars::Node& word, const grammars::Scope& scope);
  void name_strangers(const grammars::Node& word);
  grammars::Node formulas(std::string_view text) const;
  grammars::Expression formula(std::string_view text, const grammars::Scope& scope) const;
  grammars::Node piece(std::string_view text) const;

  std::filesystem::path folder_;
  grammars::Source source_;
  std::vector<std::string> keys_;
  Session& session_;
  grammars::Scope scope_{.degrees = true};
  std::map<std::string, std::string_view> settings_;
};

}  // namespace kit::rewriting
