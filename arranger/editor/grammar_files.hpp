#pragma once

#include "arranger/worksheet/worksheet.hpp"

/// The grammar files of a worksheet's nodes.
namespace arranger::editor {

/// The files that a generator or a class derives from, with their folder. None for other nodes.
std::vector<std::filesystem::path> grammars_of(const Section& node,
                                               const std::filesystem::path& folder);
/// What to call the node: "L-system" or the like if it has a grammar, and else its type.
std::string kind_of(const Section& node);
/// Changes whenever one of the files is written.
std::string stamp_of(const std::vector<std::filesystem::path>& files);

/// Writes the starter of that extension under a free name, and returns the file. It goes into the
/// folder, unless that is one of the examples'. Throws std::runtime_error.
std::filesystem::path begin_grammar(const std::string& extension,
                                    const std::filesystem::path& folder);
/// Copies an example, with all that it reads, into a new folder there. Returns the copies of
/// `files`. Throws std::runtime_error.
std::vector<std::filesystem::path> copy_example(const std::vector<std::filesystem::path>& files,
                                                const std::filesystem::path& folder);
/// The command that shows the text in a viewer, with what the node's sliders have put among its
/// `arguments`. Throws std::invalid_argument if a quote is open there.
std::vector<std::string> command_to_edit(const std::vector<std::filesystem::path>& files,
                                         const std::string& arguments);

}  // namespace arranger::editor
