#pragma once

#include <set>

#include "arranger/worksheet/graph.hpp"

/// The changes that an editor makes to a worksheet. Each leaves its streams consistent.
namespace arranger {

/// Returns the new node, whose name is `stem` with a number if need be.
Section& add_node(Worksheet& sheet, const std::string& type, const std::string& stem);
void add_stream(Worksheet& sheet, const std::string& from, const std::string& to);
/// Removes the nodes and streams of these names, and the streams of those nodes.
void remove_sections(Worksheet& sheet, const std::set<std::string>& names);
void rename_node(Worksheet& sheet, const std::string& name, const std::string& new_name);

/// The nodes of these names, and the streams between them.
Worksheet excerpt(const Worksheet& sheet, const std::set<std::string>& names);
/// Adds the nodes and streams of `other` under free names, and returns those of the nodes.
std::set<std::string> paste(Worksheet& sheet, Worksheet other);

void set_position(Section& node, double x, double y);
std::array<double, 2> position_of(const Section& node);
/// Puts every node where layered_layout() says.
void arrange(Worksheet& sheet, const Catalogue& catalogue);
/// Gives each stream the handbook's name for it.
void name_streams(Worksheet& sheet, const Catalogue& catalogue);
/// Changes the worksheet's folder, and its relative paths so that they name the same files.
void move_to_folder(Worksheet& sheet, const std::filesystem::path& folder,
                    const Catalogue& catalogue);

}  // namespace arranger
