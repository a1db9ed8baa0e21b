#pragma once

#include "arranger/engine/operator.hpp"

namespace arranger {

/// Our operators, and those of the shared libraries in the folders of ANIMA_OPERATORS and in
/// `animalab/operators` of the user's configuration. A library that fails is reported to `warn`.
Catalogue load_operators(const std::function<void(const std::string&)>& warn);

/// The operators and their keys, as Markdown.
std::string describe(const Catalogue& catalogue);

// Each file of this folder adds its own.
void add_network_generator(Catalogue& catalogue);
void add_network_source(Catalogue& catalogue);
void add_built_in_generators(Catalogue& catalogue);
void add_text_generator(Catalogue& catalogue);
void add_modifiers(Catalogue& catalogue);
void add_behaviour(Catalogue& catalogue);
void add_combiner(Catalogue& catalogue);
void add_substitutor(Catalogue& catalogue);
void add_object_viewer(Catalogue& catalogue);
void add_object_file(Catalogue& catalogue);
void add_plugins(Catalogue& catalogue, const std::function<void(const std::string&)>& warn);

}  // namespace arranger
