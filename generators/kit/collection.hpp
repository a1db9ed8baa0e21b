#pragma once

#include "generators/kit/session.hpp"
#include "grammars/syntax.hpp"

namespace kit {

/// An entry of one of Fractint's collections.
struct Entry {
  std::string name;
  /// What follows the name, such as "(3d)", in lower case.
  std::string remark;
  /// Its `line` children hold the `WORD`s.
  grammars::Node node;
};

/// The entry that --name asks for, or else the first. With --list, prints the names instead and
/// returns nothing. Blocks that `is_entry` turns down are prose, and are passed over.
std::optional<Entry> choose_entry(const grammars::Source& source, const Options& options,
                                  const std::function<bool(const Entry&)>& is_entry);

}  // namespace kit
