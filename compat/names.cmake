# The names of version 0.1.0 that our own code no longer has. Each call changes only the copy of a
# header that other projects get.

# moved_names(HEADER OLD_NAMESPACE NEW_NAMESPACE name...)
moved_names(grammars/command_line.hpp grammars base UsageError CommandLine tell run_program)
moved_names(grammars/source.hpp grammars base encode_utf8 decode_utf8)
moved_names(grammars/text.hpp grammars base lower same_ignoring_case trim split split_words
            quote_word join with_ascii_minus to_number to_numbers suggestion keys_of)
moved_names(scene/formats/atomic_file.hpp scene base AtomicFile)
moved_names(scene/formats/progress.hpp scene base ProgressBar)

# renamed_type(HEADER NAMESPACE OLD NEW)
renamed_type(arranger/engine/node.hpp arranger Commons RunState)
renamed_type(arranger/launch/order.hpp arranger Order JobSpec)
renamed_type(arranger/launch/viewer_line.hpp arranger ViewerLine ViewerConnection)
renamed_type(generators/kit/stage.hpp kit Stage Batcher)
renamed_type(scene/motion/cast.hpp scene Cast Actors)

# old_member(HEADER CLASS DECLARATION). It must not change the layout of the class.
old_member(generators/kit/batcher.hpp Batcher "void strike() { destroy_all(); }")
old_member(scene/graph/primitive.hpp Primitive "inline void restyle() const;")

# old_code(HEADER TEXT) appends to a header.
old_code(arranger/launch/order.hpp [[
namespace arranger {
inline std::vector<Key> order_keys() { return job_keys(); }
inline Order read_order(const Values& node, const Values& general, std::size_t number = 0) {
  return read_job_spec(node, general, number);
}
}]])
old_code(scene/primitive.hpp [[
#include "scene/graph/hierarchy.hpp"

inline void scene::Primitive::restyle() const {
  const_cast<Colour&>(mean_colour_) = average_colour(*this);
  if (hierarchy_) *hierarchy_ = Hierarchy(*this);
}]])

# old_spelling(HEADER NEW OLD). Programs edited materials through this pointer. The two types have
# one layout, and link as long as no function's parameter is one: scripts/check-compat sees to that.
foreach(header scene/geometry/mesh.hpp scene/graph/material.hpp)
  old_spelling(${header} "MaterialPtr = std::shared_ptr<const Material>"
                         "MaterialPtr = std::shared_ptr<Material>")
endforeach()
